//! What must hold for every run, checked from its files with the `geo` crate's own geometry.

use std::path::Path;

use geo::{Distance, Euclidean, Intersects, Line};
use passus::Summary;
use passus_geometry::{Point, Segment, Walls};
use passus_models::Choice;
use passus_scenario::{
    Action, Document, Entrance, FacilityKind, HelpRole, Layout, Leg, Pace, PassagePlan, Problems, SourcePlan, Station,
    Way,
};
use passus_trajectory::Row;
use rustc_hash::{FxHashMap, FxHashSet};

const ROUNDING: f64 = 1e-5;

struct Traveller<'a> {
    source: &'a SourcePlan,
    radius: f64,
    speed: f64,
    floor: usize,
    /// Relative to the floor's origin.
    position: Point,
    /// In a lift, people stand closer than rigid discs can.
    is_in_lift: bool,
    /// The halves of two flights that lie above each other meet in a floor's plan.
    flight: Option<usize>,
    time: f64,
    /// Seconds that were not walked. A clock makes up for a tick of them, and the parallel update for undone steps too.
    credit: f64,
    legs_done: usize,
    /// Of the alarm.
    is_at_exit: bool,
    /// A diversion's last target has been reached. People may be pushed off it while they wait there.
    has_ended_diversion: bool,
    may_change_route: bool,
}

pub fn layout_of(folder: &Path) -> Layout {
    let mut problems = Problems::default();
    let mut scenario = Document::open(&folder.join("scenario.json")).unwrap().scenario(&mut problems).unwrap();
    let choice = Choice::read(&mut scenario, Path::new(""), &mut problems);
    Layout::new(&mut scenario, &choice.population, folder, &mut problems)
}

pub fn audit(folder: &Path, summary: &Summary, rows: &[Row]) {
    let layout = layout_of(folder);
    let scenario: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.join("scenario.json")).unwrap()).unwrap();
    let most_credit = match &scenario["model"] {
        model if model["update"] == "parallel" => f64::INFINITY,
        model => model["time_step"].as_f64().unwrap_or(0.0),
    };
    // The time of a diagonal step is made up for after it.
    let advance = if scenario["model"]["search"] == "moore" { 0.6 } else { 0.0 };
    // Only the stepping models have hard bodies, and keep to the free speed. The automaton's cells keep 0.15 m from walls.
    let floors = scenario["floors"].as_array().unwrap();
    let is_mixed = floors.iter().any(|floor| floor.get("model").or(floor.get("regions")).is_some());
    let is_stepping =
        !is_mixed && ["optimal-steps", "heuristics"].iter().any(|kind| scenario["model"]["type"] == *kind);
    let has_cells = scenario.to_string().contains("-automaton");
    // As published, the counterflow automaton moves everybody by one cell a step, whatever their own speed.
    let has_one_speed =
        scenario["model"]["type"] == "counterflow-automaton" && scenario["model"]["individual_speeds"] == false;
    let common_speed = if has_one_speed { 0.4 / most_credit } else { 0.0 };
    let walls: Vec<_> = (0..layout.floors.len()).map(|floor| walls_of(&layout, floor)).collect();
    let last_times: FxHashMap<_, _> = rows.iter().map(|row| (row.id, row.time)).collect();
    let mut people = FxHashMap::<u32, Traveller>::default();
    let mut cells = FxHashMap::<_, FxHashSet<u32>>::default();
    let mut arrived = [0; 2];
    assert!(rows.is_sorted_by(|a, b| a.time <= b.time));

    // Two people who swap put their feet down at the same moment.
    for moment in rows.chunk_by(|a, b| a.time == b.time) {
        for row in moment {
            let is_new = !people.contains_key(&row.id);
            let person = people.entry(row.id).or_insert_with(|| enter(&layout, row));
            let (floor, has_changed_floor) = (&layout.floors[row.floor as usize], row.floor as usize != person.floor);
            let position = row.position - floor.origin;
            cells.entry(cell_of(&layout, person)).or_default().remove(&row.id);
            person.position += layout.floors[person.floor].origin - floor.origin;
            let lap = Point::new(floor.period.map_or(0.0, |period| (position.x / period).floor() * period), 0.0);
            let step = Segment::new(person.position, position).shifted(-lap);
            assert!(!is_new || floor.walkable.touches(step.to, ROUNDING), "{row:?} starts off the floor");
            let is_on_ground = layout.facilities.all.is_empty() || floor.grounds[0].contains(step.to);
            assert!(is_on_ground || floor.walkable.contains(step.to), "{row:?} is off the floor and its facilities");
            assert!(!(has_changed_floor && is_on_ground && step.length() > 1.5), "{row:?} jumps to another floor");
            let path = if has_changed_floor { Segment::new(step.to, step.to) } else { step };
            check_walls(
                &layout,
                &walls[row.floor as usize],
                path,
                if !is_on_ground {
                    0.0
                } else if has_cells {
                    0.15
                } else {
                    person.radius
                },
                row,
            );
            let lifts = entrances_of(&layout, row.floor as usize)
                .filter(|entrance| layout.facilities.all[entrance.facility].kind == FacilityKind::Lift);
            let holds_row = |passage: &PassagePlan| {
                let is_on = |station: &Station| {
                    station.left.perp_dot(row.position - station.centre).abs() < ROUNDING
                        && station.centre.distance(row.position) < passage.width / 2.0
                };
                !is_on_ground
                    && passage.stations.iter().filter(|station| station.floor == row.floor as usize).any(is_on)
            };
            person.flight = layout.facilities.passages.iter().position(holds_row);
            person.is_in_lift =
                !is_on_ground && lifts.into_iter().any(|entrance| entrance.centre.distance(row.position) < 3.0);
            assert!(is_new || row.time > person.time, "{row:?} comes twice");
            // A step's length and time are 32-bit numbers, whose rounding adds up over hundreds of full strides.
            let seconds = (row.time - person.time) * (1.0 + 4.0 * f64::from(f32::EPSILON));
            person.credit = person.credit.min(most_credit) + seconds - step.length() / person.speed;
            assert!(!is_stepping || (person.credit + advance) * person.speed >= -ROUNDING, "{row:?} is too fast");
            assert!(
                step.length() <= 0.41 + 1.5 * person.speed.max(common_speed) * (row.time - person.time),
                "{row:?} jumps"
            );
            if let Way::Route(legs) = &person.source.way {
                let images = [-1.0, 0.0, 1.0].map(|laps| step.to + Point::X * laps * floor.period.unwrap_or(0.0));
                let touches = |&target: &usize| {
                    let target = &layout.targets[target];
                    target.floor == row.floor as usize
                        && images
                            .iter()
                            .any(|&at| target.area.touches(at, person.radius + if has_cells { 0.4 } else { ROUNDING }))
                };
                let passes = |leg: &Leg| {
                    let counters = (0..layout.targets.len()).filter(|&target| {
                        layout.targets[target].counter_of.is_some_and(|own| leg.facilities.contains(&own))
                    });
                    let mut entrances = entrances_of(&layout, row.floor as usize)
                        .filter(|entrance| leg.facilities.contains(&entrance.facility));
                    leg.targets.iter().copied().chain(counters).any(|target| touches(&target))
                        || entrances.any(|entrance| entrance.edge().distance_squared(row.position) < 1.5 * 1.5)
                        || (layout.facilities.vehicles.iter().filter(|own| leg.facilities.contains(&own.facility)))
                            .any(|own| own.cabin.as_ref().is_some_and(|cabin| cabin.holds(row.position)))
                };
                person.is_at_exit = layout
                    .events
                    .iter()
                    .any(|event| matches!(&event.action, Action::Alarm { exits, .. } if passes(exits)));
                // Helpers go straight to the end of their route, and whoever is fetched takes on another's.
                let mut ends = layout.sources.iter().filter_map(|source| source.way.legs().last());
                person.is_at_exit |= person.may_change_route && ends.any(passes);
                let mut diverted_ends = layout.diversions.ways.iter().filter_map(|(way, _)| way.legs().last());
                person.has_ended_diversion |= diverted_ends.any(passes);
                person.legs_done +=
                    legs[person.legs_done..].iter().take_while(|leg| leg.chance < 1.0 || passes(leg)).count();
            }
            (person.floor, person.position, person.time) = (row.floor as usize, position, row.time);
            cells.entry(cell_of(&layout, person)).or_default().insert(row.id);
        }
        for row in moment.iter().filter(|_| is_stepping) {
            check_bodies(&layout, row, &people, &cells);
        }
        for row in moment.iter().filter(|row| last_times[&row.id] == row.time) {
            let person = people.remove(&row.id).unwrap();
            cells.entry(cell_of(&layout, &person)).or_default().remove(&row.id);
            let has_arrived = person.is_at_exit
                || person.has_ended_diversion
                || matches!(&person.source.way, Way::Route(legs) if !legs.is_empty() && legs.len() == person.legs_done);
            assert!(has_arrived || row.time == summary.end_time, "{row:?} is lost");
            // Somebody who is at their target in the last moment may or may not have left.
            arrived[0] += u64::from(has_arrived && (row.time < summary.end_time || summary.remaining == 0));
            arrived[1] += u64::from(has_arrived);
        }
    }
    assert_eq!(last_times.len() as u64, summary.spawned);
    assert!((arrived[0]..=arrived[1]).contains(&summary.arrived), "{arrived:?} arrived: {summary}");
    assert_eq!(summary.spawned, summary.arrived + summary.remaining);
    crate::accounts::balance(&layout, summary, rows);
}

fn enter<'a>(layout: &'a Layout, row: &Row) -> Traveller<'a> {
    let source = layout
        .sources
        .iter()
        .find(|source| (source.first_id..source.first_id + source.count).contains(&row.id))
        .unwrap();
    let speeds = source.people.speeds(layout.seed, row.id);
    let belts = layout
        .facilities
        .passages
        .iter()
        .filter_map(|passage| if let Pace::Belt(speed) = passage.pace { Some(speed) } else { None });
    let on_stairs = [speeds.up, speeds.down].into_iter().filter(|_| !layout.facilities.passages.is_empty());
    let in_zones = layout.zones.iter().map(|zone| zone.speed_factor * speeds.level);
    let catching_up = if layout.is_social() { 1.15 } else { 1.0 };
    Traveller {
        source,
        radius: source.people.radius_of(layout.seed, row.id),
        speed: belts.chain(on_stairs).chain(in_zones).fold(speeds.level, f64::max) * catching_up,
        position: row.position - layout.floors[source.floor].origin,
        time: row.time,
        credit: 0.0,
        legs_done: 0,
        is_at_exit: false,
        has_ended_diversion: false,
        may_change_route: source.ties.is_sought || source.ties.help_role(row.id - source.first_id) != HelpRole::None,
        floor: source.floor,
        is_in_lift: false,
        flight: None,
    }
}

fn walls_of(layout: &Layout, floor: usize) -> Walls {
    let floor = &layout.floors[floor];
    let Some(period) = floor.period else { return Walls::new(floor.walkable.edges()) };
    let is_seam =
        |edge: &Segment| [0.0, period].iter().any(|x| (edge.from.x - x).abs() + (edge.to.x - x).abs() < ROUNDING);
    let laps = |edge: Segment| [-period, 0.0, period].map(|x| edge.shifted(Point::new(x, 0.0)));
    Walls::new(floor.walkable.edges().filter(|edge| !is_seam(edge)).flat_map(laps))
}

fn entrances_of(layout: &Layout, floor: usize) -> impl Iterator<Item = &Entrance> {
    layout.facilities.entrances.iter().filter(move |entrance| entrance.floor == floor)
}

fn check_walls(layout: &Layout, walls: &Walls, step: Segment, radius: f64, row: &Row) {
    let origin = layout.floors[row.floor as usize].origin;
    let is_in_entrance = |point: Point| {
        entrances_of(layout, row.floor as usize)
            .any(|entrance| entrance.edge().distance_squared(point + origin) < radius * radius)
    };
    let line = |segment: &Segment| Line::new(segment.from.to_array(), segment.to.to_array());
    walls.visit(step.bounds().grown(radius), |wall| {
        assert!(!line(&step).intersects(&line(wall)), "{row:?} crosses a wall");
        let clearance = Euclidean.distance(&geo::Point::from(step.to.to_array()), &line(wall));
        assert!(clearance >= radius - ROUNDING || is_in_entrance(step.to), "{row:?} is {clearance} m from a wall");
    });
}

/// The floor, and a cell of one metre. A periodic floor has a single column.
fn cell_of(layout: &Layout, person: &Traveller) -> (usize, i32, i32) {
    let (floor, cell) = (person.floor, person.position.floor());
    (floor, if layout.floors[floor].period.is_some() { 0 } else { cell.x as i32 }, cell.y as i32)
}

fn check_bodies(
    layout: &Layout,
    row: &Row,
    people: &FxHashMap<u32, Traveller>,
    cells: &FxHashMap<(usize, i32, i32), FxHashSet<u32>>,
) {
    let person = &people[&row.id];
    let (floor, column, line) = cell_of(layout, person);
    let around = (0..9).filter_map(|k| cells.get(&(floor, column + k % 3 - 1, line + k / 3 - 1)));
    for id in around.flatten().filter(|&&id| id != row.id && !person.is_in_lift && !people[&id].is_in_lift) {
        if person.flight.zip(people[id].flight).is_some_and(|(own, other)| own != other) {
            continue;
        }
        let mut offset = people[id].position - person.position;
        if let Some(period) = layout.floors[floor].period {
            offset.x -= (offset.x / period).round() * period;
        }
        assert!(offset.length() >= person.radius + people[id].radius - ROUNDING, "{row:?} overlaps person {id}");
    }
}

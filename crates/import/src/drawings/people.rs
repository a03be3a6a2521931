//! Sources: where people start, how many they are, and which way they go.

use geo::{Area, MultiPolygon};
use passus_geometry::{Point, shapes};

use super::Role;
use super::account::{listed, spell};
use super::drawing::{Form, Mark};
use super::indexed_floor::IndexedFloor;
use super::options::Options;
use super::outlines::Outlines;
use super::parameters::Parameters;
use super::places::{Place, centre, is_at};
use crate::Notes;
use crate::notes::counted;

/// A source that states no count gets this many people, unless that is more than one to a square metre.
const ASSUMED_PEOPLE: f64 = 10.0;

pub(super) struct Source {
    pub area: MultiPolygon,
    /// The position, if the source is a single person.
    pub position: Option<Point>,
    pub parameters: Parameters,
    /// Each lists its steps, and each step the numbers of the places that will do.
    pub routes: Vec<Vec<Vec<usize>>>,
}

pub(super) fn sources(
    marks: &[(Role, &Mark)],
    ground: &IndexedFloor,
    places: &[Place],
    gap: f64,
    options: &Options,
    notes: &mut Notes,
) -> Vec<Source> {
    let mut sources = drawn(&Outlines::new(marks, Role::Sources, gap, notes), notes);
    read_texts(marks, &mut sources, notes);
    follow_journeys(marks, places, &mut sources, notes);
    let parts: Vec<Vec<usize>> = places.iter().map(|place| ground.parts_at(place)).collect();
    let (mut assumed, mut off_floor, mut unrouted, mut empty) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut assumed_people = 0.0;
    sources.retain_mut(|source| {
        let (middle, room) = (centre(&source.area), ground.cut(&source.area));
        if room.unsigned_area() < 0.01 || source.position.is_some_and(|at| !ground.region.contains(at)) {
            off_floor.push(middle);
            return false;
        }
        let by_density = source.parameters.density.map(|density| (density * room.unsigned_area()).round());
        let stated = source.parameters.count.or(by_density).or(options.people.map(f64::from));
        let count = stated.unwrap_or(room.unsigned_area().floor().clamp(1.0, ASSUMED_PEOPLE));
        source.parameters.count = Some(count);
        if count == 0.0 {
            empty.push(middle);
            return false;
        }
        let own = ground.parts(&room);
        let is_reached = |&place: &usize| parts[place].iter().any(|part| own.contains(part));
        let exits: Vec<usize> = (0..places.len()).filter(|&place| places[place].role == Role::Exits).filter(is_reached).collect();
        if exits.is_empty() {
            notes.miss(format!(
                "the source of {count} at {}, which has no way to an exit: add an exit, a doorway or stairs, and then the source",
                spell(middle)
            ));
            return false;
        }
        if source.routes.extract_if(.., |route| !route.iter().flatten().all(is_reached)).count() > 0 {
            notes.miss(format!("a journey from {} to a place that cannot be reached from there", spell(middle)));
        }
        if source.routes.len() > 1 {
            notes.approximate(format!("the source at {} is shared evenly among its journeys", spell(middle)));
        }
        if source.routes.is_empty() {
            source.routes.push(Vec::new());
        }
        for route in &mut source.routes {
            if route.last().is_none_or(|step| places[step[0]].role != Role::Exits) {
                unrouted.extend((exits.len() > 1).then_some(middle));
                route.push(exits.clone());
            }
        }
        if stated.is_none() {
            assumed.push(middle);
            assumed_people += count;
        }
        true
    });
    if !assumed.is_empty() {
        let sources = listed(&assumed, "source");
        notes.approximate(format!("no count is stated for {sources}, so {assumed_people} people in all are assumed; --people gives the count of each"));
    }
    if !unrouted.is_empty() {
        notes.approximate(format!(
            "the people of {} take the nearest exit, as no journey names one",
            listed(&unrouted, "source")
        ));
    }
    if !off_floor.is_empty() {
        notes.miss(format!("{}, off the floor", listed(&off_floor, "source")));
    }
    if !empty.is_empty() {
        notes.ignore(format!("{} with nobody in it", listed(&empty, "source")));
    }
    let is_visited =
        |place: usize| sources.iter().flat_map(|source| &source.routes).flatten().any(|step| step.contains(&place));
    let unvisited =
        (0..places.len()).filter(|&place| places[place].role == Role::Waypoints && !is_visited(place)).count();
    if unvisited > 0 {
        notes.approximate(format!(
            "no route leads through {}: draw a journey, or name them in a route",
            counted(unvisited, "waypoint")
        ));
    }
    sources
}

fn drawn(outlines: &Outlines, notes: &mut Notes) -> Vec<Source> {
    let source = |area, position, parameters| Source { area, position, parameters, routes: Vec::new() };
    let surfaces = outlines.surfaces().into_iter();
    let mut sources: Vec<Source> =
        surfaces.map(|item| source(item.shape.clone(), None, item.parameters.cloned().unwrap_or_default())).collect();
    for item in &outlines.points {
        let mut parameters = item.parameters.cloned().unwrap_or_default();
        let count = *parameters.count.get_or_insert(1.0);
        if count > 1.0 {
            notes.approximate("a point with several people became a disc with one m² for each");
        }
        let radius = (count.clamp(1.0, 1e4) / std::f64::consts::PI).sqrt();
        sources.push(source(
            shapes::circle(item.shape, radius).into(),
            (count == 1.0).then_some(item.shape),
            parameters,
        ));
    }
    let lines: Vec<Point> = outlines.lines.iter().map(|line| line.shape[0]).collect();
    if !lines.is_empty() {
        notes.miss(format!("{} among the sources: draw a source as an area", listed(&lines, "line")));
    }
    sources
}

/// The smallest source at a point, since one may be drawn within another.
fn source_at(sources: &[Source], at: Point) -> Option<usize> {
    let around = (0..sources.len()).filter(|&index| is_at(&sources[index].area, at));
    let rank = |index: usize| (!super::polygons::holds(&sources[index].area, at), sources[index].area.unsigned_area());
    around.min_by(|&a, &b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)))
}

fn read_texts(marks: &[(Role, &Mark)], sources: &mut [Source], notes: &mut Notes) {
    for (role, mark) in marks.iter().filter(|(role, _)| matches!(role, Role::Sources | Role::Parameters)) {
        let Form::Text(at, text) = &mark.form else {
            if *role == Role::Parameters {
                notes.ignore("what is not text among the parameters");
            }
            continue;
        };
        let Some(index) = source_at(sources, *at) else {
            notes.miss(format!("the text {text:?} at {}, which begins in no source", spell(*at)));
            continue;
        };
        let parameters = &mut sources[index].parameters;
        let before = parameters.count;
        for line in parameters.read(text) {
            let what = format!("the text {line:?} at {}", spell(*at));
            if line.contains(|letter: char| letter == '=' || letter.is_ascii_digit()) {
                notes.miss(format!("{what}, which is not a known parameter with a plain number in its range"));
            } else {
                notes.ignore(what);
            }
        }
        if before.is_some() && before != parameters.count {
            notes.approximate(format!("the source at {} states two counts, and the later one is taken", spell(*at)));
        }
    }
}

/// A journey is a line from a source, with a corner in each waypoint, to an exit.
fn follow_journeys(marks: &[(Role, &Mark)], places: &[Place], sources: &mut [Source], notes: &mut Notes) {
    let (mut followed, mut unattached, mut astray) = (0, Vec::new(), Vec::new());
    for (_, mark) in marks.iter().filter(|(role, _)| *role == Role::Journeys) {
        let mut corners: Vec<Point> = mark.form.points().collect();
        if corners.first().is_some_and(|&first| source_at(sources, first).is_none()) {
            corners.reverse();
        }
        let Some(source) = corners.first().and_then(|&first| source_at(sources, first)) else {
            unattached.extend(corners.last());
            continue;
        };
        let mut route = Vec::new();
        for (index, &corner) in corners.iter().enumerate().skip(1) {
            // An exit ends a route, so on the way only waypoints count.
            let kinds =
                if index + 1 == corners.len() { &[Role::Exits, Role::Waypoints][..] } else { &[Role::Waypoints] };
            match kinds
                .iter()
                .find_map(|&kind| places.iter().position(|place| place.role == kind && is_at(&place.area, corner)))
            {
                Some(place) => route.push(vec![place]),
                None => astray.push(corner),
            }
        }
        route.dedup();
        sources[source].routes.push(route);
        followed += 1;
    }
    notes.carry_count(followed, "journey");
    if !unattached.is_empty() {
        notes.miss(format!("{} with neither end in a source", listed(&unattached, "journey")));
    }
    if !astray.is_empty() {
        notes
            .approximate(format!("journeys: {} in no waypoint or exit, and so not visited", listed(&astray, "corner")));
    }
}

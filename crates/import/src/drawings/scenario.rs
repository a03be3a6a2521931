//! The storeys as a scenario file.

use std::collections::BTreeSet;

use geo::{Area, MultiPolygon};
use passus_geometry::Point;
use serde_json::{Map, Value, json};

use super::crossings::check_crossings;
use super::floor::{self, writable};
use super::indexed_floor::IndexedFloor;
use super::options::Options;
use super::outlines::Outlines;
use super::people::{self, Source};
use super::places::Place;
use super::storeys::{Storey, unique};
use super::{Role, limits};
use crate::shapes::{shape, tidy};
use crate::{Notes, Refusal};

/// The widest gap between lines that is closed, in m, unless the user gives another.
const GAP: f64 = 0.05;

#[derive(Default)]
struct Lists {
    floors: Vec<Value>,
    populations: Vec<Value>,
    sources: Vec<Value>,
    targets: Vec<Value>,
    doors: Vec<Value>,
    ids: BTreeSet<String>,
    /// How many exits, waypoints and sources have an id.
    counts: [usize; 3],
}

pub(super) fn write(
    storeys: &[Storey],
    georeference: Option<Value>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Value, Refusal> {
    let mut lists = Lists::default();
    for storey in storeys {
        let prefix = if storeys.len() > 1 { format!("floor \"{}\": ", storey.id) } else { String::new() };
        let mut own = Notes::default();
        lists.add(storey, options, &mut own).map_err(|refusal| {
            storey.drawing.with_file_name(Refusal::new(format!("{prefix}{}", refusal.cause), refusal.remedy))
        })?;
        for (all, own) in [
            (&mut notes.carried, own.carried),
            (&mut notes.repaired, own.repaired),
            (&mut notes.approximated, own.approximated),
            (&mut notes.guessed, own.guessed),
            (&mut notes.ignored, own.ignored),
            (&mut notes.missing, own.missing),
        ] {
            all.extend(own.into_iter().map(|note| format!("{prefix}{note}")));
        }
    }
    if storeys.len() > 1 {
        notes.approximate("nothing joins the floors: add stairs, ramps or lifts to the scenario");
    }
    if lists.counts[0] == 0 {
        notes.approximate("there is no exit: draw one on a layer called exits, or add a target to the scenario");
    }
    if lists.sources.is_empty() {
        notes.approximate(
            "there are no people: draw their areas on a layer called sources, or add sources to the scenario",
        );
    }
    let mut scenario = json!({"format": 1, "name": storeys.first().map(|storey| &storey.drawing.stem)});
    let populations: Map<String, Value> =
        lists.populations.into_iter().enumerate().map(|(index, own)| (population_id(index), own)).collect();
    let listed = |list: Vec<Value>| (!list.is_empty()).then_some(Value::Array(list));
    for (key, value) in [
        ("georeference", georeference),
        ("floors", listed(lists.floors)),
        ("populations", (!populations.is_empty()).then_some(populations.into())),
        ("sources", listed(lists.sources)),
        ("targets", listed(lists.targets)),
        ("doors", listed(lists.doors)),
    ] {
        if let Some(value) = value {
            scenario[key] = value;
        }
    }
    Ok(scenario)
}

fn population_id(index: usize) -> String {
    format!("population-{}", index + 1)
}

fn point(at: Point) -> Value {
    json!([tidy(at.x), tidy(at.y)])
}

fn area(area: &MultiPolygon) -> Value {
    shape(&writable(area.clone()).0)
}

fn with(mut object: Value, numbers: &[(&str, Option<f64>)]) -> Value {
    for (key, number) in numbers.iter().filter_map(|(key, number)| Some((key, (*number)?))) {
        object[key] = number.into();
    }
    object
}

impl Lists {
    fn id(&mut self, kind: usize, wish: Option<&String>) -> String {
        self.counts[kind] += 1;
        let numbered = format!("{}-{}", ["exit", "waypoint", "source"][kind], self.counts[kind]);
        let id = unique(wish.unwrap_or(&numbered), |id| self.ids.contains(id));
        self.ids.insert(id.clone());
        id
    }

    fn add(&mut self, storey: &Storey, options: &Options, notes: &mut Notes) -> Result<(), Refusal> {
        let (marks, gap) = (&storey.marks, options.gap.unwrap_or(GAP));
        let is_place = |role: &Role| {
            matches!(role, Role::Exits | Role::Waypoints | Role::Sources | Role::Journeys | Role::Parameters)
        };
        limits::PLACES.check(marks.iter().filter(|(role, _)| is_place(role)).count() as f64)?;
        check_crossings(marks.iter().map(|(_, mark)| &mark.form))?;
        let floor = floor::build(marks, gap, notes)?;
        notes.carry(format!("{:.1} m² of walkable area", floor.area.unsigned_area()));
        self.floors
            .push(json!({"id": storey.id, "elevation": tidy(storey.elevation), "walkable": shape(&floor.area.0)}));
        if !marks.iter().any(|(role, _)| is_place(role)) {
            return Ok(());
        }
        let ground = IndexedFloor::new(&floor);
        let mut places = Vec::new();
        for (kind, (role, noun)) in [(Role::Exits, "exit"), (Role::Waypoints, "waypoint")].into_iter().enumerate() {
            let outlines = Outlines::new(marks, role, gap, notes);
            let found = ground.places(&outlines, role, notes);
            notes.carry_count(found.len(), noun);
            for mut place in found {
                place.id = self.id(kind, place.parameters.and_then(|own| own.id.as_ref()));
                self.add_place(&place, &storey.id);
                places.push(place);
            }
        }
        let sources = people::sources(marks, &ground, &places, gap, options, notes);
        notes.carry_count(sources.len(), "source");
        sources.iter().for_each(|source| self.add_source(source, &places, &storey.id));
        Ok(())
    }

    fn add_place(&mut self, place: &Place, floor: &str) {
        match place.door {
            Some(door) => {
                self.doors.push(json!({"id": place.id, "floor": floor, "from": point(door.from), "to": point(door.to)}))
            }
            None => {
                let target = json!({"id": place.id, "floor": floor, "area": area(&place.area)});
                self.targets.push(with(target, &[("wait", place.parameters.and_then(|own| own.wait))]));
            }
        }
    }

    fn add_source(&mut self, source: &Source, places: &[Place], floor: &str) {
        let stated = &source.parameters;
        let mut written = json!({"id": self.id(2, stated.id.as_ref()), "floor": floor});
        match source.position.filter(|_| stated.count == Some(1.0)) {
            Some(at) => written["positions"] = json!([point(at)]),
            None => {
                written["area"] = area(&source.area);
                written["count"] = json!(stated.count.map(|count| count as u64));
            }
        }
        let population = with(json!({}), &[("speed", stated.speed), ("radius", stated.radius)]);
        if population != json!({}) {
            let index = self.populations.iter().position(|known| *known == population).unwrap_or_else(|| {
                self.populations.push(population);
                self.populations.len() - 1
            });
            written["population"] = population_id(index).into();
        }
        written = with(written, &[("start", stated.start), ("rate", stated.rate), ("premovement", stated.premovement)]);
        let step = |step: &Vec<usize>| match step[..] {
            [only] => json!(places[only].id),
            _ => step.iter().map(|&place| json!(places[place].id)).collect(),
        };
        let route = |route: &Vec<Vec<usize>>| route.iter().map(step).collect::<Value>();
        match &source.routes[..] {
            [only] => written["route"] = route(only),
            several => written["routes"] = several.iter().map(|own| json!({"share": 1, "route": route(own)})).collect(),
        }
        self.sources.push(written);
    }
}

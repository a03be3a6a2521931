//! Who is where between two steps.

use passus_engine::Seen;
use passus_scenario::{Layout, Stop, region_to_wkt};
use serde_json::{Value, json};

use super::stepping::Session;

pub fn id_of(layout: &Layout, stop: Stop) -> &str {
    match stop {
        Stop::Target(index) => &layout.targets[index].id,
        Stop::Facility(index) => &layout.facilities.all[index].id,
    }
}

/// Everybody who is there, in order of id.
pub struct Columns<'a> {
    session: &'a Session,
    pub(super) people: Vec<Seen>,
}

impl<'a> Columns<'a> {
    fn layout(&self) -> &'a Layout {
        &self.session.prepared.world.layout
    }

    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.people.iter().map(|seen| seen.person.id)
    }

    /// The positions are those of the latest rows, in the plan's coordinates.
    pub fn positions(&self) -> impl Iterator<Item = [f64; 2]> {
        self.people
            .iter()
            .map(|Seen { person, .. }| (person.position + self.layout().floors[person.floor].origin).into())
    }

    pub fn velocities(&self) -> impl Iterator<Item = [f64; 2]> {
        self.ids().map(|id| self.session.motions.velocity(id, self.session.now()).into())
    }

    pub fn free_speeds(&self) -> impl Iterator<Item = f64> {
        self.people.iter().map(|seen| seen.person.speed)
    }

    pub fn radii(&self) -> impl Iterator<Item = f64> {
        self.people.iter().map(|seen| seen.person.radius)
    }

    pub fn floors(&self) -> impl Iterator<Item = &'a str> {
        self.people.iter().map(|seen| self.layout().floors[seen.person.floor].id.as_str())
    }

    pub fn sources(&self) -> impl Iterator<Item = &'a str> {
        self.people.iter().map(|seen| self.layout().sources[seen.source].id.as_str())
    }

    /// What each walks to on their floor.
    pub fn next_stops(&self) -> impl Iterator<Item = Option<&'a str>> {
        self.people.iter().map(|seen| Some(id_of(self.layout(), self.session.simulation.next_stop(seen.slot)?)))
    }
}

impl Session {
    pub fn people(&self) -> Columns<'_> {
        let mut people = Vec::with_capacity(self.count());
        people.extend(self.simulation.seen());
        people.sort_unstable_by_key(|seen| seen.person.id);
        Columns { session: self, people }
    }

    pub fn count(&self) -> usize {
        self.simulation.present() as usize
    }

    /// Gives the id of everybody whose way to a position has ended since the last call, and whether they got there.
    pub fn take_ended_visits(&mut self) -> Vec<(u32, bool)> {
        self.simulation.take_ended_visits()
    }

    /// Gives the scenario with every default and file written out.
    pub fn scenario(&self) -> Value {
        json!(self.prepared.complete)
    }

    /// The floors and the targets as WKT, and the other ids.
    pub fn plan(&self) -> Value {
        let Layout { floors, targets, sources, facilities, .. } = &self.prepared.world.layout;
        let outline = |floor: usize, area| region_to_wkt(area, floors[floor].origin);
        let targets = targets.iter().filter(|target| target.counter_of.is_none());
        json!({
            "floors": Value::from_iter(
                (0..).zip(floors).map(|(index, own)| json!({"id": own.id, "walkable": outline(index, &own.walkable)}))
            ),
            "targets": Value::from_iter(
                targets.map(|own| json!({"id": own.id, "floor": floors[own.floor].id, "area": outline(own.floor, &own.area)}))
            ),
            "facilities": Value::from_iter(facilities.all.iter().map(|own| json!({"id": own.id, "kind": own.kind.noun()}))),
            "sources": Value::from_iter(sources.chunk_by(|a, b| a.id == b.id).map(|shares| json!({"id": shares[0].id}))),
        })
    }
}

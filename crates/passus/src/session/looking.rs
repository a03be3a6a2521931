//! Who is where between two steps.

use passus_engine::Seen;
use passus_geometry::Point;
use passus_scenario::{Layout, Stop, region_to_wkt};
use passus_trajectory::Row;
use serde_json::{Value, json};

use super::Session;

/// Somebody whose next row is overdue by this many times their latest one's length stands still.
const OVERDUE: f64 = 2.0;

/// By id, the latest row's place and time, and the seconds and the velocity that led up to it.
#[derive(Default)]
pub(super) struct Motions(Vec<Option<(Point, f64, f64, Point)>>);

impl Motions {
    pub fn follow(&mut self, rows: &[Row]) {
        for &Row { id, time, position, .. } in rows {
            if id as usize >= self.0.len() {
                self.0.resize(id as usize + 1, None);
            }
            let latest = &mut self.0[id as usize];
            let (seconds, way) = latest.map_or((0.0, Point::ZERO), |(from, since, ..)| (time - since, position - from));
            // A jump takes no time to speak of, and is no motion.
            *latest = Some((position, time, seconds, if seconds > 1e-4 { way / seconds } else { Point::ZERO }));
        }
    }

    fn velocity(&self, id: u32, now: f64) -> Point {
        let latest = self.0.get(id as usize).copied().flatten();
        latest.filter(|(_, time, seconds, _)| now - time <= OVERDUE * seconds).map_or(Point::ZERO, |own| own.3)
    }
}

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

    /// Of their latest rows, in the plan's coordinates.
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

    /// Since the last call: the id of everybody whose way to a position has ended, and whether they got there.
    pub fn take_ended_visits(&mut self) -> Vec<(u32, bool)> {
        self.simulation.take_ended_visits()
    }

    /// With every default and file written out.
    pub(crate) fn scenario(&self) -> Value {
        json!(self.prepared.complete)
    }

    /// The floors and the targets as WKT, and the other ids.
    pub(crate) fn plan(&self) -> Value {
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

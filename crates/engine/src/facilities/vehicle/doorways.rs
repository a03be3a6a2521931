//! The doors of a vehicle with an interior: the ways through them, and keeping people out while no vehicle is there.

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::{Bounds, Field, Point, Segment};
use passus_scenario::{CabinPlan, Entrance};
use passus_trajectory::Role;

use crate::Person;
use crate::facilities::doorway::before;
use crate::facilities::handle::Handle;
use crate::state::{Errand, Phase};

/// The way through a door is known from this many metres away.
const RANGE: f64 = 60.0;
/// Somebody is through a door when their centre is this far beyond it.
const THROUGH: f64 = 0.15;
/// The radius of the bodies that stand in for a shut door.
const POST: f64 = 0.2;

pub(super) struct Doorways {
    pub plan: CabinPlan,
    /// Each door comes with its index among the layout's entrances.
    pub doors: Vec<(usize, Entrance)>,
    /// The ways through the doors are found by a ground's address, the door, and whether they lead in.
    fields: BTreeMap<(usize, usize, bool), Arc<Field>>,
    /// Those who wait for it, but have ended up inside, and are on their way out.
    strays: Vec<u32>,
}

impl Doorways {
    pub fn new(plan: CabinPlan, doors: Vec<(usize, Entrance)>) -> Self {
        Self { plan, doors, fields: BTreeMap::new(), strays: Vec::new() }
    }

    pub fn is_clear(&self, point: Point, distance: f64) -> bool {
        self.doors.iter().all(|(_, door)| door.edge().distance_squared(point) >= distance * distance)
    }

    pub fn has_come_in(&self, door: usize, point: Point) -> bool {
        before(&self.doors[door].1, point).0 <= -THROUGH && self.plan.holds(point)
    }

    pub fn has_come_out(&self, point: Point) -> bool {
        !self.plan.holds(point) && self.is_clear(point, THROUGH)
    }

    /// Sends somebody in if they are boarding, and otherwise out. False if no way leads there.
    pub fn send_through(&mut self, handle: &mut Handle, slot: u32, door: usize, role: Role) -> bool {
        let (ground, entrance, leads_in) =
            (handle.occupant(slot).ground().clone(), self.doors[door].1, role == Role::Boarding);
        let way = self.fields.entry((Arc::as_ptr(&ground) as usize, door, leads_in)).or_insert_with(|| {
            let edge = entrance.edge().shifted(-handle.world.layout.floors[entrance.floor].origin);
            let opening = if leads_in { Segment::new(edge.to, edge.from) } else { edge };
            Arc::new(Field::through(Arc::clone(&ground.lattice), &ground.barriers, opening, RANGE))
        });
        let has_way = way.at(handle.whereabouts(slot).0.position).is_finite();
        if has_way {
            handle.begin_errand(slot, Errand::new(Phase::Going, Some(role)), Some(way.clone()));
        }
        has_way
    }

    /// Sends somebody out by the nearest door that is not blocked, and returns that.
    pub fn send_out(&mut self, handle: &mut Handle, slot: u32, role: Role) -> Option<usize> {
        let ((_, point, _), source) = (handle.whereabouts(slot), handle.occupant(slot).source_index());
        let mut doors: Vec<_> = (0..self.doors.len()).collect();
        doors.retain(|&door| handle.doorstep(source, self.doors[door].0).is_some());
        doors.sort_by(|&a, &b| {
            self.doors[a].1.centre.distance(point).total_cmp(&self.doors[b].1.centre.distance(point))
        });
        doors.into_iter().find(|&door| self.send_through(handle, slot, door, role))
    }

    /// Whoever only waits has no business inside.
    pub fn send_out_strays(&mut self, handle: &mut Handle) {
        let held: Vec<_> = self.doors.iter().flat_map(|&(entrance, _)| handle.waiting(entrance)).collect();
        for slot in std::mem::take(&mut self.strays).into_iter().filter(|slot| held.contains(slot)) {
            match self.has_come_out(handle.whereabouts(slot).1) {
                true => handle.end_errand(slot),
                false => self.strays.push(slot),
            }
        }
        for slot in held {
            let is_astray = handle.occupant(slot).errand().is_none() && self.plan.holds(handle.whereabouts(slot).1);
            if is_astray && self.send_out(handle, slot, Role::Waiting).is_some() {
                self.strays.push(slot);
            }
        }
    }

    /// No model knows walls that come and go, so bodies fill the doorways, once everybody is out.
    pub fn shut(&self, handle: &mut Handle) {
        let floor = self.doors[0].1.floor;
        let (origin, bounds) = (handle.world.layout.floors[floor].origin, self.plan.bounds());
        let is_inside = |point: Point| bounds.meets(Bounds::around(point, 0.0)) && self.plan.holds(point);
        if handle.everybody().any(|(_, person)| person.floor == floor && is_inside(person.position + origin)) {
            return;
        }
        for (_, door) in &self.doors {
            let count = (door.width / (2.0 * POST)).ceil();
            let lefts = (0..count as u32).map(|post| door.width * ((f64::from(post) + 0.5) / count - 0.5));
            let posts = lefts.map(|left| door.at(-POST, left) - origin);
            posts.for_each(|position| handle.show_body(Person { id: 0, floor, position, speed: 1.0, radius: POST }));
        }
    }
}

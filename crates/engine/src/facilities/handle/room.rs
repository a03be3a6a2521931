//! Finds room among the people and the walls in front of an entrance.

use passus_geometry::{Point, Segment};
use passus_scenario::Entrance;

use super::Handle;
use crate::Person;
use crate::facilities::doorway::{Leaver, MARGIN, before};
use crate::state::Task;
use crate::world::{Aim, FloorMap, Place, THRESHOLD};

/// Somebody whose body is this near to an entrance can step in.
const REACH: f64 = 0.55;
/// Where people step to from an entrance, in order of choice: how much further out than they must, and how far aside.
const OUT: [f64; 5] = [0.2, 0.0, 0.4, 0.6, 0.8];
const ASIDE: [f64; 7] = [0.0, -0.2, 0.2, -0.4, 0.4, -0.6, 0.6];
/// Somebody whom a waiting crowd has kept from stepping out for this long squeezes through it, this fast and this far.
const PATIENCE: f64 = 2.0;
const SQUEEZING: f64 = 0.4;
const LONGEST_SQUEEZE: f64 = 15.0;

impl<'a> Handle<'a> {
    /// Shows the model a rider's body during this interval, and if that is on the floor keeps other facilities off it.
    ///
    /// Both last only for this interval, so a facility does it again in its `claim`.
    pub fn show(&mut self, slot: u32, floor: usize, point: Point, is_on_floor: bool) {
        let (person, position) = (self.occupant(slot).person(), point - self.world.layout.floors[floor].origin);
        self.show_body(Person { floor, position, ..person });
        if is_on_floor {
            self.occupy(slot, floor, point, person.radius);
        }
    }

    /// Shows the model any body that it must avoid. Its position is from its floor's origin.
    pub fn show_body(&mut self, body: Person) {
        self.floors.bystanders.push(body);
    }

    /// Keeps other facilities off a place on a floor.
    pub fn occupy(&mut self, slot: u32, floor: usize, point: Point, radius: f64) {
        self.floors.insert(slot, floor, point, radius);
    }

    /// Lists the slots of those whose bodies are within `gap` of one at `centre`.
    pub fn touching(&self, floor: usize, centre: Point, radius: f64, gap: f64) -> impl Iterator<Item = u32> {
        self.floors.touching(floor, centre, radius, gap)
    }

    /// Whether a body has room, if those in `slots` are disregarded.
    pub fn is_free(&self, floor: usize, centre: Point, radius: f64, slots: &[u32]) -> bool {
        self.touching(floor, centre, radius, MARGIN).all(|slot| slots.contains(&slot))
    }

    /// Whether somebody on a floor stays in front of an entrance: they want to go in there, or are not walking anywhere.
    pub fn lingers_before(&self, slot: u32, entrance: usize) -> bool {
        match self.occupant(slot).task() {
            Task::Walking(place) => place.entrance() == Some(entrance),
            task => !task.is_riding(),
        }
    }

    fn map(&self, source: usize, floor: usize) -> &'a FloorMap {
        &self.world.network.maps_for(source, floor)[self.epoch_of(floor)]
    }

    /// Gives where the people of a source step out of an entrance, unless an obstacle has left no room there.
    pub fn doorstep(&self, source: usize, entrance: usize) -> Option<Point> {
        let floor = self.world.layout.facilities.entrances[entrance].floor;
        Some(self.map(source, floor).doorsteps.get(&entrance)? + self.world.layout.floors[floor].origin)
    }

    /// Gives how much of an entrance's width the obstacles that have appeared in front of it leave open.
    pub fn open_share(&self, entrance: &Entrance) -> f64 {
        const PROBES: u32 = 40;
        let (floor, epoch) = (&self.world.layout.floors[entrance.floor], self.epoch_of(entrance.floor));
        let open = |epoch: usize| {
            let lefts = (0..PROBES).map(|probe| ((f64::from(probe) + 0.5) / f64::from(PROBES) - 0.5) * entrance.width);
            let ways = lefts.map(|left| {
                Segment::new(entrance.at(0.002, left), entrance.at(THRESHOLD, left)).shifted(-floor.origin)
            });
            ways.filter(|way| floor.grounds[epoch].contains(way.from) && !floor.grounds[epoch].outline().block(*way))
                .count()
                .max(1) as f64
        };
        if epoch == 0 { 1.0 } else { open(epoch) / open(0) }
    }

    /// Whether a body fits between the walls at a point on the floor.
    pub fn has_footing(&self, source: usize, floor: usize, point: Point, radius: f64) -> bool {
        let (map, local) = (self.map(source, floor), point - self.world.layout.floors[floor].origin);
        // The population's fields are laid for its widest body, and end short of an entrance.
        map.ground.holds(local, radius + MARGIN) && self.world.goals[map.goal(&Aim::Stay)].field.at(local).is_finite()
    }

    /// Whether a straight step between a point on the floor and one beyond an entrance leads through that entrance.
    pub fn leads_through(&self, source: usize, entrance: &Entrance, outside: Point, inside: Point) -> bool {
        let ((out, left), (inner_out, inner_left)) = (before(entrance, outside), before(entrance, inside));
        let share = ((out - 0.002) / (out - inner_out)).clamp(0.0, 1.0);
        let way = Segment::new(outside, outside.lerp(inside, share))
            .shifted(-self.world.layout.floors[entrance.floor].origin);
        let is_between_jambs = (left + (inner_left - left) * share).abs() <= (entrance.width / 2.0 - 0.05);
        out > 0.0 && is_between_jambs && !self.map(source, entrance.floor).ground.barriers.block(way)
    }

    /// Lists those who may go into an entrance and are within a step of it, the nearest first.
    ///
    /// It looks neither at whether the facility is open nor at walls. [`Self::leads_through`] does the latter.
    pub fn ready_at(&self, index: usize) -> Vec<u32> {
        let (entrance, place) = (&self.world.layout.facilities.entrances[index], Place::Entrance(index as u32));
        let distance = |slot: u32| {
            let (person, point, _) = self.whereabouts(slot);
            let (out, left) = before(entrance, point);
            let distance = Point::new(out, (left.abs() - (entrance.width / 2.0 - person.radius)).max(0.0)).length();
            let may_enter = [Task::Walking(place), Task::Called(place)].contains(&self.occupant(slot).task());
            (may_enter && out > 0.0 && distance <= person.radius + REACH).then_some((distance, slot))
        };
        let mut ready: Vec<_> = self.floors.bound_for(place).iter().copied().filter_map(distance).collect();
        ready.sort_by(|a, b| a.0.total_cmp(&b.0));
        ready.into_iter().map(|(_, slot)| slot).collect()
    }

    /// Finds a free place on an entrance's own line, for somebody who leaves the run there.
    pub fn spot_in(&self, entrance: &Entrance, slot: u32) -> Option<Point> {
        let ((person, point, _), source) = (self.whereabouts(slot), self.occupant(slot).source_index());
        let side = (entrance.width / 2.0 - person.radius).max(0.0);
        let mut spots =
            ASIDE.iter().map(|aside| entrance.at(0.005, (before(entrance, point).1 + aside).clamp(-side, side)));
        spots.find(|&spot| {
            self.is_free(entrance.floor, spot, person.radius, &[slot])
                && self.leads_through(source, entrance, point, spot)
        })
    }

    /// Describes somebody who wants to step out from a point, and has found no room for some seconds.
    pub fn leaver(&self, slot: u32, from: Point, blocked_for: f64) -> Leaver {
        let (source, radius) = (self.occupant(slot).source_index(), self.occupant(slot).person().radius);
        Leaver { slot: Some(slot), source, radius, from, blocked_for }
    }

    /// Finds a free place on the floor in front of an entrance. `is_clear` may rule out more.
    pub fn spot_before(&self, entrance: &Entrance, leaver: &Leaver, is_clear: impl Fn(Point) -> bool) -> Option<Point> {
        let Leaver { slot, source, radius, from, blocked_for } = *leaver;
        let side = (entrance.width / 2.0 - radius).max(0.0);
        let (least, left) = (THRESHOLD.max(2.0 * radius - 0.1), before(entrance, from).1.clamp(-side, side));
        let is_good = |&spot: &Point| {
            self.is_free(entrance.floor, spot, radius, slot.as_slice())
                && is_clear(spot)
                && self.has_footing(source, entrance.floor, spot, radius)
                && self.leads_through(source, entrance, spot, from)
        };
        let near = ASIDE.iter().flat_map(|aside| OUT.iter().map(move |out| entrance.at(least + out, left + aside)));
        near.into_iter().find(is_good).or_else(|| {
            // A queue that spills back must hold people in. Those who only wait for this to pass let it through.
            let is_waiting = |other: u32| match self.occupant(other).task() {
                Task::Walking(Place::Entrance(index))
                | Task::Called(Place::Entrance(index))
                | Task::Nearing(Place::Entrance(index)) => {
                    self.world.layout.facilities.entrances[index as usize].centre == entrance.centre
                }
                Task::Standing | Task::Waiting(_) | Task::Dwelling(_) | Task::Trapped => true,
                _ => false,
            };
            let mut in_front = [0.0, 0.5]
                .into_iter()
                .flat_map(|out| self.floors.touching(entrance.floor, entrance.at(least + out, left), radius, 0.2));
            let reach = ((blocked_for - PATIENCE) * SQUEEZING).min(LONGEST_SQUEEZE);
            let rings = if reach > 0.0 && in_front.any(is_waiting) { (reach / 0.2) as i32 + 5 } else { 0 };
            let ring =
                |ring: i32| (0..=ring).flat_map(move |step| [(ring, step), (ring, -step), (step, ring), (step, -ring)]);
            let far = (1..=rings)
                .flat_map(ring)
                .map(|(out, aside)| entrance.at(least + 0.2 * f64::from(out), left + 0.2 * f64::from(aside)));
            far.into_iter().find(is_good)
        })
    }
}

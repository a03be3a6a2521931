//! From somebody's route to their next order.

use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Action, Leg, Quantity, Random, RouteChoice, Stop, Way};

use super::journey::EVACUATING;
use super::{Crowd, Task};
use crate::goal::Aim;
use crate::routes::{Choice, Owner, Place, Plan, PlanKey, Queue, SHUT_FOR_NOW};
use crate::stuck::Progress;
use crate::{Order, Purpose, wrap};

/// Somebody this far from an obstacle is out of it. An automaton's cells keep no more.
const CLEAR: f64 = 0.15;
/// A detour is over at this value of its field, which is 1 in the opening and falls beyond it.
const THROUGH: f64 = 0.6;

impl Crowd {
    /// None for somebody who has no route.
    pub(super) fn leg_of(&self, slot: u32) -> Option<&Leg> {
        let (journey, layout) = (&self.journeys[slot as usize], &self.world.layout);
        match (self.way_of(slot), self.alarm.map(|event| &layout.events[event].action)) {
            (_, Some(Action::Alarm { exits, .. })) if journey.leg == EVACUATING => Some(exits),
            (Way::Route(legs), _) => legs.get(journey.leg as usize),
            (Way::Heading(_), _) => None,
        }
    }

    pub(super) fn is_on_last_leg(&self, slot: u32) -> bool {
        let journey = &self.journeys[slot as usize];
        journey.leg == EVACUATING || journey.leg as usize + 1 == self.route_of(slot).len()
    }

    pub(super) fn skip_by_chance(&mut self, slot: u32) {
        let (seed, id) = (self.world.layout.seed, self.lot_of(slot));
        while let Some(leg) = self.leg_of(slot).filter(|leg| leg.chance < 1.0)
            && Random::new(seed, id, &format!("chance {}", self.journeys[slot as usize].leg)).uniform() >= leg.chance
        {
            self.journeys[slot as usize].leg += 1;
        }
    }

    pub(super) fn end_leg(&mut self, slot: u32) {
        self.journeys[slot as usize].leg += 1;
        self.alter_transit(slot, |transit| transit.came_from = None);
        self.skip_by_chance(slot);
    }

    pub(super) fn next_leg(&mut self, slot: u32, time: f64) {
        if !self.searches_on(slot, true) {
            self.end_leg(slot);
        }
        self.go_on(slot, time);
    }

    /// Sends somebody who is on a floor on their way.
    pub fn go_on(&mut self, slot: u32, time: f64) {
        let order = self.set_out(slot, time);
        self.model.direct(slot, order);
    }

    /// The plan for the leg of somebody who has one.
    pub fn plan_of(&mut self, slot: u32) -> Arc<Plan> {
        self.plan_as(slot, self.class_of(slot))
    }

    pub(super) fn class_of(&self, slot: u32) -> usize {
        self.world.network.class_of[self.journeys[slot as usize].source as usize]
    }

    fn plan_as(&mut self, slot: u32, class: usize) -> Arc<Plan> {
        self.plan_for(self.plan_key(slot, class).expect("they have a leg"))
    }

    fn plan_key(&self, slot: u32, class: usize) -> Option<PlanKey> {
        let (journey, network) = (&self.journeys[slot as usize], &self.world.network);
        let is_alarmed = journey.leg == EVACUATING;
        let (route, room) = (self.route_of(slot), self.rooms_left(slot).last());
        let destination = network.exits.filter(|_| is_alarmed).or(room.map(|room| network.rooms[room]));
        let destination = self.pick_of(slot).or(destination).or(route.get(journey.leg as usize).copied())?;
        let has_facilities = !self.destination(destination).facilities.is_empty();
        let next = route.get(journey.leg as usize + 1).copied().filter(|_| has_facilities);
        Some(PlanKey { class, destination, next, is_alarmed })
    }

    pub(super) fn plan_for(&mut self, key: PlanKey) -> Arc<Plan> {
        if let Some(known) = self.plans.get(&key) {
            return known.clone();
        }
        let plan = Arc::new(key.plan(&self.world, &self.conditions, |number| self.destination(number)));
        self.plans.insert(key, plan.clone());
        plan
    }

    /// The queue that somebody is in at a place, if they take the shortest way however long its queues are.
    pub(super) fn queue_of(&self, slot: u32, place: Place) -> Option<Queue> {
        let class = self.guiding_class(slot).unwrap_or(self.class_of(slot));
        let is_shortest = self.world.network.classes[class].people.route_choice == RouteChoice::Shortest;
        Some((place, is_shortest.then(|| self.plan_key(slot, class))??))
    }

    /// Whether somebody who has no way to the end of a named stair has done what they could of it, and may go on.
    fn may_leave_stair(&self, slot: u32) -> bool {
        let Some(leg) = self.leg_of(slot).filter(|leg| leg.passes_floors() && !self.is_on_last_leg(slot)) else {
            return false;
        };
        let facility_at = |mouth: u32| self.world.layout.facilities.mouths[mouth as usize].facility;
        self.transit(slot).came_from.is_some_and(|mouth| leg.facilities.contains(&facility_at(mouth)))
            || leg.stops().any(|stop| self.conditions.penalty(stop).is_finite())
    }

    pub fn goal_for(&self, slot: u32, aim: &Aim) -> usize {
        let (journey, network) = (&self.journeys[slot as usize], &self.world.network);
        let atlases = &network.classes[network.class_of[journey.source as usize]].atlases;
        atlases[self.at(slot).person().floor][usize::from(journey.epoch)].goal(aim)
    }

    pub(super) fn place_of(&self, slot: u32) -> Point {
        let person = self.at(slot).person();
        wrap(person.position, self.world.layout.floors[person.floor].period)
    }

    /// The seconds that somebody would take to their goal alone.
    pub(super) fn walk_left(&self, slot: u32) -> f64 {
        let goal = &self.world.goals[usize::from(self.journeys[slot as usize].goal)];
        let way = goal.field.at(self.place_of(slot));
        if way.is_finite() { way / self.model.speed_alone(slot, self.at(slot).person().speed) } else { 0.0 }
    }

    /// The first order from a target, a facility or a source.
    pub(super) fn set_out(&mut self, slot: u32, time: f64) -> Order {
        let order = self.choose(slot, time);
        let task = self.journeys[slot as usize].task;
        let walk = if task.place().is_some() || task == Task::Crossing { self.walk_left(slot) } else { 0.0 };
        let journey = &mut self.journeys[slot as usize];
        (journey.due, journey.changes, journey.progress) = (time + walk, 0, Progress::from(time));
        order
    }

    /// Takes up the latest obstacles that somebody stands clear of.
    pub(super) fn update_epoch(&mut self, slot: u32) {
        let (person, network) = (self.at(slot).person(), &self.world.network);
        let (place, journey) = (self.place_of(slot), &mut self.journeys[slot as usize]);
        let atlases = &network.classes[network.class_of[journey.source as usize]].atlases[person.floor];
        let is_clear = |&epoch: &usize| atlases[epoch].ground.holds(place, person.radius.min(CLEAR));
        journey.epoch = (1..=self.conditions.epochs[person.floor]).rfind(is_clear).unwrap_or(0) as u16;
    }

    /// The best way from where somebody stands, if nobody else were there.
    fn choose(&mut self, slot: u32, from: f64) -> Order {
        self.update_epoch(slot);
        self.begin_search(slot);
        let journey = self.journeys[slot as usize];
        let epoch = self.conditions.epochs[self.at(slot).person().floor];
        let waits = self.leg_of(slot).is_none() && matches!(self.way_of(slot), Way::Route(_));
        if usize::from(journey.epoch) != epoch && !waits {
            let goal = self.goal_for(slot, &Aim::Clear(epoch));
            return match self.world.goals[goal].field.at(self.place_of(slot)).is_finite() {
                true => self.assign(slot, Task::Escaping, goal, from),
                false => self.assign(slot, Task::Trapped, self.goal_for(slot, &Aim::Stay), from),
            };
        }
        if self.leg_of(slot).is_none() {
            return match *self.way_of(slot) {
                Way::Heading(heading) => {
                    self.assign(slot, Task::Circling, self.goal_for(slot, &Aim::Heading(heading)), from)
                }
                Way::Route(_) => self.assign(slot, Task::Standing, self.goal_for(slot, &Aim::Stay), f64::INFINITY),
            };
        }
        if let Some(order) = self.follow_plan(slot, from) {
            return order;
        }
        let (plan, person) = (self.plan_of(slot), self.at(slot).person());
        let guide = self.guiding_class(slot).map(|class| self.plan_as(slot, class));
        let (world, place) = (self.world.clone(), self.place_of(slot));
        // Plans are for the usual speed. By their own, slow people would take every facility for a short cut.
        let speed = world.network.classes[world.network.class_of[journey.source as usize]].usual.level;
        let own = || plan.from(&world, person.floor, journey.epoch.into(), place);
        let guided = guide
            .as_ref()
            .filter(|guide| guide.from(&world, person.floor, journey.epoch.into(), place).next().is_some());
        let options = || guided.unwrap_or(&plan).from(&world, person.floor, journey.epoch.into(), place);
        let seconds = |(choice, way): (&Choice, f64)| {
            // Plans reckon from the middle of a mouth, so going back into a wide one can look like a short cut.
            let behind = self.transit(slot).came_from.filter(|&mouth| choice.place == Place::Mouth(mouth));
            let turning = behind.map_or(0.0, |mouth| world.layout.facilities.mouths[mouth as usize].width + 1.0);
            (way + turning) / speed + choice.rest
        };
        let best = options().min_by(|&a, &b| seconds(a).total_cmp(&seconds(b)));
        // Timetables and crowds only choose between vehicles' doors. No other way leads round them.
        let boarding = |option: (&Choice, f64)| {
            Some(seconds(option) + self.boarding_delays[world.network.vehicle_door(option.0.place)?].0)
        };
        let doors = options().filter_map(|option| Some((option, boarding(option)?)));
        let door = best.and_then(boarding).and_then(|_| doors.min_by(|a, b| a.1.total_cmp(&b.1)));
        let shared = self.shared_choice(slot).and_then(|place| options().find(|(choice, _)| choice.place == place));
        let chosen = shared.or(door.map(|(option, _)| option)).or(best).map(|(choice, _)| choice);
        // Another population's choice is walked on one's own fields.
        let adopted = chosen.filter(|_| guided.is_some()).and_then(|theirs| {
            let alike = own().find(|(choice, _)| choice.place == theirs.place);
            let alike = alike.map(|(choice, _)| Choice { exit: theirs.exit, ..choice.clone() });
            alike.or_else(|| own().min_by(|&a, &b| seconds(a).total_cmp(&seconds(b))).map(|(choice, _)| choice.clone()))
        });
        match if guided.is_some() { adopted.as_ref() } else { chosen } {
            Some(choice) => self.take(slot, choice, from),
            None if self.searches_on(slot, false) => self.choose(slot, from),
            None if self.leg_of(slot).is_some_and(|leg| leg.chance < 1.0 || leg.search.is_some())
                || self.may_leave_stair(slot) =>
            {
                self.end_leg(slot);
                self.choose(slot, from)
            }
            None => self.assign(slot, Task::Trapped, self.goal_for(slot, &Aim::Stay), from),
        }
    }

    pub(super) fn take(&mut self, slot: u32, choice: &Choice, from: f64) -> Order {
        let (network, epoch) = (&self.world.network, usize::from(self.journeys[slot as usize].epoch));
        let must_wait = match choice.place {
            Place::Target(target) => {
                let (plan, stop) = (&self.world.layout.targets[target as usize], Stop::Target(target as usize));
                plan.capacity.is_some() || !self.conditions.is_open(stop)
            }
            Place::Mouth(mouth) => {
                let (delay, each) = &mut self.boarding_delays[mouth as usize];
                *delay += *each;
                !matches!(network.owners[mouth as usize], Owner::Passage(..))
            }
        };
        let task = if must_wait { Task::Nearing(choice.place) } else { Task::Walking(choice.place) };
        self.share_choice(slot, choice.place);
        let order = self.assign(slot, task, choice.goals[epoch], from);
        self.journeys[slot as usize].is_patient = choice.rest >= SHUT_FOR_NOW;
        self.alter_transit(slot, |transit| transit.exit = choice.exit.map(|mouth| mouth as u32));
        order
    }

    pub(super) fn assign(&mut self, slot: u32, task: Task, goal: usize, from: f64) -> Order {
        self.drop_errand(slot);
        let journey = &mut self.journeys[slot as usize];
        (journey.task, journey.goal, journey.detour, journey.is_patient) = (task, goal as u16, None, false);
        self.order(slot, from)
    }

    /// What the model is told for somebody's task.
    pub(super) fn order(&self, slot: u32, from: f64) -> Order {
        if let Some(errand) = self.errand(slot) {
            return self.order_for(slot, errand, from);
        }
        let (journey, layout) = (&self.journeys[slot as usize], &self.world.layout);
        let goal = usize::from(journey.detour.unwrap_or(journey.goal));
        let waiting = |how: fn(Box<Aim>) -> Aim, place: Place| self.goal_for(slot, &how(Box::new(place.aim())));
        let leaves_at_once = |(target, _): &(usize, _)| {
            let (target, dwell) = (&layout.targets[*target], self.leg_of(slot).and_then(|leg| leg.dwell.as_ref()));
            *dwell.unwrap_or(&target.wait) == Quantity::Fixed(0.0) && target.signal.is_none() && target.flow.is_none()
        };
        let (goal, purpose) = match journey.task {
            Task::Held(place) => match journey.makes_room {
                Some(true) => (waiting(Aim::Away, place), Purpose::Visit),
                Some(false) => (waiting(Aim::Away, place), Purpose::Wait),
                None => (waiting(Aim::Near, place), Purpose::Wait),
            },
            Task::Trapped => (goal, Purpose::Wait),
            Task::Walking(_)
                if self.is_on_last_leg(slot) && self.world.goals[goal].targets.iter().all(leaves_at_once) =>
            {
                (goal, Purpose::Leave)
            }
            _ => (goal, Purpose::Visit),
        };
        Order { goal, from, purpose, velocity: None }
    }

    /// Gives somebody another task with the same goal, without breaking their step.
    pub fn set_task(&mut self, slot: u32, task: Task) {
        self.drop_errand(slot);
        // Those who wait may stray over an intermediate target, where a planned way's field ends.
        if let (Task::Held(place), Some(_)) = (task, &self.guide) {
            self.journeys[slot as usize].goal = self.goal_for(slot, &place.aim()) as u16;
        }
        let journey = &mut self.journeys[slot as usize];
        (journey.task, journey.detour, journey.makes_room) = (task, None, None);
        self.model.direct(slot, self.order(slot, self.at(slot).latest_row));
    }

    /// Tells somebody who waits before a door whether to make room there. See [`super::Journey::makes_room`].
    pub fn make_room(&mut self, slot: u32, makes_room: Option<bool>) {
        if std::mem::replace(&mut self.journeys[slot as usize].makes_room, makes_room) != makes_room {
            self.model.direct(slot, self.order(slot, self.at(slot).latest_row));
        }
    }

    /// Lets `change` give somebody another goal, and carries over the time that they have lost.
    fn redirect(&mut self, slot: u32, change: impl FnOnce(&mut Self, f64) -> Order) {
        self.drop_errand(slot);
        let walk = self.walk_left(slot);
        let order = change(self, self.at(slot).latest_row);
        let longer = self.walk_left(slot) - walk;
        let journey = &mut self.journeys[slot as usize];
        journey.due += longer;
        journey.progress.start_afresh();
        self.model.direct(slot, order);
    }

    pub fn change_way(&mut self, slot: u32, choice: &Choice, detour: Option<usize>) {
        self.redirect(slot, |crowd, from| {
            crowd.take(slot, choice, from);
            let journey = &mut crowd.journeys[slot as usize];
            (journey.detour, journey.changes) = (detour.map(|goal| goal as u16), journey.changes.saturating_add(1));
            crowd.order(slot, from)
        });
    }

    /// Somebody on a floor looks for the best way again. One who was called to a counter keeps to it if they can.
    pub fn think_again(&mut self, slot: u32) {
        self.reopen_choices(slot, false);
        self.redirect(slot, |crowd, from| {
            if let task @ Task::Called(Place::Target(target)) = crowd.journeys[slot as usize].task
                && crowd.world.layout.targets[target as usize].counter_of.is_some()
            {
                crowd.update_epoch(slot);
                let goal = crowd.goal_for(slot, &Aim::Targets(vec![target as usize]));
                let is_clear = usize::from(crowd.journeys[slot as usize].epoch)
                    == crowd.conditions.epochs[crowd.at(slot).person().floor];
                if is_clear && crowd.world.goals[goal].field.at(crowd.place_of(slot)).is_finite() {
                    return crowd.assign(slot, task, goal, from);
                }
            }
            crowd.choose(slot, from)
        });
    }

    /// Looks at whether a footfall has led through an opening, or out of an obstacle.
    pub(super) fn heed_way(&mut self, slot: u32) {
        let journey = self.journeys[slot as usize];
        if journey.task == Task::Escaping {
            self.update_epoch(slot);
            if self.journeys[slot as usize].epoch != journey.epoch {
                self.think_again(slot);
            }
        } else if let Some(detour) = journey.detour.filter(|_| !journey.is_on_errand) {
            let left = self.world.goals[usize::from(detour)].field.at(self.place_of(slot));
            if left < THROUGH || left.is_infinite() {
                self.journeys[slot as usize].progress.start_afresh();
                self.set_task(slot, journey.task);
            }
        }
    }
}

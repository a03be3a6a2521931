//! Checking a command against the run, and carrying it out.

use passus_engine::{Newcomer, Seen, wrap};
use passus_files::{Error, folder};
use passus_geometry::Point;
use passus_scenario::{Entry, Layout, Leg, Random, RouteChoice, SourcePlan, Stop, nearest_name, spell};
use serde_json::{Value, json};

use super::commands::{Addition, Changes, Command, Names, Update, Visit};
use super::looking::id_of;
use super::stepping::Session;
use crate::prepared::Prepared;
use crate::scenario::{Scenario, input_of};
use crate::scene::Scene;

const SLOWEST: f64 = 0.05;
/// A position that is further than this from the floor is a mistake, and a longer way than the second a jump. In m.
const NEAR: f64 = 3.0;
const JUMP: f64 = 1.0;

fn unknown(noun: &str, name: &str, mut known: Vec<&str>) -> Error {
    known.dedup();
    Error::input(format!("there is no {noun} {name:?}"), nearest_name(name, &known))
}

fn stops_called(layout: &Layout, names: &Names) -> Result<Vec<Stop>, Error> {
    let targets = (0..layout.targets.len()).filter(|&index| layout.targets[index].counter_of.is_none());
    let all = || targets.clone().map(Stop::Target).chain((0..layout.facilities.all.len()).map(Stop::Facility));
    let find = |name: &String| {
        let ids = || all().map(|stop| id_of(layout, stop)).collect();
        all().find(|&stop| id_of(layout, stop) == name).ok_or_else(|| unknown("target or facility", name, ids()))
    };
    names.all().iter().map(find).collect()
}

fn legs_of(layout: &Layout, route: &[Names]) -> Result<Vec<Leg>, Error> {
    if route.is_empty() || route.iter().any(|names| names.all().is_empty()) {
        return Err(Error::input("the route, or a part of it, is empty", "name at least one target"));
    }
    let mut legs = route.iter().map(|names| stops_called(layout, names).map(Leg::to)).collect::<Result<Vec<_>, _>>()?;
    layout.hold_for_all_storeys(&mut legs, None);
    Ok(legs)
}

/// Models size their steps and their reach for the fastest person of the scenario.
fn check_speed(layout: &Layout, speed: Option<f64>) -> Result<(), Error> {
    let fastest = layout.fastest_free_speed();
    speed.filter(|speed| !(SLOWEST.min(fastest)..=fastest).contains(speed)).map_or(Ok(()), |speed| {
        Err(Error::input(
            format!("a free speed of {speed} m/s is not from {SLOWEST} to {fastest} m/s, the highest in this scenario"),
            "for faster people, give the scenario a source of such a population, with a count of 0",
        ))
    })
}

fn refuse_plans(source: &SourcePlan) -> Result<(), Error> {
    let cause = format!("the people of source {:?} follow plans, so they cannot be sent elsewhere", source.id);
    let is_free = source.people.route_choice != RouteChoice::Planned;
    is_free.then_some(()).ok_or_else(|| Error::input(cause, "give them another \"route_choice\""))
}

/// A position that only lacks room is refused later, for that person alone.
fn local(layout: &Layout, floor: usize, position: [f64; 2]) -> Result<Point, Error> {
    let plan = &layout.floors[floor];
    let place = Point::from(position) - plan.origin;
    if place.abs().cmplt(Point::splat(1e7)).all() && plan.walkable.touches(wrap(place, plan.period), NEAR) {
        return Ok(place);
    }
    let cause = format!("{} is over {NEAR} m from the walkable area of floor {:?}", spell(position.into()), plan.id);
    Err(Error::input(cause, "give a position in metres, in the plan's coordinates"))
}

impl Session {
    fn layout(&self) -> &Layout {
        &self.prepared.world.layout
    }

    /// The answer holds the new `ids` of additions, and otherwise the ids that were `refused` for now.
    pub fn command(&mut self, command: &Command) -> Result<Value, Error> {
        if !self.has_time_left() {
            return Err(Error::input("the run has ended", "give the scenario a longer \"duration\", or none"));
        }
        let answer = match command {
            Command::AddAgents { agents } => json!({"ids": self.add(agents)?}),
            Command::UpdateAgents { agents } => json!({"refused": self.update(agents)?}),
            Command::RemoveAgents { ids } => json!({"refused": self.remove(ids)?}),
            Command::PerformTask { ids, route } => json!({"refused": self.set_route(ids, route)?}),
            Command::GotoPosition { agents } => json!({"refused": self.go_to(agents)?}),
            Command::UpdateInfrastructure(changes) => self.change(changes).map(|()| json!({}))?,
        };
        self.latest_command = Some(self.now());
        Ok(answer)
    }

    /// Finds people by their ids. Somebody who has left, or is yet to come, gives None.
    fn find(&self, ids: impl Iterator<Item = u32>) -> Result<Vec<Option<Seen>>, Error> {
        let (people, last) = (self.people().people, self.prepared.world.people() + self.simulation.tally().added);
        let mut named = std::collections::BTreeSet::new();
        let find = |id: u32| match people.binary_search_by_key(&id, |seen| seen.person.id) {
            _ if !named.insert(id) => Err(Error::input(format!("person {id} is named twice"), "name each once")),
            Ok(index) => Ok(Some(people[index])),
            Err(_) if (1..=last).contains(&id.into()) => Ok(None),
            Err(_) => Err(Error::input(format!("there is no person {id}"), format!("the ids run from 1 to {last}"))),
        };
        ids.map(find).collect()
    }

    /// Lays the scenario out again, as one that is steered and with an `event` if there is one. Fields are solved anew.
    fn refit(&mut self, event: Option<Value>) -> Result<(), Error> {
        if self.layout().is_steered && event.is_none() {
            return Ok(());
        }
        let (mut whole, events) = (self.scenario(), self.prepared.complete.events.iter().map(|event| json!(event)));
        whole["events"] = events.chain(event.iter().map(|_| Value::Null)).collect();
        let mut scenario = self.host.for_scenario(&Scenario::parse(&whole.to_string()));
        if let Some(event) = event {
            scenario.set(&format!("events.{}", self.prepared.complete.events.len()), &event.to_string());
        }
        let mut prepared = self.pool.install(|| Prepared::of_input(input_of(&scenario), true))?;
        let files = self.folder.as_ref().map(|folder| &folder.files);
        files.map(|files| files.write_json(folder::SCENARIO, &prepared.complete)).transpose()?;
        self.simulation.refit(prepared.world.clone(), prepared.model.build(prepared.world.clone(), &self.execution));
        self.scene = Scene::of(&prepared.complete, &prepared.world.layout, true);
        prepared.warnings = std::mem::take(&mut self.prepared.warnings);
        prepared.origin = std::mem::take(&mut self.prepared.origin);
        self.prepared = prepared;
        Ok(())
    }

    fn newcomer(&self, number: u64, addition: &Addition) -> Result<(Newcomer, Option<Vec<Leg>>), Error> {
        let (layout, Addition { source, floor, position, speed, radius, route }) = (self.layout(), addition);
        let name = source.as_ref().unwrap_or(&layout.sources[0].id);
        let shares: Vec<_> = (0..layout.sources.len()).filter(|&index| layout.sources[index].id == *name).collect();
        // A source of several populations or routes is split into shares, which are drawn as often as it holds them.
        let count = |&index: &usize| f64::from(layout.sources[index].count);
        let mut left =
            Random::new(layout.seed, number as u32, "share").uniform() * shares.iter().map(count).sum::<f64>();
        let drawn = shares.iter().find(|index| {
            left -= count(index);
            left < 0.0
        });
        let ids = || layout.sources.iter().map(|source| source.id.as_str()).collect();
        let source = *drawn.or(shares.first()).ok_or_else(|| unknown("source", name, ids()))?;
        let plan = &layout.sources[source];
        let floor = floor.as_ref().map_or(Ok(plan.floor), |name| {
            let ids = || layout.floors.iter().map(|floor| floor.id.as_str()).collect();
            layout.floors.iter().position(|floor| floor.id == *name).ok_or_else(|| unknown("floor", name, ids()))
        })?;
        let (least, most) = plan.people.radii();
        if position.is_none() && (floor != plan.floor || !matches!(plan.entry, Entry::Area(_))) {
            return Err(Error::input(format!("source {name:?} has no area on that floor"), "give a position"));
        } else if floor != plan.floor && route.is_none() && plan.way.legs().is_empty() {
            return Err(Error::input(format!("source {name:?} has no route from another floor"), "give a route"));
        } else if let Some(radius) = radius.filter(|radius| !(least..=most).contains(radius)) {
            return Err(Error::input(
                format!("a radius of {radius} m is not from {least} to {most} m, as those of source {name:?} are"),
                "give the scenario a source of such a population, with a count of 0",
            ));
        }
        check_speed(layout, *speed)?;
        let at = position.map(|position| local(layout, floor, position)).transpose()?.map(|place| (floor, place));
        let legs = route.as_ref().map(|route| refuse_plans(plan).and_then(|()| legs_of(layout, route)));
        Ok((Newcomer { source, at, speed: *speed, radius: *radius }, legs.transpose()?))
    }

    fn add(&mut self, additions: &[Addition]) -> Result<Vec<Option<u32>>, Error> {
        let checked = (self.simulation.tally().added..).zip(additions).map(|(number, own)| self.newcomer(number, own));
        let (newcomers, routes): (Vec<_>, Vec<_>) = checked.collect::<Result<_, _>>()?;
        self.refit(None)?;
        let added = self.simulation.add(&newcomers);
        for (seen, legs) in added.iter().zip(routes).filter_map(|(seen, legs)| seen.zip(legs)) {
            self.simulation.set_route(&[seen.slot], &legs);
        }
        Ok(added.into_iter().map(|seen| Some(seen?.person.id)).collect())
    }

    fn remove(&mut self, ids: &[u32]) -> Result<Vec<u32>, Error> {
        let found = self.find(ids.iter().copied())?;
        found.iter().flatten().for_each(|seen| self.simulation.remove(seen.slot));
        Ok(absent(ids.iter().copied(), &found))
    }

    /// The place on somebody's floor that a position stands for. A rider's own may lie between two floors.
    fn place_for(&self, seen: Seen, position: [f64; 2]) -> Result<(Seen, Point), Error> {
        let own = seen.person.position;
        let is_own = own + self.layout().floors[seen.person.floor].origin == position.into();
        Ok((seen, if is_own { own } else { local(self.layout(), seen.person.floor, position)? }))
    }

    fn update(&mut self, updates: &[Update]) -> Result<Vec<u32>, Error> {
        let (ids, has_moves) = (|| updates.iter().map(|own| own.id), updates.iter().any(|own| own.position.is_some()));
        let found = self.find(ids())?;
        updates.iter().try_for_each(|update| check_speed(self.layout(), update.speed))?;
        has_moves.then(|| self.refit(None)).transpose()?;
        let present = || found.iter().zip(updates).filter_map(|(seen, update)| Some(((*seen)?, update)));
        let moves = present().filter_map(|(seen, update)| Some(self.place_for(seen, update.position?)));
        let moves: Vec<_> = moves.collect::<Result<_, _>>()?;
        let (done, blocked): (Vec<_>, Vec<_>) = moves.iter().zip(self.simulation.put(&moves)).partition(|own| own.1);
        self.jumps +=
            done.iter().filter(|((seen, place), _)| seen.person.position.distance(*place) > JUMP).count() as u64;
        let refused =
            absent(ids(), &found).into_iter().chain(blocked.iter().map(|((seen, _), _)| seen.person.id)).collect();
        for (seen, speed) in present().filter_map(|(seen, update)| Some((seen, update.speed?))) {
            self.simulation.set_speed(seen.slot, speed);
        }
        Ok(refused)
    }

    /// Finds people, and readies the world to send them elsewhere. Those who follow plans are an error.
    fn sendable(&mut self, ids: impl Iterator<Item = u32>) -> Result<Vec<Option<Seen>>, Error> {
        let found = self.find(ids)?;
        found.iter().flatten().try_for_each(|seen| refuse_plans(&self.layout().sources[seen.source]))?;
        self.refit(None).map(|()| found)
    }

    fn set_route(&mut self, ids: &[u32], route: &[Names]) -> Result<Vec<u32>, Error> {
        let legs = legs_of(self.layout(), route)?;
        let found = self.sendable(ids.iter().copied())?;
        let slots: Vec<_> = found.iter().flatten().map(|seen| seen.slot).collect();
        let busy = found.iter().flatten().zip(self.simulation.set_route(&slots, &legs)).filter(|(_, is_done)| !is_done);
        Ok(absent(ids.iter().copied(), &found).into_iter().chain(busy.map(|(seen, _)| seen.person.id)).collect())
    }

    fn go_to(&mut self, visits: &[Visit]) -> Result<Vec<u32>, Error> {
        let found = self.sendable(visits.iter().map(|visit| visit.id))?;
        let spots = found.iter().zip(visits).map(|(seen, own)| seen.map(|seen| self.place_for(seen, own.position)));
        let spots: Vec<_> = spots.map(Option::transpose).collect::<Result<_, _>>()?;
        let is_refused = |(spot, visit): &(Option<(Seen, Point)>, &Visit)| {
            !spot.is_some_and(|(seen, spot)| self.simulation.go_to(seen, spot, visit.stay))
        };
        Ok(spots.into_iter().zip(visits).filter(is_refused).map(|(_, visit)| visit.id).collect())
    }

    fn change(&mut self, Changes { shut, open, stop, obstacle, alarm }: &Changes) -> Result<(), Error> {
        let stops =
            |names: &Option<Names>| names.as_ref().map_or(Ok(Vec::new()), |own| stops_called(self.layout(), own));
        let (shut, open) = (stops(shut)?, stops(open)?);
        let lasting = [("stop", stop), ("obstacle", obstacle), ("alarm", alarm)];
        let mut event: serde_json::Map<_, _> =
            lasting.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.clone()?))).collect();
        if !event.is_empty() {
            event.insert("time".into(), self.now().into());
            self.refit(Some(event.into()))?;
        } else if shut.iter().any(|stop| matches!(stop, Stop::Target(_))) {
            self.refit(None)?;
        }
        shut.into_iter().for_each(|stop| self.simulation.set_open(stop, false));
        open.into_iter().for_each(|stop| self.simulation.set_open(stop, true));
        Ok(())
    }
}

fn absent(ids: impl Iterator<Item = u32>, found: &[Option<Seen>]) -> Vec<u32> {
    ids.zip(found).filter(|(_, seen)| seen.is_none()).map(|(id, _)| id).collect()
}

//! Simulating recorded people from where and when they appeared (Seer 2015, sections 5.2.1 and 6.2).

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, Purpose};
use passus_geometry::Point;
use passus_models::Choice;
use passus_run::one_thread;
use passus_trajectory::Row;

use super::recording::Recording;
use super::stage::Stage;
use super::walk::{Path, TICK};
use crate::track::Track;

/// Recorded people further than this from a simulated one are left out, in metres.
const COMPANY: f64 = 6.0;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Manner {
    /// One at a time among the recorded others, or else all at once.
    pub is_alone: bool,
    /// Otherwise free speeds are drawn from the preset.
    pub has_recorded_speeds: bool,
}

/// A model with a clock of its own, which only runs while somebody is simulated.
pub struct Player<'a> {
    recording: &'a Recording,
    stage: Arc<Stage>,
    model: Box<dyn Model>,
    /// Each set of seeds gives people other ids, and so other random streams.
    first_id: u32,
    has_recorded_speeds: bool,
    pub now: f64,
    pub footfalls: Vec<Footfall>,
}

impl<'a> Player<'a> {
    pub fn new(recording: &'a Recording, stage: Arc<Stage>, choice: &Choice, manner: Manner, seed: u64) -> Self {
        let (model, first_id) = (
            choice.build(stage.world.clone(), &one_thread()),
            (seed as u32).wrapping_mul(recording.walks.len() as u32),
        );
        Self {
            recording,
            stage,
            model,
            first_id,
            has_recorded_speeds: manner.has_recorded_speeds,
            now: 0.0,
            footfalls: Vec::new(),
        }
    }

    fn person(&self, walk: usize, position: Point) -> Person {
        let id = self.first_id.wrapping_add(walk as u32);
        let speed = match self.has_recorded_speeds {
            true => self.recording.walks[walk].speeds[0],
            false => self.stage.world.layout.sources[0].people.speeds(0, id).level,
        };
        Person {
            id,
            floor: 0,
            position,
            speed: speed.min(self.stage.world.layout.fastest_speed()),
            radius: self.stage.radius,
        }
    }

    /// Puts somebody in as they were recorded at a tick, unless that is in a wall. `speed` replaces their free speed.
    pub fn pose(&mut self, walk: usize, tick: i64, speed: Option<f64>) -> bool {
        let path = &self.recording.walks[walk].path;
        let Some((place, goal)) = self.stage.standing[walk][(tick - path.first) as usize].zip(self.stage.goals[walk])
        else {
            return false;
        };
        let (person, velocity) = (self.person(walk, place), Some(path.velocity(tick)));
        let person = Person { speed: speed.unwrap_or(person.speed), ..person };
        self.model.admit(walk as u32, &person, Order { goal, from: self.now, purpose: Purpose::Visit, velocity });
        true
    }

    /// Moves everybody, and then takes the `posed` out again.
    pub fn advance(&mut self, seconds: f64, posed: &[usize]) {
        self.footfalls.clear();
        let (start, parts) = (self.now, (seconds / self.model.interval() - 1e-9).ceil());
        for part in 1..=parts as u32 {
            // Whole nanoseconds, so that the clock does not drift from a model's ticks.
            self.now = ((start + seconds * f64::from(part) / parts) * 1e9).round() / 1e9;
            self.model.advance(self.now, &mut self.footfalls);
        }
        posed.iter().for_each(|&walk| self.model.remove(walk as u32));
    }

    pub fn fault(&self) -> Option<&str> {
        self.model.fault()
    }

    /// Lets somebody in at their recorded velocity, unless another simulated person stands on their place.
    fn enter(&mut self, walk: usize, present: &[(usize, Track)]) -> Option<Point> {
        let (place, goal) = self.stage.standing[walk].iter().find_map(|&place| place).zip(self.stage.goals[walk])?;
        let (person, is_in_way) =
            (self.person(walk, place), |(_, track): &(usize, Track)| latest(track).distance(place) < self.stage.radius);
        if present.iter().any(is_in_way) || !self.model.has_room(&person, goal) {
            return None;
        }
        // Seer starts everybody at their free speed, which puts whoever was slower there ahead for good.
        let path = &self.recording.walks[walk].path;
        let velocity = Some(path.velocity(path.first));
        self.model.admit(walk as u32, &person, Order { goal, from: self.now, purpose: Purpose::Leave, velocity });
        Some(place)
    }

    /// The simulated paths of `people`, who are in order of appearance, up to `grace` seconds after the last of them was seen.
    /// Everybody else moves as recorded. Somebody who never got in has none.
    pub fn play(&mut self, people: &[usize], grace: f64) -> Vec<Option<Path>> {
        let walks = &self.recording.walks;
        let end = people.iter().map(|&walk| walks[walk].path.last()).max().unwrap_or(0) + (grace / TICK) as i64;
        let (mut paths, mut present, mut waiting) =
            (vec![None; people.len()], Vec::<(usize, Track)>::new(), Vec::new());
        let (mut others, mut next, mut tick) = (Vec::new(), 0, i64::MIN);
        while tick <= end {
            if present.is_empty() && waiting.is_empty() {
                let Some(&coming) = people.iter().find(|&&walk| walk >= next) else { break };
                tick = walks[coming].path.first;
            }
            while walks.get(next).is_some_and(|walk| walk.path.first <= tick) {
                if people.binary_search(&next).is_ok() { &mut waiting } else { &mut others }.push(next);
                next += 1;
            }
            let row = |time, position| Row { id: 0, floor: 0, time, position };
            waiting.retain(|&walk| {
                let entered = self.enter(walk, &present);
                present.extend(entered.map(|place| (walk, Track { rows: vec![row(tick as f64 * TICK, place)] })));
                entered.is_none()
            });
            others.retain(|&walk: &usize| walks[walk].path.last() >= tick);
            let is_near = |place: Point| present.iter().any(|(_, track)| latest(track).distance(place) < COMPANY);
            let near = others.iter().copied().filter(|&walk| walks[walk].path.at(tick).is_some_and(is_near));
            let posed: Vec<_> = near.filter(|&walk| self.pose(walk, tick, None)).collect();
            let offset = tick as f64 * TICK - self.now;
            self.advance(TICK, &posed);
            for footfall in &self.footfalls {
                let Some(index) = present.iter().position(|(walk, _)| *walk == footfall.slot as usize) else {
                    continue;
                };
                present[index].1.rows.push(row(footfall.time + offset, footfall.position));
                if footfall.reached.is_some() {
                    let (walk, mut track) = present.swap_remove(index);
                    // The path goes on to the next tick, so that it holds the place of arrival.
                    track.rows.push(row((tick + 1) as f64 * TICK + 1e-9, footfall.position));
                    self.model.remove(walk as u32);
                    paths[people.partition_point(|&other| other < walk)] = Path::of(&track);
                }
            }
            tick += 1;
        }
        for (walk, mut track) in present {
            track.rows.push(Row { time: tick as f64 * TICK + 1e-9, ..track.rows[track.rows.len() - 1] });
            self.model.remove(walk as u32);
            paths[people.partition_point(|&other| other < walk)] = Path::of(&track);
        }
        paths
    }
}

fn latest(track: &Track) -> Point {
    track.rows[track.rows.len() - 1].position
}

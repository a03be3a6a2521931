//! Some of a recording's people, and how far a model's replay of them is from it (Seer 2015, eqs. 5.4 to 6.10).

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::Point;
use passus_measure::Diagram;
use passus_models::Choice;

use super::fault::Fault;
use super::instruments::{Instruments, WalkingTimes, diagram_misfit};
use super::recording::Recording;
use super::replay::{Manner, Player};
use super::stage::Stage;
use super::walk::{Path, TICK};
use crate::statistics::mean;

const FEWEST_DENSITIES: usize = 2;
/// A replay goes on for this many seconds beyond the longest walking time after the recording has ended.
const GRACE: f64 = 5.0;
/// In metres. It keeps eq. 5.6 finite.
const CLOSEST: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Trajectories,
    TrajectoriesWithOverlap,
    WalkingTimes,
    Diagram,
}

pub struct Excerpt {
    pub recording: Arc<Recording>,
    pub instruments: Instruments,
    pub(super) manner: Manner,
    /// Indices of walks, in order.
    pub(super) people: Vec<usize>,
    /// Those of them who crossed both lines.
    timed: Vec<usize>,
    pub walking_times: WalkingTimes,
    pub diagram: Diagram,
}

/// What a model made of an excerpt's people.
pub struct Replayed<'a> {
    excerpt: &'a Excerpt,
    radius: f64,
    /// There is one for each walk. Those who were not simulated have their recorded one, and those who never got in have none.
    paths: Vec<Option<Path>>,
}

impl Excerpt {
    pub const FEWEST_PEOPLE: usize = 10;

    /// `people` are some of the recording's walkers.
    pub fn new(
        recording: Arc<Recording>,
        people: Vec<usize>,
        instruments: Instruments,
        manner: Manner,
    ) -> Result<Self, Fault> {
        if people.len() < Self::FEWEST_PEOPLE {
            let cause = format!(
                "there is too little data: {} people walk at least 1 m, and {} are needed",
                people.len(),
                Self::FEWEST_PEOPLE
            );
            return Err((cause, "give a longer recording, or check its unit and frame rate".into()));
        }
        let time_of = |&walk: &usize| Some((walk, instruments.walking_time(&recording.walks[walk].journey())?));
        let (timed, times): (Vec<_>, Vec<_>) = people.iter().filter_map(time_of).unzip();
        let walking_times =
            WalkingTimes { limit: times.iter().copied().fold(0.0, f64::max), times, bandwidth: instruments.bandwidth };
        let mut excerpt =
            Self { recording, instruments, manner, people, timed, walking_times, diagram: Diagram::new(&[]) };
        excerpt.diagram = excerpt.as_recorded(0.0).diagram();
        Ok(excerpt)
    }

    pub fn people(&self) -> usize {
        self.people.len()
    }

    /// Refuses a measure that the recording has too little for.
    pub fn check(&self, measure: Measure) -> Result<(), Fault> {
        let (cause, remedy) = match measure {
            Measure::WalkingTimes if self.timed.len() < Self::FEWEST_PEOPLE => (
                format!("there is too little data: {} people cross both lines, and {} are needed", self.timed.len(), Self::FEWEST_PEOPLE),
                "put the \"lines\" where most people pass, at least 0.5 m before their tracks end",
            ),
            Measure::Diagram if self.manner.is_alone => {
                ("people who are replayed one at a time form no crowd to measure".into(), "set \"replay\" to \"together\"")
            }
            Measure::Diagram if self.diagram.curve.len() < FEWEST_DENSITIES => (
                "there is too little data for a fundamental diagram: the area's density hardly varies, or it is mostly empty".into(),
                "put the \"area\" where most people pass, or choose another objective",
            ),
            _ => return Ok(()),
        };
        Err((cause, remedy.into()))
    }

    fn as_recorded(&self, radius: f64) -> Replayed<'_> {
        Replayed {
            excerpt: self,
            radius,
            paths: self.recording.walks.iter().map(|walk| Some(walk.journey())).collect(),
        }
    }

    /// Solves the fields for a model's people, or says why they cannot be replayed.
    pub fn prepare(&self, choice: &Choice) -> Result<(), Fault> {
        self.stage(choice).map(drop)
    }

    pub(super) fn stage(&self, choice: &Choice) -> Result<Arc<Stage>, Fault> {
        let stage = self.recording.stage(&choice.population, self.manner.has_recorded_speeds)?;
        let has_way =
            |walk: usize| stage.standing[walk].iter().take(self.recording.walks[walk].under_way).any(Option::is_some);
        match self.people.iter().find(|&&walk| !has_way(walk)) {
            None => Ok(stage),
            Some(&walk) => {
                let (walk, origin) = (&self.recording.walks[walk], self.recording.floor.site.origin);
                let [from, to] =
                    [walk.path.places[0], walk.destination].map(|place| passus_scenario::spell(place + origin));
                let cause = format!(
                    "person {} went from {from} to {to}, where a body of radius {} m has no way",
                    walk.id, stage.radius
                );
                Err((cause, "correct the geometry, delete that track, or lower \"radius\"".into()))
            }
        }
    }

    pub fn replay(&self, choice: &Choice, seed: u64) -> Result<Replayed<'_>, Fault> {
        let stage = self.stage(choice)?;
        let (mut replayed, grace) = (self.as_recorded(stage.radius), self.walking_times.limit + GRACE);
        let mut player = Player::new(&self.recording, stage, choice, self.manner, seed);
        for people in self.people.chunks(if self.manner.is_alone { 1 } else { self.people.len() }) {
            people.iter().zip(player.play(people, grace)).for_each(|(&walk, path)| replayed.paths[walk] = path);
        }
        player.fault().map_or(Ok(replayed), |fault| Err((fault.into(), "mend the model".into())))
    }
}

impl Replayed<'_> {
    pub fn misfit(&self, measure: Measure) -> f64 {
        let Excerpt { people, recording, walking_times, diagram, .. } = self.excerpt;
        match measure {
            Measure::Trajectories => mean(people.iter().map(|&walk| self.distance(walk))),
            Measure::TrajectoriesWithOverlap => {
                let seconds = |walk: usize| recording.walks[walk].under_way as f64 * TICK;
                mean(people.iter().map(|&walk| self.distance(walk) / seconds(walk) + self.overlap(walk)))
            }
            Measure::WalkingTimes => walking_times.misfit(&self.walking_times()),
            Measure::Diagram => diagram_misfit(diagram, &self.diagram()),
        }
    }

    /// Eq. 6.1. Before they get in and after they arrive, the simulated person stands at that end.
    fn distance(&self, walk: usize) -> f64 {
        let recorded = self.excerpt.recording.walks[walk].journey();
        let simulated =
            |tick: i64| self.paths[walk].as_ref().and_then(|path| path.at(tick.clamp(path.first, path.last())));
        mean(
            (recorded.first..)
                .zip(&recorded.places)
                .map(|(tick, place)| simulated(tick).unwrap_or(recorded.places[0]).distance(*place)),
        )
    }

    /// Eq. 5.6.
    fn overlap(&self, walk: usize) -> f64 {
        let Excerpt { recording, manner, people, .. } = self.excerpt;
        let Some(own) = &self.paths[walk] else { return 0.0 };
        let others = (0..self.paths.len()).filter(|&other| other != walk);
        let paths = others.filter_map(|other| {
            if manner.is_alone { Some(&recording.walks[other].path) } else { self.paths[other].as_ref() }
        });
        let penalty = |other: &Path| {
            let ticks = own.first.max(other.first)..=own.last().min(other.last());
            let closest =
                ticks.filter_map(|tick| Some(own.at(tick)?.distance(other.at(tick)?))).fold(f64::INFINITY, f64::min);
            (1.0 / closest.max(CLOSEST) - 0.5 / self.radius).max(0.0)
        };
        paths.map(penalty).sum::<f64>() / (people.len() - 1) as f64
    }

    pub fn walking_times(&self) -> WalkingTimes {
        let Excerpt { timed, instruments, walking_times, .. } = self.excerpt;
        let time = |&walk: &usize| {
            self.paths[walk].as_ref().and_then(|path| instruments.walking_time(path)).unwrap_or(f64::INFINITY)
        };
        WalkingTimes { times: timed.iter().map(time).collect(), ..*walking_times }
    }

    /// From the first appearance of the excerpt's people until half of them have been seen for the last time, or the last has appeared.
    pub fn diagram(&self) -> Diagram {
        let Excerpt { people, recording, instruments, .. } = self.excerpt;
        let path = |index: usize| &recording.walks[people[index]].path;
        let ticks = [path(0).first, path(people.len() - 1).first.max(path(people.len() / 2).last())];
        instruments.diagram(&recording.floor, self.paths.iter().flatten(), ticks)
    }

    /// The recorded and the simulated places of a few people from all through the excerpt, by their ids.
    pub fn examples(&self, count: usize) -> BTreeMap<u32, [Vec<Point>; 2]> {
        let Excerpt { people, recording, .. } = self.excerpt;
        let example = |&walk: &usize| {
            let simulated = self.paths[walk].as_ref().map_or(Vec::new(), |path| path.places.clone());
            (recording.walks[walk].id, [recording.walks[walk].journey().places, simulated])
        };
        people.iter().step_by(people.len().div_ceil(count)).map(example).collect()
    }
}

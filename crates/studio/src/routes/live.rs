//! A run that is watched as it goes, and kept to the watcher's pace.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use passus_run::RunView;
use passus_run::drive::Interval;
use passus_scenario::Layout;
use passus_trajectory::{Part, Role};

use super::job_state::State;
use super::lock::locked;
use super::plan;
use crate::chunker::{Appearance, Chunker};
use crate::messages::scenes::{LiveScene, Scene};

/// The simulation is this many seconds beyond a chunk before that is cut, so that the steps in it have their ends.
const LEAD: f64 = 1.2;
const CHUNK: f64 = 1.0;
const MOST_BYTES: usize = 128 << 20;
const MOST_CHUNKS: usize = 4000;
const NAP: Duration = Duration::from_millis(10);

pub struct Live<'a> {
    state: &'a Mutex<State>,
    /// The chunker comes with the number of each source's target.
    chunker: Option<(Chunker, Vec<u16>)>,
}

/// The number of a name in a list, counted from 1. A new one is added.
pub fn number_in(names: &mut Vec<String>, name: String) -> u16 {
    let index = names.iter().position(|known| *known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    });
    u16::try_from(index + 1).unwrap_or(0)
}

/// Names the roles, in the order of their numbers in a chunk.
pub fn role_names(has_roles: bool) -> Vec<&'static str> {
    if has_roles { Role::ALL.map(|(_, name)| name).to_vec() } else { Vec::new() }
}

/// The names of the places that routes end at, and the number of each source's.
fn destinations(layout: &Layout) -> (Vec<String>, Vec<u16>) {
    let mut names = Vec::new();
    let number = |source: &passus_scenario::SourcePlan| {
        source.way.legs().last().map_or(0, |leg| {
            let targets = leg.targets.iter().map(|&index| layout.targets[index].id.as_str());
            let facilities = leg.facilities.iter().map(|&index| layout.facilities.all[index].id.as_str());
            number_in(&mut names, targets.chain(facilities).collect::<Vec<_>>().join(" or "))
        })
    };
    let numbers = layout.sources.iter().map(number).collect();
    (names, numbers)
}

impl<'a> Live<'a> {
    pub fn new(state: &'a Mutex<State>) -> Self {
        Self { state, chunker: None }
    }

    /// Is called after each interval. It returns when the watcher needs more.
    pub fn watch(&mut self, RunView { progress, interval, layout, scene, instruments }: RunView) -> ControlFlow<()> {
        let Interval { simulation, rows, roles } = interval;
        let mut described = None;
        let (chunker, targets) = self.chunker.get_or_insert_with(|| {
            let (names, numbers) = destinations(layout);
            let scene = Scene {
                floors: plan::floors(scene, Some(layout)),
                start: 0.0,
                chunk_length: CHUNK,
                targets: names,
                roles: role_names(roles.is_some()),
                people: progress.people,
            };
            described = Some(LiveScene { scene, lines: layout.lines.iter().map(|line| line.id.clone()).collect() });
            (Chunker::new(layout.floors.iter().map(|floor| floor.origin).collect(), 0.0, CHUNK, f64::INFINITY), numbers)
        });
        for &row in rows {
            let source = || layout.sources.partition_point(|source| source.first_id <= row.id).saturating_sub(1);
            let appearance = || Appearance { radius: scene.radius_of(row.id), target: targets[source()] };
            chunker.add(row, roles.map_or(Part::default(), |roles| roles.at(row.id, row.time)), appearance);
        }
        let (time, is_over) = (progress.time, simulation.ending().is_some());
        let mut state = locked(self.state);
        state.broadcast.scene = state.broadcast.scene.take().or(described);
        // Ever fewer counts are kept of a long run.
        if is_over || state.broadcast.counts.last().is_none_or(|last| time > 1.001 * last[0]) {
            let crossings = instruments.lines.iter().map(|line| line.count() as f64);
            let counts = [time, simulation.present() as f64, progress.arrived as f64];
            state.broadcast.counts.push(counts.into_iter().chain(crossings).collect());
        }
        state.share = progress.share();
        state.message = format!("{time:.0} s simulated, {} of {} arrived", progress.arrived, progress.people);
        drop(state);
        self.keep_pace(time, is_over, || simulation.people().map(|(id, _)| id).collect())
    }

    fn keep_pace(&mut self, time: f64, is_over: bool, present: impl Fn() -> HashSet<u32>) -> ControlFlow<()> {
        let (Some((chunker, _)), present) = (&mut self.chunker, std::cell::LazyCell::new(present)) else {
            return ControlFlow::Continue(());
        };
        loop {
            let mut state = locked(self.state);
            let (wanted, shown, [begin, end]) = (state.pace.wanted(), state.pace.tick(), chunker.window());
            let has_more = if is_over { begin < time } else { end + LEAD <= time };
            if state.is_stopping {
                return if is_over { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            } else if has_more && begin < wanted {
                drop(state);
                // The engine leaps over idle time, and so does a watcher in a hurry.
                if wanted.is_infinite() {
                    chunker.next = chunker.next.max(((time - LEAD) / CHUNK - 2.0) as usize);
                }
                let (number, ready, chunk) =
                    (chunker.next, chunker.window()[1], chunker.cut(|row| present.contains(&row.id)));
                let mut state = locked(self.state);
                let chunks = &mut state.broadcast.chunks;
                let kept = (MOST_BYTES / chunk.len().max(1)).clamp(4, MOST_CHUNKS);
                chunks.drain(..chunks.len().saturating_sub(kept));
                chunks.push_back((number, chunk));
                state.pace.ready = ready.min(time);
            } else if if is_over { shown >= time } else { begin < wanted } {
                if is_over {
                    state.message = "Writing the report".into();
                }
                return ControlFlow::Continue(());
            } else {
                drop(state);
                std::thread::sleep(NAP);
            }
        }
    }
}

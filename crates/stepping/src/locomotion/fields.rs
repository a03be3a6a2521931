//! Dynamic fields, which are solved again and again for where people stand.
//!
//! A solution comes into use one period after the positions that it is for, however long it took.
//! So it can be found on another thread while people walk, and threads change no result.

use std::sync::Arc;
use std::thread::JoinHandle;

use passus_engine::{World, wrap};
use passus_geometry::{Field, Point};

use super::floor_walkers::FloorWalkers;

/// Solved fields, each with the index of its goal.
type Solutions = Vec<(usize, Field)>;

enum Pending {
    Done(Solutions),
    Running(JoinHandle<Solutions>),
}

pub struct DynamicFields {
    period: f64,
    next: f64,
    pending: Vec<Pending>,
}

impl DynamicFields {
    /// Returns `None` if no goal needs a dynamic field.
    pub fn new(world: &World, period: f64) -> Option<Self> {
        world.goals.iter().any(|goal| goal.crowding.is_some()).then(|| Self { period, next: 0.0, pending: Vec::new() })
    }

    /// If it is time, puts the latest solutions in `fields` and begins the next, on up to `helpers` threads.
    pub fn refresh(
        &mut self,
        time: f64,
        world: &Arc<World>,
        floors: &[FloorWalkers],
        helpers: usize,
        fields: &mut Vec<Option<Field>>,
    ) {
        if time < self.next - 1e-9 {
            return;
        }
        self.next = (self.next + self.period).max(time);
        fields.clear();
        fields.resize_with(world.goals.len(), || None);
        for pending in self.pending.drain(..) {
            let solutions = match pending {
                Pending::Done(solutions) => solutions,
                Pending::Running(thread) => thread.join().expect("solving does not fail"),
            };
            solutions.into_iter().for_each(|(goal, field)| fields[goal] = Some(field));
        }
        let mut in_use: Vec<_> =
            floors.iter().flat_map(|people| &people.walkers).map(|walker| usize::from(walker.goal)).collect();
        in_use.retain(|&goal| world.goals[goal].crowding.is_some());
        in_use.sort_unstable();
        in_use.dedup();
        let bodies = Arc::new(bodies(world, floors));
        for goals in in_use.chunks(in_use.len().div_ceil(helpers.max(1)).max(1)) {
            let (world, bodies, goals) = (world.clone(), bodies.clone(), goals.to_vec());
            let solve = move || {
                goals
                    .iter()
                    .filter_map(|&goal| Some((goal, world.goals[goal].among(&bodies[world.goals[goal].floor])?)))
                    .collect()
            };
            let thread = (helpers > 0).then(|| std::thread::Builder::new().spawn(solve.clone()).ok()).flatten();
            self.pending.push(thread.map_or_else(|| Pending::Done(solve()), Pending::Running));
        }
    }
}

/// For each floor, everybody's centre and radius. A periodic floor's fields span three laps.
fn bodies(world: &World, floors: &[FloorWalkers]) -> Vec<Vec<(Point, f64)>> {
    let on_floor = |(people, floor): (&FloorWalkers, &passus_scenario::FloorPlan)| {
        let laps = floor.period.map_or(vec![0.0], |period| vec![-period, 0.0, period]);
        let body = |walker: &super::walker::Walker, lap: f64| {
            (wrap(walker.position, floor.period) + Point::X * lap, walker.radius.into())
        };
        people.walkers.iter().flat_map(|walker| laps.iter().map(move |&lap| body(walker, lap))).collect()
    };
    floors.iter().zip(&world.layout.floors).map(on_floor).collect()
}

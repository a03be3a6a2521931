//! Solves one travel-time field for each place and size of body that routes need.

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::{Field, Lattice, Segment};
use passus_scenario::{Layout, Problems};
use rayon::prelude::*;

use crate::world::{Aim, Goal, Ground, Lazy, ROOM, SIGHT, WAITING, crossed};

/// Fields that would take more bytes than this together are thinned, and may then take this many.
const THINNING_FROM: f64 = 6e8;
const MOST_BYTES: f64 = 4e9;
const FEWER: &str = "use fewer different targets, doors or body sizes, or a smaller floor";
/// Larger fields take seconds, and are not solved only to add to the errors that are known.
const LARGEST_IN_VAIN: f64 = 6e7;
const BYTES_PER_PERSON: f64 = 300.0;
/// A thinned field takes at least this share of its bytes.
const THINNEST: f64 = 0.075;
/// Models may keep a goal's or a target's index in 16 bits.
const MOST_GOALS: usize = 65_000;
/// The field of those who wait is so gentle that they still make way.
const WAITING_SLOPE: f32 = 0.35;

enum Recipe {
    To(Aim),
    /// The way leads from the segment's right to its left.
    Through(Segment),
}

struct Wanted {
    ground: Arc<Ground>,
    recipe: Recipe,
    crowding: Option<f64>,
    is_needed: bool,
}

/// The goals that routes ask for, each once.
#[derive(Default)]
pub(super) struct GoalList {
    wanted: Vec<Wanted>,
    /// Finds a goal by the ground's number, the aim and the crowding.
    known: BTreeMap<(usize, Aim, Option<u64>), usize>,
}

impl GoalList {
    /// Gives a goal's index. Unless it `is_needed`, its field waits until it is.
    pub fn to(
        &mut self,
        (number, ground): (usize, &Arc<Ground>),
        aim: &Aim,
        crowding: Option<f64>,
        is_needed: bool,
    ) -> usize {
        let crowding = crowding.filter(|_| !matches!(aim, Aim::Near(_) | Aim::Away(_) | Aim::Clear(_) | Aim::Stay));
        let index = *self.known.entry((number, aim.clone(), crowding.map(f64::to_bits))).or_insert_with(|| {
            self.wanted.push(Wanted { ground: ground.clone(), recipe: Recipe::To(aim.clone()), crowding, is_needed });
            self.wanted.len() - 1
        });
        self.wanted[index].is_needed |= is_needed;
        index
    }

    pub fn through(&mut self, ground: &Arc<Ground>, opening: Segment) -> usize {
        self.wanted.push(Wanted {
            ground: ground.clone(),
            recipe: Recipe::Through(opening),
            crowding: None,
            is_needed: false,
        });
        self.wanted.len() - 1
    }

    /// Gives the goals, and the bytes of the fields that are solved.
    pub fn solve(self, layout: &Layout, problems: &mut Problems) -> Option<(Vec<Goal>, usize)> {
        let needed: Vec<_> = (0..self.wanted.len()).filter(|&index| self.wanted[index].is_needed).collect();
        let whole: f64 = needed.iter().map(|&index| self.wanted[index].most_bytes()).sum();
        let count = self.wanted.len().max(layout.targets.len());
        if count > MOST_GOALS {
            problems.error("targets", format!("the routes need {count} fields, and the limit is {MOST_GOALS}"), FEWER);
            return None;
        } else if whole * THINNEST > MOST_BYTES {
            return refuse_bytes(needed.len(), problems);
        } else if problems.has_errors() && whole > LARGEST_IN_VAIN {
            return None;
        }
        let largest = needed.iter().map(|&index| self.wanted[index].most_bytes()).fold(0.0, f64::max);
        let people: f64 =
            layout.sources.iter().filter(|own| own.schedule.is_at_once()).map(|own| f64::from(own.count)).sum();
        // The lattice takes a quarter of a field.
        check_memory(largest.max(whole.min(THINNING_FROM)) + largest / 4.0 + people * BYTES_PER_PERSON, problems)?;
        let goals: Vec<_> =
            self.wanted.into_iter().map(|wanted| wanted.into_goal(layout, whole > THINNING_FROM)).collect();
        let mut bytes = 0;
        for batch in needed.chunks(16 * rayon::current_num_threads()) {
            bytes += batch.par_iter().map(|&index| goals[index].field.bytes()).sum::<usize>();
            if bytes as f64 > MOST_BYTES {
                return refuse_bytes(needed.len(), problems);
            }
        }
        Some((goals, bytes))
    }
}

fn refuse_bytes<T>(count: usize, problems: &mut Problems) -> Option<T> {
    problems.error("targets", format!("the routes need {count} fields, which take more than the limit of 4 GB"), FEWER);
    None
}

/// Asks the system beforehand, as an allocation that fails would end the program.
fn check_memory(bytes: f64, problems: &mut Problems) -> Option<()> {
    let mut trial = Vec::<u8>::new();
    if bytes > LARGEST_IN_VAIN && std::hint::black_box(&mut trial).try_reserve_exact(bytes as usize).is_err() {
        let cause =
            format!("its fields and people need about {:.1} GB of memory, which the system refuses", bytes / 1e9);
        problems.error("floors", cause, "allow more memory, or use a smaller floor, fewer people or a larger radius");
        return None;
    }
    Some(())
}

impl Wanted {
    fn most_bytes(&self) -> f64 {
        let is_confined = matches!(self.recipe, Recipe::To(Aim::Within(_) | Aim::Across(..)));
        let rooms = is_confined.then(|| self.ground.rooms()).flatten();
        let area = rooms.map_or_else(|| self.ground.region.area(), |rooms| rooms.largest_area);
        4.25 * area / Lattice::cell_size_for(self.ground.radii.0).powi(2)
    }

    fn into_goal(self, layout: &Layout, is_thinned: bool) -> Goal {
        let Self { ground, recipe, crowding, .. } = self;
        let (floor, barriers) = (ground.floor, ground.barriers.clone());
        let ends = if let Recipe::To(aim) = &recipe { ground.ends(layout, aim) } else { Vec::new() };
        let targets = if let Recipe::To(aim) = &recipe { aim.targets() } else { &[] };
        let targets = targets.iter().copied().zip(ends.clone()).collect();
        let line = match recipe {
            Recipe::To(Aim::Across(gateway, is_leftward, _)) => {
                Some(crossed(layout.gateways[gateway].line, is_leftward))
            }
            _ => None,
        };
        let solve = move || {
            let (lattice, barriers) = (Arc::clone(&ground.lattice), &ground.barriers);
            let (ends, rooms) = (ends.iter().collect::<Vec<_>>(), || ground.rooms().expect("the floor is cut"));
            let way = |lattice| Field::solve(lattice, barriers, &ends, barriers.radius);
            let [near, far] = WAITING;
            let field = match recipe {
                Recipe::Through(opening) => Field::through(lattice, barriers, opening, SIGHT + 5.0),
                Recipe::To(Aim::Stay) => Field::level(lattice),
                Recipe::To(Aim::Near(_)) => {
                    way(lattice).map(|time| WAITING_SLOPE * (time - time.clamp(near, far)).abs())
                }
                Recipe::To(Aim::Away(_)) => way(lattice).map(|time| (ROOM - time).max(0.0)),
                Recipe::To(Aim::Within(_)) => rooms().field_to(barriers, &ends, barriers.radius),
                Recipe::To(Aim::Across(.., room)) => {
                    rooms().field_across(barriers, line.expect("it was looked up"), room)
                }
                Recipe::To(_) => way(lattice),
            };
            if is_thinned { field.thinned() } else { field }
        };
        Goal { floor, field: Lazy::new(Box::new(solve)), barriers, targets, crowding }
    }
}

//! The Optimal Steps Model: the next footfall is the cheapest point that a search finds
//! (Seitz 2016, chapter 4; von Sivers and Köster 2013, 2015).

mod anticipation;
mod brent;
mod company;
mod exact_cost;
mod field_window;
mod following;
mod grid_search;
mod nelder_mead;
mod parameters;
mod people;
mod presets;
pub(crate) mod right_of_way;
pub(crate) mod swapping;
#[cfg(test)]
mod tests;

mod tuned_search;
mod utility;
mod vector_cost;
mod walls;

use passus_geometry::Point;

use crate::Kind;
use crate::stepping::Stepping;
use crate::stepping::situation::{Decision, MARGIN, Situation};
use crate::stepping::step::random_turn;
use crate::stepping::walker::Walker;
pub(crate) use anticipation::SIGHT;
use exact_cost::{ExactCost, FORBIDDEN};
use grid_search::GridSearch;
use parameters::Search;
pub(crate) use parameters::{Parameters, Utility};
use tuned_search::TunedSearch;
pub(crate) use walls::{NearWalls, with_overhang};

pub(crate) const KIND: Kind = Kind {
    name: "optimal-steps",
    presets: presets::all,
    schema: || schemars::schema_for!(Parameters).to_value(),
    review: crate::review::<Parameters>,
    fitted: &[
        "personal_strength",
        "personal_distance",
        "intimate_moderation",
        "intimate_distance",
        "compact_strength",
        "compact_reach",
        "compact_wall_strength",
        "compact_wall_reach",
        "exponential_strength",
        "exponential_decay",
        "exponential_power",
        "exponential_reach",
        "exponential_wall_strength",
        "exponential_wall_decay",
        "exponential_wall_power",
        "exponential_wall_reach",
    ],
    suit: |_, _| {},
    review_for: crate::stepping::gait::review_for,
    build: |parameters, world, execution| {
        Box::new(Stepping::new(Decision::Optimal(crate::read(parameters)), world, execution.clone()))
    },
};

/// Memory that is used again for every decision.
#[derive(Default)]
pub struct Scratch {
    tuned: TunedSearch,
    grid: Option<Box<GridSearch>>,
}

impl Scratch {
    #[inline(always)]
    pub fn decide(&mut self, situation: &mut Situation, parameters: &Parameters, walker: &mut Walker) -> Point {
        if following::applies(walker, parameters) {
            situation.stride = following::stride(situation, parameters);
        }
        let is_held_up = walker.held_up > 0 && walker.is_seeking();
        walker.request = if is_held_up {
            right_of_way::adapt(situation, parameters.right_of_way, walker.random.uniform())
        } else {
            0
        };
        if situation.rules.anticipates && !situation.manners.backs_off {
            situation.veer = anticipation::veer(situation, parameters).to_array().map(|part| part as f32);
        }
        let turn = random_turn(&mut walker.random);
        let step = match parameters.search {
            Search::Tuned => self.tuned.search(situation, parameters, turn, &mut walker.open_floor),
            Search::NelderMead => reference_step(situation, parameters, turn),
            // Steps of a fixed length or direction may never land on a target that is a thin strip along a wall.
            _ if is_held_up && situation.travel_time < situation.stride.into() => {
                self.tuned.search(situation, parameters, turn, &mut walker.open_floor)
            }
            Search::Brent => {
                let cost = ExactCost::new(situation, parameters);
                brent::search(|step| cost.at(step), situation.stride.into(), turn)
            }
            Search::Gradient => gradient_step(situation, parameters),
            _ => {
                let grid = self.grid.get_or_insert_with(|| Box::new(GridSearch::new(parameters)));
                grid.search(situation, parameters, turn, &mut walker.open_floor)
            }
        };
        // On treads the stride itself may be shorter, and the last step need only reach the target.
        let (shortest, stride) = (parameters.shortest_step, f64::from(situation.stride));
        let is_too_short =
            step.length_squared() < shortest * shortest && stride > shortest && situation.travel_time > stride;
        if is_too_short { Point::ZERO } else { step }
    }
}

fn reference_step(situation: &Situation, parameters: &Parameters, turn: Point) -> Point {
    let cost = ExactCost::new(situation, parameters);
    nelder_mead::search(|step| cost.at(step), situation.stride.into(), turn)
}

/// A stride straight down the cost's slope (Seitz 2016, section 4.2.2). Where that is not allowed
/// we move it clear of walls and halve it, since one direction alone would otherwise stop everybody
/// at the first corner.
fn gradient_step(situation: &Situation, parameters: &Parameters) -> Point {
    const PROBE: f64 = 1e-3;
    const HALVINGS: u32 = 4;
    let (cost, stride, place) = (ExactCost::new(situation, parameters), f64::from(situation.stride), situation.place);
    let slope = Point::from_array(
        [Point::X, Point::Y].map(|axis| cost.smooth_at(PROBE * axis) - cost.smooth_at(-PROBE * axis)),
    );
    let steps = (0..=HALVINGS).map(|halving| -slope.normalize_or_zero() * stride / f64::from(1 << halving));
    let clear = f64::from(situation.walker.radius) + 2.0 * MARGIN;
    let cleared = |step: Point| Some(situation.goal.barriers.walls.push_clear(place + step, clear)? - place);
    steps
        .filter_map(cleared)
        .find(|&step| step.length() <= stride + 1e-9 && cost.at(step) < FORBIDDEN / 2.0)
        .unwrap_or(Point::ZERO)
}

//! One person's choice of a footfall: our additions set the step disc and the costs, and a search does the rest.

use passus_engine::World;
use passus_geometry::Point;
use passus_modelling::random_turn;

use super::anticipation::{self, SIGHT};
use super::exact_cost::{ExactCost, FORBIDDEN};
use super::grid_search::GridSearch;
use super::parameters::{Parameters, Search, Utility};
use super::tuned_search::TunedSearch;
use super::{brent, following, nelder_mead, right_of_way};
use crate::locomotion::decision::DecisionRule;
use crate::locomotion::rules::Needs;
use crate::locomotion::situation::{MARGIN, Situation};
use crate::locomotion::walker::Walker;

/// The parameters, and the searches with the buffers that they use again for every decision.
pub struct OptimalSteps {
    parameters: Parameters,
    tuned: TunedSearch,
    grid: Option<Box<GridSearch>>,
}

impl OptimalSteps {
    pub fn boxed(parameters: Parameters) -> Box<dyn DecisionRule> {
        Box::new(Self { parameters, tuned: TunedSearch::default(), grid: None })
    }
}

impl DecisionRule for OptimalSteps {
    fn needs(&self, world: &World, widest_radius: f64) -> Needs {
        let parameters = &self.parameters;
        let anticipates = parameters.anticipation > 0.0 && world.goals.len() > 1;
        let (reach, looks_ahead) = (parameters.reach(widest_radius), anticipates || parameters.time_gap > 0.0);
        Needs {
            gait: parameters.gait,
            reach: if looks_ahead { reach.max(SIGHT) } else { reach },
            longest_step: parameters.longest_step(),
            has_swapping: parameters.swapping,
            anticipates,
            has_wall_shyness: parameters.utility == Utility::Compact,
        }
    }

    fn duplicate(&self) -> Box<dyn DecisionRule> {
        Self::boxed(self.parameters)
    }

    fn decide(&mut self, situation: &mut Situation, walker: &mut Walker) -> Point {
        let parameters = &self.parameters;
        if following::applies(walker, parameters) {
            situation.stride = following::stride(situation, parameters);
        }
        let is_held_up = walker.held_up > 0 && walker.is_seeking();
        walker.request = if is_held_up {
            right_of_way::adapt(situation, parameters.right_of_way, walker.random.uniform())
        } else {
            0
        };
        if situation.rules.anticipates && !situation.terms.backs_off {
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

pub fn reference_step(situation: &Situation, parameters: &Parameters, turn: Point) -> Point {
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

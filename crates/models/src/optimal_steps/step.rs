//! One person's turn: what they decide, and what that changes.

use passus_geometry::Point;
use passus_scenario::Random;

use super::exact_cost::ExactCost;
use super::parameters::Search;
use super::situation::Situation;
use super::swapping::{self, Swap};
use super::tuned_search::TunedSearch;
use super::walker::{Intent, POOR_STEP, Walker};
use super::{nelder_mead, right_of_way};

/// Somebody's new state.
#[derive(Clone, Copy)]
pub struct Change {
    pub walker: Walker,
    /// Their place among the floor's people.
    pub index: u32,
    /// False if they let the step pass.
    pub is_footfall: bool,
    pub reached: Option<u32>,
}

/// The change to the person whose turn it is, and to the one they swapped with.
pub type Outcome = (Change, Option<Change>);

/// A unit vector in any direction, all but evenly, without trigonometry.
#[inline(always)]
pub fn random_turn(random: &mut Random) -> Point {
    loop {
        let bits = random.bits();
        let point = Point::new(f64::from(bits as i32), f64::from((bits >> 32) as i32)) / f64::from(i32::MAX);
        if (0.01..1.0).contains(&point.length_squared()) {
            return point.normalize();
        }
    }
}

pub fn take_turn(mut situation: Situation, search: &mut TunedSearch, may_swap: bool) -> Outcome {
    let mut walker = *situation.walker;
    let time = walker.next_step;
    if let Intent::Resting { leaves } = walker.intent {
        walker.intent = Intent::Seeking { leaves };
    }
    let is_held_up = walker.held_up > 0 && walker.is_seeking();
    walker.request = if is_held_up { right_of_way::adapt(&mut situation, walker.random.uniform()) } else { 0 };
    let turn = random_turn(&mut walker.random);
    let step = match situation.rules.parameters.search {
        Search::Tuned => search.search(&situation, turn, &mut walker.open_floor),
        Search::NelderMead => reference_step(&situation, turn),
    };
    let gain = situation.gain(step);
    let swap = if may_swap && gain < f64::from(POOR_STEP * walker.stride) {
        swapping::consider(&situation, gain)
    } else {
        None
    };
    match swap {
        None => (footfall(&situation, walker, time, step, gain), None),
        Some(Swap::Offer) => {
            walker.offers += 1;
            walker.next_step += f64::from(walker.step_duration);
            (
                Change {
                    walker,
                    index: situation.neighbourhood.index(situation.rank),
                    is_footfall: false,
                    reached: None,
                },
                None,
            )
        }
        Some(Swap::With { partner, own_step, their_step }) => {
            let theirs = Situation::new(situation.rules, situation.neighbourhood, situation.before, partner);
            let own = footfall(&situation, walker, time, own_step, situation.gain(own_step));
            (own, Some(footfall(&theirs, *theirs.walker, time, their_step, theirs.gain(their_step))))
        }
    }
}

pub fn reference_step(situation: &Situation, turn: Point) -> Point {
    let cost = ExactCost::new(situation);
    nelder_mead::search(|step| cost.at(step), situation.stride.into(), turn)
}

#[inline(always)]
fn footfall(situation: &Situation, mut walker: Walker, time: f64, step: Point, gain: f64) -> Change {
    walker.step(time, step, gain as f32);
    let mut reached = None;
    if let Intent::Seeking { leaves } = walker.intent {
        reached = situation.goal.reached(situation.place + step, walker.radius.into(), situation.travel_time - gain);
        if reached.is_some() {
            walker.intent = if leaves { Intent::Gone } else { Intent::Lingering };
        }
    }
    Change {
        walker,
        index: situation.neighbourhood.index(situation.rank),
        is_footfall: true,
        reached: reached.map(|target| target as u32),
    }
}

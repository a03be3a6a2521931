//! One person's turn: what they decide, and what that changes.

use passus_geometry::Point;

use super::decision::DecisionRule;
use super::situation::Situation;
use super::slowdown;
use super::swapping::{self, Swap};
use super::walker::{Intent, POOR_STEP, Walker};

/// Somebody's new state.
#[derive(Clone, Copy)]
pub struct Change {
    pub walker: Walker,
    /// Their place among the floor's people.
    pub index: u32,
    /// It is false if they let the step pass.
    pub is_footfall: bool,
    pub reached: Option<u16>,
}

/// The change to the person whose turn it is, and to the one they swapped with.
pub type Outcome = (Change, Option<Change>);

/// The step that somebody wants to take. `walker` is a copy of them, which this brings up to date.
#[inline(always)]
pub fn decide(situation: &mut Situation, walker: &mut Walker, decision: &mut dyn DecisionRule) -> Point {
    if let Intent::Resting { purpose } = walker.intent {
        walker.intent = Intent::under_way(purpose);
    }
    let rules = situation.rules;
    if rules.gait.stride_from_current_speed {
        let lacking = (walker.free_speed() - walker.velocity().length()).max(0.0);
        situation.stride = situation.stride.min(walker.stride - (rules.gait.stride_per_speed * lacking) as f32);
    }
    decision.decide(situation, walker)
}

pub fn take_turn(mut situation: Situation, decision: &mut dyn DecisionRule, may_swap: bool) -> Outcome {
    let mut walker = *situation.walker;
    let time = walker.next_step;
    let step = decide(&mut situation, &mut walker, decision);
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

#[inline(always)]
fn footfall(situation: &Situation, mut walker: Walker, time: f64, step: Point, gain: f64) -> Change {
    walker.shift(step);
    walker.note_step(time, gain as f32);
    walker.set_velocity(step * f64::from(1.0 / walker.step_duration));
    if situation.rules.limits_speed {
        keep_to_speed(situation, &mut walker, time, step);
    }
    arrive(situation, walker, step, gain)
}

/// Puts off the next step, if this one was longer than the person may walk in its time.
#[cold]
fn keep_to_speed(situation: &Situation, walker: &mut Walker, time: f64, step: Point) {
    let share = if situation.rules.gait.slowdown { slowdown::share_of_speed(situation) } else { 1.0 };
    walker.next_step = walker.next_step.max(time + step.length() / (share * walker.free_speed()));
    walker.set_velocity(step / (walker.next_step - time));
}

/// The change to somebody who has moved by `step`, and may have reached their target.
#[inline(always)]
pub fn arrive(situation: &Situation, mut walker: Walker, step: Point, gain: f64) -> Change {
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
        reached: reached.map(|target| target as u16),
    }
}

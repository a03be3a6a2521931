//! The continuous force-based process (Seitz 2016, section 5.3.2).

use passus_geometry::Point;

use super::collision::{body_in_way, wall_in_way};
use super::decision::DecisionRule;
use super::situation::Situation;
use super::slowdown;
use super::turn::{Change, arrive, decide};

/// A body that is still blocked after sliding along this many things stays where it is.
const MOST_CONTACTS: usize = 2;

/// The person with their new velocity (eqs. 5.2 to 5.6), but not yet moved.
pub fn accelerate(mut situation: Situation, decision: &mut dyn DecisionRule) -> Change {
    let (gait, mut walker) = (situation.rules.gait, *situation.walker);
    // For a whole stride this is the free speed, as in eq. 5.2. A shorter step asks for less.
    let mut wanted = decide(&mut situation, &mut walker, decision) / f64::from(walker.step_duration);
    let share = if gait.slowdown { slowdown::share_of_speed(&situation) } else { 1.0 };
    wanted = wanted.clamp_length_max(share * walker.free_speed());
    walker.set_velocity(walker.velocity().lerp(wanted, gait.force_time_step / gait.force_relaxation_time));
    Change { walker, index: situation.neighbourhood.index(situation.rank), is_footfall: true, reached: None }
}

/// Moves the person by their velocity, unless that leads to a collision (eqs. 5.8 and 5.9).
pub fn glide(situation: &Situation, Change { mut walker, .. }: Change, time: f64) -> Change {
    let gait = situation.rules.gait;
    let (mut by, mut contacts) = (walker.velocity() * gait.force_time_step, 0);
    while let Some(obstacle) = wall_in_way(situation, by).or_else(|| body_in_way(situation, by)) {
        contacts += 1;
        if !gait.force_sliding || contacts > MOST_CONTACTS {
            by = Point::ZERO;
            break;
        }
        by -= obstacle.try_normalize().map_or(by, |normal| normal * by.dot(normal));
    }
    if gait.force_sliding {
        walker.set_velocity(by / gait.force_time_step);
    }
    let gain = situation.gain(by);
    walker.shift(by);
    // Being held up is counted in steps, so it is judged once in the time of each.
    if walker.next_step <= time {
        walker.note_step(time, (gain / gait.force_time_step) as f32 * walker.step_duration);
    }
    arrive(situation, walker, by, gain)
}

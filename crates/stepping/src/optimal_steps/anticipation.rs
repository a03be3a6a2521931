//! Our addition for lanes: people veer away from those who come towards them, and in behind those who go their way.
//!
//! Personal space alone reacts a step before a meeting, which is too late to sort two streams.

use passus_geometry::{Point, Segment};

use super::parameters::Parameters;
use crate::locomotion::situation::Situation;

/// How far ahead people look, in metres.
pub const SIGHT: f64 = 2.5;
/// Somebody this far to the side, in metres, counts a quarter as much as somebody nearly in line.
const LANE_WIDTH: f64 = 0.6;
/// Two ways are opposed, or alike, if the cosine between them is beyond this.
const IN_LINE: f64 = 0.5;

/// What each metre of a step gains by leading into a better lane. It is zero unless somebody comes.
pub fn veer(situation: &Situation, parameters: &Parameters) -> Point {
    let Situation { rules, walker, place, goal, way, .. } = *situation;
    let in_sight = || situation.others_within(SIGHT).filter(|(.., other)| other.is_seeking());
    if !walker.is_seeking() || in_sight().all(|(.., other)| rules.have_one_way(walker, other)) {
        return Point::ZERO;
    }
    let ahead = way.steepest_fall(place);
    let (mut to_left, mut is_met) = (0.0, false);
    for (_, offset, other) in in_sight().filter(|(_, offset, _)| offset.dot(ahead) > 0.0) {
        let cosine = match rules.have_one_way(walker, other) {
            true => 1.0,
            false => rules.way_of(other).steepest_fall(place + offset).dot(ahead),
        };
        let is_hidden = || {
            f64::from(walker.open_floor) < offset.length() && goal.barriers.block(Segment::new(place, place + offset))
        };
        if cosine.abs() > IN_LINE && !is_hidden() {
            let (nearness, left) = (1.0 - offset.length() / SIGHT, ahead.perp_dot(offset));
            is_met |= cosine < 0.0;
            to_left +=
                nearness * if cosine < 0.0 { -attraction(left + parameters.keep_right) } else { attraction(left) };
        }
    }
    // Who is held up has most reason to change lanes. At full strength, veering would slow those who walk freely.
    let urge = 1.0 - (walker.velocity().length() / walker.free_speed()).min(1.0) / 2.0;
    if is_met { ahead.perp() * urge * parameters.anticipation * to_left.clamp(-1.0, 1.0) } else { Point::ZERO }
}

/// How strongly one is drawn towards somebody who is so many metres to the left. It peaks at about 1.
fn attraction(left: f64) -> f64 {
    let share = left / LANE_WIDTH;
    3.0 * share / ((1.0 + share * share) * (1.0 + share * share))
}

//! Our additions for following others: people keep a time gap to the person ahead, and regain their speed gradually.
//!
//! Personal space alone lets a dense crowd walk too fast, as each steps into the place that another has just left.

use passus_geometry::{Point, Segment};

use super::anticipation::SIGHT;
use super::parameters::Parameters;
use crate::locomotion::situation::Situation;
use crate::locomotion::walker::Walker;

/// No gap cuts a stride to less than this many metres, which leaves room to shuffle aside.
const SHORTEST_STRIDE: f64 = 0.05;
/// A stride may always grow by this many metres, so everybody gets back to their full stride in the end.
const LEAST_GROWTH: f32 = 0.02;
/// Somebody counts as ahead if they are at most this many times as far to the side.
const WIDEST_SLOPE: f64 = 2.0;
/// A passage of fewer radii than this leaves no room to pass.
const SINGLE_FILE: f32 = 4.0;

/// Whether any of the rules can apply.
#[inline(always)]
pub fn applies(walker: &Walker, parameters: &Parameters) -> bool {
    let is_at_wall = walker.open_floor < SINGLE_FILE / 2.0 * walker.radius;
    (parameters.time_gap > 0.0 || parameters.stride_recovery < 1.0 || is_at_wall && parameters.single_file_gap > 0.0)
        && walker.is_seeking()
}

/// The longest next step.
pub fn stride(situation: &Situation, parameters: &Parameters) -> f32 {
    let Situation { rules, walker, place, way, mut stride, .. } = *situation;
    if parameters.stride_recovery < 1.0 {
        let latest = walker.velocity().length() as f32 * walker.step_duration;
        stride = stride.min(latest + (parameters.stride_recovery as f32 * (walker.stride - latest)).max(LEAST_GROWTH));
    }
    let ahead = way.steepest_fall(place);
    if parameters.time_gap > 0.0 {
        stride = keeping_gap(situation, stride, ahead, [parameters.time_gap, parameters.time_gap_focus], |_, _| true);
    }
    if parameters.single_file_gap > 0.0 && is_single_file(situation, place, ahead) {
        // A doorway is not a file: both must be in the passage.
        let is_in_file = |offset, other: &Walker| {
            rules.have_one_way(walker, other) && is_single_file(situation, place + offset, ahead)
        };
        stride = keeping_gap(situation, stride, ahead, [parameters.single_file_gap, 1.0], is_in_file);
    }
    stride
}

fn is_single_file(situation: &Situation, place: Point, ahead: Point) -> bool {
    let width = f64::from(SINGLE_FILE * situation.walker.radius);
    let across = Segment::new(place - ahead.perp() * width, place + ahead.perp() * width);
    let (mut right, mut left) = (0.0_f64, 1.0_f64);
    situation.goal.barriers.walls.visit(across.bounds(), |wall| match across.meets(wall) {
        Some(share) if share < 0.5 => right = right.max(share),
        Some(share) => left = left.min(share),
        None => {}
    });
    left - right < 0.5 - 1e-6
}

/// `focus` is how many times the distance to the side counts.
fn keeping_gap(
    situation: &Situation,
    stride: f32,
    ahead: Point,
    [seconds, focus]: [f64; 2],
    counts: impl Fn(Point, &Walker) -> bool,
) -> f32 {
    let Situation { rules, walker, place, goal, .. } = *situation;
    let step_per_gap = f64::from(walker.step_duration) / seconds;
    let reach =
        (f64::from(stride) / step_per_gap + f64::from(walker.radius) + rules.widest_radius).min(SIGHT).min(rules.reach);
    let shortened = |stride: f64, (_, offset, other): (usize, Point, &Walker)| {
        let (along, aside) = (offset.dot(ahead), ahead.perp_dot(offset));
        let gap = Point::new(along, aside * focus).length() - f64::from(walker.radius + other.radius);
        let is_in_sight = || {
            f64::from(walker.open_floor) > offset.length() || !goal.barriers.block(Segment::new(place, place + offset))
        };
        // Companions walk as close as they like.
        let own = gap * step_per_gap / f64::from(rules.repulsion(walker, other)).max(0.01);
        if own < stride && aside.abs() < WIDEST_SLOPE * along && is_in_sight() && counts(offset, other) {
            own
        } else {
            stride
        }
    };
    stride.min(situation.others_within(reach).fold(stride.into(), shortened).max(SHORTEST_STRIDE) as f32)
}

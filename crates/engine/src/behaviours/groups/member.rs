//! Where the members of a group are, and who is further on.

use passus_geometry::Point;
use passus_trajectory::Role;

use crate::crowd::Crowd;
use crate::state::{Occupant, Task};
use crate::world::World;

/// Somebody on another floor counts as this far away.
const ELSEWHERE: f64 = 10.0;
/// A footfall tells where somebody is heading for this many seconds.
const LONGEST_STEP: f64 = 1.2;

/// Somebody as their companions find them now, which may be in the middle of a step.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub slot: u32,
    pub floor: usize,
    /// The place of their latest footfall, in the first lap of a periodic floor.
    pub place: Point,
    /// Where they are now. It is not brought back into the first lap.
    pub position: Point,
    /// Their goal and the way that is left to it, if they walk on a floor.
    pub heading: Option<(usize, f64)>,
}

impl Member {
    pub fn of(occupant: Occupant) -> Self {
        let (person, place, field) = (occupant.person(), occupant.place(), &occupant.goal().field);
        let seconds = occupant.state.now - occupant.latest_row();
        let onward =
            if (0.0..LONGEST_STEP).contains(&seconds) { occupant.social().velocity * seconds } else { Point::ZERO };
        let left = occupant.task().is_walking().then(|| field.at(place) - field.steepest_fall(place).dot(onward));
        let heading = left.filter(|left| left.is_finite()).map(|left| (occupant.journey().goal.into(), left));
        Self { slot: occupant.slot, floor: person.floor, place, position: person.position + onward, heading }
    }

    pub fn has_goal_of(&self, other: &Self) -> bool {
        self.heading.zip(other.heading).is_some_and(|((own, _), (theirs, _))| own == theirs)
    }
}

/// Gives the vector from one to the nearest image of the other.
pub(super) fn offset(world: &World, from: &Member, to: &Member) -> Point {
    let floors = &world.layout.floors;
    let offset = to.position + (floors[to.floor].origin - floors[from.floor].origin) - from.position;
    floors[from.floor].period.map_or(offset, |period| offset - Point::X * (offset.x / period).round() * period)
}

/// Gives by how many metres one is further on than the other.
pub(super) fn ahead_by(crowd: &Crowd, own: &Member, other: &Member) -> f64 {
    let (world, [one, two]) = (crowd.world, [own, other].map(|member| crowd.occupant(member.slot)));
    let is_away = |one: Occupant| {
        one.task() == Task::Fetching || one.errand().is_some_and(|errand| errand.role == Some(Role::Lost))
    };
    let is_near = own.floor == other.floor || one.task().is_riding() || two.task().is_riding();
    let distance = || if is_near { offset(world, own, other).length() } else { ELSEWHERE };
    let order = is_away(two).cmp(&is_away(one));
    match (own.heading, other.heading) {
        _ if order.is_ne() => f64::from(order as i8) * distance(),
        (Some((goal, _)), Some((theirs, _))) if goal == theirs && world.layout.floors[own.floor].period.is_some() => {
            -offset(world, own, other).dot(world.goals[goal].field.steepest_fall(own.place))
        }
        (Some((goal, left)), Some((theirs, their_left))) if goal == theirs => their_left - left,
        _ => f64::from(one.stage().cmp(&two.stage()) as i8) * distance(),
    }
}

/// Finds the furthest on of those who have the same goal as `own`.
pub(super) fn foremost<'a>(crowd: &Crowd, all: &'a [Member], own: &'a Member) -> &'a Member {
    let alike = all.iter().filter(|other| other.has_goal_of(own));
    alike.fold(own, |best, other| if ahead_by(crowd, other, best) > 0.0 { other } else { best })
}

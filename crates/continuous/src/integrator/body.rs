//! What the integrator keeps about one person.

use passus_engine::{SocialInfluence, World, wrap};
use passus_geometry::Point;
use passus_modelling::Member;
use passus_scenario::Random;

#[derive(Clone, Copy)]
pub struct Body {
    pub member: Member,
    pub velocity: Point,
    pub random: Random,
    /// Whatever the law keeps from step to step. It begins as the speed.
    pub memory: f64,
    pub prefers_left: bool,
    /// No wall or entrance is nearer than this.
    pub(super) open_floor: f64,
}

impl AsMut<Member> for Body {
    fn as_mut(&mut self) -> &mut Member {
        &mut self.member
    }
}

impl Body {
    pub(super) fn new(member: Member, velocity: Option<Point>, seed: u64) -> Self {
        let (velocity, random) = (velocity.unwrap_or_default(), Random::new(seed, member.person.id, "motion"));
        Self { member, velocity, random, memory: velocity.length(), prefers_left: false, open_floor: 0.0 }
    }

    /// The direction that they want to go in, or zero.
    #[inline(always)]
    pub(super) fn way(&self, world: &World, influences: &[SocialInfluence]) -> Point {
        let (goal, position) = (&world.goals[self.member.goal], self.member.person.position);
        let place = wrap(position, world.layout.floors[goal.floor].period);
        match influences.get(self.member.slot as usize) {
            _ if !self.member.is_seeking() => Point::ZERO,
            None => goal.field.steepest_fall(place),
            Some(SocialInfluence { way, pull, .. }) => {
                let way = way.as_deref().unwrap_or_else(|| &goal.field).steepest_fall(place);
                pull.map_or(way, |pull| pull.bend(position, way))
            }
        }
    }
}

//! What companions, one's own crowd (Seitz 2016, sections 7.2.2 and 7.3) and lanes change about the cost.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_geometry::Segment;
use passus_modelling::lanes::{Fma, Points};

use crate::locomotion::situation::Situation;

#[derive(Default)]
pub struct SocialCosts {
    /// Those in sight who repel less than a stranger, each as the x and y, the distance at which bodies touch, and the
    /// share that is taken off.
    pub familiar: Vec<[f32; 4]>,
    /// The x and y of the leader, the slack and the strength.
    pull: Option<[f32; 4]>,
    veer: Option<[f32; 2]>,
}

impl SocialCosts {
    pub fn gather(&mut self, situation: &Situation, distance: f32) {
        let Situation { rules, walker, place, goal, .. } = *situation;
        self.familiar.clear();
        self.veer = Some(situation.veer).filter(|&veer| veer != [0.0; 2]);
        self.pull = situation.pull().map(|pull| {
            let towards = pull.towards - walker.position;
            [towards.x, towards.y, pull.slack, pull.strength].map(|value| value as f32)
        });
        if rules.influence(walker).is_some_and(|own| own.membership.has_any()) {
            for (_, offset, other) in situation.others_within(distance.into()) {
                let (relief, sight) = (1.0 - rules.repulsion(walker, other), Segment::new(place, place + offset));
                if relief > 0.0 && (f64::from(walker.open_floor) > offset.length() || !goal.barriers.walls.block(sight))
                {
                    self.familiar.push([offset.x as f32, offset.y as f32, walker.radius + other.radius, relief]);
                }
            }
        }
    }

    #[inline(always)]
    pub fn add_pull<S: Simd>(&self, steps: Points<S>, costs: &mut f32x16<S>) {
        if let Some([x, y, slack, strength]) = self.pull {
            *costs = (steps.minus(x, y).length_squared().sqrt() - slack).max(0.0).fma(strength, *costs);
        }
        if let Some([x, y]) = self.veer {
            *costs = steps.x.fma(-x, steps.y.fma(-y, *costs));
        }
    }
}

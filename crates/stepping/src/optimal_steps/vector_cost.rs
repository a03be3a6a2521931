//! The cost of sixteen footfalls at once, in `f32` relative to the person. It is the cost of
//! `exact_cost`, with each bump replaced by the fourth power of a short polynomial.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_modelling::lanes::{Fma, Points};
use passus_modelling::{NearWalls, WallRange};

use super::exact_cost::cone;
use super::field_window::{FieldWindow, Tiles};
use super::parameters::{Parameters, Search};
use super::people::{People, Reach};
use super::social_costs::SocialCosts;
use super::utility::Falloff;
use crate::locomotion::situation::{MARGIN, Situation};

/// With t = 1 − z / 0.722, exp(4 / (z − 1)) is e⁻⁴ (1.277 t − 0.277 t²)⁴ to within 0.07% of its peak.
/// Here the bracket is a polynomial in z, which stays negative beyond its root.
const PERSON_BUMP: [f32; 3] = [1.000_167_6, -1.001_845_5, -0.531_064];
const PERSON_BUMP_END: f32 = 0.722;
const PERSON_BUMP_PEAK: f64 = 0.018_315_638_888_734_18;
/// With t = 1 − z / 0.86, exp(2 / (z − 1)) is e⁻² (t · this polynomial in t)⁴, as closely.
const WALL_BUMP: [f32; 3] = [1.919_284, -1.275_664_7, 0.356_415_55];
const WALL_BUMP_END: f32 = 0.86;
const WALL_BUMP_PEAK: f64 = 0.135_335_283_236_612_7;

/// Memory that is used again for every step.
#[derive(Default)]
pub struct Gathered {
    people: People,
    walls: NearWalls,
    tiles: Tiles,
    social_costs: SocialCosts,
}

/// `PLAIN` leaves out all that the default model does not use, so that it pays nothing for it.
pub struct VectorCost<'a, const PLAIN: bool> {
    field: FieldWindow<'a>,
    /// 1, or −1 for somebody who backs off.
    drive: f32,
    walls: &'a NearWalls,
    social_costs: &'a SocialCosts,
    /// Everybody who matters anywhere on the step disc.
    pub people: &'a People,
    /// How far from a footfall people matter.
    pub reach: Reach,
    stride: f32,
    radius: f32,
    /// The polynomial in d², and the bump's height.
    personal: ([f32; 3], f32),
    /// One over the squared width, the power, and the bump's height.
    intimate: (f32, u32, f32),
    /// One over the squared distance at which the bump ends, and its height.
    wall: (f32, f32),
    /// How the costs of people and of walls fall with distance, unless the utility is personal space.
    falloffs: Option<(Falloff, Falloff)>,
    /// The direction of the latest step, and the cosine of the widest turn from it.
    cone: Option<[f32; 3]>,
    /// Whether footfalls that overlap a wall are moved clear of it. A grid's points stay where they are.
    moves_footfalls: bool,
}

impl<'a, const PLAIN: bool> VectorCost<'a, PLAIN> {
    /// `open_floor` is a distance within which there is no wall, and is brought up to date.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        situation: &Situation<'a>,
        parameters: &Parameters,
        open_floor: &mut f32,
        into: &'a mut Gathered,
    ) -> Self {
        let Situation { rules, goal, field, place, stride, terms, walker, .. } = *situation;
        let radius = walker.radius;
        let falloffs = if PLAIN { None } else { Falloff::both(parameters, situation) };
        let personal_width = parameters.personal_distance as f32 + radius;
        let intimate_width = parameters.intimate_distance as f32 + radius;
        let wall_width = parameters.wall_distance as f32 * WALL_BUMP_END.sqrt();
        let longest_contact = radius + (rules.widest_radius + 2.0 * MARGIN) as f32;
        let reach =
            Reach { personal: personal_width * PERSON_BUMP_END.sqrt(), close: intimate_width.max(longest_contact) };
        let (reach, felt) = falloffs.map_or((reach, wall_width), |(people, walls)| {
            (Reach { personal: 0.0, close: longest_contact + people.reach as f32 }, radius + walls.reach as f32)
        });
        let range = WallRange {
            stride: stride.into(),
            radius: radius.into(),
            cost: (stride + felt.max(radius + 2.0 * MARGIN as f32)).into(),
            sight: (stride + reach.furthest()).into(),
        };
        into.walls.gather(&goal.barriers, place, &range, open_floor);
        into.people.gather(simd, situation, reach.plus(stride), &into.walls);
        if !PLAIN {
            into.social_costs.gather(situation, stride + reach.furthest());
        }

        let per_area = 1.0 / (personal_width * personal_width);
        let height = if terms.minds_people { parameters.personal_strength * PERSON_BUMP_PEAK } else { 0.0 };
        let wall_height = if terms.minds_walls { parameters.wall_strength * WALL_BUMP_PEAK } else { 0.0 };
        let intimate_height = height / parameters.intimate_moderation;
        Self {
            field: FieldWindow::new(field, place, stride, &mut into.tiles),
            drive: if terms.backs_off { -1.0 } else { 1.0 },
            walls: &into.walls,
            social_costs: &into.social_costs,
            people: &into.people,
            reach,
            stride,
            radius,
            personal: (
                [PERSON_BUMP[0], PERSON_BUMP[1] * per_area, PERSON_BUMP[2] * per_area * per_area],
                height as f32,
            ),
            intimate: (1.0 / (intimate_width * intimate_width), parameters.intimate_sharpness, intimate_height as f32),
            wall: (1.0 / (wall_width * wall_width), wall_height as f32),
            falloffs,
            cone: if PLAIN {
                None
            } else {
                cone(parameters, walker).map(|(ahead, cosine)| [ahead.x as f32, ahead.y as f32, cosine as f32])
            },
            moves_footfalls: PLAIN || parameters.search == Search::Tuned,
        }
    }

    /// The costs of footfalls on the step disc among `people`, infinite where one is not allowed.
    /// The tuned search has footfalls that overlap a wall moved clear of it, so that it finds the narrowest passage.
    #[inline(always)]
    pub fn evaluate<S: Simd, const N: usize>(
        &self,
        simd: S,
        steps: &mut [Points<S>; N],
        people: &People,
    ) -> [f32x16<S>; N] {
        let zero = f32x16::splat(simd, 0.0);
        // Room is negative where a footfall is not allowed.
        let (mut costs, mut room) = ([zero; N], [zero; N]);
        for k in 0..N {
            if !self.walls.is_empty() {
                (costs[k], room[k]) = self.among_walls(simd, &mut steps[k]);
            }
            costs[k] = self.field.at(simd, steps[k]).fma(self.drive, costs[k]);
        }

        match self.falloffs.as_ref().filter(|_| !PLAIN) {
            None => self.add_personal_space(simd, steps, people, &mut costs, &mut room),
            Some((falloff, _)) => add_falloff(simd, falloff, steps, people, &mut costs, &mut room),
        }
        for k in 0..N {
            if !PLAIN {
                self.add_social_costs(simd, steps[k], &mut costs[k]);
            }
            if let Some([x, y, cosine]) = self.cone.filter(|_| !PLAIN) {
                let ahead = steps[k].x.fma(x, steps[k].y * y);
                room[k] = room[k].min(steps[k].length_squared().sqrt().fma(-cosine, ahead));
            }
            let cost = costs[k];
            let is_allowed = (room[k].simd_ge(0.0) | steps[k].are_zero()) & cost.abs().simd_lt(f32::INFINITY);
            costs[k] = is_allowed.select(cost, f32x16::splat(simd, f32::INFINITY));
        }
        costs
    }

    #[inline(always)]
    fn add_personal_space<S: Simd, const N: usize>(
        &self,
        simd: S,
        steps: &[Points<S>; N],
        people: &People,
        costs: &mut [f32x16<S>; N],
        room: &mut [f32x16<S>; N],
    ) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut personal, mut intimate) = ([zero; N], [zero; N]);
        for (&x, &y) in people.personal.column(0).iter().zip(people.personal.column(1)) {
            for k in 0..N {
                let root = root_of_bump(steps[k].minus(x, y).length_squared(), self.personal.0);
                personal[k] = root.fma(root, personal[k]);
            }
        }
        let (per_area, power, _) = self.intimate;
        let close = &people.close;
        for (((&x, &y), &contact), &seen) in
            close.column(0).iter().zip(close.column(1)).zip(close.column(2)).zip(close.column(3))
        {
            let mut shares = [zero; N];
            for k in 0..N {
                let distance_squared = steps[k].minus(x, y).length_squared();
                room[k] = room[k].min(distance_squared - contact);
                shares[k] = distance_squared * per_area;
            }
            let shares = raised(shares, power);
            for k in 0..N {
                let root = root_of_bump(shares[k], PERSON_BUMP);
                intimate[k] = (root * seen).fma(root, intimate[k]);
            }
        }
        for k in 0..N {
            costs[k] = intimate[k].fma(self.intimate.2, personal[k].fma(self.personal.1, costs[k]));
        }
    }

    /// Familiar people have been counted as strangers, so some of their cost is taken off again.
    #[inline(always)]
    fn add_social_costs<S: Simd>(&self, simd: S, steps: Points<S>, costs: &mut f32x16<S>) {
        for &[x, y, contact, relief] in &self.social_costs.familiar {
            let distance_squared = steps.minus(x, y).length_squared();
            let cost = match &self.falloffs {
                Some((falloff, _)) => falloff.at_each(simd, distance_squared, contact),
                None => {
                    let personal = root_of_bump(distance_squared, self.personal.0);
                    let [share] = raised([distance_squared * self.intimate.0], self.intimate.1);
                    let intimate = root_of_bump(share, PERSON_BUMP);
                    (personal * personal).fma(self.personal.1, intimate * intimate * self.intimate.2)
                }
            };
            *costs = cost.fma(-relief, *costs);
        }
        self.social_costs.add_pull(steps, costs);
    }

    /// The walls' cost, and a room of −1 where they forbid a footfall.
    #[inline(always)]
    fn among_walls<S: Simd>(&self, simd: S, steps: &mut Points<S>) -> (f32x16<S>, f32x16<S>) {
        let clear = self.radius + MARGIN as f32;
        let (from_wall, mut distance_squared) = self.walls.nearest(simd, *steps);
        let is_moved = distance_squared.simd_lt(clear * clear) & distance_squared.simd_gt(1e-8) & !steps.are_zero();
        if (PLAIN || self.moves_footfalls) && is_moved.any_true() {
            let push = from_wall.scaled(f32x16::splat(simd, clear + MARGIN as f32) / distance_squared.sqrt() - 1.0);
            *steps = Points { x: steps.x + push.x, y: steps.y + push.y }.where_set(is_moved, *steps);
            distance_squared = self.walls.nearest(simd, *steps).1;
        }
        let is_off_disc = is_moved & steps.length_squared().simd_gt(self.stride * self.stride);
        let is_forbidden = is_off_disc | distance_squared.simd_lt(clear * clear) | self.walls.cut_off(simd, *steps);
        let room = is_forbidden.select(f32x16::splat(simd, -1.0), f32x16::splat(simd, 0.0));
        if let Some((_, walls)) = self.falloffs.as_ref().filter(|_| !PLAIN) {
            return (walls.at_each(simd, distance_squared, self.radius), room);
        }
        let t = distance_squared.fma(-self.wall.0, 1.0).max(0.0);
        let root = t * t.fma(t.fma(WALL_BUMP[2], WALL_BUMP[1]), WALL_BUMP[0]);
        ((root * root) * (root * root) * self.wall.1, room)
    }
}

#[inline(always)]
fn add_falloff<S: Simd, const N: usize>(
    simd: S,
    falloff: &Falloff,
    steps: &[Points<S>; N],
    people: &People,
    costs: &mut [f32x16<S>; N],
    room: &mut [f32x16<S>; N],
) {
    for row in 0..people.close.len() {
        let [x, y, contact, seen] = [0, 1, 2, 3].map(|column| people.close.column(column)[row]);
        for k in 0..N {
            let distance_squared = steps[k].minus(x, y).length_squared();
            room[k] = room[k].min(distance_squared - contact);
            costs[k] = falloff.at_each(simd, distance_squared, contact.sqrt() - MARGIN as f32).fma(seen, costs[k]);
        }
    }
}

/// The square root of a person's bump.
#[inline(always)]
fn root_of_bump<S: Simd>(z: f32x16<S>, [constant, linear, quadratic]: [f32; 3]) -> f32x16<S> {
    let fourth_root = z.fma(z.fma(quadratic, linear), constant).max(0.0);
    fourth_root * fourth_root
}

/// Raises each base to a power from 1 to 8.
#[inline(always)]
fn raised<S: Simd, const N: usize>(bases: [f32x16<S>; N], power: u32) -> [f32x16<S>; N] {
    let mut results = bases;
    for bit in [2, 1, 0] {
        if power >> bit > 1 {
            for (result, &base) in results.iter_mut().zip(&bases) {
                *result *= *result;
                if power >> bit & 1 == 1 {
                    *result *= base;
                }
            }
        }
    }
    results
}

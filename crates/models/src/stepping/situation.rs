//! All that one person knows when they choose a footfall.

use std::sync::{Arc, OnceLock};

use passus_engine::{Goal, Inclination, Person, Pull, World, wrap};
use passus_geometry::{Field, Point, Waypoints};
use passus_scenario::Random;

use super::gait::Gait;
use super::neighbourhood::Neighbourhood;
use super::slowdown;
use super::walker::Walker;
use crate::optimal_steps::Utility;
use crate::optimal_steps::right_of_way::KEEPING_BACK;
use crate::optimal_steps::swapping::SWAP_GAP;
use crate::{Vectors, heuristics, optimal_steps};

/// Footfalls keep this much more than touching distance, in metres, which covers all rounding.
pub const MARGIN: f64 = 1e-4;

/// How people choose their next step.
#[expect(clippy::large_enum_variant, reason = "there is one for each run, and every step reads it")]
pub enum Decision {
    Optimal(optimal_steps::Parameters),
    Heuristic(heuristics::Parameters),
}

/// What is the same for every step of an interval.
pub struct Rules {
    pub world: Arc<World>,
    pub decision: Decision,
    pub gait: Gait,
    /// By goal, its dynamic field if it has one by now.
    pub fields: Vec<Option<Field>>,
    /// By goal, solved when somebody first steers by them.
    pub waypoints: Vec<OnceLock<Waypoints>>,
    /// By slot. Empty without a social layer.
    pub inclinations: Vec<Inclination>,
    /// By slot, from −1 to 1: how much more than others they keep from walls. Empty unless the utility asks for it.
    pub wall_shyness: Vec<f32>,
    pub has_swapping: bool,
    /// Whether people look out for oncoming ones, and there can be any.
    pub anticipates: bool,
    /// Whether a step can be too long for its time.
    pub limits_speed: bool,
    /// In strides.
    pub longest_step: f64,
    pub vectors: Vectors,
    pub widest_radius: f64,
    narrowest_radius: f64,
    /// Nobody further than this from a footfall affects it.
    pub reach: f64,
    /// No step or swap so far can carry anybody further than this.
    pub longest_move: f64,
}

impl Rules {
    pub fn new(world: Arc<World>, decision: Decision, vectors: Vectors) -> Self {
        let radii = world.layout.sources.iter().map(|source| source.people.radii());
        let (narrowest_radius, widest_radius) =
            radii.fold((f64::INFINITY, 0.0), |(low, high), (min, max)| (min.min(low), max.max(high)));
        let (gait, reach, longest_step, has_swapping) = match &decision {
            Decision::Optimal(own) => (own.gait, own.reach(widest_radius), own.longest_step(), own.swapping),
            Decision::Heuristic(own) => (own.gait, widest_radius + own.reach(), 1.0, false),
        };
        let anticipates =
            matches!(&decision, Decision::Optimal(own) if own.anticipation > 0.0) && world.goals.len() > 1;
        let looks_ahead = anticipates || matches!(&decision, Decision::Optimal(own) if own.time_gap > 0.0);
        let reach = if looks_ahead { reach.max(optimal_steps::SIGHT) } else { reach };
        let mut rules = Self {
            anticipates,
            waypoints: world.goals.iter().map(|_| OnceLock::new()).collect(),
            world,
            decision,
            gait,
            fields: Vec::new(),
            inclinations: Vec::new(),
            wall_shyness: Vec::new(),
            vectors,
            widest_radius,
            narrowest_radius,
            has_swapping,
            limits_speed: gait.slowdown || longest_step > 1.0,
            longest_step,
            reach: 0.0,
            longest_move: 0.0,
        };
        let bodily = widest_radius + rules.room_behind_head() + KEEPING_BACK;
        rules.reach = widest_radius + reach.max(bodily).max(if gait.slowdown { slowdown::REACH } else { 0.0 }) + 0.01;
        if has_swapping {
            rules.longest_move = 2.0 * widest_radius
                + SWAP_GAP
                + rules.swap_play().max(rules.passing_room() + widest_radius - narrowest_radius);
        }
        rules
    }

    /// How far from the other's place a swap may put somebody, whose body may be the wider.
    pub fn swap_play(&self) -> f64 {
        3.0 * (self.widest_radius - self.narrowest_radius) + 0.01
    }

    /// The gap that people open when they are asked for room. Unequal bodies need more to pass.
    pub fn room(&self) -> f64 {
        0.1 + self.widest_radius - self.narrowest_radius
    }

    /// The largest gap that is asked for: the one right behind the head of a queue.
    pub fn room_behind_head(&self) -> f64 {
        self.room().max(self.passing_room())
    }

    /// The gap behind somebody into which a narrower body can squeeze, if there are such bodies.
    fn passing_room(&self) -> f64 {
        if self.widest_radius > self.narrowest_radius { 2.0 * self.widest_radius } else { 0.0 }
    }

    /// Keeps `longest_move` a bound for somebody with this stride.
    pub fn allow_for(&mut self, stride: f32) {
        self.longest_move = self.longest_move.max(f64::from(stride) * self.longest_step + 0.001);
    }

    pub fn draw_wall_shyness(&mut self, slot: u32, person: &Person) {
        if matches!(&self.decision, Decision::Optimal(own) if own.utility == Utility::Compact) {
            let mut random = Random::new(self.world.layout.seed, person.id, "wall distance");
            self.wall_shyness.resize(self.wall_shyness.len().max(slot as usize + 1), 0.0);
            self.wall_shyness[slot as usize] = (2.0 * random.uniform() - 1.0) as f32;
        }
    }

    pub fn goal_of(&self, walker: &Walker) -> &Goal {
        &self.world.goals[walker.goal as usize]
    }

    #[inline(always)]
    pub fn inclination(&self, walker: &Walker) -> Option<&Inclination> {
        self.inclinations.get(walker.slot as usize)
    }

    /// The field of somebody's errand.
    #[inline(always)]
    pub fn own_way(&self, walker: &Walker) -> Option<&Field> {
        self.inclination(walker)?.way.as_deref()
    }

    /// The static field that leads somebody.
    #[inline(always)]
    pub fn way_of(&self, walker: &Walker) -> &Field {
        self.own_way(walker).unwrap_or_else(|| &self.goal_of(walker).field)
    }

    pub fn have_one_way(&self, one: &Walker, other: &Walker) -> bool {
        one.goal == other.goal
            && self.own_way(one).map(std::ptr::from_ref) == self.own_way(other).map(std::ptr::from_ref)
    }

    /// The share of a stranger's repulsion that one feels from the other.
    pub fn repulsion(&self, own: &Walker, other: &Walker) -> f32 {
        self.inclination(own)
            .zip(self.inclination(other))
            .map_or(1.0, |(own, other)| own.kin.repulsion_from(&other.kin))
    }
}

/// How the costs count for a step.
#[derive(Clone, Copy)]
pub struct Manners {
    pub minds_people: bool,
    pub minds_walls: bool,
    /// The travel time counts in reverse.
    pub backs_off: bool,
}

impl Manners {
    pub const USUAL: Self = Self { minds_people: true, minds_walls: true, backs_off: false };
}

#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub rules: &'a Rules,
    pub neighbourhood: &'a Neighbourhood,
    /// The floor's people when the interval began.
    pub before: &'a [Walker],
    pub rank: usize,
    pub walker: &'a Walker,
    pub goal: &'a Goal,
    /// The field that they choose their way by, and the static one that progress is judged by.
    pub field: &'a Field,
    pub way: &'a Field,
    /// Their position in the first lap.
    pub place: Point,
    /// The static field's value there.
    pub travel_time: f64,
    pub manners: Manners,
    /// The radius of the step disc.
    pub stride: f32,
    /// What each metre of a step gains by leading into a better lane.
    pub veer: [f32; 2],
}

impl<'a> Situation<'a> {
    #[inline(always)]
    pub fn new(rules: &'a Rules, neighbourhood: &'a Neighbourhood, before: &'a [Walker], rank: usize) -> Self {
        let walker = neighbourhood.walker(rank, before);
        let (goal, way) = (rules.goal_of(walker), rules.way_of(walker));
        let place = wrap(walker.position, rules.world.layout.floors[goal.floor].period);
        Self {
            rules,
            neighbourhood,
            before,
            rank,
            walker,
            goal,
            place,
            field: rules.fields.get(usize::from(walker.goal)).and_then(Option::as_ref).unwrap_or(way),
            way,
            travel_time: way.at(place),
            manners: Manners::USUAL,
            veer: [0.0; 2],
            stride: walker.next_stride(rules.gait.stride_growth),
        }
    }

    /// Whoever backs off does not follow their leader.
    pub fn pull(&self) -> Option<Pull> {
        self.rules.inclination(self.walker)?.pull.filter(|_| !self.manners.backs_off)
    }

    /// Everybody else within `distance`, with their rank and offset.
    pub fn others_within(&self, distance: f64) -> impl Iterator<Item = (usize, Point, &'a Walker)> + use<'a> {
        self.neighbourhood.around(self.rank, distance, self.before)
    }

    /// How much nearer to the goal a step leads.
    #[inline(always)]
    pub fn gain(&self, step: Point) -> f64 {
        self.travel_time - self.way.at(self.place + step)
    }

    /// How much nearer to their own goal `other`, at `offset`, would be in this person's place.
    pub fn gain_for(&self, other: &Walker, offset: Point) -> f64 {
        let (goal, way) = (self.rules.goal_of(other), self.rules.way_of(other));
        way.at(self.place + offset) - travel_time_instead_of(self.walker, self.place, goal, way)
    }

    /// How much nearer to the goal this person would be in the place of `other`, at `offset`.
    pub fn gain_from(&self, other: &Walker, offset: Point) -> f64 {
        self.travel_time - travel_time_instead_of(other, self.place + offset, self.goal, self.way)
    }
}

/// A goal's field where somebody stands. A narrower body may be nearer to a wall than the field reaches.
fn travel_time_instead_of(walker: &Walker, place: Point, goal: &Goal, way: &Field) -> f64 {
    let radius = goal.barriers.radius;
    let is_clear = f64::from(walker.radius.max(walker.open_floor)) > radius - MARGIN;
    let place = if is_clear { Some(place) } else { goal.barriers.walls.push_clear(place, radius) };
    place.map_or(f64::INFINITY, |place| way.at(place))
}

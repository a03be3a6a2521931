//! What all decisions of an interval share, and the distances that bound the effects of a turn.

use std::sync::{Arc, OnceLock};

use passus_engine::{Goal, Person, SocialInfluence, World};
use passus_geometry::{Field, Waypoints};
use passus_modelling::Vectors;
use passus_scenario::Random;

use super::gait::Gait;
use super::walker::Walker;

/// The widest gap between two bodies across which they swap, in metres.
pub const SWAP_GAP: f64 = 0.25;
/// Somebody who has given room stays put until the gap has grown by this many metres more.
pub const KEEPING_BACK: f64 = 0.4;
/// The slowdown weighs the people around somebody by a bell with this deviation, in metres, as far as this reach.
pub const SLOWDOWN_SIGMA: f64 = 0.7;
pub const SLOWDOWN_REACH: f64 = 3.0 * SLOWDOWN_SIGMA;

/// What a decision rule asks of the locomotion.
pub struct Needs {
    pub gait: Gait,
    /// How far beyond a body's edge the rule looks for the centres of others, in m.
    pub reach: f64,
    /// The longest step that the rule may choose, in strides.
    pub longest_step: f64,
    /// Whether two who block each other may change places.
    pub has_swapping: bool,
    /// Whether people look out for oncoming ones, and there can be any.
    pub anticipates: bool,
    /// Whether each person draws how far they keep from walls.
    pub has_wall_shyness: bool,
}

/// The least and the greatest radius that anybody can have.
pub fn radii(world: &World) -> (f64, f64) {
    let radii = world.layout.sources.iter().map(|source| source.people.radii());
    radii.fold((f64::INFINITY, 0.0), |(low, high), (min, max)| (min.min(low), max.max(high)))
}

/// What is the same for every step of an interval.
pub struct Rules {
    pub world: Arc<World>,
    pub gait: Gait,
    /// Each goal's dynamic field, if it has one by now.
    pub fields: Vec<Option<Field>>,
    /// Each goal's waypoints, which are solved when somebody first steers by them.
    pub waypoints: Vec<OnceLock<Waypoints>>,
    /// What the social layer asks of each slot's person. It is empty without a social layer.
    pub influences: Vec<SocialInfluence>,
    /// For each slot, how much more than others the person keeps from walls, from −1 to 1. It is empty unless the rule
    /// asks for it.
    pub wall_shyness: Vec<f32>,
    has_wall_shyness: bool,
    pub has_swapping: bool,
    /// Whether people look out for oncoming ones, and there can be any.
    pub anticipates: bool,
    /// Whether a step can be too long for its time.
    pub limits_speed: bool,
    /// The longest step that the decision rule may choose, in strides.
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
    pub fn new(world: Arc<World>, needs: Needs, vectors: Vectors) -> Self {
        let Needs { gait, reach, longest_step, has_swapping, anticipates, has_wall_shyness } = needs;
        let (narrowest_radius, widest_radius) = radii(&world);
        let mut rules = Self {
            anticipates,
            waypoints: world.goals.iter().map(|_| OnceLock::new()).collect(),
            world,
            has_wall_shyness,
            gait,
            fields: Vec::new(),
            influences: Vec::new(),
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
        rules.reach = widest_radius + reach.max(bodily).max(if gait.slowdown { SLOWDOWN_REACH } else { 0.0 }) + 0.01;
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
        if self.has_wall_shyness {
            let mut random = Random::new(self.world.layout.seed, person.id, "wall distance");
            self.wall_shyness.resize(self.wall_shyness.len().max(slot as usize + 1), 0.0);
            self.wall_shyness[slot as usize] = (2.0 * random.uniform() - 1.0) as f32;
        }
    }

    pub fn goal_of(&self, walker: &Walker) -> &Goal {
        &self.world.goals[walker.goal as usize]
    }

    #[inline(always)]
    pub fn influence(&self, walker: &Walker) -> Option<&SocialInfluence> {
        self.influences.get(walker.slot as usize)
    }

    /// The field of somebody's errand.
    #[inline(always)]
    pub fn own_way(&self, walker: &Walker) -> Option<&Field> {
        self.influence(walker)?.way.as_deref()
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
        self.influence(own)
            .zip(self.influence(other))
            .map_or(1.0, |(own, other)| own.membership.repulsion_from(&other.membership))
    }
}

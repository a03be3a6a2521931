//! All that one person knows when they choose a footfall.

use passus_engine::{Goal, Pull, wrap};
use passus_geometry::{Field, Point};

use super::neighbourhood::Neighbourhood;
use super::rules::Rules;
use super::walker::Walker;

/// Footfalls keep this much more than touching distance, in metres, which covers all rounding.
pub const MARGIN: f64 = 1e-4;

/// Which terms of the cost count for a step.
#[derive(Clone, Copy)]
pub struct CostTerms {
    pub minds_people: bool,
    pub minds_walls: bool,
    /// The travel time counts in reverse.
    pub backs_off: bool,
}

impl CostTerms {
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
    pub terms: CostTerms,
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
            terms: CostTerms::USUAL,
            veer: [0.0; 2],
            stride: walker.next_stride(rules.gait.stride_growth),
        }
    }

    /// Whoever backs off does not follow their leader.
    pub fn pull(&self) -> Option<Pull> {
        self.rules.influence(self.walker)?.pull.filter(|_| !self.terms.backs_off)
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

//! The model's parameters. The comments here become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::locomotion::gait::{Gait, Locomotion, Update};

/// A `stride_growth` of this much sets no limit.
const NO_LIMIT: f64 = Gait::PUBLISHED.stride_growth;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// What people and walls cost.
    pub utility: Utility,
    /// μ, the strength of personal space. More keeps people further apart and slows crowds.
    #[schemars(range(min = 0, max = 10_000))]
    pub personal_strength: f64,
    /// δper, how far personal space reaches beyond the body, in m.
    #[schemars(range(min = 0, max = 2.5))]
    pub personal_distance: f64,
    /// a. Intimate space has the strength μ/a, so more lets dense crowds pack closer.
    #[schemars(range(min = 0.01, max = 1000))]
    pub intimate_moderation: f64,
    /// δint, how far intimate space reaches beyond the body, in m.
    #[schemars(range(min = 0, max = 2.5))]
    pub intimate_distance: f64,
    /// b. More makes the edge of intimate space sharper.
    #[schemars(range(min = 1, max = 8))]
    pub intimate_sharpness: u32,
    /// μo, the strength of wall avoidance. More narrows the used width of doors.
    #[schemars(range(min = 0, max = 1000))]
    pub wall_strength: f64,
    /// δo, the distance from a person's centre within which a wall repels, in m.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub wall_distance: f64,
    /// h, the height of the compact cost of another person. More keeps people further apart.
    #[schemars(range(min = 0, max = 1000))]
    pub compact_strength: f64,
    /// w, the gap between two bodies at which that cost ends, in m.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub compact_reach: f64,
    /// h, the height of the compact cost of a wall. More narrows the used width of doors.
    #[schemars(range(min = 0, max = 1000))]
    pub compact_wall_strength: f64,
    /// w, the gap between a body and a wall at which that cost ends, in m.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub compact_wall_reach: f64,
    /// Each person's own w for walls differs evenly by up to this much, in m.
    #[schemars(range(min = 0, max = 1))]
    pub compact_wall_spread: f64,
    /// Whether both w count from centres and not from bodies, as in Vadere without its hard shell. People then come closer.
    pub compact_from_centres: bool,
    /// h in the cost h·exp(−a·d^b) of another person at the centre distance d. More keeps people further apart.
    #[schemars(range(min = 0, max = 1000))]
    pub exponential_strength: f64,
    /// The gap between two bodies at which that cost is cut off, in m.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub exponential_reach: f64,
    /// a in that cost. More makes it fall sooner.
    #[schemars(range(min = 0.01, max = 100))]
    pub exponential_decay: f64,
    /// b in that cost. More makes it fall more sharply.
    #[schemars(range(min = 0.05, max = 4))]
    pub exponential_power: f64,
    /// h in the same cost of the nearest wall.
    #[schemars(range(min = 0, max = 1000))]
    pub exponential_wall_strength: f64,
    /// The gap between a body and a wall at which the wall's cost is cut off, in m.
    #[schemars(range(min = 0.01, max = 10))]
    pub exponential_wall_reach: f64,
    /// a in the wall's cost.
    #[schemars(range(min = 0.01, max = 100))]
    pub exponential_wall_decay: f64,
    /// b in the wall's cost.
    #[schemars(range(min = 0.05, max = 4))]
    pub exponential_wall_power: f64,
    /// Whether somebody held up at the head of a queue disregards personal space for a step. Without it, crowds can lock at doors.
    pub right_of_way: bool,
    /// Whether two people who block each other's way may change places. Without it, dense counterflow stops.
    pub swapping: bool,
    /// The share of what a step lacked of the full stride that the next may regain. Less keeps people slow after a queue or a corner. 1 is off.
    #[schemars(range(min = 0.05, max = 1))]
    pub stride_recovery: f64,
    /// The least time in which people would reach the body ahead in a passage too narrow for two, in s. More slows a dense file. 0 is off.
    #[schemars(range(min = 0, max = 2))]
    pub single_file_gap: f64,
    /// The same anywhere, in s. More slows the flow out of a queue. 0 is off.
    #[schemars(range(min = 0, max = 2))]
    pub time_gap: f64,
    /// For that gap, how many times the distance to the side counts. More heeds only those who are straight ahead.
    #[schemars(range(min = 1, max = 20))]
    pub time_gap_focus: f64,
    /// How strongly people veer out of the way of those who come, and in behind those who go their way. More forms lanes sooner. 0 is off.
    #[schemars(range(min = 0, max = 3))]
    pub anticipation: f64,
    /// Somebody who comes is passed on the right unless they are further right than this, in m. Below 0, people keep left.
    #[schemars(range(min = -1, max = 1))]
    pub keep_right: f64,
    /// How the best footfall is found.
    pub search: Search,
    /// q, the points on the circle, or on the outermost ring. Fewer are quicker to search, and slow the crowd.
    #[schemars(range(min = 3, max = 500))]
    pub grid_points: u32,
    /// The number of rings. 0 makes them about as far apart as their points.
    #[schemars(range(min = 0, max = 100))]
    pub grid_rings: u32,
    /// Whether the circle and the rings are turned at random for each step. Otherwise people drift along the points' directions.
    pub grid_turning: bool,
    /// Somebody whose best step is shorter than this stays where they are, in m. More than 0 freezes dense crowds.
    #[schemars(range(min = 0, max = 1))]
    pub shortest_step: f64,
    /// Whether a step may turn from the one before by at most π less the speed in m/s.
    pub turning_limit: bool,
    #[serde(flatten)]
    pub gait: Gait,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Search {
    /// A grid on the disc, refined around its best points, with vector instructions.
    Tuned,
    /// The papers' five-start Nelder–Mead on the exact formulas. It is the reference, and far slower.
    NelderMead,
    /// Points on the step circle, turned at random. Steps have their full length or none.
    Circle,
    /// Brent's method along the step circle.
    Brent,
    /// Points on concentric rings over the step disc, turned at random.
    Rings,
    /// No search: a step down the slope of the cost.
    Gradient,
    /// Four fixed directions, as on square cells.
    VonNeumann,
    /// Those and the four diagonals.
    Moore,
    /// Six fixed directions.
    Hexagonal,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Utility {
    /// Personal and intimate space (von Sivers and Köster 2015).
    PersonalSpace,
    /// One bump with compact support (Seitz and others 2015).
    Compact,
    /// A negative exponential that is cut off (Seitz and Köster 2012).
    Exponential,
}

impl Parameters {
    /// How far beyond one's own body another's centre matters, if their radius is `radius`.
    pub fn reach(&self, radius: f64) -> f64 {
        match self.utility {
            Utility::PersonalSpace => self.personal_distance.max(self.intimate_distance),
            Utility::Compact => radius + self.compact_reach,
            Utility::Exponential => radius + self.exponential_reach,
        }
    }

    /// The longest step, in strides. Only the diagonal of a Moore neighbourhood is more than one.
    pub fn longest_step(&self) -> f64 {
        if self.search == Search::Moore { std::f64::consts::SQRT_2 } else { 1.0 }
    }

    fn is_automaton(&self) -> bool {
        matches!(self.search, Search::VonNeumann | Search::Moore | Search::Hexagonal)
    }
}

impl Reviewed for Parameters {
    fn yield_to_given(&mut self, is_given: impl Fn(&str) -> bool) {
        if self.gait.locomotion == Locomotion::Forces && !is_given("update") {
            self.gait.update = Update::EventDriven;
        }
        self.swapping &= is_given("swapping") || self.gait.is_one_by_one() && !self.is_automaton();
        self.turning_limit &= is_given("turning_limit") || self.search != Search::Gradient;
        if self.is_automaton() {
            self.right_of_way &= is_given("right_of_way");
            self.stride_recovery = if is_given("stride_recovery") { self.stride_recovery } else { 1.0 };
            self.single_file_gap = if is_given("single_file_gap") { self.single_file_gap } else { 0.0 };
            self.time_gap = if is_given("time_gap") { self.time_gap } else { 0.0 };
            self.gait.stride_growth = if is_given("stride_growth") { self.gait.stride_growth } else { NO_LIMIT };
        }
    }

    fn why_unused(&self, key: &str) -> Option<&'static str> {
        let owner = match key.split('_').next() {
            Some("personal" | "intimate" | "wall") => Some(Utility::PersonalSpace),
            Some("compact") => Some(Utility::Compact),
            Some("exponential") => Some(Utility::Exponential),
            _ => None,
        };
        match key {
            _ if owner.is_some_and(|owner| owner != self.utility) => Some("it belongs to another \"utility\""),
            "grid_rings" if self.search != Search::Rings => Some("the search is not \"rings\""),
            "grid_points" | "grid_turning" if !matches!(self.search, Search::Circle | Search::Rings) => {
                Some("the search is not \"circle\" or \"rings\"")
            }
            "time_gap_focus" if self.time_gap == 0.0 => Some("\"time_gap\" is 0"),
            "keep_right" if self.anticipation == 0.0 => Some("\"anticipation\" is 0"),
            _ => self.gait.why_unused(key),
        }
    }

    fn refusals(&self) -> Vec<[&'static str; 3]> {
        let (is_automaton, turn_off) = (self.is_automaton(), "set it to false, or remove it");
        let off_grid = "an automaton's steps all have one length and lie on its grid, which this would undo";
        let refusals = [
            (
                self.swapping && !self.gait.is_one_by_one(),
                [
                    "swapping",
                    "two people can only swap if they step one after the other, which they do not with forces or the parallel update",
                    turn_off,
                ],
            ),
            (self.swapping && is_automaton, ["swapping", off_grid, turn_off]),
            (self.right_of_way && is_automaton, ["right_of_way", off_grid, turn_off]),
            (self.stride_recovery < 1.0 && is_automaton, ["stride_recovery", off_grid, "set it to 1, or remove it"]),
            (self.single_file_gap > 0.0 && is_automaton, ["single_file_gap", off_grid, "set it to 0, or remove it"]),
            (self.time_gap > 0.0 && is_automaton, ["time_gap", off_grid, "set it to 0, or remove it"]),
            (self.gait.stride_from_current_speed && is_automaton, ["stride_from_current_speed", off_grid, turn_off]),
            (
                self.gait.stride_growth < NO_LIMIT && is_automaton,
                ["stride_growth", off_grid, "set it to 10, or remove it"],
            ),
            (
                self.turning_limit && self.search == Search::Gradient,
                [
                    "turning_limit",
                    "gradient steps have one direction, so there is none to choose within a limit",
                    turn_off,
                ],
            ),
            (
                self.utility == Utility::Compact && self.compact_wall_spread >= self.compact_wall_reach,
                [
                    "compact_wall_spread",
                    "for some people walls would have no reach at all",
                    "keep it below \"compact_wall_reach\"",
                ],
            ),
        ];
        refusals
            .into_iter()
            .filter_map(|(applies, refusal)| applies.then_some(refusal))
            .chain(self.gait.refusals())
            .collect()
    }
}

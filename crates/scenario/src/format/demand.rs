//! Who goes where and when, and what happens meanwhile, as it stands in the file.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::defaults::{hundredths, no_delay};
use super::one_or_more::OneOrMore;
use crate::{Groups, Quantity, Shape, Strategy};

/// A population's name, or several names with their shares.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum Mix {
    One(String),
    Shares(BTreeMap<String, f64>),
}

/// One part of a route: a place, a list of which any one will do, or an activity.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Step {
    Place(OneOrMore<String>),
    Activity(Activity),
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Activity {
    /// A place, or a list of which any one will do.
    pub at: OneOrMore<String>,
    /// How long each person stays, in s, instead of the target's `wait`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dwell: Option<Quantity>,
    /// The chance that a person does this at all. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1))]
    pub chance: Option<f64>,
    /// Makes it a search of all the targets in `at`, in this order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Strategy>,
    /// The id of a source. The search ends on finding one of its people, who then comes along.
    #[serde(rename = "for", skip_serializing_if = "Option::is_none")]
    pub sought: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SharedRoute {
    /// This route's weight among the source's.
    #[schemars(range(min = 0, max = 1e9))]
    pub share: f64,
    /// As a source's `route`.
    #[schemars(length(min = 1))]
    pub route: Vec<Step>,
}

/// Whoever touches it for the first time may drop their route for one of its own.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Diversion {
    /// The diversion's name.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// A shape, cut to the walkable area.
    pub area: Shape,
    /// The chance that somebody is diverted at all.
    #[serde(default = "hundredths::<100>")]
    #[schemars(range(min = 0, max = 1))]
    pub chance: f64,
    /// The new routes with their shares.
    #[schemars(length(min = 1))]
    pub routes: Vec<SharedRoute>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Arrivals {
    /// Evenly spaced.
    #[default]
    Regular,
    /// Each independently of the others.
    Poisson,
}

/// Trips between places. Origins are targets or vehicles; destinations may also be facilities.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Demand {
    /// For each origin, each destination's number of people.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub matrix: BTreeMap<String, BTreeMap<String, f64>>,
    /// The same as a list, where each may have its own time and population.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trips: Vec<Trip>,
    /// The path of a CSV file with a matrix or with trips, relative to the scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// A population's name, or several names with their shares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<Mix>,
    /// When people begin to appear, in s.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1e6))]
    pub start: f64,
    /// Spreads them from `start` to this time. Without it or a profile, all are there at `start`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub end: Option<f64>,
    /// Rows of `[from, to, weight]`: each period, counted from `start`, gets its weight's share of the people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub profile: Option<Vec<[f64; 3]>>,
    /// How they are spaced in time.
    #[serde(default)]
    pub arrivals: Arrivals,
    /// Lets those who make the same trip walk together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Groups>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Trip {
    /// A target's or a vehicle's id.
    pub from: String,
    /// A target's or a facility's id.
    pub to: String,
    /// How many people. A fraction is a chance of one more.
    #[schemars(range(min = 0, max = 10_000_000))]
    pub count: f64,
    /// In s, instead of the demand's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub start: Option<f64>,
    /// In s, instead of the demand's `end` or `profile`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub end: Option<f64>,
    /// A population's name, instead of the demand's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<String>,
}

/// Phases that repeat. Whoever has reached the target goes on only at green.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Signal {
    /// In s.
    #[schemars(range(min = 0.1, max = 1e6))]
    pub green: f64,
    /// In s.
    #[schemars(range(min = 0, max = 1e6))]
    pub red: f64,
    /// A time at which green begins, in s.
    #[serde(default)]
    #[schemars(range(min = -1e6, max = 1e6))]
    pub offset: f64,
}

impl Signal {
    /// The first moment of green from `time` on.
    pub fn next_green(&self, time: f64) -> f64 {
        let (cycle, phase) = (self.green + self.red, (time - self.offset).rem_euclid(self.green + self.red));
        if phase < self.green { time } else { time + (cycle - phase) }
    }
}

/// What changes at one time.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Event {
    /// In s.
    #[schemars(range(min = 0, max = 1e6))]
    pub time: f64,
    /// Targets or facilities that take nobody from now on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shut: Option<OneOrMore<String>>,
    /// Targets or facilities that open again. A stopped escalator runs again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open: Option<OneOrMore<String>>,
    /// Escalators that become stairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop: Option<OneOrMore<String>>,
    /// Something that blocks a part of a floor from now on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<Obstacle>,
    /// Sends everybody to the exits, and stops the sources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alarm: Option<Alarm>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Obstacle {
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// What it covers.
    pub area: Shape,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Alarm {
    /// The targets or facilities to leave through.
    pub exits: OneOrMore<String>,
    /// How long each person carries on as before, in s.
    #[serde(default = "no_delay")]
    pub premovement: Quantity,
}

//! Format 1 as it stands in the file. The comments here become the schema's descriptions.

mod defaults;
mod demand;
mod facilities;
mod measurements;
mod one_or_more;
mod origin;
mod people;
mod plans;
mod social;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Quantity, Shape};
use defaults::no_delay;
pub use demand::*;
pub use facilities::*;
pub use measurements::{Analysis, Area, Line, Measurements, TableFormat, Travel};
pub use one_or_more::OneOrMore;
pub use origin::*;
pub use people::*;
pub use plans::*;
pub use social::*;

pub const FORMAT: u32 = 1;

fn one() -> u64 {
    1
}

/// A passus scenario. Lengths are in metres and times in seconds.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    /// Where an editor finds this schema. passus ignores it.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    /// The version of the file format.
    #[serde(default = "one")]
    #[schemars(range(min = 1))]
    pub format: u64,
    /// The version of passus that wrote this file into a run folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passus: Option<String>,
    /// What `passus import` made this scenario from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imported: Option<Provenance>,
    /// Where on the earth the plan lies. It only matters to GeoJSON that passus writes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub georeference: Option<Georeference>,
    /// A title for the report.
    #[serde(default)]
    pub name: String,
    /// The same scenario and seed always give the same run.
    #[serde(default = "one")]
    pub seed: u64,
    /// Stop at this time, in s. Without it the run ends when the last person has arrived.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1e6))]
    pub duration: Option<f64>,
    /// Where people can walk.
    #[schemars(length(min = 1))]
    pub floors: Vec<Floor>,
    /// Kinds of people, by name. Sources that name none use the one called "default".
    #[serde(default)]
    pub populations: BTreeMap<String, Population>,
    /// People who share an identity, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub crowds: BTreeMap<String, Crowd>,
    /// Where people start. There must be one, unless there is `demand`.
    #[serde(default)]
    pub sources: Vec<Source>,
    /// Origin-destination matrices.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub demand: Vec<Demand>,
    /// Where people go.
    #[serde(default)]
    pub targets: Vec<Target>,
    /// Stairs between floors, or within one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stairs: Vec<Stair>,
    /// Slopes without treads, which wheelchairs can take.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ramps: Vec<Stair>,
    /// Escalators and moving walkways.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub escalators: Vec<Escalator>,
    /// Lifts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lifts: Vec<Lift>,
    /// Doors that limit the flow, lead one way or can be shut.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doors: Vec<Door>,
    /// Turnstiles and ticket gates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnstiles: Vec<Lane>,
    /// Railed lanes that meter a crowd.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub meanders: Vec<Lane>,
    /// Trains and buses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vehicles: Vec<Vehicle>,
    /// Counters with a queue.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub service_points: Vec<ServicePoint>,
    /// Areas that change the speed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub zones: Vec<Zone>,
    /// Areas that give those who enter them another route.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub diversions: Vec<Diversion>,
    /// What changes during the run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
    /// How people choose among ways and targets, unless their population says otherwise.
    #[serde(default)]
    pub route_choice: RouteChoice,
    /// How people walk: `type`, `preset` and that model's parameters.
    #[serde(default)]
    pub model: Map<String, Value>,
    /// Flows, densities and speeds to put in the summary.
    #[serde(default)]
    pub measurements: Measurements,
    /// The lines that planned ways lead through. Without any, they are found at the openings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub intermediate_targets: Vec<IntermediateTarget>,
    /// The ways of those whose `route_choice` is "planned".
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plans: Vec<PlannedWay>,
}

impl Scenario {
    /// The JSON Schema, with `model` left open for the models to describe.
    pub fn schema() -> Value {
        schemars::schema_for!(Self).to_value()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Floor {
    /// The floor's name. The default is "floor-1", "floor-2" and so on.
    #[serde(default)]
    pub id: String,
    /// The height above the ground, in m. It gives stairs their slope and lifts their travel time.
    #[serde(default)]
    pub elevation: f64,
    /// The area within the walls: a shape, or a list of shapes that is united.
    pub walkable: OneOrMore<Shape>,
    /// Shapes that are cut out of the walkable area.
    #[serde(default)]
    pub obstacles: Vec<Shape>,
    /// "x" joins the left and the right end into an endless corridor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub periodic: Option<Axis>,
    /// The model of this floor, instead of the scenario's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Map<String, Value>>,
    /// Parts of the floor with models of their own. Where they overlap, the later one counts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<ModelRegion>,
    /// A picture of the plan, for tracing in the studio. Runs do not read it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picture: Option<Underlay>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModelRegion {
    /// A shape. People are handed over where they cross its outline.
    pub area: Shape,
    /// Its `type`, `preset` and parameters.
    pub model: Map<String, Value>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    X,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub enum Heading {
    #[serde(rename = "+x")]
    Right,
    #[serde(rename = "-x")]
    Left,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// The source's name. The default is "source-1", "source-2" and so on.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// People's centres are placed at random in this shape, cut to the walkable area.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<Shape>,
    /// How many people start in the area.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(max = 10_000_000))]
    pub count: Option<u32>,
    /// One `[x, y]` for each person, instead of a count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub positions: Option<Vec<[f64; 2]>>,
    /// A vehicle's id. People alight from it, instead of starting in an area.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<String>,
    /// How many of them each vehicle brings at most. The default is as many as it holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1))]
    pub per_vehicle: Option<u32>,
    /// A population's name, or several names with their shares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<Mix>,
    /// When the first person appears, in s.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1e6))]
    pub start: f64,
    /// People a second, as far as there is room. Without it or a profile, all are there at `start`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-5))]
    pub rate: Option<f64>,
    /// Rows of `[from, to, weight]`, instead of a rate: each period, counted from `start`, gets its weight's share of the people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub profile: Option<Vec<[f64; 3]>>,
    /// The time from one batch to the next, in s, instead of a rate. The first comes at `start`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Quantity>,
    /// How many people each batch brings, as far as there is room. A fraction carries over. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.01, max = 10_000_000))]
    pub batch: Option<f64>,
    /// How people are spaced in time.
    #[serde(default)]
    pub arrivals: Arrivals,
    /// How long each person stands still after appearing, in s.
    #[serde(default = "no_delay")]
    pub premovement: Quantity,
    /// Ids of targets or facilities in order. An inner list means any one of these. The last one removes the person.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub route: Option<Vec<Step>>,
    /// Several routes with their shares, instead of one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub routes: Option<Vec<SharedRoute>>,
    /// On a periodic floor, the direction to walk in for ever, instead of a route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heading: Option<Heading>,
    /// Whether they stay where they appear, instead of having a route. It needs a `duration`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stays: bool,
    /// Lets its people walk together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Groups>,
    /// The name of the crowd that they belong to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crowd: Option<String>,
    /// The share of them who cannot walk until one of their crowd helps them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1))]
    pub injured: Option<f64>,
    /// Lets some of them come in clusters, after the vehicle that ends their route has opened its doors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late: Option<Late>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Target {
    /// The name that routes use.
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// A shape, cut to the walkable area. A person has reached it when their body touches it.
    pub area: Shape,
    /// How long each person stays before going on or leaving, in s.
    #[serde(default = "no_delay")]
    pub wait: Quantity,
    /// How many people can stay there at once. Others wait nearby.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1))]
    pub capacity: Option<u32>,
    /// How many people a second may go on or leave at most. The others wait in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-4, max = 1000))]
    pub flow: Option<f64>,
    /// Phases that say when people may go on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signal: Option<Signal>,
}

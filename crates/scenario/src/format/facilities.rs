//! What joins floors and rooms, or holds people up, as it stands in the file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::defaults::hundredths;
use crate::{Interior, Quantity, Shape, Waiting};

/// Seer 2015, section 4.2.4, after Gwynne et al. 2009.
fn door_flow() -> f64 {
    1.3
}

/// A stair or a ramp. Its flights and landings are cut out of the floors that it joins.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stair {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// The floor where the flights start, and the one where they end. With more, they repeat from each to the next. With one, they rise within it.
    #[serde(default)]
    pub floors: Vec<String>,
    /// Within one floor, how much higher the end is than the start, in m. Negative leads down.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -1000, max = 1000))]
    pub rise: Option<f64>,
    /// The straight runs in order. A landing joins each to the next.
    #[schemars(length(min = 1))]
    pub flights: Vec<Flight>,
    /// Between the walls, in m.
    #[schemars(range(min = 0.5, max = 100))]
    pub width: f64,
    /// Whether it is only walked from its start to its end.
    #[serde(default)]
    pub one_way: bool,
    /// Makes it a link that lets this many people a second on, whose speed does not fall with density.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 200))]
    pub flow: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Flight {
    /// The middle of the edge where it starts, as `[x, y]`.
    pub from: [f64; 2],
    /// The middle of the edge where it ends.
    pub to: [f64; 2],
    /// How many treads a stair's flight has. The default makes them about 0.28 m deep.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 10_000))]
    pub treads: Option<u32>,
}

/// An escalator, or within one floor a moving walkway.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Escalator {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// The floor where people get on, and the one where they get off. With more, it repeats from each to the next.
    #[serde(default)]
    pub floors: Vec<String>,
    /// Within one floor, how much higher the end is than the start, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -1000, max = 1000))]
    pub rise: Option<f64>,
    /// The middle of the edge where people get on, as `[x, y]`.
    pub from: [f64; 2],
    /// The middle of the edge where they get off.
    pub to: [f64; 2],
    /// Of its steps, in m.
    #[serde(default = "hundredths::<100>")]
    #[schemars(range(min = 0.5, max = 5))]
    pub width: f64,
    /// Along the slope, in m/s.
    #[serde(default = "hundredths::<50>")]
    #[schemars(range(min = 0.1, max = 3))]
    pub speed: f64,
    /// How many people get on at most, per metre of width and second.
    #[serde(default = "door_flow")]
    #[schemars(range(min = 0.001, max = 5))]
    pub specific_flow: f64,
}

/// A door with a flow limit, across an opening or on an outer wall.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Door {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// One jamb, as `[x, y]`.
    pub from: [f64; 2],
    /// The other.
    pub to: [f64; 2],
    /// How many people pass at most, per metre of width and second, both ways together.
    #[serde(default = "door_flow")]
    #[schemars(range(min = 0.001, max = 5))]
    pub specific_flow: f64,
    /// Makes it one-way: any point on the side that people may go to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub toward: Option<[f64; 2]>,
}

/// A turnstile or a meander: a lane for one person at a time.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lane {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// Its middle line from the way in to the way out, as a list of `[x, y]`.
    #[schemars(length(min = 2))]
    pub points: Vec<[f64; 2]>,
    /// In m.
    #[serde(default = "hundredths::<60>")]
    #[schemars(range(min = 0.3, max = 3))]
    pub width: f64,
    /// People a second at most. The default is 25 a minute for a turnstile and 50.96 for a meander.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 5))]
    pub flow: Option<f64>,
    /// Whether it is only walked from its first point to its last.
    #[serde(default = "yes")]
    pub one_way: bool,
}

fn yes() -> bool {
    true
}

/// One car in a shaft, which is cut out of every floor that it serves.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lift {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// The floors that it serves. It starts at the first.
    #[schemars(length(min = 2))]
    pub floors: Vec<String>,
    /// The middle of its door, as `[x, y]`.
    pub from: [f64; 2],
    /// The middle of the car's back wall.
    pub to: [f64; 2],
    /// Of the car, in m.
    #[schemars(range(min = 0.6, max = 10))]
    pub width: f64,
    /// In m, and at most the car's width.
    #[serde(default = "hundredths::<90>")]
    #[schemars(range(min = 0.5, max = 10))]
    pub door_width: f64,
    /// How many people it holds.
    #[schemars(range(min = 1, max = 1000))]
    pub capacity: u32,
    /// Between floors, in m/s.
    #[serde(default = "hundredths::<100>")]
    #[schemars(range(min = 0.05, max = 25))]
    pub speed: f64,
    /// How long the door takes to open, and again to close, in s.
    #[serde(default = "hundredths::<300>")]
    #[schemars(range(min = 0, max = 600))]
    pub door_time: f64,
    /// How long the door stays open after the last person, in s.
    #[serde(default = "hundredths::<200>")]
    #[schemars(range(min = 0, max = 600))]
    pub dwell: f64,
    /// How many people pass its door at most, per metre of width and second.
    #[serde(default = "door_flow")]
    #[schemars(range(min = 0.001, max = 5))]
    pub specific_flow: f64,
}

/// The trains or buses that call at one stop.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Vehicle {
    /// Its name in routes, sources, events and results.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// The middle of each door, as `[x, y]` on the edge of the walkable area.
    #[schemars(length(min = 1))]
    pub doors: Vec<[f64; 2]>,
    /// In m.
    #[serde(default = "hundredths::<130>")]
    #[schemars(range(min = 0.5, max = 20))]
    pub door_width: f64,
    /// How many people each vehicle holds.
    #[schemars(range(min = 1, max = 100_000))]
    pub capacity: u32,
    /// How many of them stay aboard and ride on.
    #[serde(default)]
    pub occupied: u32,
    /// When the doors open, in s: one time for each vehicle. With `every`, the last one repeats for ever.
    #[schemars(length(min = 1))]
    pub times: Vec<f64>,
    /// The time between two vehicles after the last of `times`, in s.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 1e6))]
    pub every: Option<f64>,
    /// How long the doors stay open, in s. They also wait for everybody who alights.
    #[serde(default = "hundredths::<3000>")]
    #[schemars(range(min = 1, max = 1e6))]
    pub dwell: f64,
    /// How many people pass a door at most, per metre of width and second. With an interior, the model decides that.
    #[serde(default = "door_flow")]
    #[schemars(range(min = 0.001, max = 5))]
    pub specific_flow: f64,
    /// Lets people spread over the platform, instead of gathering at the doors. `{}` takes the defaults.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting: Option<Waiting>,
    /// Lets people walk, sit and stand inside. It implies `waiting`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interior: Option<Interior>,
}

/// Counters that share one roped queue.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ServicePoint {
    /// Its name in routes, events and results.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// The queue's middle line from its way in to its head, as a list of `[x, y]`.
    #[schemars(length(min = 2))]
    pub queue: Vec<[f64; 2]>,
    /// Of the queue, in m.
    #[serde(default = "hundredths::<80>")]
    #[schemars(range(min = 0.3, max = 3))]
    pub width: f64,
    /// Where each person stands while they are served, as a list of `[x, y]`.
    #[schemars(length(min = 1))]
    pub counters: Vec<[f64; 2]>,
    /// How long serving one person takes, in s.
    pub service_time: Quantity,
}

/// A part of a floor where people walk slower or faster.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Zone {
    /// The zone's name.
    #[serde(default)]
    pub id: String,
    /// A floor's id. The default is the first floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// A shape, cut to the walkable area.
    pub area: Shape,
    /// What free speeds are multiplied by. Where zones overlap, the later one counts.
    #[serde(default = "hundredths::<100>")]
    #[schemars(range(min = 0.05, max = 3))]
    pub speed_factor: f64,
    /// Makes it open steps of this depth, in m: people take one with each step, in a step's usual time.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.05, max = 100))]
    pub tread: Option<f64>,
}

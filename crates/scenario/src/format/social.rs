//! People who walk together, help, search, wait and board, as they stand in the file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::defaults::hundredths;
use crate::Shape;

/// People who appear, walk and stay together.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Groups {
    /// The share of the small groups that has each size.
    pub sizes: Sizes,
    /// Small groups join into large ones of this many people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 5, max = 500))]
    pub large: Option<u32>,
    /// What happens when an obstacle comes between them.
    #[serde(default)]
    pub lost: LostRule,
    /// How many metres of way it is worth to come one metre nearer to the leader. More keeps them closer.
    #[serde(default = "hundredths::<50>")]
    #[schemars(range(min = 0, max = 0.9))]
    pub attraction: f64,
    /// The share of a stranger's repulsion that a companion has.
    #[serde(default = "hundredths::<20>")]
    #[schemars(range(min = 0, max = 1))]
    pub repulsion: f64,
    /// A group that has been apart for this many seconds splits.
    #[serde(default = "hundredths::<6000>")]
    #[schemars(range(min = 1, max = 3600))]
    pub patience: f64,
}

impl Groups {
    /// The rules of those who join on the way.
    pub fn of_two() -> Self {
        serde_json::from_value(serde_json::json!({"sizes": {"2": 1}})).expect("the rest has defaults")
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Sizes {
    /// Of people who walk alone.
    #[serde(default, rename = "1")]
    #[schemars(range(min = 0, max = 1e9))]
    pub one: f64,
    /// Of pairs.
    #[serde(default, rename = "2")]
    #[schemars(range(min = 0, max = 1e9))]
    pub two: f64,
    /// Of groups of three.
    #[serde(default, rename = "3")]
    #[schemars(range(min = 0, max = 1e9))]
    pub three: f64,
    /// Of groups of four. For more, see `large`.
    #[serde(default, rename = "4")]
    #[schemars(range(min = 0, max = 1e9))]
    pub four: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum LostRule {
    /// Whoever takes the other side leaves the group.
    Separate,
    /// They go back to where they last saw the leader, and the others wait.
    Backtrack,
    /// All take the same side.
    #[default]
    ShareRoute,
}

/// People who share an identity, such as the fans of one team.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Crowd {
    /// The share of a stranger's repulsion that one of their own has. Less lets them stand closer.
    #[serde(default = "hundredths::<50>")]
    #[schemars(range(min = 0, max = 1))]
    pub repulsion: f64,
    /// The share of the unhurt who would help one of their own who is injured.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1))]
    pub helpers: f64,
    /// The longest way that they go to somebody, in m.
    #[serde(default = "hundredths::<2000>")]
    #[schemars(range(min = 1, max = 100))]
    pub helping_range: f64,
    /// The speed at which the two leave, in m/s.
    #[serde(default = "hundredths::<60>")]
    #[schemars(range(min = 0.1, max = 3))]
    pub helping_speed: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Strategy {
    /// Always the nearest room that is left.
    Nearest,
    /// In an order that is drawn by lot.
    Random,
    /// The shortest way through all rooms, and on to the route's next place.
    Tour,
}

/// People who come only when their vehicle is there.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Late {
    /// Their share of the source's people.
    #[schemars(range(min = 0, max = 1))]
    pub share: f64,
    /// The mean number who come together.
    #[serde(default = "hundredths::<300>")]
    #[schemars(range(min = 1, max = 1000))]
    pub cluster: f64,
    /// The mean time from one cluster to the next, in s.
    #[serde(default = "hundredths::<1500>")]
    #[schemars(range(min = 0.1, max = 1e5))]
    pub gap: f64,
}

/// Where people wait for a vehicle.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Waiting {
    /// The distance that they keep from the platform's edge, in m.
    #[serde(default = "hundredths::<100>")]
    #[schemars(range(min = 0, max = 10))]
    pub edge: f64,
    /// The distance that they like to keep from others, in m.
    #[serde(default = "hundredths::<120>")]
    #[schemars(range(min = 0.5, max = 5))]
    pub spacing: f64,
    /// The distance that they keep from the ends of escalators, stairs and other facilities, in m.
    #[serde(default = "hundredths::<300>")]
    #[schemars(range(min = 0, max = 30))]
    pub escalators: f64,
}

impl Default for Waiting {
    fn default() -> Self {
        serde_json::from_str("{}").expect("all has defaults")
    }
}

/// The inside of a vehicle, in which the floor's model moves people.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Interior {
    /// Its floor as it stands at the stop: a shape beyond the platform's edge, and within 0.5 m of each door.
    pub area: Shape,
    /// Shapes that are cut out of it, such as the backs of seats.
    #[serde(default)]
    pub obstacles: Vec<Shape>,
    /// Where the middle of each seated person is, as a list of `[x, y]`.
    #[serde(default)]
    pub seats: Vec<[f64; 2]>,
    /// How far from their door people look for a place, in m.
    #[serde(default = "hundredths::<600>")]
    #[schemars(range(min = 1, max = 100))]
    pub vicinity: f64,
}

//! The plan that flights, lanes and doors share: a way from one end to another.

use passus_geometry::Point;

/// A tread, or a place along a ramp or a lane.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub centre: Point,
    /// A unit vector to the left, on the way from the passage's first entrance.
    pub left: Point,
    /// The floor that it is drawn and recorded on.
    pub floor: usize,
}

/// What sets people's speed in a passage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Treads,
    Slope,
    /// An escalator carries them at this speed along the slope, unless it has stopped.
    Belt(f64),
    SingleFile,
}

/// A way from one entrance to another: a flight, a lane, or a door, which has no stations.
#[derive(Clone)]
pub struct PassagePlan {
    pub facility: usize,
    pub entrances: [usize; 2],
    pub stations: Vec<Station>,
    pub width: f64,
    /// The length as it is seen from above.
    pub length: f64,
    /// How much higher the second entrance is than the first.
    pub rise: f64,
    pub pace: Pace,
    /// The most people that pass in a second, if there is such a limit.
    pub flow: Option<f64>,
    /// Whether people may only enter at the first entrance.
    pub one_way: bool,
}

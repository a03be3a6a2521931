//! The 16 test cases of the RiMEA guideline, for any model. Only the first has a criterion in figures; the others are ours.

mod alone;
mod bottlenecks;
mod buildings;
mod candidate;
mod corners;
mod diagrams;
mod exits;
mod values;

pub use candidate::Candidate;
use candidate::RimeaTest;

pub const RIMEA: &[RimeaTest] = &[
    alone::CORRIDOR,
    alone::UPSTAIRS,
    alone::DOWNSTAIRS,
    diagrams::CORRIDOR,
    alone::PREMOVEMENT,
    corners::WALLS,
    alone::SPEEDS,
    buildings::STOREYS,
    exits::CLOSING,
    buildings::ASSIGNED,
    exits::CHOICE,
    bottlenecks::TEST,
    diagrams::STAIR,
    buildings::ROUTES,
    corners::DETOUR,
    diagrams::SINGLE_FILE,
];

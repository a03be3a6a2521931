//! The experiments of Crociani and Lämmel (2016).

pub mod crossing;
pub mod diagram;
pub mod hall;
pub mod paradoxes;

use passus_study::route_learning::Assigned;
use serde_json::{Value, json};

use crate::experiment::Curve;

pub const MOST_ROUNDS: usize = 100;

pub fn automaton() -> Value {
    json!({"type": "counterflow-automaton"})
}

pub fn by_round(name: &str, assigned: &Assigned, seconds_per_unit: f64) -> Curve {
    let times = assigned.rounds.iter().map(|round| round.mean_travel_time / seconds_per_unit);
    Curve::ours(name, (1..).zip(times).map(|(round, time)| [f64::from(round), time]))
}

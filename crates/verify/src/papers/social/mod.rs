//! People who walk together, help, search, wait and board: Seitz 2016, sections 6.4 and 7, and Seer 2015, section 4.3.1.

pub mod crossing;
pub mod formation;
pub mod helping;
pub mod lost;
pub mod search;
pub mod tram;
pub mod waiting;

use serde_json::{Value, json};

/// The models that groups are checked under, each with its name on the page.
pub const MODELS: [(&str, &str); 5] = [
    ("optimal-steps", "Optimal steps"),
    ("heuristics", "Heuristics"),
    ("social-force", "Social force"),
    ("floor-field-automaton", "Floor field"),
    ("counterflow-automaton", "Counterflow"),
];

pub fn target(id: &str, rect: [f64; 4]) -> Value {
    json!({"id": id, "area": {"rect": rect}})
}

pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join("; ")
}

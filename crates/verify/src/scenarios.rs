//! Building and preparing the built-in scenarios.

use passus_run::Prepared;
use serde_json::{Value, json};

/// Prepares a built-in scenario, which must be sound.
pub fn built_in(scenario: &Value, seed: u64) -> Prepared {
    let mut scenario = scenario.clone();
    scenario["seed"] = seed.into();
    Prepared::of_json(&scenario).unwrap_or_else(|problems| panic!("a built-in scenario has {problems:?}"))
}

/// Shapes of a scenario, to the millimetre.
pub fn rects(rects: impl IntoIterator<Item = [f64; 4]>) -> Value {
    rects.into_iter().map(|rect| json!({"rect": rect.map(|end| (end * 1e3).round() / 1e3)})).collect()
}

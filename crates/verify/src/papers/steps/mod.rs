//! The experiments with the stepping models, and the room that most of them share.

pub mod bottleneck;
pub mod corners;
pub mod diagram;
pub mod heuristics;
pub mod lanes;
pub mod pillar;
pub mod searches;
pub mod updates;

use serde_json::{Value, json};

use crate::experiment::{Check, Kind};

pub const EGRESS: &str = "Egress time (s)";

/// People start in a square of 10 m, and leave by a corridor along y = 0 that begins at x = 0.
/// Their target is 3 m beyond its end.
#[derive(Clone, Copy)]
pub struct Room {
    people: u32,
    width: f64,
    length: f64,
    /// The free floor between the square and the corridor.
    run_up: f64,
}

impl Room {
    /// The size of the laboratory's corridor (Liddle and others 2009).
    const USUAL: Self = Self { people: 180, width: 2.0, length: 5.0, run_up: 0.0 };

    /// Its one line lies across the corridor, at `line`.
    fn scenario(self, model: Value, line: f64) -> Value {
        let Self { people, width, length, run_up } = self;
        let (back, side, end) = (-10.0 - run_up, width / 2.0, length + 4.0);
        json!({
            "model": model,
            "floors": [{
                "walkable": {"rect": [back, -5, end, 5]},
                "obstacles": [{"rect": [0, -5, length, -side]}, {"rect": [0, side, length, 5]}],
            }],
            "sources": [{"area": {"rect": [back, -5, back + 10.0, 5]}, "count": people, "route": ["exit"]}],
            "targets": [{"id": "exit", "area": {"rect": [end - 1.0, -5, end, 5]}}],
            "measurements": {"lines": [{"id": "corridor", "from": [line, -side], "to": [line, side]}]},
        })
    }

    fn under(self, model: Value) -> Value {
        self.scenario(model, 0.0)
    }
}

/// The original model's utilities, with steps in their natural order and no imposed speed.
pub fn exponential(search: &str) -> Value {
    json!({"preset": "seitz-2012", "slowdown": false, "update": "event-driven", "search": search})
}

/// The compact utilities on the circle, as the thesis has them before it adds the turning limit.
pub fn compact() -> Value {
    json!({"preset": "seitz-2015", "search": "circle", "turning_limit": false})
}

/// Compares two mean step lengths. `claim` says where those with the disc are shorter.
pub fn shorter_steps(name: &'static str, claim: &str, disc: f64, circle: f64) -> Check {
    let measured = format!("Disc {disc:.2} m; circle {circle:.2} m");
    Check::new(name, Kind::Trend, &format!("{claim}, by at least 10%"), measured, disc <= 0.9 * circle)
}

pub fn listed(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join("; ")
}

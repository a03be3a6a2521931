//! The queue at one gate, and the flow that people believe it to have.

use super::gates::Gate;
use crate::routes::Conditions;
use crate::world::{UsualFlow, World};

/// The flow of a busy gate is judged over these seconds.
pub(super) const WATCHING: f64 = 20.0;
/// It is never believed to be under this share of its usual flow.
const SLOWEST: f64 = 0.05;
/// A place that passes this share of its usual flow is what holds its people up, so no other way to it is quicker.
const SATURATED: f64 = 0.8;

#[derive(Default)]
pub(super) struct Queue {
    /// The metres that each person who heads for the gate has left, in order.
    pub ways: Vec<f32>,
    /// How many have passed since the latest count.
    pub passed: u32,
    /// How many of those who are bound for a place are held up on their way.
    pub held_up: usize,
    flow: f64,
    usual_flow: f64,
    is_watched: bool,
}

impl Queue {
    pub fn new(gate: Gate, world: &World, conditions: &Conditions) -> Self {
        let (flow, is_watched) = match gate.usual_flow(world, conditions) {
            UsualFlow::Watched(flow) => (flow, true),
            UsualFlow::Fixed(flow) => (flow, false),
        };
        Self { flow, usual_flow: flow, is_watched, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.ways.clear();
        self.held_up = 0;
    }

    /// Puts a new count in order, and learns the flow from those who have passed in the `seconds` since the last.
    pub fn watch(&mut self, is_busy: bool, seconds: f64) {
        self.ways.sort_unstable_by(f32::total_cmp);
        let flow = f64::from(std::mem::take(&mut self.passed)) / seconds;
        if self.is_watched {
            self.flow += (if is_busy { flow } else { self.usual_flow } - self.flow) * seconds / WATCHING;
            self.flow = self.flow.max(SLOWEST * self.usual_flow);
        }
    }

    pub fn is_saturated(&self) -> bool {
        self.is_watched && self.flow >= SATURATED * self.usual_flow
    }

    pub fn leave(&mut self, way: f64) {
        if let Some(own) = self.ways.iter().rposition(|&other| other <= way as f32) {
            self.ways.remove(own);
        }
    }

    pub fn join(&mut self, way: f64) {
        self.ways.insert(self.ways.partition_point(|&other| other < way as f32), way as f32);
    }

    /// Gives the seconds until everybody who is nearer than `way` has passed.
    pub fn seconds_from(&self, way: f64) -> f64 {
        self.ways.partition_point(|&other| other < way as f32) as f64 / self.flow
    }
}

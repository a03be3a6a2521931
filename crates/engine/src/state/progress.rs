//! When somebody last got nearer to their goal.

/// Progress is coming this many metres nearer than ever before, so shuffling does not count.
const PROGRESS: f64 = 0.3;

#[derive(Clone, Copy)]
pub(crate) struct Progress {
    least_travel_time: f32,
    /// When they last made progress themselves.
    pub own: f64,
    /// When anybody in a crowd with them last did.
    pub crowd: f32,
}

impl Progress {
    /// Somebody sets off at `time`, and is not expected to move until then.
    pub fn from(time: f64) -> Self {
        Self { least_travel_time: f32::INFINITY, own: time, crowd: time as f32 }
    }

    /// They have a new goal, whose field has other values.
    pub fn start_afresh(&mut self) {
        self.least_travel_time = f32::INFINITY;
    }

    /// They count as having made progress at `time`, as when they wait for a good reason.
    pub fn credit(&mut self, time: f64) {
        (self.own, self.crowd) = (self.own.max(time), self.crowd.max(time as f32));
    }

    /// Takes the value of their goal's field where they are now.
    pub fn note(&mut self, travel_time: f64, now: f64) {
        if travel_time < f64::from(self.least_travel_time) - PROGRESS {
            self.least_travel_time = travel_time as f32;
            self.credit(now);
        }
    }
}

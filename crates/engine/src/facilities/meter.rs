//! Limits the flow through a door.

/// Lets people pass no faster than a flow.
#[derive(Clone, Copy, Default)]
pub struct Meter {
    /// When the next person may pass.
    free: f64,
}

impl Meter {
    pub fn free(&self) -> f64 {
        self.free
    }

    /// Somebody passes at `time`, and takes `headway` seconds of the flow. In a queue, being a little late is made up for.
    pub fn pass(&mut self, time: f64, headway: f64) {
        const FORGIVEN: f64 = 1.0;
        const IDLE: f64 = 3.0;
        let is_queueing = self.free > 0.0 && time - self.free < IDLE;
        self.free = headway + if is_queueing { self.free.max(time - FORGIVEN) } else { time };
    }
}

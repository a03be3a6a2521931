//! Who is at a target or a counter, and who is on their way there after being called.

use passus_scenario::TargetPlan;

pub(crate) struct TargetQueue {
    capacity: Option<usize>,
    /// When each stay that has been granted ends.
    ends: Vec<f64>,
    /// How many people have been called, and are not there yet.
    pub called: usize,
    /// When its flow next lets somebody go on.
    next_turn: f64,
}

impl TargetQueue {
    pub fn new(target: &TargetPlan) -> Self {
        let capacity = target.counter_of.map(|_| 1).or(target.capacity.map(|capacity| capacity as usize));
        Self { capacity, ends: Vec::new(), called: 0, next_turn: 0.0 }
    }

    /// Whether there is a place for somebody who would be there at `time`.
    pub fn has_room_at(&self, time: f64) -> bool {
        self.capacity
            .is_none_or(|capacity| self.called + self.ends.iter().filter(|&&end| end > time).count() < capacity)
    }

    pub fn is_in_use(&self, time: f64) -> bool {
        self.ends.iter().any(|&end| end > time)
    }

    /// Somebody comes at `time` to `stay` for some seconds. Gives when its capacity, flow and signal let them go on.
    pub fn grant(&mut self, target: &TargetPlan, time: f64, stay: f64) -> f64 {
        self.ends.retain(|&end| end > time);
        self.ends.sort_by(|a, b| b.total_cmp(a));
        let is_full = self.capacity.is_some_and(|capacity| self.ends.len() >= capacity);
        let begins = self.ends.pop_if(|_| is_full).unwrap_or(time);
        let turn = (begins + stay).max(self.next_turn);
        let ends = target.signal.map_or(turn, |signal| signal.next_green(turn));
        self.next_turn = target.flow.map_or(0.0, |flow| ends + 1.0 / flow);
        self.ends.extend(self.capacity.map(|_| ends));
        ends
    }
}

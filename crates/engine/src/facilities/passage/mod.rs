//! Flights, lanes and doors. People keep their bodies, and go one station a step: on a stair, one
//! tread (Köster, Lehmberg and Dietrich 2016).

mod entering;
mod pace;
mod riders;
mod squeezing;
mod stepping;
mod walking;

use std::cmp::Reverse;

use passus_scenario::{Layout, Limits, Pace, PassagePlan};

use super::facility::{Facility, Kind};
use super::handle::Handle;
use crate::speed;
use crate::world::{Access, Connection, Traveller, UsualFlow, counters_of};
pub use pace::Curve;
use riders::Passage;

pub(super) const KIND: Kind = Kind {
    connections: |layout| layout.facilities.passages.iter().map(|plan| Box::new(plan.clone()) as _).collect(),
    start: |world| {
        let plans = &world.layout.facilities;
        plans.passages.iter().map(|plan| Box::new(Passage::new(plan, &plans.entrances)) as _).collect()
    },
};

impl Connection for PassagePlan {
    fn entrances(&self) -> &[usize] {
        &self.entrances
    }

    fn access(&self) -> Access {
        Access::WalkIn
    }

    fn seconds(&self, [entry, _]: [usize; 2], traveller: Traveller) -> f64 {
        let Traveller { speeds, stair_effort, is_halted } = traveller;
        let effort = if self.pace == Pace::Treads || is_halted { stair_effort } else { 1.0 };
        effort * self.length / speed::along(self, entry, is_halted, speeds) + traveller.seconds_on_and_off()
    }

    fn usual_flow(&self, layout: &Layout, entry: usize, Traveller { speeds, is_halted, .. }: Traveller) -> UsualFlow {
        let turnover = |target: usize| 1.0 / layout.targets[target].wait.mean(Limits::DELAY).max(1.0);
        let served = counters_of(layout, self.facility).map(turnover).reduce(|a, b| a + b);
        served.map_or(UsualFlow::Watched(pace::capacity(self, entry, is_halted, speeds)), UsualFlow::Fixed)
    }

    fn is_one_way(&self) -> bool {
        self.one_way
    }
}

impl Facility for Passage {
    /// Keeps the places that riders stand on or step to, and their counters.
    fn claim(&self, handle: &mut Handle) {
        for rider in &self.riders {
            std::iter::once(rider.at).chain(rider.to).for_each(|spot| self.show(handle, rider.slot, spot));
            rider.counter.inspect(|&counter| handle.reserve(counter));
        }
    }

    fn advance(&mut self, handle: &mut Handle) {
        self.turns.clear();
        self.turns.extend(self.riders.iter().enumerate().map(|(index, rider)| Reverse((rider.turn.to_bits(), index))));
        // Those who come out go first, or they would never find room in a door.
        self.take_turns(handle, handle.now);
        self.let_in(handle);
        self.take_turns(handle, handle.until);
        self.riders.retain(|rider| !rider.is_out);
    }

    fn linked_riders(&self) -> Vec<u32> {
        self.riders.iter().map(|rider| rider.slot).collect()
    }

    fn queue_behind(&self, entrance: usize) -> usize {
        if self.plan.entrances.contains(&entrance) { self.riders.len() } else { 0 }
    }
}

impl Passage {
    fn take_turns(&mut self, handle: &mut Handle, until: f64) {
        while let Some(&Reverse((bits, index))) = self.turns.peek().filter(|turn| f64::from_bits(turn.0.0) <= until) {
            self.turns.pop();
            if self.riders[index].turn.to_bits() == bits && !self.riders[index].is_out {
                self.take_turn(handle, index);
            }
        }
    }
}

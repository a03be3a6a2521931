//! What can be read of a run between two intervals, and after its end.

use passus_scenario::Stop;
use passus_trajectory::{Roles, Row};

use super::{Ending, Simulation};
use crate::output::{NeedlessQueue, PersonTable, Tally, needless_queues};
use crate::routes::Trip;
use crate::steering::placing::Seen;
use crate::systems::stuck::StuckPerson;
use crate::world::Place;

impl Simulation {
    /// Gives the simulated time. A run that ends with an arrival ends at that moment.
    pub fn time(&self) -> f64 {
        match (self.ending(), self.parts.world.layout.duration) {
            (Some(Ending::AllArrived), None) => {
                self.tally().arrivals.iter().copied().fold(self.tally().last_removal, f64::max)
            }
            _ => self.now(),
        }
    }

    pub fn model_interval(&self) -> f64 {
        self.parts.model.interval()
    }

    /// Says why a model or a rule from outside could not go on. Nothing that is simulated after that means anything.
    pub fn fault(&self) -> Option<&str> {
        self.rule.fault.as_deref().or(self.parts.model.fault())
    }

    /// Gives the rows that were last returned, with the groups and roles so far if people have any.
    pub fn latest(&self) -> (&[Row], Option<&Roles>) {
        (&self.parts.output.rows[..self.returned], self.has_roles.then_some(&self.parts.output.roles))
    }

    pub fn tally(&self) -> &Tally {
        &self.parts.output.tally
    }

    /// Frees the model's memory for what comes after the run.
    pub fn into_tally(self) -> Tally {
        self.parts.output.tally
    }

    /// It is empty unless the run began [`Self::with_person_table`].
    pub fn person_table(&self) -> &PersonTable {
        &self.parts.output.people
    }

    /// Lists what those who follow plans did, in the order in which they set out.
    pub fn into_trips(self) -> Vec<Trip> {
        self.parts.state.trips.map_or(Vec::new(), |trips| trips.into_trips(self.parts.state.now))
    }

    pub fn present(&self) -> u64 {
        self.parts.state.people.count() as u64
    }

    /// Lists the id of everybody who is there, and the index of their goal.
    pub fn people(&self) -> impl Iterator<Item = (u32, usize)> {
        self.parts.state.people.iter().map(|(_, person, journey)| (person.id, journey.goal.into()))
    }

    pub fn seen(&self) -> impl Iterator<Item = Seen> {
        self.parts.state.people.iter().map(|(slot, person, journey)| Seen {
            slot,
            person,
            source: journey.source as usize,
        })
    }

    /// Gives the target or the facility that somebody heads for next, if it is one alone.
    pub fn next_stop(&self, slot: u32) -> Option<Stop> {
        let (world, occupant) = (&self.parts.world, self.parts.occupant(slot));
        match (occupant.task().place()?, &occupant.goal().targets[..]) {
            (Place::Entrance(entrance), _) => {
                Some(Stop::Facility(world.layout.facilities.entrances[entrance as usize].facility))
            }
            (Place::Target(_), [(target, _)]) => Some(world.stop_of(*target)),
            _ => None,
        }
    }

    /// Gives the time that people have spent in the run, summed over all of them.
    pub fn person_seconds(&self) -> f64 {
        let of_present = self.parts.state.people.iter().map(|(.., journey)| self.now() - journey.entered);
        self.tally().seconds_of_departed + of_present.sum::<f64>()
    }

    pub fn stuck(&self) -> Vec<StuckPerson> {
        self.watch.stuck(&self.parts.world, &self.parts.state.people)
    }

    /// Counts the layout's events that have taken place.
    pub fn events_so_far(&self) -> usize {
        self.parts.state.events.done
    }

    /// Lists the long queues so far that had a quicker way beside them, the worst first.
    pub fn needless_queues(&self) -> Vec<NeedlessQueue> {
        needless_queues(&self.parts.world, self.tally(), &self.parts.state.conditions, &self.parts.state.book)
    }
}

//! What an assignment found, as `assignment.json` holds it.

use passus_engine::Origin;
use passus_run::{Prepared, Status};
use passus_scenario::Stage;
use serde::Serialize;

use crate::route_learning as assignment;
use crate::route_learning::{Assigned, LinkUse, Remedy, RouteUse, Search, Stop};

/// What people learn towards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// Nash's equilibrium, in which nobody has a quicker way.
    Nash,
    /// The system optimum, with the least travel time of all together.
    System,
}

impl Goal {
    pub(super) const ALL: [Self; 2] = [Self::Nash, Self::System];

    pub(super) fn task(self) -> &'static str {
        match self {
            Self::Nash => "Equilibrium",
            Self::System => "Optimum",
        }
    }
}

#[derive(Default)]
pub struct Found {
    /// The equilibrium and the optimum.
    pub goals: [Option<Assigned>; 2],
    pub changed: Vec<Option<Assigned>>,
}

/// What came of an assignment.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Assignment {
    /// The version that made it.
    pub passus: String,
    /// The scenario's title.
    pub name: String,
    /// The seed of every round.
    pub seed: u64,
    /// How the runs of the final plans ended, at worst.
    pub status: Status,
    /// The equilibrium, if it was sought for this folder.
    pub nash: Option<Outcome>,
    /// The same for the optimum.
    pub system: Option<Outcome>,
    /// The equilibrium's mean travel time over the optimum's. It exists only if everybody arrived in both.
    pub price_of_anarchy: Option<f64>,
    /// What was tried to move the equilibrium towards the optimum.
    pub changes: Vec<Change>,
    /// What is doubtful about the scenario or the result.
    pub warnings: Vec<String>,
}

/// Why no more rounds were played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stopped {
    /// The mean travel time no longer changed.
    Settled,
    /// Nobody could find a better way.
    FixedPoint,
    /// Nobody has a second way.
    OneRoute,
    /// The rounds ran out first.
    RoundLimit,
}

/// The search for one goal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub stopped: Stopped,
    /// The round whose plans are the final ones, counted from 1.
    pub final_round: usize,
    /// Of the final plans.
    #[serde(flatten)]
    pub figures: Round,
    /// In order.
    pub rounds: Vec<Round>,
    /// Under the final plans.
    pub routes: Vec<RouteShare>,
    /// Under the final plans, the busiest first.
    pub links: Vec<LinkFlow>,
    /// Seconds on the wall clock for the rounds' runs.
    pub simulation_s: f64,
    /// The same for costing the links, scoring and route search.
    pub search_s: f64,
}

/// One run of everybody's plans.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// In s, with the wait for room at a source, and without pre-movement and stays.
    pub mean_travel_time: f64,
    /// The share of all costs that people would save if each took their best way, and nothing else changed.
    pub gap: f64,
    /// The last arrival, if everybody arrived.
    pub egress_time: Option<f64>,
    /// People who were still there when the run stopped. Their time counts up to then.
    pub remaining: u64,
    /// Whether any of them were stuck.
    pub stuck: bool,
}

/// One way that the people of a source take on a leg of their route.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RouteShare {
    /// The source's id.
    pub source: String,
    /// Counted from 0. None is the way out after an alarm.
    pub leg: Option<u32>,
    /// The ids of the places on it.
    pub via: Vec<String>,
    /// How many take it.
    pub people: u64,
    /// Of that source's people on that leg.
    pub share: f64,
    /// In s.
    pub mean_time: f64,
}

/// The use of one link of the route network.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LinkFlow {
    /// The id of a place, or of the source whose people begin a leg with it.
    pub from: String,
    /// The id of a place. The way through a facility belongs to the link that leads to it.
    pub to: String,
    /// The floor's id.
    pub floor: String,
    /// How many pass it.
    pub people: u64,
    /// In s.
    pub mean_time: f64,
    /// The part of that which they would not need alone.
    pub mean_delay: f64,
}

/// A place that the equilibrium uses more than the optimum, closed or narrowed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The id of an intermediate target, a target or a facility.
    pub place: String,
    /// The people who pass it in the equilibrium.
    pub nash_people: u64,
    /// The same in the optimum.
    pub system_people: u64,
    /// The width that is left, in m. It is 0 for closing.
    pub width: f64,
    /// Of the equilibrium after the change.
    pub mean_travel_time: Option<f64>,
    /// Whether that is clearly less than before.
    pub confirmed: bool,
    /// The name of the file with the changed scenario and its plans.
    pub scenario: Option<String>,
    /// Why the changed scenario could not be run, if it could not.
    pub refusal: Option<String>,
    #[serde(skip)]
    pub(super) at: Option<String>,
}

impl Round {
    pub(super) fn new(round: &assignment::Round) -> Self {
        let assignment::Round { mean_travel_time, gap, unfinished, is_stuck, egress_time } = *round;
        Self { mean_travel_time, gap, egress_time, remaining: unfinished, stuck: is_stuck }
    }
}

impl Outcome {
    pub(super) fn new(prepared: &Prepared, search: &Search, assigned: &Assigned) -> Self {
        let layout = &prepared.world.layout;
        let route = |own: &RouteUse| RouteShare {
            source: own.source.clone(),
            leg: Some(own.leg).filter(|&leg| leg != Stage::EVACUATION),
            via: own.via.clone(),
            people: own.people,
            share: own.share,
            mean_time: own.mean_time,
        };
        let link = |own: &LinkUse| LinkFlow {
            from: match own.link.from {
                Origin::Start(source, _) => layout.sources[source as usize].id.clone(),
                Origin::After(hop) => layout.id_of(hop.via()).into(),
            },
            to: layout.id_of(own.link.to.via()).into(),
            floor: layout.floors[own.floor].id.clone(),
            people: own.people,
            mean_time: own.mean_time,
            mean_delay: own.mean_delay,
        };
        Self {
            stopped: match search.stop {
                Some(Stop::Settled) => Stopped::Settled,
                Some(Stop::FixedPoint) => Stopped::FixedPoint,
                Some(Stop::OneRoute) => Stopped::OneRoute,
                None => Stopped::RoundLimit,
            },
            final_round: assigned.round + 1,
            figures: Round::new(&assigned.figures),
            rounds: assigned.rounds.iter().map(Round::new).collect(),
            routes: assigned.routes.iter().map(route).collect(),
            links: assigned.links.iter().map(link).collect(),
            simulation_s: search.simulation_seconds,
            search_s: search.search_seconds,
        }
    }
}

impl Change {
    pub(super) fn new(prepared: &Prepared, remedy: &Remedy, both: [&Assigned; 2]) -> Self {
        let [nash_people, system_people] = both.map(|assigned| assigned.people_through(remedy.place) as u64);
        Self {
            place: prepared.world.layout.id_of(remedy.place).into(),
            nash_people,
            system_people,
            width: remedy.width,
            mean_travel_time: None,
            confirmed: false,
            scenario: None,
            refusal: None,
            at: remedy.at.clone(),
        }
    }
}

impl Assignment {
    /// Sets the status and what follows from both goals.
    pub(super) fn conclude(&mut self) {
        let all: Vec<_> = self.outcomes().map(|(_, outcome)| outcome.figures).collect();
        self.status = if all.iter().any(|figures| figures.stuck) {
            Status::Stuck
        } else if all.iter().any(|figures| figures.egress_time.is_none()) {
            Status::DurationReached
        } else {
            Status::Finished
        };
        if let ([nash, system], Status::Finished) = (&all[..], self.status) {
            self.price_of_anarchy =
                Some(nash.mean_travel_time / system.mean_travel_time).filter(|ratio| ratio.is_finite());
        }
        self.warnings.extend(self.doubts());
    }
}

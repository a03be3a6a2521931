//! A rule from outside that picks among the places that a leg leaves open.

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Layout, Stop, Storeys};

use super::choosing::choose_again;
use super::plans::{key_to, pick_of};
use super::sharing::forget_choices;
use crate::crowd::Crowd;
use crate::routes::SHUT_FOR_NOW;
use crate::state::Task;

/// Everybody who may go to any one of the same places.
pub struct Fork {
    pub time: f64,
    pub options: Vec<Stop>,
    pub people: Vec<Chooser>,
    /// The seconds that each person would take alone to each option. They are infinite where it is shut or has no way.
    pub seconds: Vec<f64>,
}

pub struct Chooser {
    pub id: u32,
    pub floor: usize,
    /// It is in the plan's coordinates.
    pub position: Point,
    pub speed: f64,
    /// The option that they head for.
    pub current: usize,
}

/// Chooses in place of the shortest way.
pub trait RouteRule: Send {
    /// Gives the seconds between two calls.
    fn interval(&self) -> f64;

    /// Gives an option for each person, or says why the run cannot go on.
    fn choose(&self, fork: &Fork, layout: &Layout) -> Result<Vec<usize>, String>;
}

/// Calls the run's rule when it is due, if there is one.
#[derive(Default)]
pub(crate) struct OutsideRule {
    rule: Option<Box<dyn RouteRule>>,
    due: f64,
    /// Why the rule could not go on.
    pub fault: Option<String>,
}

impl OutsideRule {
    pub fn new(rule: Option<Box<dyn RouteRule>>) -> Self {
        Self { rule, ..Self::default() }
    }

    /// The ways have changed, so it is due at once.
    pub fn start_afresh(&mut self, now: f64) {
        self.due = now;
    }

    pub fn consult(&mut self, crowd: &mut Crowd) {
        let now = crowd.state.now;
        if let Some(rule) = self.rule.as_deref().filter(|_| self.due <= now + 1e-9 && self.fault.is_none()) {
            self.due = now + rule.interval();
            self.fault =
                forks(crowd).into_iter().try_for_each(|((options, _), slots)| ask(crowd, rule, options, &slots)).err();
        }
    }
}

/// Lists the slots of those who have a choice, by the places that they choose among.
fn forks(crowd: &Crowd) -> BTreeMap<(Vec<Stop>, Storeys), Vec<u32>> {
    let mut forks = BTreeMap::<_, Vec<_>>::new();
    for (slot, _, journey) in crowd.state.people.iter() {
        let occupant = crowd.occupant(slot);
        let is_under_way = matches!(journey.task, Task::Walking(_) | Task::Nearing(_) | Task::Waiting(_));
        let decides = !occupant.follows_plans() && occupant.fellow_travellers().all(|other| other > slot);
        let leg = occupant.leg().filter(|leg| leg.search.is_none() && leg.stops().nth(1).is_some());
        if let Some(leg) = leg.filter(|_| is_under_way && decides && !journey.is_on_errand) {
            forks.entry((leg.stops().collect(), leg.storeys.clone())).or_default().push(slot);
        }
    }
    forks
}

fn ask(crowd: &mut Crowd, rule: &dyn RouteRule, options: Vec<Stop>, slots: &[u32]) -> Result<(), String> {
    let leg = crowd.occupant(slots[0]).leg().expect("they are under way").clone();
    let destinations: Vec<_> =
        options.iter().map(|&stop| crowd.state.book.add_destination(leg.way_to([stop]))).collect();
    let mut fork = Fork { time: crowd.state.now, options, people: Vec::new(), seconds: Vec::new() };
    for &slot in slots {
        let seconds: Vec<_> = destinations.iter().map(|&to| seconds_to(crowd, slot, to)).collect();
        let (occupant, person) = (crowd.occupant(slot), crowd.occupant(slot).person());
        let picked = destinations.iter().position(|&to| pick_of(occupant) == Some(to));
        let nearest = || (0..seconds.len()).min_by(|&a, &b| seconds[a].total_cmp(&seconds[b])).unwrap_or(0);
        let (position, current) = (occupant.point(), picked.unwrap_or_else(nearest));
        fork.people.push(Chooser { id: person.id, floor: person.floor, position, speed: person.speed, current });
        fork.seconds.extend(seconds);
    }
    let chosen = rule.choose(&fork, &crowd.world.layout)?;
    for ((&slot, option), seconds) in slots.iter().zip(chosen).zip(fork.seconds.chunks(destinations.len())) {
        if seconds[option].is_finite() && pick_of(crowd.occupant(slot)) != Some(destinations[option]) {
            pick(crowd, slot, destinations[option]);
        }
    }
    Ok(())
}

fn seconds_to(crowd: &mut Crowd, slot: u32, destination: usize) -> f64 {
    let plan = crowd.plan(key_to(crowd.occupant(slot), destination, crowd.occupant(slot).has_heeded_alarm()));
    let (occupant, person) = (crowd.occupant(slot), crowd.occupant(slot).person());
    let ways = plan.from(crowd.world, person.floor, occupant.journey().epoch.into(), occupant.place());
    let open = ways.filter(|(choice, _)| choice.rest < SHUT_FOR_NOW);
    open.map(|(choice, way)| way / person.speed + choice.rest).fold(f64::INFINITY, f64::min)
}

fn pick(crowd: &mut Crowd, slot: u32, destination: usize) {
    let all: Vec<_> = [slot].into_iter().chain(crowd.occupant(slot).fellow_travellers()).collect();
    forget_choices(crowd.state, slot);
    for slot in all {
        let (id, journey) = (crowd.occupant(slot).id(), *crowd.occupant(slot).journey());
        crowd.state.steering.picks.insert(id, ([journey.route, journey.leg], destination));
        choose_again(crowd, slot);
    }
}

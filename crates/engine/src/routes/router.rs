//! Ways through the route network by A*, with costs that depend on the time (Crociani and Lämmel 2016, section 3.1).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use passus_geometry::{Bounds, Point};
use passus_scenario::{FacilityKind, Leg, Pace, Speeds, Stage, Stop, Via};
use rustc_hash::FxHashSet;

use super::conditions::{Conditions, SHUT_FOR_NOW};
use super::plan::{LAST_RESORT, off_route, seconds_through};
use crate::world::{ACROSS, FloorMap, Hop, Node, World};

/// No link takes less than this share of its free time. Diagonal steps in an automaton come near to it.
const LEAST_SHARE: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Link {
    pub from: Origin,
    pub to: Hop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    /// The link begins where the people of a source set out on a leg of their route.
    Start(u32, u32),
    After(Hop),
}

pub trait Costs {
    /// Gives the delay and the other costs, in seconds, for somebody who alone would leave a link at `due`.
    fn of(&self, link: Link, due: f64) -> [f64; 2];
}

/// Nobody else is there.
impl Costs for () {
    fn of(&self, _: Link, _: f64) -> [f64; 2] {
        [0.0; 2]
    }
}

pub struct Way {
    pub hops: Vec<Hop>,
    /// The cost is in seconds, and the penalty is the part of it that only stands for a preference.
    pub cost: f64,
    pub penalty: f64,
}

/// A floor, and a place on it.
type Spot = (usize, Point);

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub node: Node,
    /// The seconds that it takes when nobody else is there.
    pub free: f64,
    /// Seconds that count against it, but are not spent.
    pub penalty: f64,
    /// Where it leads, unless it ends the leg.
    pub onward: Option<Spot>,
}

/// Searches ways for one person on one leg.
pub(crate) struct Router<'a> {
    world: &'a World,
    conditions: &'a Conditions,
    source: usize,
    person: u32,
    leg: u32,
    speeds: Speeds,
    destination: &'a Leg,
}

#[derive(Clone, Copy)]
struct Label {
    hop: Hop,
    before: Option<usize>,
    onward: Option<Spot>,
    time: f64,
    cost: f64,
    penalty: f64,
}

impl<'a> Router<'a> {
    pub fn new(world: &'a World, conditions: &'a Conditions, source: usize, person: u32, leg: u32) -> Self {
        let (network, speeds) = (&world.network, world.layout.sources[source].people.speeds(world.layout.seed, person));
        let exits = network.exits.filter(|_| leg == Stage::EVACUATION);
        let destination = &network.destinations[exits.unwrap_or_else(|| network.routes[source][leg as usize])];
        Self { world, conditions, source, person, leg, speeds, destination }
    }

    pub fn map(&self, floor: usize) -> Option<&'a FloorMap> {
        let network = &self.world.network;
        network.classes[network.class_of[self.source]].maps[floor].get(self.conditions.epochs[floor])
    }

    pub fn link(&self, before: Option<Hop>, to: Hop) -> Link {
        Link { from: before.map_or(Origin::Start(self.source as u32, self.leg), Origin::After), to }
    }

    /// Gives None if a node cannot be reached from a place, or is of no use on this leg.
    pub fn step(&self, node: Node, (floor, place): Spot) -> Option<Step> {
        let World { layout, network, goals, .. } = self.world;
        let (goal, entrances) = (&goals[node.goal], &layout.facilities.entrances);
        let ends_at = |facility: usize| self.destination.facilities.contains(&facility);
        // The metres that nobody walks, and the seconds that come after the walk.
        let (short, inside, penalty, onward) = match node.hop {
            Hop::Across(..) => (ACROSS, 0.0, 0.0, node.beyond.map(|place| (floor, place))),
            Hop::Target(target) if self.destination.targets.contains(&(target as usize)) => {
                (goal.barriers.radius, 0.0, self.conditions.penalty(Stop::Target(target as usize)), None)
            }
            Hop::Board(facility) if ends_at(facility as usize) => {
                (0.0, 0.0, self.conditions.penalty(Stop::Facility(facility as usize)), None)
            }
            Hop::Target(_) | Hop::Board(_) => return None,
            Hop::Through(entry, exit) => {
                let (ends @ [entry, exit], facility) =
                    ([entry as usize, exit as usize], entrances[entry as usize].facility);
                let is_against = network.connections.is_exit_only(entry) && !self.conditions.is_halted[facility];
                if is_against
                    || (layout.facilities.all[facility].kind == FacilityKind::ServicePoint && !ends_at(facility))
                {
                    return None;
                }
                let far = &entrances[exit];
                let doorstep = self.map(far.floor).and_then(|map| map.doorsteps.get(&exit));
                let doorstep = doorstep.map(|&place| (far.floor, place));
                let is_end = self.destination.ends_at(exit, far);
                let beyond = match doorstep {
                    Some(spot) if is_end => self.next_leg_from(spot),
                    None if !(is_end && far.is_outside) => return None,
                    _ => 0.0,
                };
                // Whoever is on a landing is inside already.
                let shut = if entrances[entry].is_on_landing {
                    0.0
                } else {
                    self.conditions.penalty(Stop::Facility(facility))
                };
                let is_barred =
                    self.leg == Stage::EVACUATION && network.connections.at(entry).is_last_resort_in_alarm();
                let inside = seconds_through(self.world, self.conditions, ends, self.speeds, 1.0);
                let shunned = off_route(layout, self.destination, ends) + if is_barred { LAST_RESORT } else { 0.0 };
                (0.0, inside, shut + beyond + shunned, doorstep.filter(|_| !is_end))
            }
        };
        let free = (goal.field.at(place) - short).max(0.0) / self.speeds.level + inside;
        (goal.floor == floor && (free + penalty).is_finite()).then_some(Step { node, free, penalty, onward })
    }

    /// The seconds that the next leg takes, which tell which way round to pass a facility.
    fn next_leg_from(&self, spot: Spot) -> f64 {
        if self.leg as usize + 1 >= self.world.network.routes[self.source].len() {
            return 0.0;
        }
        let next = Self::new(self.world, self.conditions, self.source, self.person, self.leg + 1);
        // It does not look further ahead itself.
        Self { leg: Stage::EVACUATION - 1, ..next }
            .best(spot, 0.0, &())
            .map_or(LAST_RESORT, |way| way.cost.min(LAST_RESORT))
    }

    /// The links from a place. Of a line's two sides and of a vehicle's doors, only the nearest counts.
    fn steps(&self, before: Option<Hop>, spot: Spot, steps: &mut Vec<Step>) {
        steps.clear();
        let nodes = self.map(spot.0).map_or(&[][..], |map| map.hops.around(&map.ground, before, spot.1));
        let turns_back = |node: &&Node| before.is_some_and(|hop| hop.reversed().via() == node.hop.via());
        for step in nodes.iter().filter(|node| !turns_back(node)).filter_map(|&node| self.step(node, spot)) {
            match steps.last_mut().filter(|last| last.node.hop.via() == step.node.hop.via()) {
                Some(last) if step.free < last.free => *last = step,
                Some(_) => {}
                None => steps.push(step),
            }
        }
    }

    fn label(&self, step: &Step, before: Option<Hop>, [time, cost]: [f64; 2], costs: &impl Costs) -> Label {
        let [delay, external] = costs.of(self.link(before, step.node.hop), time + step.free);
        let seconds = (step.free + delay).max(LEAST_SHARE * step.free);
        let (time, cost) = (time + seconds, cost + seconds + external + step.penalty);
        Label { hop: step.node.hop, before: None, onward: step.onward, time, cost, penalty: step.penalty }
    }

    /// A function of a place that is never more than the seconds from there: the straight line at the top speed.
    fn lower_bound(&self) -> impl Fn(Spot) -> f64 {
        let layout = &self.world.layout;
        let targets = self.destination.targets.iter().map(|&index| &layout.targets[index]);
        let targets =
            targets.filter_map(|target| Some(target.area.bounds()?.shifted(layout.floors[target.floor].origin)));
        let entrances = layout
            .facilities
            .entrances
            .iter()
            .filter(|entrance| self.destination.facilities.contains(&entrance.facility));
        let ends = targets.chain(entrances.map(|entrance| entrance.edge().bounds())).reduce(Bounds::union);
        let belts = layout
            .facilities
            .passages
            .iter()
            .map(|passage| if let Pace::Belt(speed) = passage.pace { speed } else { 0.0 });
        let top_speed = (self.speeds.level + belts.fold(0.0, f64::max)) / LEAST_SHARE;
        move |(floor, place)| {
            let (point, floor) = (place + layout.floors[floor].origin, &layout.floors[floor]);
            let ends = ends.filter(|_| floor.period.is_none()).map(|ends| ends.grown(1.0));
            ends.map_or(0.0, |ends| point.distance(point.clamp(ends.min, ends.max)) / top_speed)
        }
    }

    pub fn best(&self, start: Spot, time: f64, costs: &impl Costs) -> Option<Way> {
        let (rest, mut labels, mut steps) = (self.lower_bound(), Vec::<Label>::new(), Vec::new());
        let (mut front, mut settled) = (BinaryHeap::new(), FxHashSet::default());
        let mut current = (None, start, [time, 0.0]);
        loop {
            let (index, spot, so_far) = current;
            let before = index.map(|index: usize| labels[index].hop);
            self.steps(before, spot, &mut steps);
            for step in steps.iter().filter(|step| !settled.contains(&step.node.hop)) {
                let label = Label { before: index, ..self.label(step, before, so_far, costs) };
                let estimate = label.cost + label.onward.map_or(0.0, &rest);
                front.extend(estimate.is_finite().then_some(Reverse((estimate.to_bits(), labels.len()))));
                labels.push(label);
            }
            let Reverse((_, next)) =
                std::iter::from_fn(|| front.pop()).find(|Reverse((_, next))| settled.insert(labels[*next].hop))?;
            let Some(spot) = labels[next].onward else {
                let chain =
                    std::iter::successors(Some(&labels[next]), |label| label.before.map(|index| &labels[index]));
                let mut hops: Vec<_> = chain.clone().map(|label| label.hop).collect();
                hops.reverse();
                return Some(Way { hops, cost: labels[next].cost, penalty: chain.map(|label| label.penalty).sum() });
            };
            current = (Some(next), spot, [labels[next].time, labels[next].cost]);
        }
    }

    /// The hops of a planned way and its cost, if it is open and leads from the start to the destination.
    pub fn follow(&self, start: Spot, time: f64, way: &[Via], costs: &impl Costs) -> Option<Way> {
        let (mut spot, mut so_far, mut hops, mut steps) = (Some(start), [time, 0.0], Vec::new(), Vec::new());
        let mut penalty = 0.0;
        for &via in way {
            self.steps(hops.last().copied(), spot?, &mut steps);
            let fits = |step: &&Step| step.node.hop.via() == via || step.node.hop.place(&self.world.layout) == via;
            let step = steps
                .iter()
                .filter(fits)
                .min_by(|a, b| a.free.total_cmp(&b.free))
                .filter(|step| step.penalty < SHUT_FOR_NOW)?;
            let label = self.label(step, hops.last().copied(), so_far, costs);
            (spot, so_far, penalty) = (label.onward, [label.time, label.cost], penalty + label.penalty);
            hops.push(label.hop);
        }
        spot.is_none().then_some(Way { hops, cost: so_far[1], penalty })
    }

    /// A hop from a place, even from a little outside its room. Of a vehicle's doors it is the nearest.
    pub fn step_to(&self, hop: Hop, spot: Spot) -> Option<Step> {
        let steps = self.map(spot.0)?.hops.nodes_of(hop).iter().filter_map(|&node| self.step(node, spot));
        steps.min_by(|a, b| a.free.total_cmp(&b.free))
    }
}

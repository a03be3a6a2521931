//! All places that each population may head for, with their goals.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use passus_geometry::{Point, Segment, openings};
use passus_scenario::{Action, FacilityKind, Layout, Leg, Mouth, PopulationPlan, RouteChoice, Speeds, Stop, Way};
use rayon::prelude::*;

use super::Place;
use super::hops::Hops;
use crate::goal::{Aim, Catalogue, Ground, THRESHOLD};

/// What a mouth leads into: an index, and the mouth's place among its own.
#[derive(Clone, Copy)]
pub(crate) enum Owner {
    Passage(usize, usize),
    Lift(usize, usize),
    Vehicle,
}

/// One floor for one population, between two obstacles that appear.
pub(crate) struct Atlas {
    pub ground: Arc<Ground>,
    goals: BTreeMap<Aim, usize>,
    /// By mouth, a place in front of it where a body fits, if there is one.
    pub doorsteps: BTreeMap<usize, Point>,
    /// For each of the floor's openings, the goals that lead through it to its left and to its right.
    pub through: Vec<[usize; 2]>,
    /// Empty unless the population follows plans.
    pub hops: Hops,
}

impl Atlas {
    pub fn aims(&self) -> impl Iterator<Item = &Aim> {
        self.goals.keys()
    }

    pub fn has(&self, aim: &Aim) -> bool {
        self.goals.contains_key(aim)
    }

    pub fn goal(&self, aim: &Aim) -> usize {
        self.goals[aim]
    }
}

pub(crate) struct Class {
    pub people: Arc<PopulationPlan>,
    pub usual: Speeds,
    /// By floor and epoch. A floor that they cannot come to has none.
    pub atlases: Vec<Vec<Atlas>>,
}

pub(crate) struct Network {
    pub classes: Vec<Class>,
    /// By source.
    pub class_of: Vec<usize>,
    /// All different sets of places that legs end at, and for each way the set of each leg.
    pub destinations: Vec<Leg>,
    pub routes: Vec<Vec<usize>>,
    /// By target, the destination of each room that is searched.
    pub rooms: BTreeMap<usize, usize>,
    /// The alarm's destination.
    pub exits: Option<usize>,
    /// By mouth.
    pub owners: Vec<Owner>,
    /// By target, whether people may have to wait for their turn.
    pub is_guarded: Vec<bool>,
    /// By floor and epoch, if anybody there takes the quickest way.
    pub openings: Vec<Vec<Vec<Segment>>>,
}

pub(crate) fn index_in<T>(list: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) -> usize {
    list.iter().position(|known| is_same(known, &item)).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn rooms_of(way: &Way) -> impl Iterator<Item = usize> {
    way.legs().iter().filter(|leg| leg.search.is_some()).flat_map(|leg| leg.targets.iter().copied())
}

impl Network {
    pub fn new(layout: &Layout, catalogue: &mut Catalogue) -> Self {
        let (mut populations, mut destinations) = (Vec::new(), Vec::new());
        let class_of = layout
            .sources
            .iter()
            .map(|source| index_in(&mut populations, source.people.clone(), Arc::ptr_eq))
            .collect();
        let mut destination = |leg: &Leg| index_in(&mut destinations, leg.way_to(leg.stops()), Leg::eq);
        let ways = || (0..layout.sources.len() + layout.diversions.ways.len()).map(|way| layout.way(way));
        let routes = ways().map(|way| way.legs().iter().map(&mut destination).collect()).collect();
        let rooms = ways().flat_map(rooms_of).map(|room| (room, destination(&Leg::to([Stop::Target(room)])))).collect();
        let exits = layout.events.iter().find_map(|event| match &event.action {
            Action::Alarm { exits, .. } => Some(destination(exits)),
            _ => None,
        });
        let is_guarded = |target: usize| {
            let shuts = |action: &Action| matches!(action, Action::Shut(stop) if *stop == Stop::Target(target));
            (layout.is_steered && layout.targets[target].counter_of.is_none())
                || layout.targets[target].capacity.is_some()
                || layout.events.iter().any(|event| shuts(&event.action))
        };
        let class = |people: Arc<PopulationPlan>| Class { usual: people.usual_speeds(), people, atlases: Vec::new() };
        let mut network = Self {
            classes: populations.into_iter().map(class).collect(),
            class_of,
            destinations,
            routes,
            rooms,
            exits,
            owners: owners(layout),
            is_guarded: (0..layout.targets.len()).map(is_guarded).collect(),
            openings: vec![Vec::new(); layout.floors.len()],
        };
        network.chart(layout, catalogue);
        network
    }

    /// The destinations of a source's route, or the alarm's if its people wait for that.
    pub fn first_route(&self, layout: &Layout, source: usize) -> &[usize] {
        let waits = matches!(&layout.sources[source].way, Way::Route(legs) if legs.is_empty());
        if waits { self.exits.as_slice() } else { &self.routes[source] }
    }

    /// A destination's targets on one floor, in the sets that share a field.
    pub fn target_sets(&self, layout: &Layout, class: usize, destination: &Leg, floor: usize) -> Vec<Vec<usize>> {
        let is_shortest = self.classes[class].people.route_choice == RouteChoice::Shortest;
        let here = destination.targets.iter().filter(|&&target| layout.targets[target].floor == floor);
        let (alike, apart): (Vec<_>, Vec<_>) = here.partition(|&&target| is_shortest && !self.is_guarded[target]);
        apart.into_iter().map(|target| vec![target]).chain(Some(alike).filter(|alike| !alike.is_empty())).collect()
    }

    /// A floor as the narrowest population that comes there finds it at first.
    pub fn narrowest_on(&self, floor: usize) -> Option<&Atlas> {
        let atlases = self.classes.iter().filter_map(|class| class.atlases[floor].first());
        atlases.min_by(|a, b| a.ground.radii.1.total_cmp(&b.ground.radii.1))
    }

    /// The mouth at a place, if it is a vehicle's door.
    pub fn vehicle_door(&self, place: Place) -> Option<usize> {
        let Place::Mouth(mouth) = place else { return None };
        matches!(self.owners[mouth as usize], Owner::Vehicle).then_some(mouth as usize)
    }

    /// The mouths that one leads to.
    pub fn exits_from(&self, layout: &Layout, mouth: usize) -> Vec<usize> {
        match self.owners[mouth] {
            Owner::Passage(index, end) => vec![layout.facilities.passages[index].mouths[1 - end]],
            Owner::Lift(index, _) => {
                layout.facilities.lifts[index].mouths.iter().copied().filter(|&to| to != mouth).collect()
            }
            Owner::Vehicle => Vec::new(),
        }
    }

    /// Why a population never takes a mouth, if it never does.
    pub fn objection(&self, layout: &Layout, class: usize, mouth: &Mouth) -> Option<String> {
        let people = &self.classes[class].people;
        let (width, vehicles, lifts) = (2.0 * people.radii().1, &layout.facilities.vehicles, &layout.facilities.lifts);
        let rooms = vehicles.iter().map(|own| (own.facility, own.room));
        let mut rooms = rooms.chain(lifts.iter().map(|own| (own.facility, own.places.len() as u32)));
        if people.avoids[mouth.facility] {
            Some("which they avoid".into())
        } else if mouth.width < width + 0.001 {
            Some(format!("which at {:.2} m is too narrow for bodies of {width} m", mouth.width))
        } else {
            let is_small = rooms.any(|(facility, room)| facility == mouth.facility && room < people.places);
            is_small.then(|| format!("which has fewer than the {} places that each of them takes", people.places))
        }
    }

    /// What a population may head for on a floor, and whether that is sure to be needed.
    fn aims(&self, layout: &Layout, class: usize, floor: usize) -> Vec<(Aim, bool)> {
        let sources = || (0..layout.sources.len()).filter(|&source| self.class_of[source] == class);
        let mouths: Vec<_> =
            layout.facilities.mouths.iter().enumerate().filter(|(_, mouth)| mouth.floor == floor).collect();
        let comes_here = |source: &usize| !mouths.is_empty() || layout.sources[*source].floor == floor;
        if !sources().any(|source| comes_here(&source)) {
            return Vec::new();
        }
        let followed = sources().filter(comes_here).flat_map(|source| layout.fetchers_of(source).chain([source]));
        let on_route =
            |way: usize| self.routes[way].iter().chain(rooms_of(layout.way(way)).map(|room| &self.rooms[&room]));
        let diverted = layout.sources.len()..self.routes.len();
        let destinations: BTreeSet<_> = followed.chain(diverted).flat_map(on_route).chain(&self.exits).collect();
        let sets = destinations
            .into_iter()
            .flat_map(|&destination| self.target_sets(layout, class, &self.destinations[destination], floor));
        let counters = layout
            .targets
            .iter()
            .enumerate()
            .filter(|(_, target)| target.counter_of.is_some() && target.floor == floor);
        let mut aims = Vec::new();
        for set in sets.chain(counters.map(|(target, _)| vec![target])) {
            aims.extend(self.is_guarded[set[0]].then(|| (Aim::Near(Box::new(Aim::Targets(set.clone()))), false)));
            aims.push((Aim::Targets(set), true));
        }
        let spare =
            (0..layout.targets.len()).filter(|&target| layout.is_steered && layout.targets[target].floor == floor);
        for aim in spare.map(|target| Aim::Targets(vec![target])) {
            aims.extend([(Aim::Near(Box::new(aim.clone())), false), (aim, false)]);
        }
        for source in sources().map(|source| &layout.sources[source]).filter(|source| source.floor == floor) {
            aims.extend(if let Way::Heading(heading) = source.way {
                Some((Aim::Heading(heading), true))
            } else {
                None
            });
        }
        for &(index, mouth) in mouths.iter().filter(|(_, mouth)| !mouth.is_outside) {
            let is_way_in = match self.owners[index] {
                Owner::Passage(passage, end) => end == 0 || !layout.facilities.passages[passage].one_way,
                Owner::Lift(..) | Owner::Vehicle => {
                    aims.extend([Aim::Near, Aim::Away].map(|aim| (aim(Box::new(Aim::Mouth(index))), false)));
                    true
                }
            };
            aims.push((Aim::Mouth(index), is_way_in && self.objection(layout, class, mouth).is_none()));
        }
        let may_stay = layout.is_steered
            || !layout.diversions.areas.is_empty()
            || sources().any(|source| matches!(&layout.sources[source].way, Way::Route(legs) if legs.is_empty()));
        if may_stay || layout.is_social() || !(mouths.is_empty() && layout.events.is_empty() && !aims.is_empty()) {
            aims.push((Aim::Stay, false));
        }
        aims.extend((1..layout.floors[floor].grounds.len()).map(|epoch| (Aim::Clear(epoch), false)));
        aims
    }

    fn chart(&mut self, layout: &Layout, catalogue: &mut Catalogue) {
        let (mut keys, mut sheets) = (Vec::new(), Vec::new());
        for (class, floor) in
            (0..self.classes.len()).flat_map(|class| (0..layout.floors.len()).map(move |floor| (class, floor)))
        {
            let (aims, radii) = (self.aims(layout, class, floor), self.classes[class].people.radii());
            let epochs = 0..if aims.is_empty() { 0 } else { layout.floors[floor].grounds.len() };
            let numbers: Vec<_> =
                epochs.map(|epoch| index_in(&mut keys, (floor, epoch, radii), PartialEq::eq)).collect();
            sheets.push((class, floor, aims, numbers));
        }
        let grounds: Vec<_> =
            keys.par_iter().map(|&(floor, epoch, radii)| Arc::new(Ground::new(layout, floor, epoch, radii))).collect();
        let looks_about = |class: usize, floor: usize| {
            self.classes[class].people.route_choice == RouteChoice::Quickest && layout.floors[floor].period.is_none()
        };
        let narrowest = |floor: usize| {
            let here =
                sheets.iter().filter(|sheet| sheet.1 == floor && looks_about(sheet.0, floor) && !sheet.3.is_empty());
            let numbers = here.map(|sheet| &sheet.3).min_by(|a, b| keys[a[0]].2.1.total_cmp(&keys[b[0]].2.1));
            numbers
                .into_iter()
                .flatten()
                .map(|&number| openings(&grounds[number].region, &grounds[number].barriers))
                .collect()
        };
        self.openings = (0..layout.floors.len()).into_par_iter().map(narrowest).collect();
        let mut through = BTreeMap::new();
        for (class, floor, aims, numbers) in &sheets {
            let people = &self.classes[*class].people;
            let atlas = |(epoch, &number): (usize, &usize)| {
                let ground = &grounds[number];
                let goal = |(aim, is_needed): &(Aim, bool)| {
                    (aim.clone(), catalogue.to((number, ground), aim, people.crowding, *is_needed))
                };
                let goals = aims.iter().map(goal).collect();
                let openings =
                    self.openings[*floor].get(epoch).filter(|_| people.route_choice == RouteChoice::Quickest);
                let both_ways = |(index, line): (usize, &Segment)| {
                    let ways = [*line, Segment::new(line.to, line.from)];
                    *through.entry((number, index)).or_insert_with(|| ways.map(|way| catalogue.through(ground, way)))
                };
                let mouths = layout.facilities.mouths.iter().enumerate().filter(|(_, mouth)| mouth.floor == *floor);
                let origin = layout.floors[*floor].origin;
                let mut atlas = Atlas {
                    ground: ground.clone(),
                    goals,
                    doorsteps: mouths
                        .filter_map(|(index, mouth)| Some((index, doorstep(ground, mouth, origin)?)))
                        .collect(),
                    through: openings.into_iter().flatten().enumerate().map(both_ways).collect(),
                    hops: Hops::default(),
                };
                if people.route_choice == RouteChoice::Planned {
                    atlas.hops = Hops::new(layout, self, *class, (number, &atlas), catalogue);
                }
                atlas
            };
            let atlases = numbers.iter().enumerate().map(atlas).collect();
            self.classes[*class].atlases.push(atlases);
        }
    }

    /// The counters that a passage queues for.
    pub fn counters(layout: &Layout, facility: usize) -> impl Iterator<Item = usize> + '_ {
        let is_queue = layout.facilities.all[facility].kind == FacilityKind::ServicePoint;
        (0..if is_queue { layout.targets.len() } else { 0 })
            .filter(move |&target| layout.targets[target].counter_of == Some(facility))
    }
}

fn owners(layout: &Layout) -> Vec<Owner> {
    let facilities = &layout.facilities;
    let mut owners = vec![Owner::Vehicle; facilities.mouths.len()];
    for (index, passage) in facilities.passages.iter().enumerate() {
        passage.mouths.iter().enumerate().for_each(|(end, &mouth)| owners[mouth] = Owner::Passage(index, end));
    }
    for (index, lift) in facilities.lifts.iter().enumerate() {
        lift.mouths.iter().enumerate().for_each(|(stop, &mouth)| owners[mouth] = Owner::Lift(index, stop));
    }

    owners
}

/// A place right in front of a mouth where a body fits, as near to its middle as can be.
fn doorstep(ground: &Ground, mouth: &Mouth, origin: Point) -> Option<Point> {
    let radius = ground.barriers.radius;
    let shifts = 0..=((mouth.width / 2.0 - radius).max(0.0) / 0.05) as u32;
    shifts.flat_map(|shift| [0.05, -0.05].map(|by| by * f64::from(shift))).find_map(|left| {
        let way =
            Segment::new(mouth.at(0.002, left), mouth.at(THRESHOLD.max(2.0 * radius - 0.1), left)).shifted(-origin);
        (!mouth.is_outside && ground.holds(way.to, radius) && !ground.barriers.block(way)).then_some(way.to)
    })
}

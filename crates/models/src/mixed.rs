//! Several models in one run (Seer 2015, section 4.2.4). Each sees the others' people near its
//! borders, and takes somebody over only where it has room, so that queues spill back.

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, Purpose, SocialInfluence, World, wrap};
use passus_geometry::{Barriers, Point, PointHash, Segment, openings};
use passus_modelling::ModelDomain;
use passus_scenario::{Layout, Problems, spell};

/// Models see each other's people within this many metres of a border.
const BORDER: f64 = 2.0;
/// Nobody is handed on again within this many seconds.
const SETTLING: f64 = 1.0;
/// A free spot is looked for on rings of these radii.
const RINGS: [f64; 3] = [0.2, 0.4, 0.6];
const MARGIN: f64 = 2e-4;

/// What is known of a person, whichever model moves them.
#[derive(Clone, Copy)]
struct Record {
    part: usize,
    person: Person,
    order: Order,
    /// The time of their latest footfall, and their velocity up to it.
    latest: f64,
    velocity: Point,
    /// Whether they have reported their order's target.
    has_arrived: bool,
    settles: f64,
    /// Whether they stand beyond a border, and wait for room there.
    is_held: bool,
    /// When they will be on the free spot that the new model has them on already.
    lands: Option<f64>,
    is_near_border: bool,
}

pub struct Mixed {
    world: Arc<World>,
    /// A later one's domain counts before an earlier one's.
    parts: Vec<(ModelDomain, Box<dyn Model>)>,
    /// What is known of each slot's person.
    records: Vec<Option<Record>>,
    bystanders: Vec<Person>,
    has_borders: bool,
    now: f64,
}

impl Mixed {
    pub fn new(world: Arc<World>, parts: Vec<(ModelDomain, Box<dyn Model>)>) -> Self {
        let has_borders = parts.iter().any(|(domain, _)| domain.area.is_some());
        Self { world, parts, records: Vec::new(), bystanders: Vec::new(), has_borders, now: 0.0 }
    }

    fn place(&self, person: &Person) -> Point {
        wrap(person.position, self.world.layout.floors[person.floor].period)
    }

    fn part_at(&self, person: &Person) -> usize {
        self.parts.iter().rposition(|(domain, _)| domain.holds(person.floor, self.place(person))).unwrap_or(0)
    }

    fn is_near_border(&self, person: &Person) -> bool {
        let areas = self
            .parts
            .iter()
            .filter(|(domain, _)| domain.meets(person.floor))
            .filter_map(|(domain, _)| domain.area.as_ref());
        areas.into_iter().any(|area| area.outline().distance_up_to(self.place(person), BORDER) < BORDER)
    }

    fn record(&mut self, slot: u32) -> &mut Record {
        self.records[slot as usize].as_mut().expect("they were admitted")
    }

    fn at_borders(&self) -> impl Iterator<Item = (u32, Record)> {
        (0..)
            .zip(&self.records)
            .filter_map(|(slot, record)| Some((slot, record.filter(|record| record.is_near_border)?)))
    }

    fn show_each_other(&mut self) {
        let bodies: Vec<_> = self
            .at_borders()
            .map(|(_, record)| record)
            .filter(|record| self.parts[record.part].1.has_bodies())
            .collect();
        for (part, (domain, model)) in self.parts.iter_mut().enumerate() {
            let others = bodies.iter().filter(|record| record.part != part).map(|record| record.person);
            let seen: Vec<_> =
                self.bystanders.iter().copied().chain(others).filter(|body| domain.meets(body.floor)).collect();
            model.set_bystanders(&seen);
        }
    }

    /// The nearest place where a body fits among `bodies`, in sight of where it is.
    fn free_spot(&self, slot: u32, record: &Record, bodies: &PointHash<(u32, Person)>) -> Option<Point> {
        let (person, place, goal) = (record.person, self.place(&record.person), &self.world.goals[record.order.goal]);
        let way = goal.field.downhill(place).normalize_or(Point::X);
        let eighth = Point::splat(std::f64::consts::FRAC_1_SQRT_2);
        let directions = || std::iter::successors(Some(way), move |direction| Some(direction.rotate(eighth))).take(8);
        let shifts = std::iter::once(Point::ZERO)
            .chain(RINGS.into_iter().flat_map(|ring| directions().map(move |direction| direction * ring)));
        let is_free = |&shift: &Point| {
            let is_clear = |(other, body): &(u32, Person)| {
                *other == slot
                    || body.floor != person.floor
                    || self.place(body).distance(place + shift) >= body.radius + person.radius + MARGIN
            };
            bodies.around(place + shift).all(is_clear)
                && goal.barriers.walls.distance_up_to(place + shift, 1.1)
                    >= person.radius + if shift == Point::ZERO { -1e-6 } else { MARGIN }
                && goal.field.at(place + shift).is_finite()
                && !goal.barriers.block(Segment::new(place, place + shift))
        };
        shifts.into_iter().find(is_free).map(|shift| person.position + shift)
    }

    fn hand_over(&mut self) {
        let mut bodies =
            PointHash::new(2.0 * self.at_borders().map(|(_, record)| record.person.radius).fold(0.3, f64::max) + 0.01);
        let solid = self
            .at_borders()
            .filter(|(_, record)| self.parts[record.part].1.has_bodies())
            .map(|(slot, record)| (slot, record.person));
        solid
            .chain(self.bystanders.iter().map(|body| (u32::MAX, *body)))
            .for_each(|(slot, body)| bodies.insert(self.place(&body), (slot, body)));
        let is_walking = |record: &Record| {
            record.order.from <= self.now && record.order.purpose != Purpose::Wait && !record.has_arrived
        };
        let mut crossing: Vec<_> =
            self.at_borders().filter(|(_, record)| is_walking(record) && record.settles <= self.now).collect();
        crossing.sort_by(|a, b| a.1.latest.total_cmp(&b.1.latest));
        for (slot, record) in crossing {
            let part = self.part_at(&record.person);
            if part == record.part {
                continue;
            }
            let spot = if self.parts[part].1.has_bodies() {
                self.free_spot(slot, &record, &bodies)
            } else {
                Some(record.person.position)
            };
            let Some(position) = spot.filter(|_| self.parts[part].1.has_room(&record.person, record.order.goal)) else {
                // Two models with bodies keep their people apart already, so those may walk on until there is room.
                let must_stand = !(self.parts[part].1.has_bodies() && self.parts[record.part].1.has_bodies());
                if must_stand && !std::mem::replace(&mut self.record(slot).is_held, true) {
                    self.parts[record.part].1.direct(slot, Order { from: f64::INFINITY, ..record.order });
                }
                continue;
            };
            let way = position.distance(record.person.position);
            let lands = (way > 0.0).then(|| (record.latest + way / record.person.speed).max(self.now + 1e-3));
            let (person, velocity) =
                (Person { position, ..record.person }, (!record.is_held).then_some(record.velocity));
            self.parts[record.part].1.remove(slot);
            self.parts[part].1.admit(
                slot,
                &person,
                Order { from: lands.unwrap_or(record.latest), velocity, ..record.order },
            );
            bodies.insert(self.place(&person), (slot, person));
            *self.record(slot) = Record { part, person, lands, is_held: false, settles: self.now + SETTLING, ..record };
        }
    }
}

/// People see another model's people as bodies that rest, so they give way to them less well, and that lowers a door's flow.
pub fn warn_of_border_in_opening(layout: &Layout, domain: &ModelDomain, problems: &mut Problems) {
    const NEAR: f64 = 0.7;
    let Some((area, floor)) = domain.area.as_ref().zip((0..layout.floors.len()).find(|&floor| domain.meets(floor)))
    else {
        return;
    };
    let (plan, radius) =
        (&layout.floors[floor], layout.sources.iter().map(|own| own.people.radii().1).fold(1.0, f64::min));
    let barriers = Barriers::with_entrances(&plan.grounds[0], radius, &layout.facilities.edges_on(floor, plan.origin));
    let is_at_border = |opening: &Segment| {
        let (middle, onward) = (opening.at(0.5), opening.along().normalize().perp() * NEAR);
        let [before, after] = [middle - onward, middle + onward];
        plan.grounds[0].contains(before)
            && plan.grounds[0].contains(after)
            && area.contains(before) != area.contains(after)
    };
    if let Some(opening) = openings(&plan.grounds[0], &barriers).into_iter().find(is_at_border) {
        let place = spell(opening.at(0.5) + plan.origin);
        let cause = format!(
            "the region's border runs through the opening at {place}, which then passes about a tenth fewer people"
        );
        problems.warning(&domain.path, cause, "move the border at least 1 m away from it");
    }
}

impl Model for Mixed {
    fn interval(&self) -> f64 {
        self.parts.iter().map(|(_, model)| model.interval()).fold(f64::INFINITY, f64::min)
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        let (part, is_near_border) = (self.part_at(person), self.is_near_border(person));
        self.parts[part].1.admit(slot, person, order);
        self.records.resize(self.records.len().max(slot as usize + 1), None);
        let (latest, velocity) = (order.from, order.velocity.unwrap_or_default());
        self.records[slot as usize] = Some(Record {
            part,
            person: *person,
            order,
            latest,
            velocity,
            has_arrived: false,
            settles: 0.0,
            is_held: false,
            lands: None,
            is_near_border,
        });
    }

    fn direct(&mut self, slot: u32, order: Order) {
        let record = self.record(slot);
        let order = Order { from: order.from.max(record.lands.unwrap_or(0.0)), ..order };
        (record.order, record.latest, record.has_arrived, record.is_held) = (order, order.from, false, false);
        let part = record.part;
        self.parts[part].1.direct(slot, order);
    }

    fn remove(&mut self, slot: u32) {
        self.records[slot as usize].take().inspect(|record| self.parts[record.part].1.remove(slot));
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.record(slot).person.speed = speed;
        let part = self.record(slot).part;
        self.parts[part].1.set_speed(slot, speed);
    }

    fn set_speed_on_treads(&mut self, slot: u32, speed: f64, tread: f64) {
        // The slower speed is what another model would take over.
        self.set_speed(slot, passus_engine::speed_on_treads(speed, tread));
        let part = self.record(slot).part;
        self.parts[part].1.set_speed_on_treads(slot, speed, tread);
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        self.parts.iter_mut().for_each(|(_, model)| model.set_influences(influences));
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        bodies.clone_into(&mut self.bystanders);
    }

    fn speed_alone(&self, slot: u32, free_speed: f64) -> f64 {
        let record = self.records.get(slot as usize).and_then(Option::as_ref);
        self.parts[record.map_or(0, |record| record.part)].1.speed_alone(slot, free_speed)
    }

    fn fault(&self) -> Option<&str> {
        self.parts.iter().find_map(|(_, model)| model.fault())
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        if self.has_borders {
            self.hand_over();
        }
        self.show_each_other();
        for (slot, record) in (0..).zip(&mut self.records).filter_map(|(slot, record)| Some((slot, record.as_mut()?))) {
            let landed = record.lands.take_if(|lands| *lands <= until);
            footfalls.extend(landed.map(|time| Footfall {
                slot,
                time,
                position: record.person.position,
                reached: None,
            }));
        }
        self.parts.iter_mut().for_each(|(_, model)| model.advance(until, footfalls));
        footfalls.sort_by(|a, b| a.time.total_cmp(&b.time));
        for footfall in if self.has_borders { &footfalls[..] } else { &[] } {
            let person = Person { position: footfall.position, ..self.record(footfall.slot).person };
            let is_near_border =
                self.is_near_border(&person) || self.part_at(&person) != self.record(footfall.slot).part;
            let record = self.record(footfall.slot);
            let velocity = (person.position - record.person.position) / (footfall.time - record.latest).max(1e-3);
            (record.person, record.latest, record.velocity) =
                (person, footfall.time, velocity.clamp_length_max(person.speed));
            (record.has_arrived, record.is_near_border) =
                (record.has_arrived || footfall.reached.is_some(), is_near_border);
        }
        self.now = until;
    }
}

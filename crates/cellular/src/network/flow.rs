//! People's hops from area to area, in order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use passus_engine::{Curve, Footfall, Goal, Meter, Model, Order, Person, SocialInfluence, World, wrap};
use passus_geometry::{Field, Point, Segment};
use passus_modelling::{Member, Roster};

use super::areas::Areas;
use super::parameters::Parameters;

/// The length of a hop, in metres. It is shorter than an area, so that none is skipped.
const HOP: f64 = 1.0;
const INTERVAL: f64 = 0.4;
/// Somebody who cannot go on tries again after this many seconds.
const RETRY: f64 = 0.7;
const LONGEST_HEADWAY: f64 = 10.0;
/// Somebody who is held up has a row this often, so that their standing counts in speeds.
const LONGEST_SILENCE: f64 = 3.0;
/// People stop this far short of a facility's threshold, where they would be in each other's way.
const SHORT_OF_ENTRANCE: f64 = 0.25;
/// The density of a smaller area is reckoned on this many m².
const SMALLEST_AREA: f64 = 1.0;
/// Where the way straight on is full, people turn by these sines, to either side.
const TURNS: [f64; 3] = [0.0, 0.64, 0.94];

struct Traveller {
    member: Member,
    area: Option<u32>,
    /// The hop that they are in: it ends at their next turn. They count for its area already.
    hop: Option<Point>,
    /// The share of their free speed that they were given when they came into their area.
    share: Option<f64>,
    turn: f64,
    latest_row: f64,
}

impl AsMut<Member> for Traveller {
    fn as_mut(&mut self) -> &mut Member {
        &mut self.member
    }
}

/// One floor's areas and openings, and how full they are.
struct AreaLoads {
    areas: Areas,
    /// For each area, the goal of everybody in it, and how many bodies of other models it holds.
    goals: Vec<Vec<usize>>,
    bystanders: Vec<u32>,
    /// For each area, when the latest person came in, as its flow reckons it.
    entries: Vec<f64>,
    /// Each opening has a meter that limits its flow.
    meters: Vec<Meter>,
}

pub struct Network {
    parameters: Parameters,
    world: Arc<World>,
    roster: Roster<Traveller>,
    floors: Vec<AreaLoads>,
    /// The turns to come, each as a time's bits and a slot. `is_present` says which slots are still in use.
    turns: BinaryHeap<Reverse<(u64, u32)>>,
    is_present: Vec<bool>,
    influences: Vec<SocialInfluence>,
    now: f64,
}

impl AreaLoads {
    fn area_at(&mut self, world: &World, floor: usize, position: Point) -> Option<u32> {
        let area = self.areas.at(&world.layout, wrap(position, world.layout.floors[floor].period));
        self.goals.resize(self.areas.sizes.len(), Vec::new());
        self.bystanders.resize(self.areas.sizes.len(), 0);
        self.entries.resize(self.areas.sizes.len(), f64::NEG_INFINITY);
        area
    }

    /// The people in an area, and the m² that they have.
    fn load(&self, area: u32) -> (f64, f64) {
        let area = area as usize;
        (self.goals[area].len() as f64 + f64::from(self.bystanders[area]), self.areas.sizes[area].max(SMALLEST_AREA))
    }

    /// The share of their free speed for somebody who comes into an area, or `is_in` it. As on stairs, they count
    /// themselves as half, and a queue drains at the greatest flow.
    fn share_in(&self, area: Option<u32>, is_in: bool) -> f64 {
        let others = area.map(|area| self.load(area)).map(|(people, size)| (people - f64::from(is_in), size));
        others
            .filter(|(others, _)| *others > 0.0)
            .map_or(1.0, |(others, size)| Curve::LEVEL.share_at((others + 0.5) / size))
    }

    /// A crowded area takes people only at the flow of its density, as in Daganzo's (1994) cell transmission model.
    fn next_entry(&self, area: u32, speed: f64) -> f64 {
        let (people, size) = self.load(area);
        let headway = Curve::LEVEL.intake_at(people / size).map_or(0.0, |intake| 1.0 / (intake * speed * size.sqrt()));
        self.entries[area as usize] + headway.min(LONGEST_HEADWAY)
    }

    /// A stream always gets one of its people in, or two that meet would fill their areas and lock.
    fn has_room(&self, area: Option<u32>, goal: usize, full_density: f64) -> bool {
        area.is_none_or(|area| {
            let ((people, size), goals) = (self.load(area), &self.goals[area as usize]);
            people + 1.0 <= full_density * size || (!goals.is_empty() && !goals.contains(&goal))
        })
    }

    fn enter(&mut self, area: Option<u32>, goal: usize) {
        area.inspect(|&area| self.goals[area as usize].push(goal));
    }

    fn leave(&mut self, area: Option<u32>, goal: usize) {
        if let Some(goals) = area.map(|area| &mut self.goals[area as usize]) {
            goals.iter().position(|&own| own == goal).map(|index| goals.swap_remove(index));
        }
    }
}

/// A straight hop from a place that leads nearer to the goal, as long as walls allow.
fn hop_towards(
    (goal, field): (&Goal, &Field),
    place: Point,
    direction: Point,
    length: f64,
    radius: f64,
) -> Option<Point> {
    let here = field.at(place);
    [1.0, 0.5, 0.2].into_iter().find_map(|share| {
        let wish = place + direction * length * share;
        let end = goal.barriers.walls.push_clear(wish, radius).filter(|end| end.distance(place) <= 1.2 * length)?;
        let gain = here - field.at(end);
        (gain > 0.2 * end.distance(place) && !goal.barriers.block(Segment::new(place, end))).then_some(end - place)
    })
}

impl Network {
    pub fn new(parameters: Parameters, world: Arc<World>) -> Self {
        let floor = |index: usize| {
            let areas = Areas::new(&world.layout, index);
            AreaLoads {
                meters: vec![Meter::default(); areas.openings.len()],
                areas,
                goals: Vec::new(),
                bystanders: Vec::new(),
                entries: Vec::new(),
            }
        };
        let floors = (0..world.layout.floors.len()).map(floor).collect();
        Self {
            parameters,
            roster: Roster::new(&world),
            floors,
            world,
            turns: BinaryHeap::new(),
            is_present: Vec::new(),
            influences: Vec::new(),
            now: 0.0,
        }
    }

    fn schedule(&mut self, slot: u32, time: f64) {
        self.roster.get(slot).turn = time;
        self.turns.extend(time.is_finite().then_some(Reverse((time.to_bits(), slot))));
    }

    fn take_turn(&mut self, slot: u32, time: f64, footfalls: &mut Vec<Footfall>) {
        let traveller = self.roster.get(slot);
        let (member, hop) = (&mut traveller.member, traveller.hop.take());
        member.person.position += hop.unwrap_or_default();
        let (goal, person) = (&self.world.goals[member.goal], member.person);
        let place = wrap(person.position, self.world.layout.floors[person.floor].period);
        let is_late = time > traveller.latest_row.max(member.from);
        let reached = member.reach(goal.reached(place, person.radius, goal.field.at(place)).filter(|_| is_late));
        let (is_seeking, is_overdue) = (member.is_seeking(), time > traveller.latest_row + LONGEST_SILENCE);
        let lands = is_seeking.then(|| self.begin_hop(slot, place, time)).flatten();
        // Somebody who has stood needs a row where they set off.
        if is_late && (hop.is_some() || reached.is_some() || lands.is_some() || is_overdue) {
            self.roster.get(slot).latest_row = time;
            footfalls.push(Footfall { slot, time, position: person.position, reached });
        }
        self.schedule(slot, lands.unwrap_or(if is_seeking { time + RETRY } else { f64::INFINITY }));
    }

    /// When the hop ends, if there is room for one.
    fn begin_hop(&mut self, slot: u32, place: Point, time: f64) -> Option<f64> {
        let traveller = self.roster.get(slot);
        let (Member { person, goal: index, .. }, own) = (traveller.member, traveller.area);
        let (goal, floor) = (&self.world.goals[index], &mut self.floors[person.floor]);
        let own_way = self.influences.get(slot as usize).and_then(|own| own.way.as_deref());
        let field = own_way.unwrap_or_else(|| &goal.field);
        let short = if goal.targets.is_empty() { SHORT_OF_ENTRANCE } else { person.radius - 0.05 };
        let left = field.at(place) - if own_way.is_some() { 0.0 } else { short };
        let (way, side) = (field.downhill(place), if (person.id + time as u32).is_multiple_of(2) { 1.0 } else { -1.0 });
        let length =
            Some(left.min(HOP)).filter(|&length| length > 0.03).or((!goal.targets.is_empty()).then_some(0.1))?;
        let sines = TURNS.into_iter().flat_map(|sine| [side * sine, -side * sine]).skip(1);
        for sine in sines {
            let direction = way.rotate(Point::new((1.0 - sine * sine).sqrt(), sine));
            let Some(hop) = hop_towards((goal, field), place, direction, length, person.radius) else { continue };
            let area = floor.area_at(&self.world, person.floor, person.position + hop);
            let next_entry = area.filter(|_| area != own).map(|area| (area, floor.next_entry(area, person.speed)));
            if area != own
                && (!floor.has_room(area, index, self.parameters.full_density)
                    || next_entry.is_some_and(|(_, next)| next > time))
            {
                continue;
            }
            let share = traveller.share.filter(|_| area == own).unwrap_or_else(|| floor.share_in(area, area == own));
            let mut lands = time + hop.length() / (share * person.speed);
            let crossed =
                floor.areas.openings.iter().position(|line| Segment::new(place, place + hop).meets(line).is_some());
            if let Some((meter, line)) =
                crossed.map(|opening| (&mut floor.meters[opening], floor.areas.openings[opening]))
            {
                if meter.free() > lands + RETRY {
                    return None;
                }
                lands = lands.max(meter.free());
                meter.pass(lands, 1.0 / (self.parameters.specific_flow * line.length()));
            }
            next_entry.inspect(|&(area, next)| floor.entries[area as usize] = next.max(time - 2.0 * RETRY));
            floor.leave(own, index);
            floor.enter(area, index);
            (traveller.area, traveller.hop, traveller.share) = (area, Some(hop), Some(share));
            return Some(lands);
        }
        None
    }
}

impl Model for Network {
    fn interval(&self) -> f64 {
        INTERVAL
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        let floor = &mut self.floors[person.floor];
        let area = floor.area_at(&self.world, person.floor, person.position);
        floor.enter(area, order.goal);
        self.roster.add(Traveller {
            member: Member::new(slot, person, order),
            area,
            hop: None,
            share: None,
            turn: 0.0,
            latest_row: self.now,
        });
        self.is_present.resize(self.is_present.len().max(slot as usize + 1), false);
        self.is_present[slot as usize] = true;
        self.schedule(slot, order.from.max(self.now));
    }

    fn direct(&mut self, slot: u32, order: Order) {
        let traveller = self.roster.get(slot);
        let (person, floor) = (traveller.member.person, &mut self.floors[traveller.member.person.floor]);
        floor.leave(traveller.area, traveller.member.goal);
        // A hop that is under way is given up, as it may lead where the new goal's field has no value.
        (traveller.area, traveller.hop) = (floor.area_at(&self.world, person.floor, person.position), None);
        floor.enter(traveller.area, order.goal);
        traveller.member.follow(order);
        traveller.share = None;
        traveller.latest_row = traveller.latest_row.max(self.now);
        self.schedule(slot, order.from.max(self.now));
    }

    fn remove(&mut self, slot: u32) {
        let Traveller { member, area, .. } = self.roster.remove(slot);
        self.floors[member.person.floor].leave(area, member.goal);
        self.is_present[slot as usize] = false;
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.roster.get(slot).member.person.speed = speed;
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        influences.clone_into(&mut self.influences);
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        self.floors.iter_mut().for_each(|floor| floor.bystanders.fill(0));
        for body in bodies.iter().filter(|body| self.world.layout.floors[body.floor].grounds[0].contains(body.position))
        {
            let floor = &mut self.floors[body.floor];
            floor.area_at(&self.world, body.floor, body.position).inspect(|&area| floor.bystanders[area as usize] += 1);
        }
    }

    fn has_bodies(&self) -> bool {
        false
    }

    fn has_room(&mut self, person: &Person, goal: usize) -> bool {
        let floor = &mut self.floors[person.floor];
        let area = floor.area_at(&self.world, person.floor, person.position);
        // They are one of its bystanders so far, and so are others who wait to come in.
        area.is_none_or(|area| floor.goals[area as usize].is_empty())
            || floor.has_room(area, goal, self.parameters.full_density + 0.5)
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        while let Some(&Reverse((bits, slot))) = self.turns.peek().filter(|turn| f64::from_bits(turn.0.0) <= until) {
            self.turns.pop();
            if self.is_present[slot as usize] && self.roster.get(slot).turn.to_bits() == bits {
                self.take_turn(slot, f64::from_bits(bits), footfalls);
            }
        }
        self.now = until;
    }
}

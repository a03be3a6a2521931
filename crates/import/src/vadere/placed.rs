//! Pedestrians who are placed in the topography one by one.

use passus_geometry::{Bounds, Point, Region};
use serde_json::json;

use super::body::Body;
use super::ground::point;
use super::reader::Reader;
use crate::imported::unused_id;
use crate::node::Node;
use crate::notes::counted;
use crate::outline::Outline;
use crate::shapes::tidy;

/// Keeps bodies apart despite rounding.
const SLACK: f64 = 0.001;
/// Nobody is moved further than this to find room.
const FURTHEST_MOVE: f64 = 1.5;
const MOST_PLACED: usize = 20_000;

struct Placed {
    name: String,
    position: Point,
    body: Body,
    targets: Vec<f64>,
    group: Option<f64>,
}

impl Reader {
    pub(super) fn read_placed(&mut self, elements: &Node) {
        let nodes = elements.items();
        if nodes.len() > MOST_PLACED {
            return elements.fail(&format!("are over {MOST_PLACED}, the limit"));
        }
        let mut people: Vec<_> =
            nodes.iter().enumerate().filter_map(|(index, node)| self.placed(index, node)).collect();
        self.make_room(&mut people);
        self.notes.carry_count(people.len(), "placed pedestrian");
        people.sort_by(|a, b| a.group.unwrap_or(f64::MIN).total_cmp(&b.group.unwrap_or(f64::MIN)));
        for party in people.chunk_by(|a, b| a.group.is_some() && a.group == b.group && a.targets == b.targets) {
            // A group walks at the speed of its slowest.
            let speed = |person: &&Placed| person.body.speed.as_f64().unwrap_or(f64::MAX);
            let Some(slowest) = party.iter().min_by(|a, b| speed(a).total_cmp(&speed(b))) else { continue };
            let radius = party.iter().map(|person| person.body.radius).fold(f64::MAX, f64::min);
            let name =
                slowest.group.filter(|_| party.len() > 1).map_or(slowest.name.clone(), |id| format!("group {id}"));
            let positions: Vec<_> = party.iter().map(|person| person.position.to_array().map(tidy)).collect();
            let population = self.population_for(&name, &Body { radius, ..slowest.body.clone() });
            let mut source =
                json!({"id": unused_id(&name, &self.sources), "positions": positions, "population": population});
            self.send(&mut source, &Outline::circle(slowest.position, 0.01).region, &slowest.targets, &name);
            if let Some(groups) = self.groups_of(party.len()).filter(|_| source.get("stays").is_none()) {
                source["groups"] = groups;
            }
            self.sources.push(source);
        }
    }

    fn placed(&mut self, index: usize, node: &Node) -> Option<Placed> {
        let attributes = node.get("attributes");
        let id = attributes.get("id").number().filter(|&id| id >= 0.0);
        let name = id.map_or(format!("pedestrian no. {}", index + 1), |id| format!("pedestrian {id}"));
        if !node.get("type").text_or("PEDESTRIAN").eq_ignore_ascii_case("PEDESTRIAN") {
            self.notes.miss("placed cars");
            node.skip();
            return None;
        }
        let mut body = if attributes.exists() {
            Body { field: self.body.field, ..Body::read(&attributes) }
        } else {
            self.body.clone()
        };
        if let Some(speed) = node.get("freeFlowSpeed").number().filter(|&speed| speed > 0.0) {
            body.speed = tidy(speed).into();
        }
        if node.get("isCurrentTargetAnAgent").flag_or(false) || node.get("idAsTarget").number_or(-1.0) >= 0.0 {
            self.notes.miss("pedestrians who are the target of others");
        }
        let (velocity, first) = (node.get("velocity"), node.get("nextTargetListIndex").number_or(0.0));
        if velocity.exists() && point(&velocity) != Point::ZERO {
            self.notes.approximate("placed pedestrians start from rest");
        }
        node.skip_keys(
            "source followers isChild isLikelyInjured psychologyStatus healthStatus infectionStatus groupSizes \
             agentsInGroup trajectory modelPedestrianMap mostImportantEvent salientBehavior mostImportantStimulus \
             selfCategory footSteps footstepHistory",
        );
        let (position, group) = (point(&node.get("position")), node.get("groupIds").numbers().first().copied());
        Outline::extent(node, &[position])?;
        let targets = node.get("targetIds").numbers().into_iter().skip(first as usize).collect();
        Some(Placed { name, position, body, targets, group: group.filter(|_| self.group_rules.is_some()) })
    }

    /// Vadere's bodies may overlap each other and walls, and ours may not. Those that are free keep their place.
    fn make_room(&mut self, people: &mut Vec<Placed>) {
        let Some(bounds) = Bounds::of(people.iter().map(|person| person.position)) else { return };
        let spawned = self.taken_places(bounds).into_iter();
        let mut room =
            Room { floor: &self.ground.walkable, bodies: spawned.map(|at| (at, self.body.radius)).collect() };
        let is_settled: Vec<_> = people.iter().map(|person| room.take(person.position, person.body.radius)).collect();
        let (mut is_settled, mut moves) = (is_settled.into_iter(), Vec::new());
        people.retain_mut(|person| {
            if is_settled.next() == Some(true) {
                return true;
            }
            let Some(place) = around(person.position).find(|&place| room.take(place, person.body.radius)) else {
                self.notes.miss(format!("{}, for whom there is no room", person.name));
                return false;
            };
            moves.push(std::mem::replace(&mut person.position, place).distance(place));
            true
        });
        if let Some(longest) = moves.iter().copied().reduce(f64::max) {
            let moved = counted(moves.len(), "placed pedestrian");
            self.notes.repair(format!("{moved} overlapped others or walls, and moved by up to {longest:.2} m"));
        }
    }
}

struct Room<'a> {
    floor: &'a Region,
    bodies: Vec<(Point, f64)>,
}

impl Room<'_> {
    fn take(&mut self, place: Point, radius: f64) -> bool {
        let clear = radius + SLACK;
        let is_free = self.floor.contains(place)
            && self.floor.outline().distance_up_to(place, 2.0 * clear) >= clear
            && self
                .bodies
                .iter()
                .rev()
                .all(|&(other, wide)| other.distance_squared(place) >= (wide + clear) * (wide + clear));
        self.bodies.extend(is_free.then_some((place, radius)));
        is_free
    }
}

/// Points on ever wider rings.
fn around(centre: Point) -> impl Iterator<Item = Point> {
    const SPACING: f64 = 0.02;
    const DIRECTIONS: u32 = 32;
    (1..=(FURTHEST_MOVE / SPACING) as u32).flat_map(move |ring| {
        (0..DIRECTIONS).map(move |turn| {
            let (sin, cos) = libm::sincos(std::f64::consts::TAU * f64::from(turn) / f64::from(DIRECTIONS));
            centre + Point::new(cos, sin) * SPACING * f64::from(ring)
        })
    })
}

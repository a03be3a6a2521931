//! The narrow places at which queues form, and which of them comes first on somebody's way.

use passus_geometry::{Point, Segment};
use passus_scenario::Limits;
use rustc_hash::FxHashMap;

use crate::routes::Conditions;
use crate::world::{Place, Traveller, UsualFlow, World};

/// What people expect of a doorway, and of a target that they vanish at, per metre and second.
const OPENING_FLOW: f64 = 1.3;
const TARGET_FLOW: f64 = 2.0;
/// Ways are traced in steps of this length, and remembered in squares of this side.
const STEP: f64 = 0.4;
const LONGEST_TRACE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// It is on this floor, and has that index among its openings.
    Opening(u32, u32),
    At(Place),
}

impl Gate {
    pub fn opening(self, world: &World, conditions: &Conditions) -> Option<Segment> {
        let Self::Opening(floor, index) = self else { return None };
        Some(world.network.openings[floor as usize][conditions.epochs[floor as usize]][index as usize])
    }

    /// The point that one has to see from `place` to know the gate's queue.
    pub fn front(self, world: &World, conditions: &Conditions, place: Point) -> Point {
        let layout = &world.layout;
        match (self, self.opening(world, conditions)) {
            (_, Some(line)) => {
                let left = line.along().normalize().perp();
                line.at(0.5) + left * 0.5_f64.copysign(left.dot(place - line.from))
            }
            (Self::At(Place::Entrance(index)), _) => {
                let entrance = &layout.facilities.entrances[index as usize];
                entrance.at(0.5, 0.0) - layout.floors[entrance.floor].origin
            }
            (Self::At(Place::Target(index)), _) => layout.targets[index as usize]
                .area
                .closest_point(place)
                .map_or(place, |point| point.move_towards(place, 0.1)),
            (Self::Opening(..), None) => place,
        }
    }

    pub fn usual_flow(self, world: &World, conditions: &Conditions) -> UsualFlow {
        let World { layout, network, .. } = world;
        match self {
            Self::Opening(..) => {
                UsualFlow::Watched(OPENING_FLOW * self.opening(world, conditions).map_or(1.0, |line| line.length()))
            }
            Self::At(Place::Target(index)) => {
                let target = &layout.targets[index as usize];
                let turnover = || 1.0 / target.wait.mean(Limits::DELAY).max(1.0);
                let width = target.area.bounds().map_or(1.0, |bounds| bounds.size().length());
                let limited = target.capacity.map(|capacity| UsualFlow::Fixed(f64::from(capacity) * turnover()));
                limited.unwrap_or(UsualFlow::Watched(TARGET_FLOW * width))
            }
            Self::At(Place::Entrance(index)) => {
                let (index, speeds) = (index as usize, network.classes[0].usual);
                let is_halted = conditions.is_halted[layout.facilities.entrances[index].facility];
                let traveller = Traveller { speeds, stair_effort: 1.0, is_halted };
                network.connections.at(index).usual_flow(layout, network.connections.end_of(index), traveller)
            }
        }
    }
}

type Square = [i32; 2];

/// Remembers for each goal and square the first opening on the way from there, and the field's value in it.
#[derive(Default)]
pub(super) struct Ways {
    first: FxHashMap<(u32, Square), Option<(u32, f32)>>,
    trail: Vec<Square>,
}

impl Ways {
    /// The first gate on the way to a goal that ends at `end`, and the metres to it.
    pub fn first_gate(
        &mut self,
        world: &World,
        conditions: &Conditions,
        goal: usize,
        end: Place,
        place: Point,
    ) -> (Gate, f64) {
        let way = world.goals[goal].field.at(place);
        match self.trace(world, conditions, goal, place) {
            Some((opening, left)) => {
                (Gate::Opening(world.goals[goal].floor as u32, opening), (way - f64::from(left)).max(0.0))
            }
            None => (Gate::At(end), way),
        }
    }

    fn trace(&mut self, world: &World, conditions: &Conditions, index: usize, mut place: Point) -> Option<(u32, f32)> {
        let goal = &world.goals[index];
        let openings =
            world.network.openings[goal.floor].get(conditions.epochs[goal.floor]).filter(|all| !all.is_empty())?;
        let square = |place: Point| (place / STEP).floor().to_array().map(|index| index as i32);
        self.trail.clear();
        let found = loop {
            if let Some(&known) = self.first.get(&(index as u32, square(place))) {
                break known;
            }
            self.trail.push(square(place));
            let (here, down) = (goal.field.at(place), goal.field.downhill(place));
            let mut steps =
                [STEP, STEP / 2.0, STEP / 4.0].into_iter().map(|length| Segment::new(place, place + down * length));
            let Some(step) =
                steps.find(|step| goal.field.at(step.to) < here).filter(|_| self.trail.len() < LONGEST_TRACE)
            else {
                break None;
            };
            if let Some((opening, share)) =
                (0..).zip(openings).find_map(|(number, line)| Some((number, step.meets(line)?)))
            {
                break Some((opening, goal.field.at(step.at(share)).min(here) as f32));
            }
            place = step.to;
        };
        self.first.extend(self.trail.iter().map(|&square| ((index as u32, square), found)));
        found
    }
}

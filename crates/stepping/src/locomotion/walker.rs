//! What the model keeps about one person.

use passus_engine::{Order, Person, Purpose};
use passus_geometry::Point;
use passus_scenario::Random;

use super::gait::Gait;

/// Coming less than this share of a stride nearer is being held up.
pub const POOR_STEP: f32 = 0.25;
const HEADWAY_UNIT: f32 = 0.02;
/// Nobody asks for the goal of somebody who rests.
const NO_GOAL: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intent {
    /// They stand still until their first step.
    Resting {
        purpose: Purpose,
    },
    Seeking {
        leaves: bool,
    },
    /// They have reached their target, and stay about it.
    Lingering,
    /// They keep low on a field, and have no target.
    Waiting,
    Gone,
}

impl Intent {
    #[inline(always)]
    pub fn under_way(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Wait => Self::Waiting,
            _ => Self::Seeking { leaves: purpose == Purpose::Leave },
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub position: Point,
    /// When their next foot comes down.
    pub next_step: f64,
    pub random: Random,
    pub slot: u32,
    pub goal: u16,
    pub stride: f32,
    /// A step takes this long, however short it is.
    pub step_duration: f32,
    pub radius: f32,
    /// Their velocity in their latest step.
    velocity: [f32; 2],
    /// No wall or entrance is nearer than this.
    pub open_floor: f32,
    /// How much nearer to the goal they are than when they last made progress.
    pub gained: f32,
    /// Steps since they last made progress. After 255 it counts on from 128.
    pub held_up: u8,
    /// Steps that they have let pass, waiting for somebody to change places with them.
    pub offers: u8,
    /// Through how many more people behind them a request for room is to be passed.
    pub request: u8,
    pub intent: Intent,
    /// How much nearer to the goal their latest step led, in units of `HEADWAY_UNIT`.
    headway: u8,
}

impl Walker {
    /// Somebody who stands until they get an order, and by how many deviations their stride is longer than the mean.
    pub fn new(slot: u32, person: &Person, gait: &Gait, seed: u64) -> (Self, f64) {
        let mut random = Random::new(seed, person.id, "steps");
        let deviations = random.normal();
        let stride = gait.stride(person.speed, deviations);
        let walker = Self {
            position: person.position,
            next_step: f64::INFINITY,
            random,
            slot,
            goal: NO_GOAL,
            stride: stride as f32,
            step_duration: (stride / person.speed) as f32,
            radius: person.radius as f32,
            velocity: [0.0; 2],
            open_floor: 0.0,
            gained: 0.0,
            held_up: 0,
            offers: 0,
            request: 0,
            headway: 0,
            intent: Intent::Resting { purpose: Purpose::Wait },
        };
        (walker, deviations)
    }

    /// `earliest` is the first moment that is yet to be simulated.
    pub fn follow(&mut self, order: Order, earliest: f64) {
        let duration = f64::from(self.step_duration);
        self.goal = order.goal as u16;
        self.next_step = (order.from + duration).max(earliest);
        let walks_on = order.from <= earliest && matches!(self.intent, Intent::Seeking { .. } | Intent::Waiting);
        self.intent =
            if walks_on { Intent::under_way(order.purpose) } else { Intent::Resting { purpose: order.purpose } };
        (self.gained, self.held_up, self.offers) = (0.0, 0, 0);
        let comes_to_rest = order.from > earliest + 2.0 * duration;
        if let Some(velocity) = order.velocity.or(comes_to_rest.then_some(Point::ZERO)) {
            self.set_velocity(velocity);
            self.headway = ((velocity.length() * duration) as f32 / HEADWAY_UNIT).ceil() as u8;
            self.request = 0;
        }
    }

    /// Changes the stride and the time of a step, beginning with the one that is under way.
    pub fn set_pace(&mut self, stride: f32, step_duration: f32, earliest: f64) {
        if (stride, step_duration) != (self.stride, self.step_duration) {
            self.next_step = (self.sets_off() + f64::from(step_duration)).max(earliest);
            (self.stride, self.step_duration) = (stride, step_duration);
        }
    }

    /// When somebody who rests will set off.
    pub fn sets_off(&self) -> f64 {
        self.next_step - f64::from(self.step_duration)
    }

    pub fn free_speed(&self) -> f64 {
        (self.stride / self.step_duration).into()
    }

    pub fn velocity(&self) -> Point {
        Point::from_array(self.velocity.map(f64::from))
    }

    #[inline(always)]
    pub fn set_velocity(&mut self, velocity: Point) {
        self.velocity = [velocity.x as f32, velocity.y as f32];
    }

    #[inline(always)]
    pub fn shift(&mut self, by: Point) {
        self.position += by;
        self.open_floor -= by.length() as f32;
    }

    /// Counts a step that ended at `time`, `gain` nearer to the goal.
    #[inline(always)]
    pub fn note_step(&mut self, time: f64, gain: f32) {
        self.next_step = time + f64::from(self.step_duration);
        self.offers = 0;
        self.headway = (gain / HEADWAY_UNIT + 0.5) as u8;
        self.gained += gain;
        if self.gained >= POOR_STEP * self.stride {
            (self.gained, self.held_up, self.request) = (0.0, 0, 0);
        } else {
            self.held_up = self.held_up.checked_add(1).unwrap_or(128);
        }
    }

    /// The longest next step, if that may exceed the latest one's headway by `growth`.
    #[inline(always)]
    pub fn next_stride(&self, growth: f64) -> f32 {
        self.stride.min(f32::from(self.headway) * HEADWAY_UNIT + growth as f32)
    }

    pub fn is_seeking(&self) -> bool {
        matches!(self.intent, Intent::Seeking { .. })
    }
}

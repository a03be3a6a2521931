//! What one person wants in a step, from the state at its start (sections 2.2 and 2.3).

use passus_engine::SocialInfluence;
use passus_scenario::Random;

use super::grid::{Grid, opposite};
use super::parameters::{Parameters, Rounding};
use super::static_field::{BARRED, PARTS, StaticField};
use crate::cells::SIDE;

/// Somebody who waits moves only if that leads this much nearer to where they should be.
const WORTH_A_MOVE: i16 = PARTS / 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Stance {
    Seeking,
    /// They are waiting or staying, and are ready to make room.
    Yielding,
    /// They are standing, in mid-move, or moved by a facility or another model.
    Fixed,
}

/// What neighbours see of a cell: the first step in which it can be chosen, or somebody's stance and goal.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct State(u32);

impl State {
    const TAKEN: u32 = 1 << 31;

    pub const fn free_from(step: u32) -> Self {
        Self(step)
    }

    pub fn taken(stance: Stance, goal: usize) -> Self {
        Self(Self::TAKEN | (stance as u32) << 16 | goal as u32)
    }

    pub fn is_taken(self) -> bool {
        self.0 >= Self::TAKEN
    }

    pub fn has(self, stance: Stance) -> bool {
        self.0 >> 16 == Self::taken(stance, 0).0 >> 16
    }

    pub fn goal(self) -> usize {
        usize::from(self.0 as u16)
    }
}

#[derive(Clone, Copy)]
pub struct Wish {
    pub from: u32,
    pub to: u32,
    /// Of rivals for a cell, the one with the highest wins.
    pub lot: u32,
    /// The steps for which their trace would stay, or for which a swap would hold them up.
    pub delay: u32,
    pub fall: i16,
    pub direction: u8,
    pub is_swap: bool,
}

pub struct Rules {
    seed: u64,
    /// The seconds between two updates.
    pub tick: f64,
    /// Eq. 3 in updates, by the open cells around somebody and the others in them.
    delays: Vec<Vec<f32>>,
    /// The updates by which a trace outlasts that, after eq. 2.
    trace: f32,
    static_weight: f64,
    /// What the social layer asks of each slot's person. It is empty without a social layer.
    pub influences: Vec<SocialInfluence>,
}

/// A floor at the start of a step.
pub struct View<'a> {
    pub grid: &'a Grid,
    pub states: &'a [State],
    /// The field of each goal that somebody has needed so far.
    pub fields: &'a [Option<StaticField>],
    pub step: u32,
}

impl View<'_> {
    /// Whether whoever is in a cell would take part in a swap, by a move in `direction`.
    fn would_swap(&self, cell: u32, direction: usize) -> bool {
        let state = self.states[cell as usize];
        let fall = || self.fields[state.goal()].as_ref().map_or(BARRED, |field| field.at(cell).falls[direction]);
        (state.has(Stance::Seeking) && fall() > 0) || (state.has(Stance::Yielding) && fall() != BARRED)
    }
}

impl Rules {
    pub fn new(parameters: Parameters, tick: f64, seed: u64) -> Self {
        let delay = |cells: usize, others: usize| {
            let density = (others + 1) as f64 / ((cells + 1) as f64 * SIDE * SIDE);
            (parameters.delay_coefficient * libm::pow(SIDE * density, parameters.delay_exponent) / tick) as f32
        };
        let most = (2 * parameters.density_radius as usize + 1).pow(2);
        // Without a trace a cell would be free one update later, which is less than τm if speeds differ.
        let steps = if parameters.trace_rounding == Rounding::Up { 3.0 } else { 2.0 };
        Self {
            seed,
            tick,
            static_weight: parameters.static_weight,
            influences: Vec::new(),
            delays: (0..most).map(|cells| (0..=cells).map(|others| delay(cells, others)).collect()).collect(),
            trace: (steps * parameters.time_step / tick - 1.0) as f32,
        }
    }

    /// Eq. 4, in which staying is one of the choices and the cells of oncoming people count as free.
    #[inline]
    pub fn wish(&self, view: &View, cell: u32, [slot, id]: [u32; 2]) -> Option<Wish> {
        let (own, around) = (view.states[cell as usize], view.grid.neighbours(cell));
        let field = view.fields[own.goal()].as_ref()?;
        let influence = self.influences.get(slot as usize).filter(|own| own.way.is_some() || own.pull.is_some());
        let inclined = influence.map(|own| field.at(cell).inclined(own, view.grid.middle(cell), self.static_weight));
        let (here, states) =
            (inclined.as_ref().unwrap_or_else(|| field.at(cell)), around.map(|cell| view.states[cell as usize]));
        let mut is_open = states.map(|state| state <= State::free_from(view.step));
        if !own.has(Stance::Seeking) {
            is_open = std::array::from_fn(|direction| is_open[direction] && here.falls[direction] > WORTH_A_MOVE);
        } else if states.iter().fold(false, |any, &state| any | (state.is_taken() & (state != own))) {
            for direction in (0..8).filter(|&direction| here.falls[direction] > 0) {
                is_open[direction] |= view.would_swap(around[direction], opposite(direction));
            }
        }
        let (mut sums, mut total) = ([0.0; 8], 0.0);
        for direction in 0..8 {
            total += f32::from_bits(here.weights[direction] * u32::from(is_open[direction]));
            sums[direction] = total;
        }
        let mut random = Random::keyed(self.seed, u64::from(view.step) << 32 | u64::from(id));
        let (bits, share) = (random.bits(), |bits: u64| (bits & 0xff_ffff) as f32 / (1 << 24) as f32);
        let drawn = share(bits) * (total + 1.0);
        let direction = sums.iter().map(|&sum| usize::from(sum <= drawn)).sum::<usize>();
        let (to, is_swap) = (*around.get(direction)?, states[direction].is_taken());
        // Eq. 1. Counting the people around a cell gives what spreading each of them over a grid would.
        let footprint = field.footprints.get(cell)?;
        let others =
            footprint.iter().map(|&offset| usize::from(view.states[cell.wrapping_add(offset) as usize].is_taken()));
        let steps = self.delays[footprint.len()][others.sum::<usize>()] + if is_swap { 0.0 } else { self.trace };
        // The fraction is the chance of one step more.
        let (delay, lot) = ((steps + share(bits >> 24)) as u32, random.bits() as u32);
        Some(Wish { from: cell, to, lot, delay, fall: here.falls[direction], direction: direction as u8, is_swap })
    }
}

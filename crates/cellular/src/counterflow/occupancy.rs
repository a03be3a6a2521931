//! The parallel update on one floor's cells: everybody wishes, rivals draw lots, and those whose wishes match swap.
//!
//! All of it goes through the cells in their order, which is several times faster than that of the people.

use std::sync::Mutex;

use passus_modelling::Execution;
use rustc_hash::FxHashSet;

use super::grid::{Grid, opposite};
use super::rules::{Rules, Stance, State, View, Wish};
use super::static_field::StaticField;

/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_THREAD: usize = 2000;

/// A move that is made.
#[derive(Clone, Copy)]
pub struct Move {
    pub to: u32,
    pub direction: u8,
    /// Whether it ends near their goal.
    pub is_near_goal: bool,
    pub fall: i16,
    /// The steps by which it takes longer than one.
    pub delay: u32,
}

/// Who is in which cell of one floor, and where they wish to go.
pub struct Occupancy {
    pub grid: Grid,
    pub states: Vec<State>,
    /// The slot and the id of whoever is in each cell.
    pub people: Vec<[u32; 2]>,
    pub bystanders: Vec<u32>,
    /// A bit for each cell whose person chooses in this step, and how many there are.
    choosing: Vec<u64>,
    count: usize,
    /// For each cell, the highest lot drawn for it in the upper half, and that wish's number from 1 in the lower. It is
    /// 0 if nobody wants the cell.
    claims: Vec<u64>,
    /// The wishes of this step, in the order of the cells that they start from.
    wishes: Vec<Wish>,
}

impl Occupancy {
    pub fn new(grid: Grid) -> Self {
        let cells = grid.places.len();
        let (states, choosing, claims) =
            (vec![State::free_from(0); cells], vec![0; cells.div_ceil(64)], vec![0; cells]);
        Self {
            grid,
            states,
            people: vec![[0; 2]; cells],
            bystanders: Vec::new(),
            choosing,
            count: 0,
            claims,
            wishes: Vec::new(),
        }
    }

    #[inline]
    pub fn let_choose(&mut self, cell: u32) {
        self.choosing[cell as usize / 64] |= 1 << (cell % 64);
        self.count += 1;
    }

    pub fn make_wishes(&mut self, rules: &Rules, fields: &[Option<StaticField>], step: u32, execution: &Execution) {
        let (view, count) =
            (View { grid: &self.grid, states: &self.states, fields, step }, std::mem::take(&mut self.count));
        let threads = execution.threads().min(count / LEAST_PEOPLE_PER_THREAD).max(1);
        self.wishes.clear();
        let shares: Vec<_> = (0..threads).map(|_| Mutex::new(std::mem::take(&mut self.wishes))).collect();
        execution.on_threads(threads, &|thread| {
            let (wishes, mut before) = (&mut *shares[thread].lock().expect("no thread failed"), 0);
            wishes.reserve(count / threads + 64);
            for (first, mut bits) in (0..).step_by(64).zip(self.choosing.iter().copied()).filter(|(_, bits)| *bits != 0)
            {
                let is_own = before * threads / count == thread;
                before += bits.count_ones() as usize;
                while is_own && bits != 0 {
                    let cell = first + bits.trailing_zeros();
                    wishes.extend(rules.wish(&view, cell, self.people[cell as usize]));
                    bits &= bits - 1;
                }
            }
        });
        let mut shares = shares.into_iter().map(|share| share.into_inner().expect("no thread failed"));
        self.wishes = shares.next().unwrap_or_default();
        shares.for_each(|share| self.wishes.extend(share));
        self.choosing.fill(0);
    }

    /// Notes the moves by slot.
    pub fn grant_wishes(&mut self, fields: &[Option<StaticField>], step: u32, moves: &mut [Option<Move>]) {
        let Self { states, people, claims, wishes, .. } = self;
        for (number, wish) in (1..).zip(&*wishes) {
            let claim = &mut claims[wish.to as usize];
            *claim = (*claim).max(u64::from(wish.lot) << 32 | number);
        }
        // Whoever has swapped is not who the wishes for their two cells were about.
        let mut swapped = FxHashSet::default();
        for (number, wish) in (1..).zip(&*wishes) {
            let (from, to) = (wish.from as usize, wish.to as usize);
            let has_won = claims[to] as u32 == number;
            claims[to] *= u64::from(!has_won);
            let mut make = |cell: usize, to: u32, direction: usize, fall: i16, delay: u32| {
                let is_near_goal = fields[states[cell].goal()].as_ref().is_some_and(|field| field.at(to).is_near_goal);
                moves[people[cell][0] as usize] =
                    Some(Move { to, direction: direction as u8, is_near_goal, fall, delay });
            };
            if !swapped.is_empty() && (swapped.contains(&from) || swapped.contains(&to)) {
                continue;
            } else if wish.is_swap && states[to].is_taken() {
                // The handshake of figure 5. Somebody who only waits needs no wish to make room.
                let answer = wishes.binary_search_by_key(&wish.to, |other| other.from).ok().map(|index| wishes[index]);
                let answer = answer.filter(|answer| answer.to == wish.from);
                if answer.is_some() || (states[to].has(Stance::Yielding) && has_won) {
                    make(from, wish.to, wish.direction.into(), wish.fall, wish.delay);
                    make(
                        to,
                        wish.from,
                        opposite(wish.direction.into()),
                        answer.map_or(0, |answer| answer.fall),
                        wish.delay,
                    );
                    states.swap(from, to);
                    people.swap(from, to);
                    swapped.extend([from, to]);
                }
            } else if has_won && !wish.is_swap {
                make(from, wish.to, wish.direction.into(), wish.fall, 0);
                (states[to], states[from], people[to]) =
                    (states[from], State::free_from(step + 1 + wish.delay), people[from]);
            }
        }
    }
}

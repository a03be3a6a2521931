//! The event-driven update (Seitz 2016, section 4.3.2) of one strip of a floor.
//!
//! Two turns commute when their people are further apart than both moves plus the reach. So each
//! strip works through its own turns in order of time, on a private copy of its people and of those
//! in a border around it. A turn waits only for earlier turns across the border that are near
//! enough to matter, and meanwhile turns that commute with it go ahead. The result is exactly that
//! of a single strip.
//!
//! A large crowd's interval is done in several passes, each for a slice of its time. That bounds the
//! memory for changes, and leaves few enough ties between turns for them to be swept by place.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use passus_engine::{Footfall, LOOK_AHEAD, reserve_briefly, wrap};
use passus_geometry::Point;
use prefetch_index::prefetch_index;

use super::decision::DecisionRule;
use super::neighbourhood::Neighbourhood;
use super::pass::{Channels, Turn, Work};
use super::situation::Situation;
use super::sweep::sweep;
use super::turn::{Change, take_turn};
use super::walker::{Intent, Walker};

/// A strip pauses when this many of its turns wait, as each further turn is held against them all.
const MOST_PUT_OFF: usize = 64;

/// A walker lies in two cache lines.
#[inline(always)]
fn prefetch_walker(walkers: &[Walker], index: u32) {
    prefetch_index(walkers, index as usize);
    prefetch_index(walkers, index as usize + 1);
}

struct ForeignTurn {
    turn: Turn,
    place: Point,
    strip: usize,
}

pub struct Strip {
    neighbourhood: Neighbourhood,
    decision: Box<dyn DecisionRule>,
    channels: Channels,
    /// Whether it holds the people of this interval.
    is_filled: bool,
    /// The turns of later passes, its own and those of the border, the next one last.
    later: Vec<Turn>,
    /// Its own turns of this pass with their people's places, the next one last.
    turns: Vec<(Turn, Point)>,
    /// Turns that wait for another strip or for each other, in order, with their people's places.
    put_off: VecDeque<(Turn, Point)>,
    /// How many turns were left at the last pause. None until the pass is prepared.
    left: Option<usize>,
    foreign_turns: Vec<ForeignTurn>,
    /// How many of the foreign turns the copy holds.
    foreign_done: usize,
    /// What this strip's turns changed, in their order.
    pub log: Vec<Entry>,
    /// How long threads have worked on it in this interval.
    pub busy: Duration,
}

/// A change, whose new state the neighbourhood keeps.
#[derive(Clone, Copy)]
pub struct Entry {
    pub turn: Turn,
    index: u32,
    version: u32,
    is_footfall: bool,
    reached: Option<u16>,
}

/// Why a thread lets go of a strip.
#[derive(Clone, Copy, PartialEq)]
pub enum Pause {
    /// It has just done its last turn.
    Finished,
    /// It did some turns, and now needs one from another strip.
    Waiting,
    /// It had nothing to do.
    Idle,
}

impl Strip {
    pub fn new(decision: Box<dyn DecisionRule>) -> Self {
        Self {
            neighbourhood: Neighbourhood::default(),
            decision,
            channels: Channels::default(),
            is_filled: false,
            later: Vec::new(),
            turns: Vec::new(),
            put_off: VecDeque::new(),
            left: None,
            foreign_turns: Vec::new(),
            foreign_done: 0,
            log: Vec::new(),
            busy: Duration::ZERO,
        }
    }

    pub fn begin(&mut self, channels: Channels) {
        (self.channels, self.is_filled, self.busy) = (channels, false, Duration::ZERO);
    }

    pub fn begin_pass(&mut self) {
        self.left = None;
    }

    /// Carries out the first of the entries that are left of its log.
    #[inline(always)]
    pub fn commit(&self, log: &mut &[Entry], walkers: &mut [Walker], footfalls: &mut Vec<Footfall>) {
        if let Some(later) = log.get(LOOK_AHEAD) {
            prefetch_walker(walkers, later.index);
        }
        let entry = log.split_off_first().expect("the log is not empty");
        let (walker, Entry { turn, index, is_footfall, reached, .. }) =
            (self.neighbourhood.version(entry.version), *entry);
        walkers[index as usize] = *walker;
        if is_footfall {
            footfalls.push(Footfall { slot: walker.slot, time: turn.time(), position: walker.position, reached });
        }
    }

    /// Does as many turns as it can without waiting.
    pub fn resume(&mut self, work: &Work, strip: usize) -> Pause {
        let (began, before) = (Instant::now(), self.left);
        if before.is_none() {
            self.prepare(work, strip);
        }
        loop {
            while self.put_off.front().copied().is_some_and(|(turn, place)| self.take(turn, place, work, strip)) {
                self.put_off.pop_front();
            }
            if self.put_off.len() == MOST_PUT_OFF {
                break;
            }
            let Some((turn, place)) = self.turns.pop() else { break };
            if work.is_sliced {
                self.prefetch(work);
            }
            if !(self.may_go_ahead(place, work, strip) && self.take(turn, place, work, strip)) {
                self.put_off.push_back((turn, place));
            }
        }
        self.left = Some(self.turns.len() + self.put_off.len());
        let pause = match self.left {
            left if left == before => return Pause::Idle,
            Some(0) => Pause::Finished,
            _ => Pause::Waiting,
        };
        if pause == Pause::Finished && (work.spans.len() > 1 || work.is_sliced) {
            self.log.sort_by_key(|entry| entry.turn);
        }
        self.busy += began.elapsed();
        pause
    }

    /// Asks for what the next turns will read, as a large crowd does not stay in the cache.
    #[inline(always)]
    fn prefetch(&self, work: &Work) {
        if let [.., (after, _), (next, place)] = self.turns[..] {
            prefetch_walker(work.walkers, after.index());
            let walker = &work.walkers[next.index() as usize];
            work.rules.way_of(walker).prefetch(place, walker.stride.into());
            self.neighbourhood.grid.prefetch(place, work.rules.reach);
        }
    }

    /// Whether a turn may come before those that are put off. Turns at the border keep their order.
    fn may_go_ahead(&self, place: Point, work: &Work, strip: usize) -> bool {
        self.put_off.is_empty()
            || (work.strips_seeing(strip, place).next().is_none()
                && self.put_off.iter().all(|(_, other)| work.commute(self.neighbourhood.grid.offset(place, *other))))
    }

    /// Takes a turn, or returns false if it must wait for another strip.
    fn take(&mut self, turn: Turn, place: Point, work: &Work, strip: usize) -> bool {
        let is_at_border = work.strips_seeing(strip, place).next().is_some();
        if is_at_border && !self.catch_up(work, turn, place) {
            return false;
        }
        let rank = self.neighbourhood.rank_at(turn.index(), place).expect("a strip holds its own people");
        let situation = Situation::new(work.rules, &self.neighbourhood, work.walkers, rank);
        // Somebody who was swapped in the meantime has had their step.
        let is_due = situation.walker.next_step == turn.time();
        let outcome = is_due.then(|| take_turn(situation, &mut *self.decision, work.may_swap));
        if is_at_border {
            for channel in work.strips_seeing(strip, place).filter_map(|other| self.channels.to[other].as_ref()) {
                channel.send(outcome).expect("channels stay open for the whole interval");
            }
        }
        if let Some((own, partner)) = &outcome {
            self.carry_out(turn, rank, own, work);
            if let Some(partner) = partner {
                let rank = self.neighbourhood.rank(partner.index, work.walkers).expect("they are near");
                self.carry_out(turn, rank, partner, work);
            }
        }
        true
    }

    #[inline(always)]
    fn carry_out(&mut self, turn: Turn, rank: usize, change: &Change, work: &Work) {
        let Change { ref walker, index, is_footfall, reached } = *change;
        let version = self.neighbourhood.update(rank, walker, work.walkers, walker.intent != Intent::Gone);
        self.log.push(Entry { turn, index, version, is_footfall, reached });
    }

    fn fill(&mut self, work: &Work, strip: usize) {
        self.neighbourhood.begin(work.period, work.rules.longest_move);
        let share = work.walkers.len().min(work.walkers.len() * 5 / (4 * work.spans.len()));
        self.neighbourhood.grid.reserve(share);
        reserve_briefly(&mut self.later, share);
        for (index, walker) in (0..).zip(work.walkers) {
            let place = wrap(walker.position, work.period);
            if work.sees(strip, place) {
                self.neighbourhood.grid.add(index, place, walker.radius);
                if walker.next_step <= work.until {
                    self.later.push(Turn::of(walker, index));
                }
            }
        }
        self.neighbourhood.grid.sort();
        self.later.sort_unstable_by(|a, b| b.cmp(a));
    }

    fn prepare(&mut self, work: &Work, strip: usize) {
        if std::mem::replace(&mut self.is_filled, true) {
            self.take_in_rest(work);
        } else {
            self.fill(work, strip);
        }
        self.foreign_turns.clear();
        self.foreign_done = 0;
        self.log.clear();
        let first = self.later.partition_point(|turn| turn.time() > work.pass_until);
        for (number, &turn) in self.later.iter().enumerate().skip(first).rev() {
            prefetch_walker(work.walkers, self.later[number.saturating_sub(LOOK_AHEAD)].index());
            // Whoever is still due stands where they began the interval. The others were swapped in an earlier pass.
            let walker = &work.walkers[turn.index() as usize];
            if walker.next_step == turn.time() {
                let place = wrap(walker.position, work.period);
                match work.spans.partition_point(|span| span.end <= place[work.axis]).min(work.spans.len() - 1) {
                    owner if owner == strip => self.turns.push((turn, place)),
                    owner => self.foreign_turns.push(ForeignTurn { turn, place, strip: owner }),
                }
            }
        }
        self.later.truncate(first);
        if work.is_sliced {
            self.later.shrink_to_fit();
            sweep(&mut self.turns, work.border(), |place| work.strips_seeing(strip, place).next().is_some());
        }
        self.turns.reverse();
    }

    /// Takes in the foreign turns that the latest pass had no need of.
    fn take_in_rest(&mut self, work: &Work) {
        for foreign in &self.foreign_turns[self.foreign_done..] {
            let has_come = self.channels.receive(foreign.strip, &mut self.neighbourhood, work.walkers);
            assert!(has_come, "the pass is over");
        }
        self.neighbourhood.settle();
    }

    /// Takes in the foreign turns up to the last one that comes before `turn` and is near `place`.
    /// False if some of them are yet to be done.
    fn catch_up(&mut self, work: &Work, turn: Turn, place: Point) -> bool {
        let pending = &self.foreign_turns[self.foreign_done..];
        let earlier = &pending[..pending.partition_point(|foreign| foreign.turn < turn)];
        let matters = |foreign: &ForeignTurn| !work.commute(self.neighbourhood.grid.offset(place, foreign.place));
        let needed = earlier.iter().rposition(matters).map_or(0, |last| last + 1);
        for foreign in &earlier[..needed] {
            if !self.channels.receive(foreign.strip, &mut self.neighbourhood, work.walkers) {
                return false;
            }
            self.foreign_done += 1;
        }
        true
    }
}

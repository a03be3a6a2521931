//! What the strips of a floor share during one pass: the order of turns, their borders, and the channels between them.

use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender};

use passus_geometry::Point;

use super::neighbourhood::Neighbourhood;
use super::rules::Rules;
use super::turn::Outcome;
use super::walker::{Intent, Walker};

/// The order of turns: by time, then by lot, then by the place among the floor's people.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn(u128);

impl Turn {
    #[inline(always)]
    pub fn of(walker: &Walker, index: u32) -> Self {
        let lot = { walker.random }.bits() >> 32;
        Self(u128::from(walker.next_step.to_bits()) << 64 | u128::from(lot << 32 | u64::from(index)))
    }

    pub fn time(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    pub fn index(self) -> u32 {
        self.0 as u32
    }
}

/// One pass on one floor, as all its strips see it.
pub struct Work<'a> {
    pub rules: &'a Rules,
    pub walkers: &'a [Walker],
    pub period: Option<f64>,
    /// The end of the interval, and of the pass.
    pub until: f64,
    pub pass_until: f64,
    /// Whether the interval has several passes.
    pub is_sliced: bool,
    pub may_swap: bool,
    /// The axis that is cut, and each strip's part of it.
    pub axis: usize,
    pub spans: &'a [Range<f64>],
}

impl Work<'_> {
    /// People further apart than this cannot affect each other's turns.
    pub fn border(&self) -> f64 {
        2.0 * self.rules.longest_move + self.rules.reach
    }

    pub fn commute(&self, offset: Point) -> bool {
        offset.length_squared() >= self.border().powi(2)
    }

    /// The other strips that see somebody of `strip`.
    pub fn strips_seeing(&self, strip: usize, place: Point) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(move |&other| other != strip && self.sees(other, place))
    }

    /// Whether the strip's copy holds somebody who begins the interval at `place`.
    #[inline(always)]
    pub fn sees(&self, strip: usize, place: Point) -> bool {
        let (span, border, at) = (&self.spans[strip], self.border(), place[self.axis]);
        let is_near = |at: f64| (span.start - border..span.end + border).contains(&at);
        is_near(at)
            || (self.axis == 0 && self.period.is_some_and(|period| is_near(at - period) || is_near(at + period)))
    }
}

/// A strip's channels to each other strip. A turn that fell away is sent as `None`.
#[derive(Default)]
pub struct Channels {
    pub to: Vec<Option<Sender<Option<Outcome>>>>,
    pub from: Vec<Option<Receiver<Option<Outcome>>>>,
}

impl Channels {
    /// Notes the next turn of `strip` in `neighbourhood`. False if it is yet to be done.
    pub fn receive(&self, strip: usize, neighbourhood: &mut Neighbourhood, before: &[Walker]) -> bool {
        let channel = self.from[strip].as_ref().expect("strips that see each other have a channel");
        let Ok(outcome) = channel.try_recv() else { return false };
        for change in outcome.into_iter().flat_map(|(own, partner)| std::iter::once(own).chain(partner)) {
            if let Some(rank) = neighbourhood.rank(change.index, before) {
                neighbourhood.update(rank, &change.walker, before, change.walker.intent != Intent::Gone);
            }
        }
        true
    }
}

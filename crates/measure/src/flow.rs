//! What follows from a line's crossings: flows, the width that they refer to, and travel times.

use passus_geometry::Segment;

use crate::{Crossing, Direction, FloorFrame, LineCounter, MeasuredFloor};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    pub crossings: u64,
    pub first: Option<f64>,
    pub last: Option<f64>,
    /// People a second, from the first crossing to the last.
    pub flow: Option<f64>,
    /// The same without the first and the last tenth of the people.
    pub flow_10_90: Option<f64>,
}

impl Flow {
    /// `times` are in order.
    pub fn of(times: &[f64]) -> Self {
        let count = times.len();
        let flow = |from: usize, to: usize| flow_between(times, from, to);
        Self {
            crossings: count as u64,
            first: times.first().copied(),
            last: times.last().copied(),
            flow: flow(0, count.saturating_sub(1)),
            flow_10_90: flow(count / 10, count * 9 / 10),
        }
    }
}

/// How people passed a vehicle's doors in one direction (Seer 2015, section 4.3.1).
pub struct Exchange {
    /// When 95% of them were through.
    pub time_95: f64,
    /// People a second, from a quarter of them to three quarters, and for each tenth. Both need twenty people.
    pub flow_25_75: Option<f64>,
    pub flow_by_decile: Vec<Option<f64>>,
}

impl Exchange {
    /// `times` are in order. None if there are none.
    pub fn of(times: &[f64]) -> Option<Self> {
        // Fewer may all pass at once, each through a door of their own.
        const FEWEST: usize = 20;
        let nth = |percent: usize| (times.len() * percent).div_ceil(100).saturating_sub(1);
        let flow = |from: usize, to: usize| flow_between(times, nth(from), nth(to)).filter(|_| times.len() >= FEWEST);
        let deciles = (0..if times.len() >= FEWEST { 10 } else { 0 }).map(|tenth| flow(10 * tenth, 10 * tenth + 10));
        Some(Self { time_95: *times.get(nth(95))?, flow_25_75: flow(25, 75), flow_by_decile: deciles.collect() })
    }
}

fn flow_between(times: &[f64], from: usize, to: usize) -> Option<f64> {
    let span = times.get(to)? - times.get(from)?;
    (span > 0.0).then(|| (to - from) as f64 / span)
}

/// One passage from a line to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Journey {
    pub id: u32,
    pub start: f64,
    pub end: f64,
}

/// Whether all of an interval was recorded, so that its count is a flow.
pub fn is_whole(from: f64, seconds: f64, [start, end]: [f64; 2]) -> bool {
    from >= start && from + seconds <= end + 1e-9
}

/// All that was counted at one line.
#[derive(Clone)]
pub struct Counts {
    pub site: FloorFrame,
    pub line: Segment,
    /// In order of time.
    pub crossings: Vec<Crossing>,
    /// Every time that a path met the line, and not only the first: the id and the moment, in that order.
    pub meetings: Vec<(u32, f64)>,
    /// The ids of those who crossed, but not by the definition.
    pub missed: Vec<u32>,
    /// The length of those stretches of the line between walls through which somebody came.
    pub width: f64,
    /// The offsets at which the first of those stretches begins and the last ends.
    pub opening: [f64; 2],
}

impl Counts {
    pub fn new(counter: &LineCounter, floor: &MeasuredFloor) -> Self {
        let (line, crossings) = (counter.line, counter.crossings());
        let stretches = if floor.has_walls { floor.walkable.stretches_of(line) } else { Vec::new() };
        let joined = stretches.chunk_by(|a, b| (b[0] - a[1]) * line.length() < 1e-3);
        let open: Vec<_> =
            joined.map(|run| [run[0][0], run[run.len() - 1][1]].map(|share| share * line.length())).collect();
        let is_used = |[from, to]: &[f64; 2]| crossings.iter().any(|crossing| (from..=to).contains(&&crossing.offset));
        let used = open.iter().copied().filter(is_used).collect();
        let choices = [used, open, vec![[0.0, line.length()]]];
        let stretches = choices.into_iter().find(|stretches| !stretches.is_empty()).expect("the whole line is left");
        // Walls are only known to a few nanometres, and a door of 0.9 m should say so.
        let rounded = |metres: f64| (metres * 1e5).round() / 1e5;
        let mut meetings = counter.meetings.clone();
        meetings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        Self {
            meetings,
            site: counter.site,
            line,
            crossings,
            missed: counter.missed(),
            width: rounded(stretches.iter().map(|[from, to]| to - from).sum()).max(1e-5),
            opening: [stretches[0][0], stretches[stretches.len() - 1][1]].map(rounded),
        }
    }

    /// The times of the crossings in one direction, or in both.
    pub fn times(&self, direction: Option<Direction>) -> Vec<f64> {
        let is_wanted = |crossing: &&Crossing| direction.is_none_or(|direction| direction == crossing.direction);
        self.crossings.iter().filter(is_wanted).map(|crossing| crossing.time).collect()
    }

    /// The direction of most crossings, and the share of the people who took the other.
    pub fn main_direction(&self) -> (Direction, f64) {
        let rightward = self.times(Some(Direction::LeftToRight)).len() as f64 / self.crossings.len().max(1) as f64;
        if rightward >= 0.5 { (Direction::LeftToRight, 1.0 - rightward) } else { (Direction::RightToLeft, rightward) }
    }

    /// A round length of time in which about ten people cross, and of which there are not too many.
    pub fn usual_interval(&self) -> f64 {
        let Flow { crossings, first, last, .. } = Flow::of(&self.times(None));
        let span = last.zip(first).map_or(0.0, |(last, first)| last - first);
        let least = span / (crossings as f64 / 10.0).clamp(2.0, 100.0);
        let round = [5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0];
        round.into_iter().find(|&seconds| seconds >= least).unwrap_or((least / 3600.0).ceil() * 3600.0)
    }

    /// The start of each interval from the first crossing to the last, and its crossings to the right and to the left.
    pub fn by_interval(&self, seconds: f64) -> impl Iterator<Item = (f64, [u64; 2])> {
        let interval_of = move |crossing: &Crossing| (crossing.time / seconds).floor() as i64;
        let ends = self.crossings.first().zip(self.crossings.last());
        let mut rest = self.crossings.iter().peekable();
        ends.into_iter().flat_map(move |(first, last)| interval_of(first)..=interval_of(last)).map(move |interval| {
            let mut counts = [0; 2];
            while let Some(crossing) = rest.next_if(|crossing| interval_of(crossing) == interval) {
                counts[usize::from(crossing.direction == Direction::RightToLeft)] += 1;
            }
            (interval as f64 * seconds, counts)
        })
    }

    /// Every passage from this line to `other` that meets neither in between, in order of their starts. They are
    /// timed between the very moments, and not their frames.
    pub fn journeys_to(&self, other: &Self) -> Vec<Journey> {
        let journey = |(place, &(id, start)): (usize, &(u32, f64))| {
            let later = other.meetings.partition_point(|&(own, moment)| own < id || own == id && moment <= start);
            let &(_, end) = other.meetings.get(later).filter(|(own, _)| *own == id)?;
            let turns_back = self.meetings.get(place + 1).is_some_and(|&(own, again)| own == id && again < end);
            (!turns_back).then_some(Journey { id, start, end })
        };
        let mut journeys: Vec<_> = self.meetings.iter().enumerate().filter_map(journey).collect();
        journeys.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.id.cmp(&b.id)));
        journeys
    }
}

//! Walking times and the fundamental diagram, measured alike in a recording and in its replay (Seer 2015, section 6.1.2).

use std::f64::consts::TAU;

use passus_geometry::{Point, Region, Segment, shapes};
use passus_measure::{Diagram, FloorFrame, MeasuredFloor, Settings, Survey, Zone};
use passus_trajectory::{Clock, Reach, Row, Table};

use super::recording::Recording;
use super::walk::{Path, TICK};
use crate::statistics::{sorted, within};

/// Between Seer's tripwires, in metres.
const STRETCH: f64 = 4.0;
/// Of eq. 6.4, in seconds.
const TIME_STEP: f64 = 0.01;
const MOST_TIME_STEPS: f64 = 5000.0;
const FRAMES_A_SECOND: f64 = 5.0;

#[derive(Clone)]
pub struct Instruments {
    pub lines: [Segment; 2],
    pub area: Region,
    /// Of the kernel for walking times, in seconds.
    pub bandwidth: f64,
}

impl Instruments {
    pub const USUAL_BANDWIDTH: f64 = 0.09;

    /// Two lines across the main direction, about the middle of people's ways, and the used floor between them.
    pub fn usual(recording: &Recording) -> Self {
        let walks = || recording.walks.iter().filter(|walk| walk.goes_somewhere());
        let trips = || walks().map(|walk| walk.destination - walk.path.places[0]);
        // Doubling the angles lets opposite directions add up.
        let doubled: Point = trips().map(|trip| trip.rotate(trip) / trip.length()).sum();
        let along = (doubled.normalize_or(Point::X) + Point::X).normalize_or(Point::Y);
        let quantile = |values: Vec<f64>, share| within(&sorted(&values), share);
        let middle =
            quantile(walks().map(|walk| walk.destination.midpoint(walk.path.places[0]).dot(along)).collect(), 0.5);
        let half = STRETCH.min(0.6 * quantile(trips().map(|trip| trip.dot(along).abs()).collect(), 0.5)).max(0.2) / 2.0;
        let between =
            walks().flat_map(|walk| &walk.path.places).filter(|place| (place.dot(along) - middle).abs() <= half);
        let sides = sorted(&between.map(|&place| along.perp_dot(place)).collect::<Vec<_>>());
        let across = |ahead: f64, share: f64, margin: f64| {
            let ends = [within(&sides, share) - margin, within(&sides, 1.0 - share) + margin];
            let [from, to] =
                ends.map(|left| along * (middle + ahead) + along.perp() * if left.is_finite() { left } else { 0.0 });
            Segment::new(from, to)
        };
        let [near, far] = [-half, half].map(|ahead| across(ahead, 0.02, 0.3));
        let area = Region::from_polygons([shapes::ring([near.from, far.from, far.to, near.to])])
            .within(&recording.floor.walkable);
        Self { lines: [-half, half].map(|ahead| across(ahead, 0.0, 2.0)), area, bandwidth: Self::USUAL_BANDWIDTH }
    }

    /// From the first crossing of one line to that of the other.
    pub(super) fn walking_time(&self, path: &Path) -> Option<f64> {
        let crossing = |line: Segment| {
            let mut legs = path.places.windows(2).enumerate();
            legs.find_map(|(tick, leg)| Some(tick as f64 + Segment::new(leg[0], leg[1]).meets(&line)?))
        };
        Some(TICK * (crossing(self.lines[0])? - crossing(self.lines[1])?).abs())
    }

    /// Of the area, between two ticks.
    pub(super) fn diagram<'a>(
        &self,
        floor: &MeasuredFloor,
        paths: impl Iterator<Item = &'a Path>,
        ticks: [i64; 2],
    ) -> Diagram {
        let mut rows = Vec::new();
        for (id, path) in (0..).zip(paths) {
            let near = path.first.max(ticks[0] - 10)..=path.last().min(ticks[1] + 10);
            rows.extend(
                near.filter_map(|tick| Some(Row { id, floor: 0, time: tick as f64 * TICK, position: path.at(tick)? })),
            );
        }
        if rows.is_empty() || self.area.is_empty() {
            return Diagram::new(&[]);
        }
        rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut table = Table::of_run(rows, vec![floor.id.clone()]);
        table.is_cut_off = false;
        let clock = Clock::new(FRAMES_A_SECOND, ticks.map(|tick| tick as f64 * TICK), Reach::Seconds(0.5));
        let (floors, zones) = (
            [MeasuredFloor { site: FloorFrame::default(), ..floor.clone() }],
            [Zone::new(FloorFrame::default(), self.area.clone(), clock.frames.clone())],
        );
        // The Gaussian density is not needed, and narrow bells cost least.
        let settings = Settings { sigma: 0.05, ..Settings::default() };
        let survey =
            Survey { floors: &floors, settings, zones: &zones, queues: &[], wants_crowd: false, wants_maps: false };
        Diagram::new(&survey.run(&table, &clock, |_, _| {}).expect("the rows are in memory").zones[0])
    }
}

/// A sample of walking times. Those of people who never got through are infinite.
#[derive(Clone)]
pub struct WalkingTimes {
    pub times: Vec<f64>,
    /// The longest recorded time, at which all longer ones are censored.
    pub limit: f64,
    pub bandwidth: f64,
}

impl WalkingTimes {
    pub fn censored(&self) -> usize {
        self.times.iter().filter(|&&time| time > self.limit).count()
    }

    fn step(&self) -> f64 {
        TIME_STEP.max(self.limit / MOST_TIME_STEPS)
    }

    /// The kernel estimate of eq. 6.3, from 0 to the limit.
    pub fn density(&self) -> Vec<[f64; 2]> {
        let (step, height) = (self.step(), 1.0 / (self.times.len() as f64 * self.bandwidth * TAU.sqrt()));
        let mut curve: Vec<_> = (0..=(self.limit / step) as u32).map(|index| [f64::from(index) * step, 0.0]).collect();
        for time in self.times.iter().map(|time| time.min(self.limit)) {
            let reached = curve.iter_mut().map(|[at, value]| ((*at - time) / self.bandwidth, value));
            reached
                .filter(|(apart, _)| apart.abs() < 6.0)
                .for_each(|(apart, value)| *value += height * libm::exp(-apart * apart / 2.0));
        }
        curve
    }

    /// Eq. 6.4, times its step as in Seer's tables: the area between the two densities.
    pub fn misfit(&self, other: &Self) -> f64 {
        self.density().iter().zip(other.density()).map(|(own, other)| (own[1] - other[1]).abs()).sum::<f64>()
            * self.step()
    }
}

/// Eq. 6.10. Where the simulation lacks a density, its speed at the nearest one counts.
pub fn diagram_misfit(recorded: &Diagram, simulated: &Diagram) -> f64 {
    let error = |&[density, _, flow]: &[f64; 3]| {
        let nearest = simulated.curve.iter().min_by(|a, b| (a[0] - density).abs().total_cmp(&(b[0] - density).abs()));
        flow - nearest.map_or(0.0, |[own, _, flow]| flow * density / own)
    };
    recorded.curve.iter().map(error).map(|error| error * error).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_misfit_of_walking_times_is_the_area_between_their_densities() {
        let sample = |times: &[f64]| WalkingTimes { times: times.into(), limit: 6.0, bandwidth: 0.09 };
        assert!((sample(&[2.0, 3.0]).misfit(&sample(&[2.0, 4.5])) - 1.0).abs() < 1e-3);
        // Somebody who never arrives counts at the limit, where half of their kernel is cut off.
        assert!((sample(&[3.0]).misfit(&sample(&[f64::INFINITY])) - 1.5).abs() < 0.03);
        assert_eq!(sample(&[3.0, 7.0, f64::INFINITY]).censored(), 2);
    }

    #[test]
    fn the_misfit_of_diagrams_sums_the_squared_errors_of_the_flow() {
        let diagram = |curve: &[[f64; 3]]| Diagram { is_voronoi: true, points: Vec::new(), curve: curve.into() };
        let (recorded, simulated) = (diagram(&[[0.5, 1.2, 0.6], [1.0, 1.0, 1.0]]), diagram(&[[0.5, 1.4, 0.7]]));
        assert!((diagram_misfit(&recorded, &simulated) - (0.1 * 0.1 + 0.4 * 0.4)).abs() < 1e-12);
    }
}

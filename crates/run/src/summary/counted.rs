//! What lines and areas found in the rows, and the figures that are published of it.

use std::collections::BTreeMap;

use passus_measure::{AreaFigures, Counts, Direction, Flow, ZoneMeans};

use super::figures::{AreaByFrames, AreaSummary, DirectionSummary, LineSummary, TravelSummary};
use crate::scene::Scene;

/// What lines and areas found without frames.
#[derive(Default)]
pub struct Counted {
    pub lines: Vec<Counts>,
    /// This is empty if the areas are measured frame by frame instead.
    pub areas: Vec<AreaFigures>,
}

impl Counted {
    /// The queue and lane measures are left out, as they need frames.
    pub fn lines(&self, scene: &Scene) -> BTreeMap<String, LineSummary> {
        let summary = |counts: &Counts| {
            let towards = |direction| {
                let Flow { crossings, first, last, flow, flow_10_90 } = Flow::of(&counts.times(direction));
                DirectionSummary {
                    crossings,
                    first,
                    last,
                    flow,
                    flow_10_90,
                    specific_flow: flow.map(|flow| flow / counts.width),
                }
            };
            let DirectionSummary { crossings, first, last, flow, flow_10_90, specific_flow } = towards(None);
            LineSummary {
                crossings,
                first,
                last,
                flow,
                flow_10_90,
                width: counts.width,
                specific_flow,
                left_to_right: towards(Some(Direction::LeftToRight)),
                right_to_left: towards(Some(Direction::RightToLeft)),
                queue_measure: None,
                lane_measure: None,
            }
        };
        self.lines.iter().enumerate().map(|(index, counts)| (scene.lines[index].id.clone(), summary(counts))).collect()
    }

    /// `by_frames` holds the means in each area, or nothing if no frames were measured.
    pub fn areas(&self, scene: &Scene, by_frames: &[ZoneMeans]) -> BTreeMap<String, AreaSummary> {
        let summary = |index: usize| {
            let means = by_frames.get(index).copied();
            let exact = self.areas.get(index).map(|exact| (exact.density, exact.speed));
            let (density, speed) = exact.or(means.map(|means| (means.density, means.speed))).unwrap_or_default();
            let by_frames = means.map(|means| AreaByFrames {
                voronoi_density: means.voronoi_density,
                cell_density: means.cell_density,
                gaussian_density: means.gaussian_density,
                voronoi_speed: means.voronoi_speed,
                speed_by_frame: means.speed_by_frame,
            });
            AreaSummary { density, speed, by_frames }
        };
        scene.areas.iter().enumerate().map(|(index, area)| (area.id.clone(), summary(index))).collect()
    }

    pub fn travel_times(&self, scene: &Scene) -> BTreeMap<String, TravelSummary> {
        let summary = |from: usize, to: usize| {
            let journeys = self.lines[from].journeys_to(&self.lines[to]);
            let mut seconds: Vec<_> = journeys.iter().map(|journey| journey.end - journey.start).collect();
            seconds.sort_by(f64::total_cmp);
            let people = seconds.len();
            TravelSummary {
                people: people as u64,
                mean: (people > 0).then(|| seconds.iter().sum::<f64>() / people as f64),
                min: seconds.first().copied(),
                median: (people > 0).then(|| f64::midpoint(seconds[(people - 1) / 2], seconds[people / 2])),
                max: seconds.last().copied(),
            }
        };
        scene.travel_times.iter().map(|travel| (travel.id.clone(), summary(travel.from, travel.to))).collect()
    }
}

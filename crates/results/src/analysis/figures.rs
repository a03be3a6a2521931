//! From what was found to the figures that are published.

use std::collections::BTreeMap;

use passus_measure::{Histogram, Lanes, ZoneMeans};
use passus_run::{AreaSummary, Counted, LineSummary, Scene};

use super::measurement::{Jam, Spread};
use super::sampling::Sampled;

/// Something that is measured for everybody.
pub struct Quantity<'a> {
    pub key: &'static str,
    pub unit_in_key: &'static str,
    pub label: &'static str,
    pub histogram: &'a Histogram,
}

impl Quantity<'_> {
    pub fn spread(&self) -> Spread {
        let [p5, median, p95] = [5, 50, 95].map(|percent| self.histogram.quantile(percent));
        Spread { count: self.histogram.count(), mean: self.histogram.mean(), p5, median, p95 }
    }
}

impl Sampled {
    /// The list is empty unless the crowd was wanted.
    pub fn quantities(&self) -> Vec<Quantity<'_>> {
        let Some(crowd) = &self.findings.crowd else { return Vec::new() };
        let quantities = [
            ("speed", "m_s", "Speed (m/s)", &crowd.speed),
            ("step_length", "m", "Step length (m)", &self.steps),
            ("neighbour_distance", "m", "Distance to the nearest neighbour (m)", &crowd.neighbour_distance),
            ("wall_distance", "m", "Distance to the nearest wall (m)", &crowd.wall_distance),
            ("acceleration", "m_s2", "Acceleration (m/s²)", &crowd.acceleration),
            ("voronoi_density", "per_m2", "Own Voronoi density (people/m²)", &crowd.density),
        ];
        quantities.map(|(key, unit_in_key, label, histogram)| Quantity { key, unit_in_key, label, histogram }).into()
    }

    pub fn jams(&self, scene: &Scene) -> Option<Vec<Jam>> {
        let jam = |jam: &passus_measure::Jam| {
            let floor = &scene.floors[jam.floor];
            let [x, y] = (jam.place + floor.site.origin).to_array().map(|metres| (metres * 1e3).round() / 1e3);
            Jam {
                floor: floor.id.clone(),
                x,
                y,
                area: (jam.area * 1e4).round() / 1e4,
                first: jam.during[0],
                last: jam.during[1],
                duration: jam.seconds,
                most_people: jam.most_people,
                person_seconds: jam.person_seconds,
            }
        };
        Some(self.findings.maps.as_ref().filter(|maps| maps.sees_most())?.jams.iter().map(jam).collect())
    }

    /// The figures of the lines, with those that need frames.
    pub fn lines(&self, scene: &Scene, counted: &Counted) -> BTreeMap<String, LineSummary> {
        let mut lines = counted.lines(scene);
        for (index, (plan, counts)) in scene.lines.iter().zip(&counted.lines).enumerate() {
            if let Some(line) = lines.get_mut(&plan.id) {
                line.queue_measure = self.queue_measure(index);
                line.lane_measure = Lanes::at(counts).map(|lanes| lanes.mean());
            }
        }
        lines
    }

    /// The figures of the areas, with those that need frames.
    pub fn areas(&self, scene: &Scene, counted: &Counted) -> BTreeMap<String, AreaSummary> {
        counted.areas(scene, &Vec::from_iter((0..scene.areas.len()).map(|area| self.area_means(scene, area))))
    }

    fn area_means(&self, scene: &Scene, area: usize) -> ZoneMeans {
        let has_cells = self.settings.has_cells(&scene.floors[scene.areas[area].floor]);
        self.zones[area].means(&self.findings.zones[area], has_cells)
    }

    /// The mean over all frames, where there is a queue.
    fn queue_measure(&self, line: usize) -> Option<f64> {
        let series = self.findings.queues.get(line).filter(|series| !series.is_empty())?;
        Some(series.iter().sum::<f64>() / (self.clock.frames.end() - self.clock.frames.start() + 1) as f64)
    }
}

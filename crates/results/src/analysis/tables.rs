//! The tables of a measurement's folder.

use passus_files::Error;
use passus_files::folder::Files;
use passus_measure::{Diagram, Direction, Fruin, Lanes, MapKind, Maps, is_whole, weidmann};
use passus_run::Counted;

use super::sampling::Sampled;
use crate::table_file::{TableFile, row};
use crate::trajectories::Subject;

/// A line gets longer intervals rather than more rows than this.
const MOST_INTERVALS: f64 = 1e6;

struct Tables<'a> {
    folder: &'a Files,
    subject: &'a Subject,
    counted: &'a Counted,
    sampled: &'a Sampled,
}

pub fn write(folder: &Files, subject: &Subject, counted: &Counted, sampled: &Sampled) -> Result<(), Error> {
    let tables = Tables { folder, subject, counted, sampled };
    let parts = [
        Tables::crossings,
        Tables::flows,
        Tables::travel_times,
        Tables::queues,
        Tables::lanes,
        Tables::areas,
        Tables::diagrams,
        Tables::people,
        Tables::distributions,
        Tables::maps,
        Tables::squares,
    ];
    parts.into_iter().try_for_each(|part| part(&tables).finish())
}

impl Tables<'_> {
    fn file(&self, stem: &str, columns: &'static [&'static str]) -> TableFile {
        TableFile::new(self.folder, stem, self.subject.scene.analysis.tables, columns)
    }

    fn lines(&self) -> impl Iterator<Item = (&str, &passus_measure::Counts)> {
        self.subject.scene.lines.iter().map(|line| line.id.as_str()).zip(&self.counted.lines)
    }

    fn zones(&self) -> impl Iterator<Item = (&str, &Vec<passus_measure::ZoneFrame>)> {
        self.subject.scene.areas.iter().map(|area| area.id.as_str()).zip(&self.sampled.findings.zones)
    }

    fn crossings(&self) -> TableFile {
        let mut file =
            self.file("crossings", &["line", "id", "t_s", "direction", "offset_m", "count", "count_in_direction"]);
        for (line, counts) in self.lines() {
            let mut so_far = [0_u32; 2];
            for crossing in &counts.crossings {
                let way = usize::from(crossing.direction == Direction::RightToLeft);
                so_far[way] += 1;
                let direction = ["left_to_right", "right_to_left"][way];
                file.add(row![
                    line,
                    crossing.id,
                    crossing.time,
                    direction,
                    crossing.offset,
                    so_far[0] + so_far[1],
                    so_far[way]
                ]);
            }
        }
        file
    }

    fn flows(&self) -> TableFile {
        let columns = &[
            "line",
            "from_s",
            "to_s",
            "crossings",
            "flow_per_s",
            "specific_flow_per_m_s",
            "left_to_right_per_s",
            "right_to_left_per_s",
        ];
        let (mut file, [start, end]) = (self.file("flows", columns), self.subject.span);
        for (line, counts) in self.lines() {
            let seconds = self
                .subject
                .scene
                .analysis
                .interval
                .unwrap_or(counts.usual_interval())
                .max((end - start) / MOST_INTERVALS);
            for (from, ways) in counts.by_interval(seconds) {
                let [right, left] = ways.map(|people| people as f64);
                let per_second = if is_whole(from, seconds, [start, end]) { 1.0 / seconds } else { f64::NAN };
                let flow = (right + left) * per_second;
                file.add(row![
                    line,
                    from,
                    from + seconds,
                    right + left,
                    flow,
                    flow / counts.width,
                    right * per_second,
                    left * per_second
                ]);
            }
        }
        file
    }

    fn travel_times(&self) -> TableFile {
        let mut file = self.file("travel_times", &["travel_time", "id", "start_s", "end_s", "duration_s"]);
        for travel in &self.subject.scene.travel_times {
            for journey in self.counted.lines[travel.from].journeys_to(&self.counted.lines[travel.to]) {
                file.add(row![travel.id.as_str(), journey.id, journey.start, journey.end, journey.end - journey.start]);
            }
        }
        file
    }

    fn queues(&self) -> TableFile {
        let (mut file, Sampled { clock, findings, .. }) =
            (self.file("queues", &["line", "frame", "t_s", "queue_measure"]), self.sampled);
        for ((line, _), series) in self.lines().zip(&findings.queues) {
            for (&(frame, _), &value) in findings.present.iter().zip(series) {
                file.add(row![line, frame as f64, clock.time_of(frame), value]);
            }
        }
        file
    }

    fn lanes(&self) -> TableFile {
        let mut file = self.file("lanes", &["line", "t_s", "offset_m", "lane_measure"]);
        for (line, lanes) in self.lines().filter_map(|(line, counts)| Some((line, Lanes::at(counts)?))) {
            for (&time, values) in lanes.times.iter().zip(lanes.values.chunks(lanes.offsets.len())) {
                lanes
                    .offsets
                    .iter()
                    .zip(values)
                    .for_each(|(&offset, &value)| file.add(row![line, time, offset, value]));
            }
        }
        file
    }

    fn areas(&self) -> TableFile {
        let columns = &[
            "area",
            "frame",
            "t_s",
            "people",
            "density_per_m2",
            "voronoi_density_per_m2",
            "cell_density_per_m2",
            "gaussian_density_per_m2",
            "speed_m_s",
            "voronoi_speed_m_s",
            "specific_flow_per_m_s",
        ];
        let mut file = self.file("areas", columns);
        for (area, now) in self.zones().flat_map(|(area, series)| series.iter().map(move |now| (area, now))) {
            let flow = now.speed.map(|speed| speed * now.cell_density.unwrap_or(now.density));
            file.add(row![
                area,
                now.frame as f64,
                self.sampled.clock.time_of(now.frame),
                now.people,
                now.density,
                now.voronoi_density,
                now.cell_density,
                now.gaussian_density,
                now.speed,
                now.voronoi_speed,
                flow,
            ]);
        }
        file
    }

    fn diagrams(&self) -> TableFile {
        let columns = &[
            "area",
            "density_per_m2",
            "speed_m_s",
            "specific_flow_per_m_s",
            "weidmann_speed_m_s",
            "weidmann_flow_per_m_s",
        ];
        let mut file = self.file("fundamental_diagram", columns);
        for (area, series) in self.zones() {
            for [density, speed, flow] in Diagram::new(series).curve {
                file.add(row![area, density, speed, flow, weidmann(density), density * weidmann(density)]);
            }
        }
        file
    }

    fn people(&self) -> TableFile {
        let columns = &["id", "first_s", "last_s", "last_floor", "last_x_m", "last_y_m", "path_m", "congested_s"];
        let (mut file, table) = (self.file("people", columns), &self.subject.table);
        let mut tracks: Vec<_> = table.index.tracks.iter().enumerate().collect();
        tracks.sort_by_key(|(_, track)| track.first.id);
        for (place, track) in tracks {
            let (first, last) = (track.first, track.last);
            let congested = self.sampled.findings.maps.as_ref().map(|maps| maps.congested_seconds[place]);
            let floor = table.floor_ids[last.floor as usize].as_str();
            file.add(row![
                first.id,
                first.time,
                last.time,
                floor,
                last.position.x,
                last.position.y,
                track.metres,
                congested
            ]);
        }
        file
    }

    fn distributions(&self) -> TableFile {
        let mut file = self.file("distributions", &["quantity", "from", "to", "count"]);
        for quantity in self.sampled.quantities() {
            let name = format!("{}_{}", quantity.key, quantity.unit_in_key);
            for ([from, to], count) in quantity.histogram.classes(50) {
                file.add(row![name.as_str(), from, to, count as f64]);
            }
        }
        file
    }

    /// For each cell on which the first of some maps has a value: its floor, x and y, and the values.
    fn each_cell<const N: usize>(&self, kinds: [MapKind; N], mut take: impl FnMut(&str, [f64; 2], [f64; N])) {
        let Some(maps): Option<&Maps> = self.sampled.findings.maps.as_ref() else { return };
        for (index, floor) in self.subject.scene.floors.iter().enumerate().filter(|(index, _)| maps.is_used(*index)) {
            let rasters = kinds.map(|kind| maps.raster(index, kind));
            for cell in (0..rasters[0].values.len()).filter(|&cell| !rasters[0].values[cell].is_nan()) {
                let values = rasters.each_ref().map(|raster| (raster.values[cell] * 1e5).round() / 1e5);
                take(&floor.id, (rasters[0].centre(cell) + floor.site.origin).to_array(), values);
            }
        }
    }

    fn maps(&self) -> TableFile {
        use MapKind::{Congestion, Density, GaussianDensity, LastOccupied, PeakDensity, Speed};
        let columns = &[
            "floor",
            "x_m",
            "y_m",
            "density_per_m2",
            "peak_density_per_m2",
            "level_of_service",
            "gaussian_density_per_m2",
            "speed_m_s",
            "congested_s",
            "last_occupied_s",
        ];
        let mut file = self.file("maps", columns);
        let kinds = [Density, PeakDensity, GaussianDensity, Speed, Congestion, LastOccupied];
        self.each_cell(kinds, |floor, [x, y], [density, peak, gaussian, speed, congested, last]| {
            let level = Fruin::Walkways.level(peak).to_string();
            file.add(row![floor, x, y, density, peak, level.as_str(), gaussian, speed, congested, last]);
        });
        file
    }

    fn squares(&self) -> TableFile {
        let mut file = self.file("waiting", &["floor", "x_m", "y_m", "occupancy_per_m2", "remain_time_s"]);
        self.each_cell([MapKind::Occupancy, MapKind::RemainTime], |floor, [x, y], [occupancy, remain]| {
            file.add(row![floor, x, y, occupancy, remain]);
        });
        file
    }
}

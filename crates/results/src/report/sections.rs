//! The sections on lines, areas, maps and the whole crowd, and the replay.

use passus_measure::{Diagram, Direction, Fruin, MapKind};
use passus_report::{Chart, Colour, Mark, Picture, Plan, Replay, Table, Width};
use passus_run::wording::figure;
use passus_trajectory::Error;

use super::draft::Report;
use crate::analysis::Sampled;
use crate::pictures::charts::{self, COUNTERFLOW, MOST_SERIES};
use crate::pictures::{maps, moments};

const MAPS: [MapKind; 7] = [
    MapKind::Density,
    MapKind::Speed,
    MapKind::LevelOfService(Fruin::Walkways),
    MapKind::Congestion,
    MapKind::LastOccupied,
    MapKind::Occupancy,
    MapKind::RemainTime,
];
const MOST_STRETCHES: f64 = 25_000.0;
/// Each picture of trajectories goes through all rows again.
const MOST_FLOORS_WITH_TRAILS: usize = 4;

impl Report<'_> {
    pub(super) fn chart(&mut self, chart: &Chart, caption: &str) {
        if chart.heat.is_some() || !chart.series.is_empty() {
            self.page.picture(&Picture { svg: chart.draw(Width::Half), caption: caption.into() });
        }
    }

    /// `sampled` adds the figures that only a full measurement has.
    pub(super) fn lines(&mut self, sampled: Option<&Sampled>) {
        let (scene, counted) = (self.scene, self.counted);
        let lines: Vec<_> = scene.lines.iter().map(|line| line.id.as_str()).zip(&counted.lines).collect();
        let (summaries, mut rows) = (counted.lines(scene), Vec::new());
        for &(id, counts) in &lines {
            let line = &summaries[id];
            let ways = [(&line.left_to_right, Direction::LeftToRight), (&line.right_to_left, Direction::RightToLeft)];
            let ways: Vec<_> = ways
                .into_iter()
                .filter(|(way, _)| way.crossings > 0)
                .map(|(way, to)| (way, charts::bearing(counts, to)))
                .collect();
            let mut add = |name: &str, towards: &str, people: u64, times: [Option<f64>; 2], flows: [Option<f64>; 3]| {
                let cells = [name.into(), towards.into(), people.to_string()]
                    .into_iter()
                    .chain(times.map(|time| figure(time, 1)));
                rows.push(
                    cells.chain([Some(line.width)].into_iter().chain(flows).map(|value| figure(value, 2))).collect(),
                );
            };
            let towards = if let [(_, only)] = ways[..] { only } else { "both" };
            add(id, towards, line.crossings, [line.first, line.last], [line.flow, line.flow_10_90, line.specific_flow]);
            for (way, towards) in ways.iter().filter(|_| ways.len() > 1) {
                add("", towards, way.crossings, [way.first, way.last], [way.flow, way.flow_10_90, way.specific_flow]);
            }
        }
        self.page.heading("Lines");
        let columns = &[
            "Line",
            "Towards",
            "People",
            "First (s)",
            "Last (s)",
            "Width (m)",
            "Flow (1/s)",
            "Middle 80% (1/s)",
            "Specific (1/m/s)",
        ];
        self.page.table(&Table { columns, rows, words: &[0, 1] });
        self.chart(&charts::crossings(&lines, self.span), "");
        self.chart(&charts::flows(&lines, self.span, scene.analysis.interval), "");
        if let Some(Sampled { clock, findings, .. }) = sampled {
            let mut queues = Chart::new("Queue measure", "Time (s)", "Queue measure", clock.span());
            let one_way = lines
                .iter()
                .zip(&findings.queues)
                .filter(|((_, counts), series)| counts.main_direction().1 < COUNTERFLOW && !series.is_empty());
            for (index, ((id, _), series)) in one_way.take(MOST_SERIES).enumerate() {
                let values = findings.present.iter().map(|(frame, _)| *frame).zip(series.iter().copied());
                queues.add(
                    &format!("Line {id}"),
                    Mark::Line,
                    Colour::series(index),
                    charts::over_frames(clock, &clock.frames, values, 0.0),
                );
            }
            self.chart(
                &queues,
                "Seitz's measure of how far the crowd before a line spreads to the sides. In single file it is 0.",
            );
        }
        let two_way = lines.iter().filter(|(_, counts)| counts.main_direction().1 >= COUNTERFLOW);
        for lanes in two_way.filter_map(|(id, counts)| charts::lanes(id, counts)).take(MOST_SERIES) {
            self.chart(&lanes, "Seitz's measure of lanes. A band that keeps its colour is a lane that lasts.");
        }
        let journeys =
            |travel: &passus_scenario::TravelPlan| counted.lines[travel.from].journeys_to(&counted.lines[travel.to]);
        let journeys: Vec<_> = scene.travel_times.iter().map(|travel| (travel.id.as_str(), journeys(travel))).collect();
        self.chart(&charts::travel_times(&journeys, self.span), "");
        let rows = counted.travel_times(scene).into_iter().map(|(id, travel)| {
            let times = [travel.mean, travel.min, travel.median, travel.max].map(|time| figure(time, 1));
            [id, travel.people.to_string()].into_iter().chain(times).collect()
        });
        let columns = &["Travel time", "Passages", "Mean (s)", "Shortest (s)", "Median (s)", "Longest (s)"];
        self.page.table(&Table { columns, rows: rows.collect(), words: &[0] });
        if lines.len() > MOST_SERIES {
            self.page.note(&format!("The charts show the first {MOST_SERIES} streams."));
        }
    }

    pub(super) fn areas(&mut self, sampled: Option<&Sampled>) {
        let summaries =
            sampled.map_or_else(|| self.counted.areas(self.scene, &[]), |own| own.areas(self.scene, self.counted));
        let rows = self.scene.areas.iter().map(|plan| {
            let area = &summaries[&plan.id];
            let further = area
                .by_frames
                .iter()
                .flat_map(|more| [more.voronoi_density, more.cell_density, more.gaussian_density, more.voronoi_speed]);
            let values = [Some(plan.area.area()), area.density, area.speed].into_iter().chain(further);
            [plan.id.clone()].into_iter().chain(values.map(|value| figure(value, 2))).collect()
        });
        const COLUMNS: &[&str] = &[
            "Area",
            "Size (m²)",
            "Density (1/m²)",
            "Speed (m/s)",
            "Voronoi density",
            "Cell density",
            "Gaussian density",
            "Voronoi speed",
        ];
        self.page.heading("Areas");
        self.page.table(&Table {
            columns: &COLUMNS[..if sampled.is_some() { 8 } else { 4 }],
            rows: rows.collect(),
            words: &[0],
        });
        let Some((_, Sampled { clock, zones, findings, .. })) = self.frames else { return };
        for ((plan, zone), series) in self.scene.areas.iter().zip(zones).zip(&findings.zones).take(MOST_SERIES) {
            charts::area(&plan.id, clock, &zone.frames, series).iter().for_each(|chart| self.chart(chart, ""));
            let diagram =
                Some((plan.id.as_str(), Diagram::new(series))).filter(|(_, diagram)| !diagram.points.is_empty());
            for chart in
                diagram.into_iter().flat_map(|diagram| charts::diagram(&format!(" in area “{}”", plan.id), &[diagram]))
            {
                self.chart(&chart, "");
            }
        }
        if zones.len() > MOST_SERIES {
            self.page.note(&format!("The charts show the first {MOST_SERIES} areas."));
        }
    }

    pub(super) fn maps(&mut self) -> Result<(), Error> {
        let Some(((subject, sampled), found)) = self.frames.zip(self.maps_found()) else { return Ok(()) };
        self.page.heading("Maps");
        for (shown, floor) in (0..self.drawings.len()).filter(|&floor| found.is_used(floor)).enumerate() {
            if self.page.is_full() {
                break;
            }
            let (plan, place) = (Plan::on_page(&self.drawings[floor]), self.on_floor(floor));
            let is_in_answer =
                |kind: MapKind| kind == MapKind::Congestion && found.jams.first().is_some_and(|jam| jam.floor == floor);
            let pictures = MAPS
                .into_iter()
                .filter(|&kind| !is_in_answer(kind))
                .map(|kind| maps::draw(found, floor, kind, &plan, &place, None));
            pictures.filter(|(_, shows_anything)| *shows_anything).for_each(|(picture, _)| self.page.picture(&picture));
            if shown < MOST_FLOORS_WITH_TRAILS {
                let title = format!("Trajectories{place}");
                self.page.picture(&moments::trails(
                    subject,
                    plan,
                    floor,
                    &title,
                    sampled.clock.span(),
                    MOST_STRETCHES,
                )?);
            }
        }
        Ok(())
    }

    pub(super) fn crowd(&mut self) {
        let quantities = self.frames.map(|(_, sampled)| sampled.quantities()).unwrap_or_default();
        let rows = quantities.iter().filter(|quantity| quantity.histogram.count() > 0).map(|quantity| {
            let spread = quantity.spread();
            let values = [spread.mean, spread.p5, spread.median, spread.p95].map(|value| figure(value, 2));
            [quantity.label.into()].into_iter().chain(values).collect()
        });
        self.page.heading("The whole crowd");
        self.page.table(&Table {
            columns: &["Quantity", "Mean", "5th percentile", "Median", "95th percentile"],
            rows: rows.collect(),
            words: &[0],
        });
        for chart in
            quantities.iter().filter_map(|quantity| charts::histogram(quantity.label, quantity.histogram)).take(4)
        {
            self.chart(&chart, "");
        }
    }

    pub(super) fn replay(&mut self) -> Result<(), Error> {
        self.page.heading("Replay");
        let Some((subject, _)) = self.frames else {
            self.page.note("There are no maps and no replay, as this run kept no trajectories.");
            self.page.replay(None);
            return Ok(());
        };
        let (table, index) = (&subject.table, &subject.table.index);
        let mut replay = Replay::new(self.drawings, self.span, table.rate(), index.rows, index.tracks.len() as u64);
        let mut rows = table.rows()?;
        while let Some(batch) = rows.next_batch()? {
            for (row, track) in batch.iter().filter_map(|row| Some((row, index.position_of(row.id)?))) {
                replay.add(row, track, || self.scene.radius_of(row.id));
            }
        }
        if let Some(roles) = &table.roles {
            replay.add_roles(index.tracks.iter().map(|track| roles.of(track.first.id)));
        }
        self.page.replay(Some(replay));
        Ok(())
    }
}

impl Report<'_> {
    /// All that comes between the answer and the inputs.
    pub fn body(&mut self, is_detailed: bool) -> Result<(), Error> {
        let sampled = self.frames.map(|(_, sampled)| sampled).filter(|_| is_detailed);
        self.lines(sampled);
        self.areas(sampled);
        self.maps()?;
        self.crowd();
        self.replay()
    }
}

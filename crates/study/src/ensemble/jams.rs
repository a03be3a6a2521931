//! Where each run jams, and how often each place does.

use passus_measure::{MapKind, MeasuredFloor, Raster, Settings, Survey};
use passus_run::Scene;
use passus_trajectory::{Clock, Reach, Row, Table};

/// A cell has jammed in a run if somebody congested was there for this many seconds.
pub const LEAST_SECONDS: f64 = 5.0;
/// Of a person's rows, one in this many seconds is kept.
const ROW_INTERVAL: f64 = 1.0;
const MOST_CELLS_A_SIDE: f64 = 400.0;
/// Frames are 1 to 4 s apart, as far as that keeps to this many samples.
const USUAL_SAMPLES: f64 = 5000.0;

/// Cells in a row: the floor, the row, the first column and their number. They count from the plan's origin.
pub type Stretch = [i64; 4];

fn cell_size(scene: &Scene) -> f64 {
    let extent = scene.floors.iter().map(|floor| floor.bounds().max.max_element()).fold(0.0, f64::max);
    (2.0 * extent / MOST_CELLS_A_SIDE).ceil() / 2.0
}

fn first_cell(floor: &MeasuredFloor, cell_size: f64) -> [i64; 2] {
    (floor.site.origin / cell_size).round().to_array().map(|index| index as i64)
}

pub fn settings(scene: &Scene) -> Settings {
    let (own, usual) = (&scene.analysis, Settings::default());
    let (jam_density, jam_speed) =
        (own.jam_density.unwrap_or(usual.jam_density), own.jam_speed.unwrap_or(usual.jam_speed));
    Settings { cell_size: Some(cell_size(scene)), cutoff: own.voronoi_cutoff, jam_density, jam_speed, ..usual }
}

#[derive(Default)]
pub struct Sampler {
    rows: Vec<Row>,
    /// Holds when each person's next row is due.
    due: Vec<f64>,
}

impl Sampler {
    pub fn take(&mut self, rows: &[Row]) {
        for row in rows {
            self.due.resize(self.due.len().max(row.id as usize + 1), f64::NEG_INFINITY);
            if row.time >= self.due[row.id as usize] {
                self.due[row.id as usize] = row.time + ROW_INTERVAL;
                self.rows.push(*row);
            }
        }
    }

    /// On the cells of its case, whose plan may differ a little from the run's `scene`.
    pub fn jammed(self, scene: &Scene, of_case: &Scene) -> Vec<Stretch> {
        if self.rows.is_empty() {
            return Vec::new();
        }
        let (table, settings) =
            (Table::of_run(self.rows, scene.floors.iter().map(|floor| floor.id.clone()).collect()), settings(of_case));
        let rate = 1.0 / (table.index.person_seconds() / USUAL_SAMPLES).clamp(1.0, 4.0).floor();
        let survey =
            Survey { floors: &scene.floors, settings, zones: &[], queues: &[], wants_crowd: false, wants_maps: true };
        let findings = survey.run(&table, &Clock::new(rate, table.index.span(), Reach::Seconds(0.5)), |_, _| {});
        let (maps, mut stretches) =
            (findings.ok().and_then(|findings| findings.maps).expect("the rows are in memory"), Vec::new());
        for (index, floor) in scene.floors.iter().enumerate().filter(|(index, _)| maps.is_used(*index)) {
            let raster = maps.raster(index, MapKind::Congestion);
            let [left, bottom] = first_cell(floor, raster.cell_size);
            for (row, values) in (bottom..).zip(raster.values.chunks(raster.columns)) {
                let mut column = left;
                for run in values.chunk_by(|a, b| (*a >= LEAST_SECONDS) == (*b >= LEAST_SECONDS)) {
                    stretches.extend((run[0] >= LEAST_SECONDS).then_some([
                        index as i64,
                        row,
                        column,
                        run.len() as i64,
                    ]));
                    column += run.len() as i64;
                }
            }
        }
        stretches
    }
}

/// The percentage of the runs in which each cell of a floor jammed.
pub fn shares(scene: &Scene, floor: usize, runs: &[&[Stretch]]) -> Raster {
    let cell_size = cell_size(scene);
    let [columns, rows] = (scene.floors[floor].bounds().max / cell_size).ceil().to_array().map(|count| count as i64);
    let ([left, bottom], mut counts) =
        (first_cell(&scene.floors[floor], cell_size), vec![0; (columns * rows) as usize]);
    for &[_, row, first, count] in runs
        .iter()
        .copied()
        .flatten()
        .filter(|[own, row, ..]| *own == floor as i64 && (bottom..bottom + rows).contains(row))
    {
        ((first - left).max(0)..(first - left + count).min(columns))
            .for_each(|column| counts[((row - bottom) * columns + column) as usize] += 1);
    }
    let values = counts.into_iter().map(|count: u32| 100.0 * f64::from(count) / runs.len() as f64).collect();
    Raster { cell_size, columns: columns as usize, values }
}

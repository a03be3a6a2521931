//! The instruments that need no frames, and so can follow a run as it goes.

mod area;
mod line;
mod site;

use passus_trajectory::{Error, Row, Table};
use rustc_hash::FxHashMap;

pub use area::{AreaFigures, AreaMeter};
pub use line::{Crossing, Direction, LineCounter};
pub use site::FloorFrame;
use site::Leg;

/// Lines and areas that take rows as they come. Each person's rows must be in order of time.
#[derive(Default)]
pub struct Instruments {
    pub lines: Vec<LineCounter>,
    pub areas: Vec<AreaMeter>,
    latest: FxHashMap<u32, Row>,
}

impl Instruments {
    pub fn record(&mut self, rows: &[Row]) {
        if self.lines.is_empty() && self.areas.is_empty() {
            return;
        }
        for leg in legs(&mut self.latest, rows) {
            self.lines.iter_mut().for_each(|line| line.record(&leg));
            self.areas.iter_mut().for_each(|area| area.record(&leg, true));
        }
    }

    /// Takes all the rows of a table.
    pub fn record_table(&mut self, table: &Table) -> Result<(), Error> {
        let (mut rows, mut done) = (table.rows()?, 0);
        while let Some(batch) = rows.next_batch()? {
            done += batch.len();
            table.gauge.advance(done as f64, table.index.rows as f64);
            for run in batch.chunk_by(|a, b| table.is_closing(a) == table.is_closing(b)) {
                if table.is_closing(&run[0]) { self.record_closing(run) } else { self.record(run) }
            }
        }
        Ok(())
    }

    /// Rows that only say who is still there when a run is cut off in mid-step. They count for
    /// density, but not for speed.
    pub fn record_closing(&mut self, rows: &[Row]) {
        if self.areas.is_empty() {
            return;
        }
        for leg in legs(&mut self.latest, rows) {
            self.areas.iter_mut().for_each(|area| area.record(&leg, false));
        }
    }
}

fn legs<'a>(latest: &'a mut FxHashMap<u32, Row>, rows: &'a [Row]) -> impl Iterator<Item = Leg> + 'a {
    rows.iter().filter_map(|&to| Some(Leg { from: latest.insert(to.id, to)?, to }))
}

#[cfg(test)]
mod tests;

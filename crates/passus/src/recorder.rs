//! Where a run's rows go: to the instruments, and to the trajectory file.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

use passus_measure::{AreaFigures, AreaMeter, Instruments, LineCounter, LineFigures, Site};
use passus_scenario::{Layout, Way};
use passus_trajectory::{ParquetWriter, Row};

use crate::folder::{Staged, TRAJECTORIES};
use crate::{AreaSummary, Error, LineSummary};

pub struct Recorder<'a> {
    layout: &'a Layout,
    instruments: Instruments,
    /// With the file's final name, for messages.
    trajectories: Option<(ParquetWriter, PathBuf)>,
}

impl<'a> Recorder<'a> {
    pub fn new(layout: &'a Layout, folder: Option<&Staged>) -> Result<Self, Error> {
        let site = |floor: usize| Site {
            floor: floor as u32,
            origin: layout.floors[floor].origin,
            period: layout.floors[floor].period,
            is_loop: layout.sources.iter().all(|source| source.floor != floor || matches!(source.way, Way::Heading(_))),
        };
        let mut instruments = Instruments::default();
        instruments.lines = layout.lines.iter().map(|line| LineCounter::new(site(line.floor), line.line)).collect();
        instruments.areas =
            layout.areas.iter().map(|area| AreaMeter::new(site(area.floor), area.area.clone(), area.during)).collect();
        let begin = |folder: &Staged| {
            let name = folder.destination.join(TRAJECTORIES);
            let floor_ids: Vec<_> = layout.floors.iter().map(|floor| floor.id.clone()).collect();
            let file = File::create(folder.path_of(TRAJECTORIES)).map_err(Error::writing(&name))?;
            let writer = ParquetWriter::new(file, &floor_ids).map_err(Error::writing(&name))?;
            Ok::<_, Error>((writer, name))
        };
        Ok(Self { layout, instruments, trajectories: folder.map(begin).transpose()? })
    }

    pub fn record(&mut self, rows: &[Row]) -> Result<(), Error> {
        self.instruments.record(rows);
        self.trajectories.as_mut().map_or(Ok(()), |(writer, name)| writer.write(rows).map_err(Error::writing(name)))
    }

    /// Takes the rows of those who are still there, and completes the file.
    pub fn close(&mut self, rows: &[Row]) -> Result<(), Error> {
        self.instruments.record_closing(rows);
        let Some((mut writer, name)) = self.trajectories.take() else { return Ok(()) };
        let file = writer.write(rows).and_then(|()| writer.finish()).map_err(Error::writing(&name))?;
        file.sync_all().map_err(Error::writing(&name))
    }

    pub fn lines(&self) -> BTreeMap<String, LineSummary> {
        let summary = |LineFigures { crossings, first, last, flow, flow_10_90 }| LineSummary {
            crossings,
            first,
            last,
            flow,
            flow_10_90,
        };
        self.layout
            .lines
            .iter()
            .zip(&self.instruments.lines)
            .map(|(line, counter)| (line.id.clone(), summary(counter.figures())))
            .collect()
    }

    pub fn areas(&self, end_time: f64) -> BTreeMap<String, AreaSummary> {
        let summary = |AreaFigures { density, speed }| AreaSummary { density, speed };
        self.layout
            .areas
            .iter()
            .zip(&self.instruments.areas)
            .map(|(area, meter)| (area.id.clone(), summary(meter.figures(end_time))))
            .collect()
    }
}

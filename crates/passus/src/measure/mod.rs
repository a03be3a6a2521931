//! Measuring trajectories, from the request to the finished folder.

mod figures;
mod framing;
mod individuals;
mod measurement;
mod request;
mod results;
pub(crate) mod table_file;
mod tables;

use std::path::{Path, PathBuf};

use passus_measure::Floor;
use passus_trajectory::Clock;

pub(crate) use framing::{Effort, Window, check_size};
pub use measurement::{Irregularities, Jam, Measurement, Spread};
pub use request::Measure;
pub(crate) use results::{Counted, Sampled, Wants};

use crate::folder::{self, Destination, Files, Kind};
use crate::trajectories::{Subject, unreadable};
use crate::{Error, VERSION, report};
use individuals::Individuals;

impl Measure {
    /// Reads the trajectories and measures them.
    pub fn execute(self) -> Result<Measurement, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Measurement)).transpose()?;
        let is_inside = |input: &&PathBuf| {
            let out = self.out.as_ref().and_then(|out| out.canonicalize().ok());
            out.zip(input.canonicalize().ok()).is_some_and(|(out, input)| input.starts_with(out))
        };
        if let Some(input) = [&self.trajectories.path].into_iter().chain(&self.trajectories.geometry).find(is_inside) {
            return Err(Error::input(
                format!("{} lies in the folder that would be replaced", input.display()),
                "choose another folder with --out",
            ));
        }
        let (mut subject, file) = (self.subject()?, self.trajectories.file());
        let (clock, during) = subject.clock(self.window, Effort::Thorough)?;
        // Unless frames are asked for, a run's areas give exactly what its summary gives.
        let is_exact =
            subject.table.rate().is_none() && self.trajectories.fps.is_none() && self.settings.frame_step.is_none();
        let counted = subject.count(is_exact.then_some(during), &file)?;
        let folder = destination.map(Destination::stage).transpose()?;
        let (measurement, sampled) = subject.measure(
            self.trajectories.name(),
            clock,
            &counted,
            folder.as_ref().map(|folder| &folder.files),
            &file,
        )?;
        if let Some(folder) = folder {
            subject.table.gauge.begin("writing the report");
            let page = report::of_measurement(&subject, &counted, &sampled, &measurement, &self.command_line());
            folder.files.write(folder::REPORT, &page.map_err(unreadable(&file))?)?;
            folder.commit(false)?;
        }
        Ok(measurement)
    }
}

impl Subject {
    /// Measures the frames, and writes the figures and the tables into `folder`.
    pub(crate) fn measure(
        &self,
        name: String,
        clock: Clock,
        counted: &Counted,
        folder: Option<&Files>,
        file: &Path,
    ) -> Result<(Measurement, Sampled), Error> {
        let Self { table, scene, .. } = self;
        let is_whole = folder.is_some() || scene.lines.is_empty() && scene.areas.is_empty();
        let wants = if is_whole {
            Wants::ALL
        } else {
            Wants { areas: true, queues: !scene.lines.is_empty(), ..Wants::default() }
        };
        let individuals =
            folder.filter(|_| scene.analysis.individuals).map(|folder| Individuals::new(folder, scene.analysis.tables));
        let (sampled, outside) = rayon::join(
            || self.sample(clock, &counted.lines, wants, individuals, file),
            || Floor::count_outside(&scene.floors, table),
        );
        let (sampled, outside) = (sampled?, outside.map_err(unreadable(file))?);
        let (clock, flaws, [first, last]) = (&sampled.clock, table.flaws, table.index.span());
        let measurement = Measurement {
            passus: VERSION.into(),
            name,
            format: table.format.name().into(),
            unit: table.unit.symbol().into(),
            people: table.index.tracks.len() as u64,
            rows: table.index.rows,
            first,
            last,
            fps: clock.rate,
            during: clock.span(),
            frames: [*clock.frames.start(), *clock.frames.end()],
            speed_window: clock.speed_window(),
            lines: counted.lines(scene, Some(&sampled)),
            areas: counted.areas(scene, Some(&sampled)),
            travel_times: counted.travel_times(scene),
            crowd: is_whole.then(|| {
                sampled.quantities().iter().map(|quantity| (quantity.key.into(), quantity.spread())).collect()
            }),
            jams: sampled.jams(scene),
            irregularities: Irregularities {
                incomplete_rows: flaws.incomplete,
                duplicate_rows: flaws.duplicate + flaws.conflicting,
                gaps: flaws.gaps,
                tracks_with_gaps: flaws.tracks_with_gaps,
                coincident_rows: flaws.coincident,
                jumps: flaws.jumps,
                rows_outside_geometry: outside,
            },
            warnings: self
                .warnings
                .iter()
                .cloned()
                .chain(self.doubts_about_lines(counted))
                .chain(self.doubts_about_frames(&sampled, outside))
                .collect(),
        };
        if let Some(folder) = folder {
            table.gauge.begin("writing the tables");
            folder.write_json(folder::MEASUREMENT, &measurement)?;
            tables::write(folder, self, counted, &sampled)?;
        }
        Ok((measurement, sampled))
    }
}

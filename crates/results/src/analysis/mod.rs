//! Going through a subject's rows and frames, for a measurement's figures and tables.

mod doubts;
mod figures;
mod framing;
mod individuals;
mod measurement;
mod sampling;
mod tables;
mod text;

use std::path::Path;

use passus_files::folder::{self, Files};
use passus_files::{Error, VERSION};
use passus_measure::MeasuredFloor;
use passus_run::Counted;
use passus_trajectory::Clock;

use crate::trajectories::{Subject, unreadable};
pub use framing::{Effort, Window, check_size};
use individuals::Individuals;
pub use measurement::{Irregularities, Jam, Measurement, Spread};
pub use sampling::{Sampled, Wants};
pub use text::about_jams;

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
            || MeasuredFloor::count_outside(&scene.floors, table),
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
            lines: sampled.lines(scene, counted),
            areas: sampled.areas(scene, counted),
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

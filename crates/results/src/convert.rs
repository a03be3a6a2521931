//! Trajectories from one file format to another.

use std::path::Path;

use passus_files::{Error, StagedFile, folder};
use passus_measure::MeasuredFloor;
use passus_scenario::region_to_wkt;
use passus_trajectory::{Clock, Format, Frames, Heading, LAST_FILLED_FRAME, Reach, Row, Table, Writer};
use serde::Serialize;

use crate::analysis::check_size;
use crate::geojson::GeoJson;
use crate::trajectories::{Trajectories, TrajectoryInput, is_same_rate, unreadable, warnings_about};

/// All of them are in memory at once.
const MOST_POINTS: usize = 20_000_000;
const MOST_SMOOTHED: f64 = 1e8;

/// A conversion and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Convert {
    from: TrajectoryInput,
    fps: Option<f64>,
    smoothing: Option<f64>,
}

/// What a conversion wrote.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Converted {
    /// The number of positions.
    pub rows: u64,
    /// What was irregular about the input, or cannot be kept in the output.
    pub warnings: Vec<String>,
}

impl Convert {
    /// A conversion of the rows as they are stored.
    pub fn new(from: Trajectories) -> Self {
        Self { from: from.into(), fps: None, smoothing: None }
    }

    /// Writes this many evenly timed frames a second. It is also the rate of a file that states none.
    pub fn fps(self, fps: f64) -> Self {
        Self { fps: Some(fps), ..self }
    }

    /// Moves each track onto its cubic smoothing spline, with a `p` from 0.01 to 1. Seer (2015) takes 0.98.
    pub fn smooth(self, p: f64) -> Self {
        Self { smoothing: Some(p), ..self }
    }

    /// Writes the format that `to` is named for, and replaces `to` once the new file is whole.
    pub fn execute(self, to: impl AsRef<Path>) -> Result<Converted, Error> {
        let (to, from) = (to.as_ref(), self.from.file());
        let is_of_a_run = to.ends_with(folder::TRAJECTORIES) && to.parent().and_then(folder::summary_in).is_some();
        if is_of_a_run || to.canonicalize().is_ok_and(|to| from.canonicalize().is_ok_and(|from| from == to)) {
            return Err(Error::input(format!("{} holds original trajectories", to.display()), "write to another file"));
        }
        if let Some(p) = self.smoothing.filter(|p| !(0.01..=1.0).contains(p)) {
            return Err(Error::input(
                format!("a spline cannot have a p of {p}"),
                "give one from 0.01 to 1, such as 0.98",
            ));
        }
        if to.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("geojson")) {
            return self.geojson(to);
        }
        let (format, is_zipped) = Format::to_write(to).ok_or_else(|| {
            let remedy =
                "give a name that ends in .csv, .txt or .traj, perhaps with .gz, or in .parquet, .sqlite or .geojson";
            Error::input(format!("passus cannot write the format of {}", to.display()), remedy)
        })?;
        let mut table = self.from.table(self.fps)?;
        let mut warnings = Vec::new();
        // Frames are written from time 0, so those that begin between two count as uneven.
        let own_rate = table.cadence.filter(|cadence| cadence.offset == 0.0).map(|cadence| cadence.rate);
        let own_rate = table.numbered_at.filter(|_| format.needs_frames()).or(own_rate);
        let is_new = |fps: &f64| own_rate.into_iter().chain(table.numbered_at).all(|own| !is_same_rate(*fps, own));
        let resampled = self.fps.or(self.from.fps).filter(is_new);
        let rate = resampled.or(own_rate);
        if format.needs_frames() && rate.is_none() {
            let cause =
                format!("{} needs frames, and the rows of {} are not evenly timed", format.name(), from.display());
            return Err(Error::input(cause, "give a frame rate with --fps, as in --fps 10"));
        }
        let (floor, plan) = self.choose_floor(&mut table, format, &mut warnings)?;
        warnings.splice(..0, warnings_about(&table));
        let walkable = plan.as_ref().map(|plan| region_to_wkt(&plan.walkable, plan.site.origin));
        let is_placeholder = plan.is_some_and(|plan| !plan.has_walls);

        if table.roles.is_some() && !matches!(format, Format::Parquet | Format::Csv) {
            warnings
                .push(format!("{} has no columns for groups and roles; .csv and .parquet keep them", format.name()));
        }
        let [first_frame, last_frame] = table.index.span().map(|time| time * rate.unwrap_or(0.0));
        if format == Format::JuPedSim && (first_frame <= -0.5 || last_frame > LAST_FILLED_FRAME as f64) {
            warnings.push(format!(
                "empty frames are only written from 0 to {LAST_FILLED_FRAME}, so JuPedSim will miscount these; let the times begin at 0"
            ));
        }
        let staged = StagedFile::new(to)?;
        let heading = Heading {
            floor_ids: &table.floor_ids,
            rate,
            walkable: walkable.as_deref(),
            is_placeholder,
            has_roles: table.roles.is_some(),
        };
        let mut writer = Writer::new(staged.path(), format, is_zipped, &heading).map_err(Error::writing(to))?;
        let rows = self.pour(&table, resampled, floor, |rows| {
            writer.write(rows, table.roles.as_ref()).map_err(Error::writing(to))
        })?;
        writer.finish().map_err(Error::writing(to))?;
        staged.commit()?;
        Ok(Converted { rows, warnings })
    }

    fn geojson(&self, to: &Path) -> Result<Converted, Error> {
        let mut table = self.from.table(self.fps)?;
        let (scene, mut warnings) = (self.from.scene(&mut table, 1.0)?, warnings_about(&table));
        let floor = self.from.floor.as_ref().map(|_| self.from.choose_floor(&table)).transpose()?;
        let (mut features, staged) = (GeoJson::new(&scene, &mut warnings), StagedFile::new(to)?);
        let mut gathered = 0;
        let rows = self.pour(&table, self.fps.or(self.from.fps), floor, |rows| {
            features.add(rows);
            gathered += rows.len();
            let cause = || format!("GeoJSON holds at most {MOST_POINTS} positions");
            (gathered <= MOST_POINTS).then_some(()).ok_or_else(|| Error::input(cause(), "thin them with --fps 0.2"))
        })?;
        let summary = self.from.run().map(|(_, summary)| summary).unwrap_or_default();
        let file = std::fs::File::create(staged.path()).map(std::io::BufWriter::new);
        file.and_then(|mut file| features.write(&scene, &summary, &mut file)).map_err(Error::writing(to))?;
        staged.commit().map(|()| Converted { rows, warnings })
    }

    /// Hands the stored rows, or else frames at `fps`, to `write`, and counts them.
    fn pour(
        &self,
        table: &Table,
        fps: Option<f64>,
        floor: Option<usize>,
        mut write: impl FnMut(&[Row]) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let (from, mut rows, mut batch) = (self.from.file(), 0, Vec::new());
        let [start, end] = table.index.span();
        table.gauge.begin("writing the rows");
        let mut write = |all: &mut dyn Iterator<Item = Row>| {
            batch.clear();
            batch.extend(all.filter(|row| floor.is_none_or(|floor| row.floor as usize == floor)));
            rows += batch.len() as u64;
            batch.last().inspect(|row: &&Row| table.gauge.advance(row.time - start, end - start));
            write(&batch)
        };
        fps.map(|fps| check_size(table, fps)).transpose()?;
        if let Some(p) = self.smoothing {
            if let Some(rows) = fps.map(|fps| table.index.person_seconds() * fps).filter(|&rows| rows > MOST_SMOOTHED) {
                let cause = format!("smoothing would make {rows:.0} rows, and the limit is {MOST_SMOOTHED}");
                return Err(Error::input(cause, "give a lower rate with --fps, or smooth first and resample then"));
            }
            let smoothed = table.smoothed_rows(p, fps).map_err(unreadable(&from))?;
            smoothed.chunks(1 << 12).try_for_each(|rows| write(&mut rows.iter().copied()))?;
        } else if let Some(fps) = fps {
            let clock = Clock::new(fps, table.index.span(), Reach::Seconds(0.0));
            let mut frames = Frames::new(table, clock).map_err(unreadable(&from))?;
            while let Some(frame) = frames.next_frame().map_err(unreadable(&from))? {
                write(&mut frame.samples.iter().map(|sample| sample.row))?;
            }
        } else {
            let mut stored = table.rows().map_err(unreadable(&from))?;
            while let Some(batch) = stored.next_batch().map_err(unreadable(&from))? {
                write(&mut batch.iter().copied())?;
            }
        }
        Ok(rows)
    }

    /// The one floor to keep, if not all are, and what a format with walls is to hold of it.
    fn choose_floor(
        &self,
        table: &mut Table,
        format: Format,
        warnings: &mut Vec<String>,
    ) -> Result<(Option<usize>, Option<MeasuredFloor>), Error> {
        let scene = match format {
            Format::JuPedSim | Format::Parquet => Some(self.from.scene(table, 1.0)?),
            // Text needs no plan, so a faulty one is no reason to fail.
            _ => self.from.run().and_then(|_| self.from.scene(table, 1.0).ok()),
        };
        let floors = scene.map(|scene| scene.floors).unwrap_or_default();
        if floors.iter().any(|floor| floor.site.period.is_some()) {
            warnings.push(
                "x is not wrapped on a periodic floor; to measure this file, give the scenario with --geometry".into(),
            );
        }
        let chosen = self.from.choose_floor(table);
        if chosen.is_err() && self.from.floor.is_none() && format.holds_floors() {
            return Ok((None, None));
        }
        let chosen = chosen?;
        let is_plain = |floor: &MeasuredFloor| floor.has_walls && floor.site.period.is_none();
        let floor = floors
            .into_iter()
            .nth(chosen)
            .filter(|floor| format == Format::JuPedSim || format == Format::Parquet && is_plain(floor));
        if floor.as_ref().is_some_and(|floor| !floor.has_walls) {
            warnings.push(
                "no walls are known, so the geometry is a box around the people; give them with --geometry".into(),
            );
        }
        Ok((Some(chosen), floor))
    }
}

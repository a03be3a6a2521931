//! Trajectories from one file format to another.

use std::fs::File;
use std::path::Path;

use passus_trajectory::{CsvWriter, Frames, ParquetReader, Row};

use crate::{Error, folder};

const RATES: std::ops::RangeInclusive<f64> = 0.001..=1000.0;

/// Writes the trajectories of a run folder or of its Parquet file as CSV, and counts the rows.
///
/// These are the stored rows, or with `fps` that many evenly timed frames a second. `to` is only
/// replaced once the new file is whole.
pub fn convert(from: impl AsRef<Path>, to: impl AsRef<Path>, fps: Option<f64>) -> Result<u64, Error> {
    let (from, to) = (from.as_ref(), to.as_ref());
    if !to.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
        return Err(Error::input(
            format!("passus cannot write the format of {}", to.display()),
            "give a name that ends in .csv",
        ));
    }
    if let Some(fps) = fps.filter(|fps| !RATES.contains(fps)) {
        return Err(Error::input(
            format!("there cannot be {fps} frames a second"),
            format!("give a rate from {} to {}", RATES.start(), RATES.end()),
        ));
    }
    let path = folder::file_in(from, folder::TRAJECTORIES);
    if !path.exists() && folder::summary_in(from).is_some() {
        return Err(Error::input(
            format!("the run in {} kept no trajectories", from.display()),
            "run it again without --no-trajectories",
        ));
    }
    let mut input = Input::open(&path)?;

    let parent = to.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(parent).map_err(Error::writing(to))?;
    let staged = tempfile::Builder::new()
        .prefix(".passus-partial-")
        .make_in(parent, |path| File::create_new(path))
        .map_err(Error::writing(to))?;
    let mut csv = CsvWriter::new(staged.as_file()).map_err(Error::writing(to))?;
    let mut count = 0;
    let mut write = |rows: &[Row], floor_ids: &[String]| {
        count += rows.len() as u64;
        csv.write(rows, floor_ids).map_err(Error::writing(to))
    };
    if let Some(fps) = fps {
        let mut frames = Frames::default();
        while let Some(row) = input.next_row()? {
            frames.note(&row).map_err(|error| unreadable(&path, error))?;
        }
        let mut again = Input::open(&path)?;
        frames.emit(fps, || again.next_row(), |frame| write(frame, input.reader.floor_ids()))?;
    } else {
        while input.read_batch()? {
            write(&input.batch, input.reader.floor_ids())?;
        }
    }
    csv.finish().and_then(|()| staged.as_file().sync_all()).map_err(Error::writing(to))?;
    staged.persist(to).map_err(|error| Error::writing(to)(error.error))?;
    Ok(count)
}

fn unreadable(path: &Path, error: passus_trajectory::Error) -> Error {
    Error::input(
        format!("cannot read {}: {error}", path.display()),
        "give a run folder, or the trajectories.parquet in one",
    )
}

struct Input<'a> {
    path: &'a Path,
    reader: ParquetReader,
    batch: Vec<Row>,
    taken: usize,
}

impl<'a> Input<'a> {
    fn open(path: &'a Path) -> Result<Self, Error> {
        let reader = File::open(path)
            .map_err(Into::into)
            .and_then(ParquetReader::new)
            .map_err(|error| unreadable(path, error))?;
        Ok(Self { path, reader, batch: Vec::new(), taken: 0 })
    }

    fn read_batch(&mut self) -> Result<bool, Error> {
        self.taken = 0;
        self.reader.read(&mut self.batch).map_err(|error| unreadable(self.path, error))
    }

    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        if self.taken == self.batch.len() && !self.read_batch()? {
            return Ok(None);
        }
        self.taken += 1;
        Ok(Some(self.batch[self.taken - 1]))
    }
}

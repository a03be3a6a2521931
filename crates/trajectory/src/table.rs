//! The rows of a trajectory file, in metres and seconds, which can be gone through any number of times.

use std::fs::File;
use std::path::PathBuf;

use crate::{Cadence, Error, Format, Gauge, Index, ParquetReader, Roles, Row, Track, Unit};

/// What the user says about a file, for where the file does not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// The frame rate, in frames a second.
    pub rate: Option<f64>,
    pub unit: Option<Unit>,
}

/// Counts of what is irregular about a file's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flaws {
    /// Rows that lack a value. They are left out.
    pub incomplete: u64,
    /// Rows that repeat another. They are left out.
    pub duplicate: u64,
    /// Rows that put a person in a second place at one time. The first is kept.
    pub conflicting: u64,
    /// Stretches of frames that a track lacks.
    pub gaps: u64,
    pub tracks_with_gaps: u64,
    /// Rows on the very point of another person's.
    pub coincident: u64,
    /// Legs that nobody could walk.
    pub jumps: u64,
}

pub(crate) enum Store {
    Memory(Vec<Row>),
    /// A run can be far larger than memory.
    Parquet(PathBuf),
}

/// A table holds the rows of one file or run, and what a first pass over them found.
pub struct Table {
    pub format: Format,
    /// The timing of the frames, if every row lies on one.
    pub cadence: Option<Cadence>,
    /// If the file gives frame numbers, how many of them make a second. It may hold only some of them.
    pub numbered_at: Option<f64>,
    pub unit: Unit,
    /// Whether people were still under way at the end, so that their last rows only say that they were there.
    pub is_cut_off: bool,
    /// The walkable area as WKT, if the file holds one.
    pub walkable: Option<String>,
    pub floor_ids: Vec<String>,
    /// People's groups and roles, if the file has them.
    pub roles: Option<Roles>,
    pub index: Index,
    pub flaws: Flaws,
    /// What the user should know about how the file was read.
    pub remarks: Vec<String>,
    /// Where those who go through the rows say how far they are.
    pub gauge: Gauge,
    store: Store,
    /// For each floor of the stored rows, its place in `floor_ids`.
    floor_of: Vec<u32>,
}

impl Table {
    /// The rows of a simulation, which are in order of time.
    pub fn of_run(mut rows: Vec<Row>, floor_ids: Vec<String>) -> Self {
        let mut index = Index::default();
        rows.retain(|row| index.note(*row));
        Self::new(Format::Parquet, Store::Memory(rows), index, floor_ids, None)
    }

    pub(crate) fn new(
        format: Format,
        store: Store,
        mut index: Index,
        floor_ids: Vec<String>,
        cadence: Option<Cadence>,
    ) -> Self {
        index.close_moment();
        let tracks_with_gaps = index.tracks.iter().filter(|track| track.has_gap).count() as u64;
        let stands_at_end = |track: &&Track| track.still_since.is_some() && track.last.time == index.span()[1];
        Self {
            format,
            cadence,
            numbered_at: None,
            unit: Unit::Metre,
            is_cut_off: cadence.is_none() && index.tracks.iter().filter(stands_at_end).count() > 1,
            walkable: None,
            roles: None,
            floor_of: (0..floor_ids.len() as u32).collect(),
            floor_ids,
            flaws: Flaws {
                gaps: index.gaps,
                tracks_with_gaps,
                coincident: index.coincident,
                jumps: index.jumps,
                ..Flaws::default()
            },
            index,
            remarks: Vec::new(),
            gauge: Gauge::default(),
            store,
        }
    }

    /// The frames a second that the rows lie on.
    pub fn rate(&self) -> Option<f64> {
        self.cadence.map(|cadence| cadence.rate)
    }

    /// Numbers the floors as in `ids`. Those that it lacks come after them.
    pub fn order_floors(&mut self, ids: Vec<String>) {
        let earlier = std::mem::replace(&mut self.floor_ids, ids);
        let mut place = |id: String| {
            self.floor_ids.iter().position(|known| *known == id).unwrap_or_else(|| {
                self.floor_ids.push(id);
                self.floor_ids.len() - 1
            })
        };
        let moved_to: Vec<_> = earlier.into_iter().map(&mut place).collect();
        let tracks = self.index.tracks.iter_mut().flat_map(|track| [&mut track.first, &mut track.last]);
        let floors = tracks.chain(self.index.long_legs.values_mut()).map(|row| &mut row.floor);
        floors.chain(&mut self.floor_of).for_each(|floor| *floor = moved_to[*floor as usize] as u32);
        let bounds = std::mem::replace(&mut self.index.bounds, vec![None; self.floor_ids.len()]);
        bounds.into_iter().zip(moved_to).for_each(|(bounds, floor)| self.index.bounds[floor] = bounds);
    }

    /// Until when a person's speed is known.
    pub fn moves_until(&self, track: &Track) -> f64 {
        let is_closed = self.is_cut_off && track.last.time == self.index.span()[1];
        track.still_since.filter(|_| is_closed).unwrap_or(track.last.time)
    }

    /// Whether a row only says that its person was still there at the end.
    pub fn is_closing(&self, row: &Row) -> bool {
        row.time == self.index.span()[1]
            && self
                .index
                .position_of(row.id)
                .is_some_and(|track| self.moves_until(&self.index.tracks[track]) < row.time)
    }

    /// Whether each row is a footfall, as stepping models write them.
    pub fn has_footfalls(&self) -> bool {
        const QUICKEST_STEP: f64 = 0.2;
        let legs = self.index.rows - self.index.tracks.len() as u64;
        self.cadence.is_none()
            && self.numbered_at.is_none()
            && matches!(self.format, Format::Parquet | Format::Csv | Format::Vadere)
            && self.index.person_seconds() >= QUICKEST_STEP * legs as f64
    }

    /// All rows, in order of time.
    pub fn rows(&self) -> Result<Rows<'_>, Error> {
        let source = match &self.store {
            Store::Memory(rows) => Source::Memory(rows.chunks(1 << 12)),
            Store::Parquet(path) => Source::Parquet(Box::new(ParquetReader::unchecked(File::open(path)?)?)),
        };
        Ok(Rows { source, floor_of: &self.floor_of, batch: Vec::new() })
    }
}

enum Source<'a> {
    Memory(std::slice::Chunks<'a, Row>),
    Parquet(Box<ParquetReader>),
}

pub struct Rows<'a> {
    source: Source<'a>,
    floor_of: &'a [u32],
    batch: Vec<Row>,
}

impl Rows<'_> {
    pub fn next_batch(&mut self) -> Result<Option<&[Row]>, Error> {
        match &mut self.source {
            Source::Memory(batches) => batches.next().unwrap_or_default().clone_into(&mut self.batch),
            Source::Parquet(reader) => drop(reader.read(&mut self.batch)?),
        }
        for row in &mut self.batch {
            row.floor = *self.floor_of.get(row.floor as usize).ok_or_else(changed)?;
        }
        Ok(Some(&self.batch[..]).filter(|batch| !batch.is_empty()))
    }
}

pub(crate) fn changed() -> Error {
    Error::content("it changed while it was being read", "try again once it is written")
}

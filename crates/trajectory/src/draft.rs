//! From the values of a file to a table: units, times, order, and what must be left out.

use std::collections::BTreeMap;

use passus_geometry::Point;
use rustc_hash::FxHashMap;

use crate::cadence::usual_leg;
use crate::index::Gaps;
use crate::storeys::Heights;
use crate::table::Store;
use crate::{Cadence, Error, Flaws, Format, Hints, Index, RATES, Row, Table, Unit, order, storeys};

/// Parquet holds ids as signed numbers. Those from here on stand for names, until they are numbered.
const FIRST_NAMED: u32 = 1 << 31;
const LARGEST_COORDINATE: f64 = 1e11;
const LATEST_TIME: f64 = 1e13;
/// Beyond any calendar in seconds, but not in milliseconds.
const LATEST_SECOND: f64 = 1e11;
/// Mean speeds outside this range suggest a wrong unit or rate.
const WALKING: std::ops::RangeInclusive<f64> = 0.03..=8.0;
/// In degrees, even a runner moves less than this in a second.
const DEGREES_A_SECOND: f64 = 2e-4;
/// Whole numbers that are this far apart are no seconds.
const LONGEST_USUAL_LEG: f64 = 1e4;
const NAME_THE_TIME: &str = "name their unit in the column's name, as in t_ms, t_us or t_ns";
const ONLY_FLOOR: &str = "floor-1";

pub(crate) fn is_near_origin(time: f64, position: Point) -> bool {
    position.abs().max_element() <= LARGEST_COORDINATE && time.abs() <= LATEST_TIME
}

#[derive(Clone, Copy)]
pub(crate) enum Timing {
    /// With the file's own frame rate, if it gives one.
    Frames(Option<f64>),
    /// With the number of the file's units in a second.
    Times(f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Lengths {
    Stated(Unit),
    /// The format has no place for a unit, and is in metres unless the user knows better.
    UsuallyMetres,
    Unknown,
}

pub(crate) struct Draft {
    pub format: Format,
    pub timing: Timing,
    pub lengths: Lengths,
    pub walkable: Option<String>,
    pub rows: Vec<Row>,
    /// For each row its z, where that may tell storeys apart.
    pub elevations: Vec<f64>,
    pub heights: Heights,
    /// Whether nothing says that the id comes before the frame.
    pub is_order_assumed: bool,
    /// Whether the format uses x and y for longitudes and latitudes too.
    pub may_be_in_degrees: bool,
    pub incomplete: u64,
    pub remarks: Vec<String>,
    names: FxHashMap<String, u32>,
    pub floor_ids: Vec<String>,
    floor_of: FxHashMap<String, u32>,
}

impl Draft {
    pub fn new(format: Format, timing: Timing, lengths: Lengths) -> Self {
        let (rows, elevations, remarks, floor_ids, names, floor_of) = Default::default();
        Self {
            format,
            timing,
            lengths,
            walkable: None,
            rows,
            elevations,
            heights: Heights::default(),
            is_order_assumed: false,
            may_be_in_degrees: false,
            incomplete: 0,
            remarks,
            names,
            floor_ids,
            floor_of,
        }
    }

    pub fn id(&mut self, name: &str) -> u32 {
        if let Ok(id @ ..FIRST_NAMED) = name.parse() {
            return id;
        }
        // "7.0" is 7, but "7.000" may be seven thousand.
        let whole = name.split_once(['.', ',']).filter(|(_, rest)| rest.len() != 3);
        let whole = whole.filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0')).map_or(name, |(whole, _)| whole);
        whole.parse().ok().filter(|&id| id < FIRST_NAMED).or_else(|| self.names.get(name).copied()).unwrap_or_else(
            || {
                let id = FIRST_NAMED + self.names.len() as u32;
                self.names.insert(name.into(), id);
                id
            },
        )
    }

    pub fn numeric_id(&mut self, id: f64) -> u32 {
        if id == f64::from(id as u32) && (id as u32) < FIRST_NAMED { id as u32 } else { self.id(&id.to_string()) }
    }

    pub fn floor(&mut self, id: &str) -> u32 {
        self.floor_of.get(id).copied().unwrap_or_else(|| {
            self.floor_of.insert(id.into(), self.floor_ids.len() as u32);
            self.floor_ids.push(id.into());
            self.floor_ids.len() as u32 - 1
        })
    }

    /// Takes a row in the file's units, where a missing value is not a number. False if it is left out.
    pub fn push(&mut self, id: u32, floor: u32, [time, x, y]: [f64; 3]) -> Result<bool, Error> {
        if time.is_nan() || x.is_nan() || y.is_nan() {
            self.incomplete += 1;
            return Ok(false);
        }
        let per_second = if let Timing::Times(per_second) = self.timing { per_second.max(1.0) } else { 1.0 };
        if !is_near_origin(time / per_second, Point::new(x, y)) {
            let cause = format!("the point ({x:e}, {y:e}) at {time:e} is too far from the origin");
            let remedy = match is_near_origin(0.0, Point::new(x, y)) {
                true => format!("correct or delete that row; if the times are not seconds, {NAME_THE_TIME}"),
                false => "correct or delete that row".into(),
            };
            return Err(Error::content(cause, remedy));
        }
        if matches!(self.timing, Timing::Frames(_)) && time.fract() != 0.0 {
            let remedy = "if that column holds seconds, add a header that names the columns, such as id,t,x,y";
            return Err(Error::content(format!("frame {time} is not a whole number"), remedy));
        }
        self.rows.push(Row { id, floor, time: time + 0.0, position: Point::new(x, y) });
        Ok(true)
    }

    pub fn finish(mut self, hints: Hints) -> Result<Table, Error> {
        if self.rows.is_empty() {
            return Err(Error::content("it holds no positions", "give a file with a row for each person and time"));
        }
        let (unit, per_second) = self.units(hints)?;
        self.rows.iter_mut().for_each(|row| row.position /= unit.per_metre());
        self.drop_totals();
        if self.is_order_assumed {
            self.settle_order(per_second)?;
        }
        self.rows.iter_mut().for_each(|row| row.time /= per_second);
        self.number_the_named()?;
        self.find_storeys(unit);
        if self.floor_ids.is_empty() {
            self.floor_ids.push(ONLY_FLOOR.into());
        }
        let numbered_at = matches!(self.timing, Timing::Frames(_)).then_some(per_second);
        let cadence = self.put_in_order(numbered_at)?;
        let (mut duplicate, mut conflicting) = (0, 0);
        self.rows.dedup_by(|later, kept| {
            let is_repeat = (later.id, later.time) == (kept.id, kept.time);
            *if later == kept { &mut duplicate } else { &mut conflicting } += u64::from(is_repeat);
            is_repeat
        });
        let usual_leg = usual_leg(&self.rows).unwrap_or(0.0);
        let mut index = Index::new(cadence.map_or(Gaps::Uneven { usual_leg }, Gaps::of));
        for &row in &self.rows {
            index.note(row);
        }
        self.doubt_units(&index, usual_leg, hints)?;
        let mut table = Table::new(self.format, Store::Memory(self.rows), index, self.floor_ids, cadence);
        table.flaws = Flaws { incomplete: self.incomplete, duplicate, conflicting, ..table.flaws };
        (table.numbered_at, table.unit, table.walkable, table.remarks) =
            (numbered_at, unit, self.walkable, self.remarks);
        Ok(table)
    }

    /// Sorts the rows by time, and puts those that are evenly timed exactly on their frames.
    fn put_in_order(&mut self, numbered_at: Option<f64>) -> Result<Option<Cadence>, Error> {
        let by_time = |a: &Row, b: &Row| a.time.total_cmp(&b.time).then(a.id.cmp(&b.id));
        self.rows.sort_by(by_time);
        if let Some(rate) = numbered_at {
            let cadence = Cadence::of_frames(&self.rows, rate);
            match cadence.map(|cadence| (rate / cadence.rate).round()) {
                Some(1.0) => {}
                Some(stride) => self.remarks.push(format!("it holds one frame in {stride}, so it is taken as {} frames a second", rate / stride)),
                None => self.remarks.push("its tracks skip most frames, and unevenly, so people are moved in straight lines between their rows".into()),
            }
            return Ok(cadence);
        }
        if self.rows[self.rows.len() / 2].time > LATEST_SECOND {
            return Err(Error::content("its times are too large to be seconds", NAME_THE_TIME));
        }
        let Some(cadence) = Cadence::of_times(&self.rows) else { return Ok(None) };
        let mut latest = f64::NAN;
        for row in &mut self.rows {
            // A frame's first row keeps the file's own digits, if they are right.
            let frame = cadence.nearest(row.time) + 0.0;
            if cadence.nearest(latest) != frame {
                latest = if cadence.offset != 0.0 && (row.time - frame).abs() < 1e-9 { row.time } else { frame };
            }
            row.time = latest;
        }
        self.rows.sort_by(by_time);
        Ok(Some(cadence))
    }

    /// The unit of length, and how many of the file's frames or units of time make a second.
    fn units(&self, hints: Hints) -> Result<(Unit, f64), Error> {
        let unit = match (self.lengths, hints.unit) {
            (Lengths::Stated(own), Some(given)) if own != given => {
                let cause = format!("its lengths are in {}, but --unit says {}", own.symbol(), given.symbol());
                return Err(Error::content(cause, "leave out --unit, or correct the file's header"));
            }
            (Lengths::Stated(unit), _) | (_, Some(unit)) => Some(unit),
            (Lengths::UsuallyMetres, None) => Some(Unit::Metre),
            (Lengths::Unknown, None) => None,
        };
        let per_second = match self.timing {
            Timing::Frames(Some(rate)) if !RATES.contains(&rate) => {
                return Err(Error::content(format!("it claims {rate} frames a second"), "correct its frame rate"));
            }
            Timing::Frames(rate) => rate.or(hints.rate),
            Timing::Times(per_second) => Some(per_second),
        };
        let (missing, remedy) = match (unit, per_second) {
            (Some(unit), Some(per_second)) => return Ok((unit, per_second)),
            (None, Some(_)) => ("its unit of length", "give it with --unit m, --unit cm or --unit mm"),
            (Some(_), None) => ("its frame rate", "give it with --fps, as in --fps 25"),
            (None, None) => {
                ("its frame rate or its unit of length", "give them with --fps and --unit, as in --fps 25 --unit cm")
            }
        };
        Err(Error::content(format!("it does not state {missing}"), remedy))
    }

    /// Among numbered people, a word with a single row is a spreadsheet's sum or mean.
    fn drop_totals(&mut self) {
        if self.names.is_empty() || self.rows.iter().all(|row| row.id >= FIRST_NAMED) {
            return;
        }
        let mut rows_of = FxHashMap::<u32, u64>::default();
        self.rows.iter().filter(|row| row.id >= FIRST_NAMED).for_each(|row| *rows_of.entry(row.id).or_default() += 1);
        let is_total =
            |name: &String, id: &mut u32| name.starts_with(char::is_alphabetic) && rows_of.get(id) == Some(&1);
        let totals: BTreeMap<_, _> = self.names.extract_if(is_total).map(|(name, id)| (id, name)).collect();
        let Some(example) = totals.values().next() else { return };
        self.remarks.push(format!(
            "left out rows whose id is a word that no other row has, such as {example:?}: {} in all",
            totals.len()
        ));
        let mut is_kept = self.rows.iter().map(|row| !totals.contains_key(&row.id));
        self.elevations.retain(|_| is_kept.next() == Some(true));
        self.rows.retain(|row| !totals.contains_key(&row.id));
    }

    /// Swaps the ids and the frames, if the tracks show that the frames come first.
    fn settle_order(&mut self, rate: f64) -> Result<(), Error> {
        let number = |(name, id): (&String, &u32)| Some((*id, name.replace(',', ".").parse::<f64>().ok()?));
        let Some(numbers) = self.names.iter().map(number).collect::<Option<FxHashMap<_, _>>>() else { return Ok(()) };
        let first_cell = |row: &Row| numbers.get(&row.id).copied().unwrap_or(row.id.into());
        let sample = self.rows.iter().take(order::ENOUGH_ROWS).map(|row| ([first_cell(row), row.time], row.position));
        if !order::is_frame_first(sample.collect(), rate) {
            if numbers.values().any(|first: &f64| first.fract().abs() > 0.0) {
                let cause = "its columns have no names, and the first holds fractions, so it is no id";
                return Err(Error::content(cause, "add a header that names them, such as \"x y frame id\""));
            }
            return Ok(());
        }
        let is_frame = |first: f64| first.fract() == 0.0 && first.abs() <= LATEST_TIME;
        if !self.rows.iter().map(first_cell).all(is_frame) {
            let cause = "its columns have no names, and seem to be in the order time, id, x, y";
            return Err(Error::content(cause, "add a header that names them, such as \"t id x y\""));
        }
        if self.rows.iter().all(|row| row.position.y == 0.0) && self.elevations.iter().any(|z| z.abs() > 0.0) {
            let cause = "its columns have no names, and seem to be in the order frame, id, x, z, y";
            return Err(Error::content(cause, "add a header that names them, such as \"frame id x z y\""));
        }
        self.names.clear();
        let mut rows = std::mem::take(&mut self.rows);
        rows.iter_mut().for_each(|row| (row.id, row.time) = (self.numeric_id(row.time), first_cell(row)));
        self.rows = rows;
        self.remarks.push("its columns have no names, and are taken in the order frame, id, x, y, as only then do people walk; a header would settle it".into());
        Ok(())
    }

    fn number_the_named(&mut self) -> Result<(), Error> {
        let Some(example) = self.names.iter().min_by_key(|(_, id)| **id).map(|(name, _)| name) else { return Ok(()) };
        let first = self.rows.iter().map(|row| row.id).filter(|&id| id < FIRST_NAMED).max().map_or(1, |id| id + 1);
        if self.names.values().any(|id| u64::from(first) + u64::from(id - FIRST_NAMED) >= u64::from(FIRST_NAMED)) {
            return Err(Error::content("its ids are too large", "number the people from 1"));
        }
        self.rows.iter_mut().filter(|row| row.id >= FIRST_NAMED).for_each(|row| row.id = row.id - FIRST_NAMED + first);
        self.remarks.push(format!(
            "{} ids, such as {example:?}, are not whole numbers from 0 to {}; they are numbered from {first}, in the order of the file",
            self.names.len(),
            FIRST_NAMED - 1
        ));
        Ok(())
    }

    fn find_storeys(&mut self, unit: Unit) {
        let (mut elevations, per_metre) =
            (std::mem::take(&mut self.elevations), self.heights.unit.unwrap_or(unit).per_metre());
        elevations.iter_mut().for_each(|height| *height /= per_metre);
        let (ids, remark) = storeys::assign(&mut self.rows, elevations, self.heights);
        self.remarks.extend(remark);
        if let Some(ids) = ids {
            self.floor_ids = ids;
        }
    }

    fn doubt_units(&mut self, index: &Index, usual_leg: f64, hints: Hints) -> Result<(), Error> {
        if matches!(self.timing, Timing::Times(1.0)) && self.rows.iter().all(|row| row.time.fract() == 0.0) {
            let would_walk_in_frames = |(rate, speed): (f64, f64)| speed < 0.2 && rate >= 5.0;
            if usual_leg >= LONGEST_USUAL_LEG {
                return Err(Error::content(
                    format!("in seconds, its rows would be {usual_leg} s apart"),
                    NAME_THE_TIME,
                ));
            }
            if usual_leg >= 15.0 || hints.rate.zip(index.usual_speed()).is_some_and(would_walk_in_frames) {
                self.remarks.push("its times are whole numbers, and are taken as seconds; if they are not, call the column frame or t_ms".into());
            }
        }
        let Some(speed) = index.usual_speed().filter(|speed| !WALKING.contains(speed)) else { return Ok(()) };
        let is_on_globe = |row: &Row| row.position.abs().cmple(Point::new(180.0, 90.0)).all();
        if self.may_be_in_degrees && speed < DEGREES_A_SECOND && self.rows.iter().all(is_on_globe) {
            let remedy = "let SUMO write metres, without --fcd-output.geo";
            return Err(Error::content("its positions seem to be longitudes and latitudes", remedy));
        }
        let cause =
            format!("its people would move at {speed:.decimals$} m/s", decimals = if speed < 1.0 { 3 } else { 0 });
        if matches!(self.lengths, Lengths::UsuallyMetres) && hints.unit.is_none() && speed > *WALKING.end() {
            return Err(Error::content(
                format!("in metres, {cause}"),
                "give its unit with --unit m, --unit cm or --unit mm",
            ));
        }
        self.remarks.push(format!("{cause}; check the unit, the frame rate and the order of the columns"));
        Ok(())
    }
}

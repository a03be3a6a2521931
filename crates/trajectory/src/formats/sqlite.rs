//! JuPedSim's SQLite files. Versions 1 to 3 agree on all that is read here.

use std::path::Path;

use passus_geometry::{Bounds, Point};
use rusqlite::{Connection, OpenFlags, OptionalExtension, params};
use rustc_hash::FxHashMap;

use crate::draft::{Draft, Lengths, Timing};
use crate::{Error, Format, Heading, Row, Unit};

const VERSIONS: [&str; 3] = ["1", "2", "3"];
/// PedPy refuses the geometry of version 3.
const TABLES_OF_VERSION_2: &str = "
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL,
        pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
    INSERT INTO metadata VALUES ('version', '2');";
/// The key of the only geometry.
const GEOMETRY: i64 = 1;
/// Up to this frame, those in which nobody is there are written too. Times of a calendar would make billions.
pub const LAST_FILLED_FRAME: i64 = 10_000_000;
/// Our mark in the metadata that the geometry is no plan.
const PLACEHOLDER: &str = "passus.placeholder_geometry";

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Format(error.to_string())
    }
}

/// SQLite takes a name that begins with `file:` for a URI, which an absolute path cannot be.
fn connect(path: &Path, flags: OpenFlags) -> Result<Connection, Error> {
    Ok(Connection::open_with_flags(std::path::absolute(path)?, flags)?)
}

pub fn read(path: &Path) -> Result<Draft, Error> {
    let database = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    // Only stored values are read, since a view, a virtual table or a generated column could compute for ever.
    let has = |table: &str| {
        let stored = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND lower(name) = ?";
        let generated = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2";
        let is_stored = database.prepare(stored)?.exists([table])?;
        if is_stored && database.prepare(generated)?.exists([table])? {
            let cause = format!("its table {table:?} has a column that is computed");
            return Err(Error::content(cause, "give the file as JuPedSim wrote it, or save the table as CSV"));
        }
        Ok(is_stored)
    };
    if !has("trajectory_data")? || !has("metadata")? {
        let cause = "it lacks JuPedSim's tables \"trajectory_data\" and \"metadata\"";
        return Err(Error::content(cause, "give a trajectory file that JuPedSim wrote"));
    }
    let entry = |key: &str| {
        let query = "SELECT CAST(value AS TEXT) FROM metadata WHERE key = ?";
        database.query_row(query, [key], |row| row.get::<_, String>(0)).optional()
    };
    if let Some(version) = entry("version")?.filter(|version| !VERSIONS.contains(&version.trim())) {
        let remedy = "passus reads versions 1 to 3: install a newer passus, or save the table as CSV";
        return Err(Error::content(format!("it has version {version:?} of JuPedSim's format"), remedy));
    }
    let rate = entry("fps")?.and_then(|rate| rate.trim().parse::<f64>().ok());
    // JuPedSim works the rate out from its time step, which leaves 24.999999999999996.
    let rate = rate.map(|rate| if (rate - rate.round()).abs() < 1e-9 { rate.round() } else { rate });
    let mut draft = Draft::new(Format::JuPedSim, Timing::Frames(rate), Lengths::Stated(Unit::Metre));
    if has("geometry")? && entry(PLACEHOLDER)?.is_none() {
        let mut query = database.prepare("SELECT DISTINCT wkt FROM geometry")?;
        let plans: Vec<String> = query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        if plans.len() > 1 {
            draft.remarks.push(format!("its walls change over time; all {} walkable areas are united", plans.len()));
        }
        draft.walkable = (!plans.is_empty()).then(|| plans.join("\n"));
    }
    let mut query = database.prepare("SELECT id, frame, pos_x, pos_y FROM trajectory_data")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let value = |column| row.get::<_, Option<f64>>(column).map(|value| value.unwrap_or(f64::NAN));
        let id = draft.numeric_id(row.get(0)?);
        draft.push(id, 0, [value(1)?, value(2)?, value(3)?])?;
    }
    Ok(draft)
}

pub struct SqliteWriter {
    database: Connection,
    rate: f64,
    /// Each person's latest position, and the way they last moved.
    latest: FxHashMap<u32, (Point, Point)>,
    frame: Option<i64>,
    bounds: Option<Bounds>,
}

impl SqliteWriter {
    pub fn new(path: &Path, heading: &Heading) -> Result<Self, Error> {
        let rate = heading.rate.expect("this format needs frames");
        let database = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        database.execute_batch(TABLES_OF_VERSION_2)?;
        database.execute("INSERT INTO metadata VALUES ('fps', ?)", [format!("{rate:?}")])?;
        if let Some(walkable) = heading.walkable {
            database.execute("INSERT INTO geometry VALUES (?, ?)", params![GEOMETRY, walkable])?;
        }
        if heading.is_placeholder {
            database.execute("INSERT INTO metadata VALUES (?, 'true')", [PLACEHOLDER])?;
        }
        Ok(Self { database, rate, latest: FxHashMap::default(), frame: None, bounds: None })
    }

    pub fn write(&mut self, rows: &[Row]) -> Result<(), Error> {
        let mut insert = self.database.prepare("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
        let mut add_frame = self.database.prepare("INSERT INTO frame_data VALUES (?, ?)")?;
        for &Row { id, time, position, .. } in rows {
            let frame = (time * self.rate).round() as i64;
            // JuPedSim counts these rows for the number of frames, and numbers them from 0.
            let next = self.frame.replace(frame).map_or(0, |before| before + 1);
            let empty = if frame <= LAST_FILLED_FRAME { next.max(0)..frame } else { 0..0 };
            let is_new = next != frame + 1 || self.latest.is_empty();
            for number in empty.chain(is_new.then_some(frame)) {
                add_frame.execute([number, GEOMETRY])?;
            }
            let (before, facing) = self.latest.entry(id).or_insert((position, Point::ZERO));
            (*facing, *before) = ((position - *before).normalize_or(*facing), position);
            insert.execute(params![frame, id, position.x, position.y, facing.x, facing.y])?;
            let own = Bounds::around(position, 0.0);
            self.bounds = Some(self.bounds.map_or(own, |bounds| bounds.union(own)));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Error> {
        let Bounds { min, max } = self.bounds.unwrap_or(Bounds::around(Point::ZERO, 0.0));
        for (key, value) in [("xmin", min.x), ("xmax", max.x), ("ymin", min.y), ("ymax", max.y)] {
            self.database.execute("INSERT INTO metadata VALUES (?, ?)", [key, &value.to_string()])?;
        }
        self.database.execute_batch("CREATE INDEX frame_id_idx ON trajectory_data (frame, id); COMMIT")?;
        self.database.close().map_err(|(_, error)| error.into())
    }
}

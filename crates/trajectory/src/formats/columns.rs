//! What the names of a table's columns mean.

use crate::draft::{Lengths, Timing};
use crate::storeys::{Heights, Meaning};
use crate::{Error, Format, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Id,
    Time,
    Frame,
    X,
    Y,
    Z,
    Floor,
    EndTime,
    EndX,
    EndY,
}

/// Without case, spaces and punctuation. The earlier of two names for one role is preferred.
const NAMES: [(Role, &[&str]); 10] = [
    (
        Role::Id,
        &[
            "pedestrianid",
            "personid",
            "persid",
            "pedid",
            "agentid",
            "trackid",
            "id",
            "pedestrian",
            "person",
            "ped",
            "agent",
            "track",
        ],
    ),
    (Role::Time, &["t", "time", "simtime", "timestamp", "seconds", "timesteptime"]),
    (Role::Frame, &["frame", "fr", "frameid", "frameno", "framenumber", "timestep"]),
    (Role::X, &["x", "posx", "xpos", "positionx", "xposition", "startx", "personx"]),
    (Role::Y, &["y", "posy", "ypos", "positiony", "yposition", "starty", "persony"]),
    (Role::Z, &["z", "posz", "zpos", "positionz", "zposition", "personz", "elevation"]),
    (Role::Floor, &["floor", "floorid", "storey", "level", "levelno"]),
    (Role::EndTime, &["endtime"]),
    (Role::EndX, &["endx"]),
    (Role::EndY, &["endy"]),
];

/// Viswalk's short names of attributes, and ours.
const VISWALK: [(&str, &str); 5] =
    [("simsec", "t"), ("no", "id"), ("coordcentx", "x"), ("coordcenty", "y"), ("coordcentz", "z")];
/// Viswalk's attribute that holds x, y and z in one cell.
const VISWALK_POINT: &str = "coordcent";

/// How many of a unit of time make a second.
pub fn per_second(unit: &str) -> Option<f64> {
    match unit {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "milliseconds" => Some(1000.0),
        "us" | "µs" | "μs" | "microseconds" => Some(1e6),
        "ns" | "nanoseconds" => Some(1e9),
        "min" | "minutes" => Some(1.0 / 60.0),
        _ => None,
    }
}

#[derive(Clone, Debug)]
struct Column {
    name: String,
    unit: Option<String>,
}

impl Column {
    /// Reads `x`, `X/cm`, `x [m]`, `pos_x_mm`, `time in s`, and Vadere's `startX-PID1`.
    fn new(label: &str) -> Self {
        let label = label.trim().trim_matches(['"', '\'']).trim().to_lowercase();
        let label = label.rsplit("$pedestrian:").next().unwrap_or_default();
        let label = label.split("-pid").next().unwrap_or_default();
        let is_unit = |(_, unit): &(&str, &str)| Unit::named(unit).is_some() || per_second(unit).is_some();
        let marked = label.split_once(['[', '(', '/']).or_else(|| label.split_once(" in "));
        let split = marked.or_else(|| label.rsplit_once(['_', ' ']).filter(is_unit));
        let letters = |text: &str| text.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
        Self {
            name: letters(split.map_or(label, |(name, _)| name)),
            unit: split.map(|(_, unit)| letters(unit.trim_start_matches("in "))).filter(|unit| !unit.is_empty()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Columns(Vec<Column>, Option<Dialect>);

/// A program whose names for the columns mean something else in other files.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Dialect {
    /// With the column of whole points, if the last three are only its parts.
    Viswalk(Option<usize>),
    Sumo,
}

impl Columns {
    pub fn new<'a>(labels: impl IntoIterator<Item = &'a str>) -> Self {
        let mut columns = Self(labels.into_iter().map(Column::new).collect(), None);
        let has = |name| columns.named(name).is_some();
        if has("simsec") && has("no") {
            let point = columns.named(VISWALK_POINT).filter(|_| !has("coordcentx") || !has("coordcenty"));
            columns.rename(&VISWALK[..if point.is_some() { 2 } else { 5 }]);
            columns.0.extend(point.iter().flat_map(|_| ["x", "y", "z"].map(Column::new)));
            columns.1 = Some(Dialect::Viswalk(point));
        } else if has("timesteptime") || ["time", "angle", "edge", "slope"].into_iter().all(has) {
            columns.1 = Some(Dialect::Sumo);
        }
        columns
    }

    fn rename(&mut self, names: &[(&str, &str)]) {
        for column in &mut self.0 {
            if let Some((_, ours)) = names.iter().find(|(theirs, _)| *theirs == column.name) {
                column.name = (*ours).into();
            }
        }
    }

    /// Without case, spaces and punctuation.
    pub fn name(&self, place: usize) -> &str {
        &self.0[place].name
    }

    /// The column that holds x, y and z between blanks, which count as three more columns after the last.
    pub fn point(&self) -> Option<usize> {
        if let Some(Dialect::Viswalk(point)) = self.1 { point } else { None }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|column| column.name == name)
    }

    pub fn find(&self, role: Role) -> Option<usize> {
        let mut names = NAMES.iter().filter(|(own, _)| *own == role).flat_map(|(_, names)| *names);
        // SUMO also puts persons into columns that are named for vehicles.
        let of_vehicles = |name: &&str| self.named(&format!("vehicle{name}")).filter(|_| self.1 == Some(Dialect::Sumo));
        names.clone().find_map(|name| self.named(name)).or_else(|| self.1.and_then(|_| names.find_map(of_vehicles)))
    }

    /// The id, the time or else the frame, x and y.
    pub fn essential(&self) -> [Option<usize>; 4] {
        let time = self.find(Role::Time).or(self.find(Role::Frame));
        [self.find(Role::Id), time, self.find(Role::X), self.find(Role::Y)]
    }

    /// The essential columns, or what is missing of them.
    pub fn require(&self) -> Result<[usize; 4], Error> {
        if let [Some(id), Some(time), Some(x), Some(y)] = self.essential() {
            let twin = |&place: &usize| self.0.iter().filter(|column| column.name == self.0[place].name).count() > 1;
            return match [id, time, x, y].into_iter().find(twin) {
                None => Ok([id, time, x, y]),
                Some(place) => Err(Error::content(
                    format!("two columns are called {:?}", self.0[place].name),
                    "rename one of them",
                )),
            };
        }
        let meanings = ["the person's id", "the time or the frame", "x", "y"].into_iter().zip(self.essential());
        let missing: Vec<_> = meanings.filter(|(_, place)| place.is_none()).map(|(meaning, _)| meaning).collect();
        let cause = format!("no column is named for {}", missing.join(", or for "));
        let remedy = match self.1 {
            Some(Dialect::Viswalk(_)) => "add the attributes CoordCentX and CoordCentY to the pedestrian record",
            _ => "call the columns id, t (in seconds) or frame, x and y",
        };
        Err(Error::content(cause, remedy))
    }

    /// Puts a column without a name before the others.
    pub fn add_first(&mut self) {
        self.0.insert(0, Column::new(""));
    }

    /// Drops the words that lead up to the names in a comment.
    pub fn skip_prose(&mut self) {
        let first = NAMES.iter().filter_map(|(role, _)| self.find(*role)).min();
        self.0.drain(..first.unwrap_or(0));
    }

    /// Takes a row of units below the names, as Pathfinder writes it. False if this is no such row.
    pub fn take_units(&mut self, cells: &[&str]) -> bool {
        let unit = |cell: &str| cell.trim_matches(|character: char| !character.is_alphanumeric()).to_lowercase();
        let has_units =
            self.find(Role::X).and_then(|x| cells.get(x)).is_some_and(|cell| Unit::named(&unit(cell)).is_some());
        for (column, cell) in self.0.iter_mut().zip(cells).filter(|_| has_units) {
            column.unit = Some(unit(cell)).filter(|unit| !unit.is_empty()).or(column.unit.take());
        }
        has_units
    }

    pub fn format(&self) -> Format {
        let has = |name| self.named(name).is_some();
        match () {
            () if matches!(self.1, Some(Dialect::Viswalk(_))) => Format::Viswalk,
            () if self.1 == Some(Dialect::Sumo) => Format::Sumo,
            () if has("pedestrianid") && (has("simtime") || has("timestep")) => Format::Vadere,
            () if has("pedid") && has("posx") && has("time") => Format::CrowdIt,
            () if has("t") && has("active") && has("name") => Format::PathfinderCsv,
            () => Format::Csv,
        }
    }

    /// The column that may tell storeys apart, unless the floors are named.
    pub fn elevation(&self) -> Option<usize> {
        self.find(Role::Z).filter(|_| self.find(Role::Floor).is_none() && self.find(Role::EndTime).is_none())
    }

    pub fn heights(&self) -> Heights {
        let is_jpscore = ["a", "b", "angle", "color"].into_iter().all(|name| self.named(name).is_some());
        let meaning = match self.format() {
            Format::PathfinderCsv => Meaning::Storey,
            Format::Viswalk | Format::Sumo | Format::CrowdIt => Meaning::Ground,
            _ if is_jpscore => Meaning::Ground,
            _ => Meaning::Unknown,
        };
        Heights { meaning, unit: self.unit_of(Role::Z).and_then(Unit::named) }
    }

    fn unit_of(&self, role: Role) -> Option<&str> {
        self.0[self.find(role)?].unit.as_deref()
    }

    /// `rate`, and how many units of time make a second, are what the file says elsewhere.
    pub fn timing(&self, rate: Option<f64>, stated: Option<f64>) -> Result<Timing, Error> {
        match (self.find(Role::Time), self.unit_of(Role::Time)) {
            (None, _) | (_, Some("frame" | "frames")) => Ok(Timing::Frames(rate)),
            (_, None) => Ok(Timing::Times(stated.unwrap_or(1.0))),
            (_, Some(unit)) => per_second(unit)
                .map(Timing::Times)
                .ok_or_else(|| Error::content(format!("its times are in {unit:?}"), "give them in s, ms, us or ns")),
        }
    }

    /// `stated` is what the file says elsewhere.
    pub fn unit(&self, mut stated: Option<Unit>) -> Result<Option<Unit>, Error> {
        for name in [Role::X, Role::Y].into_iter().filter_map(|role| self.unit_of(role)) {
            let unit = Unit::named(name).ok_or_else(|| {
                Error::content(format!("its lengths are in {name:?}"), "give them in m, cm, mm or ft")
            })?;
            if let Some(other) = stated.replace(unit).filter(|&other| other != unit) {
                let cause = format!("its header gives lengths both in {} and in {}", other.symbol(), unit.symbol());
                return Err(Error::content(cause, "correct the header"));
            }
        }
        Ok(stated)
    }

    pub fn lengths(&self, stated: Option<Unit>) -> Result<Lengths, Error> {
        let is_ours = ["id", "t", "x", "y"].into_iter().all(|name| self.named(name).is_some());
        Ok(match self.unit(stated)? {
            Some(unit) => Lengths::Stated(unit),
            None if matches!(self.format(), Format::Vadere | Format::CrowdIt | Format::Viswalk | Format::Sumo) => {
                Lengths::Stated(Unit::Metre)
            }
            None if is_ours => Lengths::UsuallyMetres,
            None => Lengths::Unknown,
        })
    }
}

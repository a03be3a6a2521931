//! SUMO's floating car data, in which people on foot are mixed with vehicles and their passengers.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::Columns;
use super::numbers::Numbers;
use super::xml;
use crate::draft::{Draft, Lengths, Timing};
use crate::storeys::Heights;
use crate::{Error, Format, Gauge, Row, Unit};

pub const XML_ROOT: &str = "fcd-export";
const ONLY_PERSONS: &str = "let SUMO write its persons with --person-fcd-output, or as XML";
/// In m/s.
const FASTEST_ON_FOOT: f64 = 4.0;

/// The columns of a table.
#[derive(Clone, Copy, Default)]
struct Places {
    /// The id, the time, x and y.
    own: [usize; 4],
    /// The same for vehicles, if they have columns of their own.
    vehicles: Option<[usize; 4]>,
    tag: Option<usize>,
    kind: Option<usize>,
    lane: Option<usize>,
    edge: Option<usize>,
    /// The name of the vehicle that a person rides in.
    ride: Option<usize>,
    /// SUMO names the columns after the first row, and puts all later ones into them.
    is_named_for_vehicles: bool,
}

/// Sorts the rows of one file.
#[derive(Default)]
pub struct Traffic {
    places: Places,
    /// The time and the position of the latest vehicle. Its passengers follow it, with the same.
    vehicle: [String; 3],
    /// For each person who has walked, their rides since, and whether they are on one.
    rides: FxHashMap<String, (u32, bool)>,
    vehicle_rows: u64,
    riding_rows: u64,
}

impl Traffic {
    /// None unless the table is SUMO's.
    pub fn of_table(columns: &Columns) -> Result<Option<Self>, Error> {
        if columns.format() != Format::Sumo {
            return Ok(None);
        }
        let own = columns.require()?;
        let prefix = columns.name(own[2]).trim_end_matches('x');
        let [tag, kind, lane, edge, ride] =
            ["tag", "type", "lane", "edge", "vehicle"].map(|name| columns.named(&format!("{prefix}{name}")));
        let vehicles = match ["vehicleid", "vehiclex", "vehicley"].map(|name| columns.named(name)) {
            [Some(id), Some(x), Some(y)] if x != own[2] => Some([id, own[1], x, y]),
            _ => None,
        };
        let places = Places { own, vehicles, tag, kind, lane, edge, ride, is_named_for_vehicles: prefix == "vehicle" };
        Ok(Some(Self { places, ..Self::default() }))
    }

    /// Those that are looked at beside the id, the time and the position.
    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let Places { vehicles, tag, kind, lane, edge, ride, .. } = self.places;
        vehicles.into_iter().flatten().chain([tag, kind, lane, edge, ride].into_iter().flatten())
    }

    /// The name of the track that a table's row belongs to. None if it is not of somebody on foot.
    pub fn walker_in_row<'a>(&mut self, cell: impl Fn(usize) -> Cow<'a, str>) -> Result<Option<String>, Error> {
        let Places { own, vehicles, tag, kind, lane, edge, ride, is_named_for_vehicles } = self.places;
        // A step in which nobody is there has a row too.
        let Some(places) = [own].into_iter().chain(vehicles).find(|places| !cell(places[0]).is_empty()) else {
            return Ok(None);
        };
        let ([id, time, x, y], has_lanes) = (places.map(&cell), lane.is_some());
        let [tag, kind, lane, edge, ride] =
            [tag, kind, lane, edge, ride].map(|place| place.map(&cell).unwrap_or_default());
        let is_person = match () {
            () if places != own => false,
            () if !tag.is_empty() => tag == "person",
            () if kind.starts_with("DEFAULT_") => kind == "DEFAULT_PEDTYPE",
            () if has_lanes || !edge.is_empty() => lane.is_empty(),
            () if !is_named_for_vehicles => true,
            () => return Err(Error::content(format!("it does not say whether {id:?} is a person"), ONLY_PERSONS)),
        };
        Ok(self.walker(is_person, &id, [&time, &x, &y], &ride))
    }

    fn walker(&mut self, is_person: bool, name: &str, place: [&str; 3], ride: &str) -> Option<String> {
        if !is_person {
            self.vehicle_rows += 1;
            self.vehicle.iter_mut().zip(place).for_each(|(kept, new)| new.clone_into(kept));
            return None;
        }
        if self.vehicle == place || !ride.is_empty() {
            self.riding_rows += 1;
            self.rides.entry(name.into()).and_modify(|(_, is_riding)| *is_riding = true);
            return None;
        }
        // One track across a ride would cross lines that the person never walked over.
        let (rides, is_riding) = self.rides.entry(name.into()).or_default();
        *rides += u32::from(std::mem::take(is_riding));
        Some(if *rides == 0 { name.into() } else { format!("{name} after ride {rides}") })
    }

    pub fn finish(self, draft: &mut Draft) -> Result<(), Error> {
        let Self { vehicle_rows, riding_rows, .. } = self;
        if draft.rows.is_empty() && vehicle_rows > 0 {
            return Err(Error::content("it holds vehicles, and no persons on foot", ONLY_PERSONS));
        }
        if vehicle_rows > 0 {
            draft.remarks.push(format!("left out the rows of vehicles and containers: {vehicle_rows} in all"));
        }
        if riding_rows > 0 {
            draft.remarks.push(format!(
                "left out the rows of people in vehicles: {riding_rows} in all; after a ride, they count as another person"
            ));
        }
        let driven = count_driven(&draft.rows);
        if driven > 0 {
            draft.remarks.push(format!(
                "some people move as fast as in a vehicle, but count as on foot: {driven} in all; to leave out rides, \
                 let SUMO write XML with --fcd-output.attributes x,y,z,vehicle"
            ));
        }
        draft.may_be_in_degrees = true;
        Ok(())
    }
}

/// The people who are too fast for two legs in a row. A single one may be SUMO's leap to a stop or across a junction.
fn count_driven(rows: &[Row]) -> usize {
    let (mut latest, mut driven) = (FxHashMap::<u32, (Row, bool)>::default(), FxHashSet::<u32>::default());
    for &row in rows {
        let (before, was_fast) = latest.get(&row.id).copied().unwrap_or((row, false));
        let seconds = row.time - before.time;
        let is_fast = seconds > 0.0 && row.position.distance(before.position) > FASTEST_ON_FOOT * seconds;
        if is_fast && was_fast {
            driven.insert(row.id);
        }
        latest.insert(row.id, (row, is_fast));
    }
    driven.len()
}

pub fn read_xml(text: &str, gauge: &Gauge) -> Result<Draft, Error> {
    let mut draft = Draft::new(Format::Sumo, Timing::Times(1.0), Lengths::Stated(Unit::Metre));
    draft.heights = Heights::GROUND;
    let (mut traffic, mut numbers, mut time) = (Traffic::default(), Numbers::default(), String::new());
    xml::each_element(text, |element| {
        if element.name() == "timestep" {
            gauge.advance(element.position as f64, text.len() as f64);
            time = element.attribute("time")?.into();
        } else if matches!(element.name(), "person" | "vehicle" | "container") {
            let (id, x, y) = (element.attribute("id")?, element.attribute("x")?, element.attribute("y")?);
            let ride = element.attribute("vehicle")?;
            if let Some(name) = traffic.walker(element.name() == "person", &id, [&time, &x, &y], &ride) {
                let id = draft.id(&name);
                if draft.push(id, 0, [numbers.read(&time)?, numbers.read(&x)?, numbers.read(&y)?])? {
                    draft.elevations.push(numbers.read(&element.attribute("z")?)?);
                }
            }
        }
        Ok(())
    })?;
    traffic.finish(&mut draft).map(|()| draft)
}

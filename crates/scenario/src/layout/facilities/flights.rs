//! Stairs, ramps and escalators, with their landings.

use geo::{ConvexHull, MultiPolygon, Polygon};
use passus_geometry::Segment;

use super::changes::{RAILING, strip};
use super::entrance::Entrance;
use super::passage::{Pace, PassagePlan, Station};
use super::reader::FacilityReader;
use crate::{Escalator, Stair};

const USUAL_TREAD: f64 = 0.28;
const ESCALATOR_STEP: f64 = 0.41;
const RAMP_STEP: f64 = 0.55;
const SHORTEST_FLIGHT: f64 = 0.5;
/// The steepest slope is 60 degrees, given here as a rise over a run.
const STEEPEST: f64 = 1.732;

/// What all storeys of one facility share.
struct Flights {
    /// Each flight's middle line, and its number of stations.
    flights: Vec<(Segment, usize)>,
    width: f64,
    pace: Pace,
    flow: Option<f64>,
    one_way: bool,
}

pub(super) fn read_stair(
    reader: &mut FacilityReader,
    stair: &mut Stair,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    read_flights(reader, stair, Pace::Treads, passages)
}

pub(super) fn read_ramp(reader: &mut FacilityReader, ramp: &mut Stair, passages: &mut Vec<PassagePlan>) -> Option<()> {
    read_flights(reader, ramp, Pace::Slope, passages)
}

fn read_flights(
    reader: &mut FacilityReader,
    stair: &mut Stair,
    pace: Pace,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    let has_treads = pace == Pace::Treads;
    let storeys = storeys(reader, &mut stair.floors, stair.rise)?;
    let mut flights = Vec::new();
    for (index, flight) in stair.flights.iter_mut().enumerate() {
        let key = format!("flights.{index}");
        let line = flight_line(reader, &key, storeys[0].0[0], [flight.from, flight.to])?;
        let stations = match flight.treads {
            Some(_) if !has_treads => {
                return reader.refuse(&format!("{key}.treads"), "has no treads", "remove \"treads\"");
            }
            Some(treads) if !(0.15..=1.0).contains(&(line.length() / f64::from(treads))) => {
                let cause = format!("would have treads {:.2} m deep", line.length() / f64::from(treads));
                return reader.refuse(&format!("{key}.treads"), &cause, "make them 0.15 to 1 m deep");
            }
            _ if has_treads => *flight.treads.get_or_insert((line.length() / USUAL_TREAD).round() as u32) as usize,
            _ => (line.length() / RAMP_STEP).round() as usize,
        };
        flights.push((line, stations));
    }
    let shared = Flights { flights, width: stair.width, pace, flow: stair.flow, one_way: stair.one_way };
    storeys.into_iter().try_for_each(|(floors, rise)| add_storey(reader, &shared, floors, rise, passages))
}

pub(super) fn read_escalator(
    reader: &mut FacilityReader,
    escalator: &mut Escalator,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    let storeys = storeys(reader, &mut escalator.floors, escalator.rise)?;
    let line = flight_line(reader, "to", storeys[0].0[0], [escalator.from, escalator.to])?;
    let shared = Flights {
        flights: vec![(line, (line.length() / ESCALATOR_STEP) as usize)],
        width: escalator.width,
        pace: Pace::Belt(escalator.speed),
        flow: Some(escalator.specific_flow * escalator.width),
        one_way: true,
    };
    storeys.into_iter().try_for_each(|(floors, rise)| add_storey(reader, &shared, floors, rise, passages))
}

fn flight_line(reader: &mut FacilityReader, key: &str, floor: usize, ends: [[f64; 2]; 2]) -> Option<Segment> {
    let ends = reader.points_near(key, floor, &ends)?;
    Some(Segment::new(ends[0], ends[1])).filter(|line| line.length() >= SHORTEST_FLIGHT).or_else(|| {
        let remedy = format!("put \"from\" and \"to\" at its two ends, at least {SHORTEST_FLIGHT} m apart");
        reader.refuse(key, "is too short", remedy)
    })
}

/// The pairs of floors that a facility joins, each with its rise.
fn storeys(reader: &mut FacilityReader, names: &mut Vec<String>, rise: Option<f64>) -> Option<Vec<([usize; 2], f64)>> {
    if names.is_empty() && reader.floors.len() > 1 && rise.is_none() {
        let remedy = format!("add \"floors\", such as [{:?}, {:?}]", reader.floors[0].id, reader.floors[1].id);
        return reader.refuse("floors", "does not say which floors it joins", remedy);
    } else if names.is_empty() {
        names.push(reader.floors[0].id.clone());
    }
    let mut floors = reader.all_floors(names)?;
    floors.dedup();
    if let [only] = floors[..] {
        return Some(vec![([only; 2], rise.unwrap_or(0.0))]);
    } else if rise.is_some() {
        return reader.refuse("rise", "takes its rise from the floors' elevations", "remove \"rise\"");
    }
    let rise = |pair: &[usize]| reader.floors[pair[1]].elevation - reader.floors[pair[0]].elevation;
    Some(floors.windows(2).map(|pair| ([pair[0], pair[1]], rise(pair))).collect())
}

fn add_storey(
    reader: &mut FacilityReader,
    shared: &Flights,
    floors: [usize; 2],
    rise: f64,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    let length: f64 = shared.flights.iter().map(|(line, _)| line.length()).sum();
    let [from, to] = floors.map(|floor| reader.floors[floor].id.clone());
    if rise == 0.0 && shared.pace == Pace::Treads {
        let remedy = match from == to {
            true => "name two \"floors\", or give its \"rise\"".into(),
            false => format!("give floors {from:?} and {to:?} different values of \"elevation\""),
        };
        return reader.refuse("floors", "leads neither up nor down", remedy);
    } else if rise.abs() > STEEPEST * length {
        let cause = format!("climbs {:.1} m in {length:.1} m from floor {from:?} to {to:?}", rise.abs());
        return reader.refuse("floors", &cause, "lengthen it, or check the floors' \"elevation\"");
    }
    // A landing counts for the nearer floor, and halfway for the lower.
    let halfway = if rise >= 0.0 { 0.5 + 1e-6 } else { 0.5 - 1e-6 };
    let (mut walked, mut previous) = (0.0, None);
    for (index, &(line, stations)) in shared.flights.iter().enumerate() {
        let shares = [walked, walked + line.length()].map(|way| way / length);
        let ends = shares.map(|share| floors[usize::from(share > halfway)]);
        walked += line.length();
        let along = line.along().normalize();
        let mut start = Entrance::new(reader.facility, ends[0], line.from, along, shared.width);
        let mut end = Entrance::new(reader.facility, ends[1], line.to, -along, shared.width);
        (start.is_on_landing, end.is_on_landing) = (index > 0, index + 1 < shared.flights.len());
        for floor in floors {
            reader.changes[floor].cuts.push(strip(line.from, line.to, shared.width + 2.0 * RAILING));
            reader.changes[floor].wells.extend(previous.map(|previous| landing([previous, start], RAILING)));
        }
        reader.changes[start.floor]
            .landings
            .extend(previous.map(|previous| (reader.facility, landing([previous, start], 0.0))));
        passages.push(flight(reader, shared, [start, end], stations, rise * (shares[1] - shares[0])));
        previous = Some(end);
    }
    Some(())
}

fn flight(
    reader: &mut FacilityReader,
    shared: &Flights,
    entrances: [Entrance; 2],
    count: usize,
    rise: f64,
) -> PassagePlan {
    let (line, left) = (Segment::new(entrances[0].centre, entrances[1].centre), entrances[0].inward.perp());
    // Each half is drawn on its own floor. The lower gets the middle station.
    let lower_half = if rise >= 0.0 { count.div_ceil(2) } else { count / 2 };
    let first_half = if entrances[0].floor == entrances[1].floor { count } else { lower_half };
    let at = |stations: f64| line.at(stations / count as f64);
    let across = |centre| Segment::new(centre - left * shared.width / 2.0, centre + left * shared.width / 2.0);
    let station = |index: usize| Station {
        centre: at(index as f64 + 0.5),
        left,
        floor: entrances[usize::from(index >= first_half)].floor,
    };
    let stations: Vec<_> = (0..count).map(station).collect();
    for (entrance, range) in entrances.iter().zip([0..first_half, first_half..count]) {
        reader.changes[entrance.floor].adjoin(entrance);
        reader.mark(entrance.floor, entrance.edge());
        if !range.is_empty() {
            let half = strip(at(range.start as f64), at(range.end as f64), shared.width);
            reader.changes[entrance.floor].conveyors.extend(matches!(shared.pace, Pace::Belt(_)).then(|| half.clone()));
            reader.changes[entrance.floor].shown.push(half);
        }
        for edge in range.filter(|&edge| edge > 0 && shared.pace != Pace::Slope) {
            reader.mark(entrance.floor, across(at(edge as f64)));
        }
    }
    let Flights { width, pace, flow, one_way, .. } = *shared;
    let (entrances, length) = (entrances.map(|entrance| reader.add_entrance(entrance)), line.length());
    PassagePlan { facility: reader.facility, entrances, stations, width, length, rise, pace, flow, one_way }
}

/// The floor between two flights: as deep in front of each as it is wide, and all that lies between.
fn landing(entrances: [Entrance; 2], margin: f64) -> Polygon {
    let [first, second] = entrances;
    // Where one flight carries straight on from the other, the landing ends at both.
    let is_straight = first.inward.dot(second.inward) < -0.9;
    let depth = if is_straight { first.width.min(first.centre.distance(second.centre) / 2.0) } else { first.width };
    let front = |entrance: Entrance| {
        strip(entrance.at(-margin, 0.0), entrance.at(depth.max(0.01) + margin, 0.0), entrance.width + 2.0 * margin)
    };
    MultiPolygon::new(entrances.map(front).to_vec()).convex_hull()
}

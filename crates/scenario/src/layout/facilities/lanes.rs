//! Turnstiles, meanders and the queues of service points.

use passus_geometry::{Segment, shapes};

use super::changes::RAILING;
use super::entrance::Entrance;
use super::passage::{Pace, PassagePlan, Station};
use super::reader::FacilityReader;
use crate::{Lane, Limits, ServicePoint, spell};

/// The usual flows in people a second, from NFPA 130's figure for a turnstile, and Seer 2015, section 4.2.4.
const TURNSTILE_FLOW: f64 = 25.0 / 60.0;
const MEANDER_FLOW: f64 = 50.96 / 60.0;
/// People in a lane stand at least this far apart, and this far from its ends.
const SPACING: f64 = 0.5;
const END: f64 = 0.25;

pub(super) fn read_turnstile(
    reader: &mut FacilityReader,
    lane: &mut Lane,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    read_lane(reader, lane, TURNSTILE_FLOW, passages)
}

pub(super) fn read_meander(
    reader: &mut FacilityReader,
    lane: &mut Lane,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    read_lane(reader, lane, MEANDER_FLOW, passages)
}

fn read_lane(
    reader: &mut FacilityReader,
    lane: &mut Lane,
    usual_flow: f64,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    let flow = *lane.flow.get_or_insert(usual_flow);
    let floor = reader.only_floor(&mut lane.floor)?;
    let passage = single_file(reader, floor, "points", &lane.points, lane.width)?;
    passages.push(PassagePlan { flow: Some(flow), one_way: lane.one_way, ..passage });
    Some(())
}

pub(super) fn read_service_point(
    reader: &mut FacilityReader,
    own: &mut ServicePoint,
    passages: &mut Vec<PassagePlan>,
) -> Option<()> {
    let path = format!("{}.service_time", reader.label.path);
    own.service_time.check(Limits::DELAY, &path, reader.problems);
    let floor = reader.only_floor(&mut own.floor).filter(|_| !reader.problems.has_error_at(&path))?;
    reader.points_near("counters", floor, &own.counters)?;
    let passage = single_file(reader, floor, "queue", &own.queue, own.width)?;
    passages.push(passage);
    Some(())
}

fn single_file(
    reader: &mut FacilityReader,
    floor: usize,
    key: &str,
    points: &[[f64; 2]],
    width: f64,
) -> Option<PassagePlan> {
    let mut points = reader.points_near(key, floor, points)?;
    points.dedup();
    let legs: Vec<_> = points.windows(2).map(|pair| Segment::new(pair[0], pair[1])).collect();
    if legs.is_empty() || legs.iter().any(|leg| leg.length() < SPACING - 1e-9) {
        return reader.refuse(key, "has a stretch that is too short", format!("keep its points {SPACING} m apart"));
    }
    let runs_into = |(index, leg): (usize, &Segment)| {
        let is_near = |other: &Segment| {
            leg.meets(other).is_some()
                || (leg.along().dot(other.along()) < 0.0 && leg.shortest_link(other).length() < width - 1e-9)
        };
        let doubles_back =
            legs.get(index + 1).is_some_and(|next| leg.along().normalize().dot(next.along().normalize()) < -0.7);
        (doubles_back || legs.iter().skip(index + 2).any(is_near)).then_some(leg.to)
    };
    if let Some(corner) = legs.iter().enumerate().find_map(runs_into) {
        let remedy = format!("keep its stretches {width} m apart, and turn back with two corners");
        return reader.refuse(key, &format!("runs into itself before or at {}", spell(corner)), remedy);
    }
    let mut stations = Vec::new();
    for (index, leg) in legs.iter().enumerate() {
        let (along, is_last) = (leg.along().normalize(), index + 1 == legs.len());
        let from = if index == 0 { END } else { 0.0 };
        let span = leg.length() - from - if is_last { END } else { 0.0 };
        let gaps = (span / SPACING + 1e-9).floor().max(f64::from(span > END));
        // A corner's station belongs to the stretch after it.
        for gap in 0..(gaps as usize + usize::from(is_last)).max(1) {
            let centre = leg.from + along * (from + span * gap as f64 / gaps.max(1.0));
            stations.push(Station { centre, left: along.perp(), floor });
        }
    }
    let (first, last) = (legs[0], legs[legs.len() - 1]);
    let entrances = [(first.from, first.along()), (last.to, -last.along())]
        .map(|(centre, inward)| Entrance::new(reader.facility, floor, centre, inward.normalize(), width));
    // Buffering rounds its corners to a grid, so it works near the origin.
    let lane = |width: f64| {
        let local: Vec<_> = points.iter().map(|&point| point - first.from).collect();
        let polygons = shapes::wall(&local, width).into_iter();
        polygons.map(move |polygon| geo::Translate::translate(&polygon, first.from.x, first.from.y))
    };
    reader.changes[floor].cuts.extend(lane(width + 2.0 * RAILING));
    reader.changes[floor].shown.extend(lane(width));
    for entrance in &entrances {
        reader.changes[floor].adjoin(entrance);
        reader.mark(floor, entrance.edge());
    }
    Some(PassagePlan {
        facility: reader.facility,
        entrances: entrances.map(|entrance| reader.add_entrance(entrance)),
        stations,
        width,
        length: legs.iter().map(Segment::length).sum(),
        rise: 0.0,
        pace: Pace::SingleFile,
        flow: None,
        one_way: true,
    })
}

//! Doors.

use passus_geometry::{Point, Segment};

use super::changes::{RAILING, has_foothold, strip};
use super::entrance::Entrance;
use super::passage::{Pace, PassagePlan};
use super::reader::FacilityReader;
use crate::{Door, spell};

const DOOR_THICKNESS: f64 = 0.02;
const NARROWEST_DOOR: f64 = 0.3;
/// A door may be drawn this many metres into the walls beside it, to be sure that it meets them.
const LONGEST_OVERHANG: f64 = 0.25;

pub(super) fn read(reader: &mut FacilityReader, door: &mut Door, passages: &mut Vec<PassagePlan>) -> Option<()> {
    let floor = reader.only_floor(&mut door.floor)?;
    let jambs = reader.points_near("to", floor, &[door.from, door.to])?;
    let line = doorway(reader, floor, Segment::new(jambs[0], jambs[1]))?;
    let (middle, width, mut through) = (line.at(0.5), line.length(), line.along().normalize().perp());
    let side = door.toward.map(|point| (Point::from_array(point) - middle).dot(through));
    if side.is_some_and(|side| side.abs() < 0.01) {
        return reader.refuse("toward", "has this point on its own line", "move it to the far side");
    }
    through *= side.map_or(1.0, f64::signum);
    let plan = &reader.floors[floor];
    let entrances = [through, -through].map(|inward| {
        let entrance = Entrance::new(reader.facility, floor, middle - inward * DOOR_THICKNESS / 2.0, inward, width);
        Entrance { is_outside: !has_foothold(&plan.walkable, plan.origin, &entrance), ..entrance }
    });
    match entrances.map(|entrance| entrance.is_outside) {
        [true, true] => return reader.refuse("", "has no floor on either side", "move it into a doorway"),
        [true, false] if side.is_some() => {
            return reader.refuse("toward", "leads in from where there is no floor", "remove \"toward\"");
        }
        _ => {}
    }
    let is_free = |end: &Point| plan.walkable.outline().distance_up_to(*end - plan.origin, 0.3) >= 0.3;
    if let Some(end) = [line.from, line.to].into_iter().find(is_free) {
        let own = &reader.label;
        let cause = format!("{} meets no wall at {}, so people may walk round it", own.name, spell(end));
        reader.problems.warning(own.path.clone(), cause, "draw it from wall to wall");
    }
    let drawn = jambs[0].distance(jambs[1]);
    if drawn > width + LONGEST_OVERHANG {
        let own = &reader.label;
        let cause =
            format!("{} is drawn {drawn:.2} m wide, but only the {width:.2} m between the walls count", own.name);
        reader.problems.warning(
            own.path.clone(),
            cause,
            "widen the gap in the wall with it, or draw it from jamb to jamb",
        );
    }
    let leaf = strip(entrances[0].centre, entrances[1].centre, width);
    reader.changes[floor].cuts.push(leaf);
    reader.changes[floor].shown.push(strip(entrances[0].at(0.001, 0.0), entrances[1].at(0.001, 0.0), width));
    entrances
        .iter()
        .filter(|entrance| !entrance.is_outside)
        .for_each(|entrance| reader.changes[floor].adjoin(entrance));
    reader.mark(floor, line);
    let passage = PassagePlan {
        facility: reader.facility,
        entrances: entrances.map(|entrance| reader.add_entrance(entrance)),
        stations: Vec::new(),
        width,
        length: DOOR_THICKNESS,
        rise: 0.0,
        pace: Pace::SingleFile,
        flow: Some(door.specific_flow * width),
        one_way: side.is_some(),
    };
    passages.push(passage);
    Some(())
}

/// The part of a door's line that is open, or that runs along an outer wall.
fn doorway(reader: &mut FacilityReader, floor: usize, line: Segment) -> Option<Segment> {
    if line.length() < NARROWEST_DOOR {
        return reader.refuse("to", "is too narrow", "put \"from\" and \"to\" at its two jambs");
    }
    let (plan, aside) = (&reader.floors[floor], line.along().normalize().perp() * (RAILING + 0.001));
    let open = |shift: Point| {
        let mut parts = Vec::<[f64; 2]>::new();
        for [from, to] in plan.walkable.stretches_of(line.shifted(shift - plan.origin)) {
            match parts.last_mut().filter(|last| (from - last[1]) * line.length() < 1e-4) {
                Some(last) => last[1] = to,
                None => parts.push([from, to]),
            }
        }
        parts.retain(|[from, to]| (to - from) * line.length() >= NARROWEST_DOOR - 1e-6);
        parts
    };
    let parts = match (open(Point::ZERO), open(aside), open(-aside)) {
        (own, ..) if !own.is_empty() => own,
        (_, one, other) if one.is_empty() != other.is_empty() => [one, other].concat(),
        _ => Vec::new(),
    };
    match parts[..] {
        [[from, to]] => Some(Segment::new(line.at(from), line.at(to))),
        [] => {
            let cause = format!("lies in a wall or off floor {:?}, at {}", plan.id, spell(line.at(0.5)));
            reader.refuse("", &cause, "leave a gap in the wall for it, or put it on the floor's outline")
        }
        _ => reader.refuse("", "spans several openings", "give each opening a door of its own"),
    }
}

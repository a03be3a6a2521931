//! Doors, turnstiles, meanders and the queues of service points.

use passus_geometry::{Point, Segment, shapes};

use super::ground::{RAILING, Works, has_foothold, strip};
use super::{FacilityKind, Mouth, Pace, PassagePlan, Station};
use crate::layout::{Reader, TargetPlan};
use crate::{Door, Lane, Limits, ServicePoint, spell};

/// In people a second: NFPA 130's figure for a turnstile, and Seer 2015, section 4.2.4.
const TURNSTILE_FLOW: f64 = 25.0 / 60.0;
const MEANDER_FLOW: f64 = 50.96 / 60.0;
const DOOR_THICKNESS: f64 = 0.02;
const NARROWEST_DOOR: f64 = 0.3;
/// A door may be drawn this many metres into the walls beside it, to be sure that it meets them.
const LONGEST_OVERHANG: f64 = 0.25;
/// People in a lane stand at least this far apart, and this far from its ends.
const SPACING: f64 = 0.5;
const END: f64 = 0.25;
const COUNTER_RADIUS: f64 = 0.15;

impl Reader<'_> {
    pub(super) fn door(&mut self, facility: usize, door: &mut Door, works: &mut [Works]) -> Option<()> {
        let floor = self.only_floor(facility, &mut door.floor)?;
        let jambs = self.points_near(facility, "to", floor, &[door.from, door.to])?;
        let line = self.doorway(facility, floor, Segment::new(jambs[0], jambs[1]))?;
        let (middle, width, mut through) = (line.at(0.5), line.length(), line.along().normalize().perp());
        let side = door.toward.map(|point| (Point::from_array(point) - middle).dot(through));
        if side.is_some_and(|side| side.abs() < 0.01) {
            return self.refuse(facility, "toward", "has this point on its own line", "move it to the far side");
        }
        through *= side.map_or(1.0, f64::signum);
        let plan = &self.floors[floor];
        let mouths = [through, -through].map(|inward| {
            let mouth = Mouth::new(facility, floor, middle - inward * DOOR_THICKNESS / 2.0, inward, width);
            Mouth { is_outside: !has_foothold(&plan.walkable, plan.origin, &mouth), ..mouth }
        });
        match mouths.map(|mouth| mouth.is_outside) {
            [true, true] => return self.refuse(facility, "", "has no floor on either side", "move it into a doorway"),
            [true, false] if side.is_some() => {
                return self.refuse(facility, "toward", "leads in from where there is no floor", "remove \"toward\"");
            }
            _ => {}
        }
        let is_free = |end: &Point| plan.walkable.outline().distance_up_to(*end - plan.origin, 0.3) >= 0.3;
        if let Some(end) = [line.from, line.to].into_iter().find(is_free) {
            let own = &self.facilities.all[facility];
            let cause = format!("{} meets no wall at {}, so people may walk round it", own.name(), spell(end));
            self.problems.warning(own.path.clone(), cause, "draw it from wall to wall");
        }
        let drawn = jambs[0].distance(jambs[1]);
        if drawn > width + LONGEST_OVERHANG {
            let own = &self.facilities.all[facility];
            let cause =
                format!("{} is drawn {drawn:.2} m wide, but only the {width:.2} m between the walls count", own.name());
            self.problems.warning(
                own.path.clone(),
                cause,
                "widen the gap in the wall with it, or draw it from jamb to jamb",
            );
        }
        let leaf = strip(mouths[0].centre, mouths[1].centre, width);
        works[floor].cuts.push(leaf);
        works[floor].shown.push(strip(mouths[0].at(0.001, 0.0), mouths[1].at(0.001, 0.0), width));
        mouths.iter().filter(|mouth| !mouth.is_outside).for_each(|mouth| works[floor].adjoin(mouth));
        self.mark(facility, floor, line);
        let passage = PassagePlan {
            facility,
            mouths: mouths.map(|mouth| self.facilities.add_mouth(mouth)),
            stations: Vec::new(),
            width,
            length: DOOR_THICKNESS,
            rise: 0.0,
            pace: Pace::SingleFile,
            flow: Some(door.specific_flow * width),
            one_way: side.is_some(),
        };
        self.facilities.passages.push(passage);
        Some(())
    }

    /// The part of a door's line that is open, or that runs along an outer wall.
    fn doorway(&mut self, facility: usize, floor: usize, line: Segment) -> Option<Segment> {
        if line.length() < NARROWEST_DOOR {
            return self.refuse(facility, "to", "is too narrow", "put \"from\" and \"to\" at its two jambs");
        }
        let (plan, aside) = (&self.floors[floor], line.along().normalize().perp() * (RAILING + 0.001));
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
                self.refuse(facility, "", &cause, "leave a gap in the wall for it, or put it on the floor's outline")
            }
            _ => self.refuse(facility, "", "spans several openings", "give each opening a door of its own"),
        }
    }

    pub(super) fn lane(&mut self, facility: usize, lane: &mut Lane, works: &mut [Works]) -> Option<()> {
        let is_turnstile = self.facilities.all[facility].kind == FacilityKind::Turnstile;
        let flow = *lane.flow.get_or_insert(if is_turnstile { TURNSTILE_FLOW } else { MEANDER_FLOW });
        let floor = self.only_floor(facility, &mut lane.floor)?;
        let passage = self.single_file(facility, floor, "points", &lane.points, lane.width, &mut works[floor])?;
        self.facilities.passages.push(PassagePlan { flow: Some(flow), one_way: lane.one_way, ..passage });
        Some(())
    }

    pub(super) fn service_point(&mut self, facility: usize, own: &mut ServicePoint, works: &mut [Works]) -> Option<()> {
        let path = format!("{}.service_time", self.facilities.all[facility].path);
        own.service_time.check(Limits::DELAY, &path, self.problems);
        let floor = self.only_floor(facility, &mut own.floor).filter(|_| !self.problems.spoil(&path))?;
        self.points_near(facility, "counters", floor, &own.counters)?;
        let passage = self.single_file(facility, floor, "queue", &own.queue, own.width, &mut works[floor])?;
        self.facilities.passages.push(passage);
        Some(())
    }

    /// Adds a target for each counter of the service points that are sound.
    pub(in crate::layout) fn counters(&mut self, service_points: &[ServicePoint]) {
        let first = self.facilities.all.len() - service_points.len();
        for (facility, own) in (first..).zip(service_points) {
            let Some(&Mouth { floor, .. }) = self.facilities.mouths.iter().find(|mouth| mouth.facility == facility)
            else {
                continue;
            };
            for (index, &place) in own.counters.iter().enumerate() {
                let area = self.floors[floor].cut(&[shapes::circle(place.into(), COUNTER_RADIUS)]);
                if area.is_empty() {
                    let cause = format!("has a counter at {}, where nobody can stand", spell(place.into()));
                    let remedy = "move it onto the floor, and out of the queue";
                    self.refuse::<()>(facility, &format!("counters.{index}"), &cause, remedy);
                    continue;
                }
                let (id, wait, counter_of) =
                    (format!("{} {}", own.id, index + 1), own.service_time.clone(), Some(facility));
                self.targets.push(TargetPlan {
                    id,
                    floor,
                    area,
                    wait,
                    capacity: None,
                    flow: None,
                    signal: None,
                    counter_of,
                });
            }
        }
    }

    fn single_file(
        &mut self,
        facility: usize,
        floor: usize,
        key: &str,
        points: &[[f64; 2]],
        width: f64,
        works: &mut Works,
    ) -> Option<PassagePlan> {
        let mut points = self.points_near(facility, key, floor, points)?;
        points.dedup();
        let legs: Vec<_> = points.windows(2).map(|pair| Segment::new(pair[0], pair[1])).collect();
        if legs.is_empty() || legs.iter().any(|leg| leg.length() < SPACING - 1e-9) {
            return self.refuse(
                facility,
                key,
                "has a stretch that is too short",
                format!("keep its points {SPACING} m apart"),
            );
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
            return self.refuse(facility, key, &format!("runs into itself before or at {}", spell(corner)), remedy);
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
        let mouths = [(first.from, first.along()), (last.to, -last.along())]
            .map(|(centre, inward)| Mouth::new(facility, floor, centre, inward.normalize(), width));
        // Buffering rounds its corners to a grid, so it works near the origin.
        let lane = |width: f64| {
            let local: Vec<_> = points.iter().map(|&point| point - first.from).collect();
            let polygons = shapes::wall(&local, width).into_iter();
            polygons.map(move |polygon| geo::Translate::translate(&polygon, first.from.x, first.from.y))
        };
        works.cuts.extend(lane(width + 2.0 * RAILING));
        works.shown.extend(lane(width));
        for mouth in &mouths {
            works.adjoin(mouth);
            self.mark(facility, floor, mouth.edge());
        }
        Some(PassagePlan {
            facility,
            mouths: mouths.map(|mouth| self.facilities.add_mouth(mouth)),
            stations,
            width,
            length: legs.iter().map(Segment::length).sum(),
            rise: 0.0,
            pace: Pace::SingleFile,
            flow: None,
            one_way: true,
        })
    }
}

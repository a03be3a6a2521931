//! crowd:it's `.floor` file: layers of walls, and of zones such as origins and destinations.

use passus_geometry::{Bounds, Point, Region, shapes};

use super::numbers::Numbers;
use super::xml;
use crate::Error;
use crate::draft::is_near_origin;

/// The file gives a line no thickness, and Voronoi cells need one to end at.
const LINE_THICKNESS: f64 = 0.01;
/// How far the ground reaches beyond all that is drawn, as in PedPy.
const MARGIN: f64 = 1e-3;
const LARGEST_EXTENT: f64 = 1e5;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Outline,
    Line,
    Zone,
}

pub struct CrowdItFloor {
    pub origin: Point,
    /// Relative to the origin.
    pub walkable: Region,
    pub remarks: Vec<String>,
}

impl CrowdItFloor {
    /// Whether a text may be such a file, as opposed to WKT or a scenario.
    pub fn may_be(text: &str) -> bool {
        text.trim_start().starts_with('<')
    }

    /// `people` are places where somebody is. They tell the outline of a room from that of a pillar.
    pub fn read(text: &str, people: &[Point]) -> Result<Self, Error> {
        let mut remarks = Vec::new();
        let mut drawn = shapes_in(text, &mut remarks)?;
        let bounds = Bounds::of(drawn.iter().flat_map(|(_, points)| points).copied());
        let Some(bounds) = bounds.filter(|_| drawn.iter().any(|(kind, _)| *kind != Kind::Zone)) else {
            return Err(Error::content("it holds no walls", "of XML, give the .floor file of a crowd:it project"));
        };
        if bounds.size().max_element() > LARGEST_EXTENT {
            return Err(Error::content("its walls are more than 100 km apart", "give the points in metres"));
        }
        let origin = bounds.min.floor();
        drawn.iter_mut().flat_map(|(_, points)| points).for_each(|point| *point -= origin);
        let people: Vec<_> = people.iter().step_by(1 + people.len() / 1000).map(|place| *place - origin).collect();
        let region = |(kind, points): &(Kind, Vec<Point>)| match kind {
            Kind::Outline if points.len() > 2 => Some(Region::from_polygons([shapes::ring(points.iter().copied())])),
            Kind::Zone => None,
            _ => Some(Region::from_polygons(shapes::wall(points, LINE_THICKNESS))),
        };
        let mut walls: Vec<_> = drawn.iter().filter_map(region).collect();
        walls.sort_by(|a, b| a.area().total_cmp(&b.area()));
        let inside = |region: &Region| people.iter().filter(|&&place| region.holds(place)).count();
        let (mut rooms, mut solids) = (Region::default(), Vec::new());
        for wall in &walls {
            // A stray row does not make a pillar a room, and an outline around a room is only its wall's outer face.
            if 20 * inside(wall) <= people.len() {
                solids.push(wall);
            } else if 20 * inside(&wall.without(&rooms)) > people.len() {
                rooms = Region::union([&rooms, wall]);
            }
        }
        let walkable = if 10 * inside(&rooms) > 9 * people.len() {
            rooms.without(&Region::union(solids))
        } else {
            let Bounds { min, max } = bounds.shifted(-origin).grown(MARGIN);
            Region::from_polygons([shapes::rect(min, max)]).without(&Region::union(&walls))
        };
        if walkable.is_empty() {
            return Err(Error::content("its walls leave no room to walk", "give the floor file of these trajectories"));
        }
        Ok(Self { origin, walkable, remarks })
    }
}

/// Those that are not marked as deleted. crowd:it keeps such ones in the file.
fn shapes_in(text: &str, remarks: &mut Vec<String>) -> Result<Vec<(Kind, Vec<Point>)>, Error> {
    let (mut drawn, mut numbers, mut is_taken) = (Vec::<(Kind, Vec<Point>)>::new(), Numbers::default(), false);
    let mut unknown = std::collections::BTreeSet::new();
    xml::each_element(text, |element| {
        let is_deleted = element.attribute("deleted")?.eq_ignore_ascii_case("true");
        let kind = match element.name() {
            "point" if is_taken => {
                let point =
                    Point::new(numbers.read(&element.attribute("x")?)?, numbers.read(&element.attribute("y")?)?);
                if !point.is_finite() || !is_near_origin(0.0, point) {
                    return Err(Error::content("a point lacks a usable x or y", "correct the point"));
                }
                drawn.last_mut().expect("a shape was begun").1.push(point);
                return Ok(());
            }
            "wall" if element.attribute("closed")?.eq_ignore_ascii_case("false") => Some(Kind::Line),
            "wall" => Some(Kind::Outline),
            "wunderZone" => Some(Kind::Zone),
            _ if element.depth > 2 => return Ok(()),
            other => {
                unknown.extend((element.depth == 2 && other != "point" && !is_deleted).then(|| other.to_owned()));
                None
            }
        };
        is_taken = kind.is_some() && !is_deleted;
        drawn.extend(kind.filter(|_| is_taken).map(|kind| (kind, Vec::new())));
        Ok(())
    })?;
    remarks.extend(unknown.iter().map(|name| format!("the floor file's elements {name:?} are not taken as walls")));
    drawn.retain(|(_, points)| !points.is_empty());
    Ok(drawn)
}

//! The shapes of a scenario, and their way to polygons.

use std::path::Path;
use std::str::FromStr;

use geo::{CoordsIter, Geometry, Intersects, Polygon};
use passus_geometry::{Point, shapes};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An area of the plan, in m.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Shape {
    /// `[xmin, ymin, xmax, ymax]`.
    Rect([f64; 4]),
    /// The corners in order, each as `[x, y]`.
    Polygon(#[schemars(length(min = 3))] Vec<[f64; 2]>),
    /// A disc.
    Circle {
        /// `[x, y]`.
        center: [f64; 2],
        /// The radius in m.
        #[schemars(range(min = 0.001, max = 10_000))]
        radius: f64,
    },
    /// A wall along a line of points.
    Wall {
        /// The wall's middle line, as a list of `[x, y]`.
        #[schemars(length(min = 2))]
        points: Vec<[f64; 2]>,
        /// The thickness in m.
        #[schemars(range(min = 0.001, max = 1000))]
        thickness: f64,
    },
    /// The path of a WKT file, relative to the scenario.
    File(String),
    /// Polygons as well-known text (WKT).
    #[serde(untagged)]
    Wkt(String),
}

/// A cause and its remedy.
pub(crate) type Fault = (String, String);

/// Beyond any map's coordinates.
const LARGEST_COORDINATE: f64 = 1e8;
/// Of one shape, and of a floor with its obstacles.
const MOST_CORNERS: usize = 1_000_000;

pub(crate) fn checked_point([x, y]: [f64; 2]) -> Result<Point, Fault> {
    if x.abs() <= LARGEST_COORDINATE && y.abs() <= LARGEST_COORDINATE {
        Ok(Point::new(x, y))
    } else {
        Err((format!("the point ({x:e}, {y:e}) is too far from the origin"), "give coordinates in metres".into()))
    }
}

/// A point as messages show it.
pub fn spell(point: Point) -> String {
    let [x, y] = point.to_array().map(|value| (value * 1000.0).round() / 1000.0 + 0.0);
    format!("({x}, {y})")
}

impl Shape {
    /// The shape's polygons. A file's text takes the place of its name, so that the scenario is whole.
    pub(crate) fn polygons(&mut self, folder: &Path) -> Result<Vec<Polygon>, Fault> {
        let points = |list: &[[f64; 2]]| list.iter().copied().map(checked_point).collect::<Result<Vec<_>, _>>();
        let polygons = match self {
            &mut Self::Rect([x0, y0, x1, y1]) if x0 >= x1 || y0 >= y1 => {
                let cause = format!("the rectangle from ({x0}, {y0}) to ({x1}, {y1}) has no area");
                return Err((cause, "give [xmin, ymin, xmax, ymax], each maximum above its minimum".into()));
            }
            &mut Self::Rect([x0, y0, x1, y1]) => vec![shapes::rect(checked_point([x0, y0])?, checked_point([x1, y1])?)],
            Self::Polygon(corners) => vec![shapes::ring(points(corners)?)],
            Self::Circle { center, radius } => vec![shapes::circle(checked_point(*center)?, *radius)],
            Self::Wall { points: line, thickness } => return with_area(shapes::wall(&points(line)?, *thickness)),
            Self::Wkt(text) => read_wkt(text)?,
            Self::File(name) => {
                let name = name.clone();
                *self = Self::Wkt(read_file(folder, &name)?);
                return self.polygons(folder).map_err(|(cause, remedy)| (format!("in {name:?}: {cause}"), remedy));
            }
        };
        check_corners(&polygons)?;
        let mut rings =
            polygons.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()));
        if let Some(crossing) = rings.find_map(shapes::self_crossing) {
            let cause = format!("the outline crosses itself at {}", spell(crossing));
            return Err((cause, "list the corners in order around the shape".into()));
        }
        if let Some(corner) = polygons.iter().find_map(stray_hole) {
            let cause = format!("the hole at {} lies outside its polygon", spell(corner));
            return Err((cause, "use MULTIPOLYGON for separate parts: a polygon's later rings are holes".into()));
        }
        with_area(polygons)
    }
}

pub(crate) fn check_corners<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Result<(), Fault> {
    // A ring ends with its first corner.
    let corners = |polygon: &Polygon| polygon.coords_count().saturating_sub(1 + polygon.interiors().len());
    match polygons.into_iter().map(corners).sum() {
        0..=MOST_CORNERS => Ok(()),
        count => Err((
            format!("there are {count} corners, and the limit is {MOST_CORNERS}"),
            "simplify the outlines, or leave out what people cannot walk into".into(),
        )),
    }
}

fn stray_hole(polygon: &Polygon) -> Option<Point> {
    let shell = Polygon::new(polygon.exterior().clone(), vec![]);
    let stray = polygon.interiors().iter().find(|hole| !hole.0.is_empty() && !shell.intersects(*hole))?;
    Some(stray.0[0].x_y().into())
}

fn with_area(polygons: Vec<Polygon>) -> Result<Vec<Polygon>, Fault> {
    let is_flat = |polygon: &Polygon| {
        let corners: Vec<Point> = polygon.exterior().coords().map(|corner| corner.x_y().into()).collect();
        corners.windows(2).all(|edge| (edge[0] - corners[0]).perp_dot(edge[1] - corners[0]).abs() < 1e-12)
    };
    if polygons.iter().all(is_flat) {
        return Err(("the shape has no area".into(), "give points that enclose some floor".into()));
    }
    Ok(polygons)
}

fn read_file(folder: &Path, name: &str) -> Result<String, Fault> {
    let path = passus_text::find(folder, name);
    let text = passus_text::read(&path).map_err(|error| {
        (
            format!("cannot read {}: {error}", path.display()),
            "give the path of a WKT file, relative to the scenario".to_owned(),
        )
    })?;
    Ok(text.content.trim().into())
}

/// Reads any number of geometries, one after another.
fn read_wkt(text: &str) -> Result<Vec<Polygon>, Fault> {
    let invalid = |cause: &str, start: usize| {
        let line = text[..start].matches('\n').count() + 1;
        let place = if text.contains('\n') { format!(" from line {line}") } else { String::new() };
        (
            format!("the WKT{place} is not valid: {cause}"),
            "write it like \"POLYGON ((0 0, 4 0, 4 2.5, 0 0))\"".to_owned(),
        )
    };
    let mut polygons = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|character: char| character.is_whitespace() || ",;\"".contains(character));
        if rest.is_empty() {
            return Ok(polygons);
        }
        let start = text.len() - rest.len();
        if rest.get(..5).is_some_and(|head| head.eq_ignore_ascii_case("SRID=")) {
            rest = rest.split_once(';').map_or("", |(_, geometry)| geometry);
            continue;
        }
        let (first, after) = rest.split_at(geometry_length(rest).map_err(|cause| invalid(cause, start))?);
        let first = first.replace(char::is_whitespace, " ");
        let geometry = wkt::Wkt::<f64>::from_str(&first).map_err(|cause| invalid(cause, start))?;
        collect(Geometry::try_from(geometry).map_err(|cause| invalid(&cause.to_string(), start))?, &mut polygons)?;
        rest = after;
    }
}

/// Where the first geometry ends. The parser would ignore whatever follows it.
fn geometry_length(text: &str) -> Result<usize, &'static str> {
    let head = text.split('(').next().unwrap_or(text);
    if let Some(keyword) = head.to_ascii_uppercase().find("EMPTY") {
        return Ok(keyword + "EMPTY".len());
    }
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == 16 => return Err("its brackets are nested too deeply"),
            b'(' => depth += 1,
            b')' if depth <= 1 => return Ok(index + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    Err(if depth == 0 { "it has no coordinates in brackets" } else { "a bracket is not closed" })
}

fn collect(geometry: Geometry, polygons: &mut Vec<Polygon>) -> Result<(), Fault> {
    geometry.coords_iter().try_for_each(|corner| checked_point([corner.x, corner.y]).map(drop))?;
    match geometry {
        Geometry::Polygon(polygon) => polygons.push(polygon),
        Geometry::MultiPolygon(parts) => polygons.extend(parts),
        Geometry::GeometryCollection(parts) => parts.into_iter().try_for_each(|part| collect(part, polygons))?,
        _ => {
            let remedy = "use POLYGON or MULTIPOLYGON, or {\"wall\": …} for a line with a thickness";
            return Err(("the WKT holds points or lines, which have no area".into(), remedy.into()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wkt_reads_as_other_programs_write_it() {
        let clean = read_wkt("POLYGON ((0 0, 4 0, 4 2.5, 0 0))").unwrap();
        for text in [
            "polygon((0 0,4 0,4 2.5,0 0))",
            "SRID=25832;POLYGON ((0 0, 4 0,\n\t4 2.5, 0 0))\n",
            "MultiPolygon Z (((0 0 3, 4 0 3, 4 2.5 3, 0 0 3)))",
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 4e0 0, 4 2.5)))",
        ] {
            assert_eq!(read_wkt(text).unwrap(), clean, "{text}");
        }
    }

    #[test]
    fn nothing_after_the_first_geometry_is_dropped() {
        assert_eq!(read_wkt("POLYGON ((0 0, 1 0, 1 1, 0 0))\nPOLYGON ((5 0, 6 0, 6 1, 5 0))").unwrap().len(), 2);
        assert!(read_wkt("POLYGON ((0 0, 1 0, 1 1, 0 0)), (5 0, 6 0, 6 1, 5 0))").is_err());
    }
}

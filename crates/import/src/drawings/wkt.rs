//! Well-known text as marks.

use std::str::FromStr;

use geo::{Geometry, LineString, Polygon};
use passus_geometry::Point;

use super::drawing::{Coordinates, Drawing, Form, Mark};
use super::geojson::{as_drawn, bare};
use super::role::Role;
use super::roles::Roles;
use crate::{Notes, Refusal};

const DEEPEST_BRACKET: usize = 16;
/// JuPedSim's converter writes one collection of collections, in this order.
const BY_POSITION: [Role; 5] = [Role::Walkable, Role::Exits, Role::Sources, Role::Waypoints, Role::Journeys];

pub(super) fn read(text: &str, roles: &Roles, drawing: &mut Drawing, notes: &mut Notes) -> Result<(), Refusal> {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || ",;\"".contains(letter));
        if rest.is_empty() {
            return Ok(());
        }
        let invalid = |cause: &str| {
            let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
            let remedy = "write it like POLYGON ((0 0, 4 0, 4 2.5, 0 0))";
            Refusal::new(format!("the WKT from line {line} is not valid: {cause}"), remedy)
        };
        if rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if rest.get(..5).is_some_and(|head| head.eq_ignore_ascii_case("SRID=")) {
            let stated =
                rest[5..].split_once(';').and_then(|(code, after)| Some((code.trim().parse::<i32>().ok()?, after)));
            let (epsg, after) = stated.ok_or_else(|| invalid("its SRID is not a number"))?;
            let own = if epsg > 0 { Coordinates::Named(format!("EPSG:{epsg}")) } else { Coordinates::Unstated };
            if own != drawing.coordinates && !drawing.marks.is_empty() {
                let cause = format!("SRID={epsg} is not the system of the geometries before it");
                return Err(Refusal::new(cause, "save all in one coordinate system"));
            }
            drawing.coordinates = own;
            rest = after;
        } else {
            let (first, after) = rest.split_at(geometry_length(rest).map_err(invalid)?);
            let parsed = wkt::Wkt::<f64>::from_str(&first.replace(char::is_whitespace, " ")).map_err(invalid)?;
            draw(Geometry::try_from(parsed).map_err(|cause| invalid(&cause.to_string()))?, roles, drawing, notes)?;
            rest = after;
        }
    }
}

/// The parser would ignore whatever follows the first geometry, and recurse without bound.
fn geometry_length(text: &str) -> Result<usize, &'static str> {
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'y' | b'Y'
                if depth == 0 && text.as_bytes()[index.saturating_sub(4)..index].eq_ignore_ascii_case(b"empt") =>
            {
                return Ok(index + 1);
            }
            b'(' if depth == DEEPEST_BRACKET => return Err("its brackets are nested more than 16 deep"),
            b'(' => depth += 1,
            b')' if depth <= 1 => return Ok(index + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    Err(if depth == 0 { "it has no coordinates in brackets" } else { "a bracket is not closed" })
}

fn draw(geometry: Geometry, roles: &Roles, drawing: &mut Drawing, notes: &mut Notes) -> Result<(), Refusal> {
    let is_collection = |part: &Geometry| matches!(part, Geometry::GeometryCollection(_));
    let groups = match geometry {
        Geometry::GeometryCollection(parts) if (3..=5).contains(&parts.len()) && parts.iter().all(is_collection) => {
            notes.approximate(
                "the collections are taken in JuPedSim's order: walkable, exits, sources, waypoints, journeys",
            );
            parts.into_iter().zip(BY_POSITION.map(Some)).collect()
        }
        other => vec![(other, None)],
    };
    for (group, role) in groups {
        let mut forms = Vec::new();
        collect(group, &mut forms);
        for (kind, form) in forms {
            let (name, role) = role.map_or_else(|| bare(&form), |role| (role.name().into(), role));
            let layer = drawing.layer(&name, None, || roles.given(&name).unwrap_or(role))?;
            drawing.count(layer, kind);
            drawing.add(Mark { layer, form: as_drawn(form, drawing.layers[layer].role), parameters: None })?;
        }
    }
    Ok(())
}

fn collect(geometry: Geometry, forms: &mut Vec<(&'static str, Form)>) {
    let points = |line: &LineString| line.coords().map(|at| Point::new(at.x, at.y)).collect::<Vec<_>>();
    let rings =
        |polygon: &Polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(points).collect();
    match geometry {
        Geometry::Point(at) => forms.push(("POINT", Form::Point(at.x_y().into()))),
        Geometry::LineString(line) => forms.push(("LINESTRING", Form::Path(points(&line)))),
        Geometry::Polygon(polygon) => forms.push(("POLYGON", Form::Polygon(rings(&polygon)))),
        Geometry::MultiPoint(parts) => parts.into_iter().for_each(|part| collect(part.into(), forms)),
        Geometry::MultiLineString(parts) => parts.into_iter().for_each(|part| collect(part.into(), forms)),
        Geometry::MultiPolygon(parts) => parts.into_iter().for_each(|part| collect(part.into(), forms)),
        Geometry::GeometryCollection(parts) => parts.into_iter().for_each(|part| collect(part, forms)),
        // WKT has no words for these.
        Geometry::Line(_) | Geometry::Rect(_) | Geometry::Triangle(_) => {}
    }
}

//! Each type of entity as forms, in the entity's own plane.

use std::f64::consts::TAU;

use geo::Polygon;
use passus_geometry::{Point, shapes};

use super::curves::{self, arc, round, sweep};
use super::plane::extrusion;
use super::records::{Group, Record};
use super::text::unformat;
use crate::drawings::drawing::{Form, Islands};
use crate::drawings::limits::VERTICES;
use crate::drawings::polygons::rings;

/// Whether an entity's coordinates are those of its extrusion's plane, and not the world's.
pub fn is_planar(entity: &Record) -> bool {
    match entity.kind.as_str() {
        "POLYLINE" => !entity.group().has_flag(70, 8),
        kind => ["LWPOLYLINE", "ARC", "CIRCLE", "SOLID", "TRACE", "HATCH", "TEXT", "ATTRIB", "INSERT"].contains(&kind),
    }
}

/// None if the entity is of a type that is not read, or is faulty. Only what `is_solid` keeps a polyline's width.
pub fn forms(entity: &Record, is_solid: bool, tolerance: f64) -> Option<Vec<Form>> {
    let group = entity.group();
    let is_closed = group.has_flag(70, 1);
    let form = match entity.kind.as_str() {
        "LINE" => Form::Path(vec![group.point(10), group.point(11)]),
        "POINT" => Form::Point(group.point(10)),
        "CIRCLE" => Form::Path(arc(group.point(10), round(group.or(40, 0.0)), 0.0, TAU, tolerance)),
        "ARC" => {
            let [from, to] = [50, 51].map(|code| group.or(code, 0.0).to_radians());
            let sweep = if from == to { 0.0 } else { sweep(from, to) };
            Form::Path(arc(group.point(10), round(group.or(40, 0.0)), from, sweep, tolerance))
        }
        "ELLIPSE" => {
            let major = group.point(11).extend(group.or(31, 0.0));
            let minor = extrusion(group).cross(major) * group.or(40, 1.0);
            let (from, to) = (group.or(41, 0.0), group.or(42, TAU));
            Form::Path(arc(group.point(10), [major.truncate(), minor.truncate()], from, sweep(from, to), tolerance))
        }
        "SPLINE" => Form::Path(spline(group, group.or(71, 3.0), 41, is_closed, tolerance)?),
        "LWPOLYLINE" => {
            let corners: Vec<Group> = group.split(10).collect();
            return Some(polyline(&corners, is_closed, is_solid.then_some([group.or(43, 0.0); 2]), tolerance));
        }
        // The others are meshes.
        "POLYLINE" if !group.has_flag(70, 16 | 64) => {
            // A smoothed polyline also lists the frame that steers it.
            let corners: Vec<Group> =
                entity.vertices.iter().map(Record::group).filter(|own| !own.has_flag(70, 16)).collect();
            let widths = is_solid.then_some([group.or(40, 0.0), group.or(41, 0.0)]);
            return Some(polyline(&corners, is_closed, widths, tolerance));
        }
        "SOLID" | "TRACE" | "3DFACE" => {
            let order = if entity.kind == "3DFACE" { [10, 11, 12, 13, 10] } else { [10, 11, 13, 12, 10] };
            let ring: Vec<Point> = order.into_iter().flat_map(|code| group.points(code)).collect();
            // A face that stands upright is a line from above.
            let is_flat = ring.windows(2).all(|pair| (pair[0] - ring[0]).perp_dot(pair[1] - ring[0]).abs() < 1e-9);
            if is_flat { Form::Path(ring) } else { Form::Polygon(vec![ring]) }
        }
        "HATCH" => return hatch(group, tolerance),
        "MLINE" => return super::multiline::forms(group),
        "TEXT" | "ATTRIB" => Form::Text(group.point(10), entity.text(1)?.into()),
        "MTEXT" => {
            let pieces = entity.texts.iter().filter(|(code, _)| [1, 3].contains(code));
            Form::Text(group.point(10), unformat(&pieces.map(|(_, text)| text.as_str()).collect::<String>()))
        }
        _ => return None,
    };
    Some(vec![form])
}

fn spline(group: Group, degree: f64, weight_code: i16, is_closed: bool, tolerance: f64) -> Option<Vec<Point>> {
    let controls = group.points(10);
    if controls.is_empty() {
        let tangents = [12, 13].map(|code| group.point(code).try_normalize());
        return curves::through(&group.points(11), tangents, is_closed, tolerance);
    }
    let [weights, knots] = [weight_code, 40].map(|code| group.all(code).collect::<Vec<_>>());
    let mut points = curves::spline(degree as usize, &controls, &weights, &knots, tolerance)?;
    points.extend(is_closed.then_some(points[0]));
    Some(points)
}

/// A path for each stretch without width, and a polygon for each with one.
fn polyline(corners: &[Group], is_closed: bool, widths: Option<[f64; 2]>, tolerance: f64) -> Vec<Form> {
    if let [only] = corners {
        return vec![Form::Path(vec![only.point(10)])];
    }
    let mut stretches: Vec<([f64; 2], Vec<Point>)> = Vec::new();
    let mut vertices = 0;
    for (from, to) in corners.iter().zip(corners.iter().skip(1).chain(corners.first().filter(|_| is_closed))) {
        let own = [from.or(40, 0.0), from.or(41, 0.0)];
        let width = widths.map_or([0.0; 2], |usual| if own == [0.0; 2] { usual } else { own });
        let points = curves::bulged(from.point(10), to.point(10), from.or(42, 0.0), tolerance);
        vertices += points.len() - 1;
        match stretches.last_mut() {
            Some((last, run)) if *last == width && width[0] == width[1] => run.extend(&points[1..]),
            _ => stretches.push((width, points)),
        }
        // That is enough for the drawing to be refused.
        if vertices as f64 > VERTICES.most {
            return vec![Form::Path(stretches.into_iter().flat_map(|(_, points)| points).collect())];
        }
    }
    let form = |([start, end], points): ([f64; 2], Vec<Point>)| {
        let is_sound = points.iter().all(|at| at.abs().max_element() < 1e12) && start.max(end) < 1e12;
        if start.max(end) <= tolerance || !is_sound {
            vec![Form::Path(points)]
        } else if start == end {
            shapes::wall(&points, start).iter().map(|body: &Polygon| Form::Polygon(rings(body))).collect()
        } else {
            vec![Form::Polygon(vec![tapered(&points, start, end)])]
        }
    };
    stretches.into_iter().flat_map(form).collect()
}

fn tapered(points: &[Point], start: f64, end: f64) -> Vec<Point> {
    let last = points.len() - 1;
    let edge = |index: usize, side: f64| {
        let along = (points[last.min(index + 1)] - points[index.saturating_sub(1)]).normalize_or_zero();
        points[index] + along.perp() * side * (start + (end - start) * index as f64 / last as f64)
    };
    (0..=last).map(|index| edge(index, -0.5)).chain((0..=last).rev().map(|index| edge(index, 0.5))).collect()
}

fn hatch(group: Group, tolerance: f64) -> Option<Vec<Form>> {
    // The pattern and the seed points after the boundaries use the same codes again.
    let end = group.0.iter().position(|pair| matches!(pair.0, 75 | 76 | 98)).unwrap_or(group.0.len());
    let mut rings = Vec::new();
    let mut vertices = 0;
    // A box round a text only keeps the pattern off it.
    for path in Group(&group.0[..end]).split(92).filter(|path| !path.has_flag(92, 8)) {
        let mut ring: Vec<Point> = Vec::new();
        if path.has_flag(92, 2) {
            let forms = polyline(&path.split(10).collect::<Vec<_>>(), true, None, tolerance);
            ring.extend(forms.iter().flat_map(Form::points));
        } else {
            for edge in path.split(72) {
                let mut points = hatch_edge(edge, tolerance)?;
                if let (Some(tip), [first, .., last]) = (ring.last(), &points[..])
                    && tip.distance(*last) < tip.distance(*first)
                {
                    points.reverse();
                }
                ring.extend(points);
                if ring.len() as f64 > VERTICES.most {
                    break;
                }
            }
        }
        vertices += ring.len();
        rings.push(ring);
        if vertices as f64 > VERTICES.most {
            break;
        }
    }
    let islands = match group.or(75, 0.0) as u8 {
        1 => Islands::Outermost,
        2 => Islands::Ignored,
        _ => Islands::Alternate,
    };
    Some(vec![Form::Hatch(rings, islands)])
}

fn hatch_edge(edge: Group, tolerance: f64) -> Option<Vec<Point>> {
    let [from, to] = [50, 51].map(|code| edge.or(code, 0.0).to_radians());
    // A clockwise edge counts its angles clockwise too.
    let turn = if edge.or(73, 1.0) == 0.0 { -1.0 } else { 1.0 };
    match edge.or(72, 0.0) as u8 {
        1 => Some(vec![edge.point(10), edge.point(11)]),
        2 => Some(arc(edge.point(10), round(edge.or(40, 0.0)), turn * from, turn * sweep(from, to), tolerance)),
        3 => {
            let (major, ratio) = (edge.point(11), edge.or(40, 1.0));
            let [from, to] = [from, to].map(|angle| libm::atan2(libm::sin(angle), ratio * libm::cos(angle)));
            Some(arc(edge.point(10), [major, major.perp() * ratio], turn * from, turn * sweep(from, to), tolerance))
        }
        4 => spline(edge, edge.or(94, 3.0), 42, false, tolerance),
        _ => None,
    }
}

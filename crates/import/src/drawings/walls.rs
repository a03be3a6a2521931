//! The floor between walls that are drawn as lines.
//!
//! Every line is given a hair's thickness, and all are united. The cells that remain are rooms, or the insides of
//! walls and columns. Where the outer wall has doorways, the building's footprint bounds the cells behind them.

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::{Area, BooleanOps, LineString, MultiPolygon, Polygon, Simplify};
use passus_geometry::{Point, Segment, Walls};

use super::account::listed;
use super::cells::{self, Cell, HAIR, Signs, THICKEST_WALL};
use super::polygons::{self, edges, holds, mean_width, offset, probe, segments, shells, stroke, united};
use super::{gaps, paving};
use crate::Notes;

/// Openings up to these widths are always bridged. Going by steps keeps the overlaps few.
const USUAL_OPENINGS: [f64; 2] = [0.4, 3.2];
/// These are bridged only if a wider room lies behind them, or if nothing else encloses any floor.
const WIDE_OPENINGS: [f64; 2] = [6.4, 12.8];
/// The largest bend that is taken out of an opening, in m.
const KINK: f64 = 0.25;

pub(super) struct Plan<'a> {
    pub lines: Vec<&'a [Point]>,
    pub bodies: Vec<Polygon>,
    /// The walkable area, if that is drawn too.
    pub outline: Option<MultiPolygon>,
    pub signs: &'a Signs,
    pub gap: f64,
}

pub(super) struct Enclosure {
    pub floor: MultiPolygon,
    /// The openings in the outer wall.
    pub doorways: Vec<Segment>,
    /// The walls, with their insides, and the obstacles. They do not overlap.
    pub solid: MultiPolygon,
}

pub(super) fn enclose(plan: Plan, notes: &mut Notes) -> Enclosure {
    let closures = gaps::close(&plan.lines, &plan.bodies, plan.gap);
    let middles = |links: &[Segment]| links.iter().map(|link| link.at(0.5)).collect::<Vec<_>>();
    if let Some(widest) = closures.bridges.iter().map(Segment::length).reduce(f64::max) {
        let gaps = listed(&middles(&closures.bridges), "gap");
        notes.repair(format!("walls: closed {gaps}, of up to {:.1} mm", widest * 1000.0));
    }
    if !closures.caps.is_empty() {
        let ends = listed(&middles(&closures.caps), "open end");
        notes.repair(format!("walls: closed {ends}, taking two lines within 0.5 m as the faces of one wall"));
    }
    let lines = plan.lines.iter().flat_map(|path| segments(path)).chain(closures.bridges).chain(closures.caps);
    let strokes: Vec<Polygon> = lines.map(|line| stroke(line, HAIR)).collect();
    let mut solid = united(strokes.iter().chain(&plan.bodies));
    let closed = shells(&solid);
    let is_outlined = plan.outline.is_some();
    let bound = plan.outline.unwrap_or_else(|| footprint(&closed, solid.unsigned_area()));
    let closed = IntervalTreeMultiPolygon::new(&closed);
    let cells_between = |solid: &MultiPolygon| {
        let mut cells = bound.difference(solid).0;
        cells.retain(|cell| mean_width(cell) > 4.0 * HAIR);
        cells
    };
    let mut cells = cells_between(&solid);
    let paved = paving::without_joints(&cells, notes);
    if !paved.0.is_empty() {
        solid = solid.difference(&paved).union(&united(&plan.bodies));
        cells = cells_between(&solid);
    }
    let is_open: Vec<bool> = cells.iter().map(|cell| !holds(&closed, probe(cell, HAIR / 2.0))).collect();
    let kinds = cells::classify(&cells, &is_open, is_outlined, &solid, plan.signs, notes);
    let walls = std::cell::LazyCell::new(|| Walls::new(solid.iter().flat_map(edges)));
    let is_free = |at: Point| walls.distance_up_to(at, 0.02) > 0.01;
    let (mut rooms, mut doorways, mut insides) = (Vec::new(), Vec::new(), Vec::new());
    for ((mut cell, kind), is_open) in cells.into_iter().zip(kinds).zip(is_open) {
        if kind == Cell::Room && is_open && !is_outlined {
            cell.exterior_mut(|ring| *ring = straightened(ring, is_free));
            doorways.extend(edges(&cell).filter(|edge| edge.length() > plan.gap && is_free(edge.at(0.5))));
        }
        match kind {
            Cell::Room => rooms.push(cell),
            Cell::Wall | Cell::Island => insides.push(cell),
            Cell::Recess => {}
        }
    }
    if let Some(widest) = doorways.iter().map(Segment::length).reduce(f64::max) {
        if widest > WIDE_OPENINGS[1] {
            notes.miss("the floor's edge at an opening of over 12.8 m, which is a guess: close it with a wall, or draw the outline on a layer called walkable");
        }
        notes.approximate(format!(
            "the outer wall has {}, up to {widest:.2} m wide. The floor ends there, and only those with an exit let people out",
            listed(&middles(&doorways), "opening")
        ));
    }
    solid.0.extend(insides);
    Enclosure { floor: MultiPolygon(rooms), doorways, solid }
}

/// Walls that are not quite in line leave kinks across an opening, which should be one edge from jamb to jamb.
fn straightened(ring: &LineString, is_free: impl Fn(Point) -> bool) -> LineString {
    let mut corners: Vec<Point> = polygons::points(ring).skip(1).collect();
    let Some(first) = corners.iter().position(|&at| !is_free(at)) else { return ring.clone() };
    corners.rotate_left(first);
    corners.push(corners[0]);
    let (mut kept, mut run) = (Vec::new(), Vec::new());
    for at in corners {
        run.push(at.to_array());
        if !is_free(at) {
            kept.extend(
                LineString::from(std::mem::replace(&mut run, vec![at.to_array()])).simplify(KINK).0.into_iter().skip(1),
            );
        }
    }
    let mut ring = LineString(kept);
    ring.close();
    ring
}

/// The walls and all that they enclose once their openings are bridged.
fn footprint(closed: &MultiPolygon, solid_area: f64) -> MultiPolygon {
    let mut footprint = closed.clone();
    for width in USUAL_OPENINGS.into_iter().chain(WIDE_OPENINGS) {
        let grown = offset(&footprint, width / 2.0);
        let hides_a_room = grown.iter().any(|part| !part.interiors().is_empty());
        let area = footprint.unsigned_area();
        let is_bare = area - solid_area < 1.0 || footprint.iter().all(|part| mean_width(part) < THICKEST_WALL);
        if USUAL_OPENINGS.contains(&width) || hides_a_room || is_bare {
            footprint = shells(&footprint.union(&offset(&shells(&grown), -width / 2.0)));
        }
    }
    // Otherwise rounding would leave slivers along the walls' outer faces.
    offset(&footprint, -HAIR)
}

//! The tiles of a paved floor, whose joints are no walls.
//!
//! Tiles are small and alike, and lie side by side over a wider area than the inside of any wall has.

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::{Area, MultiPolygon, Polygon};
use passus_geometry::Point;

use super::account::listed;
use super::cells::{HAIR, THICKEST_WALL};
use super::polygons::{self, Index, bounds, holds, mean_width, middle, offset, perimeter, probe, shells, united};
use crate::Notes;

/// A tile has an area in this range, in m². Smaller cells are a pattern within a wall, and larger ones may be rooms.
const TILE_AREAS: std::ops::RangeInclusive<f64> = 0.035..=4.1;
/// The joint between two tiles is at most this wide, in m.
const WIDEST_JOINT: f64 = 0.03;
const FEWEST_TILES: usize = 9;
/// The square of the perimeter over the area, which is 16 for a square and 33 for a plank of 1 by 6.
const MOST_ELONGATED: f64 = 36.0;

fn without_gaps<'a>(pieces: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    offset(&offset(&united(pieces), WIDEST_JOINT / 2.0), -WIDEST_JOINT / 2.0)
}

/// The areas that are paved with some of these shapes.
pub(super) fn fields(shapes: &[Polygon]) -> MultiPolygon {
    let is_tile = |shape: &&Polygon| {
        let (area, perimeter) = (shape.unsigned_area(), perimeter(shape));
        TILE_AREAS.contains(&area) && perimeter * perimeter <= MOST_ELONGATED * area
    };
    let small: Vec<&Polygon> = shapes.iter().filter(is_tile).collect();
    let index = Index::new(small.iter().copied());
    let has_neighbours = |tile: &&Polygon| index.near(bounds(tile).grown(WIDEST_JOINT)).nth(2).is_some();
    let mut tiles: Vec<(f64, &Polygon)> =
        small.iter().copied().filter(has_neighbours).map(|tile| (tile.unsigned_area(), tile)).collect();
    tiles.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut fields = Vec::new();
    for alike in tiles.chunk_by(|a, b| b.0 <= 1.02 * a.0).filter(|alike| alike.len() >= FEWEST_TILES) {
        let (area, tile) = alike[alike.len() / 2];
        let radius = (1.2 * area.sqrt()).max(0.55);
        let mut whole = without_gaps(alike.iter().map(|(_, tile)| *tile));
        whole.0.retain(|field| !offset(&field.clone().into(), -radius).0.is_empty());
        if whole.0.is_empty() {
            continue;
        }
        // Tiles are cut along a field's edge. What lies within it and is no tile may be a column.
        let [near, within] =
            [offset(&whole, 2.0 * WIDEST_JOINT), shells(&whole)].map(|own| IntervalTreeMultiPolygon::new(&own));
        let is_cut = |shape: &&Polygon| {
            shape.unsigned_area() < 1.02 * area
                && perimeter(shape) < 1.02 * perimeter(tile)
                && !holds(&within, probe(shape, HAIR))
                && polygons::points(shape.exterior()).any(|at| holds(&near, at))
        };
        fields.extend(without_gaps(whole.iter().chain(shapes.iter().filter(is_cut))));
    }
    united(&fields)
}

/// The middles of the areas that shapes of any size fill side by side, as slabs do. A row of stalls is too narrow.
pub(super) fn blocks(shapes: &[&Polygon]) -> Vec<Point> {
    if shapes.len() < 4 {
        return Vec::new();
    }
    let index = Index::new(shapes.iter().copied());
    let is_block = |field: &&Polygon| {
        let is_part = |shape: &&Polygon| holds(*field, probe(shape, 10.0 * HAIR));
        let widths: Vec<f64> =
            index.near(bounds(field)).map(|own| shapes[own]).filter(is_part).map(mean_width).collect();
        widths.len() >= 4 && widths.iter().all(|&width| mean_width(field) > 1.9 * width)
    };
    let fields = without_gaps(shapes.iter().copied());
    fields.iter().filter(is_block).map(middle).collect()
}

pub(super) fn note(fields: &MultiPolygon, notes: &mut Notes) {
    let places: Vec<Point> = fields.iter().map(middle).collect();
    notes.guess(format!(
        "{}, {:.1} m² in all, taken as paved floor with no wall in it; draw the tiles on a layer called ignore, or what is solid there on one called obstacles",
        listed(&places, "grid"),
        fields.unsigned_area()
    ));
}

/// Where the lines between these cells are joints. The line round a field is a wall, unless the field lies free in a room.
pub(super) fn without_joints(cells: &[Polygon], notes: &mut Notes) -> MultiPolygon {
    let fields = fields(cells);
    if fields.0.is_empty() {
        return fields;
    }
    note(&fields, notes);
    let rooms: Vec<Polygon> = cells
        .iter()
        .filter(|cell| mean_width(cell) >= THICKEST_WALL / 2.0 && !cell.interiors().is_empty())
        .cloned()
        .collect();
    let rooms = IntervalTreeMultiPolygon::new(&MultiPolygon(rooms));
    let widened = |field: Polygon| {
        let field = MultiPolygon::from(field);
        let around = shells(&offset(&field, 10.0 * HAIR));
        let lies_free = around.iter().flat_map(polygons::edges).all(|edge| holds(&rooms, edge.at(0.5)));
        if lies_free { offset(&field, 3.0 * HAIR) } else { field }
    };
    united(&fields.into_iter().flat_map(widened).collect::<Vec<_>>())
}

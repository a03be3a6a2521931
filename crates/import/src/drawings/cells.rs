//! Which of the cells between a plan's lines are rooms, and which are the insides of walls.

use std::cell::{LazyCell, OnceCell};

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::{Area, ConvexHull, MultiPolygon, Polygon};
use passus_geometry::{Bounds, Point, Segment};

use super::account::listed;
use super::polygons::{self, Index, edges, holds, mean_width, middle, offset, perimeter};
use crate::Notes;

/// Half the thickness of a line, in m.
pub(super) const HAIR: f64 = 0.0005;

/// A closed cell that is on average narrower than this may be the inside of a wall.
pub(super) const THICKEST_WALL: f64 = 1.2;
/// A long one of up to this width is taken as floor, though an old building may have such walls.
const THICKEST_OLD_WALL: f64 = 2.0;
/// One that is narrower than this is no room, nor is one of less than this many m².
const NARROWEST_ROOM: f64 = 0.55;
const SMALLEST_ROOM: f64 = 2.5;
/// One that holds a disc of this radius is a room. Where thick walls cross, a smaller one fits.
const ROOM_RADIUS: f64 = 0.9;
/// An edge's neighbours are looked up at most this far apart, in m.
const STEP: f64 = 0.5;

/// What else is drawn that shows where there is floor.
pub(super) struct Signs {
    /// The boxes around sources, waypoints and rooms.
    pub places: Vec<Bounds>,
    pub exits: Vec<Segment>,
}

impl Signs {
    /// A place may overlap a room's walls. One that goes round a shape which stands free is on the floor around that.
    fn show_a_room(&self, cell: &Polygon, stands_free: bool) -> bool {
        let reach = polygons::bounds(cell).grown(if stands_free { 0.01 } else { 0.5 });
        let is_within = |place: &Bounds| reach.union(*place) == reach && holds(cell, place.min.midpoint(place.max));
        // An exit lies along a wall, but across a corridor.
        let leads_to = |exit: &Segment| {
            let across = exit.along().normalize_or_zero().perp();
            let is_deep =
                |side: Point| [0.1, 0.6, 1.1, 1.6].into_iter().all(|depth| holds(cell, exit.at(0.5) + side * depth));
            reach.meets(exit.bounds()) && (is_deep(across) || is_deep(-across))
        };
        self.places.iter().any(is_within) || self.exits.iter().any(leads_to)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Room,
    Wall,
    /// It stands free in a room, and has no way in.
    Island,
    /// It lies outside, in a notch of the outer wall.
    Recess,
}

/// What lies on the other side of a cell's edge.
#[derive(Clone, Copy, PartialEq)]
enum Behind {
    Cell(usize),
    /// The inside of a wall, or a body.
    Wall,
    /// Nothing but a single line parts the cell from the outside.
    Outside,
    /// There is no line.
    Nothing,
}

struct Neighbourhood<'a> {
    cells: &'a [Polygon],
    index: Index,
    widths: Vec<f64>,
    insides: Vec<OnceCell<IntervalTreeMultiPolygon<f64>>>,
    solid: IntervalTreeMultiPolygon<f64>,
}

impl<'a> Neighbourhood<'a> {
    fn new(cells: &'a [Polygon], solid: &MultiPolygon) -> Self {
        let (widths, insides) = cells.iter().map(|cell| (mean_width(cell), OnceCell::new())).unzip();
        Self { cells, index: Index::new(cells), widths, insides, solid: IntervalTreeMultiPolygon::new(solid) }
    }

    fn behind(&self, at: Point, outward: Point) -> Behind {
        let beyond = at + outward * 10.0 * HAIR;
        let inside = |cell: usize| {
            self.insides[cell].get_or_init(|| IntervalTreeMultiPolygon::new(&self.cells[cell].clone().into()))
        };
        match self.index.near(Bounds::around(beyond, 0.0)).find(|&cell| holds(inside(cell), beyond)) {
            Some(cell) if self.widths[cell] < NARROWEST_ROOM => Behind::Wall,
            Some(cell) => Behind::Cell(cell),
            None if holds(&self.solid, beyond) => Behind::Wall,
            None if holds(&self.solid, at + outward * HAIR / 2.0) => Behind::Outside,
            None => Behind::Nothing,
        }
    }

    /// Stretches of a cell's edges, each with its length.
    fn around(&self, cell: usize) -> impl Iterator<Item = (Behind, f64)> {
        edges(&self.cells[cell]).flat_map(move |edge| {
            let (count, outward) = ((edge.length() / STEP).ceil().min(50.0), -edge.along().normalize_or_zero().perp());
            (0..count as u32).map(move |step| {
                (self.behind(edge.at((f64::from(step) + 0.5) / count), outward), edge.length() / count)
            })
        })
    }

    /// Whether the plain rooms meet each other and the outside across one line, so that walls have no insides.
    fn has_single_lines(&self) -> bool {
        let is_wide = |cell: &usize| self.widths[*cell] >= THICKEST_WALL;
        let (mut single, mut double) = (0.0, 0.0);
        for cell in (0..self.cells.len()).filter(is_wide) {
            for (behind, length) in self.around(cell) {
                match behind {
                    Behind::Outside => single += length,
                    Behind::Cell(other) if other != cell && is_wide(&other) => single += length,
                    Behind::Wall => double += length,
                    _ => {}
                }
            }
        }
        single > double
    }

    /// A narrow room has walls of its own, or lies among single lines. A pier has one room on most of its sides.
    fn suggests_a_room(&self, cell: usize, has_single_lines: bool) -> bool {
        let (mut walled, mut shared) = (0.0, std::collections::BTreeMap::<usize, f64>::new());
        for (behind, length) in self.around(cell) {
            match behind {
                Behind::Wall => walled += length,
                Behind::Cell(other) => *shared.entry(other).or_default() += length,
                _ => {}
            }
        }
        let whole = perimeter(&self.cells[cell]);
        walled > 0.7 * whole || (has_single_lines && shared.values().all(|&length| length <= 0.52 * whole))
    }
}

pub(super) fn classify(
    cells: &[Polygon],
    is_open: &[bool],
    is_outlined: bool,
    solid: &MultiPolygon,
    signs: &Signs,
    notes: &mut Notes,
) -> Vec<Cell> {
    let parents = polygons::parents(cells);
    let areas: Vec<f64> = cells.iter().map(Area::unsigned_area).collect();
    let spans: Vec<f64> =
        cells.iter().map(|cell| Polygon::new(cell.exterior().clone(), vec![]).unsigned_area()).collect();
    let largest = areas.iter().copied().fold(0.0, f64::max);
    let mut outermost_first: Vec<usize> = (0..cells.len()).collect();
    outermost_first.sort_by(|&a, &b| spans[b].total_cmp(&spans[a]));
    let mut kinds = vec![Cell::Room; cells.len()];
    let neighbourhood = LazyCell::new(|| Neighbourhood::new(cells, solid));
    let has_single_lines = LazyCell::new(|| neighbourhood.has_single_lines());
    let mut doubtful = Vec::new();
    for index in outermost_first {
        let (cell, area) = (&cells[index], areas[index]);
        let width = mean_width(cell);
        let is_ring = spans[index] > 2.0 * area && cell.interiors().len() < cells.len();
        let is_thin = || {
            width < THICKEST_WALL
                && (area < largest || is_ring)
                && (area < SMALLEST_ROOM || offset(&cell.clone().into(), -ROOM_RADIUS).0.is_empty())
        };
        let stands_free = parents[index].is_some_and(|parent| kinds[parent] == Cell::Room);
        kinds[index] = match parents[index].map(|parent| (kinds[parent], areas[parent])) {
            _ if width > NARROWEST_ROOM && signs.show_a_room(cell, stands_free) => Cell::Room,
            _ if is_open[index] && is_outlined && width > 0.2 => Cell::Room,
            _ if is_open[index]
                && !is_outlined
                && area < largest / 4.0
                && area > 0.98 * cell.convex_hull().unsigned_area() =>
            {
                Cell::Recess
            }
            Some((Cell::Island, _)) => Cell::Island,
            Some((Cell::Room, around)) if area < around && !is_open[index] => {
                if is_thin() {
                    Cell::Wall
                } else {
                    Cell::Island
                }
            }
            _ if !is_thin() => {
                let is_strip = width < THICKEST_OLD_WALL && area > 20.0 * width * width;
                doubtful.extend((is_strip && area < largest && !is_open[index]).then_some(index));
                Cell::Room
            }
            _ if width <= NARROWEST_ROOM || area < SMALLEST_ROOM => Cell::Wall,
            _ => {
                doubtful.push(index);
                if neighbourhood.suggests_a_room(index, *has_single_lines) { Cell::Room } else { Cell::Wall }
            }
        };
    }
    for (kind, verdict, role) in
        [(Cell::Room, "floor and not as wall", "obstacles"), (Cell::Wall, "wall and not as floor", "rooms")]
    {
        let places: Vec<Point> =
            doubtful.iter().filter(|&&cell| kinds[cell] == kind).map(|&cell| middle(&cells[cell])).collect();
        if !places.is_empty() {
            let spaces = listed(&places, "narrow space");
            notes.guess(format!(
                "{spaces}, taken as {verdict}; if that is wrong, outline each on a layer called {role}"
            ));
        }
    }
    report(cells, &kinds, notes);
    kinds
}

fn report(cells: &[Polygon], kinds: &[Cell], notes: &mut Notes) {
    for (kind, noun, verdict) in [
        (Cell::Wall, "narrow closed space", "taken as the insides of walls and columns"),
        (Cell::Island, "closed shape", "taken as solid, as there is no way in"),
        (Cell::Recess, "small space", "taken to be outside the building"),
    ] {
        let mut own: Vec<&Polygon> =
            cells.iter().zip(kinds).filter(|(_, own)| **own == kind).map(|(cell, _)| cell).collect();
        own.sort_by_cached_key(|cell| std::cmp::Reverse((cell.unsigned_area() * 100.0).round() as u64));
        if !own.is_empty() {
            let area: f64 = own.iter().map(|cell| cell.unsigned_area()).sum();
            let places: Vec<Point> = own.into_iter().map(middle).collect();
            notes.approximate(format!("{}, {area:.1} m² in all, {verdict}", listed(&places, noun)));
        }
    }
}

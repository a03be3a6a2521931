//! What is drawn of a floor, in pictures and in the replay alike.

use passus_geometry::{Bounds, Point, Region, Segment};

/// One floor, relative to `origin`.
pub struct FloorDrawing<'a> {
    pub name: &'a str,
    pub origin: Point,
    pub period: Option<f64>,
    pub walkable: &'a Region,
    /// Without walls, `walkable` only says what to show.
    pub has_walls: bool,
    pub sources: Vec<&'a Region>,
    pub targets: Vec<(&'a str, &'a Region)>,
    /// Each with the line that its name stands at.
    pub facilities: Vec<(&'a str, Segment)>,
    /// Doors, treads and the outlines of zones and of obstacles that appear.
    pub marks: Vec<Segment>,
    pub lines: Vec<(&'a str, Segment)>,
    pub areas: Vec<&'a Region>,
    pub stuck: Vec<Point>,
    /// The box that people kept within, if it is known.
    pub visited: Option<Bounds>,
}

impl FloorDrawing<'_> {
    pub(crate) fn bounds(&self) -> Bounds {
        self.walkable.bounds().unwrap_or(Bounds::around(Point::ZERO, 1.0))
    }

    /// What still pictures show: the whole floor, or of a large one the part where people were.
    pub(crate) fn focus(&self) -> Bounds {
        const LARGE: f64 = 100.0;
        let whole = self.bounds();
        let near =
            self.visited.filter(|_| self.period.is_none() && whole.size().max_element() > LARGE).map(|visited| {
                let Bounds { min, max } = visited.grown(10.0 + 0.05 * visited.size().max_element());
                Bounds { min: min.max(whole.min), max: max.min(whole.max) }
            });
        let is_worth_it = |near: &Bounds| {
            near.size().min_element() > 1.0 && 2.0 * near.size().element_product() < whole.size().element_product()
        };
        near.filter(is_worth_it).unwrap_or(whole)
    }

    pub(crate) fn walls(&self) -> impl Iterator<Item = Segment> {
        let on_seam = |edge: &Segment| {
            self.period.is_some_and(|period| {
                [0.0, period].iter().any(|x| (edge.from.x - x).abs() + (edge.to.x - x).abs() < 1e-6)
            })
        };
        self.walkable.edges().filter(move |edge| self.has_walls && !on_seam(edge))
    }

    pub(crate) fn instruments(&self) -> impl Iterator<Item = Segment> {
        self.lines.iter().map(|(_, line)| *line).chain(self.areas.iter().flat_map(|area| area.edges()))
    }

    /// The names of the targets, the facilities and then the lines, each with the point that it stands above.
    pub(crate) fn labels(&self) -> impl Iterator<Item = (&str, Point)> {
        let targets = self.targets.iter().filter_map(|(name, area)| Some((*name, area.bounds()?)));
        let named = targets.chain(self.facilities.iter().chain(&self.lines).map(|(name, line)| (*name, line.bounds())));
        named.map(|(name, Bounds { min, max })| (name, Point::new(min.midpoint(max).x, max.y)))
    }

    /// A position in the plan's coordinates as one in the floor's, and in its first lap.
    pub(crate) fn local(&self, position: Point) -> Point {
        passus_measure::FloorFrame { origin: self.origin, period: self.period, ..Default::default() }.local(position)
    }
}

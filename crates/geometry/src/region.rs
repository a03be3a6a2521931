//! An area of the plane: any number of polygons with holes.

use std::sync::{Arc, OnceLock};

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::bool_ops::{FillRule, OpType};
use geo::{Area, BooleanOps, BoundingRect, Contains, LineString, MultiPolygon, Polygon, Translate, TriangulateEarcut};

use crate::bounds::Bounds;
use crate::sieve::Sieve;
use crate::{Point, Segment, Walls};

/// A region as plain numbers: each part lists the ring of its outline and then those of its holes.
pub type Corners = Vec<Vec<Vec<[f64; 2]>>>;

#[derive(Clone)]
pub struct Region {
    polygons: MultiPolygon,
    index: OnceLock<Arc<Index>>,
}

struct Index {
    inside: IntervalTreeMultiPolygon<f64>,
    outline: Walls,
    /// How far uniting and cutting polygons may have moved an edge.
    rounding: f64,
    /// It is only made for regions that people are measured in.
    sieve: OnceLock<Option<Sieve>>,
}

impl Default for Region {
    fn default() -> Self {
        Self::from_valid(MultiPolygon::empty())
    }
}

impl Region {
    fn from_valid(polygons: MultiPolygon) -> Self {
        Self { polygons, index: OnceLock::new() }
    }

    pub fn corners(&self) -> Corners {
        let ring = |ring: &LineString| ring.coords().map(|corner| [corner.x, corner.y]).collect();
        self.polygons
            .iter()
            .map(|part| [part.exterior()].into_iter().chain(part.interiors()).map(ring).collect())
            .collect()
    }

    /// The very region that gave these [`Self::corners`].
    pub fn from_corners(corners: Corners) -> Self {
        let part = |rings: Vec<Vec<[f64; 2]>>| {
            let mut rings = rings.into_iter().map(LineString::from);
            Some(Polygon::new(rings.next()?, rings.collect()))
        };
        Self::from_valid(corners.into_iter().filter_map(part).collect())
    }

    /// The union of polygons, which may overlap, as may the holes of each.
    pub fn from_polygons(polygons: impl IntoIterator<Item = Polygon>) -> Self {
        // Whichever way a ring winds, and however often, all that it goes round is inside.
        let enclosed = |ring: LineString| {
            let polygon = Polygon::new(ring, vec![]);
            Self::from_valid(polygon.boolean_op_with_fill_rule(
                &MultiPolygon::empty(),
                OpType::Union,
                FillRule::NonZero,
            ))
        };
        let part = |polygon: Polygon| match polygon.into_inner() {
            (shell, holes) if holes.is_empty() => enclosed(shell),
            (shell, holes) => {
                enclosed(shell).without(&Self::union(&holes.into_iter().map(enclosed).collect::<Vec<_>>()))
            }
        };
        Self::union(&polygons.into_iter().map(part).collect::<Vec<_>>())
    }

    pub fn union<'a>(regions: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::from_valid(geo::unary_union(regions.into_iter().flat_map(|region| &region.polygons)))
    }

    pub fn without(&self, other: &Self) -> Self {
        Self::from_valid(self.polygons.difference(&other.polygons))
    }

    pub fn within(&self, other: &Self) -> Self {
        Self::from_valid(self.polygons.intersection(&other.polygons))
    }

    /// The region together with all that lies within `distance` of it.
    pub fn grown(&self, distance: f64) -> Self {
        Self::from_valid(geo::Buffer::buffer(&self.polygons, distance))
    }

    pub fn shifted(&self, by: Point) -> Self {
        Self::from_valid(self.polygons.translate(by.x, by.y))
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.0.is_empty()
    }

    pub fn part_count(&self) -> usize {
        self.polygons.0.len()
    }

    pub fn area(&self) -> f64 {
        self.polygons.unsigned_area()
    }

    pub fn bounds(&self) -> Option<Bounds> {
        let rect = self.polygons.bounding_rect()?;
        Some(Bounds { min: rect.min().x_y().into(), max: rect.max().x_y().into() })
    }

    pub fn polygons(&self) -> &MultiPolygon {
        &self.polygons
    }

    fn line_strings(&self) -> impl Iterator<Item = &LineString> {
        self.polygons.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()))
    }

    /// The corners of every ring, with the first repeated at the end.
    pub fn rings(&self) -> impl Iterator<Item = impl Iterator<Item = Point>> {
        self.line_strings().map(|ring| ring.coords().map(|corner| corner.x_y().into()))
    }

    /// Every edge of every ring. The inside is on their left.
    pub fn edges(&self) -> impl Iterator<Item = Segment> {
        self.line_strings()
            .flat_map(|ring| ring.lines())
            .map(|line| Segment::new(line.start.x_y().into(), line.end.x_y().into()))
    }

    pub fn outline(&self) -> &Walls {
        &self.index().outline
    }

    /// Whether `point` lies strictly inside.
    pub fn contains(&self, point: Point) -> bool {
        self.index().inside.contains(&geo::coord! { x: point.x, y: point.y })
    }

    /// Whether `point` lies inside, and not on the outline as it was given before any rounding.
    pub fn holds(&self, point: Point) -> bool {
        let Index { outline, rounding, sieve, .. } = self.index();
        let sieve = sieve.get_or_init(|| Some(Sieve::new(self.bounds()?, self.edges(), |point| self.contains(point))));
        let is_settled = sieve.as_ref().and_then(|sieve| sieve.is_inside(point));
        is_settled.unwrap_or_else(|| self.contains(point) && outline.distance_up_to(point, *rounding) >= *rounding)
    }

    /// The stretches of a segment that lie inside, as shares of its length.
    pub fn stretches_of(&self, segment: Segment) -> Vec<[f64; 2]> {
        let mut cuts = vec![0.0, 1.0];
        // A segment along a wall leaves it at a corner, which rounding may have moved off the segment.
        let reach = 2.0 * self.index().rounding;
        self.outline().visit(segment.bounds().grown(reach), |edge| {
            let corners =
                [edge.from, edge.to].into_iter().filter(|&end| segment.distance_squared(end) <= reach * reach);
            cuts.extend(corners.map(|end| segment.closest_point(end).distance(segment.from) / segment.length()));
            cuts.extend(segment.meets(edge));
        });
        cuts.sort_by(f64::total_cmp);
        let pieces = cuts.windows(2).map(|piece| [piece[0], piece[1]]);
        pieces.filter(|&[from, to]| self.holds(segment.at(f64::midpoint(from, to)))).collect()
    }

    /// The point of the region that is closest to `point`: itself if it lies inside.
    pub fn closest_point(&self, point: Point) -> Option<Point> {
        if self.contains(point) { Some(point) } else { self.outline().closest_point(point) }
    }

    /// Whether a disc touches or overlaps the region.
    pub fn touches(&self, centre: Point, radius: f64) -> bool {
        self.contains(centre) || self.outline().distance_up_to(centre, 2.0 * radius) <= radius
    }

    /// Whether a segment meets the region, or passes within `distance` of it.
    pub fn is_near(&self, segment: Segment, distance: f64) -> bool {
        let mut is_near = self.contains(segment.from);
        self.outline().visit(segment.bounds().grown(distance), |edge| {
            is_near |= segment.meets(edge).is_some() || segment.shortest_link(edge).length() < distance;
        });
        is_near
    }

    pub fn triangles(&self) -> Vec<[Point; 3]> {
        self.polygons
            .iter()
            .flat_map(|polygon| polygon.earcut_triangles())
            .map(|triangle| triangle.to_array().map(|corner| corner.x_y().into()))
            .collect()
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            Arc::new(Index {
                inside: IntervalTreeMultiPolygon::new(&self.polygons),
                outline: Walls::new(self.edges()),
                rounding: self.bounds().map_or(0.0, |bounds| 4e-9 * bounds.size().max_element()),
                sieve: OnceLock::new(),
            })
        })
    }
}

/// Draws points evenly from a region that is not empty.
pub struct Sampler {
    triangles: Vec<[Point; 3]>,
    area_up_to: Vec<f64>,
}

impl Sampler {
    pub fn new(region: &Region) -> Self {
        let triangles = region.triangles();
        let mut total = 0.0;
        let area_up_to = triangles
            .iter()
            .map(|[a, b, c]| {
                total += (b - a).perp_dot(c - a).abs() / 2.0;
                total
            })
            .collect();
        Self { triangles, area_up_to }
    }

    /// The point for three numbers drawn evenly from [0, 1).
    pub fn point(&self, [pick, u, v]: [f64; 3]) -> Point {
        let last = self.triangles.len() - 1;
        let area = pick * self.area_up_to[last];
        let [a, b, c] = self.triangles[self.area_up_to.partition_point(|&sum| sum <= area).min(last)];
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes::{rect, ring};

    fn square(x: f64, y: f64, side: f64) -> Polygon {
        rect(Point::new(x, y), Point::new(x + side, y + side))
    }

    #[test]
    fn overlapping_polygons_are_united_whichever_way_they_wind() {
        let clockwise = ring([[1.0, 1.0], [1.0, 3.0], [3.0, 3.0], [3.0, 1.0]].map(Point::from_array));
        let region = Region::from_polygons([square(0.0, 0.0, 2.0), clockwise]);
        assert!((region.area() - 7.0).abs() < 1e-6);
    }

    #[test]
    fn an_outline_traced_twice_does_not_cancel_itself() {
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 8.0], [0.0, 8.0]].map(Point::from_array);
        assert!((Region::from_polygons([ring(corners.repeat(2))]).area() - 32.0).abs() < 1e-6);
    }

    #[test]
    fn the_inside_is_left_of_every_edge_and_excludes_the_outline() {
        let region =
            Region::from_polygons([square(0.1, 0.1, 5.3)]).without(&Region::from_polygons([square(1.3, 1.3, 2.0)]));
        assert!(region.edges().all(|edge| region.holds(edge.at(0.5) + 1e-6 * edge.along().perp())));
        assert!([0.1, 1.3, 3.3, 5.4].into_iter().all(|x| !region.holds(Point::new(x, 2.0))));
        let along_the_hole = region.stretches_of(Segment::new(Point::new(0.0, 1.3), Point::new(10.0, 1.3)));
        assert!((along_the_hole.iter().map(|[from, to]| to - from).sum::<f64>() - 0.33).abs() < 1e-7);
    }

    #[test]
    fn off_the_outline_holding_is_containing() {
        let star = (0..14).map(|k| Point::from_angle(f64::from(k) * 0.448) * f64::from(2 + k % 2 * 7));
        let region = Region::from_polygons([ring(star)]).without(&Region::from_polygons([square(0.3, 0.3, 0.05)]));
        let points = (0..160_000).map(|k| Point::new(f64::from(k % 400), f64::from(k / 400)) * 0.0487 - 9.7);
        assert!(points.into_iter().all(|point| region.holds(point) == region.contains(point)));
    }

    #[test]
    fn overlapping_holes_stay_holes() {
        let holes = [square(1.0, 1.0, 2.0), square(2.0, 2.0, 2.0)].map(|hole| hole.into_inner().0);
        let region = Region::from_polygons([Polygon::new(square(0.0, 0.0, 5.0).into_inner().0, holes.to_vec())]);
        assert!((region.area() - 18.0).abs() < 1e-6);
        assert!(!region.contains(Point::new(2.5, 2.5)));
    }
}

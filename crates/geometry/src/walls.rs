//! A set of segments that answers distance and sight queries.

use std::ops::ControlFlow;

use rstar::{AABB, PointDistance, RTree, RTreeObject, SelectionFunction};

use crate::{Bounds, Point, Segment};

/// Long segments are indexed in pieces, since a slanted one's box would cover half the plan.
const LONGEST_PIECE: f64 = 16.0;

impl RTreeObject for Segment {
    type Envelope = AABB<[f64; 2]>;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.from.to_array(), self.to.to_array())
    }
}

impl PointDistance for Segment {
    #[inline]
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        self.distance_squared(Point::from_array(*point))
    }
}

/// Selects the segments near a path, without searching all of a slanted path's box.
struct Swath {
    path: Segment,
    distance: f64,
}

impl SelectionFunction<Segment> for Swath {
    #[inline]
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        let bounds = Bounds { min: envelope.lower().into(), max: envelope.upper().into() }.grown(self.distance + 1e-9);
        let normal = self.path.along().perp();
        bounds.meets(self.path.bounds())
            && normal.dot(bounds.min.midpoint(bounds.max) - self.path.from).abs()
                <= normal.abs().dot(bounds.size()) / 2.0
    }

    #[inline]
    fn should_unpack_leaf(&self, wall: &Segment) -> bool {
        self.should_unpack_parent(&wall.envelope())
            && (self.path.meets(wall).is_some() || self.path.shortest_link(wall).length() < self.distance)
    }
}

#[derive(Clone, Debug)]
pub struct Walls {
    tree: RTree<Segment>,
}

impl Walls {
    pub fn new(segments: impl IntoIterator<Item = Segment>) -> Self {
        let mut pieces = Vec::new();
        for segment in segments {
            let count = (segment.length() / LONGEST_PIECE).ceil() as usize;
            let mut from = segment.from;
            for piece in 1..=count {
                let to = if piece == count { segment.to } else { segment.at(piece as f64 / count as f64) };
                pieces.push(Segment::new(from, to));
                from = to;
            }
        }
        Self::whole(pieces)
    }

    /// Indexes the segments as they are, so their unit and their length do not matter.
    pub fn whole(segments: impl IntoIterator<Item = Segment>) -> Self {
        Self { tree: RTree::bulk_load(segments.into_iter().collect()) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Segment> {
        self.tree.iter()
    }

    /// Visits every segment whose box meets `bounds`, always in the same order.
    pub fn visit(&self, bounds: Bounds, mut visit: impl FnMut(&Segment)) {
        let envelope = AABB::from_corners(bounds.min.to_array(), bounds.max.to_array());
        let _ = self.tree.locate_in_envelope_intersecting_int(envelope, |segment| {
            visit(segment);
            ControlFlow::<()>::Continue(())
        });
    }

    /// The closest point on any segment.
    pub fn closest_point(&self, point: Point) -> Option<Point> {
        self.tree.nearest_neighbor(point.to_array()).map(|wall| wall.closest_point(point))
    }

    /// The distance to the closest segment, or `limit` if that is less.
    pub fn distance_up_to(&self, point: Point, limit: f64) -> f64 {
        let mut least = f64::INFINITY;
        self.visit(Bounds::around(point, limit), |wall| least = least.min(wall.distance_squared(point)));
        least.sqrt().min(limit)
    }

    /// Whether any segment lies across `path`.
    pub fn block(&self, path: Segment) -> bool {
        let mut blocked = false;
        self.visit(path.bounds(), |wall| blocked |= path.meets(wall).is_some());
        blocked
    }

    /// Whether any segment lies across `path` or nearer to it than `distance`. It suits long paths.
    pub(crate) fn come_within(&self, path: Segment, distance: f64) -> bool {
        self.tree.locate_with_selection_function(Swath { path, distance }).next().is_some()
    }

    /// A point near `point` and at least `clearance` from every segment, if a few pushes find one.
    pub fn push_clear(&self, mut point: Point, clearance: f64) -> Option<Point> {
        for _ in 0..8 {
            if self.distance_up_to(point, clearance) >= clearance {
                return Some(point);
            }
            let wall = self.closest_point(point)?;
            point = wall + (point - wall).try_normalize()? * (clearance + 1e-6);
        }
        None
    }
}

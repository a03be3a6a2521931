//! Straight segments: distance, closest points and crossings.

use crate::{Bounds, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub from: Point,
    pub to: Point,
}

impl Segment {
    #[inline]
    pub fn new(from: Point, to: Point) -> Self {
        Self { from, to }
    }

    #[inline]
    pub fn along(&self) -> Point {
        self.to - self.from
    }

    #[inline]
    pub fn length(&self) -> f64 {
        self.along().length()
    }

    #[inline]
    pub fn at(&self, share: f64) -> Point {
        self.from + self.along() * share
    }

    #[inline]
    pub fn shifted(&self, by: Point) -> Self {
        Self::new(self.from + by, self.to + by)
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.from.min(self.to), max: self.from.max(self.to) }
    }

    #[inline]
    pub fn closest_point(&self, point: Point) -> Point {
        let along = self.along();
        let length_squared = along.length_squared();
        if length_squared == 0.0 {
            return self.from;
        }
        self.at(((point - self.from).dot(along) / length_squared).clamp(0.0, 1.0))
    }

    #[inline]
    pub fn distance_squared(&self, point: Point) -> f64 {
        self.closest_point(point).distance_squared(point)
    }

    /// The shortest link from this segment to one that does not cross it.
    pub fn shortest_link(&self, other: &Self) -> Self {
        [
            Self::new(self.from, other.closest_point(self.from)),
            Self::new(self.to, other.closest_point(self.to)),
            Self::new(self.closest_point(other.from), other.from),
            Self::new(self.closest_point(other.to), other.to),
        ]
        .into_iter()
        .reduce(|best, link| if link.length() < best.length() { link } else { best })
        .expect("four candidates")
    }

    /// The share of this segment's length at which it meets `other`. Parallel segments never meet.
    #[inline]
    pub fn meets(&self, other: &Self) -> Option<f64> {
        let determinant = self.along().perp_dot(other.along());
        if determinant == 0.0 {
            return None;
        }
        let offset = other.from - self.from;
        let here = offset.perp_dot(other.along()) / determinant;
        let there = offset.perp_dot(self.along()) / determinant;
        ((0.0..=1.0).contains(&here) && (0.0..=1.0).contains(&there)).then_some(here)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segment(x0: f64, y0: f64, x1: f64, y1: f64) -> Segment {
        Segment::new(Point::new(x0, y0), Point::new(x1, y1))
    }

    #[test]
    fn segments_meet_only_within_both() {
        let step = segment(0.0, 0.0, 4.0, 0.0);
        assert_eq!(step.meets(&segment(1.0, -1.0, 1.0, 1.0)), Some(0.25));
        assert_eq!(step.meets(&segment(1.0, 0.5, 1.0, 1.0)), None);
        assert_eq!(step.meets(&segment(5.0, -1.0, 5.0, 1.0)), None);
    }

    #[test]
    fn the_shortest_link_may_end_inside_a_segment() {
        let link = segment(0.0, 0.0, 4.0, 0.0).shortest_link(&segment(1.0, 0.5, 3.0, 2.0));
        assert_eq!(link, segment(1.0, 0.0, 1.0, 0.5));
    }
}

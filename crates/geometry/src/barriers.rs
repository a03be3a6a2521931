//! What a body of one size cannot cross: the walls, and the gaps that are too narrow for it.

use crate::{Region, Segment, Walls};

/// A gap must be this much wider than a body to count as a way through.
pub(crate) const LEAST_PLAY: f64 = 0.001;
/// An edge this near to an entrance's line lies along it.
const ENTRANCE_TOLERANCE: f64 = 0.002;
/// What rounding leaves of an edge beside an entrance is no wall.
const SLIVER: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Barriers {
    pub radius: f64,
    /// Segments across the narrowest place of every gap that the body does not fit through.
    /// They hold exactly, whatever the grid of a field and however the gap is turned.
    /// The outline along entrances is among them. They need no clearance, but no step crosses them.
    pub closures: Walls,
    pub walls: Walls,
    /// If so, a closure may be far from any wall.
    pub has_entrances: bool,
    /// The closures that are parts of the outline.
    pub(crate) entrances: Walls,
}

impl Barriers {
    pub fn new(walkable: &Region, radius: f64) -> Self {
        Self::with_entrances(walkable, radius, &[])
    }

    /// An entrance is a stretch of the outline where a stair, a door or a train adjoins.
    pub fn with_entrances(walkable: &Region, radius: f64, entrances: &[Segment]) -> Self {
        let (walls, entrances) = if entrances.is_empty() {
            (walkable.outline().clone(), Vec::new())
        } else {
            split_outline(walkable, entrances)
        };
        let width = 2.0 * radius + LEAST_PLAY;
        let key = |segment: &Segment| (segment.from.to_array(), segment.to.to_array());
        let mut closures = entrances.clone();
        for wall in walls.iter() {
            walls.visit(wall.bounds().grown(width), |other| {
                if key(wall) >= key(other) {
                    return;
                }
                let link = wall.shortest_link(other);
                let (length, middle) = (link.length(), link.at(0.5));
                // If a third wall is nearer to the middle, shorter links close the same gap.
                let needed = length > 1e-6
                    && length < width
                    && walkable.contains(middle)
                    && walls.closest_point(middle).is_some_and(|nearest| nearest.distance(middle) > 0.499 * length);
                if needed {
                    closures.push(link);
                }
            });
        }
        closures.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("coordinates are finite"));
        closures.dedup();
        Self {
            radius,
            closures: Walls::new(closures),
            walls,
            has_entrances: !entrances.is_empty(),
            entrances: Walls::new(entrances),
        }
    }

    /// Whether a wall or a closed gap lies across `path`.
    pub fn block(&self, path: Segment) -> bool {
        self.walls.block(path) || self.closures.block(path)
    }
}

/// The outline's real walls, and its parts along entrances.
fn split_outline(walkable: &Region, entrances: &[Segment]) -> (Walls, Vec<Segment>) {
    let entrances = Walls::whole(entrances.iter().copied().filter(|entrance| entrance.length() > 0.0));
    let (mut walls, mut open) = (Vec::new(), Vec::new());
    for edge in walkable.edges() {
        let mut stretches = Vec::new();
        entrances.visit(edge.bounds().grown(ENTRANCE_TOLERANCE), |entrance| {
            stretches.extend(stretch_along(&edge, entrance))
        });
        stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let at = |share: f64| if share == 1.0 { edge.to } else { edge.at(share) };
        let (sliver, mut done) = (SLIVER / edge.length(), 0.0);
        for [from, to] in stretches {
            if from > done + sliver {
                walls.push(Segment::new(at(done), at(from)));
                done = from;
            }
            let to = if to > 1.0 - sliver { 1.0 } else { to };
            if to > done {
                open.push(Segment::new(at(done), at(to)));
                done = to;
            }
        }
        walls.extend((done < 1.0).then(|| Segment::new(at(done), edge.to)));
    }
    (Walls::new(walls), open)
}

/// The part of an edge that lies along an entrance, as shares of its length.
fn stretch_along(edge: &Segment, entrance: &Segment) -> Option<[f64; 2]> {
    let (direction, length) = entrance.along().normalize_and_length();
    let (start, run) = ((edge.from - entrance.from).dot(direction), edge.along().dot(direction));
    // A wall that only ends at the entrance is also within the tolerance for a short way.
    if run.abs() <= 0.7 * edge.length() {
        return None;
    }
    let [a, b] = [0.0, length].map(|end| ((end - start) / run).clamp(0.0, 1.0));
    let is_on_line = |share: f64| direction.perp_dot(edge.at(share) - entrance.from).abs() <= ENTRANCE_TOLERANCE;
    ((a - b).abs() * edge.length() > SLIVER && is_on_line(a) && is_on_line(b)).then_some([a.min(b), a.max(b)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Point;
    use crate::shapes::block;

    fn length(segments: &Walls) -> f64 {
        segments.iter().map(Segment::length).sum()
    }

    #[test]
    fn a_entrance_splits_a_longer_edge_and_leaves_the_wall_behind_it() {
        let walkable = block(0.0, 0.0, 10.0, 10.0).without(&block(1.0, 5.0, 9.0, 5.02));
        let entrances = [[6.0, 2.0], [5.0, 7.0]].map(|[a, b]| Segment::new(Point::new(a, 5.001), Point::new(b, 5.001)));
        let barriers = Barriers::with_entrances(&walkable, 0.2, &entrances);
        assert!(barriers.has_entrances && !Barriers::new(&walkable, 0.2).has_entrances);
        assert!((length(&barriers.closures) - 5.0).abs() < 1e-6);
        assert!((length(&barriers.walls) - 51.04).abs() < 1e-6);
        let step = Segment::new(Point::new(4.0, 4.5), Point::new(4.0, 5.01));
        assert!(barriers.block(step) && !barriers.walls.block(step));
    }

    #[test]
    fn a_gap_between_a_entrance_and_a_wall_stays_open() {
        let walkable = block(0.0, 0.0, 10.0, 10.0).without(&block(4.0, 0.3, 6.0, 2.0));
        let barriers = Barriers::with_entrances(&walkable, 0.2, &[Segment::new(Point::ZERO, Point::new(10.0, 0.0))]);
        let along = Segment::new(Point::new(3.0, 0.05), Point::new(7.0, 0.05));
        assert!(!barriers.block(along) && Barriers::new(&walkable, 0.2).block(along));
    }
}

//! The doorways and constrictions of a floor, each as a segment across its narrowest place.

use crate::barriers::LEAST_PLAY;
use crate::{Barriers, Bounds, Point, PointHash, Region, Segment, Walls};

const WIDEST: f64 = 4.0;
const ENTRANCE_DISTANCE: f64 = 0.5;
/// Space widens where it holds a disc this much wider than the opening. A corridor holds one of
/// 1.17 at a right-angled bend, and of 1.25 where another joins it.
const WIDENING: f64 = 1.2;
/// It narrows again where it holds none of this share.
const NARROWING: f64 = 0.9;
/// A passage no longer than this, or than it is wide, is one doorway. A longer one has two ends.
const DEEPEST_DOORWAY: f64 = 2.0;
/// How far from an opening a body must find room on each side.
const PROBE: f64 = 0.5;

struct Gap {
    link: Segment,
    /// How far to the right and to the left the space widens. Infinite if it does not.
    widens_at: [f64; 2],
}

/// One segment across each constriction of up to 4 m that the body fits through, ordered by their coordinates.
pub fn openings(walkable: &Region, barriers: &Barriers) -> Vec<Segment> {
    let gap =
        |link: Segment| Gap { link, widens_at: [-1.0, 1.0].map(|side| widens_at(walkable.outline(), link, side)) };
    let mut gaps: Vec<_> = links(walkable, barriers)
        .into_iter()
        .filter(|&link| {
            !is_at_entrance(barriers, link) && [-1.0, 1.0].iter().all(|&side| is_passable(barriers, link, side))
        })
        .map(gap)
        .filter(|gap| gap.widens_at.iter().any(|depth| depth.is_finite()))
        .collect();
    // The narrowest stands for its constriction, and of equals the one nearest to the open.
    let rank =
        |gap: &Gap| [gap.link.length(), gap.widens_at[0].min(gap.widens_at[1])].map(|m| (m * 1e3).round() as u32);
    gaps.sort_by_key(rank);
    let (mut kept, mut openings) = (PointHash::new(WIDEST), Vec::new());
    for gap in gaps {
        if !kept.around(gap.link.at(0.5)).any(|other| gap.belongs_to(other, &barriers.walls)) {
            kept.insert(gap.link.at(0.5), gap.link);
            openings.push(gap.link);
        }
    }
    sort(&mut openings);
    openings
}

fn sort(links: &mut [Segment]) {
    let key = |link: &Segment| (link.from.to_array(), link.to.to_array());
    links.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("coordinates are finite"));
}

/// The shortest links from corners to walls that have no wall in the disc around them.
fn links(walkable: &Region, barriers: &Barriers) -> Vec<Segment> {
    let (walls, mut links) = (&barriers.walls, Vec::new());
    for wall in walls.iter() {
        walls.visit(Bounds::around(wall.from, WIDEST + 1e-6), |other| {
            let (from, to) = (wall.from, other.closest_point(wall.from));
            let (length, middle) = (from.distance(to), from.midpoint(to));
            let is_link = (2.0 * barriers.radius + LEAST_PLAY..=WIDEST + 1e-6).contains(&length)
                // Most fail on their own wall, which needs no search.
                && wall.distance_squared(middle).sqrt() > 0.499 * length
                && walls.closest_point(middle).is_some_and(|nearest| nearest.distance(middle) > 0.499 * length)
                && walkable.contains(middle);
            if is_link {
                links.push(if from.to_array() < to.to_array() {
                    Segment::new(from, to)
                } else {
                    Segment::new(to, from)
                });
            }
        });
    }
    sort(&mut links);
    links.dedup();
    links
}

fn is_at_entrance(barriers: &Barriers, link: Segment) -> bool {
    let mut is_near = false;
    barriers.entrances.visit(link.bounds().grown(ENTRANCE_DISTANCE), |entrance| {
        is_near |= link.meets(entrance).is_some() || link.shortest_link(entrance).length() <= ENTRANCE_DISTANCE;
    });
    is_near
}

/// Whether a body can get wholly clear of the link, on its left for a `side` of 1.
fn is_passable(barriers: &Barriers, link: Segment, side: f64) -> bool {
    let (middle, across) = (link.at(0.5), link.along().normalize());
    let ahead = across.perp() * side;
    [0.0, -1.0, 1.0].into_iter().any(|aside| {
        let wish = middle + (ahead + across * aside).normalize() * PROBE.max(2.0 * barriers.radius);
        barriers.walls.push_clear(wish, barriers.radius).is_some_and(|stand| {
            (stand - middle).dot(ahead) >= barriers.radius && !barriers.block(Segment::new(middle, stand))
        })
    })
}

/// Follows the middle of the space on one side of a link, and tells at what depth it has widened.
fn widens_at(outline: &Walls, link: Segment, side: f64) -> f64 {
    let (across, width) = link.along().normalize_and_length();
    let (step, wide) = (width / 24.0, WIDENING * width / 2.0);
    let mut place = link.at(0.5);
    for count in 1..=(DEEPEST_DOORWAY.max(width) / step) as u32 {
        let room_at = |aside: f64| {
            let next = place + (across.perp() * side + across * aside) * step;
            (next, outline.distance_up_to(next, wide))
        };
        let better = |best: (Point, f64), next: (Point, f64)| if next.1 > best.1 { next } else { best };
        let room;
        (place, room) = [-1.0, 1.0].map(room_at).into_iter().fold(room_at(0.0), better);
        if room >= wide {
            return f64::from(count) * step;
        } else if room < NARROWING * width / 2.0 {
            break;
        }
    }
    f64::INFINITY
}

impl Gap {
    /// Whether `other` lies across the same passage, with no wider place between.
    fn belongs_to(&self, other: &Segment, walls: &Walls) -> bool {
        let (across, width) = self.link.along().normalize_and_length();
        let between = Segment::new(self.link.at(0.5), other.at(0.5));
        let depth = across.perp_dot(between.along());
        across.dot(other.along().normalize()).abs() > 0.8
            && across.dot(between.along()).abs() < width / 2.0
            && depth.abs() <= DEEPEST_DOORWAY.max(width).min(self.widens_at[usize::from(depth > 0.0)]) + 1e-6
            && !walls.block(between)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes::{block, circle};

    /// The middle and the width of each opening, to the centimetre.
    fn found(walkable: &Region, entrances: &[Segment]) -> Vec<[f64; 3]> {
        let describe =
            |link: &Segment| [link.at(0.5).x, link.at(0.5).y, link.length()].map(|m| (m * 100.0).round() / 100.0);
        let mut found: Vec<_> =
            openings(walkable, &Barriers::with_entrances(walkable, 0.2, entrances)).iter().map(describe).collect();
        found.sort_by(|a, b| a.partial_cmp(b).unwrap());
        found
    }

    /// Two rooms of 10 by 10 m, joined by a passage along y = 5.
    fn joined(length: f64, width: f64) -> Region {
        let passage = block(9.0, 5.0 - width / 2.0, 11.0 + length, 5.0 + width / 2.0);
        Region::union(&[block(0.0, 0.0, 10.0, 10.0), passage, block(10.0 + length, 0.0, 20.0 + length, 10.0)])
    }

    #[test]
    fn a_door_is_one_opening_if_the_body_fits_and_it_is_not_too_wide() {
        for depth in [0.02, 0.3, 1.5] {
            for (width, count) in [(0.39, 0), (0.42, 1), (1.0, 1), (4.0, 1), (4.1, 0)] {
                let found = found(&joined(depth, width), &[]);
                assert_eq!(found.len(), count, "{width} by {depth}");
                assert!(
                    found
                        .iter()
                        .all(|&[x, y, across]| (10.0..=10.0 + depth).contains(&x) && y == 5.0 && across == width)
                );
            }
        }
    }

    #[test]
    fn a_long_corridor_has_one_at_each_end_and_none_beside_its_doors() {
        assert_eq!(found(&joined(40.0, 2.0), &[]), [[10.0, 5.0, 2.0], [50.0, 5.0, 2.0]]);
        let office = Region::union(&[joined(40.0, 2.0), block(20.0, 5.5, 21.0, 7.0), block(18.0, 6.2, 23.0, 11.0)]);
        let found = found(&office, &[]);
        assert!(found.len() == 3 && found[1][0] == 20.5 && found[1][2] == 1.0, "{found:?}");
    }

    #[test]
    fn two_round_pillars_have_one_between_them() {
        let pillars = Region::from_polygons([8.5, 11.5].map(|x| circle(Point::new(x, 10.0), 1.0)));
        assert_eq!(found(&block(0.0, 0.0, 20.0, 20.0).without(&pillars), &[]), [[10.0, 10.0, 1.0]]);
    }

    #[test]
    fn corners_and_bends_have_none() {
        assert!(found(&block(0.0, 0.0, 3.0, 2.0), &[]).is_empty());
        assert!(found(&block(0.0, 0.0, 20.0, 20.0).without(&block(2.0, 2.0, 20.0, 20.0)), &[]).is_empty());
    }

    #[test]
    fn there_is_none_at_a_entrance() {
        for (depth, count) in [(0.4, 0), (3.0, 1)] {
            let walkable = Region::union(&[block(0.0, 0.0, 10.0, 10.0), block(9.0, 4.0, 10.0 + depth, 6.0)]);
            let entrance = Segment::new(Point::new(10.0 + depth, 4.0), Point::new(10.0 + depth, 6.0));
            assert_eq!(found(&walkable, &[entrance]).len(), count);
        }
    }
}

//! The marks of one role, mended and sorted into areas, lines and points.

use geo::{Area, BooleanOps, MultiPolygon, Orient};
use passus_geometry::{Bounds, Point, shapes};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Role;
use super::account::listed;
use super::drawing::{Form, Islands, Mark};
use super::gaps::{self, TOUCHING};
use super::parameters::Parameters;
use super::polygons::{self, filled, length, united};
use crate::Notes;

pub(super) struct Item<'a, T> {
    pub shape: T,
    pub parameters: Option<&'a Parameters>,
}

#[derive(Default)]
pub(super) struct Outlines<'a> {
    /// What was drawn as a surface.
    pub areas: Vec<Item<'a, MultiPolygon>>,
    /// What closed lines go round.
    pub loops: Vec<Item<'a, MultiPolygon>>,
    pub lines: Vec<Item<'a, Vec<Point>>>,
    pub points: Vec<Item<'a, Point>>,
}

/// Where something was mended.
#[derive(Default)]
struct Faults {
    empty: Vec<Point>,
    crossed: Vec<Point>,
    stray_holes: Vec<Point>,
    gaps: Vec<Point>,
    unclosed: Vec<Point>,
    doubled: Vec<Point>,
}

impl Faults {
    fn fill(&mut self, ring: &Vec<Point>) -> MultiPolygon {
        let area = filled(ring);
        let drawn = shapes::ring(ring.iter().copied());
        // Only an outline that crosses itself changes its area, and looking for the place is slow.
        if (area.unsigned_area() - drawn.unsigned_area()).abs() > 1e-7 * area.unsigned_area() {
            self.crossed.extend(shapes::self_crossing(drawn.exterior()));
        }
        area
    }

    fn polygon(&mut self, rings: &[Vec<Point>]) -> MultiPolygon {
        let Some((shell, holes)) = rings.split_first() else { return MultiPolygon::empty() };
        let (area, bounds) = (self.fill(shell), Bounds::of(shell.iter().copied()));
        if holes.is_empty() {
            return area;
        }
        let is_stray =
            |hole: &&Vec<Point>| !bounds.zip(Bounds::of(hole.iter().copied())).is_some_and(|(a, b)| a.meets(b));
        self.stray_holes.extend(holes.iter().filter(is_stray).filter_map(|hole| hole.first()));
        area.difference(&united(&holes.iter().flat_map(|hole| self.fill(hole)).collect::<Vec<_>>()))
    }

    fn report(&self, role: Role, notes: &mut Notes) {
        for (places, before, noun, after) in [
            (&self.empty, "left out", "shape", "without length or area"),
            (&self.crossed, "untangled", "self-crossing outline", "and kept all that it goes round"),
            (&self.stray_holes, "left out", "hole", "outside its polygon"),
            (&self.gaps, "closed", "small gap", "between lines"),
            (&self.unclosed, "closed", "open outline", "with a straight line"),
            (&self.doubled, "left out", "line", "drawn twice"),
        ] {
            if !places.is_empty() {
                notes.repair(format!("{}: {before} {} {after}", role.name(), listed(places, noun)));
            }
        }
    }
}

impl<'a> Outlines<'a> {
    pub fn new(marks: &[(Role, &'a Mark)], role: Role, gap: f64, notes: &mut Notes) -> Self {
        let (mut outlines, mut faults) = (Self::default(), Faults::default());
        let mut paths = Vec::new();
        for (_, mark) in marks.iter().filter(|(own, _)| *own == role) {
            let parameters = mark.parameters.as_deref();
            let thickness = parameters.and_then(|own| own.thickness).filter(|_| role.is_solid());
            let shape = match (&mark.form, thickness) {
                (Form::Path(points), Some(thickness)) => {
                    MultiPolygon(shapes::wall(points, thickness)).orient(geo::orient::Direction::Default)
                }
                (Form::Path(points), None) if length(points) > 1e-6 => {
                    let mut shape = points.clone();
                    shape.dedup();
                    paths.push(Item { shape, parameters });
                    continue;
                }
                (Form::Path(_), None) => MultiPolygon::empty(),
                (Form::Polygon(rings), _) => faults.polygon(rings),
                (Form::Hatch(rings, islands), _) => hatched(rings, *islands),
                (&Form::Point(shape), _) => {
                    outlines.points.push(Item { shape, parameters });
                    continue;
                }
                (Form::Text(..), _) => continue,
            };
            if shape.unsigned_area() > 1e-8 {
                outlines.areas.push(Item { shape, parameters });
            } else {
                faults.empty.extend(mark.form.points().next());
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        paths.retain(|path| {
            let is_new = seen.insert(gaps::fingerprint(&path.shape));
            faults.doubled.extend((!is_new).then_some(path.shape[0]));
            is_new
        });
        if role == Role::Walls {
            outlines.lines = paths;
        } else {
            let paths = chain(paths, gap, &mut faults.gaps);
            paths.into_iter().for_each(|path| outlines.sort(path, role, &mut faults));
        }
        faults.report(role, notes);
        outlines
    }

    fn sort(&mut self, path: Item<'a, Vec<Point>>, role: Role, faults: &mut Faults) {
        let points = &path.shape;
        let opening = points[0].distance(points[points.len() - 1]);
        // An open line may be a barrier, but a floor or a source is always an area.
        let is_unclosed = !role.is_solid() && opening > TOUCHING && opening <= 0.75 * length(points);
        if opening > TOUCHING && !is_unclosed {
            return self.lines.push(path);
        }
        let shape = faults.fill(points);
        if shape.unsigned_area() > 1e-6 {
            faults.unclosed.extend(is_unclosed.then_some(points[0]));
            self.loops.push(Item { shape, parameters: path.parameters });
        } else if length(points) > 0.02 {
            self.lines.push(path);
        } else {
            faults.empty.push(points[0]);
        }
    }

    /// Loops and areas. A hatch and the line round it are one.
    pub fn surfaces(&self) -> Vec<&Item<'a, MultiPolygon>> {
        let summary = |item: &Item<MultiPolygon>| {
            let bounds = Bounds::of(item.shape.iter().flat_map(|part| polygons::points(part.exterior())))?;
            Some(gaps::fingerprint(&[bounds.min / 10.0, bounds.max / 10.0]))
        };
        let hatched: std::collections::BTreeSet<_> = self.areas.iter().map(summary).collect();
        self.loops.iter().filter(|item| !hatched.contains(&summary(item))).chain(&self.areas).collect()
    }
}

fn hatched(rings: &[Vec<Point>], islands: Islands) -> MultiPolygon {
    match islands {
        Islands::Alternate => polygons::odd(rings),
        Islands::Outermost => {
            let parts = polygons::odd(rings).0;
            let parents = polygons::parents(&parts);
            parts.into_iter().zip(parents).filter(|(_, parent)| parent.is_none()).map(|(part, _)| part).collect()
        }
        Islands::Ignored => united(&rings.iter().flat_map(filled).collect::<Vec<_>>()),
    }
}

/// Joins paths end to end wherever two ends, and no third, are each other's nearest within `gap`.
fn chain<'a>(paths: Vec<Item<'a, Vec<Point>>>, gap: f64, gaps: &mut Vec<Point>) -> Vec<Item<'a, Vec<Point>>> {
    let (mut chains, open): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| path.shape.first() == path.shape.last());
    // A path's ends are numbered 2n and 2n + 1.
    let ends: Vec<Point> = open.iter().flat_map(|path| [path.shape[0], path.shape[path.shape.len() - 1]]).collect();
    let tree =
        RTree::bulk_load(ends.iter().enumerate().map(|(end, at)| GeomWithData::new(at.to_array(), end)).collect());
    let nearest = |end: usize| {
        let can_loop = length(&open[end / 2].shape) > 2.0 * ends[end].distance(ends[end ^ 1]);
        let others = tree
            .nearest_neighbor_iter(ends[end].to_array())
            .map(|entry| (entry.data, ends[entry.data].distance(ends[end])));
        let mut others = others.filter(|&(other, _)| other != end && (other != end ^ 1 || can_loop));
        let (first, distance) = others.next().filter(|&(_, distance)| distance <= gap.max(TOUCHING))?;
        others.next().is_none_or(|(_, second)| second > distance + 1e-6).then_some(first)
    };
    let nearest: Vec<Option<usize>> = (0..ends.len()).map(nearest).collect();
    let partner = |end: usize| nearest[end].filter(|&other| nearest[other] == Some(end));
    let mut is_taken = vec![false; open.len()];
    let free_ends = (0..ends.len()).filter(|&end| partner(end).is_none());
    for start in free_ends.chain(0..ends.len()) {
        let mut shape: Vec<Point> = Vec::new();
        let mut next = Some(start);
        while let Some(end) = next.filter(|end| !std::mem::replace(&mut is_taken[end / 2], true)) {
            let points = &open[end / 2].shape;
            if end % 2 == 0 {
                shape.extend(points)
            } else {
                shape.extend(points.iter().rev())
            }
            next = partner(end ^ 1);
            gaps.extend(next.map(|other| ends[other]).filter(|at| at.distance(ends[end ^ 1]) > TOUCHING));
        }
        if !shape.is_empty() {
            shape.extend(next.map(|_| shape[0]));
            shape.dedup();
            chains.push(Item { shape, parameters: open[start / 2].parameters });
        }
    }
    chains
}

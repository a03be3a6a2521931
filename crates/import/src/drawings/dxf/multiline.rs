//! A multiline as the band between its outermost lines, without what was cut out of them.

use passus_geometry::{Point, Segment};

use super::records::Group;
use crate::drawings::drawing::Form;

/// One of the parallel lines, from one vertex to the next.
struct Line {
    /// From the vertex, along its mitre.
    offset: f64,
    path: Segment,
    /// From and to which distance along the path it is drawn.
    stretches: Vec<[f64; 2]>,
}

impl Line {
    /// The codes 41 are the offset, the distance to where the line starts, and from there those to where it stops and resumes.
    fn new(numbers: Group, vertex: Group, next_numbers: Group, next: Group) -> Self {
        let [from, to] = [(vertex, numbers), (next, next_numbers)]
            .map(|(vertex, numbers)| vertex.point(11) + vertex.point(13) * numbers.or(41, 0.0));
        let (path, start) = (Segment::new(from, to), numbers.all(41).nth(1).unwrap_or(0.0));
        let mut ends: Vec<f64> = std::iter::once(start).chain(numbers.all(41).skip(2).map(|end| start + end)).collect();
        ends.extend((ends.len() % 2 == 1).then_some(path.length()));
        let stretches = ends.chunks_exact(2).map(|pair| [pair[0], pair[1]]).filter(|[from, to]| from < to).collect();
        Self { offset: numbers.or(41, 0.0), path, stretches }
    }

    fn at(&self, distance: f64) -> Point {
        self.path.from + self.path.along().normalize_or_zero() * distance
    }

    fn pieces(&self) -> impl Iterator<Item = [Point; 2]> {
        self.stretches.iter().map(|stretch| stretch.map(|distance| self.at(distance)))
    }

    /// Its stretches, joined over the breaks that `other` lacks. Those only let another wall meet this one.
    fn beside(&self, other: &Self) -> Vec<[Point; 2]> {
        let (along, mut joined) = (other.path.along().normalize_or_zero(), Vec::<[Point; 2]>::new());
        let is_open = |at: Point| {
            let distance = (at - other.path.from).dot(along);
            let index = other.stretches.partition_point(|stretch| stretch[1] < distance);
            other.stretches.get(index).is_none_or(|stretch| distance < stretch[0])
        };
        for [from, to] in self.pieces() {
            match joined.last_mut() {
                Some(last) if !is_open(last[1].midpoint(from)) => last[1] = to,
                _ => joined.push([from, to]),
            }
        }
        joined
    }
}

pub fn forms(group: Group) -> Option<Vec<Form>> {
    let mut vertices: Vec<Group> = group.split(11).collect();
    vertices.extend(vertices.first().copied().filter(|_| group.has_flag(71, 2)));
    let mut forms = Vec::new();
    for pair in vertices.windows(2) {
        let both = pair[0].split(74).zip(pair[1].split(74));
        let lines: Vec<Line> = both.map(|(own, next)| Line::new(own, pair[0], next, pair[1])).collect();
        let by_offset = |a: &&Line, b: &&Line| a.offset.total_cmp(&b.offset);
        let (right, left) = (lines.iter().min_by(by_offset)?, lines.iter().max_by(by_offset)?);
        let (rights, lefts) = (right.beside(left), left.beside(right));
        if right.offset < left.offset && rights.len() == lefts.len() {
            let band = |([a, c], [b, d]): ([Point; 2], [Point; 2])| Form::Polygon(vec![vec![a, c, d, b]]);
            forms.extend(rights.into_iter().zip(lefts).map(band));
        } else {
            forms.extend(lines.iter().flat_map(Line::pieces).map(|piece| Form::Path(piece.to_vec())));
        }
    }
    Some(forms)
}

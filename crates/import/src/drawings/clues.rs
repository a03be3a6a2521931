//! What tells of a drawing's scale: its size, and how wide its doors and how thick its walls are.

use std::ops::RangeInclusive;

use passus_geometry::{Point, Segment, Walls};

use super::Role;
use super::drawing::{Drawing, Form};
use super::polygons::segments;

/// How many lines of the walls are measured.
const SAMPLE: usize = 200;

/// How long a thing is in buildings, in m.
struct Usual {
    phrase: &'static str,
    median: f64,
    /// The deviation of the logarithm, below the median and above it.
    spread: [f64; 2],
    possible: RangeInclusive<f64>,
}

const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;
const SIZE: Usual = Usual { phrase: "", median: 30.0, spread: [1.1, 1.3], possible: ANY };
const SWING: Usual = Usual { phrase: "doors", median: 0.88, spread: [0.22, 0.22], possible: 0.4..=2.2 };
const EXIT: Usual = Usual { phrase: "exits", median: 1.2, spread: [0.4, 0.65], possible: 0.3..=60.0 };
const OPENING: Usual = Usual { phrase: "openings", median: 1.1, spread: [0.45, 0.8], possible: ANY };
const WALL: Usual = Usual { phrase: "walls", median: 0.2, spread: [0.6, 0.55], possible: 0.02..=2.5 };

/// Lengths in the drawing's own unit.
pub(super) struct Clues {
    size: Point,
    found: Vec<(Usual, f64)>,
}

impl Clues {
    pub fn new(drawing: &Drawing, size: Point) -> Self {
        let forms = |role| {
            drawing.marks.iter().filter(move |mark| drawing.layers[mark.layer].role == role).map(|mark| &mark.form)
        };
        let exits = forms(Role::Exits).filter_map(|form| match form {
            Form::Path(points) if points.len() == 2 => Some(points[0].distance(points[1])),
            _ => None,
        });
        let mut lines = Vec::new();
        for form in forms(Role::Walls) {
            for run in form.runs() {
                lines.extend(segments(run));
                let is_ring = !matches!(form, Form::Path(_));
                lines.extend(run.last().filter(|_| is_ring).map(|&last| Segment::new(last, run[0])));
            }
        }
        lines.retain(|line| line.length() > 1e-6 * size.max_element());
        let (thickness, opening) = measure_walls(&lines, size);
        let lengths = [
            (SWING, median(drawing.door_swings.clone())),
            (EXIT, median(exits.collect())),
            (OPENING, opening),
            (WALL, thickness),
        ];
        Self { size, found: lengths.into_iter().filter_map(|(usual, length)| Some((usual, length?))).collect() }
    }

    pub fn go_beyond_size(&self) -> bool {
        !self.found.is_empty()
    }

    /// Walls alone may mislead, as parallel fences look like the faces of one.
    pub fn include_doors(&self) -> bool {
        self.found.iter().any(|(usual, _)| [SWING.phrase, EXIT.phrase].contains(&usual.phrase))
    }

    /// Whether a building can have such doors and walls, if a unit is this many metres.
    pub fn allow(&self, metres: f64) -> bool {
        self.found.iter().all(|(usual, length)| usual.possible.contains(&(length * metres)))
    }

    /// The negative logarithm of how likely the lengths are then. It is 0 if all are at their medians.
    pub fn misfit(&self, metres: f64) -> f64 {
        let misfit = |usual: &Usual, length: f64| {
            let error = libm::log(length * metres / usual.median);
            let score = error / usual.spread[usize::from(error > 0.0)];
            score * score / 2.0
        };
        misfit(&SIZE, self.size.max_element())
            + self.found.iter().map(|(usual, length)| misfit(usual, *length)).sum::<f64>()
    }

    /// "18 × 12 m, with exits of 0.91 m and walls of 0.15 m".
    pub fn spell(&self, metres: f64) -> String {
        let part =
            |(usual, length): &(Usual, f64)| format!("{} of {} m", usual.phrase, (length * metres * 1e3).round() / 1e3);
        let parts: Vec<String> = self.found.iter().map(part).collect();
        let with = if parts.is_empty() { "" } else { ", with " };
        format!("{}{with}{}", spell_size(self.size * metres), parts.join(" and "))
    }
}

fn median(mut lengths: Vec<f64>) -> Option<f64> {
    lengths.retain(|length| length.is_normal() && *length > 0.0);
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied()
}

/// The usual distance between a wall's two faces, and that across a gap in a face. Walls of single lines have no faces.
fn measure_walls(lines: &[Segment], size: Point) -> (Option<f64>, Option<f64>) {
    let index = Walls::whole(lines.iter().copied());
    let (least, most) = (2e-5 * size.max_element(), size.min_element() / 10.0);
    let (mut faces, mut gaps, mut whole) = (Vec::new(), Vec::new(), 0.0);
    for line in lines.iter().step_by(lines.len().div_ceil(SAMPLE).max(1)) {
        let (along, middle) = (line.along().normalize(), line.at(0.5));
        let is_parallel = |other: &Segment| other.along().normalize().perp_dot(along).abs() < 0.02;
        let reach = along.perp() * most.min(line.length() / 2.0);
        let (across, mut nearest) = (Segment::new(middle - reach, middle + reach), f64::INFINITY);
        index.visit(across.bounds(), |other| {
            let distance =
                across.meets(other).filter(|_| is_parallel(other)).map(|share| across.at(share).distance(middle));
            nearest = distance.filter(|&distance| distance > least).map_or(nearest, |distance| nearest.min(distance));
        });
        whole += line.length();
        faces.extend(nearest.is_finite().then_some((nearest, line.length())));
        gaps.extend(gap_ahead(line, &index, size.max_element() / 4.0, least));
    }
    faces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let paired: f64 = faces.iter().map(|face| face.1).sum();
    let mut passed = 0.0;
    let middle = faces.iter().find(|face| {
        passed += face.1;
        passed >= paired / 2.0
    });
    let thickness = middle.map(|face| face.0).filter(|_| paired > whole / 2.0);
    // A narrower gap is where another wall joins, or a slip of the hand.
    gaps.retain(|&gap| gap > thickness.map_or(size.max_element() / 100.0, |thickness| 2.2 * thickness));
    (thickness, median(gaps))
}

/// The distance from a line's end to the next line in its direction, if that carries it on and nothing lies between.
fn gap_ahead(line: &Segment, index: &Walls, furthest: f64, tolerance: f64) -> Option<f64> {
    let along = line.along().normalize();
    let ray = Segment::new(line.to, line.to + along * furthest.min(2.0 * line.length()));
    let (mut gap, mut crossing) = (f64::INFINITY, f64::INFINITY);
    index.visit(ray.bounds().grown(tolerance), |other| {
        let [from, to] = [other.from - ray.from, other.to - ray.from];
        if from.perp_dot(along).abs().max(to.perp_dot(along).abs()) > tolerance {
            let distance = ray.meets(other).map(|share| share * ray.length()).filter(|&distance| distance > tolerance);
            crossing = crossing.min(distance.unwrap_or(f64::INFINITY));
        } else if from.dot(along).max(to.dot(along)) > tolerance {
            gap = gap.min(from.dot(along).min(to.dot(along)));
        }
    });
    Some(gap).filter(|&gap| gap > tolerance && gap <= ray.length().min(crossing + tolerance))
}

pub(super) fn spell_size(size: Point) -> String {
    let [x, y] = size.to_array().map(|side| (side * 1000.0).round() / 1000.0);
    format!("{x} × {y} m")
}

//! Curves, points and bars on two axes.

use passus_geometry::{Bounds, Point};
use rustc_hash::FxHashSet;

use crate::colours::{RULE, SOFT};
use crate::contour::Field;
use crate::rounding::{round_step, ticks};
use crate::svg::{CHARACTER, LEGEND_HEIGHT, Path, TITLE_HEIGHT, shortened};
use crate::{Colour, Scale, Svg, Width};

/// More corners than this would not show.
const MOST_CORNERS: usize = 1500;
const KEY_HEIGHT: f64 = 18.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Broken where y is not a number.
    Line,
    Dashed,
    /// Each y holds until the next x.
    Steps,
    /// The same, and shaded below.
    FilledSteps,
    Dots,
    /// The points are the corners of a shaded area.
    Band,
}

pub struct Series {
    /// Without a name it is not in the key.
    pub name: String,
    pub mark: Mark,
    pub colour: Colour,
    pub points: Vec<[f64; 2]>,
}

/// Values on a grid, under the series.
pub struct Heat {
    /// Row by row from the bottom, with the first and the last at the ends of the axes.
    pub values: Vec<f64>,
    pub columns: usize,
    pub scale: Scale,
}

pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub x_range: [f64; 2],
    /// Without a range, the axis runs from 0 to above the highest point.
    pub y_range: Option<[f64; 2]>,
    pub series: Vec<Series>,
    pub heat: Option<Heat>,
    /// Without it, the height suits the width.
    pub height: Option<f64>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x_label: &str, y_label: &str, x_range: [f64; 2]) -> Self {
        let (title, x_label, y_label) = (title.into(), x_label.into(), y_label.into());
        Self { title, x_label, y_label, x_range, y_range: None, series: Vec::new(), heat: None, height: None }
    }

    pub fn add(&mut self, name: &str, mark: Mark, colour: Colour, points: impl IntoIterator<Item = [f64; 2]>) {
        self.series.push(Series { name: shortened(name, 32), mark, colour, points: points.into_iter().collect() });
    }

    /// Where each named series stands in the key, in pixels and rows.
    fn key(&self, width: f64) -> Vec<(&Series, f64, f64)> {
        let (mut x, mut row) = (0.0, 0.0);
        let place = |series: &Series| {
            let length = 36.0 + series.name.chars().count() as f64 * CHARACTER * 0.92;
            if x > 0.0 && x + length > width {
                (x, row) = (0.0, row + 1.0);
            }
            x += length;
            (x - length, row)
        };
        let named = || self.series.iter().filter(|series| !series.name.is_empty());
        named().zip(named().map(place)).map(|(series, (x, row))| (series, x, row)).collect()
    }

    pub fn draw(&self, width: Width) -> Svg {
        let ys = self.series.iter().flat_map(|series| &series.points).map(|[_, y]| *y).filter(|y| y.is_finite());
        let highest = ys.reduce(f64::max).filter(|&y| y > 0.0).unwrap_or(1.0);
        let is_count =
            self.series.iter().flat_map(|series| &series.points).all(|[_, y]| y.fract() == 0.0) && self.heat.is_none();
        let least_step = |span: f64| (span / 6.0).max(if is_count { 1.0 } else { 0.0 });
        let step = round_step(least_step(highest));
        let widened = |[from, to]: [f64; 2]| if to > from { [from, to] } else { [from, from + 1.0] };
        let [x_range, y_range] =
            [self.x_range, self.y_range.unwrap_or([0.0, (highest / step).ceil() * step])].map(widened);
        let y_step = if self.y_range.is_some() { least_step(y_range[1] - y_range[0]) } else { step };
        let y_ticks: Vec<_> = ticks(y_range, y_step).collect();
        let left = 30.0 + CHARACTER * y_ticks.iter().map(|tick| tick.to_string().len()).max().unwrap_or(1) as f64;
        let key = self.key(width.pixels() - left);
        let below = 44.0
            + key.last().map_or(0.0, |(.., row)| (row + 1.0) * KEY_HEIGHT)
            + self.heat.as_ref().map_or(0.0, |_| LEGEND_HEIGHT);
        let height = self.height.unwrap_or(below + if width == Width::Half { 240.0 } else { 290.0 });
        let plot = Bounds {
            min: Point::new(left, TITLE_HEIGHT + 2.0),
            max: Point::new(width.pixels() - 16.0, height - below),
        };
        let (low, high) = (Point::new(x_range[0], y_range[0]), Point::new(x_range[1], y_range[1]));
        let at_share = |share: Point| Point::new(plot.min.x, plot.max.y) + share * plot.size() * Point::new(1.0, -1.0);
        let place = |point: [f64; 2]| at_share((Point::from_array(point) - low) / (high - low));

        let mut svg = Svg::new(&self.title, width, height);
        for tick in y_ticks {
            let at = place([low.x, tick]);
            svg.rule(at, Point::new(plot.max.x, at.y), RULE);
            svg.text(at + Point::new(-7.0, 4.0), &tick.to_string(), r#"text-anchor="end""#);
        }
        let widest = 36.0 + CHARACTER * format!("{:.0}", low.x.abs().max(high.x.abs())).len() as f64;
        for tick in ticks(x_range, (high.x - low.x) * widest / plot.size().x) {
            let at = place([tick, low.y]);
            svg.rule(at, at + Point::new(0.0, 4.0), SOFT);
            if at.x + CHARACTER * tick.to_string().len() as f64 / 2.0 < width.pixels() {
                svg.text(at + Point::new(0.0, 18.0), &tick.to_string(), r#"text-anchor="middle""#);
            }
        }
        if let Some(Heat { values, columns, scale }) = &self.heat {
            let last = Point::new((columns - 1).max(1) as f64, (values.len() / columns - 1).max(1) as f64);
            svg.within(plot, |svg| Field { values, columns: *columns }.paint(svg, scale, |cell| at_share(cell / last)));
            svg.legend(scale);
        }
        svg.rule(at_share(Point::ZERO), at_share(Point::X), SOFT);
        svg.within(plot.grown(2.0), |svg| self.series.iter().for_each(|series| series.draw(svg, place, plot)));
        let middle = plot.min.midpoint(plot.max);
        svg.text(Point::new(middle.x, plot.max.y + 36.0), &self.x_label, r#"text-anchor="middle""#);
        let upright = format!(r#"transform="translate(12 {:.1}) rotate(-90)" text-anchor="middle""#, middle.y);
        svg.text(Point::ZERO, &self.y_label, upright);
        for (series, x, row) in key {
            let (at, mut sample) = (Point::new(left + x, plot.max.y + 52.0 + row * KEY_HEIGHT), Path::default());
            match series.mark {
                Mark::Dots => sample.dot(at + Point::new(12.0, 0.0)),
                _ => sample.line([at, at + Point::new(16.0, 0.0)]),
            }
            series.stroke(&mut svg, &sample);
            svg.text(at + Point::new(22.0, 4.0), &series.name, "");
        }
        svg
    }
}

impl Series {
    fn stroke(&self, svg: &mut Svg, path: &Path) {
        match self.mark {
            // A cloud shows its density by being faint. Single results must stand out.
            Mark::Dots if self.points.len() <= 50 => svg.stroke(path, self.colour, 5.5, ""),
            Mark::Dots => svg.stroke(path, self.colour, 3.5, r#"stroke-opacity=".4""#),
            Mark::Band => svg.stroke(path, self.colour, 9.0, r#"stroke-opacity=".2""#),
            Mark::Dashed => svg.stroke(path, self.colour, 1.4, r#"stroke-dasharray="4 4""#),
            _ => svg.stroke(path, self.colour, 1.8, ""),
        }
    }

    fn draw(&self, svg: &mut Svg, place: impl Fn([f64; 2]) -> Point, plot: Bounds) {
        let mut path = Path::default();
        let stride = self.points.len().div_ceil(MOST_CORNERS).max(1);
        match self.mark {
            Mark::Band => {
                path.ring(self.points.iter().map(|&point| place(point)));
                return svg.fill(&path, self.colour, r#"opacity=".2""#);
            }
            Mark::Dots => {
                let mut taken = FxHashSet::default();
                let is_new =
                    |at: &Point| at.is_finite() && taken.insert((at / 2.5).to_array().map(|place| place as i32));
                self.points.iter().map(|&point| place(point)).filter(is_new).for_each(|at| path.dot(at));
            }
            Mark::Line if self.points.len() == 1 && self.points[0][1].is_finite() => {
                path.dot(place(self.points[0]));
                svg.stroke(&path, self.colour, 5.5, "");
            }
            Mark::Line | Mark::Dashed => {
                for run in self.points.split(|[_, y]| y.is_nan()).filter(|run| !run.is_empty()) {
                    let mean = |points: &[[f64; 2]]| {
                        points.iter().map(|&point| place(point)).sum::<Point>() / points.len() as f64
                    };
                    path.line(run.chunks(stride).map(mean));
                }
            }
            Mark::Steps | Mark::FilledSteps => {
                let shown: Vec<_> =
                    self.points.iter().step_by(stride).chain(self.points.last()).map(|&point| place(point)).collect();
                let corners = || shown.windows(2).flat_map(|pair| [pair[0], Point::new(pair[1].x, pair[0].y), pair[1]]);
                path.line(corners());
                if let (Mark::FilledSteps, [first, .., last]) = (self.mark, &shown[..]) {
                    let mut shade = Path::default();
                    shade.ring(corners().chain([last, first].map(|end| Point::new(end.x, plot.max.y))));
                    svg.fill(&shade, self.colour, r#"opacity=".1""#);
                }
            }
        }
        self.stroke(svg, &path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_rise_at_their_points() {
        let mut chart = Chart::new("", "", "", [0.0, 10.0]);
        chart.add("", Mark::Steps, Colour(0), [[0.0, 0.0], [5.0, 1.0], [10.0, 2.0]]);
        // The plot spans 37 to 450 across, and 240 to 32 up.
        assert!(chart.draw(Width::Half).document(None).contains("M37 240L243.5 240L243.5 136L450 136L450 32"));
    }
}

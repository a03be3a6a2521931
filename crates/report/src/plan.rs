//! A floor from above, with a map, flows or people on it.

use std::collections::BTreeMap;

use passus_geometry::{Bounds, Point, Region, Segment};
use passus_measure::Raster;

use crate::colours::{FACILITY, INK, INSTRUMENT, OUTSIDE, RULE, SOFT, SOURCE, STUCK, TARGET, WALL, WHITE};
use crate::contour::Field;
use crate::rounding::ticks;
use crate::svg::{CHARACTER, LEGEND_HEIGHT, Path, TITLE_HEIGHT, shortened};
use crate::{Colour, FloorDrawing, Scale, Svg, Width};

/// Room below the plot for its ticks.
const AXIS_HEIGHT: f64 = 27.0;

pub struct Person {
    /// The position is in the plan's coordinates.
    pub position: Point,
    pub radius: f64,
    pub speed: Option<f64>,
}

/// The frame of a floor's pictures.
pub struct Plan<'a> {
    pub(crate) floor: &'a FloorDrawing<'a>,
    width: Width,
    /// What is shown, in metres and in pixels.
    view: Bounds,
    plot: Bounds,
    pub(crate) pixels_per_metre: f64,
    is_alone: bool,
}

impl<'a> Plan<'a> {
    /// Lays the floor out in half the width of a page, unless the floor is too long for that.
    pub fn on_page(floor: &'a FloorDrawing) -> Self {
        let size = floor.focus().size();
        Self::new(floor, if size.x > 2.2 * size.y || size.min_element() > 150.0 { Width::Full } else { Width::Half })
    }

    /// Lays the floor out as a picture of its own, without much white beside a tall floor.
    pub fn alone(floor: &'a FloorDrawing) -> Self {
        let size = floor.focus().size();
        let width = if size.x > size.y || size.min_element() > 60.0 { Width::Full } else { Width::Half };
        Self { is_alone: true, ..Self::new(floor, width) }
    }

    fn new(floor: &'a FloorDrawing, width: Width) -> Self {
        let view = floor.focus().grown(if floor.has_walls { 0.02 * floor.focus().size().max_element() } else { 0.0 });
        let digits = [view.min, view.max].map(|end| format!("{:.0}", end.y + floor.origin.y).len()).into_iter().max();
        let left = 24.0 + CHARACTER * digits.unwrap_or(1) as f64;
        let room = Point::new(width.pixels() - left - 14.0, if width == Width::Half { 400.0 } else { 680.0 });
        let pixels_per_metre = (room / view.size()).min_element();
        let size = (view.size() * pixels_per_metre).max(Point::ONE);
        let min = Point::new(left + (room.x - size.x) / 2.0, TITLE_HEIGHT);
        Self { floor, width, view, plot: Bounds { min, max: min + size }, pixels_per_metre, is_alone: false }
    }

    pub fn width(&self) -> Width {
        self.width
    }

    pub fn height(&self) -> f64 {
        self.plot.max.y + AXIS_HEIGHT + LEGEND_HEIGHT
    }

    pub(crate) fn place(&self, local: Point) -> Point {
        self.plot.min + Point::new(local.x - self.view.min.x, self.view.max.y - local.y) * self.pixels_per_metre
    }

    fn outline<'r>(&self, regions: impl IntoIterator<Item = &'r Region>) -> Path {
        let mut path = Path::default();
        regions.into_iter().flat_map(Region::rings).for_each(|ring| path.ring(ring.map(|corner| self.place(corner))));
        path
    }

    fn segments(&self, segments: impl Iterator<Item = Segment>) -> Path {
        let mut path = Path::default();
        for run in segments.collect::<Vec<_>>().chunk_by(|a, b| a.to == b.from) {
            path.line([run[0].from].into_iter().chain(run.iter().map(|segment| segment.to)).map(|end| self.place(end)));
        }
        path
    }

    /// The floor, with `content` under its walls.
    pub(crate) fn draw(&self, title: &str, scale: &Scale, content: impl FnOnce(&mut Svg)) -> Svg {
        let (floor, mut svg) = (self.floor, Svg::new(title, self.width, self.height()));
        svg.has_margin = self.is_alone;
        let mut frame = Path::default();
        frame.rect(self.plot);
        svg.within(self.plot, |svg| {
            content(svg);
            if floor.has_walls {
                svg.fill(&Path(frame.0.clone() + &self.outline([floor.walkable]).0), OUTSIDE, "");
            }
            svg.stroke(&self.segments(floor.walls()), WALL, (0.05 * self.pixels_per_metre).clamp(0.5, 1.2), "");
            svg.stroke(
                &self.segments(floor.marks.iter().copied()),
                FACILITY,
                (0.04 * self.pixels_per_metre).clamp(0.5, 1.2),
                "",
            );
            svg.stroke(&self.segments(floor.instruments()), INSTRUMENT, 1.3, "");
        });
        svg.stroke(&frame, RULE, 1.0, "");
        self.draw_axes(&mut svg);
        svg.legend(scale);
        svg
    }

    fn draw_axes(&self, svg: &mut Svg) {
        let [min, max] = [self.view.min, self.view.max].map(|end| end + self.floor.origin);
        let widest = 30.0 + CHARACTER * format!("{:.0}", min.x.abs().max(max.x.abs())).len() as f64;
        let xs: Vec<_> = ticks([min.x, max.x], widest / self.pixels_per_metre).collect();
        for &x in &xs {
            let at = Point::new(self.place(Point::new(x - self.floor.origin.x, 0.0)).x, self.plot.max.y);
            svg.rule(at, at + Point::new(0.0, 3.0), SOFT);
            let label = if xs.last() == Some(&x) { format!("{x} m") } else { x.to_string() };
            svg.text(at + Point::new(0.0, 16.0), &label, r#"text-anchor="middle" font-size="11""#);
        }
        for y in ticks([min.y, max.y], 37.0 / self.pixels_per_metre) {
            let at = Point::new(self.plot.min.x, self.place(Point::new(0.0, y - self.floor.origin.y)).y);
            svg.rule(at, at - Point::new(3.0, 0.0), SOFT);
            svg.text(at + Point::new(-6.0, 4.0), &y.to_string(), r#"text-anchor="end" font-size="11""#);
        }
    }

    /// The names of targets and facilities, and of lines if wanted, as far as they do not cover each other.
    pub(crate) fn draw_labels(&self, svg: &mut Svg, names_lines: bool) {
        let mut taken = Vec::<Bounds>::new();
        for (name, local) in self.floor.labels().take(if names_lines {
            usize::MAX
        } else {
            self.floor.targets.len() + self.floor.facilities.len()
        }) {
            if name.is_empty() || !self.view.meets(Bounds::around(local, 0.0)) {
                continue;
            }
            let name = shortened(name, 24);
            let half = Point::new(name.chars().count() as f64 * CHARACTER * 0.46, 6.0);
            let lowest = Point::new(half.x.max(self.plot.min.x + half.x), self.plot.min.y + 6.0);
            let middle = (self.place(local) - Point::new(0.0, 8.0))
                .max(lowest)
                .min(Point::new(self.width.pixels() - half.x, self.plot.max.y));
            let own = Bounds { min: middle - half, max: middle + half };
            if !taken.iter().any(|other| other.meets(own)) {
                taken.push(own);
                let halo = format!(
                    r#"text-anchor="middle" font-size="11" fill="{INK}" stroke="{WHITE}" stroke-width="2.5" paint-order="stroke""#
                );
                svg.text(middle + Point::new(0.0, 4.0), &name, halo);
            }
        }
    }

    pub(crate) fn draw_targets(&self, svg: &mut Svg) {
        self.floor.targets.iter().for_each(|(_, area)| svg.fill(&self.outline([*area]), TARGET, ""));
    }

    /// A map as smooth bands, or as its squares.
    pub fn map(&self, title: &str, raster: &Raster, scale: &Scale, is_smooth: bool) -> Svg {
        let place = |cell: Point| self.place((cell + 0.5) * raster.cell_size);
        let mut svg = self.draw(title, scale, |svg| {
            self.draw_targets(svg);
            if is_smooth {
                return Field { values: &raster.values, columns: raster.columns }.paint(svg, scale, place);
            }
            let mut paths = vec![Path::default(); scale.classes.len()];
            for (row, values) in raster.values.chunks(raster.columns).enumerate() {
                let mut from = Point::new(-0.5, row as f64 - 0.5);
                for run in values.chunk_by(|&a, &b| scale.class_of(a) == scale.class_of(b)) {
                    let to = from + Point::new(run.len() as f64, 1.0);
                    if let Some(class) = scale.class_of(run[0]) {
                        paths[class].rect(Bounds { min: place(from), max: place(to) });
                    }
                    from.x = to.x;
                }
            }
            paths
                .iter()
                .zip(&scale.classes)
                .for_each(|(path, (_, colour))| svg.fill(path, *colour, r#"shape-rendering="crispEdges""#));
        });
        // Lines lie where most happens, which their names would hide.
        self.draw_labels(&mut svg, false);
        svg
    }

    /// Ways, each as wide and as dark as its count. The busiest lie below, so that none is hidden.
    pub fn flows(&self, title: &str, ways: &[(&[Point], f64)], scale: &Scale) -> Svg {
        let (most, mut ways) = (scale.classes[scale.classes.len() - 1].0, ways.to_vec());
        ways.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut svg = self.draw(title, scale, |svg| {
            self.floor.sources.iter().for_each(|&area| svg.fill(&self.outline([area]), SOURCE, ""));
            self.draw_targets(svg);
            for (points, count) in ways {
                let mut path = Path::default();
                path.line(points.iter().map(|&point| self.place(point)));
                let colour = scale.classes[scale.class_of(count).unwrap_or(0)].1;
                svg.stroke(&path, colour, 1.2 + 6.0 * count / most, "");
            }
        });
        self.draw_labels(&mut svg, true);
        svg
    }

    /// Paths in their colours, with a caption that says what those mean.
    pub fn paths(&self, title: &str, caption: &str, paths: &[(&[Point], Colour)]) -> Svg {
        self.draw(title, &Scale::caption(caption), |svg| {
            for (points, colour) in paths {
                let mut path = Path::default();
                path.line(points.iter().map(|&point| self.place(point)));
                svg.stroke(&path, *colour, 1.3, "");
            }
        })
    }

    /// Puts numbered pins on a picture of this plan.
    pub fn pin(&self, svg: &mut Svg, pins: impl IntoIterator<Item = (usize, Point)>) {
        for (number, local) in pins {
            let spot = self.place(local);
            // The head stands aside, towards the middle, so that the spot shows.
            let at = spot + 15.0 * (self.plot.min.midpoint(self.plot.max) - spot).signum();
            svg.rule(spot, at, INK);
            svg.push(format_args!(
                r#"<circle cx="{:.1}" cy="{:.1}" r="8" fill="{WHITE}" stroke="{INK}"/>"#,
                at.x, at.y
            ));
            let style = format!(r#"text-anchor="middle" font-size="11" font-weight="600" fill="{INK}""#);
            svg.text(at + Point::new(0.0, 4.0), &number.to_string(), style);
        }
    }

    /// The floor without its people, and with room for their count beside the title.
    pub fn stage(&self, title: &str) -> Svg {
        let title = shortened(title, (self.width.pixels() / 7.6) as usize - 25);
        let mut svg = self.draw(&title, &Scale::speed(), |svg| {
            self.floor.sources.iter().for_each(|&area| svg.fill(&self.outline([area]), SOURCE, ""));
            self.draw_targets(svg);
            let mut stuck = Path::default();
            self.floor.stuck.iter().for_each(|&local| stuck.dot(self.place(local)));
            svg.stroke(&stuck, STUCK, (0.9 * self.pixels_per_metre).max(10.0), "");
        });
        self.draw_labels(&mut svg, false);
        svg
    }

    /// The floor before a run, with those who have a place of their own.
    pub fn preview(&self, title: &str, people: &[Person]) -> Svg {
        let caption = "White is walkable. Sources are blue, and targets green.";
        let mut svg = self.draw(title, &Scale::caption(caption), |svg| {
            self.floor.sources.iter().for_each(|&area| svg.fill(&self.outline([area]), SOURCE, ""));
            self.draw_targets(svg);
            let mut dots = Path::default();
            people.iter().for_each(|person| dots.dot(self.place(self.floor.local(person.position))));
            let radius = people.first().map_or(0.0, |person| person.radius);
            svg.stroke(&dots, Colour::series(0), (2.0 * radius * self.pixels_per_metre).max(2.0), "");
        });
        self.draw_labels(&mut svg, true);
        svg
    }

    /// The people and the time alone, to lay over the stage.
    pub fn cast(&self, stage: &Svg, time: f64, people: &[Person]) -> Svg {
        let (scale, mut svg) = (Scale::speed(), stage.overlay());
        // By class of speed, and by diameter in quarters of a pixel.
        let mut paths = BTreeMap::<(Option<usize>, u32), Path>::new();
        for person in people {
            let diameter = (8.0 * person.radius * self.pixels_per_metre).max(6.0).round() as u32;
            let class = person.speed.and_then(|speed| scale.class_of(speed));
            paths.entry((class, diameter)).or_default().dot(self.place(self.floor.local(person.position)));
        }
        svg.within(self.plot, |svg| {
            for ((class, diameter), path) in &paths {
                svg.stroke(path, class.map_or(SOFT, |class| scale.classes[class].1), f64::from(*diameter) / 4.0, "");
            }
        });
        let count = format!("{time:.1} s, {} on the floor", people.len());
        svg.text(Point::new(self.width.pixels() - 14.0, 16.0), &count, r#"text-anchor="end""#);
        svg
    }

    /// People, each with the number of their group or else 0.
    pub fn groups(&self, title: &str, people: &[(Person, u32)]) -> Svg {
        let mut numbers: Vec<_> = people.iter().map(|(_, group)| *group).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut svg =
            self.draw(title, &Scale::caption("Each group has a colour. Those who walk alone are grey."), |svg| {
                self.draw_targets(svg);
                for (person, group) in people {
                    let (mut dot, rank) = (Path::default(), numbers.partition_point(|other| other < group));
                    dot.dot(self.place(self.floor.local(person.position)));
                    let colour = if *group == 0 { Colour::BACKGROUND } else { Colour::series(rank) };
                    svg.stroke(&dot, colour, 2.0 * person.radius * self.pixels_per_metre, "");
                }
            });
        self.draw_labels(&mut svg, false);
        svg
    }

    pub fn snapshot(&self, title: &str, time: f64, people: &[Person]) -> Svg {
        let mut svg = self.stage(title);
        svg.lay_over(&self.cast(&svg, time, people));
        svg
    }
}

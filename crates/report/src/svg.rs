//! What all pictures share: the canvas, text, paths and the legend of a scale.

use std::fmt::{Display, Write};

use passus_geometry::{Bounds, Point};

use crate::colours::{INK, RULE, SOFT, WHITE};
use crate::escape::escape;
use crate::{Colour, Scale};

/// Room above a plot for its title.
pub const TITLE_HEIGHT: f64 = 30.0;
pub const LEGEND_HEIGHT: f64 = 48.0;
/// The mean width of a character.
pub const CHARACTER: f64 = 7.0;

/// How much of a page's width a picture is laid out for.
#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Half,
    Full,
}

impl Width {
    pub(crate) fn pixels(self) -> f64 {
        if self == Self::Half { 466.0 } else { 952.0 }
    }
}

#[derive(Clone)]
pub struct Svg {
    pub(crate) width: Width,
    pub(crate) height: f64,
    /// A picture of its own has a margin, which on a page the page gives it.
    pub(crate) has_margin: bool,
    is_clear: bool,
    title: String,
    body: String,
}

/// Shortens a name to at most this many characters.
pub fn shortened(name: &str, most: usize) -> String {
    if name.chars().count() <= most { name.into() } else { name.chars().take(most - 1).chain(['…']).collect() }
}

/// The `d` of a path, in tenths of a pixel.
#[derive(Clone, Default)]
pub struct Path(pub String);

impl Path {
    fn command(&mut self, letter: char, at: Point) {
        let at = (at * 10.0).round() / 10.0 + 0.0;
        let _ = write!(self.0, "{letter}{} {}", at.x, at.y);
    }

    /// A line through points, less those that would not show.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        let (mut points, mut drawn) = (points.into_iter().peekable(), None::<Point>);
        while let Some(point) = points.next() {
            if drawn.is_none_or(|drawn| drawn.distance_squared(point) > 0.1) || points.peek().is_none() {
                self.command(if drawn.replace(point).is_none() { 'M' } else { 'L' }, point);
            }
        }
    }

    pub fn ring(&mut self, points: impl IntoIterator<Item = Point>) {
        self.line(points);
        self.0.push('z');
    }

    pub fn rect(&mut self, bounds: Bounds) {
        self.ring(bounds.corners());
    }

    /// Shows as a disc under a stroke with round ends.
    pub fn dot(&mut self, at: Point) {
        self.command('M', at);
        self.0 += "h.01";
    }
}

impl Svg {
    /// A white picture with a title.
    pub(crate) fn new(title: &str, width: Width, height: f64) -> Self {
        let mut svg = Self {
            width,
            height: height.ceil(),
            has_margin: false,
            is_clear: false,
            title: title.into(),
            body: String::new(),
        };

        let shown = shortened(title, (width.pixels() / 7.6) as usize);
        svg.text(Point::new(1.0, 16.0), &shown, format_args!(r#"font-size="14" font-weight="600" fill="{INK}""#));
        svg
    }

    /// An empty, clear picture to lay over this one.
    pub(crate) fn overlay(&self) -> Self {
        Self { body: String::new(), title: String::new(), is_clear: true, ..*self }
    }

    pub(crate) fn push(&mut self, markup: impl Display) {
        let _ = write!(self.body, "{markup}");
    }

    pub(crate) fn lay_over(&mut self, overlay: &Self) {
        self.body += &overlay.body;
    }

    pub(crate) fn text(&mut self, at: Point, text: &str, attributes: impl Display) {
        self.push(format_args!(r#"<text x="{:.1}" y="{:.1}" {attributes}>{}</text>"#, at.x, at.y, escape(text)));
    }

    pub(crate) fn fill(&mut self, path: &Path, colour: Colour, attributes: &str) {
        if !path.0.is_empty() {
            self.push(format_args!(r#"<path d="{}" fill="{colour}" fill-rule="evenodd" {attributes}/>"#, path.0));
        }
    }

    pub(crate) fn stroke(&mut self, path: &Path, colour: Colour, width: f64, attributes: &str) {
        if !path.0.is_empty() {
            self.push(format_args!(
                r#"<path d="{}" fill="none" stroke="{colour}" stroke-width="{width:.2}" {attributes}/>"#,
                path.0
            ));
        }
    }

    pub(crate) fn rule(&mut self, from: Point, to: Point, colour: Colour) {
        let mut path = Path::default();
        path.line([from, to]);
        self.stroke(&path, colour, 1.0, "");
    }

    /// Draws only what falls within a box.
    pub(crate) fn within(&mut self, bounds: Bounds, draw: impl FnOnce(&mut Self)) {
        let ([x, y], [width, height]) = (bounds.min.to_array(), bounds.size().to_array());
        let view = format!("{x:.1} {y:.1} {width:.1} {height:.1}");
        self.push(format_args!(
            r#"<svg x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" viewBox="{view}">"#
        ));
        draw(self);
        self.push("</svg>");
    }

    /// A scale's classes, along the bottom.
    pub(crate) fn legend(&mut self, scale: &Scale) {
        let (length, top) = (400.0, self.height - LEGEND_HEIGHT + 20.0);
        let (left, step) = ((self.width.pixels() - length) / 2.0, length / scale.classes.len().max(1) as f64);
        let x = |class: usize| left + class as f64 * step;
        self.text(Point::new(left + length / 2.0, top - 5.0), &scale.label, r#"text-anchor="middle""#);
        for (class, &(_, colour)) in scale.classes.iter().enumerate() {
            let mut patch = Path::default();
            patch.rect(Bounds { min: Point::new(x(class), top), max: Point::new(x(class + 1), top + 13.0) });
            self.fill(&patch, colour, &format!(r#"stroke="{RULE}" stroke-width=".5""#));
            if scale.has_letters {
                let ink = if class + 1 == scale.classes.len() { WHITE } else { INK };
                let letter = char::from(b'A' + class as u8).to_string();
                let style = format!(r#"text-anchor="middle" font-size="11" font-weight="600" fill="{ink}""#);
                self.text(Point::new(x(class) + step / 2.0, top + 10.5), &letter, style);
            }
        }
        let widest = scale.ticks.iter().map(String::len).max().unwrap_or(1) as f64 * CHARACTER + 4.0;
        for (class, tick) in scale.ticks.iter().enumerate().step_by((widest / step).ceil() as usize) {
            self.text(Point::new(x(class), top + 26.0), tick, r#"text-anchor="middle" font-size="11""#);
        }
    }

    /// Two pictures of half the width, as one.
    pub fn beside(&self, right: &Self) -> Self {
        let mut both = Self::new("", Width::Full, self.height.max(right.height));
        let shift = Width::Full.pixels() - Width::Half.pixels();
        both.push(format_args!(r#"{}<g transform="translate({shift})">{}</g>"#, self.body, right.body));
        Self { title: format!("{}; {}", self.title, right.title), has_margin: true, ..both }
    }

    /// Pictures one below the other.
    pub fn stacked(pictures: Vec<Self>) -> Self {
        let width = if pictures.iter().all(|own| own.width == Width::Half) { Width::Half } else { Width::Full };
        let (mut all, mut top) = (Self::new("", width, pictures.iter().map(|own| own.height).sum()), 0.0);
        for own in &pictures {
            all.push(format_args!(r#"<g transform="translate(0 {top})">{}</g>"#, own.body));
            top += own.height;
        }
        Self { has_margin: true, ..all }
    }

    /// The document, at a width in pixels or else as it was laid out.
    pub fn document(&self, pixels: Option<u32>) -> String {
        let (width, height, title) = (self.width.pixels(), self.height, escape(&self.title));
        let shown = pixels.map_or(width, f64::from);
        let ground =
            if self.is_clear { String::new() } else { format!(r#"<rect width="100%" height="100%" fill="{WHITE}"/>"#) };
        let inset = if self.has_margin {
            format!(r#" transform="translate({:.1} {:.1}) scale(.96)""#, 0.02 * width, 0.02 * height)
        } else {
            String::new()
        };
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{shown}" height="{}" viewBox="0 0 {width} {height}" role="img" aria-label="{title}" font-family="system-ui, sans-serif" font-size="12" fill="{SOFT}" stroke-linecap="round" stroke-linejoin="round">{ground}<g{inset}>{}</g></svg>"#,
            (height * shown / width).round(),
            self.body
        )
    }
}

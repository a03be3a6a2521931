//! What every reader gives: marks on layers.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use passus_geometry::{Bounds, Point};
use serde::Serialize;

use super::parameters::Parameters;
use super::{Role, limits};
use crate::Refusal;

/// A layer of a DXF file, or the features of one kind on one level.
#[derive(Clone, Debug, Serialize)]
pub struct Layer {
    pub file: String,
    pub name: String,
    pub role: Role,
    /// The level that its features state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
    /// It is frozen or switched off.
    pub hidden: bool,
    /// How many entities of each type.
    pub holds: BTreeMap<String, usize>,
    #[serde(skip)]
    pub(super) elevation: Option<f64>,
    /// What was guessed because it is hidden.
    #[serde(skip)]
    pub(super) doubt: Option<String>,
}

impl Layer {
    pub(super) fn contents(&self) -> String {
        self.holds.iter().map(|(kind, count)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
    }

    /// How to settle what it is.
    pub(super) fn flags(&self) -> String {
        let role = if self.role.is_used() { self.role.name() } else { "ROLE" };
        format!("--layer \"{}={role}\" uses it, and =ignore leaves it out", self.name)
    }

    pub(super) fn title(&self) -> String {
        let level = self.level.as_ref().map(|level| format!(" on level {level}")).unwrap_or_default();
        format!("\"{}\"{level}", self.name)
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hidden = if self.hidden { ", hidden" } else { "" };
        write!(out, "{} ({}{hidden}): {}", self.title(), self.role.name(), self.contents())
    }
}

/// What a hatch fills of rings that lie within each other.
#[derive(Clone, Copy, Debug)]
pub(super) enum Islands {
    /// What lies within an odd number of them.
    Alternate,
    /// The hatch fills from the outside to the first island.
    Outermost,
    Ignored,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// It is closed if it ends where it starts.
    Path(Vec<Point>),
    /// An outline and its holes.
    Polygon(Vec<Vec<Point>>),
    Hatch(Vec<Vec<Point>>, Islands),
    Point(Point),
    Text(Point, String),
}

impl Form {
    pub fn runs(&self) -> &[Vec<Point>] {
        match self {
            Self::Path(points) => std::slice::from_ref(points),
            Self::Polygon(rings) | Self::Hatch(rings, _) => rings,
            Self::Point(_) | Self::Text(..) => &[],
        }
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        let single = if let Self::Point(at) | Self::Text(at, _) = self { Some(*at) } else { None };
        self.runs().iter().flatten().copied().chain(single)
    }

    pub fn transform(&mut self, to: impl Fn(Point) -> Point) {
        match self {
            Self::Path(points) => points.iter_mut().for_each(|at| *at = to(*at)),
            Self::Polygon(rings) | Self::Hatch(rings, _) => rings.iter_mut().flatten().for_each(|at| *at = to(*at)),
            Self::Point(at) | Self::Text(at, _) => *at = to(*at),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub layer: usize,
    pub form: Form,
    pub parameters: Option<Box<Parameters>>,
}

/// What a file says of its coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Coordinates {
    /// A GIS file that names no system.
    #[default]
    Unstated,
    /// The system's name, as the file spells it.
    Named(String),
    /// The reader has made them metres.
    Settled,
}

#[derive(Default)]
pub(super) struct Drawing {
    pub file: String,
    pub stem: String,
    pub coordinates: Coordinates,
    pub layers: Vec<Layer>,
    /// Marks are kept only on layers whose role makes use of them.
    pub marks: Vec<Mark>,
    /// The radii of the quarter circles among the doors, in the file's unit.
    pub door_swings: Vec<f64>,
    by_name: BTreeMap<(String, Option<String>), usize>,
    vertices: usize,
}

impl Drawing {
    pub fn new(path: &Path) -> Self {
        let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        Self { file: text(path.file_name()), stem: text(path.file_stem()), ..Self::default() }
    }

    pub fn emptied(&self) -> Self {
        Self { file: self.file.clone(), stem: self.stem.clone(), ..Self::default() }
    }

    /// Begins a refusal's cause with the name of this drawing's file.
    pub fn with_file_name(&self, refusal: Refusal) -> Refusal {
        Refusal::new(format!("{}: {}", self.file, refusal.cause), refusal.remedy)
    }

    /// The index of a layer, which is made if it is new. Letter case does not tell layers apart.
    pub fn layer(&mut self, name: &str, level: Option<&str>, role: impl FnOnce() -> Role) -> Result<usize, Refusal> {
        let level = level.map(String::from);
        let index = *self.by_name.entry((name.to_lowercase(), level.clone())).or_insert_with(|| {
            let (file, name, holds) = (self.file.clone(), name.into(), BTreeMap::new());
            self.layers.push(Layer {
                file,
                name,
                role: role(),
                level,
                hidden: false,
                holds,
                elevation: None,
                doubt: None,
            });
            self.layers.len() - 1
        });
        limits::LAYERS.check(self.layers.len() as f64)?;
        Ok(index)
    }

    pub fn count(&mut self, layer: usize, kind: &str) {
        let holds = &mut self.layers[layer].holds;
        match holds.get_mut(kind) {
            Some(count) => *count += 1,
            None => drop(holds.insert(kind.into(), 1)),
        }
    }

    pub fn add(&mut self, mark: Mark) -> Result<(), Refusal> {
        let layer = &self.layers[mark.layer];
        if !layer.role.is_used() || mark.form.points().next().is_none() {
            return Ok(());
        }
        for at in mark.form.points() {
            if !at.is_finite() || at.abs().max_element() > limits::LARGEST_COORDINATE {
                let cause = format!("layer {} has a point at ({:e}, {:e})", layer.title(), at.x, at.y);
                return Err(Refusal::new(cause, "delete or mend that part of the drawing"));
            }
            self.vertices += 1;
        }
        self.marks.push(mark);
        limits::VERTICES.check(self.vertices as f64)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.marks.iter().flat_map(|mark| mark.form.points()))
    }

    /// The bounds without strays: small marks that are a hundred times further off than the plan is wide.
    pub fn core(&self) -> Option<Bounds> {
        let boxes: Vec<Bounds> = self.marks.iter().filter_map(|mark| Bounds::of(mark.form.points())).collect();
        let largest = boxes.iter().max_by(|a, b| a.size().length().total_cmp(&b.size().length()))?;
        let reach = largest.grown(100.0 * largest.size().length());
        let near: Vec<Bounds> = boxes.iter().copied().filter(|bounds| bounds.meets(reach)).collect();
        let are_few = (boxes.len() - near.len()) * 4 <= boxes.len();
        (if are_few { near } else { boxes }).into_iter().reduce(Bounds::union)
    }

    pub fn transform(&mut self, to: impl Fn(Point) -> Point) {
        self.marks.iter_mut().for_each(|mark| mark.form.transform(&to));
    }
}

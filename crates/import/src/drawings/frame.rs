//! The way from the files' coordinates to the metres of one plan.

use passus_geometry::{Bounds, Point};
use serde_json::{Value, json};

use super::Projection;
use super::account::listed;
use super::clues::spell_size;
use super::drawing::{Coordinates, Drawing};
use super::limits::WIDEST_PLAN;
use super::options::Options;
use super::projection::wrapped;
use super::systems::System;
use super::units::{self, METRES, Stated, Unit};
use crate::{Notes, Refusal};

/// No plan is this small in metres, and any that a scenario can hold is smaller in degrees.
const WIDEST_IN_DEGREES: f64 = 0.5;
/// Within its zone, UTM's lengths are wrong by less than this share.
const UTM_STRETCH: f64 = 1e-3;

/// The coordinates that all files of an import share.
#[derive(Default)]
pub(super) struct Frame {
    pub unit: Option<Unit>,
    pub is_degrees: bool,
    /// Only the layers are wanted, so no unit need be found.
    pub only_lists: bool,
    origin: Option<[f64; 2]>,
    epsg: Option<u32>,
    /// Whether the files so far were projected here.
    projected: Option<bool>,
}

impl Frame {
    pub fn new(options: &Options) -> Result<Self, Refusal> {
        let Some(given) = &options.unit else { return Ok(Self::default()) };
        let word = given.trim().to_lowercase();
        let (unit, is_degrees) = (Unit::named(&word), ["deg", "degree", "degrees"].contains(&word.as_str()));
        if unit.is_none() && !is_degrees {
            let remedy = "use m, dm, cm, mm, km, in, ft, us-ft, yd, mi or deg";
            return Err(Refusal::new(format!("--unit {given} is not known"), remedy));
        }
        Ok(Self { unit, is_degrees, ..Self::default() })
    }

    pub fn georeference(&self) -> Option<Value> {
        let local = self.origin.map(|[longitude, latitude]| json!({"longitude": longitude, "latitude": latitude}));
        local.or(self.epsg.map(|epsg| json!({"epsg": epsg})))
    }

    /// The system that a drawing names, unless the user's unit says that it is not in that one.
    fn system(&self, drawing: &Drawing) -> Result<Option<System>, Refusal> {
        let Coordinates::Named(name) = &drawing.coordinates else { return Ok(None) };
        if self.unit.is_none() && !self.is_degrees {
            return System::named(name).map(Some);
        }
        let agrees = |system: &System| match (system.unit(), self.unit) {
            (Some(own), Some(given)) => (own / given.metres - 1.0).abs() < 1e-5,
            (own, given) => own.is_none() && given.is_none(),
        };
        Ok(System::named(name).ok().filter(agrees))
    }

    /// Brings a drawing to metres.
    pub fn settle(&mut self, drawing: &mut Drawing, notes: &mut Notes) -> Result<(), Refusal> {
        let (Some(bounds), Some(core)) = (drawing.bounds(), drawing.core()) else { return Ok(()) };
        let (system, is_map) = (self.system(drawing)?, drawing.coordinates != Coordinates::Settled);
        let is_flat = system.as_ref().is_some_and(|system| system.unit().is_some());
        let utm = system.as_ref().and_then(|system| system.epsg).filter(|&epsg| {
            let is_in_zone = |zone: Projection| (zone.scale_at(core.min.to_array()) - 1.0).abs() <= UTM_STRETCH;
            Projection::utm(epsg).is_some_and(is_in_zone)
                && self.origin.is_none()
                && self.epsg.is_none_or(|own| own == epsg)
        });
        let is_small = angular_size(drawing).max_element() < WIDEST_IN_DEGREES;
        let projects =
            if is_flat { utm.is_none() } else { self.is_degrees || (self.unit.is_none() && is_map && is_small) };
        if self.projected.replace(projects) == Some(!projects) {
            let cause = "its coordinates are of another kind than those of the files before it";
            return Err(Refusal::new(cause, "save all floors in one coordinate system"));
        }
        let file = drawing.file.clone();
        if projects {
            if let Some(system) = system.as_ref().filter(|_| is_flat || is_on_the_globe(bounds)) {
                drawing.marks.iter_mut().try_for_each(|mark| system.to_degrees(&mut mark.form))?;
            }
            let from = system.map_or("degrees of longitude and latitude".into(), |system| system.name);
            self.project(drawing, &from, notes)?;
        } else if let Some(epsg) = utm {
            self.epsg = Some(epsg);
            notes.carry(format!(
                "{file} in the metres of EPSG:{epsg}, in which the plan is {}",
                spell_size(core.size())
            ));
        } else if is_map {
            if let Some(system) = system {
                notes.guess(format!(
                    "{file} names the system {}, but its coordinates are too far apart to be degrees; --unit settles what they are",
                    system.name
                ));
            } else if self.unit.is_none() && is_on_the_globe(bounds) {
                notes.approximate(format!(
                    "{file} is not taken as longitude and latitude, as it would span over half a degree"
                ));
            } else if self.unit.is_none() && core.min.abs().max_element() > 1e5 {
                notes.guess(format!(
                    "{file} has a map's coordinates but names no system, so it is taken as true to scale, which Web Mercator is not; \
                     name the system in the file, or give --unit"
                ));
            }
            let unit = units::choose(self.unit, Stated::Custom(METRES), drawing, notes)?;
            drawing.transform(|at| at * unit.metres);
        }
        drop_strays(drawing, notes)
    }

    fn project(&mut self, drawing: &mut Drawing, from: &str, notes: &mut Notes) -> Result<(), Refusal> {
        let Some(bounds) = drawing.bounds() else { return Ok(()) };
        if !is_on_the_globe(bounds) {
            let cause = format!("({}, {}) is not a longitude and a latitude", bounds.max.x, bounds.max.y);
            return Err(Refusal::new(cause, "put the longitude first, or give the unit of length with --unit"));
        }
        let corner = [wrapped(bounds.min.x), bounds.min.y].map(|angle| (angle * 1e7).round() / 1e7);
        let [longitude, latitude] = *self.origin.get_or_insert(corner);
        let projection = Projection::around(longitude, latitude);
        if angular_size(drawing).max_element() > 10.0 {
            return Err(Refusal::new("it spans more than 10 degrees", "give its unit of length, such as --unit m"));
        }
        drawing.transform(|at| projection.to_metres(at.to_array()).into());
        notes.carry(format!(
            "{} in {from}, projected to metres around {longitude}, {latitude}: the plan is {}",
            drawing.file,
            spell_size(drawing.bounds().map_or(Point::ZERO, Bounds::size))
        ));
        Ok(())
    }
}

fn is_on_the_globe(bounds: Bounds) -> bool {
    bounds.min.abs().max(bounds.max.abs()).cmple(Point::new(360.0, 90.0)).all()
}

/// Across the date line if that is shorter.
fn angular_size(drawing: &Drawing) -> Point {
    let points = || drawing.marks.iter().flat_map(|mark| mark.form.points());
    let first = points().next().unwrap_or_default();
    let offsets = points().map(|at| Point::new(wrapped(at.x - first.x), at.y - first.y));
    Bounds::of(offsets).map_or(Point::ZERO, Bounds::size)
}

fn drop_strays(drawing: &mut Drawing, notes: &mut Notes) -> Result<(), Refusal> {
    let Some(core) = drawing.core() else { return Ok(()) };
    if core.size().max_element() > WIDEST_PLAN || !core.size().is_finite() || core.min.abs().max_element() > 9e7 {
        let cause = format!(
            "its size of {} or its place is implausible: a floor is at most 10 km wide",
            spell_size(core.size())
        );
        return Err(Refusal::new(cause, "give its unit, such as --unit mm, or delete what lies far from the plan"));
    }
    if drawing.bounds().is_some_and(|all| all.size().max_element() > WIDEST_PLAN) {
        let far =
            drawing.marks.extract_if(.., |mark| !Bounds::of(mark.form.points()).is_some_and(|own| own.meets(core)));
        let places: Vec<Point> = far.filter_map(|mark| mark.form.points().next()).collect();
        notes.repair(format!("{}: left out {}", drawing.file, listed(&places, "stray shape")));
    }
    Ok(())
}

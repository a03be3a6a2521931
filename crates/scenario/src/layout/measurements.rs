//! Measurement lines and areas.

use passus_geometry::{Region, Segment};

use super::reader::Reader;
use super::shapes::region_at;
use super::{SourcePlan, Way};
use crate::shape::checked_point;
use crate::{Area, Line, Travel, nearest_name};

/// A line at which crossings are counted, relative to its floor's origin.
#[derive(Clone)]
pub struct LinePlan {
    pub id: String,
    pub floor: usize,
    pub line: Segment,
    pub width: Option<f64>,
}

/// A travel time from one measurement line to another.
#[derive(Clone)]
pub struct TravelPlan {
    pub id: String,
    /// This and `to` are indices into `Layout::lines`.
    pub from: usize,
    pub to: usize,
}

/// An area in which density and speed are measured, relative to its floor's origin. It is not cut to the walkable area.
#[derive(Clone)]
pub struct AreaPlan {
    pub id: String,
    pub floor: usize,
    pub area: Region,
    pub during: Option<[f64; 2]>,
}

impl Reader<'_> {
    pub(super) fn line(&mut self, line: &mut Line, path: &str) -> Option<LinePlan> {
        let floor = self.floor_of(&mut line.floor, path)?;
        if self.problems.has_error_at(path) {
            return None;
        }
        let ends = checked_point(line.from).and_then(|from| Ok(Segment::new(from, checked_point(line.to)?)));
        let plan = &self.floors[floor];
        let segment =
            ends.map_err(|(cause, remedy)| self.problems.error(path, cause, remedy)).ok()?.shifted(-plan.origin);
        if segment.length() < 1e-3 {
            self.problems.error(path, format!("line {:?} has no length", line.id), "move \"from\" and \"to\" apart");
        } else if !plan.walkable.is_near(segment, 1e-4) {
            self.problems.error(
                path,
                format!("line {:?} lies outside the walkable area", line.id),
                "move it onto the floor",
            );
        }
        Some(LinePlan { id: line.id.clone(), floor, line: segment, width: line.width })
    }

    pub(super) fn travel(&mut self, travel: &Travel, lines: &[Line], path: &str) -> Option<TravelPlan> {
        let ids: Vec<_> = lines.iter().map(|line| line.id.as_str()).collect();
        let [from, to] = [("from", &travel.from), ("to", &travel.to)].map(|(key, id)| {
            let (index, path) = (ids.iter().position(|own| own == id), format!("{path}.{key}"));
            if index.is_none() && !self.problems.has_error_at(&path) {
                let remedy = if ids.is_empty() { "add it to \"lines\"".into() } else { nearest_name(id, &ids) };
                self.problems.error(path, format!("there is no line {id:?}"), remedy);
            }
            index
        });
        if from? == to? {
            self.problems.error(path, format!("travel time {:?} ends where it begins", travel.id), "name two lines");
        }
        Some(TravelPlan { id: travel.id.clone(), from: from?, to: to? })
    }

    /// People vanish when their body touches their last target, which can be before their centre crosses a line.
    pub(super) fn check_line_is_before_exits(&mut self, line: &LinePlan, sources: &[SourcePlan], path: &str) {
        let exit_too_near = sources.iter().find_map(|source| {
            let Way::Route(legs) = &source.way else { return None };
            let radius = source.people.radii().1;
            let exit = legs
                .last()?
                .targets
                .iter()
                .map(|&target| &self.targets[target])
                .find(|exit| exit.floor == line.floor && exit.area.is_near(line.line, radius - 1e-6))?;
            Some((exit, radius))
        });
        if let Some((exit, radius)) = exit_too_near {
            let cause =
                format!("line {:?} may count too few people, as they vanish on touching target {:?}", line.id, exit.id);
            self.problems.warning(path, cause, format!("keep the line at least {radius} m before the target"));
        }
    }

    pub(super) fn area(&mut self, area: &mut Area, duration: Option<f64>, path: &str) -> Option<AreaPlan> {
        let during_path = format!("{path}.during");
        match (area.during, duration) {
            _ if self.problems.has_error_at(&during_path) => {}
            (Some([from, to]), _) if from < 0.0 || from >= to => {
                let cause = format!("there is no time between {from} s and {to} s to measure in");
                self.problems.error(during_path, cause, "give [from, to] with 0 ≤ from < to");
            }
            (Some([from, _]), Some(duration)) if from >= duration => {
                let cause = format!("area {:?} is measured from {from} s, but the run stops at {duration} s", area.id);
                self.problems.warning(during_path, cause, "measure earlier, or lengthen \"duration\"");
            }
            _ => {}
        }
        let floor = self.floor_of(&mut area.floor, path);
        let shape_path = format!("{path}.area");
        self.area_on(floor, &mut area.area, &format!("area {:?}", area.id), &shape_path)?;
        let floor = floor?;
        let polygons = self.polygons(&mut area.area, &shape_path)?;
        Some(AreaPlan {
            id: area.id.clone(),
            floor,
            area: region_at(self.floors[floor].origin, &polygons),
            during: area.during,
        })
    }
}

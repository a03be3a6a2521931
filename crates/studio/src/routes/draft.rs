//! A scenario as it stands in the editor: its problems, its plan, and the way from a point.

use std::ops::ControlFlow;
use std::path::Path;

use passus_files::Error;
use passus_geometry::{Bounds, Point};
use passus_measure::Raster;
use passus_report::{Ramp, Scale};
use passus_run::drive::{self, Interval};
use passus_run::{LaidOut, Prepared, Scenario, ScenarioInput, Scene, input_of, one_thread};
use passus_scenario::{Document, Problems};
use serde_json::Value;

use super::errors::{problems_of, unusable};
use super::plan;
use crate::messages::drafts::{Check, CheckRequest, Probe};
use crate::messages::foreign::Overlay;
use crate::messages::problems::Problem;
use crate::project::Project;

const MOST_FIELD_CELLS: f64 = 1e6;

/// Where a scenario names a file that is not in the project, and that name.
fn stray_file<'a>(project: &Project, folder: &Path, value: &'a Value) -> Option<(String, &'a str)> {
    let members = value.as_object().into_iter().flatten().map(|(key, member)| (key.clone(), member));
    let items = value.as_array().into_iter().flatten().enumerate().filter(|(_, item)| !item.is_number());
    members.chain(items.map(|(index, item)| (index.to_string(), item))).find_map(|(key, member)| match member {
        Value::String(name) if key == "file" || key == "preset" => {
            let spellings = [name.as_str(), name.trim()].map(|name| passus_text::find(folder, name));
            (!spellings.iter().all(|file| project.holds(file))).then_some((key, name.as_str()))
        }
        _ => stray_file(project, folder, member).map(|(path, name)| (format!("{key}.{path}"), name)),
    })
}

/// The scenario that a file would hold with this text. Every scenario that the studio reads comes through here.
pub fn scenario(project: &Project, name: &str, text: String) -> Result<Scenario, Error> {
    let file = project.path(name).map_err(unusable(name))?;
    let folder = file.parent().filter(|folder| project.holds(folder)).unwrap_or(&project.root);
    let input = ScenarioInput::new(Document::new(text, folder), Some(name.into()));
    let value = input.document.value(&mut Problems::default()).unwrap_or_default();
    let Some((path, stray)) = stray_file(project, folder, &value) else { return Ok(input.into()) };
    let mut problems = Problems::default();
    problems.error(path, format!("{stray:?} is outside the studio's folder"), "copy the file into the folder");
    Err(Error::Input(input.list(problems)))
}

pub fn open(project: &Project, name: &str) -> Result<Scenario, Error> {
    scenario(project, name, project.read(name).map_err(unusable(name))?.0)
}

pub fn check(project: &Project, CheckRequest { path, text, deep }: CheckRequest) -> Check {
    let refused = |error| Check { problems: problems_of(error), ..Check::default() };
    let scenario = match scenario(project, &path, text) {
        Ok(scenario) => scenario,
        Err(error) => return refused(error),
    };
    if deep {
        return scenario.check().map_or_else(refused, |overview| Check {
            problems: Problem::list(overview.warnings),
            people: Some(overview.people),
            area: Some(overview.walkable_area),
            ..Check::default()
        });
    }
    let mut problems = Problems::default();
    let parts = input_of(&scenario).read(&mut problems);
    let floors = parts
        .as_ref()
        .map(|LaidOut { complete, layout, .. }| plan::floors(&Scene::of(complete, layout, false), Some(layout)));
    Check {
        problems: Problem::list(input_of(&scenario).list(problems)),
        floors: Some(floors),
        model: Some(parts.map(|parts| parts.complete.model)),
        ..Check::default()
    }
}

/// The path that a scenario's first person walks, and the field that they set out on.
pub fn probe(scenario: &Scenario) -> Result<Probe, Error> {
    const LONGEST_WALK: f64 = 7200.0;
    let prepared = Prepared::new(scenario)?;
    let (world, mut simulation) = (&prepared.world, prepared.start(&one_thread()));
    let (mut rows, mut goal) = (Vec::new(), None);
    let mut follow = |interval: Interval| {
        let own = interval.rows.iter().filter(|row| row.id == 1);
        rows.extend(own.map(|row| (row.floor as usize, row.position.x, row.position.y)));
        goal = goal.or(interval.simulation.people().next().map(|(_, goal)| &world.goals[goal]));
        if interval.simulation.time() < LONGEST_WALK { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    drive::run(&mut simulation, &mut [&mut follow])?;
    let field = goal.and_then(|goal| {
        let Bounds { max, .. } = world.layout.floors[goal.floor].walkable.bounds()?;
        let cell_size = (max.element_product() / MOST_FIELD_CELLS).sqrt().max(0.05);
        let cells = (max / cell_size).ceil().max(Point::ONE);
        let mut raster = Raster { cell_size, columns: cells.x as usize, values: Vec::new() };
        let distance = |index| Some(goal.field.at(raster.centre(index))).filter(|metres| metres.is_finite());
        raster.values =
            (0..cells.element_product() as usize).map(|index| distance(index).unwrap_or(f64::NAN)).collect();
        let scale = Scale::covering("Way to the next goal (m)", Ramp::Time, [0.0, raster.highest()?]);
        Some(Overlay(passus_report::overlay(&raster, &scale)))
    });
    Ok(Probe { path: rows, time: simulation.tally().arrivals.first().copied(), field })
}

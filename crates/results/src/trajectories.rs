//! Trajectories as the user named them, and their way to a table on a scene.

use std::path::{Component, Path, PathBuf};

use passus_files::{Error, folder, new_problem};
use passus_run::wording::count;
use passus_run::{Scenario, Scene, input_of};
use passus_scenario::{nearest_name, region_to_wkt};
use passus_trajectory::{CrowdItFloor, Flaws, Gauge, Hints, RATES, Table};
use serde_json::Value;

/// A unit of length in a trajectory file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// m
    Metre,
    /// cm
    Centimetre,
    /// mm
    Millimetre,
    /// ft
    Foot,
}

impl Unit {
    pub(crate) fn internal(self) -> passus_trajectory::Unit {
        match self {
            Self::Metre => passus_trajectory::Unit::Metre,
            Self::Centimetre => passus_trajectory::Unit::Centimetre,
            Self::Millimetre => passus_trajectory::Unit::Millimetre,
            Self::Foot => passus_trajectory::Unit::Foot,
        }
    }
}

/// A run folder or a trajectory file of any format that passus reads, and what it does not say itself.
#[derive(Clone, Debug)]
#[must_use]
pub struct Trajectories {
    input: TrajectoryInput,
}

/// What [`Trajectories`] hold, and the ways to read them. Users of the library cannot reach it.
#[derive(Clone, Debug)]
pub struct TrajectoryInput {
    pub path: PathBuf,
    pub fps: Option<f64>,
    pub unit: Option<Unit>,
    pub geometry: Option<PathBuf>,
    pub floor: Option<String>,
    /// Shows how far the work on them is.
    pub gauge: Gauge,
}

/// Trajectories that are ready to be measured.
pub struct Subject {
    pub table: Table,
    pub scene: Scene,
    /// The first and the last time of the recording. A run begins at 0, whenever its people appear.
    pub span: [f64; 2],
    pub warnings: Vec<String>,
}

impl Trajectories {
    /// Nothing is read yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        TrajectoryInput::new(path.into()).into()
    }

    /// The frames a second of a file with frame numbers. A file with times is sampled at this rate.
    pub fn fps(self, fps: f64) -> Self {
        TrajectoryInput { fps: Some(fps), ..self.input }.into()
    }

    /// The unit of the file's positions. Everything else is in metres.
    pub fn unit(self, unit: Unit) -> Self {
        TrajectoryInput { unit: Some(unit), ..self.input }.into()
    }

    /// A WKT file of the walkable area, a floor file of crowd:it, or a scenario. Run folders, SQLite and HDF5 bring their own.
    pub fn geometry(self, file: impl Into<PathBuf>) -> Self {
        TrajectoryInput { geometry: Some(file.into()), ..self.input }.into()
    }

    /// The floor that is meant, where there are several.
    pub fn floor(self, id: impl Into<String>) -> Self {
        TrajectoryInput { floor: Some(id.into()), ..self.input }.into()
    }
}

impl From<TrajectoryInput> for Trajectories {
    fn from(input: TrajectoryInput) -> Self {
        Self { input }
    }
}

impl From<Trajectories> for TrajectoryInput {
    fn from(trajectories: Trajectories) -> Self {
        trajectories.input
    }
}

impl TrajectoryInput {
    pub fn new(path: PathBuf) -> Self {
        Self { path, fps: None, unit: None, geometry: None, floor: None, gauge: Gauge::default() }
    }

    pub fn file(&self) -> PathBuf {
        folder::file_in(&self.path, folder::TRAJECTORIES)
    }

    /// The run folder that these trajectories belong to, and its summary.
    pub fn run(&self) -> Option<(PathBuf, Value)> {
        let folder = std::path::absolute(self.file())
            .ok()
            .filter(|file| file.ends_with(folder::TRAJECTORIES))?
            .parent()?
            .to_owned();
        folder::summary_in(&folder).map(|summary| (folder, summary))
    }

    /// A run's title, or else the file's name, after its folder's if that was given.
    pub fn name(&self) -> String {
        let title = self.run().and_then(|(_, summary)| Some(summary["name"].as_str()?.to_owned()));
        title.unwrap_or_else(|| {
            let file = self.file();
            let parts: Vec<_> = file.components().filter(|part| matches!(part, Component::Normal(_))).collect();
            PathBuf::from_iter(&parts[parts.len().saturating_sub(2)..]).display().to_string()
        })
    }

    /// `fallback_fps` serves a file that has frame numbers and no rate, unless one was given.
    pub fn table(&self, fallback_fps: Option<f64>) -> Result<Table, Error> {
        if let Some(fps) = self.fps.into_iter().chain(fallback_fps).find(|fps| !RATES.contains(fps)) {
            let remedy = format!("give a rate from {} to {}", RATES.start(), RATES.end());
            return Err(Error::input(format!("there cannot be {fps} frames a second"), remedy));
        }
        let (file, run) = (self.file(), self.run());
        if !file.exists() && run.is_some() {
            let cause = format!("the run in {} kept no trajectories", self.path.display());
            return Err(Error::input(cause, "run it again without --no-trajectories"));
        }
        let hints = Hints { rate: self.fps.or(fallback_fps), unit: self.unit.map(Unit::internal) };
        let mut table = Table::open_watched(&file, hints, &self.gauge).map_err(unreadable(&file))?;
        if let Some((given, own)) = self.fps.zip(table.numbered_at).filter(|&(given, own)| !is_same_rate(given, own)) {
            return Err(Error::input(
                format!("{} has {own} frames a second, and not {given}", file.display()),
                "leave the rate out, or correct the file's header; `passus convert --fps` makes other frames",
            ));
        }
        if let Some((_, summary)) = run {
            table.is_cut_off = summary["remaining"].as_u64().is_some_and(|people| people > 0);
        }
        Ok(table)
    }

    /// The table's floors, which are put in the scene's order. Open ground reaches `margin` beyond the people.
    pub fn scene(&self, table: &mut Table, margin: f64) -> Result<Scene, Error> {
        let text = self.geometry.as_deref().filter(|path| !path.is_dir()).map(read_geometry).transpose()?;
        let open = |table: &Table| Scene::default().with_open_floors(table, margin).map_err(unreadable(&self.file()));
        let is_scenario = |text: &String| text.trim_start().starts_with(['{', '/']);
        let scenario = match (&self.geometry, text) {
            (Some(file), Some(text)) if CrowdItFloor::may_be(&text) => {
                let floor = self.choose_floor(table)?;
                let starts = table.index.tracks.iter().filter(|track| track.first.floor as usize == floor);
                let people: Vec<_> = starts.map(|track| track.first.position).collect();
                let plan = CrowdItFloor::read(&text, &people).map_err(unreadable(file))?;
                table.remarks.extend(plan.remarks);
                return open(table)?.with_walls(floor, &region_to_wkt(&plan.walkable, plan.origin), file);
            }
            (Some(file), Some(text)) if !is_scenario(&text) => {
                return open(table)?.with_walls(self.choose_floor(table)?, &text, file);
            }
            (Some(scenario), _) => Some(scenario.clone()),
            (None, _) => self.run().map(|(folder, _)| folder),
        };
        let Some(scenario) = scenario else {
            return match table.walkable.clone() {
                Some(text) => open(table)?.with_walls(0, &text, &self.file()),
                None => open(table),
            };
        };
        let (complete, layout) = input_of(&Scenario::open(scenario)?).layout()?;
        let ids: Vec<_> = layout.floors.iter().map(|floor| floor.id.clone()).collect();
        if table.floor_ids.len() == 1 && !ids.contains(&table.floor_ids[0]) {
            table.floor_ids[0] = ids[self.choose(&ids, &(0..ids.len()).collect::<Vec<_>>())?].clone();
        }
        if let Some(unknown) = table.floor_ids.iter().find(|id| !ids.contains(id)) {
            let cause = format!(
                "people are on floor {unknown:?}, but the scenario's floors are {:?}",
                &ids[..ids.len().min(20)]
            );
            return Err(Error::input(cause, "give the scenario's floors the ids that the trajectories have"));
        }
        table.order_floors(ids);
        Ok(Scene::of(&complete, &layout, self.geometry.is_none()))
    }

    pub fn subject(&self, margin: f64) -> Result<Subject, Error> {
        let mut table = self.table(None)?;
        if table.index.rows == 0 {
            return Err(Error::input(
                format!("{} holds nobody", self.path.display()),
                "give trajectories with people in them",
            ));
        }
        let scene = self.scene(&mut table, margin)?;
        let (summary, mut warnings) =
            (self.run().map(|(_, summary)| summary).unwrap_or_default(), warnings_about(&table));
        match summary["status"].as_str() {
            Some("interrupted") => warnings.push("the run was interrupted, so these results are partial".into()),
            Some("stuck") => warnings.push("the run ended with people stuck".into()),
            _ => {}
        }
        let span = table.index.span();
        let span = summary["end_time"].as_f64().map_or(span, |end| [span[0].min(0.0), end.max(span[1])]);
        Ok(Subject { table, scene, span, warnings })
    }

    /// The floor that was named, or the only one with people on it.
    pub fn choose_floor(&self, table: &Table) -> Result<usize, Error> {
        let used = table.index.bounds.iter().enumerate().filter(|(_, bounds)| bounds.is_some());
        self.choose(&table.floor_ids, &used.map(|(floor, _)| floor).collect::<Vec<_>>())
    }

    fn choose(&self, ids: &[String], candidates: &[usize]) -> Result<usize, Error> {
        let ids: Vec<_> = ids.iter().map(String::as_str).collect();
        match (&self.floor, candidates) {
            (Some(name), _) => (ids.iter().position(|id| id == name))
                .ok_or_else(|| Error::input(format!("there is no floor {name:?}"), nearest_name(name, &ids))),
            (None, []) => Ok(0),
            (None, &[only]) => Ok(only),
            (None, _) => Err(Error::input(
                format!("there are {} floors: {:?}", ids.len(), &ids[..ids.len().min(20)]),
                "name one with --floor",
            )),
        }
    }
}

pub fn is_same_rate(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-6
}

fn read_geometry(file: &Path) -> Result<String, Error> {
    passus_text::read(file).map(|text| text.content).map_err(|error| {
        Error::input(
            format!("cannot read {}: {error}", file.display()),
            "give --geometry a WKT file, a floor file or a scenario",
        )
    })
}

pub fn unreadable(file: &Path) -> impl Fn(passus_trajectory::Error) -> Error {
    move |error| {
        let cause = format!("cannot read {}: {error}", file.display());
        let passus_trajectory::Error::Content { remedy, line, .. } = error else {
            return Error::input(cause, "give a run folder, or a whole trajectory file");
        };
        let mut problem = new_problem(cause, remedy);
        (problem.line, problem.excerpt) = line.unzip();
        problem.file = Some(file.display().to_string());
        Error::Input(vec![problem])
    }
}

/// The gauge that shows how far the work on these trajectories is.
pub fn gauge_of(trajectories: &Trajectories) -> Gauge {
    trajectories.input.gauge.clone()
}

/// All that was irregular about a file, with counts.
pub fn warnings_about(table: &Table) -> Vec<String> {
    let Flaws { incomplete, duplicate, conflicting, gaps, tracks_with_gaps, coincident, jumps } = table.flaws;
    let in_gaps = match table.cadence {
        Some(_) => "people count as absent there, but cross lines that lie in between",
        None => "as the rows are not evenly timed, people are moved across them in a straight line",
    };
    let first_jump =
        table.index.first_jump.map_or(String::new(), |row| format!("person {} at {:.2} s", row.id, row.time));
    let tracks = count(tracks_with_gaps, "track");
    let flaws = [
        (incomplete, format!("left out {} with a missing value", count(incomplete, "row"))),
        (duplicate, format!("left out {}", count(duplicate, "duplicate row"))),
        (
            conflicting,
            format!(
                "left out {} that put a person in a second place at the same time",
                count(conflicting, "duplicate row")
            ),
        ),
        (gaps, format!("found {} in {tracks}; {in_gaps}", count(gaps, "gap"))),
        (
            coincident,
            format!(
                "found {} on the same point as another person; they share one Voronoi cell",
                count(coincident, "row")
            ),
        ),
        (
            jumps,
            format!(
                "found {} faster than 15 m/s, first by {first_jump}; they can falsify speeds and crossings, so delete rows where the tracker lost somebody",
                count(jumps, "jump")
            ),
        ),
    ];
    table
        .remarks
        .iter()
        .cloned()
        .chain(flaws.into_iter().filter(|(count, _)| *count > 0).map(|(_, text)| text))
        .collect()
}

/// Each floor's id, and its walkable area as WKT if its walls are known.
pub fn floors_of(trajectories: &Trajectories) -> Result<Vec<(String, Option<String>)>, Error> {
    let input = TrajectoryInput::from(trajectories.clone());
    let scene = input.scene(&mut input.table(None)?, 1.0)?;
    let outline =
        |floor: &passus_measure::MeasuredFloor| passus_scenario::region_to_wkt(&floor.walkable, floor.site.origin);
    Ok(scene.floors.iter().map(|floor| (floor.id.clone(), floor.has_walls.then(|| outline(floor)))).collect())
}

//! The calls that run to their end, each as options for one of passus's builders.

use std::fmt::Display;
use std::num::NonZero;
use std::path::PathBuf;

use passus::embedding::{self, With, floors_of, text_of};
use passus::{
    Assign, Calibrate, Compare, Convert, Ensemble, Error, Goal, Import, Measure, Precision, Progress, Run, Scenario,
    StudyProgress, Trajectories, Unit,
};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::errors::misuse;
use crate::host::Host;
use crate::waiting::{Watch, wait_for};

/// A scenario's or a study's text, and the values that override it in turn.
#[derive(Deserialize)]
pub struct Source {
    text: String,
    /// What the files that it names are relative to, and the file that has this very text.
    folder: PathBuf,
    file: Option<String>,
    /// Paths with their values as JSON. One without a path names another type of model.
    settings: Vec<(Option<String>, String)>,
}

impl Source {
    pub fn scenario(&self, host: &embedding::Host) -> Scenario {
        let mut scenario = host.for_scenario(&embedding::scenario_at(&self.text, &self.folder, self.file.clone()));
        for (path, value) in &self.settings {
            match path {
                Some(path) => scenario.set(path, value),
                None => scenario.use_model(value),
            };
        }
        scenario
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum UnitName {
    M,
    Cm,
    Mm,
    Ft,
}

#[derive(Deserialize)]
struct Recording {
    path: PathBuf,
    fps: Option<f64>,
    unit: Option<UnitName>,
    geometry: Option<PathBuf>,
    floor: Option<String>,
}

impl Recording {
    fn trajectories(self) -> Trajectories {
        let unit = self.unit.map(|unit| [Unit::Metre, Unit::Centimetre, Unit::Millimetre, Unit::Foot][unit as usize]);
        Trajectories::new(self.path)
            .with(self.fps, Trajectories::fps)
            .with(unit, Trajectories::unit)
            .with(self.geometry, Trajectories::geometry)
            .with(self.floor, Trajectories::floor)
    }
}

#[derive(Deserialize)]
struct Drawing {
    file: PathBuf,
    above: Vec<PathBuf>,
    unit: Option<String>,
    layers: Vec<(String, String)>,
    floors: Vec<(String, String)>,
    storey_height: Option<f64>,
    gap: Option<f64>,
    people: Option<u32>,
    allow_missing: bool,
}

#[derive(Deserialize)]
struct Instruments {
    lines: Vec<[[f64; 2]; 2]>,
    areas: Vec<String>,
    travel_times: Vec<(String, String)>,
    frames: Option<(i64, i64)>,
    during: Option<(f64, f64)>,
    frame_step: Option<u32>,
    voronoi_cutoff: Option<f64>,
    gaussian_sigma: Option<f64>,
    cell_size: Option<f64>,
    jam_density: Option<f64>,
    jam_speed: Option<f64>,
    interval: Option<f64>,
    individuals: bool,
}

#[derive(Deserialize)]
struct Cases {
    runs: Option<NonZero<usize>>,
    vary: Vec<(String, Vec<String>)>,
    /// Each with its ends, or else its values.
    uncertain: Vec<(String, Option<[f64; 2]>, Vec<String>)>,
    against: Option<Source>,
    /// With whether it is a share.
    precision: Option<(f64, bool)>,
    figure: String,
    maps: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum GoalName {
    Nash,
    System,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Call {
    IsForeign { file: PathBuf },
    Load { drawing: Drawing },
    ReadText { file: PathBuf, name_in_folder: String },
    Text { scenario: Source, is_complete: bool },
    Places { scenario: Source, path: String },
    Check { scenario: Source },
    Run { scenario: Source, trajectories: bool, report: bool },
    Convert { recording: Recording, to: PathBuf, fps: Option<f64> },
    Floors { recording: Recording },
    Measure { recording: Recording, instruments: Instruments },
    Ensemble { scenario: Source, cases: Cases },
    Assign { scenario: Source, goals: Vec<GoalName>, rounds: Option<NonZero<usize>>, slice: Option<f64>, changes: bool },
    Calibrate { study: Source },
    Compare { study: Source },
}

/// A result as the command line gives it with `--json`, and in words.
pub fn reply(result: &(impl Serialize + Display)) -> String {
    json!([result, result.to_string()]).to_string()
}

/// Makes the call of this JSON, and gives its result as JSON.
#[pyfunction]
pub fn call(
    py: Python,
    call: &str,
    host: &Host,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<String> {
    let (call, lent): (Call, _) = (serde_json::from_str(call).map_err(misuse)?, host.lent.clone());
    wait_for(py, host, progress, move |watch| call.make(&lent, out, threads, watch))
}

impl Call {
    fn make(
        self,
        host: &embedding::Host,
        out: Option<PathBuf>,
        threads: Option<NonZero<usize>>,
        watch: &Watch,
    ) -> Result<String, Error> {
        let of_run = |run: Progress| watch.note(run.share(), || format!("{:.0} s simulated", run.time));
        let of_study = |own: StudyProgress| watch.note(own.done as f64 / own.total as f64, || own.message.into());
        let study = |source: Source| embedding::as_study(source.scenario(host));
        Ok(match self {
            Self::IsForeign { file } => passus::embedding::is_foreign(file.as_ref()).to_string(),
            Self::Load { drawing } => load(drawing)?,
            Self::ReadText { file, name_in_folder } => json!(embedding::read_text(&file, &name_in_folder)?).to_string(),
            Self::Text { scenario, is_complete } => text_of(&scenario.scenario(host), is_complete)?,
            Self::Places { scenario, path } => json!(embedding::places_of(&scenario.scenario(host), &path)).to_string(),
            Self::Check { scenario } => json!(scenario.scenario(host).check()?).to_string(),
            Self::Run { scenario, trajectories, report } => {
                let scenario = scenario.scenario(host);
                let run = Run::new(&scenario).trajectories(trajectories).report(report);
                reply(&run.with(out, Run::out).with(threads, Run::threads).execute_with(of_run)?)
            }
            Self::Convert { recording, to, fps } => {
                json!(Convert::new(recording.trajectories()).with(fps, Convert::fps).execute(to)?).to_string()
            }
            Self::Floors { recording } => json!(floors_of(&recording.trajectories())?).to_string(),
            Self::Measure { recording, instruments } => {
                reply(&instruments.on(recording.trajectories()).with(out, Measure::out).execute()?)
            }
            Self::Ensemble { scenario, cases } => {
                let other = cases.against.as_ref().map(|other| other.scenario(host));
                let scenario = scenario.scenario(host);
                let ensemble = cases.of(&scenario).with(&other, Ensemble::against).with(out, Ensemble::out);
                reply(&ensemble.with(threads, Ensemble::threads).execute_with(of_study)?)
            }
            Self::Assign { scenario, goals, rounds, slice, changes } => {
                let (scenario, goals) =
                    (scenario.scenario(host), goals.into_iter().map(|own| [Goal::Nash, Goal::System][own as usize]));
                let assign = Assign::new(&scenario, goals)
                    .changes(changes)
                    .with(rounds, Assign::rounds)
                    .with(slice, Assign::slice);
                let assign = assign.with(out, Assign::out).with(threads, Assign::threads);
                reply(
                    &assign.execute_with(|own| {
                        watch.note(own.run.share(), || format!("{}, round {}", own.task, own.round))
                    })?,
                )
            }
            Self::Calibrate { study: source } => {
                let study = study(source);
                reply(
                    &Calibrate::new(&study)
                        .with(out, Calibrate::out)
                        .with(threads, Calibrate::threads)
                        .execute_with(of_study)?,
                )
            }
            Self::Compare { study: source } => {
                let study = study(source);
                reply(
                    &Compare::new(&study)
                        .with(out, Compare::out)
                        .with(threads, Compare::threads)
                        .execute_with(of_study)?,
                )
            }
        })
    }
}

/// The scenario's text, and what there is to say about the import.
fn load(
    Drawing { file, above, unit, layers, floors, storey_height, gap, people, allow_missing }: Drawing,
) -> Result<String, Error> {
    let imported = Import::new(file)
        .with(above, Import::above)
        .with(unit.as_deref(), Import::unit)
        .with(&layers, |import, (name, role)| import.layer(name, role))
        .with(&floors, |import, (id, layers)| import.floor(id, layers))
        .with(storey_height, Import::storey_height)
        .with(gap, Import::gap)
        .with(people, Import::people)
        .read()?;
    let scenario = embedding::draft_of(&imported, allow_missing)?;
    Ok(json!([text_of(&scenario, false)?, imported.to_string()]).to_string())
}

impl Instruments {
    fn on(self, trajectories: Trajectories) -> Measure {
        Measure::new(trajectories)
            .with(self.lines, |measure, [from, to]| measure.line(from, to))
            .with(self.areas, Measure::area)
            .with(self.travel_times, |measure, (from, to)| measure.travel_time(from, to))
            .with(self.frames, |measure, (first, last)| measure.frames(first, last))
            .with(self.during, |measure, (from, to)| measure.during(from, to))
            .with(self.frame_step, Measure::frame_step)
            .with(self.voronoi_cutoff, Measure::voronoi_cutoff)
            .with(self.gaussian_sigma, Measure::gaussian_sigma)
            .with(self.cell_size, Measure::cell_size)
            .with(self.jam_density, Measure::jam_density)
            .with(self.jam_speed, Measure::jam_speed)
            .with(self.interval, Measure::interval)
            .individuals(self.individuals)
    }
}

impl Cases {
    fn of<'a>(&self, scenario: &'a Scenario) -> Ensemble<'a> {
        let precision = self
            .precision
            .map(|(value, is_share)| if is_share { Precision::Relative(value) } else { Precision::Absolute(value) });
        Ensemble::new(scenario)
            .figure(&self.figure)
            .maps(self.maps)
            .with(self.runs, Ensemble::runs)
            .with(precision, Ensemble::precision)
            .with(&self.vary, |ensemble, (path, values)| ensemble.vary(path, values))
            .with(&self.uncertain, |ensemble, (path, ends, values)| match *ends {
                Some([min, max]) => ensemble.uncertain(path, min, max),
                None => ensemble.uncertain_among(path, values),
            })
    }
}

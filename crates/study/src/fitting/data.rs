//! Data that a model is held against, and how far it is from them.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use passus_files::Error;
use passus_run::{Prepared, Scenario, Status, Task, figures_by_path, input_of, run_quietly};
use rayon::prelude::*;
use serde_json::{Map, Value};

use super::failure::fault_of;
use super::format::{Objective, Purpose};
use super::remote::{self, PackedExcerpt};
use super::variables::{Candidate, replay};
use crate::calibration::{Excerpt, Fault};
use crate::statistics::mean;

/// A run that is stuck or lacks a figure is this many tolerances off, unless the others are further.
const MISSING: f64 = 30.0;
/// The first seeds of two sets are this far apart.
const SEEDS_APART: u64 = 100_000;

pub struct Data {
    pub id: String,
    /// The path of the item in the study file.
    pub path: String,
    pub purpose: Purpose,
    pub weight: f64,
    pub evidence: Evidence,
    /// A recording, once it has been packed for workers.
    pub packed: OnceLock<PackedExcerpt>,
}

pub enum Evidence {
    Recording(Box<Excerpt>, Objective),
    /// Each point's density, and its corridor.
    Curve(Vec<f64>, Vec<Probe>),
    Figures(Box<Probe>),
}

/// A scenario, and what was measured in its real counterpart.
pub struct Probe {
    pub scenario: Scenario,
    /// Each of the study's seeds gets this many runs.
    pub repeats: u64,
    pub measured: Vec<Measured>,
}

pub struct Measured {
    /// The path of the figure in a run's summary.
    pub path: String,
    pub value: f64,
    pub tolerance: f64,
}

/// The seeds of one evaluation.
#[derive(Clone, Copy)]
pub struct Seeds {
    pub first: u64,
    pub count: u64,
}

impl Seeds {
    /// The `number`th set of a study.
    pub fn set(seed: u64, number: u64, count: u64) -> Self {
        Self { first: seed.wrapping_add(number * SEEDS_APART), count }
    }

    fn each(self, repeats: u64) -> impl ParallelIterator<Item = u64> {
        (0..(self.count * repeats) as usize)
            .into_par_iter()
            .with_max_len(1)
            .map(move |own| self.first.wrapping_add(own as u64))
    }
}

pub struct Judged {
    pub misfit: f64,
    /// Each measured figure has its mean here, or None unless every run had it.
    pub figures: Vec<Option<f64>>,
}

impl Data {
    pub fn excerpt(&self) -> Option<&Excerpt> {
        if let Evidence::Recording(excerpt, _) = &self.evidence { Some(excerpt) } else { None }
    }

    pub fn probes(&self) -> &[Probe] {
        match &self.evidence {
            Evidence::Recording(..) => &[],
            Evidence::Curve(_, probes) => probes,
            Evidence::Figures(probe) => std::slice::from_ref(probe),
        }
    }

    pub fn judge(&self, model: &Candidate, seeds: Seeds) -> Result<Judged, Fault> {
        if let Evidence::Recording(_, objective) = &self.evidence {
            return Ok(Judged { misfit: self.replay_misfits(model, seeds, &[*objective])?[0], figures: Vec::new() });
        }
        let found: Vec<_> = self.probes().par_iter().with_max_len(1).map(|probe| probe.errors(model, seeds)).collect();
        let (errors, figures): (Vec<f64>, _) =
            found.into_iter().collect::<Result<Vec<_>, _>>()?.concat().into_iter().unzip();
        Ok(Judged { misfit: mean(errors.iter().map(|error| error * error)), figures })
    }

    /// Gives each objective's mean misfit over the seeds. Only a recording has any.
    pub fn replay_misfits(&self, model: &Candidate, seeds: Seeds, objectives: &[Objective]) -> Result<Vec<f64>, Fault> {
        let Some(excerpt) = self.excerpt() else { return Ok(Vec::new()) };
        let misfits = |seed| match &model.host.workers {
            Some(workers) => {
                remote::ask(workers, self.packed.get_or_init(|| PackedExcerpt::of(excerpt)), model, seed, objectives)
            }
            None => replay(excerpt, model, seed, objectives),
        };
        let by_seed: Vec<Vec<f64>> = seeds.each(1).map(misfits).collect::<Result<_, _>>()?;
        Ok((0..objectives.len()).map(|index| mean(by_seed.iter().map(|misfits| misfits[index]))).collect())
    }
}

/// A run's figures, of which a stuck one has none, or why the scenario cannot run.
type Figures = Result<BTreeMap<String, Option<f64>>, Fault>;

/// Asks a worker for the figures of a scenario that is written out.
#[derive(serde::Serialize)]
struct FiguresTask(Value);

impl Task for FiguresTask {
    const KIND: &str = "Figures";
}

/// The error is that of a model from outside.
pub fn figures_of(scenario: &Scenario) -> Result<Figures, Error> {
    let prepared = match Prepared::new(scenario) {
        Ok(prepared) => prepared,
        Err(error) => return Ok(Err(fault_of(error))),
    };
    let summary = run_quietly(&prepared, &mut |_| ControlFlow::Continue(()))?.0;
    Ok(Ok(if summary.status == Status::Stuck { BTreeMap::new() } else { figures_by_path(&summary) }))
}

impl Probe {
    /// The scenario's own model, if it names one.
    pub fn own_model(&self) -> Option<Map<String, Value>> {
        let mut model = input_of(&self.scenario).document.clone().section("model")?.as_object()?.clone();
        if let Some(Value::String(name)) =
            model.get_mut("preset").filter(|name| name.as_str().is_some_and(passus_models::is_preset_file))
        {
            *name =
                std::path::absolute(input_of(&self.scenario).document.folder().join(&name)).ok()?.display().to_string();
        }
        Some(model)
    }

    pub fn under(&self, model: &Candidate, seed: u64) -> Scenario {
        let mut scenario = model.host.for_scenario(&self.scenario);
        scenario.set("model", &Value::from(model.section.clone()).to_string()).set("seed", &seed.to_string());
        scenario
    }

    /// Gives each figure's error, counted in tolerances, and its mean.
    fn errors(&self, model: &Candidate, seeds: Seeds) -> Result<Vec<(f64, Option<f64>)>, Fault> {
        let run = |seed| -> Result<_, Error> {
            let scenario = self.under(model, seed);
            Ok(match &model.host.workers {
                Some(workers) => workers.ask(&FiguresTask(serde_json::json!(input_of(&scenario).written_out()?.0)))?,
                None => figures_of(&scenario)?,
            })
        };
        let runs: Vec<_> = seeds
            .each(self.repeats)
            .map(|seed| run(seed).map_err(|error| model.failure.note(error))?)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<_, _>>()?;
        let error = |Measured { path, value, tolerance }: &Measured| {
            let found: Vec<f64> = runs.iter().filter_map(|figures| *figures.get(path)?).collect();
            let (share, centre) = (found.len() as f64 / runs.len() as f64, mean(found.iter().copied()));
            let error = if found.is_empty() { 0.0 } else { (centre - value).abs() / tolerance };
            (error + (1.0 - share) * MISSING, Some(centre).filter(|_| share == 1.0))
        };
        Ok(self.measured.iter().map(error).collect())
    }
}

//! The model of a study, and which of its parameters are fitted within which bounds.

use std::path::Path;

use passus_files::{Error, VERSION};
use passus_models::{Choice, Dial};
use passus_run::{Host, input_of};
use passus_scenario::{FORMAT, Problems, nearest_name};
use serde_json::{Map, Value, json};

use super::failure::Failure;
use super::format::{Bounds, Objective};
use super::input::Study;
use crate::calibration::{Excerpt, Fault, Replayed, Variable};

/// Without bounds, a parameter may shrink or grow by this factor.
const USUAL_FACTOR: f64 = 4.0;
/// People's speeds and bodies are better known, so they get this smaller factor.
const FACTOR_FOR_PEOPLE: f64 = 1.5;

pub struct Tunable {
    /// The `model` section as a scenario would have it, with the values that were given.
    pub section: Map<String, Value>,
    pub dials: Vec<Dial>,
    pub variables: Vec<Variable>,
    host: Host,
    pub failure: Failure,
}

/// A model with one set of values.
pub struct Candidate {
    pub section: Map<String, Value>,
    pub host: Host,
    pub failure: Failure,
}

impl Tunable {
    /// `prefix` leads to the keys `model` and `fit`. An empty `fit` gets those that `is_usual` takes.
    pub fn read(
        section: &mut Map<String, Value>,
        fit: &mut Bounds,
        prefix: &str,
        is_usual: impl Fn(&Dial) -> bool,
        study: &Study,
        problems: &mut Problems,
    ) -> Option<Self> {
        let path = format!("{prefix}model");
        let choice = Choice::alone(section, study.folder(), &path, &input_of(&study.0).host.plugins, problems);
        choice.refuse_missing(problems);
        if problems.has_error_at(&path) {
            return None;
        }
        let dials = choice.dials();
        if fit.is_empty() {
            // Whoever gave bounds to parameters of their own wants those fitted.
            let has_own = dials.iter().any(|dial| dial.has_bounds);
            let usual = dials.iter().filter(|dial| if has_own { dial.has_bounds } else { is_usual(dial) });
            fit.extend(usual.map(|dial| (dial.key.clone(), Vec::new())));
        }
        *fit = std::mem::take(fit).into_iter().map(|(key, bounds)| (key.trim().to_lowercase(), bounds)).collect();
        let mut variables = Vec::new();
        for (key, bounds) in fit {
            let dial = dials.iter().find(|dial| dial.key == *key).ok_or_else(|| {
                let cause = format!(
                    "with these settings, the model {} has no number {key:?} that has an effect",
                    section["type"]
                );
                (cause, nearest_name(key, &dials.iter().map(|dial| dial.key.as_str()).collect::<Vec<_>>()))
            });
            match dial.and_then(|dial| variable(dial, bounds)) {
                Ok(variable) => {
                    *bounds = variable.bounds.into();
                    variables.push(variable);
                }
                Err((cause, remedy)) => problems.error(format!("{prefix}fit.{key}"), cause, remedy),
            }
        }
        variables.sort_by_key(|variable| dials.iter().position(|dial| dial.key == variable.key));
        Some(Self {
            section: section.clone(),
            dials,
            variables,
            host: input_of(&study.0).host.clone(),
            failure: Failure::default(),
        })
    }

    /// The model with these values of the variables.
    pub fn with(&self, values: &[f64]) -> Candidate {
        let number =
            |variable: &Variable, value: f64| if variable.is_whole { json!(value as i64) } else { json!(value) };
        let fitted =
            self.variables.iter().zip(values).map(|(variable, &value)| (variable.key.clone(), number(variable, value)));
        let section = self.section.clone().into_iter().chain(fitted).collect();
        Candidate { section, host: self.host.clone(), failure: self.failure.clone() }
    }

    /// The values that the model had, whatever the bounds.
    pub fn before(&self) -> Vec<f64> {
        self.variables.iter().filter_map(|variable| self.value_of(&variable.key)).collect()
    }

    pub fn value_of(&self, key: &str) -> Option<f64> {
        self.dials.iter().find(|dial| dial.key == key).map(|dial| dial.value)
    }

    /// A preset file. It holds every number, so that it does not change with the preset that it began from.
    pub fn preset(&self, name: &str, values: &[f64]) -> Value {
        let mut model = self.with(values).section;
        for dial in &self.dials {
            model.entry(&dial.key).or_insert(if dial.is_whole { json!(dial.value as i64) } else { json!(dial.value) });
        }
        json!({"format": FORMAT, "passus": VERSION, "name": name, "model": model})
    }
}

fn variable(
    Dial { key, value, limits: [least, most], is_whole, has_bounds, .. }: &Dial,
    given: &[f64],
) -> Result<Variable, Fault> {
    let factor = if ["mean_speed", "radius"].contains(&key.as_str()) { FACTOR_FOR_PEOPLE } else { USUAL_FACTOR };
    let bounds = match *given {
        [] if *least == f64::MIN => {
            return Err((format!("{key:?} has no bounds"), "give its least and its greatest value".into()));
        }
        [] if *is_whole || *has_bounds || *value <= 0.0 || [*least, *most] == [0.0, 1.0] => [*least, *most],
        [] => [(value / factor).max(*least), (value * factor).min(*most)].map(|bound| (bound * 1e4).round() / 1e4),
        [low, high]
            if *least <= low && low < high && high <= *most && !(*is_whole && low.fract() + high.fract() != 0.0) =>
        {
            [low, high]
        }
        _ => {
            let kind = if *is_whole { "whole numbers" } else { "numbers" };
            return Err((
                format!("{key:?} cannot be fitted within {given:?}"),
                format!("give two {kind} from {least} to {most}, the lower first"),
            ));
        }
    };
    Ok(Variable { key: key.clone(), start: value.clamp(bounds[0], bounds[1]), bounds, is_whole: *is_whole })
}

impl Candidate {
    /// Its section has been checked, apart from how its values go together.
    pub fn choice(&self) -> Result<Choice, Fault> {
        let (mut problems, plugins) = (Problems::default(), &self.host.plugins);
        let choice = Choice::alone(&mut self.section.clone(), Path::new(""), "model", plugins, &mut problems);
        choice.refuse_missing(&mut problems);
        problems.first_error().map_or(Ok(choice), Err)
    }

    pub fn replay<'a>(&self, excerpt: &'a Excerpt, seed: u64) -> Result<Replayed<'a>, Fault> {
        let choice = self.choice()?;
        excerpt.prepare(&choice)?;
        // Once the excerpt is prepared, only the model can fail.
        excerpt.replay(&choice, seed).map_err(|(cause, _)| self.failure.note(Error::Module(cause)))
    }
}

/// The misfit for each objective.
pub fn replay(excerpt: &Excerpt, model: &Candidate, seed: u64, objectives: &[Objective]) -> Result<Vec<f64>, Fault> {
    model.replay(excerpt, seed).map(|replayed| objectives.iter().map(|own| replayed.misfit(own.measure())).collect())
}

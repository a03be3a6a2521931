//! Searching for one model's values, and judging what was found.

use std::ops::ControlFlow;

use passus_files::VERSION;
use passus_run::Status;
use rayon::prelude::*;

use super::calibration::{Calibration, DataFit, FigureFit, FittedParameter, TimesTest};
use super::data::{Data, Evidence, Judged, Seeds};
use super::format::{Method, Purpose, StudyFile, name_of};
use super::variables::Tunable;
use crate::calibration::{Excerpt, Fault, Measure, Regressed, Regression, Search, Variable};
use crate::progress::StudyProgress;
use crate::statistics::{kolmogorov_smirnov, sorted, within};

/// The figures before and after are means of at least this many seeds.
const JUDGING_SEEDS: u64 = 10;

#[derive(Default)]
pub struct Found {
    pub values: Vec<f64>,
    pub history: Vec<f64>,
    pub standard_errors: Vec<Option<f64>>,
    /// A regression lists the recording, the id and the fit of each person.
    pub individuals: Vec<(String, u32, Regressed)>,
    pub was_interrupted: bool,
    pub has_settled: bool,
}

pub struct Work {
    pub file: StudyFile,
    pub tunable: Tunable,
    pub data: Vec<Data>,
}

impl Work {
    fn fitted(&self) -> Vec<&Data> {
        self.data.iter().filter(|data| data.purpose == Purpose::Calibration).collect()
    }

    pub fn search(&self, mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>) -> Result<Found, Fault> {
        let (StudyFile { seed, seeds, method, evaluations, .. }, variables, fitted) =
            (&self.file, &self.tunable.variables, self.fitted());
        let misfits = |values: &[f64], set: u64| {
            let (model, seeds) = (self.tunable.with(values), Seeds::set(*seed, set, *seeds));
            fitted
                .par_iter()
                .with_max_len(1)
                .map(|data| Ok(data.judge(&model, seeds)?.misfit))
                .collect::<Result<Vec<_>, Fault>>()
        };
        // Seer's measures have units of their own, so among other data each counts relative to where it began.
        let at_start = misfits(&variables.iter().map(|variable| variable.start).collect::<Vec<_>>(), 0)?;
        let scale = |(data, start): (&&Data, f64)| {
            data.weight / if fitted.len() > 1 && data.excerpt().is_some() { start.max(1e-9) } else { 1.0 }
        };
        let (weights, all) = (
            fitted.iter().zip(at_start).map(scale).collect::<Vec<_>>(),
            fitted.iter().map(|data| data.weight).sum::<f64>(),
        );
        let misfit = |values: &[f64], set: u64| {
            misfits(values, set).map_or(f64::INFINITY, |misfits| {
                misfits.iter().zip(&weights).map(|(own, weight)| own * weight / all).sum()
            })
        };
        let evolves = *method == Method::Evolution;
        let total = evaluations.unwrap_or((if evolves { 100 } else { 40 }) * variables.len().max(2));
        let fit =
            Search { variables, evolves, evaluations: total, seed: *seed, misfit: &misfit }.minimise(|done, least| {
                if self.tunable.failure.check().is_err() {
                    return ControlFlow::Break(());
                }
                watch(StudyProgress {
                    done,
                    total,
                    message: &format!("{done} of at most {total} evaluations, least misfit {least:.4}"),
                })
            });

        Ok(Found {
            values: fit.values,
            history: fit.history,
            was_interrupted: fit.was_interrupted,
            has_settled: fit.has_settled,
            ..Found::default()
        })
    }

    fn with_regression<T>(&self, work: impl FnOnce(Regression) -> T) -> T {
        let model = |values: &[f64]| {
            let mut model = self.tunable.with(values);
            // Recorded heads come closer than the model's bodies, and no speed limit may hide an acceleration.
            let bare =
                [("time_step", Regression::TIME_STEP.into()), ("contact", false.into()), ("top_speed", 3.into())];
            model.section.extend(bare.map(|(key, value)| (key.to_owned(), value)));
            model.choice()
        };
        let reach = self
            .tunable
            .variables
            .iter()
            .find(|variable| variable.key == "reach")
            .map(|variable| variable.bounds[1])
            .or(self.tunable.value_of("reach"));
        work(Regression {
            variables: &self.tunable.variables,
            model: &model,
            reach: reach.unwrap_or(f64::INFINITY) + 0.5,
        })
    }

    pub fn regress(&self, mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>) -> Result<Found, Fault> {
        const PEOPLE_A_STEP: usize = 16;
        let excerpts: Vec<&Excerpt> = self.fitted().into_iter().filter_map(Data::excerpt).collect();
        self.with_regression(|regression| {
            let Regressed { values, standard_errors, .. } = regression.of_all(&excerpts)?;
            let mut found = Found { values, standard_errors, ..Found::default() };
            let (mut done, total) = (0, excerpts.iter().map(|excerpt| excerpt.people()).sum());
            for (data, excerpt) in self.fitted().into_iter().zip(excerpts) {
                for from in (0..excerpt.people()).step_by(PEOPLE_A_STEP) {
                    if watch(StudyProgress {
                        done,
                        total,
                        message: &format!("{done} of {total} people fitted one by one"),
                    })
                    .is_break()
                    {
                        return Ok(Found { was_interrupted: true, ..found });
                    }
                    let people = from..(from + PEOPLE_A_STEP).min(excerpt.people());
                    done += people.len();
                    let fits = regression.of_each(excerpt, people, &found.values);
                    found.individuals.extend(fits.into_iter().map(|(id, fit)| (data.id.clone(), id, fit)));
                }
            }
            Ok(found)
        })
    }

    /// The seeds on which the values before and after are judged.
    pub fn fresh_seeds(&self, count: u64) -> Seeds {
        Seeds::set(self.file.seed, Search::UNUSED_SEEDS, count)
    }

    fn judge(&self, data: &Data, values: &[f64]) -> Option<Judged> {
        match data.excerpt() {
            Some(excerpt) if self.file.method == Method::Regression => Some(Judged {
                misfit: self.with_regression(|own| own.misfit(excerpt, values)).ok()?,
                figures: Vec::new(),
            }),
            Some(_) => data.judge(&self.tunable.with(values), self.fresh_seeds(self.file.seeds)).ok(),
            None => data.judge(&self.tunable.with(values), self.fresh_seeds(self.file.seeds.max(JUDGING_SEEDS))).ok(),
        }
    }

    fn test_times(&self, excerpt: &Excerpt, values: &[f64]) -> Option<TimesTest> {
        excerpt.check(Measure::WalkingTimes).ok()?;
        let simulated = self.tunable.with(values).replay(excerpt, self.fresh_seeds(1).first).ok()?.walking_times();
        let [distance, p] = kolmogorov_smirnov(&excerpt.walking_times.times, &simulated.times);
        Some(TimesTest { people: simulated.times.len(), censored: simulated.censored(), distance, p })
    }

    fn fit_of(&self, data: &Data, sets: [&[f64]; 2]) -> DataFit {
        let judged = sets.map(|values| self.judge(data, values));
        let figure = |(index, own): (usize, &super::data::Measured)| {
            let [before, after] =
                judged.each_ref().map(|judged| judged.as_ref().and_then(|judged| judged.figures[index]));
            let name = match &data.evidence {
                Evidence::Curve(densities, _) => format!("{:.2} per m²", densities[index]),
                _ => own.path.clone(),
            };
            FigureFit { name, measured: own.value, tolerance: own.tolerance, before, after }
        };
        let [before, after] =
            judged.each_ref().map(|judged| judged.as_ref().map(|judged| judged.misfit).filter(|own| own.is_finite()));
        DataFit {
            id: data.id.clone(),
            fitted: data.purpose == Purpose::Calibration,
            objective: match data.evidence {
                Evidence::Recording(..) if self.file.method == Method::Regression => "accelerations".into(),
                Evidence::Recording(_, objective) => name_of(objective),
                Evidence::Curve(..) => "curve".into(),
                Evidence::Figures(_) => "figures".into(),
            },
            before,
            after,
            figures: data.probes().iter().flat_map(|probe| &probe.measured).enumerate().map(figure).collect(),
            walking_times: data
                .excerpt()
                .and_then(|own| Some([self.test_times(own, sets[0])?, self.test_times(own, sets[1])?])),
        }
    }

    pub fn conclude(&self, found: &Found, mut warnings: Vec<String>) -> Calibration {
        let (before, mut parameters) = (self.tunable.before(), Vec::new());
        for (index, (variable, &value)) in self.tunable.variables.iter().zip(&found.values).enumerate() {
            let individual = sorted(&found.individuals.iter().map(|(.., fit)| fit.values[index]).collect::<Vec<_>>());
            parameters.push(FittedParameter {
                key: variable.key.clone(),
                before: before[index],
                value,
                bounds: variable.bounds,
                standard_error: found.standard_errors.get(index).copied().flatten(),
                individual_quartiles: (!individual.is_empty())
                    .then(|| [0.25, 0.5, 0.75].map(|share| within(&individual, share))),
            });
        }
        let data: Vec<_> = self.data.par_iter().map(|data| self.fit_of(data, [&before, &found.values])).collect();
        warnings.extend(doubts_about_fit(&self.tunable.variables, found, &data));
        Calibration {
            passus: VERSION.into(),
            name: self.file.name.clone(),
            status: if found.was_interrupted { Status::Interrupted } else { Status::Finished },
            model: name_of(&self.file.model["type"]),
            method: name_of(self.file.method),
            evaluations: found.history.len(),
            parameters,
            data,
            warnings,
        }
    }
}

/// Why a finished fit may not be what it seems.
fn doubts_about_fit(variables: &[Variable], found: &Found, data: &[DataFit]) -> Vec<String> {
    let (history, fitted) = (&found.history, || data.iter().filter(|data| data.fitted));
    let at_bounds = variables.iter().zip(&found.values).filter(|(variable, value)| variable.is_at_bound(**value));
    let at_bounds: Vec<_> = at_bounds.map(|(variable, _)| variable.key.as_str()).collect();
    let is_level = history.len() > 1 && history.iter().all(|misfit| *misfit == history[0]);
    let has_gained =
        fitted().any(|data| data.after.is_some_and(|after| data.before.is_none_or(|before| after < before)));
    let doubts = [
        (!at_bounds.is_empty(), format!("{} ended at a bound; widen the bounds if values beyond make sense", at_bounds.join(", "))),
        (is_level, "all values gave the same misfit, so nothing was fitted; check that these parameters act on these data".into()),
        (!has_gained && !is_level, "on other seeds the fit is no better than the start, so the search only followed chance; raise --seeds, or keep the old values".into()),
        (fitted().flat_map(|data| &data.figures).any(|own| own.after.is_none()), "with the fitted values, some runs are stuck or lack a measured figure; do not use them before you have seen why".into()),
        (has_gained && !found.has_settled && !found.was_interrupted && is_still_falling(history), "the misfit was still falling when the evaluations ran out; allow more with --evaluations".into()),
    ];
    doubts.into_iter().filter_map(|(applies, doubt)| applies.then_some(doubt)).collect()
}

/// Whether the last fifth of a search gained over a fiftieth of all that it gained.
fn is_still_falling(history: &[f64]) -> bool {
    let least = |count: usize| history.iter().take(count).copied().fold(f64::INFINITY, f64::min);
    let [start, earlier, end] = [1, history.len() * 4 / 5, history.len()].map(least);
    earlier - end > 0.02 * (start - end)
}

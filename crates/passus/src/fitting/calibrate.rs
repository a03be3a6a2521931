//! Fitting one model to a study's data, from the checks to the finished folder.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_scenario::TableFormat;
use passus_study::calibration::{Excerpt, Fault, Measure, Regressed, Regression, Search};
use passus_study::statistics::{kolmogorov_smirnov, sorted, within};
use rayon::prelude::*;

use super::data::{Data, Evidence, Judged, Seeds};
use super::format::{Method, Purpose, StudyFile, name_of};
use super::knobs::Tunable;
use super::{Calibration, DataFit, FigureFit, FittedParameter, Study, TimesTest, calibration_page, checks, doubts};
use crate::folder::{self, Destination, Files, Kind};
use crate::measure::table_file::{TableFile, row};
use crate::{Error, Status, StudyProgress, VERSION};

/// The figures before and after are means of at least this many seeds.
const JUDGING_SEEDS: u64 = 10;

/// A calibration and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibrate<'a> {
    study: &'a Study,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
}

pub(super) struct Work {
    pub file: StudyFile,
    pub tunable: Tunable,
    pub data: Vec<Data>,
}

#[derive(Default)]
pub(super) struct Found {
    pub values: Vec<f64>,
    pub history: Vec<f64>,
    standard_errors: Vec<Option<f64>>,
    /// Of a regression: the recording, the person and their fit.
    pub individuals: Vec<(String, u32, Regressed)>,
    pub was_interrupted: bool,
    pub has_settled: bool,
}

impl<'a> Calibrate<'a> {
    /// A calibration on all cores that writes nothing.
    pub fn new(study: &'a Study) -> Self {
        Self { study, out: None, threads: None }
    }

    /// Writes a folder with `preset.json` and the report. It replaces an earlier calibration there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Uses at most this many threads, which changes no result.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Searches to the end.
    pub fn execute(self) -> Result<Calibration, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Searches, and calls `watch` after each step. Breaking ends it with the best values so far.
    pub fn execute_with(
        self,
        watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send,
    ) -> Result<Calibration, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Calibration)).transpose()?;
        crate::run::study_threads(&self.study.0, self.threads)?.install(|| {
            let (file, (tunable, data), warnings) =
                self.study.read(|file, problems| checks::read(self.study, file, problems))?;
            let work = Work { file, tunable, data };
            let found = if work.file.method == Method::Regression { work.regress(watch) } else { work.search(watch) };
            let found = found.map_err(|(cause, remedy)| Error::input(cause, remedy))?;
            work.tunable.failure.check()?;
            let calibration = work.conclude(&found, warnings);
            work.tunable.failure.check()?;
            if let Some(folder) = destination.map(Destination::stage).transpose()? {
                folder.files.write_json(folder::PRESET, &work.tunable.preset(&work.file.name, &found.values))?;
                folder.files.write_json(folder::STUDY, &work.file.stored())?;
                folder.files.write_json(folder::CALIBRATION, &calibration)?;
                folder.files.write(folder::REPORT, &calibration_page::of(&work, &found, &calibration))?;
                write_individuals(&folder.files, &work.tunable, &found)?;
                work.tunable.failure.check()?;
                folder.commit(found.was_interrupted)?;
            }
            Ok(calibration)
        })
    }
}

impl Work {
    fn fitted(&self) -> Vec<&Data> {
        self.data.iter().filter(|data| data.purpose == Purpose::Calibration).collect()
    }

    fn search(&self, mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>) -> Result<Found, Fault> {
        let (StudyFile { seed, seeds, method, evaluations, .. }, knobs, fitted) =
            (&self.file, &self.tunable.knobs, self.fitted());
        let misfits = |values: &[f64], set: u64| {
            let (model, seeds) = (self.tunable.with(values), Seeds::set(*seed, set, *seeds));
            fitted
                .par_iter()
                .with_max_len(1)
                .map(|data| Ok(data.judge(&model, seeds)?.misfit))
                .collect::<Result<Vec<_>, Fault>>()
        };
        // Seer's measures have units of their own, so among other data each counts relative to where it began.
        let at_start = misfits(&knobs.iter().map(|knob| knob.start).collect::<Vec<_>>(), 0)?;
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
        let total = evaluations.unwrap_or((if evolves { 100 } else { 40 }) * knobs.len().max(2));
        let fit =
            Search { knobs, evolves, evaluations: total, seed: *seed, misfit: &misfit }.minimise(|done, least| {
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
            .knobs
            .iter()
            .find(|knob| knob.key == "reach")
            .map(|knob| knob.bounds[1])
            .or(self.tunable.value_of("reach"));
        work(Regression { knobs: &self.tunable.knobs, model: &model, reach: reach.unwrap_or(f64::INFINITY) + 0.5 })
    }

    fn regress(&self, mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>) -> Result<Found, Fault> {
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

    fn conclude(&self, found: &Found, mut warnings: Vec<String>) -> Calibration {
        let (before, mut parameters) = (self.tunable.before(), Vec::new());
        for (index, (knob, &value)) in self.tunable.knobs.iter().zip(&found.values).enumerate() {
            let individual = sorted(&found.individuals.iter().map(|(.., fit)| fit.values[index]).collect::<Vec<_>>());
            parameters.push(FittedParameter {
                key: knob.key.clone(),
                before: before[index],
                value,
                bounds: knob.bounds,
                standard_error: found.standard_errors.get(index).copied().flatten(),
                individual_quartiles: (!individual.is_empty())
                    .then(|| [0.25, 0.5, 0.75].map(|share| within(&individual, share))),
            });
        }
        let data: Vec<_> = self.data.par_iter().map(|data| self.fit_of(data, [&before, &found.values])).collect();
        warnings.extend(doubts::about_fit(&self.tunable.knobs, found, &data));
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

fn write_individuals(files: &Files, tunable: &Tunable, found: &Found) -> Result<(), Error> {
    let columns = ["data", "id", "samples", "misfit", "parameter", "value", "standard_error"];
    let mut table = TableFile::new(files, "individuals", TableFormat::Csv, &columns);
    for (data, id, Regressed { values, standard_errors, samples, misfit }) in &found.individuals {
        for ((knob, &value), &error) in tunable.knobs.iter().zip(values).zip(standard_errors) {
            table.add(row![data.as_str(), *id, *samples as f64, *misfit, knob.key.as_str(), value, error]);
        }
    }
    table.finish()
}

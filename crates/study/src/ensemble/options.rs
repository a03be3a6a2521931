//! An ensemble's options, their checks, and the cases that they make.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use passus_files::{Error, Problem};
use passus_run::{Prepared, Scenario, figures_by_path, input_of, run_quietly};
use passus_scenario::nearest_name;

use super::cases::{Case, Range, Settings, fingerprint, with_settings};

pub const EGRESS_TIME: &str = "egress_time";
const MOST_RUNS: usize = 1_000_000;

/// How far the ends of a confidence interval may be from their estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// In the figure's own unit.
    Absolute(f64),
    /// As a share of the estimate.
    Relative(f64),
}

/// An ensemble and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Ensemble<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) other: Option<&'a Scenario>,
    pub(super) runs: Option<NonZero<usize>>,
    pub(super) varied: Vec<(String, Vec<String>)>,
    pub(super) uncertain: Vec<(String, Range)>,
    pub(super) precision: Option<Precision>,
    pub(super) figure: String,
    pub(super) maps: bool,
    pub(super) out: Option<PathBuf>,
    pub(super) threads: Option<NonZero<usize>>,
}

impl<'a> Ensemble<'a> {
    /// 100 runs on all cores, from the scenario's seed upwards, with nothing written.
    pub fn new(scenario: &'a Scenario) -> Self {
        let (other, runs, varied, uncertain, precision, out, threads) = Default::default();
        Self {
            scenario,
            other,
            runs,
            varied,
            uncertain,
            precision,
            figure: EGRESS_TIME.into(),
            maps: true,
            out,
            threads,
        }
    }

    /// The seeds for each case. With a precision it is the most, and 2000 by default.
    pub fn runs(self, runs: NonZero<usize>) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Makes a case of each value, as [`Scenario::set`] takes them. Several paths give all combinations.
    pub fn vary(mut self, path: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.varied.push((path.into(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Draws a number evenly from a range for each run, and gives its Sobol indices.
    pub fn uncertain(mut self, path: &str, min: f64, max: f64) -> Self {
        self.uncertain.push((path.into(), Range::Between([min, max])));
        self
    }

    /// The same for one of several values, each as likely.
    pub fn uncertain_among(mut self, path: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.uncertain.push((path.into(), Range::Among(values.into_iter().map(Into::into).collect())));
        self
    }

    /// Runs another scenario on the same seeds and values, and gives the difference.
    pub fn against(self, other: &'a Scenario) -> Self {
        Self { other: Some(other), ..self }
    }

    /// Stops once the figure's mean and 95th percentile are known so well, in every case.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// The figure that precision, differences and indices are about, by its path in a run's summary. The default is `egress_time`.
    pub fn figure(self, path: &str) -> Self {
        Self { figure: path.trim().into(), ..self }
    }

    /// Whether the report maps how often each place jams.
    pub fn maps(self, maps: bool) -> Self {
        Self { maps, ..self }
    }

    /// Writes a folder. Runs that were made for it before are not made again.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Makes at most this many runs at once, which changes no result.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    pub(super) fn check(&self, runs: usize) -> Result<(), Error> {
        let paths: Vec<_> =
            self.varied.iter().map(|(path, _)| path).chain(self.uncertain.iter().map(|(path, _)| path)).collect();
        let for_each_seed =
            if self.uncertain.is_empty() { 1 } else { self.uncertain.len() + 3 } * (1 + self.other.iter().count());
        let all = self
            .varied
            .iter()
            .fold(runs.saturating_mul(for_each_seed), |all, (_, values)| all.saturating_mul(values.len()));
        // A number, an id and `*` can name the same value, and the later path would undo the earlier.
        let places = |path: &str| input_of(self.scenario).document.find(path).map(|found| found.places).ok();
        let undoes = |later: &str, earlier: &str| {
            let both = places(later).zip(places(earlier));
            later == earlier || both.is_some_and(|(later, earlier)| earlier.iter().all(|own| later.contains(own)))
        };
        let twice = paths.iter().enumerate().find(|(index, path)| paths[..*index].iter().any(|own| undoes(path, own)));
        let (cause, remedy) = match (self.precision, twice) {
            (_, Some((_, path))) => (format!("{path} is varied twice"), "give all its values at once"),
            _ if paths.iter().any(|path| *path == "seed") => (
                "the ensemble varies the seed itself".into(),
                "give the first with --seed, and their number with --runs",
            ),
            _ if all == 0 => ("a path is varied over no values".into(), "write it like sources.0.count=50,100"),
            _ if all > MOST_RUNS => {
                (format!("that makes {all} runs, and the limit is {MOST_RUNS}"), "ask for fewer runs or values")
            }
            (Some(Precision::Absolute(value) | Precision::Relative(value)), _)
                if !(value > 0.0 && value.is_finite()) =>
            {
                (format!("a precision of {value} cannot be reached"), "give one above 0, such as 2%")
            }
            _ => return Ok(()),
        };
        Err(Error::input(cause, remedy))
    }
}

impl Ensemble<'_> {
    /// Checks every case before any is run.
    pub(super) fn cases(&self) -> Result<Vec<Case>, Error> {
        let mut combinations = vec![Settings::new()];
        for (path, values) in &self.varied {
            let extended = |settings: &Settings| {
                values
                    .iter()
                    .map(|value| [&settings[..], &[(path.clone(), value.clone())]].concat())
                    .collect::<Vec<_>>()
            };
            combinations = combinations.iter().flat_map(extended).collect();
        }
        let mut cases = Vec::<Case>::new();
        for (layout, scenario) in [self.scenario].into_iter().chain(self.other).enumerate() {
            for (index, settings) in combinations.iter().enumerate() {
                let mut scenario = with_settings(scenario, settings);
                cases.first().into_iter().for_each(|first| _ = scenario.set("seed", &first.complete.seed.to_string()));
                let baseline = if layout == 0 { (index > 0).then_some(0) } else { Some(index) };
                let mut case = Case { settings: settings.clone(), baseline, ..self.case(scenario)? };
                case.layout.take_if(|_| index > 0);
                let title = self.other.map(|_| format!("{}: {}", ["A", "B"][layout], case.name));
                let parts: Vec<_> =
                    title.into_iter().chain(settings.iter().map(|(path, value)| format!("{path}={value}"))).collect();
                if !parts.is_empty() {
                    case.name = parts.join(", ");
                }
                cases.push(case);
            }
        }
        Ok(cases)
    }

    fn case(&self, scenario: Scenario) -> Result<Case, Error> {
        let prepared = Prepared::new(&scenario)?;
        let (summary, _, scene) = run_quietly(&prepared, &mut |_| ControlFlow::Break(()))?;
        let figures = figures_by_path(&summary);
        if !figures.contains_key(&self.figure) {
            let known: Vec<_> = figures.keys().map(String::as_str).collect();
            return Err(Error::input(
                format!("a run's summary has no figure {:?}", self.figure),
                nearest_name(&self.figure, &known),
            ));
        }
        let range = |(path, range): &(String, Range)| Ok((path.clone(), checked(&scenario, path, range)?));
        let unseeded = passus_scenario::Scenario { seed: 0, ..prepared.complete.clone() };
        // The code of a model from outside may have changed since an earlier ensemble, so no run of that counts.
        let occasion = prepared.model.has_plugins().then(|| std::time::UNIX_EPOCH.elapsed().unwrap_or_default());
        Ok(Case {
            name: prepared.complete.name.clone(),
            settings: Vec::new(),
            baseline: None,
            uncertain: self.uncertain.iter().map(range).collect::<Result<_, Error>>()?,
            fingerprint: fingerprint(
                occasion.map_or(0, |time| time.as_nanos() as u64),
                &serde_json::json!(unseeded).to_string(),
            ),
            warnings: prepared.warnings.iter().map(Problem::in_brief).collect(),
            origin: prepared.origin,
            complete: prepared.complete,
            scene,
            layout: Some(match Arc::into_inner(prepared.world) {
                Some(world) => world.layout,
                // A model from outside may still hold the world.
                None => input_of(&scenario).layout()?.1,
            }),
            scenario,
        })
    }
}

/// A range whose ends the scenario takes. It is one of whole numbers if the scenario takes no others there.
fn checked(scenario: &Scenario, path: &str, range: &Range) -> Result<Range, Error> {
    let takes = |value: String| input_of(&with_settings(scenario, &[(path.into(), value)])).layout().map(drop);
    match *range {
        Range::Among(ref values) if values.len() > 1 => {
            values.iter().cloned().try_for_each(takes).map(|()| range.clone())
        }
        Range::Between([min, max]) if min < max && (max - min).is_finite() => {
            [min, max].iter().map(f64::to_string).try_for_each(takes)?;
            let is_whole = min.fract() == 0.0 && max.fract() == 0.0 && takes((min + 0.5).to_string()).is_err();
            Ok(if is_whole { Range::Whole([min, max]) } else { range.clone() })
        }
        _ => Err(Error::input(
            format!("the uncertain {path} has no range"),
            "give MIN:MAX with the lower first, or several values",
        )),
    }
}

//! Which runs an ensemble consists of.

use std::ops::ControlFlow;

use passus_scenario::{Layout, Random, nearest_name};

use super::Ensemble;
use crate::report::Origin;
use crate::scene::Scene;
use crate::{Error, Problem, Scenario, quiet_run};

/// The seeds of a draw's second run are this far from those of its first.
const OTHER_SEEDS: u64 = 1 << 32;

/// Paths with their values.
pub type Settings = Vec<(String, String)>;

#[derive(Clone, Debug)]
pub enum Range {
    Between([f64; 2]),
    Whole([f64; 2]),
    Among(Vec<String>),
}

impl Range {
    /// The value at a share from 0 to below 1.
    fn at(&self, share: f64) -> String {
        match self {
            Self::Between([min, max]) => format!("{:.5e}", min + share * (max - min))
                .parse()
                .map_or(*min, |short: f64| short.clamp(*min, *max))
                .to_string(),
            Self::Whole([min, max]) => (min + (share * (max - min + 1.0)).floor()).to_string(),
            Self::Among(values) => values[(share * values.len() as f64) as usize].clone(),
        }
    }
}

/// One scenario with one value for each path that is varied.
pub struct Case {
    pub name: String,
    pub settings: Settings,
    /// The case whose runs on the same seeds it is compared with.
    pub baseline: Option<usize>,
    pub uncertain: Vec<(String, Range)>,
    pub complete: passus_scenario::Scenario,
    pub scene: Scene,
    pub warnings: Vec<String>,
    pub origin: Origin,
    /// Of each scenario's first case, for the report. Its files may have changed by the time that is written.
    pub layout: Option<Layout>,
    scenario: Scenario,
    fingerprint: u64,
}

/// One run.
pub struct Job {
    pub case: usize,
    /// 0 is a draw's own run. Sensitivity adds a second draw, and then the first with each input and the seed from the second.
    pub part: usize,
    pub seed: u64,
    pub drawn: Settings,
    pub is_mapped: bool,
    /// The same for runs that give the same, in any ensemble.
    pub key: String,
}

fn fingerprint(seed: u64, text: &str) -> u64 {
    Random::new(seed, 0, text).bits()
}

fn with(scenario: &Scenario, settings: &[(String, String)]) -> Scenario {
    let mut scenario = scenario.clone();
    // Another type of model drops the old one's parameters, as --model does.
    settings.iter().filter(|(path, _)| path == "model.type").for_each(|(_, name)| _ = scenario.use_model(name));
    settings.iter().for_each(|(path, value)| _ = scenario.set(path, value));
    scenario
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
                let mut scenario = with(scenario, settings);
                cases.first().into_iter().for_each(|first| _ = scenario.set("seed", &first.complete.seed.to_string()));
                let baseline = if layout == 0 { (index > 0).then_some(0) } else { Some(index) };
                let mut case = Case { settings: settings.clone(), baseline, ..self.case(scenario)? };
                case.layout = (index == 0).then(|| case.scenario.layout()).transpose()?.map(|(_, own)| own);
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
        let prepared = scenario.prepare()?;
        let (summary, _, scene) = quiet_run::run(&prepared, |_| ControlFlow::Break(()))?;
        let figures = summary.figures();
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
            layout: None,
            scenario,
        })
    }
}

/// A range whose ends the scenario takes. It is one of whole numbers if the scenario takes no others there.
fn checked(scenario: &Scenario, path: &str, range: &Range) -> Result<Range, Error> {
    let takes = |value: String| with(scenario, &[(path.into(), value)]).layout().map(drop);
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

impl Case {
    pub fn scenario_of(&self, job: &Job) -> Scenario {
        with(&self.scenario, &[&job.drawn[..], &[("seed".into(), job.seed.to_string())]].concat())
    }

    /// How many runs each draw takes.
    pub fn parts(&self) -> usize {
        if self.uncertain.is_empty() { 1 } else { self.uncertain.len() + 3 }
    }
}

/// Seed by seed, so that an interrupted ensemble has about as many runs of each case.
pub fn jobs(cases: &[Case], runs: usize, has_maps: bool) -> Vec<Job> {
    let job = |run: usize, index: usize, part: usize| {
        let case = &cases[index];
        let first = case.complete.seed.wrapping_add(run as u64);
        let seed_of =
            |input: usize| if part == 1 || part == input + 2 { first.wrapping_add(OTHER_SEEDS) } else { first };
        let draw = |(input, (path, range)): (usize, &(String, Range))| {
            (path.clone(), range.at(Random::new(seed_of(input), 0, path).uniform()))
        };
        let (seed, drawn): (_, Settings) =
            (seed_of(case.uncertain.len()), case.uncertain.iter().enumerate().map(draw).collect());
        let key = format!("{:016x}", fingerprint(case.fingerprint, &format!("{seed} {drawn:?}")));
        Job { case: index, part, seed, drawn, is_mapped: has_maps && part == 0, key }
    };
    let of_run = |run: usize| {
        (0..cases.len()).flat_map(move |index| (0..cases[index].parts()).map(move |part| job(run, index, part)))
    };
    (0..runs).flat_map(of_run).collect()
}

//! Which runs an ensemble consists of.

use passus_run::{Origin, Scenario, Scene};
use passus_scenario::{Layout, Random};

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
    /// Each scenario's first case keeps its layout, as its files may have changed by the time the report is written.
    pub layout: Option<Layout>,
    pub scenario: Scenario,
    pub fingerprint: u64,
}

/// One run.
pub struct Job {
    pub case: usize,
    /// 0 is a draw's own run. Sensitivity adds a second draw, and then the first with each input and the seed from the second.
    pub part: usize,
    pub seed: u64,
    pub drawn: Settings,
    pub is_mapped: bool,
    /// Runs that give the same result have the same key, in any ensemble.
    pub key: String,
}

pub fn fingerprint(seed: u64, text: &str) -> u64 {
    Random::new(seed, 0, text).bits()
}

pub fn with_settings(scenario: &Scenario, settings: &[(String, String)]) -> Scenario {
    let mut scenario = scenario.clone();
    // Another type of model drops the old one's parameters, as --model does.
    settings.iter().filter(|(path, _)| path == "model.type").for_each(|(_, name)| _ = scenario.use_model(name));
    settings.iter().for_each(|(path, value)| _ = scenario.set(path, value));
    scenario
}

impl Case {
    pub fn scenario_of(&self, job: &Job) -> Scenario {
        with_settings(&self.scenario, &[&job.drawn[..], &[("seed".into(), job.seed.to_string())]].concat())
    }

    /// How many runs each draw takes.
    pub fn parts(&self) -> usize {
        if self.uncertain.is_empty() { 1 } else { self.uncertain.len() + 3 }
    }
}

/// Lists the runs seed by seed, so that an interrupted ensemble has about as many runs of each case.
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

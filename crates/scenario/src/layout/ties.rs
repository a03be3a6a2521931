//! Who walks with whom, who is hurt, who would help, and who is sought.

use std::collections::BTreeMap;

use super::Schedule;
use super::reader::Reader;
use crate::{Crowd, Groups, Random, Sizes, Source, nearest_name};

/// A person's part in helping the injured.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum HelpRole {
    #[default]
    None,
    Injured,
    Helper,
}

/// The groups, the crowd and the roles of one source's people. A person's number counts from 0 within the source.
#[derive(Clone, Default)]
pub struct Ties {
    pub groups: Option<Groups>,
    /// The crowd's number from 1, and its rules.
    pub crowd: Option<(u32, Crowd)>,
    /// Whether the people of another source search for them.
    pub is_sought: bool,
    pub(super) injured_share: f64,
    /// For each person, the numbers of the first member of their small group and of their large one. It is empty
    /// without groups.
    firsts: Vec<[u32; 2]>,
    /// Each person's calling, in the order of their numbers. It is empty if nobody has one.
    pub(super) callings: Vec<HelpRole>,
}

impl Ties {
    /// The numbers of the first of somebody's small group and of their large one, which may be their own.
    pub fn firsts(&self, number: u32) -> [u32; 2] {
        self.firsts.get(number as usize).copied().unwrap_or([number; 2])
    }

    pub fn has_companions(&self, number: u32) -> bool {
        self.firsts(number)[1] != number || self.firsts(number + 1)[1] == number
    }

    pub fn help_role(&self, number: u32) -> HelpRole {
        self.callings.get(number as usize).copied().unwrap_or_default()
    }

    pub fn count(&self, calling: HelpRole) -> usize {
        self.callings.iter().filter(|&&own| own == calling).count()
    }

    /// Shares are met to within one person. A higher share keeps all whom a lower one chose.
    pub(super) fn draw_callings(&mut self, count: u32, random: &mut Random) {
        let helper_share = self.crowd.map_or(0.0, |(_, crowd)| crowd.helpers);
        if self.injured_share + helper_share == 0.0 {
            return;
        }
        let injured = ((self.injured_share * f64::from(count) + random.uniform()) as u32).min(count);
        let helpers = (helper_share * f64::from(count - injured) + random.uniform()) as u32;
        let calling = |rank: u32| match rank {
            _ if rank < injured => HelpRole::Injured,
            _ if rank < injured + helpers => HelpRole::Helper,
            _ => HelpRole::None,
        };
        self.callings = (0..count).map(calling).collect();
        random.shuffle(&mut self.callings);
    }

    /// Groups are runs of numbers. None goes on beyond a number for which `ends` holds.
    pub(super) fn draw_groups(&mut self, count: u32, ends: impl Fn(u32) -> bool, random: &mut Random) {
        let Some(Groups { sizes, large, .. }) = self.groups else { return };
        let ([mut small_first, mut large_first], mut size) = ([0; 2], 0);
        for number in 0..count {
            let is_cut = number == 0 || ends(number - 1) || Some(number - large_first) == large;
            if is_cut || number - small_first == size {
                (small_first, size) = (number, sizes.draw(random));
                large_first = if is_cut || large.is_none() { number } else { large_first };
            }
            self.firsts.push([small_first, large_first]);
        }
    }

    /// The schedule by which each group comes at once, when its middle person is due. Random arrivals stay random, as a random part of them is.
    pub(super) fn gathered(&self, schedule: &Schedule, is_random: bool, random: &mut Random) -> Schedule {
        if self.firsts.is_empty() || schedule.is_at_once() {
            return schedule.clone();
        }
        let groups = || self.firsts.chunk_by(|a, b| a[1] == b[1]);
        let mut numbers: Vec<_> = groups().map(|group| group[0][1] + group.len() as u32 / 2).collect();
        if is_random {
            let mut all: Vec<_> = (0..self.firsts.len() as u32).collect();
            random.shuffle(&mut all);
            all.truncate(numbers.len());
            all.sort_unstable();
            numbers = all;
        }
        let times = groups().zip(numbers).flat_map(|(group, number)| vec![schedule.due(number); group.len()]);
        Schedule::Times(times.collect())
    }
}

impl Sizes {
    fn weights(&self) -> [f64; 4] {
        [self.one, self.two, self.three, self.four]
    }

    fn draw(&self, random: &mut Random) -> u32 {
        let mut left = random.uniform() * self.weights().iter().sum::<f64>();
        let runs_out = |weight: f64| {
            left -= weight;
            left < 0.0
        };
        self.weights().into_iter().position(runs_out).map_or(1, |index| index as u32 + 1)
    }
}

impl Reader<'_> {
    pub(super) fn groups(&mut self, groups: Option<Groups>, path: &str) -> Ties {
        let path = format!("{path}.groups.sizes");
        if groups.is_some_and(|groups| groups.sizes.weights() == [0.0; 4]) && !self.problems.has_error_at(&path) {
            self.problems.error(path, "no size has a share", r#"give shares such as {"1": 0.5, "2": 0.4, "3": 0.1}"#);
        }
        Ties { groups, ..Ties::default() }
    }

    pub(super) fn ties(&mut self, source: &Source, crowds: &BTreeMap<String, Crowd>, path: &str) -> Ties {
        let crowd = (1..).zip(crowds).find(|(_, (name, _))| Some(*name) == source.crowd.as_ref());
        let injured_share = source.injured.unwrap_or(0.0);
        match &source.crowd {
            Some(name) if crowd.is_none() => {
                let known: Vec<_> = crowds.keys().map(String::as_str).collect();
                let remedy =
                    if known.is_empty() { "add it under \"crowds\"".into() } else { nearest_name(name, &known) };
                self.problems.error(format!("{path}.crowd"), format!("there is no crowd {name:?}"), remedy);
            }
            None if injured_share > 0.0 => {
                let remedy = "add \"crowd\" with the name of one that has \"helpers\"";
                self.problems.error(
                    format!("{path}.injured"),
                    "the injured belong to no crowd that could help",
                    remedy,
                );
            }
            _ if injured_share > 0.0 && source.vehicle.is_some() => {
                self.problems.error(format!("{path}.injured"), "injured people cannot alight", "give them an area");
            }
            _ => {}
        }
        let crowd = crowd.map(|(number, (_, crowd))| (number, *crowd));
        Ties { crowd, injured_share, ..self.groups(source.groups, path) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ties(groups: serde_json::Value, count: u32) -> Ties {
        let mut ties = Ties { groups: serde_json::from_value(groups).unwrap(), ..Ties::default() };
        ties.draw_groups(count, |_| false, &mut Random::new(1, 0, ""));
        ties
    }

    #[test]
    fn sizes_have_their_shares_and_large_groups_their_size() {
        let ties = ties(serde_json::json!({"sizes": {"2": 3, "4": 1}}), 10_000);
        let sizes: Vec<_> = ties.firsts.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        let pairs = sizes.iter().filter(|&&size| size == 2).count() as f64;
        assert!((pairs / sizes.len() as f64 - 0.75).abs() < 0.02 && !sizes.contains(&3));
        let large = super::tests::ties(serde_json::json!({"sizes": {"3": 1}, "large": 14}), 42);
        assert!(large.firsts.chunk_by(|a, b| a[1] == b[1]).map(<[_]>::len).eq([14; 3]));
        assert!(large.firsts[..14].chunk_by(|a, b| a == b).map(<[_]>::len).eq([3, 3, 3, 3, 2]));
    }

    #[test]
    fn groups_that_arrive_at_random_have_exponential_gaps() {
        let (ties, random) = (ties(serde_json::json!({"sizes": {"4": 1}}), 20_000), &mut Random::new(2, 0, ""));
        let schedule = Schedule::at_rate(0.0, 1.0, 20_000, crate::Arrivals::Poisson, random);
        let schedule = ties.gathered(&schedule, true, random);
        let gaps: Vec<_> = (1..5000).map(|group| schedule.due(4 * group) - schedule.due(4 * group - 1)).collect();
        // With a mean of 4 s, 1 − exp(−1/4) of them are under a second.
        assert!((gaps.iter().filter(|&&gap| gap < 1.0).count() as f64 / 5000.0 - 0.221).abs() < 0.02);
        assert_eq!(schedule.due(4), schedule.due(7));
    }
}

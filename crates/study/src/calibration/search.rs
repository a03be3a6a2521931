//! The search for the least misfit within bounds: Nelder–Mead, alone or after an evolution (Seer 2015, sections 5.2.1 and 6.2).

use std::cell::RefCell;
use std::ops::ControlFlow;

use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;
use rayon::prelude::*;

use super::evolution::Evolution;
use crate::statistics::mean;

/// The evolution's part of the evaluations.
const EVOLUTION_SHARE: f64 = 0.75;
/// The size of a simplex as a share of each range, and after an evolution.
const SIMPLEX: [f64; 2] = [0.2, 0.05];
/// A simplex of n sides is renewed after n times this many iterations, as chance makes it shrink too soon.
const ITERATIONS: u64 = 20;
/// A new simplex must lower the misfit by this share, or the search has settled.
const LEAST_GAIN: f64 = 0.005;
/// The best results may be lucky, so this many are tried again on other seeds.
const FINALISTS: usize = 3;
const DIGITS: usize = 4;

/// A parameter that is fitted.
#[derive(Clone, Debug)]
pub struct Variable {
    pub key: String,
    pub start: f64,
    pub bounds: [f64; 2],
    pub is_whole: bool,
}

impl Variable {
    /// The value at a share of the range. Ranges above 0 are searched by ratios.
    pub(super) fn at(&self, share: f64) -> f64 {
        let ([low, high], share) = (self.bounds, share.clamp(0.0, 1.0));
        let value = if low > 0.0 { low * libm::pow(high / low, share) } else { low + (high - low) * share };
        value.clamp(low, high)
    }

    pub(super) fn share_of(&self, value: f64) -> f64 {
        let [low, high] = self.bounds;
        if low > 0.0 { libm::log(value / low) / libm::log(high / low) } else { (value - low) / (high - low) }
    }

    /// As it is written to a preset, so that the preset gives what was measured.
    pub(super) fn rounded(&self, value: f64) -> f64 {
        let short =
            if self.is_whole { value.round() } else { format!("{value:.0$e}", DIGITS - 1).parse().unwrap_or(value) };
        short.clamp(self.bounds[0], self.bounds[1])
    }

    pub fn is_at_bound(&self, value: f64) -> bool {
        !(0.005..=0.995).contains(&self.share_of(value))
    }
}

pub struct Search<'a> {
    pub variables: &'a [Variable],
    pub evolves: bool,
    pub evaluations: usize,
    pub seed: u64,
    /// Of some values, on a numbered set of seeds. It is infinite where they cannot be run.
    pub misfit: &'a (dyn Fn(&[f64], u64) -> f64 + Sync),
}

pub struct Fit {
    pub values: Vec<f64>,
    /// The misfit of each evaluation.
    pub history: Vec<f64>,
    pub has_settled: bool,
    pub was_interrupted: bool,
}

/// Everything that has been tried.
struct Ledger<'a, W> {
    search: &'a Search<'a>,
    tried: Vec<(Vec<f64>, f64)>,
    watch: W,
    was_interrupted: bool,
}

impl<W: FnMut(usize, f64) -> ControlFlow<()>> Ledger<'_, W> {
    fn is_over(&self) -> bool {
        self.was_interrupted || self.tried.len() >= self.search.evaluations
    }

    fn best(&self) -> &(Vec<f64>, f64) {
        self.tried.iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("the start was tried")
    }

    fn values_at(&self, shares: &[f64]) -> Vec<f64> {
        self.search
            .variables
            .iter()
            .zip(shares)
            .map(|(variable, &share)| variable.rounded(variable.at(share)))
            .collect()
    }

    fn misfit_of(&self, values: &[f64]) -> Option<f64> {
        self.tried.iter().find(|(own, _)| own == values).map(|(_, misfit)| *misfit)
    }

    /// Beyond a bound the misfit is that at the bound, and rises, so that a search comes back.
    fn costs(&mut self, points: &[Vec<f64>]) -> Vec<f64> {
        let values: Vec<_> = points.iter().map(|point| self.values_at(point)).collect();
        let (fresh, misfit) =
            (values.iter().filter(|own| !self.is_over() && self.misfit_of(own).is_none()), self.search.misfit);
        let fresh: Vec<_> =
            fresh.collect::<Vec<_>>().into_par_iter().map(|own| (own.clone(), misfit(own, 0))).collect();
        if !fresh.is_empty() {
            self.tried.extend(fresh.into_iter().map(|(own, misfit)| (own, misfit.min(f64::INFINITY))));
            let (done, least) = (self.tried.len(), self.best().1);
            self.was_interrupted |= (self.watch)(done, least).is_break();
        }
        let cost = |(point, values): (&Vec<f64>, &Vec<f64>)| {
            let beyond: f64 = point.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum();
            self.misfit_of(values).unwrap_or(f64::INFINITY).min(1e30) * (1.0 + beyond)
        };
        points.iter().zip(&values).map(cost).collect()
    }
}

struct Costs<'a, 'b, W>(&'a RefCell<Ledger<'b, W>>);

impl<W: FnMut(usize, f64) -> ControlFlow<()>> CostFunction for Costs<'_, '_, W> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        Ok(self.0.borrow_mut().costs(std::slice::from_ref(point))[0])
    }
}

impl Search<'_> {
    /// The sets of seeds from this number on have had no part in the search.
    pub const UNUSED_SEEDS: u64 = 3;

    /// `watch` gets the number of evaluations so far, and the least misfit.
    pub fn minimise(&self, watch: impl FnMut(usize, f64) -> ControlFlow<()>) -> Fit {
        let start: Vec<_> = self.variables.iter().map(|variable| variable.start).collect();
        let shares_of = |values: &[f64]| {
            self.variables.iter().zip(values).map(|(variable, &own)| variable.share_of(own)).collect::<Vec<_>>()
        };
        let tried = vec![(start.clone(), (self.misfit)(&start, 0).min(f64::INFINITY))];
        let mut ledger = Ledger { search: self, tried, watch, was_interrupted: false };
        let (mut from, mut finalists) = (shares_of(&start), vec![start]);
        if self.evolves {
            let mut evolution = Evolution::new(from, self.seed);
            let generations = (EVOLUTION_SHARE * self.evaluations as f64) as usize / evolution.generation_size();
            (0..generations).all(|_| !ledger.is_over() && evolution.advance(|points| ledger.costs(points)));
            finalists.push(ledger.values_at(&evolution.mean));
            from = shares_of(&finalists[1]);
        }
        let (ledger, mut has_settled) = (RefCell::new(ledger), false);
        for round in 0.. {
            let before = ledger.borrow().best().1;
            descend(&ledger, &from, SIMPLEX[usize::from(self.evolves)]);
            let ledger = ledger.borrow();
            has_settled = round > 0 && ledger.best().1 >= before * (1.0 - LEAST_GAIN);
            from = shares_of(&ledger.best().0);
            if has_settled || ledger.is_over() {
                break;
            }
        }
        let Ledger { mut tried, was_interrupted, .. } = ledger.into_inner();
        let history = tried.iter().map(|(_, misfit)| *misfit).collect();
        tried.sort_by(|a, b| a.1.total_cmp(&b.1));
        finalists.extend(tried.iter().take(FINALISTS).map(|(values, _)| values.clone()));
        let values = if was_interrupted { tried.swap_remove(0).0 } else { self.best_on_other_seeds(finalists) };
        Fit { values, history, has_settled, was_interrupted }
    }

    fn best_on_other_seeds(&self, mut finalists: Vec<Vec<f64>>) -> Vec<f64> {
        finalists.dedup();
        let misfit =
            |values: &[f64]| mean((1..Self::UNUSED_SEEDS).map(|seeds| (self.misfit)(values, seeds))).min(f64::INFINITY);
        let judged: Vec<_> = finalists.into_par_iter().map(|values| (misfit(&values), values)).collect();
        judged.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("the start is a finalist").1
    }
}

fn descend(ledger: &RefCell<Ledger<impl FnMut(usize, f64) -> ControlFlow<()>>>, from: &[f64], size: f64) {
    let corner = |axis: usize| {
        let mut corner = from.to_vec();
        corner.get_mut(axis).into_iter().for_each(|share| *share += if *share + size > 1.0 { -size } else { size });
        corner
    };
    let simplex: Vec<_> = (0..=from.len()).map(corner).collect();
    ledger.borrow_mut().costs(&simplex);
    let iterations = ITERATIONS * simplex.len() as u64;
    // The ledger has all that was found, and its costs never fail.
    let _ = Executor::new(Costs(ledger), NelderMead::new(simplex)).configure(|state| state.max_iters(iterations)).run();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minimum(misfit: fn(&[f64]) -> f64, start: [f64; 2], bounds: [f64; 2], evolves: bool) -> Vec<f64> {
        let variables = start.map(|start| Variable { key: String::new(), start, bounds, is_whole: false });
        let search =
            Search { variables: &variables, evolves, evaluations: 800, seed: 1, misfit: &|values, _| misfit(values) };
        search.minimise(|_, _| ControlFlow::Continue(())).values
    }

    #[test]
    fn both_searches_find_the_end_of_rosenbrocks_valley_or_the_bound_before_it() {
        let valley = |at: &[f64]| (1.0 - at[0]).powi(2) + 100.0 * (at[1] - at[0] * at[0]).powi(2);
        for evolves in [false, true] {
            for (highest, expected) in [(2.0, [1.0, 1.0]), (0.5, [0.5, 0.25])] {
                let found = minimum(valley, [-1.2, 0.3], [-2.0, highest], evolves);
                assert!(
                    found.iter().zip(expected).all(|(own, true_value)| (own - true_value).abs() < 0.02),
                    "{found:?}"
                );
            }
        }
    }

    #[test]
    fn the_evolution_gets_past_a_dozen_local_minima() {
        let pitted =
            |at: &[f64]| at.iter().map(|x| x * x + 1.5 * (1.0 - (3.0 * std::f64::consts::TAU * x).cos())).sum();
        let found = minimum(pitted, [4.0, -4.0], [-5.0, 5.0], true);
        assert!(found.iter().all(|x| x.abs() < 0.4), "{found:?}");
    }
}

//! Least squares on the recorded accelerations, for the social force model (Seer 2015, section 5.1).

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_models::Choice;
use rayon::prelude::*;

use super::excerpt::Excerpt;
use super::fault::Fault;
use super::matrix::{Cholesky, dot};
use super::replay::Player;
use super::search::Variable;
use super::walk::{ARRIVAL, TICK};

/// Within this many metres of a track's ends, those who acted on somebody may have been out of view.
const OUT_OF_VIEW: f64 = 2.0 * ARRIVAL;
/// Of the differences that stand for derivatives, as a share of each range.
const NUDGE: f64 = 1e-3;
const MOST_ITERATIONS: usize = 40;
const FEWEST_SAMPLES_A_PARAMETER: usize = 3;

pub struct Regression<'a> {
    pub variables: &'a [Variable],
    /// The model with these values, which must take steps of [`Self::TIME_STEP`].
    pub model: &'a (dyn Fn(&[f64]) -> Result<Choice, Fault> + Sync),
    /// People further than this from each other have no effect.
    pub reach: f64,
}

#[derive(Clone)]
pub struct Regressed {
    pub values: Vec<f64>,
    /// None for a value at a bound, or where the data do not tell the values apart.
    pub standard_errors: Vec<Option<f64>>,
    pub samples: usize,
    /// The mean of the squared errors of eq. 5.3.
    pub misfit: f64,
}

/// Some of an excerpt's people.
type Cast<'a> = (&'a Excerpt, &'a [usize]);
/// For each person, the errors of their accelerations in x and y by turns.
type Residuals = Vec<Vec<f64>>;

impl Regression<'_> {
    /// So short that the model's step is its acceleration.
    pub const TIME_STEP: f64 = 0.001;

    /// One set of values for all people.
    pub fn of_all(&self, excerpts: &[&Excerpt]) -> Result<Regressed, Fault> {
        let casts: Vec<_> = excerpts.iter().map(|excerpt| (*excerpt, &excerpt.people[..])).collect();
        self.fit(&casts, &self.variables.iter().map(|variable| variable.start).collect::<Vec<_>>())
    }

    /// A set for each of some people who has enough samples, with their id. The searches begin at `start`.
    pub fn of_each(&self, excerpt: &Excerpt, people: std::ops::Range<usize>, start: &[f64]) -> Vec<(u32, Regressed)> {
        let of_one =
            |one: &[usize]| Some((excerpt.recording.walks[one[0]].id, self.fit(&[(excerpt, one)], start).ok()?));
        excerpt.people[people].par_chunks(1).filter_map(of_one).collect()
    }

    pub fn misfit(&self, excerpt: &Excerpt, values: &[f64]) -> Result<f64, Fault> {
        let residuals = self.residuals(&[(excerpt, &excerpt.people)], values)?.concat();
        Ok(2.0 * dot(&residuals, &residuals) / residuals.len() as f64)
    }

    fn residuals(&self, casts: &[Cast], values: &[f64]) -> Result<Residuals, Fault> {
        let (choice, mut residuals) = ((self.model)(values)?, Vec::new());
        for &(excerpt, people) in casts {
            let (walks, stage) = (&excerpt.recording.walks, excerpt.stage(&choice)?);
            let mut samples = BTreeMap::<i64, Vec<(usize, usize, Point)>>::new();
            for &walk in people {
                let (path, destination) = (&walks[walk].path, walks[walk].destination);
                for (index, three) in path.places.windows(3).enumerate() {
                    let is_in_view =
                        [path.places[0], destination].iter().all(|end| end.distance(three[1]) > OUT_OF_VIEW);
                    // A wall would stop a body that touches it, whatever the forces.
                    let is_free =
                        stage.world.goals[0].barriers.walls.distance_up_to(three[1], 1.0) > stage.radius + 0.01;
                    if is_in_view && is_free && stage.standing[walk][index + 1].is_some() {
                        let acceleration = (three[0] - 2.0 * three[1] + three[2]) / (TICK * TICK);
                        samples.entry(path.first + index as i64 + 1).or_default().push((
                            walk,
                            residuals.len(),
                            acceleration,
                        ));
                    }
                }
                residuals.push(Vec::new());
            }
            let mut player = Player::new(&excerpt.recording, stage, &choice, excerpt.manner, 0);
            for (tick, sampled) in samples {
                let place = |walk: usize| walks[walk].path.at(tick);
                let is_near = |at: Point| {
                    sampled.iter().filter_map(|(walk, ..)| place(*walk)).any(|own| own.distance(at) <= self.reach)
                };
                let speed = |walk: usize| excerpt.manner.has_recorded_speeds.then_some(walks[walk].speeds[1]);
                let near = (0..walks.len()).filter(|&walk| place(walk).is_some_and(is_near));
                let posed: Vec<_> = near.filter(|&walk| player.pose(walk, tick, speed(walk))).collect();
                player.advance(Self::TIME_STEP, &posed);
                for (walk, person, recorded) in sampled {
                    let moved =
                        player.footfalls.iter().find(|footfall| footfall.slot as usize == walk).zip(place(walk));
                    let velocity =
                        moved.map_or(Point::ZERO, |(footfall, from)| (footfall.position - from) / Self::TIME_STEP);
                    let modelled = (velocity - walks[walk].path.velocity(tick)) / Self::TIME_STEP;
                    residuals[person].extend((recorded - modelled).to_array());
                }
            }
        }
        Ok(residuals)
    }

    /// By Levenberg and Marquardt, in shares of the ranges.
    fn fit(&self, casts: &[Cast], start: &[f64]) -> Result<Regressed, Fault> {
        let values_at = |shares: &[f64]| {
            self.variables.iter().zip(shares).map(|(variable, &share)| variable.at(share)).collect::<Vec<_>>()
        };
        let errors_at = |shares: &[f64]| Ok::<_, Fault>(self.residuals(casts, &values_at(shares))?.concat());
        let mut shares: Vec<_> =
            self.variables.iter().zip(start).map(|(variable, &value)| variable.share_of(value)).collect();
        let by_person = self.residuals(casts, &values_at(&shares))?;
        let (mut errors, mut damping, mut iterations) = (by_person.concat(), 1e-2, 0);
        let (samples, fewest) = (errors.len() / 2, FEWEST_SAMPLES_A_PARAMETER * self.variables.len());
        if samples < fewest {
            let cause = format!(
                "there is too little data: {samples} positions lie over {OUT_OF_VIEW} m from their track's ends, and {fewest} are needed"
            );
            return Err((cause, "give a recording with longer tracks".into()));
        }
        loop {
            let slope = |axis: usize| {
                let (mut nudged, by) = (shares.clone(), if shares[axis] > 0.5 { -NUDGE } else { NUDGE });
                nudged[axis] += by;
                Ok(errors.iter().zip(errors_at(&nudged)?).map(|(error, then)| (error - then) / by).collect())
            };
            let slopes: Vec<Vec<f64>> = (0..shares.len()).into_par_iter().map(slope).collect::<Result<_, Fault>>()?;
            let is_free = |&axis: &usize| match dot(&slopes[axis], &errors) {
                pull if pull > 0.0 => shares[axis] < 1.0,
                pull => pull < 0.0 && shares[axis] > 0.0,
            };
            let free: Vec<_> = (0..shares.len()).filter(is_free).collect();
            let normal = |damping: f64| {
                let cell = |a: usize, b: usize| dot(&slopes[a], &slopes[b]) * if a == b { 1.0 + damping } else { 1.0 };
                Cholesky::of(&free.iter().map(|&a| free.iter().map(|&b| cell(a, b)).collect()).collect::<Vec<_>>())
            };
            let (pulls, mut better) = (free.iter().map(|&axis| dot(&slopes[axis], &errors)).collect::<Vec<_>>(), None);
            while better.is_none() && damping < 1e4 && iterations < MOST_ITERATIONS {
                let mut moved = shares.clone();
                let step = normal(damping).map_or(Vec::new(), |matrix| matrix.solve(&pulls));
                free.iter().zip(step).for_each(|(&axis, by)| moved[axis] = (moved[axis] + by).clamp(0.0, 1.0));
                let then = errors_at(&moved)?;
                better = (dot(&then, &then) < (1.0 - 1e-6) * dot(&errors, &errors)).then_some((moved, then));
                damping *= if better.is_some() { 0.2 } else { 10.0 };
            }
            if let Some(found) = better {
                ((shares, errors), iterations) = (found, iterations + 1);
                continue;
            }
            let mut standard_errors = vec![None; shares.len()];
            if let Some(matrix) = normal(0.0) {
                let columns: Vec<_> = free.iter().map(|&axis| &slopes[axis][..]).collect();
                for (&axis, variance) in free.iter().zip(variances(&matrix, &columns, &errors, &by_person)) {
                    let (variable, [low, high]) =
                        (&self.variables[axis], [-NUDGE, NUDGE].map(|by| (shares[axis] + by).clamp(0.0, 1.0)));
                    let error = variance.sqrt() * (variable.at(high) - variable.at(low)) / (high - low);
                    standard_errors[axis] = Some(error).filter(|_| !variable.is_at_bound(variable.at(shares[axis])));
                }
            }
            let values = self
                .variables
                .iter()
                .zip(values_at(&shares))
                .map(|(variable, value)| variable.rounded(value))
                .collect();
            return Ok(Regressed { values, standard_errors, samples, misfit: dot(&errors, &errors) / samples as f64 });
        }
    }
}

/// The errors along a track are far from independent, so of several people each counts as one cluster (Liang and Zeger 1986).
/// For one person there is only the plain estimate.
fn variances(normal: &Cholesky, slopes: &[&[f64]], errors: &[f64], by_person: &Residuals) -> Vec<f64> {
    let (size, people) = (slopes.len(), by_person.iter().filter(|own| !own.is_empty()).count() as f64);
    if people < 2.0 {
        let inverse =
            |axis: usize| normal.solve(&(0..size).map(|other| f64::from(other == axis)).collect::<Vec<_>>())[axis];
        return (0..size).map(|axis| inverse(axis) * dot(errors, errors) / (errors.len() - size) as f64).collect();
    }
    let (mut variances, mut start) = (vec![0.0; size], 0);
    for count in by_person.iter().map(Vec::len) {
        let own = start..start + count;
        let shift = normal
            .solve(&slopes.iter().map(|slope| dot(&slope[own.clone()], &errors[own.clone()])).collect::<Vec<_>>());
        variances.iter_mut().zip(shift).for_each(|(variance, by)| *variance += by * by * people / (people - 1.0));
        start += count;
    }
    variances
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_error_of_a_mean_counts_people_and_not_samples() {
        // Fitting a constant to four samples. Alone they have s² = 4/3, and as two people who each repeat one value, s² = 2.
        let (ones, errors) = ([1.0; 4], [1.0, 1.0, -1.0, -1.0]);
        let variance =
            |by_person: Residuals| variances(&Cholesky::of(&[vec![4.0]]).unwrap(), &[&ones], &errors, &by_person)[0];
        assert!((variance(vec![errors.into()]) - 4.0 / 3.0 / 4.0).abs() < 1e-12);
        assert!((variance(vec![vec![1.0; 2], vec![-1.0; 2]]) - 2.0 / 2.0).abs() < 1e-12);
    }
}

//! The costs of people and walls in the two earlier models (Seer 2015, eqs. 3.8 to 3.11; Seitz 2016, eq. 4.3).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_modelling::lanes::{Fma, exp, ln};

use super::parameters::{Parameters, Utility};
use crate::locomotion::situation::Situation;

/// A cost that has fallen below this is left out, so that a wall need not be looked for 6 m away.
const NEGLIGIBLE: f64 = 1e-5;

/// exp(c / ((d/w)^p − 1)) within the width w, and 0 beyond.
pub fn bump(distance: f64, width: f64, steepness: f64, power: u32) -> f64 {
    if distance >= width {
        return 0.0;
    }
    let share = (0..power).fold(1.0, |product, _| product * (distance / width));
    libm::exp(steepness / (share - 1.0))
}

/// How a cost falls with distance. It ends where the gap between the two reaches `reach`.
#[derive(Clone, Copy)]
pub struct Falloff {
    strength: f64,
    pub reach: f64,
    /// The decay and the power of the exponential form. Without them the form is compact.
    exponential: Option<(f64, f64)>,
    /// The gap then includes the bodies, so the cost ends sooner.
    is_from_centres: bool,
}

impl Falloff {
    /// The falloffs of people and of walls, as far as somebody minds them. Personal space has none.
    pub fn both(parameters: &Parameters, situation: &Situation) -> Option<(Self, Self)> {
        let terms = situation.terms;
        let (people, walls) = Self::of_people(parameters).zip(Self::of_walls(parameters, situation))?;
        Some((people.heeded(terms.minds_people), walls.heeded(terms.minds_walls)))
    }

    /// The falloff of another person. Personal space has none.
    fn of_people(parameters: &Parameters) -> Option<Self> {
        let Parameters { exponential_decay: decay, exponential_power: power, .. } = *parameters;
        match parameters.utility {
            Utility::PersonalSpace => None,
            Utility::Compact => Some(Self::compact(parameters, parameters.compact_strength, parameters.compact_reach)),
            Utility::Exponential => Some(Self {
                strength: parameters.exponential_strength,
                reach: parameters.exponential_reach,
                exponential: Some((decay, power)),
                is_from_centres: false,
            }),
        }
    }

    /// The falloff of the nearest wall, for one person. Personal space has none.
    fn of_walls(parameters: &Parameters, situation: &Situation) -> Option<Self> {
        let Parameters {
            exponential_wall_strength: strength,
            exponential_wall_decay: decay,
            exponential_wall_power: power,
            ..
        } = *parameters;
        match parameters.utility {
            Utility::PersonalSpace => None,
            Utility::Compact => {
                let shyness = situation.rules.wall_shyness[situation.walker.slot as usize];
                let reach = parameters.compact_wall_reach + parameters.compact_wall_spread * f64::from(shyness);
                Some(Self::compact(parameters, parameters.compact_wall_strength, reach))
            }
            Utility::Exponential => {
                let felt = libm::pow(libm::log(strength / NEGLIGIBLE).max(0.0) / decay, 1.0 / power);
                Some(Self {
                    strength,
                    reach: parameters.exponential_wall_reach.min(felt),
                    exponential: Some((decay, power)),
                    is_from_centres: false,
                })
            }
        }
    }

    fn compact(parameters: &Parameters, strength: f64, reach: f64) -> Self {
        Self { strength, reach, exponential: None, is_from_centres: parameters.compact_from_centres }
    }

    fn heeded(self, is_heeded: bool) -> Self {
        Self { strength: if is_heeded { self.strength } else { 0.0 }, ..self }
    }

    /// The cost at a distance from the centre, where touching is at `contact`.
    pub fn at(&self, distance: f64, contact: f64) -> f64 {
        let gap = if self.is_from_centres { distance } else { (distance - contact).max(0.0) };
        match self.exponential {
            _ if gap >= self.reach => 0.0,
            Some((decay, power)) => self.strength * libm::exp(-decay * libm::pow(distance, power)),
            None => self.strength * bump(gap, self.reach, 1.0, 2),
        }
    }

    /// The cost at each of sixteen squared distances.
    #[inline(always)]
    pub fn at_each<S: Simd>(&self, simd: S, distance_squared: f32x16<S>, contact: f32) -> f32x16<S> {
        let contact = if self.is_from_centres { 0.0 } else { contact };
        let share = (distance_squared.sqrt() - contact).max(0.0) * (1.0 / self.reach) as f32;
        let (is_within, zero) = (share.simd_lt(1.0), f32x16::splat(simd, 0.0));
        if !is_within.any_true() {
            return zero;
        }
        let exponent = match self.exponential {
            Some((decay, power)) => {
                exp(simd, ln(simd, distance_squared.max(1e-8)) * (power / 2.0) as f32) * -decay as f32
            }
            None => f32x16::splat(simd, 1.0) / share.fma(share, -1.0).min(-1e-3),
        };
        is_within.select(exp(simd, exponent) * self.strength as f32, zero)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimal_steps::presets::{SEITZ_2012, SEITZ_2015};

    #[test]
    fn the_costs_have_their_hand_worked_values() {
        let [exponential, compact] = [SEITZ_2012, SEITZ_2015].map(|preset| Falloff::of_people(&preset).unwrap());
        // 0.4·exp(−1) at 1 m, and 1.05·exp(1 / (0.25 − 1)) at half of the reach.
        assert!(
            (exponential.at(1.0, 0.4) - 0.147_152).abs() < 1e-6 && (compact.at(0.565, 0.4) - 0.276_777).abs() < 1e-6
        );
        assert_eq!([exponential.at(1.41, 0.4), compact.at(0.74, 0.4)], [0.0; 2]);
        // 12.6·exp(1 / (0.64 − 1)) at 0.4 m of 0.5 m.
        let vadere = Falloff::compact(&Parameters { compact_from_centres: true, ..SEITZ_2015 }, 12.6, 0.5);
        assert!((vadere.at(0.4, 0.4) - 0.783_424).abs() < 1e-6 && vadere.at(0.5, 0.4) == 0.0);
    }
}

//! How a crowd slows people in a passage, and how many it lets through.

use passus_scenario::{Pace, PassagePlan, Speeds};

use crate::speed::{self, rise_from};

/// People keep this many metres from each side of a flight (Pauls 1984).
const BOUNDARY_LAYER: f64 = 0.15;
/// Weidmann's curves end at this many people per m².
const STANDSTILL: f64 = 5.4;
/// What a lane without a flow of its own lets in, in people a second.
const LANE_FLOW: f64 = 1.0;

/// One of Weidmann's (1993) curves, v = v₀ (1 − exp(−γ (1/ρ − 1/5.4))), with the density at which its flow is greatest.
#[derive(Clone, Copy)]
pub struct Curve {
    gamma: f64,
    critical_density: f64,
}

impl Curve {
    const UPSTAIRS: Self = Self { gamma: 3.7, critical_density: 2.23 };
    const DOWNSTAIRS: Self = Self { gamma: 3.802, critical_density: 2.23 };
    pub const LEVEL: Self = Self { gamma: 1.913, critical_density: 1.75 };

    /// The curve for those who enter at `end`, if density slows them there.
    pub(super) fn of(passage: &PassagePlan, end: usize, is_halted: bool) -> Option<Self> {
        let rise = rise_from(passage, end);
        match passage.pace {
            Pace::SingleFile => None,
            _ if passage.flow.is_some() && !is_halted => None,
            _ if passage.pace == Pace::Slope || rise == 0.0 => Some(Self::LEVEL),
            _ => Some(if rise > 0.0 { Self::UPSTAIRS } else { Self::DOWNSTAIRS }),
        }
    }

    /// The people per metre and second, for each m/s of their free speed, who can come into a crowd. None if that is no limit.
    pub fn intake_at(self, density: f64) -> Option<f64> {
        (density > self.critical_density).then(|| density * self.published_share(density).max(0.0))
    }

    fn published_share(self, density: f64) -> f64 {
        -libm::expm1(-self.gamma * (1.0 / density - 1.0 / STANDSTILL))
    }

    /// The share of their free speed that people keep. A queue drains at the greatest flow, however dense it is.
    pub fn share_at(self, density: f64) -> f64 {
        self.published_share(density.min(self.critical_density)) * (self.critical_density / density).min(1.0)
    }
}

pub(super) fn effective_width(passage: &PassagePlan) -> f64 {
    (passage.width - 2.0 * BOUNDARY_LAYER).max(0.4)
}

/// How many people with these speeds can enter at `end` in a second.
pub(super) fn capacity(passage: &PassagePlan, end: usize, is_halted: bool, speeds: Speeds) -> f64 {
    Curve::of(passage, end, is_halted).map_or(passage.flow.unwrap_or(LANE_FLOW), |curve| {
        let speed = speed::along(passage, end, is_halted, speeds) * curve.share_at(curve.critical_density);
        speed * curve.critical_density * effective_width(passage)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curves_peak_at_weidmanns_flows() {
        for (curve, speed, most) in
            [(Curve::UPSTAIRS, 0.610, 0.850), (Curve::DOWNSTAIRS, 0.694, 0.979), (Curve::LEVEL, 1.34, 1.225)]
        {
            let flows =
                (1..54).map(|tenths| f64::from(tenths) / 10.0).map(|density| density * speed * curve.share_at(density));
            assert!((flows.fold(0.0, f64::max) - most).abs() < 0.004);
        }
    }
}

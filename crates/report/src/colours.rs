//! The colours of all pictures, and scales that give values a colour. `web/colours.js` has the same.

use std::fmt;

use passus_measure::Fruin;

use crate::rounding::{round_step, tidy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u32);

pub const INK: Colour = Colour(0x1d2733);
pub const SOFT: Colour = Colour(0x5b6775);
pub const RULE: Colour = Colour(0xdde2e8);
pub const WHITE: Colour = Colour(0xffffff);
pub const OUTSIDE: Colour = Colour(0xdfe3e8);
pub const WALL: Colour = Colour(0x39434f);
pub const SOURCE: Colour = Colour(0xeef3fb);
pub const TARGET: Colour = Colour(0xa9dcb9);
pub const FACILITY: Colour = Colour(0x1596a8);
pub const INSTRUMENT: Colour = Colour(0x8e5bb5);
pub const STUCK: Colour = Colour(0xffc2e2);

impl Colour {
    pub const REFERENCE: Self = SOFT;
    /// The colour of a series that should stand behind the others.
    pub const BACKGROUND: Self = Self(0xb4bfcc);

    /// The colour of a chart's nth series.
    pub fn series(index: usize) -> Self {
        const SERIES: [u32; 8] = [0x1f5fa8, 0xd9730d, 0x2a8c5a, 0x8e5bb5, 0xb3261e, 0x1596a8, 0x8a6d1f, 0xc2478f];
        Self(SERIES[index % SERIES.len()])
    }

    pub(crate) fn channels(self) -> [u8; 3] {
        let [_, channels @ ..] = self.0.to_be_bytes();
        channels
    }

    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        let mix = |bits: u32, (own, other): (u8, u8)| {
            bits << 8 | (f64::from(own) + share * (f64::from(other) - f64::from(own))).round() as u32
        };
        Self(self.channels().into_iter().zip(other.channels()).fold(0, mix))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{:06x}", self.0)
    }
}

/// `Heat` and `Time` darken steadily, so that they also read in grey.
#[derive(Clone, Copy)]
pub enum Ramp {
    Heat,
    Time,
    Speed,
    Signed,
    /// This ramp is for lines, which must show on white.
    Load,
}

impl Ramp {
    fn colours(self, count: usize) -> Vec<Colour> {
        let stops: &[u32] = match self {
            Self::Heat => &[0xfff3cf, 0xfcc765, 0xee7f3b, 0xc23030, 0x651442],
            Self::Time => &[0xeaf6dd, 0x9fd6b8, 0x45a5b8, 0x2b62a6, 0x23285f],
            Self::Speed => &[0xb3261e, 0xe8812a, 0xd9c23c, 0x3fa88a, 0x1f5fa8],
            Self::Load => &[0x9fd6b8, 0x45a5b8, 0x2b62a6, 0x23285f],
            Self::Signed => &[0x1f5fa8, 0xffffff, 0xd9730d],
        };
        let colour = |class: usize| {
            let place = class as f64 / (count - 1).max(1) as f64 * (stops.len() - 1) as f64;
            let low = (place as usize).min(stops.len() - 2);
            Colour(stops[low]).towards(Colour(stops[low + 1]), place - low as f64)
        };
        (0..count).map(colour).collect()
    }
}

/// Classes of values. What lies below the first is left blank.
#[derive(Clone)]
pub struct Scale {
    pub(crate) label: String,
    /// Where each class begins, and its colour.
    pub(crate) classes: Vec<(f64, Colour)>,
    /// The legend's number at each end of a class.
    pub(crate) ticks: Vec<String>,
    pub(crate) has_letters: bool,
}

impl Scale {
    fn even(label: &str, ramp: Ramp, from: f64, step: f64, count: usize) -> Self {
        let limit = |class: usize| tidy(from + class as f64 * step);
        Self {
            label: label.into(),
            classes: (0..count).map(limit).zip(ramp.colours(count)).collect(),
            ticks: (0..=count).map(|class| limit(class).to_string()).collect(),
            has_letters: false,
        }
    }

    /// Round classes that cover a range.
    pub fn covering(label: &str, ramp: Ramp, [low, high]: [f64; 2]) -> Self {
        let step = round_step(if high > low { (high - low) / 10.0 } else { 0.1 });
        let from = (low / step).floor() * step;
        Self::even(label, ramp, from, step, (((high - from) / step).ceil() as usize).clamp(2, 12))
    }

    /// Round classes from 0, where next to nothing is left blank.
    pub fn above_zero(label: &str, ramp: Ramp, high: f64) -> Self {
        let mut scale = Self::covering(label, ramp, [0.0, high]);
        scale.classes[0].0 = scale.classes[1].0 / 20.0;
        scale
    }

    /// The same to both sides of 0, with a blank class around it.
    pub fn signed(label: &str, largest: f64) -> Self {
        let step = 2.0 * round_step(largest.max(0.1) / 9.0);
        let count = 2 * ((largest / step - 0.5).ceil() as usize).max(1) + 1;
        Self::even(label, Ramp::Signed, -(count as f64) * step / 2.0, step, count)
    }

    /// A scale without classes, whose legend shows only its label.
    pub(crate) fn caption(label: &str) -> Self {
        Self { label: label.into(), classes: Vec::new(), ticks: Vec::new(), has_letters: false }
    }

    pub fn speed() -> Self {
        let mut scale = Self::even("Speed (m/s)", Ramp::Speed, 0.0, 0.2, 8);
        scale.ticks[8].clear();
        scale
    }

    pub fn fruin(fruin: Fruin) -> Self {
        let colours = [0xcfe3f5, 0x8fd0c8, 0xb9dc6a, 0xf7d44c, 0xee8a34, 0xb3261e].map(Colour);
        let numbers = fruin.limits().map(|limit| format!("{limit:.2}"));
        Self {
            label: "Density (people/m²)".into(),
            classes: [1e-3].into_iter().chain(fruin.limits()).zip(colours).collect(),
            ticks: ["0".into()].into_iter().chain(numbers).chain([String::new()]).collect(),
            has_letters: true,
        }
    }

    pub(crate) fn class_of(&self, value: f64) -> Option<usize> {
        self.classes.iter().rposition(|(from, _)| value >= *from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_are_round_and_reach_the_highest_value() {
        assert_eq!(Scale::above_zero("", Ramp::Heat, 3.3).ticks.join(" "), "0 0.5 1 1.5 2 2.5 3 3.5");
        assert_eq!(
            Scale::covering("", Ramp::Time, [83.0, 121.0]).ticks.join(" "),
            "80 85 90 95 100 105 110 115 120 125"
        );
        assert_eq!(Scale::signed("", 4.2).ticks.join(" "), "-4.5 -3.5 -2.5 -1.5 -0.5 0.5 1.5 2.5 3.5 4.5");
        assert_eq!(
            [f64::NAN, 0.0, 0.2, 9.0].map(|value| Scale::speed().class_of(value)),
            [None, Some(0), Some(1), Some(7)]
        );
    }
}

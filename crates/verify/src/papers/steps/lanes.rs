use passus_study::statistics::mean;
use serde_json::Value;

use super::{Room, compact, exponential, listed};
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const BY_WIDTH: Experiment = Experiment {
    id: "steps/lanes",
    title: "Lanes in a corridor",
    source: "Seitz 2016, section 4.5 and figure 4.35",
    method: "People leave by a corridor 5 m long, on 20 seeds. Where they cross its middle is smoothed over 0.05 m. \
        A lane is a peak of that curve which stands out by at least a tenth of the highest.",
    assumed: "180 people in a room of 10 m by 10 m, and the utilities of seitz-2012 with 50 points on the circle, the \
        event-driven update and no slowdown. The thesis counts lanes by eye.",
    run: by_width,
};

pub const BY_CROWD: Experiment = Experiment {
    id: "steps/yielding-walls",
    title: "Giving up the distance from walls",
    source: "Seitz 2016, section 4.5 and figure 4.38",
    method: "10, 30 or 100 people leave by a corridor 1.2 m wide under seitz-2015, on 20 seeds. Lanes are counted as \
        peaks in where they cross its middle.",
    assumed: "A room of 10 m by 10 m, a corridor 5 m long, and a search on the circle without turning limit.",
    run: by_crowd,
};

const SEEDS: u64 = 20;
const SMOOTHING: f64 = 0.05;
/// Of the highest peak.
const LEAST_PROMINENCE: f64 = 0.1;

/// Where people cross a corridor, as distances from its axis.
struct Profile(Vec<f64>, f64);

impl Profile {
    fn of(scenario: &Value, width: f64) -> Self {
        let aside =
            |trial: Trial| trial.lines[0].crossings.iter().map(|at| at.offset - width / 2.0).collect::<Vec<_>>();
        Self(Trial::each(scenario, SEEDS, aside).concat(), width)
    }

    /// The share of people for each metre, every centimetre.
    fn curve(&self) -> Vec<[f64; 2]> {
        let Self(crossings, width) = self;
        let bell = |by: f64| libm::exp(-0.5 * (by / SMOOTHING).powi(2)) / (SMOOTHING * std::f64::consts::TAU.sqrt());
        let places = (0..=(100.0 * width).round() as u32).map(|k| f64::from(k) / 100.0 - width / 2.0);
        places.map(|place| [place, mean(crossings.iter().map(|at| bell(at - place)))]).collect()
    }

    fn lanes(&self) -> usize {
        let heights: Vec<_> = self.curve().into_iter().map(|[_, height]| height).collect();
        let least = LEAST_PROMINENCE * heights.iter().copied().fold(0.0, f64::max);
        // A peak is counted once the curve has both risen to it and fallen from it by enough.
        let (mut lanes, mut is_rising, mut extreme) = (0, true, 0.0);
        for height in heights.into_iter().chain([0.0]) {
            let beyond = if is_rising { height - extreme } else { extreme - height };
            if beyond < -least {
                (lanes, is_rising) = (lanes + usize::from(is_rising), !is_rising);
            }
            if beyond > 0.0 || beyond < -least {
                extreme = height;
            }
        }
        lanes
    }

    fn check(&self, name: &'static str, expected: &str, lanes: usize) -> Check {
        let found = self.lanes();
        Check::new(
            name,
            Kind::Trend,
            expected,
            format!("{found} lane{}", if found == 1 { "" } else { "s" }),
            found == lanes,
        )
    }
}

fn figures(names: [String; 3], scenarios: &[Value; 3], profiles: &[Profile; 3]) -> Vec<Figure> {
    let curves = names.iter().zip(profiles).map(|(name, profile)| Curve::ours(name, profile.curve())).collect();
    let trails = names.into_iter().zip(scenarios).map(|(name, scenario)| Figure::Trails(name, Trial::run(scenario, 1)));
    trails.chain([Figure::plot("Where people pass", "From the axis (m)", "Share of people (1/m)", curves)]).collect()
}

fn by_width() -> Outcome {
    let widths = [0.7, 1.0, 2.0];
    let scenarios = widths.map(|width| Room { width, ..Room::USUAL }.scenario(exponential("circle"), 2.5));
    let profiles = std::array::from_fn(|k| Profile::of(&scenarios[k], widths[k]));
    let checks = vec![
        profiles[0].check("one", "One lane at 0.7 m", 1),
        profiles[1].check("two", "Two lanes at 1.0 m", 2),
        profiles[2].check("three", "Three lanes at 2.0 m", 3),
    ];
    let figures = figures(widths.map(|width| format!("{width:.1} m wide")), &scenarios, &profiles);
    Outcome { checks, figures, scenario: scenarios[2].clone() }
}

fn by_crowd() -> Outcome {
    let (crowds, width) = ([10, 30, 100], 1.2);
    let scenarios = crowds.map(|people| Room { people, width, ..Room::USUAL }.scenario(compact(), 2.5));
    let profiles = scenarios.each_ref().map(|scenario| Profile::of(scenario, width));
    let asides = profiles.each_ref().map(|profile| mean(profile.0.iter().map(|aside| aside.abs())));
    let checks = vec![
        profiles[0].check("few", "10 people form one lane", 1),
        Check::new(
            "nearer-walls",
            Kind::Trend,
            "The more people there are, the further from the axis they pass",
            listed(crowds.into_iter().zip(asides).map(|(people, aside)| format!("{aside:.2} m with {people}"))),
            asides.is_sorted_by(|a, b| a < b),
        ),
        profiles[2].check("many", "100 people form two lanes", 2),
    ];
    let figures = figures(crowds.map(|people| format!("{people} people")), &scenarios, &profiles);
    Outcome { checks, figures, scenario: scenarios[2].clone() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_are_peaks_that_stand_out() {
        let lanes = |crossings: &[f64]| Profile(crossings.to_vec(), 2.0).lanes();
        let one_stray = [vec![0.0; 20], vec![0.6]].concat();
        let evenly: Vec<_> = (-80..=80).map(|k| f64::from(k) / 100.0).collect();
        let found =
            [&[-0.04, 0.04][..], &one_stray, &evenly, &[-0.3, 0.3], &[-0.8, -0.8, 0.0, 0.8, 0.8], &[]].map(lanes);
        assert_eq!(found, [1, 1, 1, 2, 3, 0]);
    }
}

//! Each kind of map, with its name, its scale and what it means.

use passus_measure::{Fruin, MapKind, Maps, Raster};
use passus_report::{Picture, Plan, Ramp, Scale};

pub const KINDS: [(&str, MapKind); 11] = [
    ("density", MapKind::Density),
    ("peak-density", MapKind::PeakDensity),
    ("gaussian-density", MapKind::GaussianDensity),
    ("speed", MapKind::Speed),
    ("level-of-service", MapKind::LevelOfService(Fruin::Walkways)),
    ("level-of-service-stairs", MapKind::LevelOfService(Fruin::Stairs)),
    ("level-of-service-queues", MapKind::LevelOfService(Fruin::Queues)),
    ("congestion", MapKind::Congestion),
    ("last-occupied", MapKind::LastOccupied),
    ("occupancy", MapKind::Occupancy),
    ("remain-time", MapKind::RemainTime),
];
/// More pins would hide the map.
const MOST_PINS: usize = 12;

pub struct Map {
    title: &'static str,
    pub raster: Raster,
    pub scale: Scale,
    pub caption: String,
}

impl Map {
    /// Without `top`, the scale reaches the highest value.
    pub fn new(maps: &Maps, floor: usize, kind: MapKind, top: Option<f64>) -> Self {
        let raster = maps.raster(floor, kind);
        let (highest, settings, [from, to]) = (raster.highest().unwrap_or(0.0), maps.settings, maps.clock.span());
        // However little there is, it must not look like much.
        let at_least = |least: f64| top.unwrap_or(highest.max(least));
        let density = || Scale::above_zero("People per m²", Ramp::Heat, at_least(1.0));
        let peak = format!("the highest mean over any {} s", (maps.peak_seconds() * 10.0).round() / 10.0);
        let (title, scale, caption) = match kind {
            MapKind::Density => {
                ("Mean density", density(), format!("The Voronoi density, as a mean from {from:.0} s to {to:.0} s."))
            }
            MapKind::PeakDensity => ("Peak density", density(), format!("The Voronoi density: {peak}.")),
            MapKind::GaussianDensity => {
                let caption = format!("The mean of bells with σ = {} m, which reach through walls.", settings.sigma);
                ("Mean Gaussian density", density(), caption)
            }
            MapKind::Speed => {
                ("Mean speed", Scale::speed(), "Of those who had set off. White is where nobody came.".into())
            }
            MapKind::LevelOfService(fruin) => {
                let title = match fruin {
                    Fruin::Walkways => "Level of service for walkways",
                    Fruin::Stairs => "Level of service for stairs",
                    Fruin::Queues => "Level of service for queues",
                };
                (title, Scale::fruin(fruin), format!("Fruin's levels for {peak}."))
            }
            MapKind::Congestion => {
                let caption = format!(
                    "The time with at least {} people per m², at {} m/s or less.",
                    settings.jam_density, settings.jam_speed
                );
                ("Time in congestion", Scale::above_zero("Time (s)", Ramp::Heat, at_least(10.0)), caption)
            }
            MapKind::LastOccupied => {
                let scale = Scale::covering("Time (s)", Ramp::Time, [from, at_least(from)]);
                ("Last time occupied", scale, "When somebody was last within 0.5 m.".into())
            }
            MapKind::Occupancy => {
                let scale = Scale::covering("People per m²", Ramp::Heat, [0.0, at_least(1.0)]);
                ("Occupancy", scale, "The mean number of people in each square.".into())
            }
            MapKind::RemainTime => {
                let scale = Scale::covering("Time (s)", Ramp::Time, [0.0, at_least(10.0)]);
                (
                    "Remain time",
                    scale,
                    "How long people stood at one spot, as a mean over the stays in each square.".into(),
                )
            }
        };
        Self { title, raster, scale, caption }
    }
}

/// `place` ends the title, as in ", ground floor". The flag says whether the map shows anything.
pub fn draw(maps: &Maps, floor: usize, kind: MapKind, plan: &Plan, place: &str, top: Option<f64>) -> (Picture, bool) {
    let Map { title, raster, scale, caption } = Map::new(maps, floor, kind, top);
    let is_smooth = !matches!(kind, MapKind::Occupancy | MapKind::RemainTime);
    let mut svg = plan.map(&format!("{title}{place}"), &raster, &scale, is_smooth);
    if kind == MapKind::Congestion {
        let jams = (1..).zip(&maps.jams).filter(|(_, jam)| jam.floor == floor);
        plan.pin(&mut svg, jams.take(MOST_PINS).map(|(number, jam)| (number, jam.place)));
    }
    (Picture { svg, caption }, raster.highest().is_some_and(|highest| highest > 0.0))
}

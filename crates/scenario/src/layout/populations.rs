//! Kinds of people: the file's and the built-in ones.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::FacilityKind;
use super::reader::Reader;
use crate::{BuiltIn, FieldKind, Limits, Mix, Population, Quantity, Random, RouteChoice, nearest_name};

pub(crate) const DEFAULT: &str = "default";
pub(crate) const BUILT_IN: [(&str, BuiltIn); 4] = [
    ("rimea", BuiltIn::Rimea),
    ("imo-passengers", BuiltIn::ImoPassengers),
    ("imo-crew", BuiltIn::ImoCrew),
    ("wheelchair", BuiltIn::Wheelchair),
];

/// Weidmann's (1993) horizontal speeds on stairs over his 1.34 m/s on the level, along a slope of 30 degrees.
const UPSTAIRS: f64 = 0.610 / 1.34 / 0.866;
const DOWNSTAIRS: f64 = 0.694 / 1.34 / 0.866;
const STAIR_EFFORT: f64 = 1.5;

/// MSC.1/Circ.1533, annex 3: a group's share in percent, and the ranges of its speeds on the level, up and down.
/// Women come first: under 30, to 50, older, and two groups with impaired mobility.
const IMO: [(f64, [[f64; 2]; 3]); 10] = [
    (7.0, [[0.93, 1.55], [0.47, 0.79], [0.56, 0.94]]),
    (7.0, [[0.71, 1.19], [0.44, 0.74], [0.49, 0.81]]),
    (16.0, [[0.56, 0.94], [0.37, 0.61], [0.45, 0.75]]),
    (10.0, [[0.43, 0.71], [0.28, 0.46], [0.34, 0.56]]),
    (10.0, [[0.37, 0.61], [0.23, 0.39], [0.29, 0.49]]),
    (7.0, [[1.11, 1.85], [0.50, 0.84], [0.76, 1.26]]),
    (7.0, [[0.97, 1.62], [0.47, 0.79], [0.64, 1.07]]),
    (16.0, [[0.84, 1.40], [0.38, 0.64], [0.50, 0.84]]),
    (10.0, [[0.64, 1.06], [0.29, 0.49], [0.38, 0.64]]),
    (10.0, [[0.55, 0.91], [0.25, 0.41], [0.33, 0.55]]),
];

/// RiMEA's mean speed by age, after Weidmann.
const SPEED_BY_AGE: [[f64; 2]; 9] = [
    [10.0, 1.18],
    [15.0, 1.48],
    [20.0, 1.62],
    [30.0, 1.54],
    [40.0, 1.48],
    [50.0, 1.41],
    [60.0, 1.27],
    [70.0, 1.07],
    [80.0, 0.68],
];

/// One person's free speeds. Those on stairs are along the slope.
#[derive(Clone, Copy, Debug)]
pub struct Speeds {
    pub level: f64,
    pub up: f64,
    pub down: f64,
}

/// A part of a population with speeds of its own.
struct Group {
    weight: f64,
    level: Quantity,
    up: Option<Quantity>,
    down: Option<Quantity>,
}

/// A kind of people, with every default filled in.
pub struct PopulationPlan {
    pub name: String,
    groups: Vec<Group>,
    pub radius: Quantity,
    /// By how much a crowd lengthens their way, or if negative shortens it. It is None for a static field.
    pub crowding: Option<f64>,
    /// Whether they avoid each facility, in the order of `Facilities::all`.
    pub avoids: Vec<bool>,
    pub places: u32,
    pub route_choice: RouteChoice,
    pub stair_effort: f64,
}

impl PopulationPlan {
    pub fn speeds(&self, seed: u64, id: u32) -> Speeds {
        let mut left = Random::new(seed, id, "group").uniform() * self.groups.iter().map(|own| own.weight).sum::<f64>();
        let drawn = self.groups.iter().find(|group| {
            left -= group.weight;
            left < 0.0
        });
        let group = drawn.unwrap_or(&self.groups[0]);
        let draw = |speed: &Quantity, purpose| speed.draw(Limits::SPEED, &mut Random::new(seed, id, purpose));
        let level = draw(&group.level, "speed");
        Speeds {
            level,
            up: group.up.as_ref().map_or(UPSTAIRS * level, |up| draw(up, "speed upstairs")),
            down: group.down.as_ref().map_or(DOWNSTAIRS * level, |down| draw(down, "speed downstairs")),
        }
    }

    /// The means that routes are planned with.
    pub fn usual_speeds(&self) -> Speeds {
        let sample: Vec<_> = (0..256).map(|id| self.speeds(0, id)).collect();
        let mean = |of: fn(&Speeds) -> f64| sample.iter().map(of).sum::<f64>() / sample.len() as f64;
        Speeds { level: mean(|own| own.level), up: mean(|own| own.up), down: mean(|own| own.down) }
    }

    pub fn fastest(&self) -> f64 {
        self.groups.iter().map(|group| group.level.range(Limits::SPEED).1).fold(0.0, f64::max)
    }

    pub fn radius_of(&self, seed: u64, id: u32) -> f64 {
        self.radius.draw(Limits::RADIUS, &mut Random::new(seed, id, "radius"))
    }

    /// The least and the greatest.
    pub fn radii(&self) -> (f64, f64) {
        self.radius.range(Limits::RADIUS)
    }
}

/// The groups of a built-in population that has several.
fn groups_of(base: BuiltIn) -> Vec<Group> {
    let imo = |&(weight, ranges): &(f64, [[f64; 2]; 3])| {
        let [level, up, down] = ranges.map(|[min, max]| Quantity::Uniform { min, max });
        Group { weight, level, up: Some(up), down: Some(down) }
    };
    // Ages are N(50, 20) from 10 to 85. The chart ends at 80, and its last speed holds from there.
    let aged = |year: u32| {
        let age = f64::from(year) + 0.5;
        let span = SPEED_BY_AGE.windows(2).find(|span| age < span[1][0]);
        let mean = span.map_or(SPEED_BY_AGE[8][1], |span| {
            span[0][1] + (span[1][1] - span[0][1]) * (age - span[0][0]) / (span[1][0] - span[0][0])
        });
        let (weight, sd) = (libm::exp(-(age - 50.0) * (age - 50.0) / 800.0), 0.19 * mean);
        let level = Quantity::Normal { mean, sd, min: Some(mean - 3.0 * sd), max: Some(mean + 3.0 * sd) };
        Group { weight, level, up: None, down: None }
    };
    match base {
        BuiltIn::Rimea => (10..85).map(aged).collect(),
        BuiltIn::ImoPassengers => IMO.iter().map(imo).collect(),
        BuiltIn::ImoCrew => [&IMO[0], &IMO[5]].map(imo).into(),
        BuiltIn::Wheelchair => Vec::new(),
    }
}

/// Writes in what a population leaves to its base and to the model's preset.
fn complete(own: &mut Population, preset: &Population) {
    if own.base == Some(BuiltIn::Wheelchair) {
        // Manual wheelchairs in Boyce, Shields and Silcock 1999. The width is that of ISO 7193.
        own.speed.get_or_insert(Quantity::Normal { mean: 0.69, sd: 0.35, min: Some(0.13), max: Some(1.35) });
        own.radius.get_or_insert(Quantity::Fixed(0.35));
        own.avoids.get_or_insert(vec!["stairs".into(), "escalators".into()]);
        own.places.get_or_insert(3);
    }
    if own.base.is_none() {
        own.speed = own.speed.take().or(preset.speed.clone());
    }
    own.radius = own.radius.take().or(preset.radius.clone());
    own.field = own.field.or(preset.field);
    own.field_strength = own.field_strength.or(match own.field {
        Some(FieldKind::Avoiding) => Some(3.5),
        Some(FieldKind::Queueing) => Some(0.5),
        _ => None,
    });
}

/// The populations by their names. None stands for one whose radius is faulty.
pub(super) type Populations = BTreeMap<String, Option<Arc<PopulationPlan>>>;

impl Reader<'_> {
    /// `used` holds the names that sources and trips ask for.
    pub(super) fn populations(
        &mut self,
        populations: &mut BTreeMap<String, Population>,
        used: &[String],
        preset: &Population,
        route_choice: RouteChoice,
    ) -> Populations {
        let implied = BUILT_IN.iter().map(|&(name, base)| (name, Some(base))).chain([(DEFAULT, None)]);
        for (name, base) in implied.filter(|(name, _)| used.iter().any(|used| used == name)) {
            populations.entry(name.into()).or_insert(Population { base, ..Population::default() });
        }
        let plan = |(name, population): (&String, &mut Population)| {
            if !used.contains(name) {
                let remedy = format!("add \"population\": {name:?} to a source, or remove it");
                self.problems.warning(
                    format!("populations.{name}"),
                    format!("no source uses population {name:?}"),
                    remedy,
                );
            }
            complete(population, preset);
            (name.clone(), self.population(name, population, preset, route_choice).map(Arc::new))
        };
        populations.iter_mut().map(plan).collect()
    }

    fn population(
        &mut self,
        name: &str,
        own: &Population,
        preset: &Population,
        choice: RouteChoice,
    ) -> Option<PopulationPlan> {
        // The rest of a source can still be checked with stand-ins for faulty speeds.
        let mut sound = |key: &str, quantity: &Option<Quantity>, limits: Limits| {
            let path = format!("populations.{name}.{key}");
            quantity.iter().for_each(|quantity| quantity.check(limits, &path, self.problems));
            quantity.clone().filter(|_| !self.problems.has_error_at(&path))
        };
        let level = sound("speed", &own.speed, Limits::SPEED);
        let up = sound("speed_upstairs", &own.speed_upstairs, Limits::SPEED);
        let down = sound("speed_downstairs", &own.speed_downstairs, Limits::SPEED);
        let radius = sound("radius", &own.radius, Limits::RADIUS);
        let mut groups = own.base.map(groups_of).unwrap_or_default();
        if groups.is_empty() {
            groups.push(Group { weight: 1.0, level: preset.speed.clone()?, up: None, down: None });
        }
        for group in &mut groups {
            group.level = level.clone().unwrap_or(group.level.clone());
            (group.up, group.down) = (up.clone().or(group.up.take()), down.clone().or(group.down.take()));
        }
        let crowding = match (own.field, own.field_strength) {
            (Some(FieldKind::Avoiding), strength) => strength,
            (Some(FieldKind::Queueing), strength) => strength.map(|strength| -strength),
            (_, None) => None,
            (_, Some(_)) => {
                let remedy = "set \"field\" to \"avoiding\" or \"queueing\", or remove this";
                self.problems.warning(
                    format!("populations.{name}.field_strength"),
                    "a static field has no strength",
                    remedy,
                );
                None
            }
        };
        Some(PopulationPlan {
            name: name.into(),
            groups,
            crowding,
            avoids: self.avoided(name, own.avoids.as_deref().unwrap_or_default()),
            radius: radius?,
            places: own.places.unwrap_or(1),
            route_choice: own.route_choice.unwrap_or(choice),
            stair_effort: own.stair_effort.unwrap_or(STAIR_EFFORT),
        })
    }

    /// The populations that a mix names, each with its weight.
    pub(super) fn mix(&mut self, mix: &Mix, all: &Populations, path: &str) -> Option<Vec<(f64, Arc<PopulationPlan>)>> {
        let shares: Vec<_> = match mix {
            Mix::One(name) => vec![(name, 1.0, path.to_owned())],
            Mix::Shares(shares) => {
                shares.iter().map(|(name, &share)| (name, share, format!("{path}.{name}"))).collect()
            }
        };
        if shares.iter().any(|(_, share, _)| !(0.0..=1e9).contains(share))
            || shares.iter().all(|(_, share, _)| *share == 0.0)
        {
            self.problems.error(path, "a share is negative, or none is above zero", "give shares such as 0.9 and 0.1");
            return None;
        }
        let find = |(name, share, path): (&String, f64, String)| {
            if !all.contains_key(name) {
                let built_in = BUILT_IN.iter().map(|(name, _)| *name).filter(|name| !all.contains_key(*name));
                let known: Vec<_> = all.keys().map(String::as_str).chain(built_in).collect();
                let remedy = Some(nearest_name(name, &known)).filter(|remedy| remedy.ends_with('?'));
                let remedy = remedy
                    .unwrap_or_else(|| format!("add it under \"populations\", or {}", nearest_name(name, &known)));
                self.problems.error(path, format!("there is no population {name:?}"), remedy);
            }
            Some((share, all.get(name)?.clone()?))
        };
        shares.into_iter().map(find).collect::<Vec<_>>().into_iter().collect()
    }

    fn avoided(&mut self, population: &str, names: &[String]) -> Vec<bool> {
        let (all, lists) = (&self.facilities.all, FacilityKind::LISTS);
        let known: Vec<_> = lists.iter().map(|(list, _)| *list).chain(all.iter().map(|own| own.id.as_str())).collect();
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !known.contains(&name.as_str())) {
            let path = format!("populations.{population}.avoids.{index}");
            self.problems.error(
                path,
                format!("there is no facility or kind of facility {name:?}"),
                nearest_name(name, &known),
            );
        }
        let is_named = |id: &str, kind| names.iter().any(|name| name == id || lists.contains(&(name.as_str(), kind)));
        all.iter().map(|facility| is_named(&facility.id, facility.kind)).collect()
    }
}

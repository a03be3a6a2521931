//! Sources and their spawners, in the nested form and in the older flat one.

use passus_geometry::{Bounds, Point, Region};
use serde_json::{Value, json};

use super::body::Body;
use super::distribution::Distribution;
use super::ground::element;
use super::reader::Reader;
use crate::Notes;
use crate::imported::unused_id;
use crate::node::Node;
use crate::outline::Outline;
use crate::shapes::tidy;

/// People who are denser than this many per m² appear as they find room, as in Vadere, and not packed together.
const SPARSE: f64 = 1.5;
/// What Vadere leaves between two bodies on its grid, and the spacing of its automaton's.
const GRID_GAP: f64 = 0.002;
const CELL: f64 = 0.4;
const MOST_GRID_PLACES: f64 = 100_000.0;
/// The largest group that a scenario's `sizes` can state.
const SMALL_GROUP: usize = 4;

/// When a spawner acts.
enum Events {
    Once,
    /// The time between two, and how many there are.
    Repeated(Value, f64),
    /// Rows of a profile.
    Series(Vec<[f64; 3]>),
}

impl Events {
    fn read(distribution: Distribution, span: f64, name: &str, notes: &mut Notes) -> Self {
        match distribution {
            Distribution::Unknown(kind) if span <= 0.0 => {
                notes.approximate(format!(
                    "{name} ends as it starts, so it spawns once then, whatever its {kind} distribution"
                ));
                Self::Once
            }
            _ if span <= 0.0 => Self::Once,
            Distribution::Times(interval, mean) if mean > 0.0 && interval.is_number() => {
                Self::Repeated(interval, (span / mean + 1e-9).floor() + 1.0)
            }
            Distribution::Times(interval, mean) if mean > 0.0 => {
                notes.approximate(format!(
                    "{name} spawns as often as is expected, where in Vadere that number is random"
                ));
                Self::Repeated(interval, (span / mean).round() + 1.0)
            }
            Distribution::Series(length, counts) if length > 0.0 => {
                let row = |(index, count): (usize, f64)| {
                    let [from, to] = [index, index + 1].map(|index| (index as f64 * length).min(span));
                    [from, to, count * (to - from) / length]
                };
                Self::Series(counts.into_iter().enumerate().map(row).filter(|[.., count]| *count > 0.0).collect())
            }
            Distribution::Unknown(kind) => {
                notes.miss(format!("the {kind} distribution of the spawner of {name}"));
                Self::Once
            }
            _ => {
                notes.miss(format!("the repeats of {name}, whose interval is not above zero"));
                Self::Once
            }
        }
    }

    fn count(&self) -> f64 {
        match self {
            Self::Once => 1.0,
            Self::Repeated(_, count) => *count,
            Self::Series(rows) => rows.iter().map(|[.., count]| count).sum(),
        }
    }
}

/// Some of what a source spawns.
struct Part {
    /// For each person or group that is spawned, how many people belong here on average.
    people: f64,
    groups: Option<Value>,
}

impl Reader {
    pub(super) fn read_sources(&mut self, sources: &Node) {
        let sources = sources.items();
        for (index, node) in sources.iter().enumerate() {
            if let Some((name, outline)) = element(node, "source", index, &mut self.notes) {
                self.read_source(node, &name, &outline);
            }
        }
        self.notes.carry_count(sources.len(), "source");
    }

    fn read_source(&mut self, node: &Node, name: &str, outline: &Outline) {
        let spawner = node.get("spawner");
        let setting = |nested: &str, flat: &str| spawner.get(nested).or(node.get(flat));
        let [start, end] = [("constraintsTimeStart", "startTime"), ("constraintsTimeEnd", "endTime")]
            .map(|(nested, flat)| setting(nested, flat).number_or(0.0).max(0.0));
        let each = setting("eventElementCount", "spawnNumber").number_or(1.0);
        let most =
            Some(setting("constraintsElementsMax", "maxSpawnNumberTotal").number_or(-1.0)).filter(|&most| most >= 0.0);
        let is_random = setting("eventPositionRandom", "spawnAtRandomPositions").flag_or(false);
        let has_cells = setting("eventPositionGridCA", "spawnAtGridPositionsCA").flag_or(false);
        if !setting("eventPositionFreeSpace", "useFreeSpaceOnly").flag_or(true) {
            self.notes
                .approximate(format!("the people of {name} wait for room, where Vadere puts them on top of others"));
        }
        if !node.get("dynamicElementType").text_or("PEDESTRIAN").eq_ignore_ascii_case("PEDESTRIAN") {
            self.notes.miss(format!("the cars of {name}"));
            return node.skip();
        }
        let distribution =
            match (spawner.get("distribution"), node.get("spawnDelay").number().filter(|&delay| delay > 0.0)) {
                (nested, _) if nested.exists() => Distribution::read(&nested.get("type"), &nested),
                (_, Some(delay)) => Distribution::constant(delay),
                _ => Distribution::read(&node.get("interSpawnTimeDistribution"), &node.get("distributionParameters")),
            };
        spawner.skip_keys("type");
        node.skip_keys("interSpawnTimeDistribution distributionParameters");
        let events = Events::read(distribution, end.min(self.duration) - start, name, &mut self.notes);
        let (own_body, mut shared) = (setting("eventElement", "attributesPedestrian"), json!({"start": start}));
        let body = if own_body.exists() {
            Body { field: self.body.field, ..Body::read(&own_body) }
        } else {
            self.body.clone()
        };
        if own_body.exists() {
            shared["population"] = self.population_for(name, &body).into();
        }
        self.send(&mut shared, &outline.region, &node.get("targetIds").numbers(), name);

        let parts = self.parts(&node.get("groupSizeDistribution").numbers());
        let everybody = events.count() * each * parts.iter().map(|part| part.people).sum::<f64>();
        let (kept, centres) = (most.map_or(1.0, |most| (most / everybody).min(1.0)), outline.for_centres(body.radius));
        if everybody * kept < 0.5 || everybody.is_nan() || start > self.duration {
            return self.notes.ignore(format!("{name}, which spawns nobody in time"));
        } else if !centres.lies_on(&self.ground.walkable) {
            return self.notes.miss(format!("the people of {name}, which is off the floor"));
        }
        let is_sparse = everybody * kept <= SPARSE * outline.area_on(&self.ground.walkable);
        for Part { people, groups } in parts {
            let count = (events.count() * each * people * kept).round();
            let mut source = json!({"id": unused_id(name.trim_start_matches("source "), &self.sources)});
            let is_on_grid = !is_random && groups.is_none() && matches!(events, Events::Once);
            let spacing = if has_cells { CELL.max(2.0 * body.radius) } else { 2.0 * body.radius } + GRID_GAP;
            if let Some(places) = is_on_grid.then(|| self.grid(outline, body.radius, spacing, count)).flatten() {
                source["positions"] = json!(places);
            } else {
                (source["area"], source["count"]) = (centres.json.clone(), json!(count as u64));
                match &events {
                    Events::Once if is_sparse => {}
                    Events::Once => (source["batch"], source["interval"]) = (json!(count.max(1.0)), json!(1)),
                    Events::Repeated(interval, _) => {
                        (source["batch"], source["interval"]) =
                            (json!(tidy(each * people).max(0.01)), interval.clone());
                    }
                    Events::Series(rows) => source["profile"] = json!(first_part(rows, kept)),
                }
                if !is_random {
                    self.notes.approximate(format!("{name} puts people at random places, and not on Vadere's grid"));
                }
            }
            groups.into_iter().for_each(|groups| source["groups"] = groups);
            shared.as_object().into_iter().flatten().for_each(|(key, value)| source[key] = value.clone());
            self.sources.extend((count > 0.0).then_some(source));
        }
    }

    pub(super) fn population_for(&mut self, name: &str, body: &Body) -> String {
        let population = body.population();
        let alike = self.populations.iter().find(|(_, own)| **own == population).map(|(name, _)| name.clone());
        alike.unwrap_or_else(|| {
            let is_taken = self.populations.contains_key(name);
            let name = if is_taken { format!("{name} ({})", self.populations.len()) } else { name.into() };
            self.populations.insert(name.clone(), population);
            name
        })
    }

    /// The groups of one size, if there is a group model.
    pub(super) fn groups_of(&self, size: usize) -> Option<Value> {
        let mut groups = self.group_rules.clone().filter(|_| size > 1)?;
        groups["sizes"] = json!({size.min(SMALL_GROUP).to_string(): 1});
        if size > SMALL_GROUP {
            groups["large"] = size.into();
        }
        Some(groups)
    }

    /// One part for all small groups, and one for each larger size. `shares` are those of the sizes from 1.
    fn parts(&self, shares: &[f64]) -> Vec<Part> {
        let total: f64 = shares.iter().filter(|&&share| share > 0.0).sum();
        let sizes = (1..).zip(shares).filter(|(_, share)| **share > 0.0).map(|(size, share)| (size, share / total));
        let (small, large): (Vec<_>, Vec<_>) = sizes.partition(|&(size, _)| size <= SMALL_GROUP);
        if self.group_rules.is_none() || large.is_empty() && small.iter().all(|&(size, _)| size == 1) {
            return vec![Part { people: 1.0, groups: None }];
        }
        let mut mixed = self.group_rules.clone();
        mixed.iter_mut().for_each(|groups| {
            groups["sizes"] = small.iter().map(|(size, share)| (size.to_string(), *share)).collect()
        });
        let small = Part { people: small.iter().map(|&(size, share)| size as f64 * share).sum(), groups: mixed };
        let large =
            large.into_iter().map(|(size, share)| Part { people: size as f64 * share, groups: self.groups_of(size) });
        std::iter::once(small).chain(large).filter(|part| part.people > 0.0).collect()
    }

    /// The first places of Vadere's grid, which fills row by row from the lower left. None if they are too few.
    fn grid(&self, outline: &Outline, radius: f64, spacing: f64, count: f64) -> Option<Vec<[f64; 2]>> {
        let bounds = outline.bounds();
        let size = (bounds.size() / spacing).floor();
        if count > MOST_GRID_PLACES || count > size.element_product() {
            return None;
        }
        let cells = (0..size.y as u32)
            .flat_map(|row| (0..size.x as u32).map(move |column| Point::new(column.into(), row.into())));
        let is_free = |place: &Point| {
            let is_inside = |region: &Region| {
                region.contains(*place)
                    && region.outline().distance_up_to(*place, 2.0 * radius) >= radius + GRID_GAP / 4.0
            };
            is_inside(&outline.region) && is_inside(&self.ground.walkable)
        };
        let taken =
            self.sources.iter().any(|source| source.get("positions").is_some()).then(|| self.taken_places(bounds));
        let is_untaken = |place: &Point| taken.iter().flatten().all(|other| other.distance(*place) >= spacing - 1e-4);
        let places = cells.take(20 * MOST_GRID_PLACES as usize).map(|cell| bounds.min + (cell + 0.5) * spacing);
        let places: Vec<_> = places.filter(is_free).filter(is_untaken).take(count as usize).collect();
        (places.len() == count as usize).then(|| places.iter().map(|place| place.to_array().map(tidy)).collect())
    }

    /// The positions that earlier sources have in or near a box.
    pub(super) fn taken_places(&self, bounds: Bounds) -> Vec<Point> {
        let listed = self.sources.iter().filter_map(|source| source["positions"].as_array()).flatten();
        let places = listed.filter_map(|place| Some(Point::new(place[0].as_f64()?, place[1].as_f64()?)));
        places.filter(|&place| bounds.meets(Bounds::around(place, 2.0))).collect()
    }
}

/// The rows of a profile until a share of its people has come.
fn first_part(rows: &[[f64; 3]], share: f64) -> Vec<[f64; 3]> {
    let mut left = share * rows.iter().map(|[.., weight]| weight).sum::<f64>();
    let cut = |&[from, to, weight]: &[f64; 3]| {
        let taken = weight.min(left);
        left -= taken;
        (taken > 1e-9).then(|| [from, from + (to - from) * taken / weight, taken])
    };
    rows.iter().filter_map(cut).collect()
}

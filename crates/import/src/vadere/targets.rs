//! Targets, and the routes through them.

use passus_geometry::Region;
use serde_json::{Value, json};

use super::distribution::{Distribution, LONGEST_TIME};
use super::ground::{Ground, element};
use crate::Notes;
use crate::imported::{unused_id, without_empty_parts};
use crate::node::Node;
use crate::outline::Outline;

#[derive(Default)]
pub(super) struct Targets {
    pub listed: Vec<Value>,
    pub all: Vec<Target>,
}

pub(super) struct Target {
    /// Several may share one, and people then take the nearest.
    pub number: f64,
    /// Its id in our scenario, or None if it is off the floor.
    pub id: Option<String>,
    absorbs: bool,
    /// The x coordinate of its middle.
    pub x: f64,
    pub area: Region,
}

impl Targets {
    pub fn read(topography: &Node, ground: &Ground, notes: &mut Notes) -> Self {
        let mut targets = Self::default();
        for (index, node) in topography.get("targets").items().iter().enumerate() {
            let Some((name, outline)) = element(node, "target", index, notes) else { continue };
            let (number, absorber) = (node.get("id").number_or(-1.0), node.get("absorber"));
            let absorbs = absorber.get("enabled").or(node.get("absorbing")).flag_or(true);
            let reach = absorber.get("deletionDistance").or(node.get("deletionDistance")).number_or(0.1);
            let x = outline.bounds().min.midpoint(outline.bounds().max).x;
            let outline = reaching(outline, reach);
            let id = outline.lies_on(&ground.walkable).then(|| unused_id(&number.to_string(), &targets.listed));
            let mut target = waiting(node, &name, notes);
            if node.either(&["leavingSpeed", "nextSpeed"]).number_or(-1.0) >= 0.0 && !absorbs {
                notes.miss(format!("the new free speed that {name} gives people (leavingSpeed)"));
            }
            if id.is_some() {
                (target["id"], target["area"]) = (json!(id), outline.json);
                targets.listed.push(without_empty_parts(target));
            } else if ground.lap.is_none() {
                notes.ignore(format!("{name}, off the floor"));
            }
            targets.all.push(Target { number, id, absorbs, x, area: outline.region });
        }
        if !targets.listed.is_empty() {
            notes.carry_count(targets.listed.len(), "target");
            notes.approximate("people reach a target when their body touches it, some 0.1 m sooner than in Vadere");
        }
        targets
    }

    /// The steps up to the first target that absorbs. None if that is nowhere.
    pub fn route(&self, numbers: &[f64], owner: &str, notes: &mut Notes) -> Option<Vec<Value>> {
        let mut steps = Vec::new();
        for &number in numbers {
            let alike: Vec<_> = self.all.iter().filter(|own| own.number == number && own.id.is_some()).collect();
            match &alike[..] {
                [] => notes.miss(format!("target {number} of {owner}, which does not exist or is off the floor")),
                [only] => steps.push(json!(only.id)),
                _ => steps.push(alike.iter().map(|own| json!(own.id)).collect()),
            }
            if alike.iter().any(|own| own.absorbs) {
                if alike.iter().any(|own| !own.absorbs) {
                    notes.miss(format!(
                        "the difference between the targets with the id {number}, of which only some absorb"
                    ));
                }
                return Some(steps);
            }
        }
        let last = steps.pop()?;
        notes.approximate(
            "people whose last target does not absorb stay in it and make room, where in Vadere they stand still",
        );
        steps.push(json!({"at": last, "dwell": LONGEST_TIME}));
        Some(steps)
    }
}

/// The shape that a body touches when its centre is within `reach` of `outline`. Up to 0.1 m of difference is let pass.
pub(super) fn reaching(outline: Outline, reach: f64) -> Outline {
    const RADIUS: f64 = 0.2;
    if reach > RADIUS + 0.101 { Outline::of(outline.region.grown(reach.min(100.0) - RADIUS)) } else { outline }
}

/// A target without its id and area.
fn waiting(node: &Node, name: &str, notes: &mut Notes) -> Value {
    let (waiter, behaviour) = (node.get("waiter"), node.get("waitingBehaviour").text_or("NO_WAITING"));
    let (kind, fixed) = (node.get("waitingTimeDistribution"), node.get("waitingTime").number_or(0.0));
    let is_light = behaviour.eq_ignore_ascii_case("TRAFFIC_LIGHT") || !node.get("individualWaiting").flag_or(true);
    let (yellow, starts_red) =
        (node.get("waitingTimeYellowPhase").number_or(0.0), node.get("startingWithRedLight").flag_or(false));
    let capacity = node.either(&["parallelEvents", "parallelWaiters"]).number().filter(|&places| places >= 1.0);
    let distribution = match waiter.get("distribution") {
        own if waiter.get("enabled").flag_or(false) && !own.exists() => Some(Distribution::Unknown("absent".into())),
        own if waiter.get("enabled").flag_or(false) => Some(Distribution::read(&own.get("type"), &own)),
        _ if behaviour != "NO_WAITING" && kind.exists() => {
            Some(Distribution::read(&kind, &node.get("distributionParameters")))
        }
        _ => (fixed > 0.0).then(|| Distribution::constant(fixed)),
    };
    if waiter.get("enabled").flag_or(false) && !waiter.get("individualWaiting").flag_or(true) {
        notes.miss(format!("the waiting in batches at {name} (individualWaiting)"));
    }
    waiter.skip_keys("individualWaiting");
    if !waiter.get("enabled").flag_or(false) {
        waiter.skip();
    }
    node.skip_keys("distributionParameters");
    let mut target = json!({"id": null, "area": null});
    match distribution {
        Some(Distribution::Times(_, green)) if is_light => {
            notes.carry("traffic lights");
            let offset = if starts_red { green + yellow } else { 0.0 };
            target["signal"] = json!({"green": green, "red": green + 2.0 * yellow, "offset": offset});
        }
        Some(Distribution::Times(wait, _)) => {
            notes.carry("the waits at targets");
            (target["wait"], target["capacity"]) = (wait, json!(capacity.map(|places| places as u32)));
            if capacity.is_some() {
                notes.approximate("people wait for their turn at a full target a little way off, and not in it");
            }
        }
        Some(Distribution::Series(..)) => notes.miss(format!("the TimeSeries distribution of the wait at {name}")),
        Some(Distribution::Unknown(kind)) => notes.miss(format!("the {kind} distribution of the wait at {name}")),
        None => {}
    }
    target
}

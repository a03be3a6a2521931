//! Distributions: who starts where and when.

use std::f64::consts::PI;

use passus_geometry::Region;
use serde_json::{Map, Value, json};

use super::elements::outline;
use super::journeys;
use super::stages::Stages;
use crate::Notes;
use crate::imported::without_empty_parts;
use crate::node::Node;

/// The scenario's `populations` and `sources`.
pub(super) fn read(
    root: &Node,
    stages: &Stages,
    walkable: &Region,
    usual_speed: f64,
    notes: &mut Notes,
) -> (Map<String, Value>, Vec<Value>) {
    let (mut populations, mut sources) = (Map::new(), Vec::new());
    let distributions = root.get("distributions").members();
    for (id, node) in &distributions {
        let (Some(outline), parameters) = (outline(node, id, notes), node.get("parameters")) else { continue };
        let radius = parameters.get("radius").number_or(0.2);
        let population = json!({
            "speed": spread(&parameters, &["desired_speed", "v0"], usual_speed, [0.1, 5.0], notes),
            "radius": spread(&parameters, &["radius"], 0.2, [0.1, 1.0], notes),
        });
        let alike = populations.iter().find(|(_, own)| **own == population).map(|(name, _): (&String, _)| name.clone());
        let name = alike.unwrap_or_else(|| if populations.is_empty() { "default".into() } else { id.to_string() });
        let routes = journeys::routes(root, id, node, stages, notes);
        let shares: Vec<_> = routes.iter().map(|(share, route)| json!({"share": share, "route": route})).collect();
        let (centres, premovement) = (outline.for_centres(radius.clamp(0.1, 1.0)), premovement(&parameters, notes));
        let waves = waves(&parameters, id, outline.area_on(walkable) / (2.0 * PI * radius.max(0.1).powi(2)));
        if waves.is_empty() {
            notes.ignore(format!("distribution {id:?}, which holds nobody"));
            continue;
        } else if !centres.lies_on(walkable) {
            notes.miss(format!("the people of distribution {id:?}, which is off the floor"));
            continue;
        }
        populations.insert(name.clone(), population);
        for (id, count, profile) in waves {
            sources.push(without_empty_parts(json!({
                "id": id,
                "area": centres.json,
                "count": count as u64,
                "population": name,
                // Those who flow in start at once.
                "premovement": premovement.as_ref().filter(|_| profile.is_empty()),
                "profile": profile,
                "route": (routes.len() == 1).then(|| &routes[0].1),
                "routes": (routes.len() > 1).then_some(&shares),
                "stays": routes.is_empty().then_some(true),
            })));
        }
    }
    notes.carry_count(distributions.len(), "distribution");
    (populations, sources)
}

/// A value that is constant or Gaussian. Its keys go by several names.
fn spread(parameters: &Node, names: &[&str], default: f64, [min, max]: [f64; 2], notes: &mut Notes) -> Value {
    let key = |ending: &str| names.iter().map(|name| parameters.get(&format!("{name}{ending}"))).reduce(Node::or);
    let mean = key("").and_then(|node| node.number()).unwrap_or(default);
    let sd = key("_std").and_then(|node| node.number()).unwrap_or(0.0);
    let kind = key("_distribution").map_or("constant", |node| node.text_or("constant"));
    if !["constant", "gaussian"].contains(&kind) {
        notes.miss(format!("the {kind:?} distribution of {}, which is constant here", names[0]));
    }
    if kind != "gaussian" || sd <= 0.0 {
        return mean.into();
    }
    // Routes are laid for the widest body, so the limits are no wider than they need be.
    let (mean, deviations) = (mean.clamp(min, max), 3.0);
    notes.approximate(format!("Gaussian speeds and radii are cut at {deviations} deviations"));
    json!({"normal": {"mean": mean, "sd": sd, "min": min.max(mean - deviations * sd), "max": max.min(mean + deviations * sd)}})
}

/// The id, the count and the profile of those who are there at first, and of those who flow in. `capacity` is what
/// percentages refer to.
fn waves(parameters: &Node, id: &str, capacity: f64) -> Vec<(String, f64, Vec<[f64; 3]>)> {
    parameters.skip_keys("strict_spawning");
    let (mode, percentage) = (parameters.get("distribution_mode").text_or("by_number"), parameters.get("percentage"));
    let share =
        |default: f64| (capacity.floor() * percentage.number_or(default).clamp(1.0, 100.0) / 100.0).floor().max(1.0);
    let stated = parameters.get("number").number_or(0.0).floor();
    let count = match mode {
        "by_percentage" => share(50.0),
        "fill_area" | "until_full" => share(100.0),
        _ => stated,
    };
    let period = |node: &Node, count: f64| {
        let from = node.either(&["flow_start_time", "start_time_s"]).number_or(0.0).max(0.0);
        [from, node.either(&["flow_end_time", "end_time_s"]).number_or(10.0).max(from + 0.1), count]
    };
    let entries = parameters.get("flow_schedule").items();
    let mut rows: Vec<_> =
        entries.iter().map(|entry| period(entry, entry.either(&["number", "sim_count"]).required())).collect();
    let (window, is_flow) = (period(parameters, count), parameters.get("use_flow_spawning").flag_or(false));
    let initial = parameters.get("initial_number").number_or(0.0);
    let at_first = match (rows.is_empty(), is_flow) {
        (true, false) => count,
        (true, true) => {
            rows.push(window);
            0.0
        }
        (false, _) => initial,
    };
    let later = if at_first >= 1.0 { format!("{id} later") } else { id.into() };
    let waves = [(id.into(), at_first, Vec::new()), (later, rows.iter().map(|[.., count]| count).sum(), rows)];
    waves.into_iter().filter(|(_, count, _)| *count >= 1.0).collect()
}

/// The defaults are the web application's.
fn premovement(parameters: &Node, notes: &mut Notes) -> Option<Value> {
    parameters.skip_keys("premovement_seed");
    let [a, b] = ["premovement_param_a", "premovement_param_b"].map(|key| parameters.get(key).number());
    let kind = parameters.get("premovement_distribution").text_or("gamma");
    if !parameters.get("use_premovement").flag_or(false) {
        return None;
    }
    notes.carry("pre-movement times");
    Some(match kind {
        "gamma" => json!({"gamma": {"shape": a.unwrap_or(1.291), "scale": b.unwrap_or(103.901)}}),
        "weibull" => json!({"weibull": {"scale": a.unwrap_or(139.285), "shape": b.unwrap_or(1.195)}}),
        "uniform" => json!({"uniform": {"min": a.unwrap_or(0.0), "max": b.unwrap_or(60.0)}}),
        "constant" => json!(a.unwrap_or(0.0)),
        "lognormal" => {
            // There they are the mean and the deviation of the logarithms.
            let variance = b.unwrap_or(0.967).powi(2);
            let mean = libm::exp(a.unwrap_or(4.586) + variance / 2.0);
            json!({"lognormal": {"mean": mean, "sd": mean * libm::expm1(variance).sqrt()}})
        }
        _ => {
            notes.miss(format!("the {kind:?} distribution of pre-movement times"));
            return None;
        }
    })
}

//! The parameters of Vadere's stepping models.

use serde_json::{Value, json};

use super::settings::Settings;
use crate::Notes;
use crate::node::{Node, last_word};
use crate::shapes::tidy;

fn merge(section: &mut Value, more: Value) {
    more.as_object().into_iter().flatten().for_each(|(key, value)| section[key] = value.clone());
}

fn stride(own: &Node, has_deviation: bool) -> Value {
    let deviation = own.get("stepLengthSD").number_or(0.036);
    json!({
        "stride_base": own.get("stepLengthIntercept").number_or(0.4625),
        "stride_per_speed": own.get("stepLengthSlopeSpeed").number_or(0.2345),
        "stride_sd": if has_deviation { deviation } else { 0.0 },
    })
}

pub(super) fn optimal_steps(settings: &Settings, notes: &mut Notes) -> Value {
    let own = settings.of("AttributesOSM");
    // A stride always follows the wanted speed here, and no step crosses a wall.
    own.skip_keys("dynamicStepLength seeSmallWalls");
    notes.carry("the Optimal Steps Model with its parameters");
    notes.approximate("bodies and walls are hard and nobody acts through a wall, where Vadere has steep costs");
    let mut section = json!({"type": "optimal-steps", "preset": "sivers-weidmann"});
    for part in [utility(settings, &own, notes), stride(&own, true), search(&own, notes), update(settings, &own, notes)]
    {
        merge(&mut section, part);
    }
    let shortest = own.get("minStepLength").or(own.get("stepLengthIntercept")).number_or(0.1);
    if own.get("minimumStepLength").flag_or(true) {
        section["shortest_step"] = shortest.into();
    }
    if own.get("movementThreshold").number_or(0.0) > 0.0 {
        notes.miss("the least gain for which people take a step (movementThreshold)");
    }
    if own.get("maxStepDuration").number_or(f64::MAX) < 1.5 {
        notes.miss("the longest duration of a step (maxStepDuration)");
    }
    if settings.people.get("densityDependentSpeed").flag_or(false) {
        notes.approximate("the density that slows people (densityDependentSpeed) is measured in our way");
        section["slowdown"] = true.into();
    }
    section
}

fn utility(settings: &Settings, own: &Node, notes: &mut Notes) -> Value {
    let names = [
        ("pedestrianPotentialModel", "PotentialFieldPedestrian"),
        ("obstaclePotentialModel", "PotentialFieldObstacle"),
    ]
    .map(|(key, start)| last_word(own.get(key).text_or("CompactSoftshell")).trim_start_matches(start));
    // A steeper field is the same as weaker repulsion.
    let attraction = settings.of("AttributesFloorField").get("targetAttractionStrength").number_or(1.0).max(1e-3);
    match names {
        ["CompactSoftshell", "CompactSoftshell"] => {
            let potential = settings.of("AttributesPotentialCompactSoftshell");
            let number = |key: &str, default: f64| potential.get(key).number_or(default);
            if number("personalSpacePower", 1.0) != 1.0 {
                notes.miss("the power of personal space (personalSpacePower)");
            }
            notes.carry("Vadere's personal and intimate space, which reach one radius further than the paper's");
            let wall_distance = number("obstPotentialWidth", 0.8);
            json!({
                "personal_strength": number("pedPotentialHeight", 50.0) / attraction,
                "personal_distance": tidy(number("pedPotentialPersonalSpaceWidth", 1.2) + settings.radius),
                "intimate_distance": tidy(number("pedPotentialIntimateSpaceWidth", 0.45) + settings.radius),
                "intimate_moderation": number("intimateSpaceFactor", 1.2),
                "intimate_sharpness": number("intimateSpacePower", 1.0) as u32,
                "wall_strength": number("obstPotentialHeight", 6.0) / attraction,
                "wall_distance": wall_distance.max(0.01),
            })
        }
        ["Compact", "Compact"] => {
            let potential = settings.of("AttributesPotentialCompact");
            // It only bounds the search for neighbours, who have no cost beyond the width.
            potential.skip_keys("visionFieldRadius");
            let number = |key: &str, default: f64| potential.get(key).number_or(default);
            notes.carry("the compact potentials of people and obstacles");
            json!({
                "utility": "compact",
                "compact_from_centres": !potential.get("useHardBodyShell").flag_or(false),
                "compact_strength": number("pedPotentialHeight", 12.6) / attraction,
                "compact_reach": number("pedPotentialWidth", 0.5).max(0.01),
                "compact_wall_strength": number("obstPotentialHeight", 20.1) / attraction,
                "compact_wall_reach": number("obstPotentialWidth", 0.25).max(0.01),
                "compact_wall_spread": number("obstDistanceDeviation", 0.0).abs(),
            })
        }
        ["OSM", "OSM"] => {
            let number = |key: &str, default: f64| settings.of("AttributesPotentialOSM").get(key).number_or(default);
            json!({
                "utility": "exponential",
                "exponential_strength": number("pedestrianRepulsionStrength", 0.4) / attraction,
                "exponential_reach": number("pedestrianRepulsionWidth", 1.0),
                "exponential_decay": number("aPedOSM", 3.5),
                "exponential_power": number("bPedOSM", 0.6),
                "exponential_wall_strength": number("obstacleRepulsionStrength", 0.2) / attraction,
                "exponential_wall_reach": number("obstacleRepulsionWidth", 6.0),
                "exponential_wall_decay": number("aObsOSM", 3.5),
                "exponential_wall_power": number("bObsOSM", 0.2),
            })
        }
        [people, walls] => {
            notes.miss(format!("the potentials PotentialFieldPedestrian{people} and PotentialFieldObstacle{walls}"));
            json!({})
        }
    }
}

fn search(own: &Node, notes: &mut Notes) -> Value {
    let (points, rings) =
        (own.get("stepCircleResolution").number_or(4.0) as u32, own.get("numberOfCircles").number_or(1.0) as u32);
    let is_turned = own.get("varyStepDirection").flag_or(true);
    let is_limited = own.get("movementType").text_or("") == "DIRECTIONAL";
    match own.get("optimizationType").text_or("NELDER_MEAD") {
        "DISCRETE" | "NONE" => {
            let mut grid = json!({"search": "circle", "grid_points": points, "grid_turning": is_turned, "turning_limit": is_limited});
            if rings > 1 {
                merge(&mut grid, json!({"search": "rings", "grid_rings": rings}));
            }
            grid
        }
        "BRENT" | "NELDER_MEAD_CIRCLE" => json!({"search": "brent"}),
        "GRADIENT" => json!({"search": "gradient"}),
        other => {
            notes.approximate(format!(
                "our tuned search stands in for {other}, which looks for the same best point of the disc"
            ));
            json!({"search": "tuned"})
        }
    }
}

fn update(settings: &Settings, own: &Node, notes: &mut Notes) -> Value {
    /// Nobody takes two steps in one of our ticks, so a tick is no longer than the quickest steps.
    const LONGEST_TICK: f64 = 0.2;
    let update = match own.get("updateType").text_or("EVENT_DRIVEN") {
        "SEQUENTIAL" => "sequential",
        "SHUFFLE" => "shuffle",
        kind if kind.starts_with("PARALLEL") => "parallel",
        _ => return json!({}),
    };
    let fastest = settings.people.get("maximumSpeed").number_or(2.2).max(0.1);
    let quickest =
        own.get("stepLengthIntercept").number_or(0.4625) / fastest + own.get("stepLengthSlopeSpeed").number_or(0.2345);
    if settings.time_step > quickest {
        notes.approximate(format!("the update ticks every {LONGEST_TICK} s, as nobody takes two steps in one tick"));
    }
    json!({"update": update, "time_step": if settings.time_step > quickest { LONGEST_TICK } else { settings.time_step }})
}

/// Vadere's takes the best of four free neighbours. A steep static field alone does the same.
pub(super) fn automaton(settings: &Settings, notes: &mut Notes) -> Value {
    let own = settings.of("AttributesCA");
    let number = |key: &str, default: f64| own.get(key).number_or(default);
    let cells =
        [number("stepCircleResolution", 4.0), number("stepLengthIntercept", 0.4), number("stepLengthSlopeSpeed", 0.0)];
    if cells != [4.0, 0.4, 0.0] {
        notes.miss("an automaton with other steps than 0.4 m in four directions");
    }
    own.skip();
    notes.approximate(
        "the floor-field automaton stands in for Vadere's, with a steep static field and a parallel update",
    );
    json!({"type": "floor-field-automaton", "static_weight": 20, "dynamic_weight": 0})
}

pub(super) fn heuristics(settings: &Settings, notes: &mut Notes) -> Value {
    let own = settings.of("AttributesBHM");
    let is_on = |key: &str| own.get(key).flag_or(false);
    for key in ["switchBehaviour", "differentBehaviour", "adaptiveBehaviourDensity", "onlyEvadeContraFlow"] {
        if is_on(key) {
            notes.miss(format!("the heuristics' {key}"));
        }
    }
    let older = match (is_on("navigationCluster"), is_on("navigationFollower")) {
        (true, _) => "NavigationCluster",
        (_, true) => "NavigationFollower",
        _ => "NavigationProximity",
    };
    let heuristic = match own.get("navigationModel").text_or(older) {
        "NavigationFollower" => "follower",
        "NavigationProximity" if !own.get("tangentialEvasion").flag_or(true) => "step-or-wait",
        "NavigationProximity" if !is_on("sidewaysEvasion") => "tangential-evasion",
        "NavigationProximity" => "sideways-evasion",
        other => {
            notes.miss(format!("the heuristic {other}"));
            "sideways-evasion"
        }
    };
    notes.carry(format!("the heuristics model, with the rule {heuristic:?} and the stride"));
    notes.approximate(
        "the heuristics test for collisions and walls in our way, without Vadere's small steps and angles",
    );
    let mut section = json!({"type": "heuristics", "heuristic": heuristic, "clearance": own.get("spaceToKeep").number_or(0.01).clamp(0.001, 0.25)});
    merge(&mut section, stride(&own, own.get("stepLengthDeviation").flag_or(true)));
    if heuristic == "follower" {
        section["follower_sight"] = own.get("followerDistance").number_or(10.0).clamp(1.0, 10.0).into();
    }
    own.skip();
    section
}

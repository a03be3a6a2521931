//! The main model with its parameters, its floor field and its submodels.

use serde_json::{Value, json};

use super::ground::Ground;
use super::settings::Settings;
use super::stepping;
use crate::Notes;
use crate::node::{Node, last_word};

pub(super) struct Model {
    pub section: Value,
    /// Whether it slows down on stairs.
    pub takes_treads: bool,
    pub field: Option<(&'static str, f64)>,
    pub group_rules: Option<Value>,
}

pub(super) fn read(scenario: &Node, people: &Node, radius: f64, ground: &Ground, notes: &mut Notes) -> Model {
    let time_step = scenario.get("attributesSimulation").get("simTimeStepLength").number_or(0.4);
    let settings = Settings { all: scenario.get("attributesModel"), people, radius, time_step };
    let name = last_word(scenario.get("mainModel").text_or("none"));
    let (section, class) = match name {
        "OptimalStepsModel" => (stepping::optimal_steps(&settings, notes), "AttributesOSM"),
        "CellularAutomaton" => (stepping::automaton(&settings, notes), "AttributesCA"),
        "BehaviouralHeuristicsModel" => (stepping::heuristics(&settings, notes), "AttributesBHM"),
        "GradientNavigationModel" => (gradient_navigation(&settings, notes), "AttributesGNM"),
        "SocialForceModel" => (social_force(&settings, notes), "AttributesSFM"),
        _ => {
            notes.miss(format!("Vadere's model {name} (our default model stands in)"));
            settings.all.skip();
            return Model { section: json!({}), takes_treads: true, field: None, group_rules: None };
        }
    };
    let (own, floor_field) = (settings.of(class), settings.of("AttributesFloorField"));
    let has_no_field = floor_field.get("createMethod").text_or("") == "NONE";
    let is_straight = own.get("floorGradientProviderType").text_or("").contains("EUCLIDEAN")
        || has_no_field
        || class == "AttributesBHM" && !floor_field.exists();
    if is_straight && ground.has_obstacles {
        notes.miss("steering in a straight line, without a floor field (people find their way round obstacles here)");
    }
    let target_field = last_word(own.get("targetPotentialModel").text_or("PotentialFieldTargetGrid"));
    if target_field != "PotentialFieldTargetGrid" {
        notes.miss(format!("the target potential {target_field}"));
    }
    let is_stepping = matches!(class, "AttributesOSM" | "AttributesBHM");
    let field = dynamic_field(&floor_field, is_stepping, notes);
    let group_rules = submodels(&own, &settings, notes);
    // Vadere keeps the parameters of models that were tried earlier.
    let unused = settings
        .all
        .members()
        .into_iter()
        .filter(|(key, _)| ![class, "AttributesFloorField"].contains(&last_word(key)));
    unused.for_each(|(_, node)| node.skip());
    Model { section, takes_treads: matches!(class, "AttributesOSM" | "AttributesCA"), field, group_rules }
}

fn dynamic_field(floor_field: &Node, is_possible: bool, notes: &mut Notes) -> Option<(&'static str, f64)> {
    /// Up to these, a cost near walls does about what ours does, which keeps the body clear of corners.
    const SLIGHT_WEIGHT: f64 = 0.3;
    const NARROW_BAND: f64 = 0.4;
    floor_field.skip_keys("potentialFieldResolution obstacleGridPenalty targetAttractionStrength cacheType cacheDir");
    let cost = floor_field.get("timeCostAttributes");
    cost.skip();
    let (kind, number) = (cost.get("type").text_or("UNIT"), |key: &str, default: f64| cost.get(key).number_or(default));
    let has_slight_wall_cost = match kind {
        "UNIT" => return None,
        "DISTANCE_TO_OBSTACLES" => number("width", 0.2) <= NARROW_BAND,
        _ => number("obstacleDensityWeight", 3.5) <= SLIGHT_WEIGHT,
    };
    if has_slight_wall_cost {
        notes.approximate(format!("the time cost {kind} near walls is ours, which keeps bodies clear of corners"));
    } else {
        notes.miss(format!("the time cost {kind} near walls, which makes people swing wide of them"));
    }
    let field = match kind {
        "OBSTACLES" | "DISTANCE_TO_OBSTACLES" => return None,
        "QUEUEING" if is_possible => ("queueing", number("queueWidthLoading", 1.0)),
        "NAVIGATION" if is_possible => ("avoiding", number("pedestrianSameTargetDensityWeight", 3.5)),
        _ => {
            notes.miss(format!("the time cost {kind} of crowds"));
            return None;
        }
    };
    notes.carry(format!("the time cost {kind}, as the {} field", field.0));
    let weighs_alike =
        number("pedestrianOtherTargetDensityWeight", 3.5) == number("pedestrianSameTargetDensityWeight", 3.5);
    if number("standardDeviation", 0.7) != 0.7
        || !weighs_alike
        || cost.get("loadingType").text_or("CONSTANT") != "CONSTANT"
    {
        notes.approximate("the dynamic field weighs everybody alike, with a deviation of 0.7 m");
    }
    Some(field)
}

/// The rules of groups, if there is a group model.
fn submodels(own: &Node, settings: &Settings, notes: &mut Notes) -> Option<Value> {
    let mut rules = None;
    for submodel in own.get("submodels").items() {
        match last_word(submodel.text_or("")) {
            "CentroidGroupModel" => {
                let groups = settings.of("AttributesCGM");
                let repulsion = groups.get("groupMemberRepulsionFactor").number_or(0.01);
                // Vadere's pull towards the leader does not affect the chosen step.
                rules = Some(json!({"attraction": 0, "repulsion": repulsion.clamp(0.0, 1.0), "lost": "separate"}));
                notes.carry("groups, with Vadere's repulsion between members and without a pull to the leader");
                notes.approximate("members of a group slow down, catch up and get lost by our rules");
            }
            name if ["Transmission", "Infection", "Exposure", "DoseResponse", "Threshold", "SIR"]
                .iter()
                .any(|word| name.contains(word)) =>
            {
                notes.miss(format!("Vadere's infection layer ({name})"));
            }
            name => notes.miss(format!("Vadere's submodel {name}")),
        }
    }
    rules
}

/// Notes potentials other than the usual ones of a continuous model.
fn check_potentials(own: &Node, ending: &str, notes: &mut Notes) {
    own.skip_keys("attributesODEIntegrator");
    for key in ["pedestrianPotentialModel", "obstaclePotentialModel"] {
        let name = last_word(own.get(key).text_or(ending));
        if !name.ends_with(ending) {
            notes.miss(format!("the potential {name}"));
        }
    }
    notes.approximate("the equations are integrated in fixed steps, walls are hard, and nobody acts through them");
}

fn gradient_navigation(settings: &Settings, notes: &mut Notes) -> Value {
    check_potentials(&settings.of("AttributesGNM"), "GNM", notes);
    notes.carry("the gradient navigation model with its parameters");
    let number = |key: &str, default: f64| settings.of("AttributesPotentialGNM").get(key).number_or(default);
    json!({
        "type": "gradient-navigation",
        "preset": "dietrich-koester",
        "relaxation_time": settings.relaxation_time(),
        "people_strength": number("pedestrianBodyPotential", 3.59),
        "people_range": number("pedestrianRecognitionDistance", 0.7),
        "obstacle_strength": number("obstacleBodyPotential", 20.1),
        "obstacle_range": number("obstacleRepulsionStrength", 0.25),
    })
}

/// Vadere's is that of Helbing and Molnár (1995): elliptical, with half the force from behind.
fn social_force(settings: &Settings, notes: &mut Notes) -> Value {
    check_potentials(&settings.of("AttributesSFM"), "SFM", notes);
    notes.carry("the social force model with its parameters");
    notes.approximate(
        "the force's ellipse follows the relative velocity, and its weight falls smoothly towards the back",
    );
    let number = |key: &str, default: f64| settings.of("AttributesPotentialSFM").get(key).number_or(default);
    json!({
        "type": "social-force",
        "repulsion": "elliptical",
        "relaxation_time": settings.relaxation_time(),
        "people_strength": number("pedestrianBodyPotential", 2.72),
        "people_range": number("pedestrianRecognitionDistance", 0.3),
        "people_anisotropy": 0.5,
        "obstacle_strength": number("obstacleBodyPotential", 20.1),
        "obstacle_range": number("obstacleRepulsionStrength", 0.25),
        "obstacle_anisotropy": 1,
        "look_ahead": 0.2,
        "contact": false,
    })
}

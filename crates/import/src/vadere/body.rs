//! A pedestrian's attributes, which become a population.

use serde_json::{Value, json};

use crate::node::Node;

#[derive(Clone)]
pub(super) struct Body {
    pub radius: f64,
    pub speed: Value,
    /// A dynamic field's name and strength.
    pub field: Option<(&'static str, f64)>,
}

impl Body {
    pub fn read(attributes: &Node) -> Self {
        attributes.skip_keys(
            "id shape visible acceleration densityDependentSpeed footstepHistorySize footStepsToStore searchRadius \
             walkingDirectionSameIfAngleLessOrEqual walkingDirectionCalculation angleCalculationType \
             targetOrientationAngleThreshold",
        );
        let number = |key: &str, default: f64| attributes.get(key).number_or(default);
        let (mean, sd) = (number("speedDistributionMean", 1.34), number("speedDistributionStandardDeviation", 0.26));
        let (min, max) = (number("minimumSpeed", 0.5).max(0.05), number("maximumSpeed", 2.2).min(10.0));
        let speed =
            if sd == 0.0 { json!(mean) } else { json!({"normal": {"mean": mean, "sd": sd, "min": min, "max": max}}) };
        if !(0.1..=1.0).contains(&number("radius", 0.2)) {
            attributes.get("radius").fail("is not from 0.1 to 1 m, as passus needs");
        }
        Self { radius: number("radius", 0.2).clamp(0.1, 1.0), speed, field: None }
    }

    pub fn population(&self) -> Value {
        let mut population = json!({"speed": self.speed, "radius": self.radius});
        if let Some((field, strength)) = self.field {
            (population["field"], population["field_strength"]) = (field.into(), strength.into());
        }
        population
    }
}

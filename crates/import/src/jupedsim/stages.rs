//! Exits, checkpoints and zones.

use passus_geometry::Region;
use serde_json::{Value, json};

use super::elements::outline;
use crate::Notes;
use crate::imported::without_empty_parts;
use crate::node::Node;

#[derive(Default)]
pub(super) struct Stages {
    pub targets: Vec<Value>,
    pub zones: Vec<Value>,
    pub exits: Vec<String>,
    /// The checkpoints that hold people up or change their speed. Those without a journey pass all of them.
    pub active: Vec<String>,
}

impl Stages {
    pub fn read(root: &Node, walkable: &Region, notes: &mut Notes) -> Self {
        let mut stages = Self::default();
        let kinds = [
            ("exits", "exit"),
            ("checkpoints", "checkpoint"),
            ("waypoints", "waypoint"),
            ("waiting_polygons", "checkpoint"),
            ("zones", "zone"),
        ];
        for (key, noun) in kinds {
            let mut count = 0;
            for (id, node) in root.get(key).members() {
                match outline(&node, id, notes) {
                    Some(outline) if outline.lies_on(walkable) => {
                        stages.add(id, noun, &node, outline.json, notes);
                        count += 1;
                    }
                    _ => {
                        notes.ignore(format!("{noun} {id:?}, off the floor"));
                        node.skip();
                    }
                }
            }
            notes.carry_count(count, noun);
        }
        // There the strongest of several zones counts, and here the last.
        let strength = |zone: &Value| (zone["speed_factor"].as_f64().unwrap_or(1.0) - 1.0).abs();
        stages.zones.sort_by(|a, b| strength(a).total_cmp(&strength(b)));
        stages
    }

    /// A checkpoint does one thing only: a wait goes before a flow, and that before a speed.
    fn add(&mut self, id: &str, noun: &str, node: &Node, area: Value, notes: &mut Notes) {
        const SLOWEST: f64 = 0.05;
        let (wait, deviation) =
            (node.get("waiting_time").number_or(0.0).max(0.0), node.get("waiting_time_std").number_or(1.0));
        let is_spread = node.get("waiting_time_distribution").text_or("") == "gaussian" && deviation > 0.0;
        let most = node.get("max_throughput").number_or(1.0);
        let flow =
            (node.get("enable_throughput_throttling").flag_or(false) && most > 0.0 && wait == 0.0).then_some(most);
        let factor = node.get("speed_factor").number_or(1.0);
        let changes_speed = factor >= 0.0 && factor != 1.0 && wait == 0.0 && flow.is_none();
        if changes_speed {
            self.zones.push(json!({"id": id, "area": area, "speed_factor": factor.clamp(SLOWEST, 3.0)}));
            if factor < SLOWEST {
                notes.miss(format!("the standstill in {noun} {id:?} (people keep {SLOWEST} of their speed)"));
            }
        }
        if noun == "zone" {
            return;
        }
        let stay = if is_spread { json!({"normal": {"mean": wait, "sd": deviation, "min": 0.1}}) } else { json!(wait) };
        self.targets.push(without_empty_parts(
            json!({"id": id, "area": area, "wait": (wait > 0.0).then_some(stay), "flow": flow}),
        ));
        if noun == "exit" {
            self.exits.push(id.into());
        } else {
            notes
                .approximate("people reach a checkpoint when their body touches it, and not when they are well inside");
            self.active.extend((wait > 0.0 || flow.is_some() || changes_speed).then(|| id.into()));
        }
    }

    pub fn has(&self, id: &str) -> bool {
        self.targets.iter().any(|target| target["id"] == id)
    }
}

//! Where a source's people go, and the areas that change their routes.

use passus_geometry::Region;
use serde_json::{Value, json};

use super::ground::element;
use super::reader::Reader;
use super::targets::reaching;
use crate::imported::unused_id;
use crate::node::Node;
use crate::notes::counted;

/// A changer may hand out at most this many targets by chance. Every subset of them is a route.
const MOST_UNCERTAIN: usize = 8;

/// The lists of targets that a changer hands out, each with its chance. None if it is of a kind that we lack.
fn choices(node: &Node) -> Option<Vec<(f64, Vec<f64>)>> {
    let listed = |node: Node| if node.is_list() { node.numbers() } else { node.number().into_iter().collect() };
    let (next, chances) = (listed(node.get("nextTarget")), listed(node.get("probabilityToChangeTarget")));
    let usual = if chances.len() > 1 { "SORTED_SUB_LIST" } else { "SELECT_LIST" };
    match node.get("changeAlgorithmType").text_or(usual) {
        _ if node.get("nextTargetIsPedestrian").flag_or(false) => None,
        "SELECT_LIST" => Some(vec![(chances.first().map_or(1.0, |chance| chance.clamp(0.0, 1.0)), next)]),
        "SELECT_ELEMENT" => {
            // A weight beyond the last target is that of no change.
            let weights = if chances.is_empty() { vec![1.0; next.len()] } else { chances };
            let total: f64 = weights.iter().sum();
            Some(weights.iter().zip(next).map(|(weight, target)| (weight / total, vec![target])).collect())
        }
        "SORTED_SUB_LIST" if chances.iter().filter(|&&chance| chance < 1.0).count() <= MOST_UNCERTAIN => {
            let mut lists = vec![(1.0, Vec::new())];
            for (target, chance) in next.into_iter().zip(chances) {
                let with = |(share, list): &(f64, Vec<f64>)| (share * chance, [&list[..], &[target]].concat());
                let without = lists.iter().map(|(share, list)| (share * (1.0 - chance), list.clone()));
                lists = lists.iter().map(with).chain(without).filter(|(share, _)| *share > 0.0).collect();
            }
            Some(lists)
        }
        _ => None,
    }
}

impl Reader {
    /// Tells a source where its people go.
    pub(super) fn send(&mut self, source: &mut Value, start: &Region, numbers: &[f64], owner: &str) {
        let firsts = || self.targets.all.iter().filter(|target| numbers.first() == Some(&target.number));
        let first = firsts().next();
        if first.is_some() && firsts().all(|target| self.ground.divides(start, &target.area)) {
            self.notes.approximate(format!(
                "walls shut {owner} off from target {}, so its people STAY where they are and never arrive",
                numbers[0]
            ));
            return source["stays"] = true.into();
        }
        match self.ground.lap.zip(first) {
            Some(([from, to], target)) if target.id.is_none() && !(from..to).contains(&target.x) => {
                source["heading"] = json!(if target.x < from { "-x" } else { "+x" });
            }
            _ => match self.targets.route(numbers, owner, &mut self.notes) {
                Some(route) => source["route"] = route.into(),
                None => source["stays"] = true.into(),
            },
        }
    }

    pub(super) fn diversions(&mut self, topography: &Node) -> Vec<Value> {
        let (mut diversions, notes) = (Vec::new(), &mut self.notes);
        for (index, node) in topography.get("targetChangers").items().iter().enumerate() {
            let Some((name, outline)) = element(node, "target changer", index, notes) else { continue };
            let (reach, choices) = (node.get("reachDistance").number_or(0.0), choices(node));
            let outline = reaching(outline, reach);
            let Some(choices) = choices else {
                let kind = node.get("changeAlgorithmType").text_or("FOLLOW_PERSON");
                notes.miss(format!("{name} of the kind {kind}"));
                continue;
            };
            let route = |(share, list): (f64, Vec<f64>)| Some((share, self.targets.route(&list, &name, notes)?));
            let routes: Vec<_> = choices.into_iter().filter(|(share, _)| *share > 0.0).filter_map(route).collect();
            if routes.is_empty() || !outline.lies_on(&self.ground.walkable) {
                notes.ignore(format!("{name}, which is off the floor or changes nobody's target"));
                continue;
            }
            let chance = routes.iter().map(|(share, _)| share).sum::<f64>().min(1.0);
            let routes: Vec<_> = routes.iter().map(|(share, route)| json!({"share": share, "route": route})).collect();
            diversions.push(
                json!({"id": unused_id(&name, &diversions), "area": outline.json, "chance": chance, "routes": routes}),
            );
        }
        if !diversions.is_empty() {
            notes.carry(format!("{}, as diversions", counted(diversions.len(), "target changer")));
        }
        for (index, node) in topography.get("absorbingAreas").items().iter().enumerate() {
            let Some((name, outline)) = element(node, "absorbing area", index, notes) else { continue };
            let reach = node.get("deletionDistance").number_or(0.0);
            let outline = reaching(outline, reach);
            if !outline.lies_on(&self.ground.walkable) {
                notes.ignore(format!("{name}, off the floor"));
                continue;
            }
            let id = unused_id(&name, &self.targets.listed);
            self.targets.listed.push(json!({"id": id, "area": outline.json}));
            diversions.push(json!({"id": id, "area": outline.json, "routes": [{"share": 1, "route": [id]}]}));
            notes.carry("absorbing areas, as diversions to a target in the same place");
        }
        diversions
    }
}

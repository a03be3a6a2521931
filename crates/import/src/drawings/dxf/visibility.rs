//! What becomes of layers that are frozen or switched off, and of the blocks on them.
//!
//! Freezing a layer hides its blocks whole. Switching it off hides only what they have on layer 0.

use std::collections::{BTreeMap, BTreeSet};

use super::document::{self, Document};
use crate::drawings::Role;
use crate::drawings::drawing::Drawing;
use crate::drawings::levels::level;
use crate::drawings::roles::Roles;

/// For each block, a layer within it whose role makes use of it.
#[derive(Default)]
pub struct UsedLayers<'a>(BTreeMap<&'a str, Option<&'a str>>);

impl<'a> UsedLayers<'a> {
    pub fn within(&mut self, block: &str, document: &'a Document, roles: &Roles) -> Option<&'a str> {
        let (key, block) = document.blocks.get_key_value(block)?;
        if let Some(&known) = self.0.get(key.as_str()) {
            return known;
        }
        let names: BTreeSet<&str> = block.entities.iter().filter_map(|entity| entity.text(8)).collect();
        let is_used = |name: &&str| roles.given(name).or_else(|| Role::by_name(name)).is_some_and(Role::is_used);
        let mut inserts = block.entities.iter().filter(|entity| entity.kind == "INSERT");
        let own = names.into_iter().find(is_used);
        let found = own.or_else(|| inserts.find_map(|insert| self.within(&document::name(insert), document, roles)));
        self.0.insert(key, found);
        found
    }
}

/// Beside a visible layer of its role, a hidden one is another variant. Alone, it may only be out of the draughtsman's way.
pub fn leave_out_hidden_variants(drawing: &mut Drawing, roles: &Roles) {
    let filled: BTreeSet<usize> = drawing.marks.iter().map(|mark| mark.layer).collect();
    let is_chosen = |index: usize| !drawing.layers[index].hidden || roles.names(&drawing.layers[index].name);
    let (chosen, hidden): (Vec<usize>, Vec<usize>) = filled.into_iter().partition(|&index| is_chosen(index));
    let purpose = |index: usize| (drawing.layers[index].role.name(), level(&drawing.layers[index].name));
    let served: BTreeSet<_> = chosen.into_iter().map(purpose).collect();
    let hidden: Vec<_> = hidden.into_iter().map(|index| (index, served.contains(&purpose(index)))).collect();
    for (index, is_variant) in hidden {
        let layer = &mut drawing.layers[index];
        let role = layer.role.name();
        layer.doubt = Some(if is_variant {
            layer.role = Role::Ignore;
            format!("is frozen or off, and is left out, as other layers hold {role}")
        } else {
            format!("is frozen or off, but is used, as no other layer holds {role}")
        });
    }
    drawing.marks.retain(|mark| drawing.layers[mark.layer].role.is_used());
}

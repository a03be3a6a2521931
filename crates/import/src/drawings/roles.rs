//! What a layer stands for, from the user's flags or from its name.

use super::layer_codes;
use super::options::Options;
use super::reading::Reading;
use super::role::{NAMES, Role};
use super::words::fits;
use crate::Refusal;

impl Role {
    pub(super) fn by_name(name: &str) -> Option<Self> {
        read_name(name).map(|reading| reading.role)
    }
}

/// The role that a layer's name suggests, as a standard code or else by its words.
pub(super) fn read_name(name: &str) -> Option<Reading> {
    // A referenced drawing puts its own name before those of its layers.
    let name = name.rsplit(['|', '$']).next().unwrap_or(name);
    let by_words = Reading::by_words(name);
    layer_codes::read(name, by_words).or(by_words)
}

/// The roles that the user gave.
pub(super) struct Roles(Vec<(String, Role)>);

impl Roles {
    pub fn new(options: &Options) -> Result<Self, Refusal> {
        let parse = |(pattern, role): &(String, String)| {
            let known = Role::by_name(role).ok_or_else(|| {
                let names: Vec<_> = NAMES.iter().filter(|row| row.0 != Role::Unknown).map(|row| row.1).collect();
                Refusal::new(format!("--layer {pattern}={role} names no role"), format!("use {}", names.join(", ")))
            })?;
            Ok((pattern.clone(), known))
        };
        options.layers.iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    /// Whether the user gave this very layer a role, and not by a pattern with `*`.
    pub fn names(&self, name: &str) -> bool {
        let is_exact = |pattern: &str| !pattern.contains('*') && fits(pattern, name);
        self.0.iter().any(|(patterns, _)| is_exact(patterns) || patterns.split(',').any(is_exact))
    }

    /// The most specific pattern counts, and of equal ones the last.
    pub fn given(&self, name: &str) -> Option<Role> {
        let fitting = self.0.iter().filter(|(pattern, _)| fits(pattern, name));
        fitting.max_by_key(|(pattern, _)| (!pattern.contains('*'), pattern.len())).map(|(_, role)| *role)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_roles_by_whole_words() {
        for (name, role) in [
            ("A-WALL-FULL", Some(Role::Walls)),
            ("A-WALL-IDEN", Some(Role::Ignore)),
            ("EG_AUSSENWÄNDE", Some(Role::Walls)),
            ("Wa\u{308}nde", Some(Role::Walls)),
            ("wALLs", Some(Role::Walls)),
            ("exits|A-GLAZ", Some(Role::Walls)),
            ("JPS-WalkableArea", Some(Role::Walkable)),
            ("Notausgänge", Some(Role::Exits)),
            ("exit signs", Some(Role::Ignore)),
            ("ceiling lights", Some(Role::Ignore)),
            ("Light partition walls", Some(Role::Unknown)),
            ("Treppenhauswand", Some(Role::Walls)),
            ("Floor 2", Some(Role::Walkable)),
            ("floor finish", None),
            ("exit lamps", Some(Role::Ignore)),
            ("Notausgang-Schilder", Some(Role::Ignore)),
            ("exit passage walls", Some(Role::Unknown)),
            ("Foundation walls", Some(Role::Ignore)),
            ("walls above", Some(Role::Unknown)),
            ("floor tiles", Some(Role::Ignore)),
            ("wallpaper", None),
            ("0", None),
        ] {
            assert_eq!(Role::by_name(name), role, "{name}");
        }
        assert!(NAMES.iter().all(|&(role, name, _)| Role::by_name(name).unwrap_or(Role::Unknown) == role));
    }
}

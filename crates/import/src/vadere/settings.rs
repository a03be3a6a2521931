//! The parameters of a file's models, looked up by class.

use crate::node::{Node, last_word};

/// The parameters of a file's models, and what else they depend on.
pub(super) struct Settings<'a> {
    pub all: Node<'a>,
    pub people: &'a Node<'a>,
    pub radius: f64,
    pub time_step: f64,
}

impl<'a> Settings<'a> {
    /// The parameters under a class's name.
    pub fn of(&self, class: &str) -> Node<'a> {
        let found = self.all.members().into_iter().find(|(key, _)| last_word(key) == class);
        found.map_or_else(|| self.all.get(class), |(_, node)| node)
    }

    pub fn relaxation_time(&self) -> f64 {
        1.0 / self.people.get("acceleration").number_or(2.0)
    }
}

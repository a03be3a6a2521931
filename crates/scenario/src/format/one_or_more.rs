//! A key that takes either one value or a list.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum OneOrMore<T> {
    More(#[schemars(length(min = 1))] Vec<T>),
    One(T),
}

impl<T> OneOrMore<T> {
    /// Lists the items, each with its path in the file.
    pub fn items(&mut self, path: &str) -> Vec<(String, &mut T)> {
        match self {
            Self::One(item) => vec![(path.into(), item)],
            Self::More(items) => {
                items.iter_mut().enumerate().map(|(index, item)| (format!("{path}.{index}"), item)).collect()
            }
        }
    }
}

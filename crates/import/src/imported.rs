//! The result of an import, and what keeps its JSON tidy.

use serde_json::Value;

use crate::node;
use crate::notes::Notes;

/// A scenario in format 1, and how it relates to the files that it came from.
#[derive(Debug)]
pub struct Imported {
    pub scenario: Value,
    pub notes: Notes,
}

/// An object without the keys that are null or empty.
pub(crate) fn without_empty_parts(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|members| members.retain(|_, value| !node::is_empty(value) && value != ""));
    object
}

/// `wanted`, with a number behind it if one of `items` has that id already.
pub(crate) fn unused_id(wanted: &str, items: &[Value]) -> String {
    let is_alike = |id: &&str| id.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("));
    match items.iter().filter_map(|item| item["id"].as_str()).filter(is_alike).count() {
        0 => wanted.into(),
        earlier => format!("{wanted} ({})", earlier + 1),
    }
}

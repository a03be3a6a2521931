//! The state of reading one Vadere file.

use serde_json::{Map, Value};

use super::body::Body;
use super::ground::Ground;
use super::targets::Targets;
use crate::Notes;

/// What the parts of a file share while they are read.
pub(super) struct Reader {
    pub notes: Notes,
    pub duration: f64,
    /// The attributes of everybody who has none of their own.
    pub body: Body,
    pub ground: Ground,
    pub targets: Targets,
    /// A source's `groups` without their sizes, if there is a group model.
    pub group_rules: Option<Value>,
    pub populations: Map<String, Value>,
    pub sources: Vec<Value>,
}

//! What the user is told when a rig or a recording cannot be used.

/// A fault is a cause and its remedy.
pub type Fault = (String, String);

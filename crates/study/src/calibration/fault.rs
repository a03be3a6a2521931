//! Why a recording or a model cannot be used.

/// A cause and its remedy.
pub type Fault = (String, String);

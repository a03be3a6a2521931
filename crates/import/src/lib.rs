//! Internal to passus: drawings and other tools' files as scenarios.
//!
//! In go DXF, GeoJSON or WKT drawings, or a scenario of Vadere or JuPedSim. Out comes an [`Imported`], which is a
//! scenario as JSON with [`Notes`] on what became of each part, or else a [`Refusal`].
//!
//! - `format` tells the kinds of file apart and calls the importer.
//! - [`drawings`] reads marks on layers, and makes floors, exits and people of them.
//! - `vadere` and `jupedsim` translate those tools' scenarios. They read through `node`, which remembers the keys that
//!   nobody looked at, and mend shapes with `outline`.
//! - `text` reads files, and `shapes` writes polygons as a scenario has them.

pub mod drawings;
mod format;
mod imported;
mod jupedsim;
mod node;
mod notes;
mod outline;
mod refusal;
mod shapes;
mod text;
mod vadere;

pub use format::{Format, import};
pub use imported::Imported;
pub use notes::Notes;
pub use refusal::Refusal;

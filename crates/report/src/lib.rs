//! Internal to passus: the HTML report, one page that needs no network.

mod egress_curve;
mod page;
mod replay;

pub use page::{Figure, Page, Table};
pub use replay::{FloorDrawing, Replay};

/// Text that stays text, between tags or in an attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

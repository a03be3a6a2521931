//! Internal to passus: charts, maps, video and the HTML report. Every picture is SVG first.

mod chart;
mod colours;
mod contour;
mod drawing;
mod overlay;
mod page;
mod pixels;
mod plan;
mod replay;
mod svg;
mod trails;
mod video;

pub use chart::{Chart, Heat, Mark, Series};
pub use colours::{Colour, Ramp, Scale};
pub use drawing::FloorDrawing;
pub use overlay::overlay;
pub use page::{Figure, MODULES, MOST_ROWS, Page, Picture, Table};
pub use pixels::png;
pub use plan::{Person, Plan};
pub use replay::{Replay, floor_json, segments, triangles};
pub use svg::{Svg, Width};
pub use trails::Trails;
pub use video::{Container, FRAMES_A_SECOND, Video};

/// Text that stays text, between tags or in an attribute, in HTML and in XML.
fn escape(text: &str) -> String {
    let is_forbidden =
        |character: char| character.is_control() && character != '\n' || "\u{fffe}\u{ffff}".contains(character);
    let text = text.replace(is_forbidden, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

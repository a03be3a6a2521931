//! Internal to passus: charts, maps, video and the HTML report.
//!
//! In go floors, trajectories and measured figures. Out come SVG, PNG, video and one self-contained page. Every
//! picture is SVG first. What a report says is up to the caller.
//!
//! - `svg` is the canvas of all pictures, with `colours`, `rounding` and `escape` below it.
//! - `chart` draws on two axes. `plan` draws a floor from above, with `drawing`, `contour` and `trails`.
//! - `pixels` turns SVG into PNG, and `video` paints people on a floor frame by frame.
//! - `replay` and `overlay` pack tracks and maps for the WebGL2 viewer in `web/`.
//! - `page` puts blocks together as HTML, within a limit on its size.

mod chart;
mod colours;
mod contour;
mod drawing;
mod escape;
mod overlay;
mod page;
mod pixels;
mod plan;
mod replay;
mod rounding;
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

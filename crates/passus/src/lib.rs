//! passus simulates crowds on foot.
//!
//! ```
//! use passus::{Run, Scenario};
//!
//! let mut scenario = Scenario::parse(passus::templates()[0].text);
//! scenario.set("sources.0.count", "20");
//! let summary = Run::new(&scenario).execute()?;
//! assert_eq!(summary.arrived, 20);
//! # Ok::<(), passus::Error>(())
//! ```

#![warn(missing_docs)]

mod convert;
mod error;
mod figures;
mod folder;
mod recorder;
mod report;
mod run;
mod scenario;
mod summary;
mod templates;
mod wording;

pub use convert::convert;
pub use error::{Error, Problem};
pub use run::{Progress, Run};
pub use scenario::{Overview, Scenario, schema};
pub use summary::{AreaSummary, LineSummary, Status, Stuck, Summary, TargetSummary, Timing};
pub use templates::{Template, templates};

const VERSION: &str = env!("CARGO_PKG_VERSION");

//! What a report says. Those of runs and of measurements differ only in their answer and their inputs.

mod answer;
mod inputs;
mod measurement;
mod run;
mod sections;
mod usage;

use passus_report::{FloorDrawing, Page};
use passus_trajectory::Error;

pub use inputs::{Origin, inputs};
pub use measurement::of_measurement;
pub use run::of_run;

use crate::measure::{Counted, Sampled};
use crate::scene::Scene;
use crate::trajectories::Subject;

struct Report<'a> {
    page: Page,
    scene: &'a Scene,
    drawings: &'a [FloorDrawing<'a>],
    span: [f64; 2],
    counted: &'a Counted,
    /// None for a run that kept no trajectories.
    frames: Option<(&'a Subject, &'a Sampled)>,
}

impl Report<'_> {
    /// All that comes between the answer and the inputs.
    fn body(&mut self, is_detailed: bool) -> Result<(), Error> {
        let sampled = self.frames.map(|(_, sampled)| sampled).filter(|_| is_detailed);
        self.lines(sampled);
        self.areas(sampled);
        self.maps()?;
        self.crowd();
        self.replay()
    }

    /// The end of a title about a floor.
    fn on_floor(&self, floor: usize) -> String {
        if self.scene.floors.len() > 1 { format!(", {}", self.scene.floors[floor].id) } else { String::new() }
    }
}

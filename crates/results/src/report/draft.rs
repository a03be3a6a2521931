//! A report in the making: its page, and all that it draws on.

use passus_report::{FloorDrawing, Page};
use passus_run::{Counted, Scene};

use crate::analysis::Sampled;
use crate::trajectories::Subject;

pub struct Report<'a> {
    pub page: Page,
    pub scene: &'a Scene,
    pub drawings: &'a [FloorDrawing<'a>],
    pub span: [f64; 2],
    pub counted: &'a Counted,
    /// A run that kept no trajectories has no frames.
    pub frames: Option<(&'a Subject, &'a Sampled)>,
}

impl Report<'_> {
    /// The end of a title about a floor.
    pub fn on_floor(&self, floor: usize) -> String {
        if self.scene.floors.len() > 1 { format!(", {}", self.scene.floors[floor].id) } else { String::new() }
    }
}

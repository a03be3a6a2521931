//! The two large tables, which are written while they are measured.

use passus_files::Error;
use passus_files::folder::Files;
use passus_geometry::Point;
use passus_measure::{Step, Surroundings};
use passus_scenario::TableFormat;
use passus_trajectory::{Frame, Sample};

use crate::table_file::{TableFile, row};

const FRAME_COLUMNS: &[&str] = &[
    "id",
    "frame",
    "t_s",
    "floor",
    "x_m",
    "y_m",
    "speed_m_s",
    "vx_m_s",
    "vy_m_s",
    "acceleration_m_s2",
    "ax_m_s2",
    "ay_m_s2",
    "voronoi_density_per_m2",
    "neighbour_distance_m",
    "wall_distance_m",
];

pub struct Individuals {
    frames: TableFile,
    steps: TableFile,
}

impl Individuals {
    pub fn new(folder: &Files, format: TableFormat) -> Self {
        Self {
            frames: TableFile::new(folder, "individuals", format, FRAME_COLUMNS),
            steps: TableFile::new(folder, "steps", format, &["id", "t_s", "duration_s", "length_m"]),
        }
    }

    pub fn add_frame(&mut self, frame: &Frame, surroundings: &[Surroundings], floor_ids: &[String]) {
        let parts = |vector: Option<Point>| {
            [Point::length, |vector: Point| vector.x, |vector: Point| vector.y].map(|part| vector.map(part))
        };
        for (&Sample { row, velocity, acceleration, .. }, around) in frame.samples.iter().zip(surroundings) {
            let ([speed, vx, vy], [acceleration, ax, ay]) = (parts(velocity), parts(acceleration));
            self.frames.add(row![
                row.id,
                frame.number as f64,
                row.time,
                floor_ids[row.floor as usize].as_str(),
                row.position.x,
                row.position.y,
                speed,
                vx,
                vy,
                acceleration,
                ax,
                ay,
                around.density,
                around.neighbour_distance,
                around.wall_distance,
            ]);
        }
    }

    pub fn add_step(&mut self, Step { id, time, duration, length }: Step) {
        self.steps.add(row![id, time, duration, length]);
    }

    pub fn finish(self) -> Result<(), Error> {
        self.frames.finish().and(self.steps.finish())
    }
}

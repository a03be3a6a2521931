//! Warnings about what was measured, with counts.

use passus_run::Counted;
use passus_run::wording::count;

use super::sampling::Sampled;
use crate::trajectories::Subject;

impl Subject {
    pub(crate) fn doubts_about_lines(&self, counted: &Counted) -> impl Iterator<Item = String> {
        self.scene.lines.iter().zip(&counted.lines).filter_map(|(line, counts)| {
            let (first, people) = (counts.missed.first()?, count(counts.missed.len() as u64, "crossing"));
            Some(format!(
                "line {:?} misses {people}, as PedPy's definition does: person {first} has a frame less than 0.01 mm beyond it; \
                 move the line by 0.1 mm to count everybody",
                line.id
            ))
        })
    }

    pub(crate) fn doubts_about_frames(&self, sampled: &Sampled, outside: u64) -> Vec<String> {
        let (floors, mut doubts) = (&self.scene.floors, Vec::new());
        if outside > 0 {
            let hint = if outside > self.table.index.rows / 2 {
                "; is this the right geometry, and is it in metres?"
            } else {
                ""
            };
            let place = if floors.iter().any(|floor| floor.has_walls) {
                "in walls or outside the geometry"
            } else {
                "far from all others"
            };
            doubts.push(format!(
                "found {} {place}; Voronoi figures and maps leave them out{hint}",
                count(outside, "row")
            ));
        }
        if self.scene.areas.iter().any(|area| !sampled.settings.has_cells(&floors[area.floor]))
            && !sampled.zones.is_empty()
        {
            doubts.push(
                "areas have no Voronoi figures, as cells would have no end; give --geometry or --voronoi-cutoff".into(),
            );
        }
        if sampled
            .findings
            .maps
            .as_ref()
            .is_some_and(|maps| floors.iter().any(|floor| !floor.has_walls && maps.is_used(floor.site.floor as usize)))
        {
            doubts
                .push("no walls are known, so maps and jams underrate the density beside them; give --geometry".into());
        }
        let (frames, occupied) = (&sampled.clock.frames, sampled.findings.present.len() as f64);
        let share = occupied / (*frames.end() as f64 - *frames.start() as f64 + 1.0);
        if share < 0.1 && (!sampled.zones.is_empty() || sampled.findings.maps.is_some()) {
            let empty = (100.0 * (1.0 - share)).floor();
            doubts.push(format!("nobody is recorded in {empty}% of the measured time, which lowers every mean density; choose the time with --during"));
        }
        doubts
    }
}

//! Recorded people as a replay needs them: smoothed, evenly timed, and each with a destination and a free speed.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use passus_geometry::Point;
use passus_measure::{FloorFrame, MeasuredFloor};
use passus_scenario::{Limits, Population, Quantity};
use passus_trajectory::{Table, smoothed};

use super::fault::Fault;
use super::stage::Stage;
use super::walk::{Path, TICK, Walk};
use crate::track::Track;

/// Heads lean over walls, so a recording is only outside its geometry if more than this share of it is.
const MOST_OUTSIDE: f64 = 0.1;
const MOST_POSITIONS: f64 = 2e7;

pub struct Recording {
    /// Without a plan, its walls are a box around the people. All places are relative to its origin.
    pub floor: MeasuredFloor,
    /// In order of appearance.
    pub(super) walks: Vec<Walk>,
    /// The latest that was needed.
    pub(super) stage: Mutex<Option<Arc<Stage>>>,
}

impl Recording {
    /// The people of one floor. `smoothing` is the spline's p.
    pub fn new(table: &Table, floor: &MeasuredFloor, smoothing: f64) -> Result<Self, Fault> {
        if floor.site.period.is_some() {
            return Err((
                "nobody has a destination on a periodic floor".into(),
                "fit its speeds as a \"curve\"".into(),
            ));
        } else if table.index.person_seconds() / TICK > MOST_POSITIONS {
            let cause = format!(
                "the tracks last {:.0} s in all, and the limit is {} s",
                table.index.person_seconds(),
                MOST_POSITIONS * TICK
            );
            return Err((cause, "check the frame rate, or cut the recording".into()));
        }
        let shift = floor.bounds().min.floor();
        let (origin, walkable) = (floor.site.origin + shift, floor.walkable.shifted(-shift));
        let (tracks, site) =
            (tracks_on(table, floor.site.floor, origin)?, FloorFrame { origin, ..FloorFrame::default() });
        let rows = || tracks.values().flat_map(|track| &track.rows);
        let outside = || rows().filter(|row| !walkable.touches(row.position, 0.05));
        if let Some(row) = outside().next().filter(|_| outside().count() as f64 > MOST_OUTSIDE * rows().count() as f64)
        {
            let (percent, bounds) =
                (100.0 * outside().count() as f64 / rows().count() as f64, floor.bounds().shifted(floor.site.origin));
            let [place, min, max] = [row.position + origin, bounds.min, bounds.max].map(passus_scenario::spell);
            return Err((
                format!(
                    "{percent:.0}% of its positions lie outside its geometry, such as that of person {} at {place}",
                    row.id
                ),
                format!(
                    "the geometry spans {min} to {max} in metres: check that it is the right one, and the recording's unit"
                ),
            ));
        }
        let walk = |(&id, track): (&u32, &Track)| {
            let Path { first, places } = Path::of(track)?;
            Some(Walk::new(id, Path { first, places: smoothed(&places, TICK, smoothing) }))
        };
        let mut walks: Vec<_> = tracks.iter().filter_map(walk).collect();
        walks.sort_by_key(|walk| walk.path.first);
        Ok(Self {
            floor: MeasuredFloor { site, walkable, has_walls: true, ..floor.clone() },
            walks,
            stage: Mutex::default(),
        })
    }

    /// Those who go somewhere and appear in this time, in order.
    pub fn walkers(&self, [from, to]: [f64; 2]) -> Vec<usize> {
        let is_chosen =
            |walk: &Walk| walk.goes_somewhere() && (from - 1e-6..=to).contains(&(walk.path.first as f64 * TICK));
        (0..self.walks.len()).filter(|&index| is_chosen(&self.walks[index])).collect()
    }
}

/// Of somebody who leaves the floor and comes back, only the first stay.
fn tracks_on(table: &Table, floor: u32, origin: Point) -> Result<BTreeMap<u32, Track>, Fault> {
    let unreadable = |error: passus_trajectory::Error| (error.to_string(), "give a whole trajectory file".to_owned());
    let (mut stays, mut rows) = (BTreeMap::<u32, (Track, bool)>::new(), table.rows().map_err(unreadable)?);
    while let Some(batch) = rows.next_batch().map_err(unreadable)? {
        for row in batch {
            let (track, has_left) = stays.entry(row.id).or_default();
            *has_left |= row.floor != floor && !track.rows.is_empty();
            if row.floor == floor && !*has_left {
                track.rows.push(passus_trajectory::Row { position: row.position - origin, ..*row });
            }
        }
    }
    Ok(stays.into_iter().map(|(id, (track, _))| (id, track)).collect())
}

impl Recording {
    /// For the bodies of a preset, and for its free speeds or else the recorded ones.
    pub(super) fn stage(&self, preset: &Population, has_recorded_speeds: bool) -> Result<Arc<Stage>, Fault> {
        let recorded = || {
            Quantity::Table(
                self.walks.iter().filter(|walk| walk.goes_somewhere()).map(|walk| [walk.speeds[0], 1.0]).collect(),
            )
        };
        let speed = preset.speed.clone().filter(|_| !has_recorded_speeds).unwrap_or_else(recorded);
        let radius = preset.radius.as_ref().map_or(0.2, |radius| radius.range(Limits::RADIUS).1);
        // The lock is not held while fields are solved, as that shares the threads with other replays.
        let latest = self.stage.lock().expect("nothing fails under the lock").clone();
        if let Some(stage) = latest.filter(|stage| stage.radius == radius && stage.speed == speed) {
            return Ok(stage);
        }
        let stage = Arc::new(Stage::new(&self.floor, &self.walks, radius, speed)?);
        *self.stage.lock().expect("nothing fails under the lock") = Some(stage.clone());
        Ok(stage)
    }
}

//! Recorded people as a replay needs them: smoothed, evenly timed, and each with a destination and a free speed.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use passus_geometry::Point;
use passus_measure::{Floor, Site};
use passus_trajectory::{Table, smoothed};

use super::Fault;
use super::stage::Stage;
use crate::statistics::{sorted, within};
use crate::track::Track;

/// Between two positions, in seconds (Seer 2015, section 5.1.1).
pub const TICK: f64 = 0.1;
/// Somebody has arrived this near to their last recorded place, in metres (section 6.1.1).
pub const ARRIVAL: f64 = 0.5;
/// Heads lean over walls, so a recording is only outside its geometry if more than this share of it is.
const MOST_OUTSIDE: f64 = 0.1;
const MOST_POSITIONS: f64 = 2e7;

/// One person's positions, a tick apart.
#[derive(Clone)]
pub struct Path {
    pub first: i64,
    pub places: Vec<Point>,
}

impl Path {
    pub fn last(&self) -> i64 {
        self.first + self.places.len() as i64 - 1
    }

    pub fn at(&self, tick: i64) -> Option<Point> {
        self.places.get(usize::try_from(tick - self.first).ok()?).copied()
    }

    /// Over a tick to either side, as far as there is one.
    pub fn velocity(&self, tick: i64) -> Point {
        let (from, to) = ((tick - 1).max(self.first), (tick + 1).min(self.last()));
        self.at(to)
            .zip(self.at(from))
            .map_or(Point::ZERO, |(end, start)| (end - start) / (TICK * (to - from).max(1) as f64))
    }

    /// A track's positions on the ticks within it. None if there is none.
    pub fn of(track: &Track) -> Option<Self> {
        let (start, end) = (track.rows.first()?, track.rows.last()?);
        let (first, last) = ((start.time / TICK - 1e-6).ceil() as i64, (end.time / TICK + 1e-6).floor() as i64);
        let place = |tick: i64| track.at((tick as f64 * TICK).max(start.time)).unwrap_or(end.position);
        (first <= last).then(|| Self { first, places: (first..=last).map(place).collect() })
    }
}

pub struct Walk {
    pub id: u32,
    pub path: Path,
    pub destination: Point,
    /// How many of the places come before their arrival.
    pub under_way: usize,
    /// The 90th percentile of their speeds, which a replay takes as the free speed, and the 95th for the regression.
    pub speeds: [f64; 2],
}

impl Walk {
    pub(super) fn new(id: u32, path: Path) -> Self {
        let destination = path.places[path.places.len() - 1];
        let under_way = path.places.iter().take_while(|place| place.distance(destination) > ARRIVAL).count();
        let speeds = sorted(&(path.first..=path.last()).map(|tick| path.velocity(tick).length()).collect::<Vec<_>>());
        Self {
            id,
            path,
            destination,
            under_way,
            speeds: [0.9, 0.95].map(|share| within(&speeds, share).clamp(0.1, 10.0)),
        }
    }

    /// Whoever hardly gets anywhere is not simulated, but stays as recorded.
    pub fn goes_somewhere(&self) -> bool {
        self.path.places[0].distance(self.destination) >= 2.0 * ARRIVAL && self.under_way >= 5
    }

    /// Up to their arrival.
    pub fn journey(&self) -> Path {
        Path { first: self.path.first, places: self.path.places[..=self.under_way].to_vec() }
    }
}

pub struct Recording {
    /// Without a plan, its walls are a box around the people. All places are relative to its origin.
    pub floor: Floor,
    /// In order of appearance.
    pub(super) walks: Vec<Walk>,
    /// The latest that was needed.
    pub(super) stage: Mutex<Option<Arc<Stage>>>,
}

impl Recording {
    /// The people of one floor. `smoothing` is the spline's p.
    pub fn new(table: &Table, floor: &Floor, smoothing: f64) -> Result<Self, Fault> {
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
        let (tracks, site) = (tracks_on(table, floor.site.floor, origin)?, Site { origin, ..Site::default() });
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
        Ok(Self { floor: Floor { site, walkable, has_walls: true, ..floor.clone() }, walks, stage: Mutex::default() })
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

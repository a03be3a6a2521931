//! Tracked walks against the true ones (Seer 2015, section 2.2).

use std::collections::BTreeMap;
use std::ops::Range;

use passus_geometry::Point;
use passus_trajectory::{Row, Table};
use serde::Serialize;

use crate::{FRAMES_A_SECOND, Rig, Walk};

/// A walk matches a true one within this Fréchet distance, and a position within the second. In m.
const LEASH: f64 = 0.5;
const NEAR: f64 = 0.3;
/// For whether somebody who was never tracked was in view, in m.
const USUAL_HEIGHT: f64 = 1.75;
/// Longer walks are thinned for the Fréchet distance, which takes the square of this.
const MOST_POINTS: usize = 1000;

/// Where people really were: by id, their rows in order of time.
pub struct Truth(pub(crate) BTreeMap<u32, Vec<(f64, Point)>>);

#[derive(Clone, Debug, Default, Serialize)]
pub struct Evaluation {
    /// Those whose whole head was in some sensor's picture.
    pub people: usize,
    /// Those of them whom no walk matches.
    pub missed: usize,
    /// Walks that match nobody, or somebody who has another at that time.
    pub false_positives: usize,
    /// How often the walk that is nearest to somebody changed.
    pub identity_switches: usize,
    /// Eq. 2.7 over all frames in which somebody was in view, and its mean over the people.
    pub detection_rate: Option<f64>,
    pub mean_detection_rate: Option<f64>,
    /// MOTP, eq. 2.6, in m.
    pub precision: Option<f64>,
    /// The distances behind it.
    #[serde(skip)]
    pub distances: Vec<f64>,
}

/// Of Eiter and Mannila (1994).
fn discrete_frechet(one: &[Point], other: &[Point]) -> f64 {
    let mut row = vec![f64::INFINITY; other.len()];
    for (index, place) in one.iter().enumerate() {
        let (mut diagonal, mut left) = (if index == 0 { 0.0 } else { f64::INFINITY }, f64::INFINITY);
        for (above, theirs) in row.iter_mut().zip(other) {
            left = place.distance(*theirs).max(left.min(*above).min(diagonal));
            diagonal = std::mem::replace(above, left);
        }
    }
    row.last().copied().unwrap_or(f64::INFINITY)
}

fn common(one: &Walk, other: &Walk) -> Range<i64> {
    one.first.max(other.first)..one.frames().end.min(other.frames().end)
}

/// Over their common time, if that is half the walk or more. A true walk goes on beyond the sensors' view.
fn distance(walk: &Walk, real: &Walk) -> Option<f64> {
    let frames =
        Some(common(walk, real)).filter(|frames| 2 * (frames.end - frames.start) >= walk.places.len() as i64)?;
    let step = (frames.clone().count()).div_ceil(MOST_POINTS);
    let [one, other] =
        [walk, real].map(|own| frames.clone().step_by(step).filter_map(|frame| own.at(frame)).collect::<Vec<_>>());
    (one[0].distance(other[0]) <= LEASH).then(|| discrete_frechet(&one, &other)).filter(|&distance| distance <= LEASH)
}

impl Truth {
    /// One floor's people, with `start` taken from their times.
    pub fn of(table: &Table, floor: usize, start: f64) -> Result<Self, passus_trajectory::Error> {
        let (mut people, mut rows) = (BTreeMap::<_, Vec<_>>::new(), table.rows()?);
        while let Some(batch) = rows.next_batch()? {
            for &Row { id, time, position, .. } in batch.iter().filter(|row| row.floor as usize == floor) {
                people.entry(id).or_default().push((time - start, position));
            }
        }
        Ok(Self(people))
    }

    /// The first and the last time.
    pub fn span(&self) -> [f64; 2] {
        let widened = |[first, last]: [f64; 2], rows: &Vec<(f64, Point)>| {
            [first.min(rows[0].0), last.max(rows[rows.len() - 1].0)]
        };
        self.0.values().fold([f64::INFINITY, f64::NEG_INFINITY], widened)
    }

    pub(crate) fn at(rows: &[(f64, Point)], time: f64) -> Point {
        let next = rows.partition_point(|row| row.0 < time).min(rows.len() - 1);
        let ((from, start), (to, end)) = (rows[next.saturating_sub(1)], rows[next]);
        if to > from { start.lerp(end, ((time - from) / (to - from)).min(1.0)) } else { end }
    }

    fn walks(&self, [from, to]: [f64; 2]) -> Vec<Walk> {
        let walk = |(&id, rows): (&u32, &Vec<(f64, Point)>)| {
            let first = (rows[0].0.max(from) * FRAMES_A_SECOND - 1e-6).ceil() as i64;
            let frames = first..=(rows[rows.len() - 1].0.min(to) * FRAMES_A_SECOND + 1e-6).floor() as i64;
            Walk {
                id,
                first,
                places: frames.map(|frame| Self::at(rows, frame as f64 / FRAMES_A_SECOND)).collect(),
                height: USUAL_HEIGHT,
            }
        };
        self.0.iter().map(walk).filter(|walk| !walk.places.is_empty()).collect()
    }

    /// `during` is when the sensors recorded.
    pub fn judge(&self, walks: &[Walk], rig: &Rig, during: [f64; 2]) -> Evaluation {
        let (real, mut found) = (self.walks(during), Evaluation::default());
        let closest = |walk: &Walk| {
            let distances = real.iter().enumerate().filter_map(|(index, own)| Some((distance(walk, own)?, index)));
            distances.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut pairs: Vec<_> = walks.iter().filter_map(|walk| Some((closest(walk)?, walk))).collect();
        pairs.sort_by(|a, b| b.1.places.len().cmp(&a.1.places.len()).then(a.0.0.total_cmp(&b.0.0)));
        let mut matched = vec![Vec::<&Walk>::new(); real.len()];
        for ((_, person), walk) in pairs {
            let is_free = matched[person].iter().all(|other| common(walk, other).count() <= 1);
            matched[person].extend(is_free.then_some(walk));
        }
        found.false_positives = walks.len() - matched.iter().map(Vec::len).sum::<usize>();
        let (mut in_view, mut rates) = (0, 0.0);
        for (person, own) in real.iter().zip(matched) {
            let height = own.first().map_or(person.height, |walk| walk.height);
            let seen: Vec<_> =
                person.frames().zip(&person.places).filter(|(_, place)| rig.sees(**place, height)).collect();
            if seen.is_empty() {
                continue;
            }
            let before = found.distances.len();
            found.distances.extend(
                seen.iter()
                    .filter_map(|&(frame, place)| own.iter().find_map(|walk| Some(walk.at(frame)?.distance(*place)))),
            );
            let meanwhile: Vec<_> = walks.iter().filter(|walk| !common(walk, person).is_empty()).collect();
            let nearest = |&(frame, place): &(i64, &Point)| {
                let distances = meanwhile.iter().filter_map(|walk| Some((walk.at(frame)?.distance(*place), walk.id)));
                distances.filter(|own| own.0 <= NEAR).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
            };
            let ids: Vec<_> = seen.iter().filter_map(nearest).collect();
            found.identity_switches += ids.windows(2).filter(|pair| pair[0] != pair[1]).count();
            (found.people, found.missed) = (found.people + 1, found.missed + usize::from(own.is_empty()));
            (in_view, rates) =
                (in_view + seen.len(), rates + (found.distances.len() - before) as f64 / seen.len() as f64);
        }
        let share = |sum: f64, count: usize| (count > 0).then(|| sum / count as f64);
        Evaluation {
            detection_rate: share(found.distances.len() as f64, in_view),
            mean_detection_rate: share(rates, found.people),
            precision: share(found.distances.iter().sum(), found.distances.len()),
            ..found
        }
    }
}

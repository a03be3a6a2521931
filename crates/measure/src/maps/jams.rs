//! Jams: connected places where several people were congested at once, and for more than a moment.

use passus_geometry::{Point, Segment};
use passus_trajectory::Clock;

use super::Raster;
use crate::MeasuredFloor;

/// A cell is part of a jam's place if it was congested for this many seconds.
const LEAST_CONGESTION: f64 = 1.0;
const FEWEST_PEOPLE: u32 = 4;
const SHORTEST_JAM: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Jam {
    pub floor: usize,
    /// The spot that was congested longest, relative to the floor's origin.
    pub place: Point,
    pub area: f64,
    pub during: [f64; 2],
    /// How long the jam lasted, not counting its pauses.
    pub seconds: f64,
    pub most_people: u32,
    /// When there were that many.
    pub peak_time: f64,
    pub person_seconds: f64,
}

/// `congested` has the frame and the cell of everybody who was congested, in order of frames.
pub fn find(floor: &MeasuredFloor, congestion: &Raster, clock: &Clock, congested: &[(i64, [u32; 2])]) -> Vec<Jam> {
    let (place_of, mut jams) = places(floor, congestion);
    for frame in congested.chunk_by(|a, b| a.0 == b.0) {
        let cells = frame.iter().map(|&(_, [column, row])| row as usize * congestion.columns + column as usize);
        let mut places: Vec<_> = cells.filter_map(|cell| place_of[cell]).collect();
        places.sort_unstable();
        for crowd in places.chunk_by(|a, b| a == b).filter(|crowd| crowd.len() >= FEWEST_PEOPLE as usize) {
            let (jam, people, time) = (&mut jams[crowd[0] as usize], crowd.len() as u32, clock.time_of(frame[0].0));
            jam.during = [jam.during[0].min(time), time];
            // Frames are counted first, so that no rounding adds up.
            (jam.seconds, jam.person_seconds) = (jam.seconds + 1.0, jam.person_seconds + f64::from(people));
            if people > jam.most_people {
                (jam.most_people, jam.peak_time) = (people, time);
            }
        }
    }
    let rate = clock.rate;
    jams.retain(|jam| jam.seconds > 1.0 && jam.seconds / rate >= SHORTEST_JAM);
    for jam in &mut jams {
        // A frame stands for the time until the next.
        jam.during[1] = (jam.during[1] + 1.0 / rate).min(clock.span()[1]);
        jam.seconds = (jam.seconds / rate).min(jam.during[1] - jam.during[0]);
        jam.person_seconds /= rate;
    }
    jams
}

/// The connected places of a congestion map: for each cell its place, and for each place a jam yet without people.
fn places(floor: &MeasuredFloor, congestion: &Raster) -> (Vec<Option<u32>>, Vec<Jam>) {
    let Raster { cell_size, columns, ref values } = *congestion;
    // A large cell's time is a mean over all of it, of which a jam may fill a corner.
    let least = LEAST_CONGESTION / (cell_size * cell_size).max(1.0);
    // In coarse cells a centre may lie in a wall though people stand in the cell.
    let is_parted = |a: usize, b: usize| {
        let is_across_seam = a.abs_diff(b) == columns - 1;
        cell_size <= 0.25
            && !is_across_seam
            && floor.walkable.outline().block(Segment::new(congestion.centre(a), congestion.centre(b)))
    };
    let (mut place_of, mut jams) = (vec![None; values.len()], Vec::new());
    for seed in 0..values.len() {
        if place_of[seed].is_some() || values[seed].is_nan() || values[seed] < least {
            continue;
        }
        place_of[seed] = Some(jams.len() as u32);
        let (mut to_visit, mut worst, mut cells) = (vec![seed], seed, 0.0);
        while let Some(cell) = to_visit.pop() {
            cells += 1.0;
            worst = if values[cell] > values[worst] { cell } else { worst };
            let (column, is_periodic) = (cell % columns, floor.site.period.is_some());
            let beside = [column + columns - 1, column + 1].map(|other| other % columns);
            let beside =
                beside.map(|other| (is_periodic || other.abs_diff(column) == 1).then_some(cell - column + other));
            for next in beside.into_iter().chain([cell.checked_sub(columns), Some(cell + columns)]).flatten() {
                if values.get(next).is_some_and(|&seconds| seconds >= least)
                    && place_of[next].is_none()
                    && !is_parted(cell, next)
                {
                    place_of[next] = place_of[seed];
                    to_visit.push(next);
                }
            }
        }
        jams.push(Jam {
            floor: floor.site.floor as usize,
            place: congestion.centre(worst),
            area: cells * cell_size * cell_size,
            during: [f64::INFINITY; 2],
            seconds: 0.0,
            most_people: 0,
            peak_time: 0.0,
            person_seconds: 0.0,
        });
    }
    (place_of, jams)
}

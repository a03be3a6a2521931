//! Whether a table without names begins with the id and the frame, as PeTrack's, or the other way round.

use passus_geometry::Point;

/// In m/s. Nobody is doubted for walking at up to the first, and nobody runs faster than the second.
const WALKING: f64 = 2.5;
const RUNNING: f64 = 8.0;
/// More rows than this would not change the verdict.
pub const ENOUGH_ROWS: usize = 50_000;

/// The first two cells of a row, and its position in metres.
pub type Keyed = ([f64; 2], Point);

/// The medians of the legs' lengths and speeds, if the cell at `person` is the id. None if nobody has two rows.
fn usual_leg(rows: &mut [Keyed], person: usize, rate: f64) -> Option<(f64, f64)> {
    let frame = 1 - person;
    rows.sort_by(|(a, _), (b, _)| a[person].total_cmp(&b[person]).then(a[frame].total_cmp(&b[frame])));
    let legs =
        rows.windows(2).filter(|pair| pair[0].0[person] == pair[1].0[person] && pair[0].0[frame] < pair[1].0[frame]);
    let leg = |pair: &[Keyed]| {
        let metres = pair[0].1.distance(pair[1].1);
        (metres, metres * rate / (pair[1].0[frame] - pair[0].0[frame]))
    };
    let (lengths, speeds): (Vec<_>, Vec<_>) = legs.map(leg).unzip();
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    };
    median(lengths).zip(median(speeds))
}

/// In the wrong order, each frame is a person who leaps from one real person to the next.
pub fn is_frame_first(mut rows: Vec<Keyed>, rate: f64) -> bool {
    let has_fractions = rows.iter().any(|([first, _], _)| first.fract() != 0.0);
    match [0, 1].map(|person| usual_leg(&mut rows, person, rate)) {
        [_, None] => false,
        [None, Some((_, other_speed))] => has_fractions || other_speed <= WALKING,
        [Some((length, _)), Some((other_length, _))] if has_fractions => other_length < length,
        [Some((length, speed)), Some((other_length, other_speed))] => {
            let is_calmer = speed > WALKING && other_speed < RUNNING.min(speed / 2.0);
            is_calmer && (other_length < length || speed > RUNNING && other_speed <= WALKING)
        }
    }
}

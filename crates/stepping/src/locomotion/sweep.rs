//! An order of turns that sweeps over the floor, so that a large crowd is read from the cache.
//!
//! A turn belongs to the band of the floor that it lies in, or to the latest band of any earlier turn near it.
//! Taking the bands one by one, each in order of time, thus keeps the order of all turns that do not commute.

use passus_geometry::Point;

/// Cells repeat after this many, which can only put a turn off longer than it need be.
const CELLS_A_SIDE: usize = 256;
const ROWS_PER_BAND: i32 = 2;
const LAST_BAND: u16 = u16::MAX;

/// Sorts `turns`, which come in order of time and commute from `distance` on.
/// Those that are `is_pinned` come last, and so keep their order among themselves.
pub fn sweep<T: Copy>(turns: &mut Vec<(T, Point)>, distance: f64, is_pinned: impl Fn(Point) -> bool) {
    let cell_of = |place: Point| (place / distance).floor().to_array().map(|index| index as i32);
    let first_row = turns.iter().map(|&(_, place)| cell_of(place)[1]).min().unwrap_or(0);
    let at = |column: i32, row: i32| row as usize % CELLS_A_SIDE * CELLS_A_SIDE + column as usize % CELLS_A_SIDE;
    let mut latest_band = vec![0; CELLS_A_SIDE * CELLS_A_SIDE];
    let key = |(number, &(_, place)): (u64, &(T, Point))| {
        let [column, row] = cell_of(place);
        let own = if is_pinned(place) { LAST_BAND } else { ((row - first_row) / ROWS_PER_BAND) as u16 };
        let band = (0..9).map(|k| latest_band[at(column + k % 3 - 1, row + k / 3 - 1)]).fold(own, u16::max);
        latest_band[at(column, row)] = band;
        u64::from(band) << 32 | number
    };
    let mut keys: Vec<_> = (0..).zip(turns.iter()).map(key).collect();
    keys.sort_unstable();
    *turns = keys.into_iter().map(|key| turns[key as u32 as usize]).collect();
}

#[cfg(test)]
mod tests {
    use passus_scenario::Random;

    use super::*;

    #[test]
    fn near_turns_and_pinned_ones_keep_their_order_and_the_rest_go_by_place() {
        let mut random = Random::new(1, 0, "places");
        let mut place = || Point::new(random.uniform() * 100.0, random.uniform() * 200.0) - 30.0;
        let mut turns: Vec<_> = (0..1500).map(|time| (time, place())).collect();
        let is_pinned = |place: Point| place.x > 65.0;
        sweep(&mut turns, 3.0, is_pinned);
        for (number, &(time, place)) in turns.iter().enumerate() {
            let is_bound = |other: Point| other.distance(place) < 3.0 || (is_pinned(place) && is_pinned(other));
            assert!(turns[number + 1..].iter().all(|&(later, other)| later > time || !is_bound(other)));
        }
        let jumps: f64 = turns.windows(2).map(|pair| (pair[1].1.y - pair[0].1.y).abs()).sum();
        // Two random places are a third of the height apart.
        assert!(turns.len() == 1500 && jumps / 1500.0 < 200.0 / 3.0 / 4.0, "{jumps}");
    }
}

//! The order in which to visit rooms. `costs` has a row and a column for each, then a row for the start and a column for the end.

/// Up to this many rooms a tour is exact.
const MOST_EXACT: usize = 14;

pub(super) fn nearest_first(costs: &[Vec<f64>]) -> Vec<usize> {
    let rooms = costs.len() - 1;
    let (mut left, mut order): (Vec<_>, Vec<_>) = ((0..rooms).collect(), Vec::new());
    while !left.is_empty() {
        let from = &costs[order.last().copied().unwrap_or(rooms)];
        let nearest = (0..left.len()).min_by(|&a, &b| from[left[a]].total_cmp(&from[left[b]]));
        order.extend(nearest.map(|index| left.remove(index)));
    }
    order
}

pub(super) fn shortest(costs: &[Vec<f64>]) -> Vec<usize> {
    if costs.len() - 1 <= MOST_EXACT { exact(costs) } else { improved(costs, nearest_first(costs)) }
}

fn length(costs: &[Vec<f64>], order: &[usize]) -> f64 {
    let ends = [costs.len() - 1];
    ends.iter().chain(order).zip(order.iter().chain(&ends)).map(|(&from, &to)| costs[from][to]).sum()
}

/// Held and Karp's dynamic programme.
fn exact(costs: &[Vec<f64>]) -> Vec<usize> {
    let rooms = costs.len() - 1;
    // For each set of rooms that are left and each room that one is in, this has the cost of the rest and the next room.
    let mut best = vec![(0.0, rooms); (rooms + 1) << rooms];
    for (left, from) in (0..1_usize << rooms).flat_map(|left| (0..=rooms).map(move |from| (left, from))) {
        let via = |to: usize| (costs[from][to] + best[(left ^ 1 << to) * (rooms + 1) + to].0, to);
        let ways = (0..rooms).filter(|to| left >> to & 1 == 1).map(via);
        best[left * (rooms + 1) + from] =
            ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((costs[from][rooms], rooms));
    }
    let (mut left, mut at) = ((1 << rooms) - 1, rooms);
    let next = |_| {
        at = best[left * (rooms + 1) + at].1;
        left ^= 1 << at;
        at
    };
    (0..rooms).map(next).collect()
}

/// Reverses stretches, and moves up to three rooms to their other end, for as long as that saves anything.
fn improved(costs: &[Vec<f64>], mut order: Vec<usize>) -> Vec<usize> {
    let (rooms, mut least, mut has_gained) = (order.len(), length(costs, &order), true);
    while std::mem::take(&mut has_gained) {
        for (from, to) in (0..rooms).flat_map(|from| (from + 2..=rooms).map(move |to| (from, to))) {
            for shift in (-3_isize..=3).filter(|shift| shift.unsigned_abs() < to - from) {
                let mut changed = order.clone();
                match shift {
                    0 => changed[from..to].reverse(),
                    _ => changed[from..to].rotate_left(shift.rem_euclid((to - from) as isize) as usize),
                }
                if length(costs, &changed) < least - 1e-6 {
                    (least, order, has_gained) = (length(costs, &changed), changed, true);
                }
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rooms along a corridor, with the start and the end on it.
    fn along(rooms: &[f64], start: f64, end: f64) -> Vec<Vec<f64>> {
        let row = |from: &f64| rooms.iter().chain([&end]).map(|to| (to - from).abs()).collect();
        rooms.iter().chain([&start]).map(row).collect()
    }

    #[test]
    fn the_nearest_room_leads_astray_and_the_tour_does_not() {
        let costs = along(&[1.0, -2.0, 3.5, 8.0], 0.0, 10.0);
        assert_eq!((nearest_first(&costs), length(&costs, &nearest_first(&costs))), (vec![0, 2, 3, 1], 30.0));
        assert_eq!(length(&costs, &shortest(&costs)), 14.0);
    }

    #[test]
    fn a_long_tour_goes_back_first_and_then_straight_on() {
        let rooms: Vec<_> = (1..=30).map(f64::from).chain([-4.0, -7.0]).collect();
        let costs = along(&rooms, 0.0, 31.0);
        assert_eq!(length(&costs, &shortest(&costs)), 7.0 + 38.0);
    }
}

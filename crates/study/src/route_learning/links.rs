//! What each link cost in the latest round, by time slice (section 3.1).

use passus_engine::{Costs, Hop, Link, Pass, Trip};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Objective {
    /// Everybody minds their own time.
    Nash,
    /// Everybody minds the time that they cost others too.
    System,
}

/// Even alone, people are a little off their free time. They count as delayed beyond this share of it and these seconds.
const NOISE: (f64, f64) = (0.1, 1.0);

/// The means of those who were due at a link's end in one slice.
#[derive(Clone, Copy)]
struct Slice {
    number: i64,
    due: f64,
    delay: f64,
    external: f64,
}

pub struct LinkCosts {
    width: f64,
    by_link: FxHashMap<Link, Vec<Slice>>,
    /// Of all links that end at one hop, and so share its queue.
    by_end: FxHashMap<Hop, Vec<Slice>>,
    /// Of each trip, the external costs that its person caused.
    pub caused: Vec<f64>,
}

impl LinkCosts {
    pub fn new(trips: &[Trip], width: f64, objective: Objective) -> Self {
        let mut passes = FxHashMap::<Link, Vec<(usize, &Pass)>>::default();
        for (number, trip) in trips.iter().enumerate() {
            trip.passes.iter().for_each(|pass| passes.entry(pass.link).or_default().push((number, pass)));
        }
        let mut passes: Vec<_> = passes.into_iter().collect();
        passes.sort_unstable_by_key(|(link, _)| *link);
        let (by_link, by_end) = Default::default();
        let mut costs = Self { width, by_link, by_end, caused: vec![0.0; trips.len()] };
        let mut samples_by_end = FxHashMap::<Hop, Vec<[f64; 3]>>::default();
        for (link, mut passes) in passes {
            let mut externals = vec![0.0; passes.len()];
            if objective == Objective::System {
                passes.sort_by(|a, b| a.1.left.total_cmp(&b.1.left));
                externals = external_costs(&passes.iter().map(|(_, pass)| **pass).collect::<Vec<_>>());
            }
            let sample = |(&(trip, pass), external): (&(usize, &Pass), f64)| {
                costs.caused[trip] += external;
                [pass.due, pass.left - pass.due, external]
            };
            let samples: Vec<_> = passes.iter().zip(externals).map(sample).collect();
            costs.by_link.insert(link, slices(&samples, width));
            samples_by_end.entry(link.to).or_default().extend(samples);
        }
        costs.by_end = samples_by_end.into_iter().map(|(hop, samples)| (hop, slices(&samples, width))).collect();
        costs
    }

    /// If somebody was due in the same slice, the mean there, leaning towards the next slice's. Otherwise what is
    /// left of the latest queue.
    fn look_up(&self, slices: Option<&Vec<Slice>>, due: f64) -> Result<[f64; 2], [f64; 2]> {
        let (slices, number) = (slices.map_or(&[][..], Vec::as_slice), (due / self.width).floor() as i64);
        let later = slices.partition_point(|slice| slice.number <= number);
        let Some(own) = slices[..later].last() else { return Err([0.0; 2]) };
        if own.number != number {
            return Err([(own.due + own.delay - due).max(0.0), 0.0]);
        }
        let beside = slices.get(if due < own.due { later.wrapping_sub(2) } else { later });
        Ok(match beside.filter(|other| (other.number - number).abs() == 1) {
            Some(other) => {
                let share = (due - own.due) / (other.due - own.due);
                [own.delay + share * (other.delay - own.delay), own.external + share * (other.external - own.external)]
            }
            None => [own.delay, own.external],
        })
    }
}

impl Costs for LinkCosts {
    /// The paper takes a link that nobody used for free. We give it the queue that others met at its end.
    fn of(&self, link: Link, due: f64) -> [f64; 2] {
        self.look_up(self.by_link.get(&link), due).unwrap_or_else(|[own, _]| {
            let (Ok([delay, external]) | Err([delay, external])) = self.look_up(self.by_end.get(&link.to), due);
            [if own > 0.0 { own.max(delay) } else { delay }, external]
        })
    }
}

/// Samples are a due time, a delay and an external cost.
fn slices(samples: &[[f64; 3]], width: f64) -> Vec<Slice> {
    let mut sums = FxHashMap::<i64, [f64; 4]>::default();
    for &[due, delay, external] in samples {
        let sum = sums.entry((due / width).floor() as i64).or_default();
        *sum = [sum[0] + 1.0, sum[1] + due, sum[2] + delay, sum[3] + external];
    }
    let slice = |(number, [count, due, delay, external]): (i64, [f64; 4])| Slice {
        number,
        due: due / count,
        delay: delay / count,
        external: external / count,
    };
    let mut slices: Vec<_> = sums.into_iter().map(slice).collect();
    slices.sort_unstable_by_key(|slice| slice.number);
    slices
}

/// Eq. 8, for one link's passes in the order of leaving: the time from each until the delays on the link end.
/// They end with the last delayed person before somebody passes freely, or before a gap with nobody due.
fn external_costs(passes: &[Pass]) -> Vec<f64> {
    let (mut costs, mut dissolves, mut first_due) = (vec![0.0; passes.len()], None, f64::INFINITY);
    for (cost, pass) in costs.iter_mut().zip(passes).rev() {
        if pass.left - pass.due <= NOISE.0 * pass.free + NOISE.1 {
            dissolves = None;
        } else {
            let end = dissolves.filter(|_| first_due <= pass.left).unwrap_or(pass.left);
            (*cost, dissolves) = (end - pass.left, Some(end));
        }
        first_due = first_due.min(pass.due);
    }
    costs
}

#[cfg(test)]
mod tests {
    use passus_engine::Origin;

    use super::*;

    const LINK: Link = Link { from: Origin::Start(0, 0), to: Hop::Target(0) };

    #[test]
    fn the_external_cost_is_the_delay_that_others_are_spared() {
        // A door passes one person every 2 s. Without the second, each of the three behind leaves 2 s sooner.
        let queue = [(10.0, 10.0), (10.0, 12.0), (10.0, 14.0), (11.0, 16.0), (11.0, 18.0)];
        let later = [(50.0, 53.0), (50.0, 55.0), (70.0, 70.5)];
        let passes = queue.into_iter().chain(later).map(|(due, left)| Pass { link: LINK, due, free: 5.0, left });
        assert_eq!(external_costs(&passes.collect::<Vec<_>>()), [0.0, 6.0, 4.0, 2.0, 0.0, 2.0, 0.0, 0.0]);
    }

    #[test]
    fn costs_follow_the_slices_and_a_queue_outlasts_the_last_to_join_it() {
        let known = slices(&[[1.0, 8.0, 4.0], [3.0, 12.0, 2.0], [7.0, 20.0, 0.0]], 5.0);
        let (by_link, by_end) =
            ([(LINK, known.clone())].into_iter().collect(), [(LINK.to, known)].into_iter().collect());
        let costs = LinkCosts { width: 5.0, by_link, by_end, caused: Vec::new() };
        let expected =
            [(2.0, [10.0, 3.0]), (4.5, [15.0, 1.5]), (9.0, [20.0, 0.0]), (17.0, [10.0, 0.0]), (30.0, [0.0; 2])];
        assert!(expected.into_iter().all(|(due, cost)| costs.of(LINK, due) == cost));
        assert_eq!(costs.of(Link { from: Origin::Start(1, 0), ..LINK }, 2.0), [10.0, 3.0]);
        assert_eq!(costs.of(Link { to: Hop::Target(1), ..LINK }, 2.0), [0.0; 2]);
    }
}

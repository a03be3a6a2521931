//! A source with several populations or routes, or with people who come late, becomes one plan for each share.

use super::reader::Reader;
use super::source_plan::Draft;
use super::{Entry, Schedule, SourcePlan, VehiclePlan};
use crate::{Late, Random};

impl Reader<'_> {
    /// Shares are met to within one person, who is drawn by lot.
    pub(super) fn split(&mut self, draft: Draft, plans: &mut Vec<SourcePlan>) {
        let timings =
            draft.late.map_or(vec![(1.0, None)], |late| vec![(1.0 - late.share, None), (late.share, Some(late))]);
        let shares: Vec<_> = (draft.people.iter())
            .flat_map(|(share, people)| draft.ways.iter().map(move |way| (share * way.weight, people, way)))
            .flat_map(|(weight, people, way)| {
                timings.iter().map(move |&(share, late)| (weight * share, people, way, late))
            })
            .collect();
        let mut random = draft.lot;
        let mut numbers: Vec<_> = if shares.len() > 1 { (0..draft.count).collect() } else { Vec::new() };
        random.shuffle(&mut numbers);
        let (total, lot) = (shares.iter().map(|(weight, ..)| weight).sum::<f64>(), random.uniform());
        let (mut weights, mut taken) = (0.0, 0);
        for &(weight, people, way, late) in &shares {
            weights += weight;
            let up_to = ((weights / total * f64::from(draft.count) + lot) as usize).min(draft.count as usize);
            let (mut entry, mut schedule) = (draft.entry.clone(), draft.schedule.clone());
            if shares.len() > 1 {
                let own = &mut numbers[taken..up_to];
                own.sort_unstable();
                schedule = schedule.of(own);
                if let Entry::Positions(positions) = &mut entry {
                    *positions = own.iter().map(|&number| positions[number as usize]).collect();
                }
            }
            let first_id = plans.last().map_or(1, |last| last.first_id + last.count);
            let count = (up_to - std::mem::replace(&mut taken, up_to)) as u32;
            let (stream, alights) =
                (|purpose| Random::new(self.seed, first_id, purpose), matches!(entry, Entry::Vehicle(_)));
            if let Some(late) = late {
                let ends = way.way.legs().last().map_or(&[][..], |leg| &leg.facilities);
                match self.facilities.vehicles.iter().find(|vehicle| ends.contains(&vehicle.facility)) {
                    Some(vehicle) if !alights => schedule = delayed(&schedule, count, vehicle, late, stream("late")),
                    _ if self.problems.has_error_at(&way.path) => {}
                    _ => self.problems.error(
                        format!("{}.late", draft.path),
                        "only people who walk to a vehicle can be late for it",
                        "give the source an area and end each of its routes with a vehicle, or remove this",
                    ),
                }
            }
            let mut ties = draft.ties.clone();
            ties.draw_callings(count, &mut stream("callings"));
            let is_apart =
                |number: u32| (alights || late.is_some()) && schedule.due(number) != schedule.due(number + 1);
            ties.draw_groups(count, is_apart, &mut stream("groups"));
            let is_random = draft.is_random && !alights && late.is_none();
            plans.push(SourcePlan {
                id: draft.id.clone(),
                path: draft.path.clone(),
                way_path: way.path.clone(),
                floor: draft.floor,
                entry,
                first_id,
                count,
                people: people.clone(),
                schedule: ties.gathered(&schedule, is_random, &mut stream("group arrivals")),
                premovement: draft.premovement.clone(),
                way: way.way.clone(),
                ties,
            });
        }
    }
}

/// The schedule of late people. Each comes in a cluster after the vehicle that they were due for (Seitz 2016, figure
/// 6.14). That the sizes are
/// geometric and the gaps exponential is ours.
fn delayed(schedule: &Schedule, count: u32, vehicle: &VehiclePlan, late: Late, mut random: Random) -> Schedule {
    let (mut latest_vehicle, mut time) = (None, 0.0);
    let next = |number: u32| {
        let due = schedule.due(number);
        let opens = vehicle.due(vehicle.first_from(due)).unwrap_or(due);
        if latest_vehicle.replace(opens) != Some(opens) {
            time = opens + late.gap * random.exponential();
        } else if random.uniform() * late.cluster < 1.0 {
            time += late.gap * random.exponential();
        }
        time
    };
    let mut times: Vec<_> = (0..count).map(next).collect();
    times.sort_by(f64::total_cmp);
    Schedule::Times(times)
}

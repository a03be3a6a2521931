//! The books of every run must balance: nobody is missing without a word, and nobody is counted twice.

use passus::Summary;
use passus_geometry::Segment;
use passus_scenario::{FacilityKind, Layout, Station};
use passus_trajectory::Row;
use rustc_hash::FxHashMap;

pub fn balance(layout: &Layout, summary: &Summary, rows: &[Row]) {
    let asked: u64 = layout.sources.iter().map(|source| u64::from(source.count)).sum();
    let absences = summary.warnings.iter().filter(|warning| warning.contains("never appear"));
    let reported: u64 = absences.map(|warning| warning.split(' ').next().unwrap().parse::<u64>().unwrap()).sum();
    assert_eq!(reported, summary.not_spawned, "{:?}", summary.warnings);
    assert_eq!(asked, summary.arrived + summary.remaining + summary.removed + reported, "{summary}");
    let at_targets: u64 = summary.targets.values().map(|target| target.arrived).sum();
    let through: u64 = summary.facilities.values().map(|facility| facility.arrived).sum();
    assert_eq!(at_targets + through, summary.arrived, "{summary}");
    for (plan, seen) in layout.facilities.all.iter().zip(passages_in(layout, rows)) {
        let own = &summary.facilities[&plan.id];
        // Vehicles and outer doors take people out of the run.
        assert!(own.people <= seen.max(own.arrived), "{} counts {} of {seen} passages", plan.name(), own.people);
    }
}

/// Where somebody was at their latest row.
#[derive(Clone, Copy)]
struct Trace {
    row: Row,
    flight: Option<usize>,
    lift: Option<usize>,
    /// The flight that they were on last and its direction, while they stay at the same facility.
    latest: Option<(usize, bool)>,
}

/// For each facility, how often the trajectories lead into it or through it. Flights in a row are one passage.
fn passages_in(layout: &Layout, rows: &[Row]) -> Vec<u64> {
    let facilities = &layout.facilities;
    let (mut counts, mut traces) = (vec![0; facilities.all.len()], FxHashMap::<u32, Trace>::default());
    for &row in rows.iter().filter(|_| !facilities.all.is_empty()) {
        let (index, floor) = (row.floor as usize, &layout.floors[row.floor as usize]);
        let trace = traces.entry(row.id).or_insert(Trace { row, flight: None, lift: None, latest: None });
        let step = Segment::new(trace.row.position, row.position);
        for (count, door) in counts.iter_mut().zip(&facilities.all).filter(|(_, own)| own.kind == FacilityKind::Door) {
            *count +=
                door.marks.iter().filter(|(own, line)| *own == index && step.meets(line).is_some()).count() as u64;
        }
        let is_inside = !floor.grounds[0].contains(row.position - floor.origin);
        let mut stations = facilities.passages.iter().enumerate().filter(|_| is_inside).filter_map(|(number, own)| {
            let is_on = |station: &Station| {
                let offset = row.position - station.centre;
                station.floor == index
                    && station.left.perp_dot(offset).abs() < 1e-5
                    && offset.length() < own.width / 2.0
            };
            Some((number, 2 * own.stations.iter().position(is_on)? < own.stations.len()))
        });
        let flight = stations.next();
        if let Some((number, is_forward)) = flight.filter(|(number, _)| trace.flight != Some(*number)) {
            let facility = facilities.passages[number].facility;
            let carries_on = trace.latest.is_some_and(|(earlier, was_forward)| {
                earlier != number && facilities.passages[earlier].facility == facility && was_forward == is_forward
            });
            counts[facility] += u64::from(!carries_on);
            trace.latest = Some((number, is_forward));
        }
        let cars = facilities.lifts.iter().filter(|_| is_inside && flight.is_none());
        let distances =
            cars.flat_map(|lift| lift.places.iter().map(|place| (place.distance(row.position), lift.facility)));
        let lift = distances.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(way, _)| *way < 1e-5).map(|(_, lift)| lift);
        lift.filter(|_| trace.lift != lift).inspect(|&facility| counts[facility] += 1);
        if let Some((number, _)) = trace.latest.filter(|_| !is_inside) {
            let near = |entrance: &&passus_scenario::Entrance| {
                entrance.floor == index && entrance.edge().distance_squared(row.position) < 4.0
            };
            let mut near = facilities.entrances.iter().filter(near).peekable();
            let is_at_it =
                near.peek().is_some() && near.all(|entrance| entrance.facility == facilities.passages[number].facility);
            let mut targets = layout.targets.iter().filter(|target| target.floor == index);
            if !is_at_it || targets.any(|target| target.area.touches(row.position - floor.origin, 0.8)) {
                trace.latest = None;
            }
        }
        *trace = Trace { row, flight: flight.map(|(number, _)| number), lift, ..*trace };
    }
    counts
}

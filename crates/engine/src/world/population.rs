//! The people whom a source holds, each drawn from the seed and their id.

use passus_geometry::Point;
use passus_scenario::SourcePlan;

use crate::Person;

/// Gives the radius of the person with this id in a run of these sources, if there is such a person.
pub fn radius_of(sources: &[SourcePlan], seed: u64, id: u32) -> Option<f64> {
    let source = sources[..sources.partition_point(|source| source.first_id <= id)].last()?;
    Some(id - source.first_id).filter(|&number| number < source.count).map(|_| source.people.radius_of(seed, id))
}

/// Draws the `number`th person of a source, counted from 0, before they are given a place.
pub(crate) fn draw_person(source: &SourcePlan, number: u32, seed: u64) -> Person {
    let id = source.first_id + number;
    Person {
        id,
        floor: source.floor,
        position: Point::ZERO,
        speed: source.people.speeds(seed, id).level,
        radius: source.people.radius_of(seed, id),
    }
}

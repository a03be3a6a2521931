//! Refusing a floor whose lines cross too often to be united.

use passus_geometry::{Segment, Walls};

use super::drawing::Form;
use super::limits::{CROSSINGS, LENGTH, NEIGHBOURS};
use crate::Refusal;

/// Uniting polygons takes time and memory for each crossing, and a small file can hold billions.
pub(super) fn check_crossings<'a>(forms: impl Iterator<Item = &'a Form>) -> Result<(), Refusal> {
    let pairs = forms.flat_map(Form::runs).flat_map(|run| run.windows(2));
    let segments: Vec<Segment> = pairs.map(|pair| Segment::new(pair[0], pair[1])).collect();
    LENGTH.check(segments.iter().map(Segment::length).sum::<f64>() / 1000.0)?;
    let index = Walls::new(segments);
    let (mut neighbours, mut crossings) = (0.0, 0.0);
    let is_within = |share: Option<f64>| share.is_some_and(|share| share > 1e-6 && share < 1.0 - 1e-6);
    for segment in index.iter() {
        // Each pair is met twice.
        index.visit(segment.bounds(), |other| {
            neighbours += 0.5;
            if is_within(segment.meets(other)) && is_within(other.meets(segment)) {
                crossings += 0.5;
            }
        });
        CROSSINGS.check(crossings)?;
        NEIGHBOURS.check(neighbours)?;
    }
    Ok(())
}

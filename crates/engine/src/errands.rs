//! Begins and ends errands. Where the world has no field, as to a seat or an injured person, an errand solves a small one.
//!
//! They need the social layer, which [`crate::ties::switch_on`] starts in a run that has none.

use std::sync::Arc;

use passus_geometry::{Bounds, Field};

use crate::crowd::Crowd;
use crate::orders;
use crate::state::{Errand, Phase};

/// A way is looked for within these metres of the straight line, one try after another.
const MARGINS: [f64; 4] = [1.6, 4.0, 12.0, 40.0];

/// Begins an errand to its spot. Gives false if no way leads there.
pub(crate) fn send(crowd: &mut Crowd, slot: u32, errand: Errand) -> bool {
    let occupant = crowd.occupant(slot);
    let (ground, place, spot) = (occupant.ground(), occupant.place(), errand.spot.expect("it has a spot"));
    let way = MARGINS.into_iter().find_map(|margin| {
        let (bounds, range) = (Bounds::of([place, spot])?.grown(margin), place.distance(spot) + margin);
        let way = Field::to_point(Arc::clone(&ground.lattice), &ground.barriers, spot, bounds, range);
        (way.at(place) < range - 1.0).then_some(way)
    });
    way.map(|way| begin(crowd, slot, errand, Some(Arc::new(way)))).is_some()
}

pub(crate) fn begin(crowd: &mut Crowd, slot: u32, errand: Errand, way: Option<Arc<Field>>) {
    abandon(crowd, slot);
    crowd.state.social.of_mut(slot).errand = Some(Errand { least: f64::INFINITY, since: crowd.state.now, ..errand });
    crowd.state.social.influences[slot as usize].way = way;
    crowd.journey_mut(slot).is_on_errand = true;
    orders::renew(crowd, slot);
}

/// Somebody on an errand keeps still, or idles, where they are.
pub(crate) fn halt(crowd: &mut Crowd, slot: u32, phase: Phase) {
    if let Some(errand) = crowd.occupant(slot).errand() {
        begin(crowd, slot, Errand { phase, ..errand }, None);
    }
}

/// Somebody goes back to their task.
pub(crate) fn end(crowd: &mut Crowd, slot: u32) {
    abandon(crowd, slot);
    orders::renew(crowd, slot);
}

/// Ends somebody's errand without telling the model, as they are about to get another order.
pub(crate) fn abandon(crowd: &mut Crowd, slot: u32) {
    if std::mem::take(&mut crowd.journey_mut(slot).is_on_errand) {
        crowd.state.social.influences[slot as usize].way = None;
        if crowd.state.social.of_mut(slot).errand.take().is_some_and(|errand| errand.phase == Phase::Still) {
            crowd.stand_until(slot, crowd.state.now);
        }
    }
}

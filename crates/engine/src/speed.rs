//! The one place where a person's free speed comes about, on floors and on stairs.
//!
//! It starts from the speed that was drawn for them, or that a program has set. Their group and the zone that they
//! are in change it. The crowd then slows them further: on a floor through the model, and on a stair by its curve.
//! A new influence goes into both [`on_floor`] and [`in_facilities`].

use passus_scenario::{Pace, PassagePlan, Speeds};

use crate::crowd::Crowd;
use crate::state::Occupant;

/// Gives the free speeds that somebody has when they are alone.
pub(crate) fn own(occupant: Occupant) -> Speeds {
    let drawn = occupant.source().people.speeds(occupant.world.layout.seed, occupant.id());
    occupant.state.steering.speeds.get(&occupant.id()).map_or(drawn, |&level| Speeds {
        level,
        up: drawn.up * level / drawn.level,
        down: drawn.down * level / drawn.level,
    })
}

/// Gives the free speeds that somebody takes into a facility. Companions keep to those of the slowest.
pub(crate) fn in_facilities(occupant: Occupant) -> Speeds {
    occupant.party().map_or_else(|| own(occupant), |party| party.speeds)
}

/// Gives the speed on the plan of somebody with these speeds, who enters a passage at `end` and is alone in it.
pub(crate) fn along(passage: &PassagePlan, end: usize, is_halted: bool, speeds: Speeds) -> f64 {
    let grade = rise_from(passage, end) / passage.length;
    let along_slope = match passage.pace {
        Pace::Belt(speed) if !is_halted => speed,
        // This is Tobler's (1993) hiking function, but no faster than on the level.
        Pace::Slope => return speeds.level * libm::exp(-3.5 * ((grade + 0.05).abs() - 0.05)).min(1.0),
        _ if grade > 0.0 => speeds.up,
        _ if grade < 0.0 => speeds.down,
        _ => speeds.level,
    };
    along_slope / (1.0 + grade * grade).sqrt()
}

pub(crate) fn rise_from(passage: &PassagePlan, end: usize) -> f64 {
    if end == 0 { passage.rise } else { -passage.rise }
}

/// Gives somebody's free speed on their floor, and the depth of the treads if they are in a zone of steps.
pub(crate) fn on_floor(occupant: Occupant) -> (f64, Option<f64>) {
    let paced = occupant.state.social.influences.get(occupant.slot as usize).and_then(|own| own.speed);
    let zone = zone_of(occupant).map(|zone| &occupant.world.layout.zones[zone]);
    let speed = zone.map_or(1.0, |zone| zone.speed_factor) * paced.unwrap_or(occupant.person().speed);
    (speed, zone.and_then(|zone| zone.tread))
}

/// Of zones that overlap, the last counts.
fn zone_of(occupant: Occupant) -> Option<usize> {
    let (floor, place) = (occupant.person().floor, occupant.place());
    occupant.world.layout.zones.iter().rposition(|zone| zone.floor == floor && zone.area.contains(place))
}

/// It must be called whenever something has changed that [`on_floor`] reads. The person must not be a rider.
pub(crate) fn tell_model(crowd: &mut Crowd, slot: u32) {
    match on_floor(crowd.occupant(slot)) {
        (speed, Some(tread)) => crowd.model.set_speed_on_treads(slot, speed, tread),
        (speed, None) => crowd.model.set_speed(slot, speed),
    }
}

/// Tells the model of somebody whom it has just taken in at their own speed.
pub(crate) fn start(crowd: &mut Crowd, slot: u32) {
    crowd.journey_mut(slot).zone = None;
    check_zone(crowd, slot);
    let occupant = crowd.occupant(slot);
    let differs = || occupant.journey().zone.is_none() && on_floor(occupant).0 != occupant.person().speed;
    if crowd.state.social.is_used || differs() {
        tell_model(crowd, slot);
    }
}

/// Tells the model if somebody has stepped into a zone or out of one.
pub(crate) fn check_zone(crowd: &mut Crowd, slot: u32) {
    if crowd.world.layout.zones.is_empty() {
        return;
    }
    let zone = zone_of(crowd.occupant(slot)).map(|zone| zone as u16);
    if std::mem::replace(&mut crowd.journey_mut(slot).zone, zone) != zone {
        tell_model(crowd, slot);
    }
}

/// Gives somebody a speed for the sake of their group, or with None their own again.
pub(crate) fn set_pace(crowd: &mut Crowd, slot: u32, speed: Option<f64>) {
    let earlier = std::mem::replace(&mut crowd.state.social.influences[slot as usize].speed, speed);
    if earlier != speed && !crowd.occupant(slot).task().is_riding() {
        tell_model(crowd, slot);
    }
}

/// Changes somebody's own free speed on the level, and that on stairs in proportion.
pub(crate) fn set_own(crowd: &mut Crowd, slot: u32, speed: f64) {
    crowd.state.people.body_mut(slot).speed = speed;
    crowd.state.steering.speeds.insert(crowd.state.people.body(slot).id, speed);
    if !crowd.occupant(slot).task().is_riding() {
        tell_model(crowd, slot);
    }
}

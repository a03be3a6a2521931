//! What a program that steers the run, or a rule from outside, has asked of people.

use std::collections::BTreeMap;

use passus_scenario::Stop;
use rustc_hash::FxHashMap;

use super::errand::Errand;

/// People are known here by their ids, as a slot may change hands before the program speaks again.
#[derive(Default)]
pub(crate) struct Steering {
    /// The route and the leg on which a rule has picked one place for somebody, and that as a destination.
    pub picks: FxHashMap<u32, ([u32; 2], usize)>,
    /// These free speeds take the place of the drawn ones.
    pub speeds: FxHashMap<u32, f64>,
    pub visits: BTreeMap<u32, Visit>,
    /// Each visit that has ended says whether they got there.
    pub ended_visits: Vec<(u32, bool)>,
    /// These riders are to go as soon as they are on a floor again.
    pub dismissed: Vec<u32>,
    /// The targets and facilities that the program has shut or opened.
    pub switched: Vec<Stop>,
}

/// Somebody's walk to a spot that the program has named.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub slot: u32,
    pub errand: Errand,
}

//! Whom people walk with and what they are doing, as that changes.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Single,
    Leader,
    Member,
    Lost,
    Injured,
    Helper,
    Searcher,
    Sought,
    Waiting,
    Boarding,
    Alighting,
    Seated,
    Standing,
}

impl Role {
    /// In the order of their numbers, with their names in files.
    pub const ALL: [(Self, &str); 13] = [
        (Self::Single, "single"),
        (Self::Leader, "leader"),
        (Self::Member, "member"),
        (Self::Lost, "lost"),
        (Self::Injured, "injured"),
        (Self::Helper, "helper"),
        (Self::Searcher, "searcher"),
        (Self::Sought, "sought"),
        (Self::Waiting, "waiting"),
        (Self::Boarding, "boarding"),
        (Self::Alighting, "alighting"),
        (Self::Seated, "seated"),
        (Self::Standing, "standing"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Part {
    /// The id of their group's first person, or 0.
    pub group: u32,
    pub role: Role,
}

/// Lists for each person the parts that they play, with the time at which each begins.
#[derive(Clone, Debug, Default)]
pub struct Roles(FxHashMap<u32, Vec<(f64, Part)>>);

impl Roles {
    /// Each person's times must not fall.
    pub fn note(&mut self, id: u32, time: f64, part: Part) {
        let parts = self.0.entry(id).or_default();
        if parts.last().is_none_or(|(_, latest)| *latest != part) {
            parts.push((time, part));
        }
    }

    pub fn of(&self, id: u32) -> &[(f64, Part)] {
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn at(&self, id: u32, time: f64) -> Part {
        let parts = self.of(id);
        let begun = parts.partition_point(|(begins, _)| *begins <= time);
        parts.get(begun.saturating_sub(1)).map_or(Part::default(), |(_, part)| *part)
    }
}

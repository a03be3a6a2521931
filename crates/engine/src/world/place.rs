//! What somebody heads for on their floor.

use super::ground::Aim;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Place {
    /// Where several targets share a field, the first stands for all.
    Target(u32),
    Entrance(u32),
}

impl Place {
    pub fn entrance(self) -> Option<usize> {
        if let Self::Entrance(entrance) = self { Some(entrance as usize) } else { None }
    }

    /// Gives the aim of a place that shares its field with no other.
    pub fn aim(self) -> Aim {
        match self {
            Self::Target(target) => Aim::Targets(vec![target as usize]),
            Self::Entrance(entrance) => Aim::Entrance(entrance as usize),
        }
    }
}

//! What somebody heads for on their floor.

use super::ground::Aim;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Place {
    /// Where several targets share a field, the first stands for all.
    Target(u32),
    Mouth(u32),
}

impl Place {
    pub fn mouth(self) -> Option<usize> {
        if let Self::Mouth(mouth) = self { Some(mouth as usize) } else { None }
    }

    /// Gives the aim of a place that shares its field with no other.
    pub fn aim(self) -> Aim {
        match self {
            Self::Target(target) => Aim::Targets(vec![target as usize]),
            Self::Mouth(mouth) => Aim::Mouth(mouth as usize),
        }
    }
}

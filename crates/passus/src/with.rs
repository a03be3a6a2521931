//! Optional values for builders.

/// Lets a builder take options, of which there may be none.
pub trait With: Sized {
    /// Calls `set` for each value.
    fn with<T>(self, values: impl IntoIterator<Item = T>, set: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<Builder> With for Builder {}

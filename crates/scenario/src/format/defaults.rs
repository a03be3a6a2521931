//! The default values that keys in several files share.

use crate::Quantity;

/// A number as a default, in hundredths.
pub(super) fn hundredths<const N: u32>() -> f64 {
    f64::from(N) / 100.0
}

pub(super) fn no_delay() -> Quantity {
    Quantity::Fixed(0.0)
}

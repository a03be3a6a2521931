//! How much a file may hold, or claim to hold.

use crate::Error;

/// Text is read into memory whole.
pub(super) const LARGEST_TEXT: u64 = 4 << 30;

pub(super) fn too_large() -> Error {
    Error::content("it holds more than 4 GB", "split it by time or by people")
}

/// How many bytes of rows a file can hold. Binary formats can claim any number in a few bytes, and deflate itself
/// shrinks nothing by much more than this.
pub(super) fn most_unpacked(file_bytes: u64) -> usize {
    usize::try_from(file_bytes.saturating_mul(1000)).unwrap_or(usize::MAX)
}

pub(super) fn inflated() -> Error {
    Error::content("it claims far more data than a file of its size can hold", "export it again, or save it as CSV")
}

//! A city's crowd cannot afford to keep every buffer from one interval to the next.

/// For smaller buffers, the allocator's work would count for more than their memory.
const LARGEST_KEPT: usize = 2 << 20;

/// A loop that jumps about in a large crowd asks for the memory of this many rounds later.
pub const LOOK_AHEAD: usize = 12;

/// Empties a buffer, and frees it if it is large.
pub fn recycle<T>(buffer: &mut Vec<T>) {
    buffer.clear();
    trim(buffer);
}

/// Frees the unused part of a buffer, if that is large.
pub(crate) fn trim<T>(buffer: &mut Vec<T>) {
    if size_of_val(buffer.spare_capacity_mut()) > LARGEST_KEPT {
        buffer.shrink_to_fit();
    }
}

//! A city's crowd cannot afford to keep every buffer from one interval to the next.

/// For smaller buffers, the allocator's work would count for more than their memory.
const LARGEST_KEPT: usize = 2 << 20;

/// A loop that jumps about in a large crowd asks for the memory of this many rounds later.
pub const LOOK_AHEAD: usize = 12;

/// Makes room in a buffer that will soon be freed again. glibc gives a large one back to the system only if it was
/// asked for more than this, and the part that is never written takes no memory.
pub fn reserve_briefly<T>(buffer: &mut Vec<T>, more: usize) {
    const ALWAYS_MAPPED: usize = 33 << 20;
    let is_large = more * size_of::<T>() > LARGEST_KEPT;
    buffer.reserve(if is_large { more.max(ALWAYS_MAPPED / size_of::<T>()) } else { more });
}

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

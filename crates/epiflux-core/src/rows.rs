//! Short columns that stand on the stack.

/// The most rows in such a column.
pub(crate) const LANES: usize = 128;

/// Lists the items that are wanted, in their order. `room` must hold all items, or one more than are wanted.
///
/// Each is written whether or not it is wanted, because a branch on each would be mispredicted.
#[inline(always)]
pub(crate) fn list_wanted<T>(room: &mut [T], items: impl IntoIterator<Item = (T, bool)>) -> &[T] {
    let mut found = 0;
    for (item, is_wanted) in items {
        room[found] = item;
        found += usize::from(is_wanted);
    }
    &room[..found]
}

//! Disjoint sets.

/// Items in sets that can be joined. A set is known by its lowest item.
pub(super) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(items: usize) -> Self {
        Self((0..items as u32).collect())
    }

    pub fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    /// Returns whether they were apart.
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let one = self.find(one);
        let other = self.find(other);
        self.0[one.max(other) as usize] = one.min(other);
        one != other
    }
}

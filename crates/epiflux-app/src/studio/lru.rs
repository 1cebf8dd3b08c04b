//! A cache of a few costly values, which forgets the least recently used.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use epiflux::Result;

type Slot<V> = Arc<OnceLock<Result<Arc<V>>>>;

pub struct Lru<K, V> {
    most: usize,
    /// The last used comes last.
    slots: Mutex<Vec<(K, Slot<V>)>>,
}

impl<K: PartialEq, V> Lru<K, V> {
    pub fn new(most: usize) -> Self {
        Self { most, slots: Mutex::default() }
    }

    /// The value for `key`, made once however many threads ask. An error is not kept.
    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let mut slots = locked(&self.slots);
        let slot = slots.iter().position(|(its, _)| *its == key).map(|index| slots.remove(index).1).unwrap_or_default();
        slots.push((key, Arc::clone(&slot)));
        let _oldest = (slots.len() > self.most).then(|| slots.remove(0));
        drop(slots);
        let outcome = slot.get_or_init(|| make().map(Arc::new)).clone();
        outcome.inspect_err(|_| locked(&self.slots).retain(|(_, other)| !Arc::ptr_eq(other, &slot)))
    }
}

/// Takes a lock even if it is poisoned: one answer's panic must not spoil the later ones.
pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_cachely_used_is_forgotten_and_so_is_an_error() {
        let cache = Lru::new(2);
        let get = |key, value| *cache.get(key, || Ok(value)).unwrap();
        assert_eq!([get('a', 1), get('b', 2), get('a', 3), get('c', 4), get('a', 5), get('b', 6)], [1, 2, 1, 4, 1, 6]);
        assert!(cache.get('d', || Err(epiflux::Error::failure("no"))).is_err());
        assert_eq!(get('d', 7), 7);
    }
}

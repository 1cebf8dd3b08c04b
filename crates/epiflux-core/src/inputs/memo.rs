//! Keeps what is costly to make, for the next compilation that needs the same.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

type Entry = Arc<dyn Any + Send + Sync>;

/// The default keeps nothing. Clones share what is kept.
#[derive(Clone, Debug, Default)]
pub struct Memo(Option<Arc<Mutex<Vec<Entry>>>>);

impl Memo {
    /// One that keeps what it makes.
    pub fn keeping() -> Self {
        Self(Some(Arc::default()))
    }

    pub(crate) fn keeps(&self) -> bool {
        self.0.is_some()
    }

    /// The value for `key`, made once however many threads ask. Of its type, the `most` last used are kept.
    pub fn get<K, V>(&self, key: K, most: usize, make: impl FnOnce() -> V) -> V
    where
        K: PartialEq + Send + Sync + 'static,
        V: Clone + Send + Sync + 'static,
    {
        let Some(entries) = &self.0 else { return make() };
        let mut entries = entries.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = |entry: &Entry| entry.downcast_ref::<(K, OnceLock<V>)>().is_some_and(|(its, _)| *its == key);
        let entry = match entries.iter().rposition(is_wanted) {
            Some(index) => entries.remove(index),
            None => Arc::new((key, OnceLock::<V>::new())),
        };
        let mut alike = (0..entries.len()).rev().filter(|&index| entries[index].is::<(K, OnceLock<V>)>());
        let _oldest = alike.nth(most - 1).map(|index| entries.remove(index));
        entries.push(Arc::clone(&entry));
        drop(entries);
        let (_, value) = entry.downcast_ref::<(K, OnceLock<V>)>().expect("it was found or made as this type");
        value.get_or_init(make).clone()
    }
}

/// As part of a key: this very value, and not an equal one.
pub(crate) struct Same<T>(pub Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

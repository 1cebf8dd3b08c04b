//! Gives each id a key while a file is read, and its place in the canonical order afterwards.

use std::fmt::Write;

use foldhash::HashMap;

use crate::Ids;
use crate::ids::{in_natural_order, natural_order};

/// Small whole numbers, the usual ids, are their own keys. Other ids are keyed after them, as they come.
pub(super) struct Nodes {
    small_limit: usize,
    large_numbers: HashMap<u64, u32>,
    texts: HashMap<Box<str>, u32>,
    key_count: usize,
    /// For each of three places in a row, a bit for each key seen there. Bits keep this within the cache.
    seen: [Vec<u64>; 3],
}

impl Nodes {
    /// The tables indexed by key stay in proportion to `file_bytes`, however large the ids.
    pub fn new(file_bytes: usize) -> Self {
        let small_limit = file_bytes / 4 + 1024;
        let seen = [(); 3].map(|()| vec![0; small_limit.div_ceil(64)]);
        Self { small_limit, large_numbers: HashMap::default(), texts: HashMap::default(), key_count: small_limit, seen }
    }

    /// `number` is what `whole_number` makes of `id`.
    #[inline]
    pub fn key_of(&mut self, id: &str, number: Option<u64>, place: usize) -> u32 {
        let key = match number {
            Some(number) if number < self.small_limit as u64 => number as u32,
            _ => self.hashed_key(id, number),
        };
        self.seen[place][key as usize / 64] |= 1 << (key % 64);
        key
    }

    fn hashed_key(&mut self, id: &str, number: Option<u64>) -> u32 {
        let next = self.key_count as u32;
        let key = match number {
            Some(number) => *self.large_numbers.entry(number).or_insert(next),
            None => self.texts.get(id).copied().unwrap_or_else(|| *self.texts.entry(id.into()).or_insert(next)),
        };
        if key == next {
            self.key_count += 1;
            self.seen.iter_mut().for_each(|bits| bits.resize(self.key_count.div_ceil(64), 0));
        }
        key
    }

    /// Of the ids seen at either of two places, the share seen at both.
    pub fn overlap(&self, one: usize, other: usize) -> f64 {
        let words = || self.seen[one].iter().zip(&self.seen[other]);
        let both: u32 = words().map(|(one, other)| (one & other).count_ones()).sum();
        let either: u32 = words().map(|(one, other)| (one | other).count_ones()).sum();
        f64::from(both) / f64::from(either.max(1))
    }

    /// The ids at the first two places in order, and for each key its index among them.
    pub fn into_ids(self) -> (Ids, Vec<u32>) {
        let [first, second, _] = &self.seen;
        let is_seen = |&key: &usize| (first[key / 64] | second[key / 64]) >> (key % 64) & 1 == 1;
        let small = (0..self.small_limit).filter(is_seen).map(|key| (key as u64, key as u32));
        let mut large: Vec<_> = self.large_numbers.into_iter().collect();
        large.sort_unstable();
        let texts: Vec<(&str, u32)> = self.texts.iter().map(|(text, &key)| (&**text, key)).collect();

        let mut texts =
            in_natural_order(texts.len(), |index| texts[index].0).into_iter().map(|index| texts[index]).peekable();
        let mut ids = Ids::new();
        let mut indices = vec![0; self.key_count];
        let mut digits = String::new();
        for (number, key) in small.chain(large) {
            digits.clear();
            write!(digits, "{number}").expect("a string accepts any text");
            while let Some((text, key)) = texts.next_if(|(text, _)| natural_order(text, &digits).is_lt()) {
                indices[key as usize] = ids.push(text);
            }
            indices[key as usize] = ids.push(&digits);
        }
        for (text, key) in texts {
            indices[key as usize] = ids.push(text);
        }
        (ids, indices)
    }
}

//! Numbers by key, put in order only when they are first asked for.

use std::sync::OnceLock;

use crate::error::Result;

#[derive(Clone, Debug, Default)]
pub(super) struct Index(OnceLock<Result<Rows>>);

/// What an index is built from.
pub(super) trait Entries {
    /// A bound on the keys, and one on the number of entries.
    fn extent(&self) -> Result<(usize, usize)>;

    /// Gives each key and value. It may be called twice.
    fn each(&self, visit: impl FnMut(u32, u32)) -> Result<()>;
}

/// Entries that are at hand, after the bound on their keys.
impl<I: Iterator<Item = (u32, u32)> + Clone> Entries for (usize, I) {
    fn extent(&self) -> Result<(usize, usize)> {
        Ok((self.0, self.1.clone().count()))
    }

    fn each(&self, mut visit: impl FnMut(u32, u32)) -> Result<()> {
        self.1.clone().for_each(|(key, value)| visit(key, value));
        Ok(())
    }
}

impl Index {
    /// The values of one key. Those that were given in rising order come so.
    pub fn look_up<E: Entries>(&self, key: u32, entries: impl FnOnce() -> E) -> Result<&[u32]> {
        self.0.get_or_init(|| Rows::new(&entries())).as_ref().map(|rows| rows.of(key)).map_err(Clone::clone)
    }
}

#[derive(Clone, Debug)]
enum Rows {
    /// Each value has its key beside it, so that few entries cost no pass over all keys.
    Sparse { keys: Vec<u32>, values: Vec<u32> },
    /// Where the values of each key start, and one more entry for the end.
    Dense { starts: Vec<u32>, values: Vec<u32> },
}

impl Rows {
    fn new(entries: &impl Entries) -> Result<Self> {
        let (keys, count) = entries.extent()?;
        if 4 * count < keys {
            let _room = super::make_room(16 * count)?;
            let mut all = Vec::with_capacity(count);
            entries.each(|key, value| all.push(u64::from(key) << 32 | u64::from(value)))?;
            all.sort_unstable();
            let (keys, values) = all.into_iter().map(|entry| ((entry >> 32) as u32, entry as u32)).unzip();
            return Ok(Self::Sparse { keys, values });
        }
        super::refuse_over(count)?;
        let _room = super::make_room(4 * (keys + count))?;
        // Shifted by one, so that filling the rows leaves each start where it belongs.
        let mut starts = vec![0_u32; keys + 2];
        entries.each(|key, _| starts[key as usize + 2] += 1)?;
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut values = vec![0; starts[keys + 1] as usize];
        entries.each(|key, value| {
            let next = &mut starts[key as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        })?;
        starts.pop();
        Ok(Self::Dense { starts, values })
    }

    fn of(&self, key: u32) -> &[u32] {
        match self {
            Self::Sparse { keys, values } => {
                &values[keys.partition_point(|&its| its < key)..keys.partition_point(|&its| its <= key)]
            }
            Self::Dense { starts, values } => &values[starts[key as usize] as usize..starts[key as usize + 1] as usize],
        }
    }
}

//! Columns with a value for each agent.

use crate::prefetch::prefetch;

/// Stands for no step, no row or no place.
pub(crate) const NEVER: u32 = u32::MAX;

/// A number for each agent. A column that the model has no use for is empty, and takes no memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column(Vec<u32>);

impl Column {
    pub fn new(is_needed: bool, agents: u32, value: u32) -> Self {
        Self(if is_needed { vec![value; agents as usize] } else { Vec::new() })
    }

    #[inline(always)]
    pub fn exists(&self) -> bool {
        !self.0.is_empty()
    }

    /// 0 if the column is empty.
    #[inline(always)]
    pub fn get(&self, agent: u32) -> u32 {
        self.0.get(agent as usize).copied().unwrap_or(0)
    }

    /// Does nothing if the column is empty.
    #[inline(always)]
    pub fn set(&mut self, agent: u32, value: u32) {
        if let Some(cell) = self.0.get_mut(agent as usize) {
            *cell = value;
        }
    }

    /// Does nothing if the column is empty.
    #[inline(always)]
    pub fn update(&mut self, agents: &[u32], change: impl Fn(u32) -> u32) {
        if self.exists() {
            let values = self.0.as_mut_slice();
            agents.iter().for_each(|&agent| values[agent as usize] = change(values[agent as usize]));
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, agent: u32) {
        prefetch(&self.0, agent);
    }

    pub fn add_agent(&mut self, value: u32) {
        if self.exists() {
            self.0.push(value);
        }
    }
}

/// One bit for each agent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub fn new(agents: u32) -> Self {
        Self(vec![0; agents.div_ceil(64) as usize])
    }

    pub fn grow_to(&mut self, agents: u32) {
        self.0.resize(agents.div_ceil(64) as usize, 0);
    }

    /// `false` for an agent past the end.
    #[inline(always)]
    pub fn get(&self, agent: u32) -> bool {
        self.0.get(agent as usize / 64).is_some_and(|word| word >> (agent % 64) & 1 == 1)
    }

    /// Gives whether it was clear.
    #[inline(always)]
    pub fn insert(&mut self, agent: u32) -> bool {
        let word = &mut self.0[agent as usize / 64];
        let bit = 1 << (agent % 64);
        std::mem::replace(word, *word | bit) & bit == 0
    }

    #[inline(always)]
    pub fn insert_all(&mut self, agents: &[u32]) {
        let words = self.0.as_mut_slice();
        agents.iter().for_each(|&agent| words[agent as usize / 64] |= 1 << (agent % 64));
    }

    #[inline(always)]
    pub fn remove(&mut self, agent: u32) {
        self.0[agent as usize / 64] &= !(1 << (agent % 64));
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

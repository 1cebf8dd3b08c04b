//! Finds which of many agents' contacts succeed, and reads nothing but their keys.
//!
//! One vector holds the same contact of several agents, so that no lane is idle where agents have few contacts.

use super::{CERTAIN, Key, Salt, Vectors, hash};

/// The agents that are drawn for side by side.
const GROUP: usize = 16;
/// The trials that one mask holds.
const WINDOW: u32 = u32::BITS;

/// The trials that succeeded, in buffers that are used again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Successes {
    rows: Vec<u32>,
    lanes: Vec<u32>,
    /// Beside these: the successes of the same row and window that are not yet listed.
    pending: Vec<u32>,
    len: usize,
    /// The rows that are drawn for, their columns in whole groups, and their successes in the first window.
    active: Vec<u32>,
    columns: [Vec<u32>; 4],
    masks: Vec<u32>,
    flagged: Vec<u32>,
}

impl Successes {
    pub fn rows(&self) -> &[u32] {
        &self.rows[..self.len]
    }

    pub fn lanes(&self) -> &[u32] {
        &self.lanes[..self.len]
    }

    /// Row `r` draws in lanes `0..trials[r]`, and each draw that is below `thresholds[r]` is a success.
    pub fn find(&mut self, vectors: Vectors, keys: &[Key], salt: Salt, trials: &[u32], thresholds: &[u32]) {
        vectors.widen(
            #[inline(always)]
            move || {
                let is_packed = self.fill_columns(vectors, keys, salt, trials, thresholds);
                let has_more = self.draw_first_window();
                let flagged = vectors.flagged(&self.masks, u32::MAX, &mut self.flagged);
                let all = trials.iter().map(|&count| count as usize).sum::<usize>();
                // Where rows have many trials, few may succeed. So there is room for each window first.
                let room = if has_more { trials.len() + all / WINDOW as usize } else { all };
                make_room([&mut self.rows, &mut self.lanes, &mut self.pending], room);
                for ((row, pending), &index) in self.rows.iter_mut().zip(&mut self.pending).zip(flagged) {
                    *row = if is_packed { self.active[index as usize] } else { index };
                    *pending = self.masks[index as usize];
                }
                self.len = flagged.len();
                self.lanes[..self.len].fill(0);
                if has_more {
                    self.draw_later_windows(keys, salt, trials, thresholds);
                    let successes = self.pending[..self.len].iter().map(|mask| mask.count_ones() as usize).sum();
                    make_room([&mut self.rows, &mut self.lanes, &mut self.pending], successes);
                }
                self.list_pending();
            },
        );
    }

    /// Leaves out the rows with no trials if they are many, and gives whether it did.
    #[inline(always)]
    fn fill_columns(&mut self, vectors: Vectors, keys: &[Key], salt: Salt, trials: &[u32], thresholds: &[u32]) -> bool {
        let busy = trials.iter().map(|&count| u32::from(count > 0)).sum::<u32>() as usize;
        let thresholds = &thresholds[..keys.len()];
        let is_packed = 2 * busy < keys.len();
        let rows = if is_packed { busy } else { keys.len() };
        self.masks.resize(rows.next_multiple_of(GROUP), 0);
        self.columns.iter_mut().for_each(|column| column.resize(self.masks.len(), 0));
        let [lows, highs, counts, limits] = &mut self.columns;
        counts[rows..].fill(0);
        let halves = lows.iter_mut().zip(highs);
        if is_packed {
            let active = vectors.flagged(trials, u32::MAX, &mut self.active);
            for (((low, high), (count, limit)), &row) in halves.zip(counts.iter_mut().zip(limits)).zip(active) {
                let row = row as usize;
                [*low, *high] = keys[row].salted(salt).halves();
                *count = trials[row];
                *limit = thresholds[row];
            }
        } else {
            halves.zip(keys).for_each(|((low, high), key)| [*low, *high] = key.salted(salt).halves());
            counts[..rows].copy_from_slice(trials);
            limits[..rows].copy_from_slice(thresholds);
        }
        is_packed
    }

    /// Gives whether any row has more trials than that.
    #[inline(always)]
    fn draw_first_window(&mut self) -> bool {
        let [lows, highs, counts, limits] = self.columns.each_ref().map(|column| column.as_chunks::<GROUP>().0);
        let mut has_more = false;
        for (group, out) in self.masks.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let most = counts[group].into_iter().fold(0, u32::max);
            has_more |= most > WINDOW;
            let masks = draw_group(&lows[group], &highs[group], &limits[group], most.min(WINDOW));
            for ((out, mask), count) in out.iter_mut().zip(masks).zip(counts[group]) {
                *out = mask & first_bits(count);
            }
        }
        has_more
    }

    /// Here a vector holds several trials of one row: few rows have so many, and one may have thousands.
    #[inline(always)]
    fn draw_later_windows(&mut self, keys: &[Key], salt: Salt, trials: &[u32], thresholds: &[u32]) {
        for (row, &count) in trials.iter().enumerate() {
            for first in (WINDOW..count).step_by(WINDOW as usize) {
                let key = keys[row].salted(salt);
                let threshold = thresholds[row];
                let bit = |lane| u32::from(key.draw(first + lane) < threshold) << lane;
                let mask = (0..WINDOW).map(bit).fold(0, |mask, bit| mask | bit) & first_bits(count - first);
                self.rows[self.len] = row as u32;
                self.lanes[self.len] = first;
                self.pending[self.len] = mask;
                self.len += usize::from(mask != 0);
            }
        }
    }

    /// Each entry takes the lowest bit of its mask, and hands the others to a new entry at the end. A loop over each
    /// mask's bits would be mispredicted.
    #[inline(always)]
    fn list_pending(&mut self) {
        let room = self.rows.len();
        let rows = &mut self.rows[..room];
        let lanes = &mut self.lanes[..room];
        let pending = &mut self.pending[..room];
        let mut done = 0;
        let mut len = self.len;
        while done < len {
            let mask = pending[done];
            let rest = pending[done] & pending[done].wrapping_sub(1);
            rows[len] = rows[done];
            lanes[len] = lanes[done];
            pending[len] = rest;
            lanes[done] += mask.trailing_zeros();
            len += usize::from(rest != 0);
            done += 1;
        }
        self.len = len;
    }
}

/// For so many entries, and one more, which is written and not kept.
#[inline(always)]
fn make_room(columns: [&mut Vec<u32>; 3], entries: usize) {
    if columns[0].len() <= entries {
        columns.into_iter().for_each(|column| column.resize(entries + 1, 0));
    }
}

/// For each of a group, a bit for each of its first `count` draws that is below its threshold. The other bits mean nothing.
#[inline(always)]
fn draw_group(lows: &[u32; GROUP], highs: &[u32; GROUP], thresholds: &[u32; GROUP], count: u32) -> [u32; GROUP] {
    // The greatest hash that succeeds, which saves halving each one. Comparisons of vectors are signed.
    let mut greatest = [0; GROUP];
    for (greatest, threshold) in greatest.iter_mut().zip(thresholds) {
        *greatest = (threshold.wrapping_mul(2).wrapping_sub(1) ^ CERTAIN).cast_signed();
    }
    let mut misses = [0_u32; GROUP];
    for lane in (0..count).rev() {
        for row in 0..GROUP {
            let is_miss = (hash([lows[row], highs[row]], lane) ^ CERTAIN).cast_signed() > greatest[row];
            misses[row] = misses[row].wrapping_mul(2).wrapping_add(is_miss.into());
        }
    }
    misses.iter_mut().zip(thresholds).for_each(|(mask, &threshold)| *mask = if threshold == 0 { 0 } else { !*mask });
    misses
}

#[inline(always)]
fn first_bits(count: u32) -> u32 {
    !u32::MAX.unbounded_shl(count)
}

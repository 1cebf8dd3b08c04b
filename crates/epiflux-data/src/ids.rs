//! The names of a file's nodes, in one canonical order.

use std::cmp::Ordering;

use unicode_normalization::UnicodeNormalization;

/// Distinct ids in natural order: `2` comes before `10`, and `p2` before `p10`. Ids are text, so `007` is not `7`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ids {
    text: String,
    /// Id `i` is `text[bounds[i]..bounds[i + 1]]`. The limit on a file's size keeps these within 32 bits.
    bounds: Vec<u32>,
}

impl Ids {
    pub(crate) fn new() -> Self {
        Self { text: String::new(), bounds: vec![0] }
    }

    /// Appends an id that sorts after all the others, and returns its index.
    pub(crate) fn push(&mut self, id: &str) -> u32 {
        self.text.push_str(id);
        self.bounds.push(self.text.len() as u32);
        self.len() as u32 - 1
    }

    /// Every id that is in any of `sets`, once.
    pub fn union(sets: &[&Self]) -> Self {
        if let [only] = sets {
            return (*only).clone();
        }
        let mut all: Vec<&str> = sets.iter().flat_map(|set| set.iter()).collect();
        all.sort_by(|left, right| natural_order(left, right));
        all.dedup();
        let mut union = Self::new();
        all.into_iter().for_each(|id| _ = union.push(id));
        union
    }

    /// The number of ids.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no ids.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id at `index`.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len).
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    /// The index of `id`, found in logarithmic time.
    pub fn find(&self, id: &str) -> Option<usize> {
        let mut low = 0;
        let mut high = self.len();
        while low < high {
            let middle = low.midpoint(high);
            match natural_order(self.get(middle), id) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(middle),
            }
        }
        None
    }

    /// The ids in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// Compares runs of digits by value and all else by byte. Only identical texts are equal.
pub(crate) fn natural_order(left: &str, right: &str) -> Ordering {
    let mut left_rest = left.as_bytes();
    let mut right_rest = right.as_bytes();
    while let (Some(left_byte), Some(right_byte)) = (left_rest.first(), right_rest.first()) {
        let order = if left_byte.is_ascii_digit() && right_byte.is_ascii_digit() {
            let left_digits = take_number(&mut left_rest);
            let right_digits = take_number(&mut right_rest);
            left_digits.len().cmp(&right_digits.len()).then_with(|| left_digits.iter().cmp(right_digits))
        } else {
            left_rest = &left_rest[1..];
            right_rest = &right_rest[1..];
            left_byte.cmp(right_byte)
        };
        if order.is_ne() {
            return order;
        }
    }
    left_rest.len().cmp(&right_rest.len()).then_with(|| left.cmp(right))
}

/// The indices of `count` ids in natural order, with equal ones in their own.
pub(crate) fn in_natural_order<'a>(count: usize, id: impl Fn(usize) -> &'a str) -> Vec<usize> {
    // Most comparisons then read nothing but the list that is being sorted.
    let mut keyed: Vec<(u128, usize)> = (0..count).map(|index| (natural_prefix(id(index)), index)).collect();
    keyed.sort_unstable();
    for alike in keyed.chunk_by_mut(|one, next| one.0 == next.0) {
        alike.sort_by(|one, other| natural_order(id(one.1), id(other.1)));
    }
    keyed.into_iter().map(|(_, index)| index).collect()
}

/// Where these differ, their order is that of [`natural_order`]. A number stands as a `0`, its length and its digits.
fn natural_prefix(id: &str) -> u128 {
    let mut rest = id.as_bytes();
    let mut prefix = [0; 16];
    let mut room = prefix.iter_mut();
    while let Some(&byte) = rest.first().filter(|_| room.len() > 0) {
        let mut put = |bytes: &[u8]| bytes.iter().zip(&mut room).for_each(|(&byte, place)| *place = byte);
        if byte.is_ascii_digit() {
            let digits = take_number(&mut rest);
            match u8::try_from(digits.len()) {
                Ok(length) if length < u8::MAX => [&[b'0', length], digits].into_iter().for_each(put),
                _ => [&b"0"[..], &[u8::MAX; 16]].into_iter().for_each(put),
            }
        } else {
            put(&[byte]);
            rest = &rest[1..];
        }
    }
    u128::from_be_bytes(prefix)
}

/// Takes the leading run of digits, and returns it without its leading zeros.
fn take_number<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// Our export writes `'` before an id that a spreadsheet would take for a formula.
#[inline]
pub(crate) fn without_guard(id: &str) -> &str {
    let is_plain_number = |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite);
    id.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']) && !is_plain_number(rest)).unwrap_or(id)
}

/// Levels case, kinds of space, the ways to encode one letter, and a final full stop.
pub(crate) fn write_plain_form(id: &str, form: &mut String) {
    let id = id.trim_end_matches('.');
    form.clear();
    if id.is_ascii() {
        form.push_str(id);
        form.make_ascii_lowercase();
    } else {
        form.extend(id.nfkc().flat_map(char::to_lowercase));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_by_prefixes_gives_the_natural_order() {
        let long = "9".repeat(255);
        let longer = "1".repeat(300);
        let parts = ["", "0", "07", "7", "10", "a", "-", "é", "\0", "participant-", &long, &longer];
        let ids: Vec<String> =
            (0..12 * 12 * 12).map(|n| [n % 12, n / 12 % 12, n / 144].map(|part| parts[part]).concat()).collect();
        let mut expected: Vec<usize> = (0..ids.len()).collect();
        expected.sort_by(|&one, &other| natural_order(&ids[one], &ids[other]));
        assert_eq!(in_natural_order(ids.len(), |index| &ids[index]), expected);
    }
}

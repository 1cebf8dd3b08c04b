//! The values of a parameter in rising order, pooled where there are too many to show.

use crate::sweep::Factor;
use crate::sweep::factor::Values;
use crate::table::Value;

/// The places at which a parameter's runs are summed up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scale {
    /// The parameter.
    pub name: String,
    /// Rising: its values, or the middles of groups of them. Words stand at 0, 1, 2 and so on.
    pub places: Vec<f64>,
    /// For each place its word. Empty for a number.
    pub words: Vec<String>,
    /// Whether the values are even in their logarithm.
    pub is_log: bool,
    /// Whether a place stands for several values.
    pub is_pooled: bool,
    /// Between the places.
    borders: Vec<f64>,
}

impl Scale {
    pub(super) fn new(factor: &Factor, most: u64) -> Self {
        let mut scale = Self {
            name: factor.name.clone(),
            places: Vec::new(),
            words: Vec::new(),
            is_log: factor.is_log(),
            is_pooled: true,
            borders: Vec::new(),
        };
        if let Values::Anywhere(span) = factor.values {
            let rising =
                |part: f64| span.exactly_at(if span.from < span.to { part } else { most as f64 - part } / most as f64);
            scale.places = (0..most).map(|part| rising(part as f64 + 0.5)).collect();
            scale.borders = (1..most).map(|part| rising(part as f64)).collect();
            return scale;
        }
        let levels = || (0..factor.levels().unwrap_or(0)).map(|index| factor.level(index));
        let mut numbers: Vec<f64> = levels().filter_map(|value| value.number()).collect();
        if numbers.is_empty() {
            scale.words = levels().map(|value| value.to_string()).collect();
            numbers = (0..scale.words.len()).map(|index| index as f64).collect();
        }
        numbers.sort_unstable_by(f64::total_cmp);
        let size = if scale.words.is_empty() { numbers.len().div_ceil(most as usize).max(1) } else { 1 };
        scale.is_pooled = size > 1;
        scale.places = numbers.chunks(size).map(|group| group.iter().sum::<f64>() / group.len() as f64).collect();
        scale.borders =
            (size..numbers.len()).step_by(size).map(|next| numbers[next - 1].midpoint(numbers[next])).collect();
        scale
    }

    pub(super) fn index_of(&self, value: &Value) -> usize {
        match value.number() {
            Some(number) => self.borders.partition_point(|&border| border < number),
            None => {
                let text = value.to_string();
                self.words.iter().position(|word| *word == text).unwrap_or(0)
            }
        }
    }
}

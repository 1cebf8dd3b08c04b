//! Numbers for people to read, and round places for ticks.

/// With thousands separators and no trailing zeros.
pub fn grouped(value: f64, max_decimals: usize) -> String {
    let plain = format!("{value:.max_decimals$}");
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let mut text = String::new();
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => text,
        fraction => format!("{text}.{fraction}"),
    }
}

/// With thousands separators, and exact at any size.
pub fn grouped_whole(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped_whole(number / 1000), number % 1000),
    }
}

pub fn count(value: usize) -> String {
    grouped_whole(value as u64)
}

/// "1 step", "1,500 steps".
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped_whole(number), if number == 1 { "" } else { "s" })
}

/// A number with thousands separators, rounded to this many significant digits but never within its whole part.
/// Only a very large or very small one gets an exponent.
pub fn readable(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "none".into();
    }
    let size = value.abs();
    let digits = digits.clamp(1, 17);
    let scientific = format!("{:.*e}", digits - 1, size);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let text = match exponent.parse().unwrap_or(0_i32) {
        exponent @ -6..15 => grouped(size, (digits as i32 - 1 - exponent).max(0) as usize),
        exponent => format!("{}e{exponent}", grouped(mantissa.parse().unwrap_or(0.0), digits - 1)),
    };
    if value < 0.0 { format!("−{text}") } else { text }
}

/// The least of 1, 2 or 5 times a power of ten that is `least` or more, which must be positive and finite.
pub fn round_spacing(least: f64) -> f64 {
    Ticks::spaced(least).spacing
}

/// Ticks from 0, spaced by 1, 2 or 5 times a power of ten.
pub struct Ticks {
    pub spacing: f64,
    decimals: usize,
}

impl Ticks {
    /// The closest ticks that are at least `least` apart, which must be positive and finite.
    pub fn spaced(least: f64) -> Self {
        let mut power = 1.0;
        let mut decimals = 0_usize;
        while power > least {
            power /= 10.0;
            decimals += 1;
        }
        while power * 10.0 <= least {
            power *= 10.0;
        }
        let multiple = [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * power >= least * (1.0 - 1e-9));
        Self { spacing: multiple.unwrap_or(10.0) * power, decimals }
    }

    /// Each tick's value and label.
    pub fn up_to(&self, end: f64) -> Vec<(f64, String)> {
        let last = (end / self.spacing + 1e-9) as usize;
        (0..=last).map(|index| index as f64 * self.spacing).map(|at| (at, grouped(at, self.decimals))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(least: f64, end: f64) -> Vec<String> {
        Ticks::spaced(least).up_to(end).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn readable_numbers_keep_their_sign_and_size() {
        let values = [0.0, -0.012345, 0.9996, 12345.6, 2.5e-9, 1e20, f64::NAN];
        assert_eq!(values.map(|v| readable(v, 3)), ["0", "−0.0123", "1", "12,346", "2.5e-9", "1e20", "none"]);
    }

    #[test]
    fn ticks_are_round_and_grouped() {
        assert_eq!(labels(300_000.0, 1e6), ["0", "500,000", "1,000,000"]);
        assert_eq!(labels(0.07, 0.3), ["0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(0.011, 0.05), ["0", "0.02", "0.04"]);
        assert_eq!(labels(1.0, 0.0), ["0"]);
    }
}

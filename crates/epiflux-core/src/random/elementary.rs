//! `exp` and `ln` with no branch, so that a loop over them is vectorised. They are good to 15 digits.

/// Adding it rounds a number to a whole one, which then stands in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// ln 2 in two parts. The first is short, so that its whole multiples are exact.
const LN_2: [f64; 2] = [744_261_117.0 / (1 << 30) as f64, 8.893_134_238_886_677e-10];
const TERMS: usize = 14;
/// 1 / n!, from the highest n down.
const SERIES: [f64; TERMS] = {
    let mut series = [1.0; TERMS];
    let mut factorial = 1.0;
    let mut n = 1;
    while n < TERMS {
        factorial *= n as f64;
        series[TERMS - 1 - n] = 1.0 / factorial;
        n += 1;
    }
    series
};

/// 2 / n for odd n, from the highest down: the series of ln((1 + x) / (1 - x)).
const ODD_TERMS: [f64; 10] =
    [2.0 / 19.0, 2.0 / 17.0, 2.0 / 15.0, 2.0 / 13.0, 2.0 / 11.0, 2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0];

/// Past ±700 it stays level.
#[inline(always)]
pub(super) fn exp(power: f64) -> f64 {
    let power = power.clamp(-700.0, 700.0);
    let rounded = power * std::f64::consts::LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = power - doublings * LN_2[0] - doublings * LN_2[1];
    let series = SERIES[1..].iter().fold(SERIES[0], |sum, term| sum * rest + term);
    series * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// For a value above 0 that is finite and not subnormal.
#[inline(always)]
pub(super) fn ln(value: f64) -> f64 {
    // The value is a power of two times a number between the square roots of a half and of two.
    let shifted = value.to_bits() + (1.0_f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits());
    let doublings = f64::from_bits(ROUNDER.to_bits() + (shifted >> 52)) - (ROUNDER + 1023.0);
    let rest = f64::from_bits(value.to_bits().wrapping_sub((shifted >> 52).wrapping_sub(1023) << 52));
    let ratio = (rest - 1.0) / (rest + 1.0);
    let series = ODD_TERMS[1..].iter().fold(ODD_TERMS[0], |sum, term| sum * (ratio * ratio) + term);
    doublings * LN_2[0] + (ratio * series + doublings * LN_2[1])
}

#[cfg(test)]
mod tests {
    #[test]
    fn they_agree_with_the_library() {
        for power in (-70_000..=70_000).map(|step| f64::from(step) / 100.003) {
            assert!((super::exp(power) / libm::exp(power) - 1.0).abs() < 5e-16, "{power}");
            for value in [libm::exp(power), libm::exp(power / 700.0), 1.0 + power * 1e-15] {
                assert!((super::ln(value) - libm::log(value)).abs() <= 1e-15 * libm::log(value).abs(), "{value}");
            }
        }
        assert_eq!((super::exp(0.0), super::ln(1.0)), (1.0, 0.0));
    }
}

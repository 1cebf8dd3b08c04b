//! The normal distribution's quantiles, by Wichura's algorithm AS 241 (1988), which is good to 16 digits.
//!
//! Five draws in six need no logarithm, and a higher uniform draw always gives a higher value, which keeps runs paired.

/// The coefficients of a numerator and a denominator, from the highest power down.
type Ratio = [[f64; 8]; 2];

const MIDDLE: Ratio = [
    [
        2509.0809287301227,
        33430.57558358813,
        67265.7709270087,
        45921.95393154987,
        13731.69376550946,
        1971.5909503065513,
        133.14166789178438,
        3.3871328727963665,
    ],
    [
        5226.495278852854,
        28729.085735721943,
        39307.89580009271,
        21213.794301586597,
        5394.196021424751,
        687.1870074920579,
        42.31333070160091,
        1.0,
    ],
];
const TAIL: Ratio = [
    [
        0.0007745450142783414,
        0.022723844989269184,
        0.2417807251774506,
        1.2704582524523684,
        3.6478483247632045,
        5.769497221460691,
        4.630337846156546,
        1.4234371107496835,
    ],
    [
        1.0507500716444169e-09,
        0.0005475938084995345,
        0.015198666563616457,
        0.14810397642748008,
        0.6897673349851,
        1.6763848301838038,
        2.053191626637759,
        1.0,
    ],
];
const FAR_TAIL: Ratio = [
    [
        2.0103343992922881e-07,
        2.7115555687434876e-05,
        0.0012426609473880784,
        0.026532189526576124,
        0.29656057182850487,
        1.7848265399172913,
        5.463784911164114,
        6.657904643501103,
    ],
    [
        2.0442631033899397e-15,
        1.421511758316446e-07,
        1.8463183175100548e-05,
        0.0007868691311456133,
        0.014875361290850615,
        0.1369298809227358,
        0.599832206555888,
        1.0,
    ],
];

#[inline(always)]
fn at(ratio: &Ratio, x: f64) -> f64 {
    let polynomial = |coefficients: &[f64; 8]| {
        coefficients[1..].iter().fold(coefficients[0], |sum, coefficient| sum * x + coefficient)
    };
    polynomial(&ratio[0]) / polynomial(&ratio[1])
}

/// Whether [`middle`] holds for it.
#[inline(always)]
pub(super) fn is_in_middle(share: f64) -> bool {
    (share - 0.5).abs() <= 0.425
}

#[inline(always)]
pub(super) fn middle(share: f64) -> f64 {
    let offset = share - 0.5;
    offset * at(&MIDDLE, 0.180625 - offset * offset)
}

/// `share` is between 0 and 1.
#[inline]
pub(super) fn quantile(share: f64) -> f64 {
    if is_in_middle(share) { middle(share) } else { tail(share) }
}

#[inline]
pub(super) fn tail(share: f64) -> f64 {
    let depth = (-super::elementary::ln(share.min(1.0 - share))).sqrt();
    (if depth <= 5.0 { at(&TAIL, depth - 1.6) } else { at(&FAR_TAIL, depth - 5.0) }).copysign(share - 0.5)
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_inverts_the_error_function() {
        for share in [1e-16, 1e-12, 1e-6, 0.01, 0.074, 0.076, 0.3, 0.5, 0.9, 0.999] {
            let back = libm::erfc(-super::quantile(share) / std::f64::consts::SQRT_2) / 2.0;
            assert!((back / share - 1.0).abs() < 1e-12, "{share} {back}");
        }
    }
}

//! Integer arithmetic that the decoders share. It is no part of the public interface.
//!
//! The standard library has all of it, but takes 1.4 KiB of a Cortex-M0's flash to do it. A host uses the standard one.

/// The square root, rounded down.
#[inline(never)]
pub fn root(value: u32) -> u32 {
    if cfg!(target_pointer_width = "64") { value.isqrt() } else { root_by_bits(value) }
}

/// The quotient and the remainder, if the quotient fits 32 bits and the divisor 31.
#[inline(never)]
pub fn divide(dividend: u64, divisor: u32) -> Option<(u32, u32)> {
    if (dividend >> 32) as u32 >= divisor || divisor >> 31 == 1 {
        None
    } else if cfg!(target_pointer_width = "64") {
        Some((dividend.checked_div(divisor.into())? as u32, dividend.checked_rem(divisor.into())? as u32))
    } else {
        Some(divide_by_bits(dividend, divisor))
    }
}

/// The exponent of the largest power of two within `count`: a running mean of that many values forgets by a shift.
pub const fn memory_bits(count: u8) -> u32 {
    let mut bits = 0;
    while count as u32 >> bits > 1 {
        bits += 1;
    }
    bits
}

fn root_by_bits(value: u32) -> u32 {
    let (mut root, mut bit) = (0, 1 << 15);
    while bit != 0 {
        if (root + bit) * (root + bit) <= value {
            root += bit;
        }
        bit >>= 1;
    }
    root
}

/// Long division. The quotient's bits take the place of the dividend's as those are shifted out.
fn divide_by_bits(dividend: u64, divisor: u32) -> (u32, u32) {
    let (mut high, mut low) = ((dividend >> 32) as u32, dividend as u32);
    for _ in 0..32 {
        (high, low) = (high << 1 | low >> 31, low << 1);
        if high >= divisor {
            (high, low) = (high - divisor, low + 1);
        }
    }
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The extremes, and numbers of every length.
    fn numbers() -> impl Iterator<Item = u32> + Clone {
        let scattered = (1..320_u32).map(|n| n.wrapping_mul(0x9E37_79B9) >> (n % 32));
        [0, 1, 2, 65_535 * 65_535, 65_535 * 65_535 - 1, 1 << 31, u32::MAX - 1, u32::MAX]
            .into_iter()
            .chain(scattered)
    }

    #[test]
    fn roots_agree_with_the_standard_library() {
        numbers().for_each(|value| assert_eq!(root_by_bits(value), value.isqrt()));
    }

    #[test]
    fn long_division_undoes_multiplication() {
        for (quotient, divisor) in
            numbers().flat_map(|a| numbers().filter(|b| (1..1 << 31).contains(b)).map(move |b| (a, b)))
        {
            for rest in [0, divisor / 2, divisor - 1] {
                let dividend = u64::from(quotient) * u64::from(divisor) + u64::from(rest);
                assert_eq!(divide_by_bits(dividend, divisor), (quotient, rest));
            }
        }
        assert_eq!((divide(1 << 32, 1), divide(0, 0), divide(7, 1 << 31)), (None, None, None));
    }
}

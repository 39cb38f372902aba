//! Arithmetic on evidence, for those who write a front end.
//!
//! Evidence is the natural logarithm of a ratio of likelihoods, in *nats*. These functions use no floating point, never
//! panic, and are good to a hundredth of a nat. In a build for size they are also many times faster than the general
//! conversions of `fixed`.

use fixed::types::{I2F14, I16F16, U0F8};

/// An amount of evidence.
pub type Nats = I16F16;

/// Between two powers of two, a logarithm bulges above a straight line by about this times x (1 - x), and an
/// exponential sags below it by as much.
const BULGE: I2F14 = I2F14::lit("0.345");
/// The ratios that can be held lie between these.
const LEAST: Nats = Nats::lit("-12");
const MOST: Nats = Nats::lit("10.3");
/// ln(1 + e^-x) at each quarter of a nat, in 256ths.
const SOFTENING: [u8; 25] =
    [177, 147, 121, 99, 80, 64, 52, 41, 32, 26, 20, 16, 12, 10, 8, 6, 5, 4, 3, 2, 2, 1, 1, 1, 0];

/// The natural logarithm of a ratio. Anything below the least positive ratio counts as that.
pub fn ln(ratio: I16F16) -> Nats {
    let ratio = ratio.max(I16F16::DELTA);
    let spare_bits = ratio.leading_zeros() - 1;
    // The highest bit now stands for one, and those below it are the part of an octave.
    let part = I2F14::from_bits(((ratio << spare_bits).to_bits() >> I16F16::FRAC_NBITS) as i16) - I2F14::ONE;
    let octaves = I2F14::FRAC_NBITS as i32 - spare_bits as i32;
    Nats::LN_2 * octaves + Nats::from((part + bulge(part)) * I2F14::LN_2)
}

/// The ratio that `nats` stand for. It saturates a little above 10 nats.
pub fn exp(nats: Nats) -> I16F16 {
    let exponent = nats.max(LEAST).min(MOST) * I16F16::LOG2_E;
    let part =
        I2F14::from_bits((exponent.frac().to_bits() >> (I16F16::FRAC_NBITS - I2F14::FRAC_NBITS)) as i16);
    let (octaves, within) = (floor(exponent), I16F16::ONE + I16F16::from(part - bulge(part)));
    if octaves < 0 { within >> -octaves } else { within << octaves }
}

/// The log-likelihood that a thing comes about in either of two ways, from that of each way.
pub fn either(one: Nats, other: Nats) -> Nats {
    let (likelier, quarters) = (one.max(other), one.saturating_dist(other).min(MOST) * 4);
    let Some(&[before, after, ..]) = SOFTENING.get(floor(quarters) as usize..) else { return likelier };
    let fall = quarters.frac() * i32::from(before - after);
    likelier.saturating_add(Nats::from(U0F8::from_bits(before)) - (fall >> U0F8::FRAC_NBITS))
}

/// The whole part of a number, rounded down.
#[inline]
pub const fn floor(number: I16F16) -> i32 {
    number.to_bits() >> I16F16::FRAC_NBITS
}

/// One part in so many of a number. With no parts it is 0.
pub fn part(number: I16F16, parts: i32) -> I16F16 {
    I16F16::from_bits(number.to_bits().checked_div(parts).unwrap_or(0))
}

fn bulge(part: I2F14) -> I2F14 {
    BULGE * part * (I2F14::ONE - part)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_floating_point() {
        for nats in (-500..1000).map(|n| f64::from(n) / 100.0) {
            let ratio = exp(Nats::from_num(nats)).to_num::<f64>();
            assert!((ratio.ln() - nats).abs() < 0.01, "exp {nats}");
            assert!((ln(I16F16::from_num(nats.exp())).to_num::<f64>() - nats).abs() < 0.01, "ln {nats}");
            let sum = either(Nats::from_num(nats), Nats::ONE).to_num::<f64>();
            assert!((sum - (nats.exp() + 1_f64.exp()).ln()).abs() < 0.005, "either {nats}");
            assert_eq!(f64::from(floor(Nats::from_num(nats))), nats.floor());
        }
    }

    #[test]
    fn they_saturate() {
        assert_eq!((exp(Nats::MIN), ln(I16F16::MIN)), (I16F16::ZERO, ln(I16F16::DELTA)));
        assert!(exp(Nats::MAX) > 29_000 && ln(I16F16::MAX) > 10);
        assert_eq!((either(Nats::MAX, Nats::MAX), either(Nats::MIN, Nats::MAX)), (Nats::MAX, Nats::MAX));
        assert_eq!([part(Nats::ONE, 0), part(Nats::MIN, -1), part(Nats::ONE * 6, 3)], [0, 0, 2]);
    }
}

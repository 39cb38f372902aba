//! Butterworth designs, by the bilinear transform.

use core::f64::consts::PI;

use num_complex::Complex;
use timesignal_core::Rate;

use crate::biquad::{polynomial, rounded_poles, unit_delay};
use crate::{Cascade, Error, Real, Sample};

const PASS: [f64; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];
const ZEROS_AT_NYQUIST: [f64; 3] = [1.0, 2.0, 1.0];
const ZEROS_AT_DC: [f64; 3] = [1.0, -2.0, 1.0];
const ZERO_AT_EACH: [f64; 3] = [1.0, 0.0, -1.0];

/// What a filter lets through. The corners are in hertz, and 3 dB down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Passband {
    /// Everything below the corner.
    Below(f64),
    /// Everything above the corner.
    Above(f64),
    /// Everything between the corners.
    Between(f64, f64),
}

impl<T: Sample, const N: usize> Cascade<T, N> {
    /// A Butterworth low-pass filter of order `2 N`.
    ///
    /// # Errors
    /// As for [`butterworth`](Self::butterworth).
    pub fn lowpass(rate: Rate, corner_hz: f64) -> Result<Self, Error> {
        Self::butterworth(rate, 2 * N, Passband::Below(corner_hz))
    }

    /// A Butterworth high-pass filter of order `2 N`.
    ///
    /// # Errors
    /// As for [`butterworth`](Self::butterworth).
    pub fn highpass(rate: Rate, corner_hz: f64) -> Result<Self, Error> {
        Self::butterworth(rate, 2 * N, Passband::Above(corner_hz))
    }

    /// A Butterworth band-pass filter whose skirts are each of order `N`.
    ///
    /// # Errors
    /// As for [`butterworth`](Self::butterworth).
    pub fn bandpass(rate: Rate, low_hz: f64, high_hz: f64) -> Result<Self, Error> {
        Self::butterworth(rate, N, Passband::Between(low_hz, high_hz))
    }

    /// A Butterworth filter of any order, with the response of scipy's `butter`.
    ///
    /// A section holds two orders, or one of a band-pass filter; spare sections pass their input on. Each has unit
    /// gain in the middle of the pass band and the most resonant come last, which keeps the values between them
    /// near full scale.
    ///
    /// # Errors
    /// [`Error::Order`], [`Error::Corner`], or [`Error::Precision`] for a corner too near 0 or half the rate.
    pub fn butterworth(rate: Rate, order: usize, passband: Passband) -> Result<Self, Error> {
        let max = if matches!(passband, Passband::Between(..)) { N } else { 2 * N };
        if !(1..=max).contains(&order) {
            return Err(Error::Order { max });
        }
        let warp = |hz: f64| match hz / rate.as_f64() {
            turns if turns > 0.0 && turns < 0.5 => Ok(libm::tan(PI * turns)),
            _ => Err(Error::Corner),
        };
        let mut rows = [PASS; N];
        let mut free = rows.iter_mut();
        let mut add = |zeros: [f64; 3], poles: [Complex<f64>; 2], centre: f64| {
            let row = section::<T::Real>(zeros, poles, centre)?;
            free.next().map(|free| *free = row).ok_or(Error::Order { max })
        };
        for pair in (0..order.div_ceil(2)).rev() {
            let (sin, cos) = libm::sincos(PI * (2 * pair + 1) as f64 / (2 * order) as f64);
            let (prototype, single) = (Complex::new(-sin, cos), 2 * pair + 1 == order);
            match passband {
                // The prototype's poles are their own reciprocals, so both kinds have the same ones.
                Passband::Below(hz) | Passband::Above(hz) => {
                    let pole = prototype * warp(hz)?;
                    let (sign, centre) =
                        if matches!(passband, Passband::Below(_)) { (1.0, 0.0) } else { (-1.0, 0.5) };
                    if single {
                        // An analogue pole at -1 lands on the origin, where it does nothing.
                        add([1.0, sign, 0.0], [pole, Complex::new(-1.0, 0.0)], centre)?;
                    } else {
                        add([1.0, 2.0 * sign, 1.0], [pole, pole.conj()], centre)?;
                    }
                }
                Passband::Between(low, high) => {
                    let (low, high) = (warp(low)?, warp(high)?);
                    if low >= high {
                        return Err(Error::Corner);
                    }
                    let centre = libm::atan(libm::sqrt(low * high)) / PI;
                    let middle = prototype * (high - low) / 2.0;
                    let spread = square_root(middle * middle - low * high);
                    let (a, b) = (middle + spread, middle - spread);
                    let (lower, upper) = if a.norm_sqr() < b.norm_sqr() { (a, b) } else { (b, a) };
                    if single {
                        add(ZERO_AT_EACH, [lower, upper], centre)?;
                    } else {
                        add(ZEROS_AT_DC, [lower, lower.conj()], centre)?;
                        add(ZEROS_AT_NYQUIST, [upper, upper.conj()], centre)?;
                    }
                }
            }
        }
        Self::new(rows)
    }
}

/// The section with these analogue poles whose gain is 1 at `centre` turns a sample, after rounding.
fn section<R: Real>(zeros: [f64; 3], poles: [Complex<f64>; 2], centre: f64) -> Result<[f64; 6], Error> {
    let [p, q] = poles.map(|pole| (1.0 + pole) / (1.0 - pole));
    let [a1, a2] = rounded_poles::<R>([-(p + q).re, (p * q).re]).map_err(|_| Error::Precision)?;
    let delay = unit_delay(centre);
    let gain = libm::sqrt((polynomial([1.0, a1, a2], delay) / polynomial(zeros, delay)).norm_sqr());
    // Rounding the gain alone leaves the zeros exactly where they belong.
    let rounded = R::nearest(gain).exactly();
    if (rounded - gain).abs() > crate::biquad::TOLERANCE * gain {
        return Err(Error::Precision);
    }
    let [b0, b1, b2] = zeros.map(|b| b * rounded);
    Ok([b0, b1, b2, 1.0, a1, a2])
}

fn square_root(z: Complex<f64>) -> Complex<f64> {
    let (sin, cos) = libm::sincos(libm::atan2(z.im, z.re) / 2.0);
    Complex::new(cos, sin) * libm::sqrt(libm::hypot(z.re, z.im))
}

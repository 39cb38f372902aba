//! Angles as wrapping integers.

use core::ops::{Add, AddAssign, Mul, Neg, Sub};

use fixed::types::I4F28;
use num_complex::Complex;
use timesignal_core::Rate;

use crate::{Error, Real, Signal};

const TURN: f64 = (1u64 << 32) as f64;
const ONE_Q30: i32 = 1 << 30;

/// π/2 with 30 fraction bits.
const HALF_PI_Q30: i32 = (core::f64::consts::FRAC_PI_2 * ONE_Q30 as f64 + 0.5) as i32;

/// The arctangent of 2⁻ⁿ in 2⁻³² turns, for as long as it is not simply half of the one before.
const ARCTANGENTS: [i32; 10] = [
    536_870_912,
    316_933_406,
    167_458_907,
    85_004_756,
    42_667_331,
    21_354_465,
    10_679_838,
    5_340_245,
    2_670_163,
    1_335_087,
];

/// CORDIC gains a bit with each step; 24 match an `f32`.
const CORDIC_STEPS: usize = 24;

/// An angle in 2⁻³² turns. All its arithmetic wraps, and is exact.
///
/// A frequency is the angle from one sample to the next, called a step.
///
/// ```
/// use timesignal_dsp::{Complex, Phase, Rate};
///
/// let step = Phase::step(Rate::hz(8_000), 1_000.0)?;
/// assert_eq!(step * 4, Phase::HALF);
/// assert!((Phase::of(Complex::new(0_i16, -900)).as_turns() + 0.25).abs() < 1e-6);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Phase(i32);

impl Phase {
    /// No turn.
    pub const ZERO: Self = Self(0);
    /// 90°.
    pub const QUARTER: Self = Self(1 << 30);
    /// 180°.
    pub const HALF: Self = Self(i32::MIN);

    /// So many 2⁻³² turns.
    pub const fn from_bits(bits: i32) -> Self {
        Self(bits)
    }

    /// The angle in 2⁻³² turns.
    pub const fn to_bits(self) -> i32 {
        self.0
    }

    /// The nearest angle to so many turns. What is not finite gives zero.
    pub const fn from_turns(turns: f64) -> Self {
        if turns.abs() < TURN * TURN / 4.0 {
            let bits = (turns - turns as i64 as f64) * TURN;
            Self((bits + 0.5f64.copysign(bits)) as i64 as i32)
        } else {
            Self::ZERO
        }
    }

    /// The angle in turns, from -0.5 to just under 0.5.
    pub const fn as_turns(self) -> f64 {
        self.0 as f64 / TURN
    }

    /// The step of a tone of `hz`, which may be negative. Above half the rate it is the step of the alias.
    ///
    /// # Errors
    /// [`Error::Frequency`] if `hz` is not finite.
    pub const fn step(rate: Rate, hz: f64) -> Result<Self, Error> {
        if hz.is_finite() { Ok(Self::from_turns(hz / rate.as_f64())) } else { Err(Error::Frequency) }
    }

    /// The frequency that has this step, within half the rate of zero.
    pub const fn as_hz(self, rate: Rate) -> f64 {
        self.as_turns() * rate.as_f64()
    }

    /// Cosine and sine, by integer arithmetic: within 10⁻⁸ before they are rounded to `R`.
    #[inline]
    pub fn phasor<R: Real>(self) -> Complex<R> {
        let (cos, sin) = self.cos_sin();
        Complex::new(R::from_q30(cos), R::from_q30(sin))
    }

    /// Cosine and sine with 30 fraction bits: Taylor series about the nearest right angle.
    pub(crate) fn cos_sin(self) -> (i32, i32) {
        let times = |a: i32, b: i32| ((i64::from(a) * i64::from(b)) >> 30) as i32;
        let quadrant = self.0.wrapping_add(1 << 29) >> 30;
        let x = times(self.0.wrapping_sub(quadrant << 30), HALF_PI_Q30);
        let square = times(x, x);
        let series = |terms: [i32; 5]| terms.iter().fold(0, |sum, term| times(term - sum, square));
        let cos = ONE_Q30 - series([3_628_800, 40_320, 720, 24, 2].map(|factorial| ONE_Q30 / factorial));
        let sin = x - times(x, series([0, ONE_Q30 / 362_880, ONE_Q30 / 5_040, ONE_Q30 / 120, ONE_Q30 / 6]));
        match quadrant & 3 {
            0 => (cos, sin),
            1 => (-sin, cos),
            2 => (-cos, -sin),
            _ => (sin, -cos),
        }
    }

    /// The angle of a complex value of any size, within 10⁻⁷ turns. Zero has the angle zero.
    pub fn of<S: Signal>(value: S) -> Self {
        let z = value.to_complex();
        let (re, im) = (z.re.to_magnitude(), z.im.to_magnitude());
        let size = if re > im { re } else { im };
        let [x, y] = [z.re, z.im].map(|part| part.over(size).cast::<I4F28>().to_bits());
        // Only a float that is not a number can leave a part above 1.
        let [x, y] = [x, y].map(|part| part.clamp(-(1 << 28), 1 << 28));
        if (x, y) == (0, 0) {
            return Self::ZERO;
        }
        let (mut x, mut y, mut angle) = if x < 0 { (-x, -y, Self::HALF) } else { (x, y, Self::ZERO) };
        let mut turn = 0;
        for n in 0..CORDIC_STEPS {
            turn = ARCTANGENTS.get(n).copied().unwrap_or(turn / 2);
            let sign = if y < 0 { -1 } else { 1 };
            (x, y) = (x + sign * (y >> n), y - sign * (x >> n));
            angle += Self(sign * turn);
        }
        angle
    }
}

impl Add for Phase {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl AddAssign for Phase {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Phase {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Phase {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl Mul<i32> for Phase {
    type Output = Self;

    #[inline]
    fn mul(self, count: i32) -> Self {
        Self(self.0.wrapping_mul(count))
    }
}

//! The types of sample that receivers take.

use num_complex::{Complex, Complex32};
use timesignal::Level;

pub trait Sample: Copy {
    /// A value with a full scale of 1. Integers clip, and floats stay as they are, even if they are no number.
    fn of(value: Complex32) -> Self;
}

impl Sample for Level {
    fn of(value: Complex32) -> Self {
        Self::new((value.re * 127.0) as i8)
    }
}

impl Sample for u8 {
    fn of(value: Complex32) -> Self {
        (value.re * 128.0 + 128.0) as u8
    }
}

impl Sample for i16 {
    fn of(value: Complex32) -> Self {
        (value.re * 32_768.0) as i16
    }
}

impl Sample for f32 {
    fn of(value: Complex32) -> Self {
        value.re
    }
}

impl<T: Sample> Sample for Complex<T> {
    fn of(value: Complex32) -> Self {
        Self::new(T::of(value), T::of(value.im.into()))
    }
}

//! One sample of a keyed carrier.

/// The level of a receiver's output, or of a carrier, at one moment.
///
/// A logic level converts with `From<bool>`. A front end that measures the carrier may use the values between.
/// Polarity, offset and scale are learnt, so only the resolution matters: use most of the range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Level(i8);

impl Level {
    /// A pin that is low.
    pub const LOW: Self = Self(-127);
    /// A pin that is high.
    pub const HIGH: Self = Self(127);

    /// A level from -127 to 127. The value -128 counts as -127.
    pub const fn new(value: i8) -> Self {
        if value == i8::MIN { Self::LOW } else { Self(value) }
    }

    /// The level, from -127 to 127.
    pub const fn get(self) -> i8 {
        self.0
    }
}

impl From<bool> for Level {
    #[inline]
    fn from(is_high: bool) -> Self {
        if is_high { Self::HIGH } else { Self::LOW }
    }
}

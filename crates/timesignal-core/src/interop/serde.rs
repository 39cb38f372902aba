//! Storage of the types whose values must be checked on the way in.

use core::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Century, Date, Level, Rate, Snapshot, Utc};

/// As RFC 3339 text.
impl Serialize for Utc {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Utc {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Text;

        impl Visitor<'_> for Text {
            type Value = Utc;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a UTC time such as 2026-12-20T06:00:00Z")
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<Utc, E> {
                text.parse().map_err(E::custom)
            }
        }

        deserializer.deserialize_str(Text)
    }
}

/// As its [bytes](Snapshot::to_bytes).
impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.to_bytes())
    }
}

impl<'de> Deserialize<'de> for Snapshot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Bytes;

        impl<'de> Visitor<'de> for Bytes {
            type Value = Snapshot;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the bytes of a snapshot")
            }

            fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Snapshot, E> {
                Snapshot::from_bytes(bytes).map_err(E::custom)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Snapshot, A::Error> {
                let mut bytes = [0; Snapshot::LEN];
                for (count, byte) in bytes.iter_mut().enumerate() {
                    *byte = numbers.next_element()?.ok_or_else(|| A::Error::invalid_length(count, &self))?;
                }
                self.visit_bytes(&bytes)
            }
        }

        deserializer.deserialize_bytes(Bytes)
    }
}

/// Stores a type as plain numbers, and makes it again through its own constructor.
macro_rules! as_numbers {
    ($(#[$doc:meta])* $type:ty, $numbers:ty, $to:expr, $from:expr, $refusal:literal) => {
        $(#[$doc])*
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let to: fn(Self) -> $numbers = $to;
                to(*self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let from: fn($numbers) -> Option<Self> = $from;
                from(Deserialize::deserialize(deserializer)?).ok_or_else(|| D::Error::custom($refusal))
            }
        }
    };
}

as_numbers! {
    /// As year, month and day.
    Date, (u16, u8, u8),
    |date| (date.year(), date.month(), date.day()),
    |(year, month, day)| Self::new(year, month, day),
    "no such day in the years 1900 to 9999"
}

as_numbers! {
    /// As its first year.
    Century, u16, Self::first_year, Self::starting, "a century begins in the years 1900 to 9900"
}

as_numbers! {
    /// As so many ticks in so many seconds.
    Rate, (u32, u32),
    Self::as_ratio,
    |(ticks, seconds)| (seconds > 0 && ticks >= seconds).then(|| Self::ratio(ticks, seconds)),
    "a rate is 1 Hz or more"
}

as_numbers! {
    /// As a number from -127 to 127.
    Level, i8, Self::get, |value| (value > i8::MIN).then(|| Self::new(value)), "a level is -127 to 127"
}

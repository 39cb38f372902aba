//! What the optional features add, where a derive will not do.

#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

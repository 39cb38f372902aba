//! Compiles the examples of the project's README and of its manual, as documentation tests.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/firmware.md")]
struct Firmware;

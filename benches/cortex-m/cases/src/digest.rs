//! A checksum of outputs, by which target and host are compared.

use core::fmt::{self, Debug, Write};

/// The 32-bit FNV-1a hash of the `Debug` text of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(pub u32);

impl Digest {
    /// The digest of nothing.
    pub const EMPTY: Self = Self(0x811C_9DC5);
    const PRIME: u32 = 0x0100_0193;

    /// Adds the value that call number `call` gave.
    pub fn add(&mut self, call: usize, value: &impl Debug) {
        write!(self, "{call} {value:?}").expect("a digest takes any text");
    }
}

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = text.bytes().fold(self.0, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(Self::PRIME));
        Ok(())
    }
}

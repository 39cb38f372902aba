//! The chips and their timing.

/// The chips in a second.
pub const CHIPS: usize = 512;
/// The cycles of the carrier in a chip, which makes it 1.548 ms long.
pub const CYCLES_IN_CHIP: u32 = 120;
/// The cycle of each second with which the first chip begins, at 200 ms.
pub const FIRST_CYCLE: u32 = 15_500;

/// Chip `n` is bit `n % 32` of word `n / 32`. They come from a shift register of nine stages, fed back from the fifth
/// and the ninth. It starts empty, and is given a 1 to get it going.
const WORDS: [u32; CHIPS / 32] = {
    let (mut words, mut register, mut n) = ([0; CHIPS / 32], 0_u32, 0);
    while n < CHIPS {
        let chip = (register >> 4 ^ register >> 8) & 1;
        #[expect(clippy::indexing_slicing, reason = "this runs when the crate is compiled")]
        {
            words[n / 32] |= chip << (n % 32);
        }
        register = if register == 0 { 1 } else { (register << 1 | chip) & 0x1FF };
        n += 1;
    }
    words
};

/// Chip `n` of a second that sends a 0, or `None` past the last. A chip that is `true` advances the phase.
#[inline]
pub fn chip(n: usize) -> Option<bool> {
    WORDS.get(n / 32).map(|word| word >> (n % 32) & 1 == 1)
}

//! Which seconds are no symbol at all, and what they say of the others.
//!
//! A second's *shortfall* is how much better the best pulse of any length explains it than the best symbol does. One
//! that *has shreds* fits a symbol, but has bits of pulse where a longer symbol would go on.

use fixed::types::I16F16;
use timesignal_timecode::odds::{Nats, ln, part};

/// A second with this shortfall is spoilt. For a clean pulse that is an end nearly three standard deviations out.
const SPOILT: Nats = Nats::lit("4");
/// The share of spoilt seconds rests on this many, so that one a minute is remembered.
const MEMORY_S: u8 = 128;
/// In these first seconds it is the grid and the widths that do not fit yet.
const SETTLING_S: u8 = 10;
/// What spoils some seconds turns others into wrong symbols, but this much more seldom: it must hit a lawful end.
const MIMICRY: Nats = Nats::lit("1.75");
/// However many are spoilt, a second that fits may claim this much.
const LEAST_LIMIT: Nats = Nats::lit("5");
/// A spoilt second may claim this much if it is an accident: if the same second of the last frame fitted well,
/// and one of the last two did.
/// Interference on a timer comes back to its place, and so counts only once.
const ACCIDENT_LIMIT: Nats = Nats::lit("2.4");
const FITS_WELL: Nats = Nats::lit("2");

/// What is amiss in one second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flaws {
    pub(crate) shortfall: Nats,
    /// The greatest shortfall for any one bit, among the symbols that tell of it.
    pub(crate) worst: Nats,
    pub(crate) has_shreds: bool,
    /// A burst that has missed the symbol shows that the next may hit.
    pub(crate) has_burst: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Spoilage {
    share: I16F16,
    seconds: u8,
    /// Bit n is set if the second n ago did not fit well.
    misfits: u64,
    /// And here if the same second of the frame before it did not either.
    repeats: u64,
}

impl Spoilage {
    pub(crate) const NONE: Self = Self { share: I16F16::ZERO, seconds: 0, misfits: 0, repeats: 0 };

    pub(crate) fn pass_second(&mut self) {
        (self.misfits, self.repeats) = (self.misfits << 1, self.repeats << 1);
    }

    /// Takes the present second, of a frame that lasts `period_s`.
    pub(crate) fn add(&mut self, flaws: &Flaws, period_s: u32) {
        self.seconds = MEMORY_S.min(self.seconds + 1);
        if self.seconds > SETTLING_S {
            let spoilt = I16F16::ONE * i32::from(flaws.shortfall > SPOILT || flaws.has_burst);
            self.share += part(spoilt - self.share, self.seconds.into());
        }
        self.misfits |= u64::from(flaws.worst > FITS_WELL || flaws.has_shreds);
        self.repeats |= self.misfits & self.misfits.unbounded_shr(period_s) & 1;
    }

    /// The most that it may claim for a bit, if the symbols that tell of that have an `own` shortfall.
    pub(crate) fn limit(&self, flaws: &Flaws, own: Nats, period_s: u32) -> Nats {
        let in_last_frame = |seconds: u64| seconds.unbounded_shr(period_s) & 1 == 1;
        let is_accident = !in_last_frame(self.misfits) && self.misfits & 0b110 != 0b110;
        // Bursts teach the noise that they are likely, and then nearly fit. So less suffices where one keeps coming.
        let is_recurring = own == flaws.worst && in_last_frame(self.repeats);
        let spoilt = if is_recurring { FITS_WELL } else { SPOILT };
        // For a bit that a marker says nothing of, a marker is as bad as no symbol.
        let limit = match own <= spoilt.min(flaws.shortfall + FITS_WELL) && !flaws.has_shreds {
            true => (MIMICRY - ln(self.share)).max(LEAST_LIMIT),
            false if is_accident => ACCIDENT_LIMIT,
            false => Nats::ZERO,
        };
        // The first seconds have had no time to show any trouble.
        limit.min(Nats::ONE * i32::from(self.seconds))
    }
}

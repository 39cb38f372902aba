//! Spots the 123 ms of steady mark that lead into each burst, at any tuning, and keeps the slices to read it from.

use timesignal_dsp::Complex;

use super::Reading;
use super::reader::{self, TAPE, WAIT_BITS};
use crate::baseband::{self, NOMINAL, SLICES_PER_BIT, Slice};
use crate::phasor::{self, widen};

/// The bits that the Fourier transform spans, of the lead-in's 37.
const WINDOW: usize = 32;
/// Its bins are 300 / 64 Hz apart, which loses 0.9 dB at worst. So many on either side reach 80 Hz.
const SIDE: usize = 18;
const BIN_ANGLE: u32 = 1 << 26;
/// The spectrum is looked at once in so many bits.
const HOP: u32 = 4;
/// A tone must hold this share of the window's power, in 32nds. Noise does so about once in two minutes.
const THRESHOLD: i32 = 10;
/// And a 50th of the power of the whole band, which what leaks in from the pulses of 1000 Hz does not.
const FAINTEST: i32 = (NOMINAL * (SLICES_PER_BIT * WINDOW) as i32).pow(2) / 50;
/// For so many bits a stronger tone is the same lead-in. After that it must be half as strong again, which data is not.
const SAME_TONE_BITS: u32 = 24;

/// The sums of the window times a cosine and times a sine, which give the bins on both sides of the mark.
#[derive(Clone, Copy, Debug)]
struct Pair {
    cos: Complex<i32>,
    sin: Complex<i32>,
}

impl Pair {
    /// The power above the mark, and below it.
    #[inline]
    fn powers(&self) -> [i32; 2] {
        let (cos, sin) = (phasor::shrink(self.cos), phasor::shrink(self.sin));
        let (sum, cross) = (cos.norm_sqr() + sin.norm_sqr(), 2 * (cos.re * sin.im - cos.im * sin.re));
        [sum + cross, sum - cross]
    }
}

/// A tone that may be a lead-in.
#[derive(Clone, Copy, Debug)]
struct Lead {
    bin: i32,
    power: i32,
    /// Bits since the end of its window.
    age: u32,
    /// A steady whistle does not.
    has_ended: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Finder {
    tape: [[Slice; SLICES_PER_BIT]; TAPE],
    /// The oldest bit of the tape.
    head: usize,
    sums: [Complex<i16>; WINDOW],
    power: i32,
    pairs: [[Pair; 2]; SIDE / 2],
    count: u32,
    lead: Option<Lead>,
}

impl Finder {
    pub(crate) const fn new() -> Self {
        let zero = Complex::new(0, 0);
        Self {
            tape: [[Complex::new(0, 0); SLICES_PER_BIT]; TAPE],
            head: 0,
            sums: [Complex::new(0, 0); WINDOW],
            power: 0,
            pairs: [[Pair { cos: zero, sin: zero }; 2]; SIDE / 2],
            count: 0,
            lead: None,
        }
    }

    /// Takes a bit's worth of slices, which bring their number to `slices`.
    pub(crate) fn push(&mut self, bit: &[Slice; SLICES_PER_BIT], slices: u64) -> Option<Reading> {
        *self.tape.get_mut(self.head)? = *bit;
        self.head = if self.head + 1 < TAPE { self.head + 1 } else { 0 };
        self.slide(bit.iter().map(|&slice| widen(slice)).sum());
        if !self.count.is_multiple_of(HOP) {
            return None;
        }
        self.look();
        let lead = self.lead.take_if(|lead| lead.age >= WAIT_BITS).filter(|lead| lead.has_ended)?;
        self.tape.rotate_left(core::mem::take(&mut self.head));
        let tuning = lead.bin * (BIN_ANGLE as usize / SLICES_PER_BIT) as i32;
        reader::read(self.tape.as_flattened(), tuning, baseband::instant(slices))
    }

    /// Moves the window on by a bit. What leaves it was added half a table's turn ago, so it comes out exactly.
    #[inline]
    fn slide(&mut self, sum: Complex<i32>) {
        self.count = self.count.wrapping_add(1);
        let Some(slot) = self.sums.get_mut(self.count as usize % WINDOW) else { return };
        let old = widen(core::mem::replace(slot, Complex::new(sum.re as i16, sum.im as i16)));
        self.power += sum.norm_sqr() - old.norm_sqr();
        let (changes, step, mut angle) = ([sum - old, sum + old], self.count.wrapping_mul(BIN_ANGLE), 0_u32);
        for even_and_odd in &mut self.pairs {
            for (pair, change) in even_and_odd.iter_mut().zip(changes) {
                let phasor = phasor::at(angle);
                pair.cos += change * phasor.re;
                pair.sin += change * phasor.im;
                angle = angle.wrapping_add(step);
            }
        }
    }

    fn look(&mut self) {
        let (mut power, mut bin) = (0, 0);
        for (pair, number) in self.pairs.as_flattened().iter().zip(0..) {
            let [above, below] = pair.powers();
            if above.max(below) > power {
                (power, bin) = if above > below { (above, number) } else { (below, -number) };
            }
        }
        let mut to_beat = FAINTEST.max(THRESHOLD * self.power);
        if let Some(lead) = &mut self.lead {
            lead.age += HOP;
            lead.has_ended |= power < lead.power / 2;
            to_beat = to_beat.max(lead.power + if lead.age > SAME_TONE_BITS { lead.power / 2 } else { 0 });
        }
        if power > to_beat {
            self.lead = Some(Lead { bin, power, age: 0, has_ended: false });
        }
    }
}

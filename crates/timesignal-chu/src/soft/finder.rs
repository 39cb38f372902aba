//! Spots the 123 ms of steady mark that lead into each burst, at any tuning, and keeps the slices to read it from.

use timesignal_core::Instant;
use timesignal_dsp::Complex;
use timesignal_dsp::math::table::{self, dot, widen};

use super::Reading;
use super::reader::{FIRST_NEEDED, Reader, STEPS, TAPE, WAIT_BITS};
use crate::baseband::{NOMINAL, SLICES_PER_BIT, Slice};

/// The bits that the Fourier transform spans, of the lead-in's 37.
const WINDOW: usize = 32;
/// Its bins are 300 / 64 Hz apart, which loses 0.9 dB at worst. So many on either side reach 80 Hz.
const SIDE: usize = 18;
const BIN_ANGLE: u32 = 1 << 26;
/// The spectrum is looked at once in so many bits.
const HOP: u32 = 8;
/// A tone must hold this share of the window's power, in 32nds. Noise seldom does.
const THRESHOLD: i32 = 10;
/// And a 50th of the power of the whole band, which what leaks in from the pulses of 1000 Hz does not.
const FAINTEST: i32 = (NOMINAL * (SLICES_PER_BIT * WINDOW) as i32).pow(2) / 50;
/// For so many bits a stronger tone is the same lead-in. After that it must be half as strong again, which data is not.
const SAME_TONE_BITS: u32 = 24;
/// A burst is read by one step in so many bits, 20 ms, so that a call with that much audio takes one step at most.
const STEP_BITS: u8 = 6;
/// The tape is part of a loop, which has room for the bits that come in until the last step.
const LOOP: usize = TAPE + 48;
const _: () = assert!((STEPS - 1) * STEP_BITS as usize <= LOOP - TAPE + FIRST_NEEDED);

type Wave = [[i16; HOP as usize]; 2];

/// The cosine and sine of each even and odd bin over each hop of 64 bits, after which they repeat.
static WAVES: [[[Wave; 2]; SIDE / 2]; 64 / HOP as usize] = {
    let mut waves = [[[[[0; HOP as usize]; 2]; 2]; SIDE / 2]; 64 / HOP as usize];
    let (mut rest, mut number) = (waves.as_flattened_mut().as_flattened_mut(), 0);
    while let [[cos, sin], later @ ..] = rest {
        let (bin, mut bit) = (number % SIDE as u32, number / SIDE as u32 * HOP);
        let mut parts: (&mut [i16], &mut [i16]) = (cos, sin);
        while let ([re, more_cos @ ..], [im, more_sin @ ..]) = parts {
            Complex { re: *re, im: *im } = table::entry((bin * bit).wrapping_mul(BIN_ANGLE));
            (parts, bit) = ((more_cos, more_sin), bit + 1);
        }
        (rest, number) = (later, number + 1);
    }
    waves
};
const _: () = assert!(TAPE.is_multiple_of(HOP as usize) && LOOP.is_multiple_of(HOP as usize), "no hop wraps");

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
        let (cos, sin) = (table::shrink(self.cos), table::shrink(self.sin));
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
    tape: [[Slice; SLICES_PER_BIT]; LOOP],
    /// The oldest bit of the loop.
    head: usize,
    sums: [Complex<i16>; WINDOW],
    power: i32,
    pairs: [[Pair; 2]; SIDE / 2],
    count: u32,
    lead: Option<Lead>,
    reader: Reader,
    /// The bits until the reader has had all its steps, and 20 ms after the last.
    reading_bits: u8,
}

impl Finder {
    pub(crate) const fn new() -> Self {
        let zero = Complex::new(0, 0);
        Self {
            tape: [[Complex::new(0, 0); SLICES_PER_BIT]; LOOP],
            head: 0,
            sums: [Complex::new(0, 0); WINDOW],
            power: 0,
            pairs: [[Pair { cos: zero, sin: zero }; 2]; SIDE / 2],
            count: 0,
            lead: None,
            reader: Reader::IDLE,
            reading_bits: 0,
        }
    }

    /// Whether a lead-in has been heard, and its burst may not be over.
    pub(crate) const fn is_in_burst(&self) -> bool {
        self.lead.is_some()
    }

    /// Whether a burst is being read, so that other long work should wait.
    pub(crate) const fn is_reading(&self) -> bool {
        self.reading_bits > 0
    }

    /// Takes the slices of a bit, and says whether it is time to [`read`](Self::read).
    #[inline]
    pub(crate) fn push(&mut self, bit: &[Slice; SLICES_PER_BIT]) -> bool {
        if let Some(place) = self.tape.get_mut(self.head) {
            *place = *bit;
        }
        self.head = if self.head + 1 < LOOP { self.head + 1 } else { 0 };
        self.count = self.count.wrapping_add(1);
        if self.count.is_multiple_of(HOP) {
            self.slide();
            self.look();
            if self.lead.is_some_and(|lead| lead.age >= WAIT_BITS) {
                return true;
            }
        }
        self.is_reading() && {
            self.reading_bits -= 1;
            self.is_reading() && self.reading_bits.is_multiple_of(STEP_BITS)
        }
    }

    /// Takes a step in reading the burst that has ended. The last gives it, if it is one.
    pub(crate) fn read(&mut self, now: Instant) -> Option<Reading> {
        if let Some(lead) = self.lead.take_if(|lead| lead.age >= WAIT_BITS).filter(|lead| lead.has_ended) {
            // The latest bits come to lie in order at the front, and the oldest behind them.
            self.tape.rotate_left((self.head + LOOP - TAPE) % LOOP);
            (self.head, self.reading_bits) = (TAPE, STEPS as u8 * STEP_BITS);
            self.reader.begin(lead.bin * (BIN_ANGLE as usize / SLICES_PER_BIT) as i32, now);
        }
        self.reader.step(self.tape.get(..TAPE)?.as_flattened())
    }

    /// Moves the window on by a hop. What leaves it was added a whole number of half turns ago, so it comes out exactly.
    #[inline(never)]
    fn slide(&mut self) {
        let first = self.count.wrapping_sub(HOP) as usize;
        // For the even and the odd bins, the real and the imaginary part of what each bit changes.
        let mut changes = [[[0; HOP as usize]; 2]; 2];
        let fresh = self.tape.iter().skip((self.head + LOOP - HOP as usize) % LOOP);
        for (n, (bit, slot)) in
            fresh.zip(self.sums.iter_mut().skip(first % WINDOW)).take(HOP as usize).enumerate()
        {
            let (mut sum, old) = (Complex::new(0, 0), widen(*slot));
            for &slice in bit {
                sum += widen(slice);
            }
            *slot = Complex::new(sum.re as i16, sum.im as i16);
            self.power += sum.norm_sqr() - old.norm_sqr();
            for ([re, im], change) in changes.iter_mut().zip([sum - old, sum + old]) {
                if let (Some(re), Some(im)) = (re.get_mut(n), im.get_mut(n)) {
                    (*re, *im) = (change.re as i16, change.im as i16);
                }
            }
        }
        let Some(waves) = WAVES.get(first / HOP as usize % WAVES.len()) else { return };
        for (pairs, waves) in self.pairs.iter_mut().zip(waves) {
            for ((pair, [cos, sin]), [re, im]) in pairs.iter_mut().zip(waves).zip(&changes) {
                pair.cos += Complex::new(dot(re, cos), dot(im, cos));
                pair.sin += Complex::new(dot(re, sin), dot(im, sin));
            }
        }
    }

    #[inline(never)]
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

//! Reads a whole burst from the tape: the bit clock, then the framing, then the bits and the exact time.
//!
//! That is a million instructions on a microcontroller, so it is done in ten steps, between which samples come in.

use core::ops::{Range, RangeInclusive};

use timesignal_core::Instant;
use timesignal_dsp::{Complex, Phase};

use super::bits::{Bits, Choice};
use super::reading::SUREST;
use super::windows::{FINE, FINE_PER_BIT, Keying, Match, SPAN, tone};
use super::{NAT, Reading};
use crate::baseband::{SPACE, Slice};
use crate::format::{END_NS, HALF, LENGTH, SECOND_NS};

/// The tape's length in bits, and how many of them follow the window in which the lead-in was strongest.
pub(super) const TAPE: usize = 152;
pub(super) const WAIT_BITS: u32 = 128;
/// Where on the tape the first start bit may be: from 10 bits before the end of that window to 14 after it.
const STARTS: RangeInclusive<u16> = 14..=38;
const CHARACTER: usize = 11;
const BURST: usize = CHARACTER * LENGTH;
/// The marks that follow the last stop bit.
const TAIL: usize = 3;
/// The bits on either side of the middle of a window.
const EDGE: usize = SPAN / 2;
/// A bit's log-likelihood is this many quarters of what theory gives, since the noise is judged on the bits as read.
const TRUST_QUARTERS: u32 = 3;
/// The deviation of the time that one change of tone gives at a signal-to-noise ratio of 1 a bit, as simulated.
const EDGE_DEVIATION_NS: u32 = 1_100_000;

/// The bits of a burst, with those on either side that its windows and its timing reach.
const FRAMED: usize = BURST + 4 * EDGE;
/// The steps of a reading, and the first bit of the tape that the last of them needs.
pub(super) const STEPS: usize = 10;
pub(super) const FIRST_NEEDED: usize = *STARTS.start() as usize - 2 * EDGE - 1;

/// A reading that is under way.
#[derive(Clone, Debug)]
pub(super) struct Reader {
    tuning: i32,
    /// When the tape ends.
    end: Instant,
    step: Step,
    /// By how much the best window with a mark in the middle beats the best with a space. It starts at bit [`EDGE`].
    leads: [i16; TAPE],
}

/// What is to be done next. Positions on the tape are in [`FINE`] parts of a slice.
#[derive(Clone, Copy, Debug)]
enum Step {
    /// Tries the bit clock at one quarter of a bit, and adds its match to the sine through all four.
    Clock {
        quarter: u8,
        sine: Complex<i32>,
    },
    /// Judges one half of the tape's bits, of which the first begins at `clock`.
    Survey {
        clock: i32,
        half: u8,
    },
    /// Finds the first start bit.
    Frame {
        clock: i32,
    },
    /// Judges one half of the burst that begins near `start` again, knowing its framing.
    Judge {
        start: i32,
        half: u8,
    },
    /// Times the burst and weighs its bits.
    Finish {
        start: i32,
    },
    Idle,
}

/// The bits of the tape at one phase of the bit clock.
struct Sheet<'a> {
    tape: &'a [Slice],
    keying: Keying,
    /// The arrays are borrowed, since moving them in would double the stack.
    matches: &'a mut [Match; TAPE],
    leads: &'a mut [i16; TAPE],
}

/// The size of the signal in one bit, and the power of the noise.
struct Levels {
    signal: u32,
    noise: u32,
}

impl Reader {
    pub(super) const IDLE: Self = Self { tuning: 0, end: Instant::ZERO, step: Step::Idle, leads: [0; TAPE] };

    /// Begins to read a tape that ends at `end`.
    pub(super) fn begin(&mut self, tuning: i32, end: Instant) {
        (self.tuning, self.end) = (tuning, end);
        self.step = Step::Clock { quarter: 0, sine: Complex::default() };
    }

    /// Takes the next step. The last gives the burst, if there is one.
    #[inline(never)]
    pub(super) fn step(&mut self, tape: &[Slice]) -> Option<Reading> {
        let matches = &mut [Match::default(); TAPE];
        let mut sheet = Sheet { tape, keying: Keying::new(self.tuning), matches, leads: &mut self.leads };
        self.step = match core::mem::replace(&mut self.step, Step::Idle) {
            Step::Clock { quarter, sine } => {
                // The sum is turned back by a quarter after each, which leaves each match at the angle of its clock.
                let sine = sine + sheet.fit(i32::from(quarter) * FINE_PER_BIT / 4);
                let sine = Complex::new(sine.im, -sine.re);
                let clock = (Phase::of(sine).to_bits() as u32 / (u32::MAX / FINE_PER_BIT as u32)) as i32;
                if quarter < 3 {
                    Step::Clock { quarter: quarter + 1, sine }
                } else {
                    Step::Survey { clock, half: 0 }
                }
            }
            Step::Survey { clock, half } => {
                let bits = half_of(TAPE, half);
                sheet.correlate(clock, bits.clone());
                sheet.weigh(bits);
                if half == 0 { Step::Survey { clock, half: 1 } } else { Step::Frame { clock } }
            }
            Step::Frame { clock } => {
                let first = sheet.first_start_bit()?;
                sheet.correlate(clock, first - EDGE..first + BURST + EDGE);
                Step::Judge { start: clock + first as i32 * FINE_PER_BIT + sheet.lateness(first).0, half: 0 }
            }
            Step::Judge { start, half } => {
                let bits = half_of(FRAMED, half);
                sheet.take_burst(start, bits.clone());
                sheet.weigh(bits);
                if half == 0 { Step::Judge { start, half: 1 } } else { Step::Finish { start } }
            }
            Step::Finish { start } => return Some(sheet.reading(start, self.end)),
            Step::Idle => Step::Idle,
        };
        None
    }
}

/// One half of so many bits, with the bits beyond the middle that its windows reach.
fn half_of(count: usize, half: u8) -> Range<usize> {
    if half == 0 { 0..count / 2 + EDGE } else { count / 2 - EDGE..count }
}

/// What the bit so many after the first start bit must be, if it carries no data.
fn framing(bit: isize) -> Option<bool> {
    match usize::try_from(bit) {
        Ok(bit @ ..BURST) => Some(bit % CHARACTER > 0).filter(|_| !(1..=8).contains(&(bit % CHARACTER))),
        Ok(bit) if bit >= BURST + TAIL => None,
        _ => Some(true),
    }
}

impl Sheet<'_> {
    /// Matches these `bits`, of which number 0 begins at `position`.
    fn correlate(&mut self, position: i32, bits: Range<usize>) {
        let position = position + bits.start as i32 * FINE_PER_BIT;
        self.keying.correlate(self.tape, position, self.matches.get_mut(bits).unwrap_or_default());
    }

    /// How well the tones match if the first whole bit begins at `clock`.
    fn fit(&mut self, clock: i32) -> i32 {
        self.correlate(clock, 0..TAPE);
        let threes = self.matches.windows(3).take(TAPE - 3).filter_map(<[Match]>::first_chunk);
        threes.map(|three| self.keying.best_of_three(three) >> 3).sum()
    }

    /// Judges each bit whose whole window lies among these.
    fn weigh(&mut self, bits: Range<usize>) {
        let leads = self.leads.iter_mut().skip(bits.start);
        let fives =
            self.matches.get(bits).unwrap_or_default().windows(SPAN).filter_map(<[Match]>::first_chunk);
        for (lead, five) in leads.zip(fives) {
            let [space, mark] = self.keying.best_of_five(five).map(|power| (power as u32).isqrt() as i16);
            *lead = mark - space;
        }
    }

    fn lead(&self, bit: usize) -> i32 {
        self.leads.get(bit.wrapping_sub(EDGE)).map_or(0, |&lead| lead.into())
    }

    /// The start at which the lead-in, start bits and stop bits are contradicted least, if they fit there.
    fn first_start_bit(&self) -> Option<usize> {
        let usual = self.leads.iter().map(|&lead| i32::from(lead).abs()).sum::<i32>() / TAPE as i32;
        let against = |start: u16| {
            let start = usize::from(start);
            let firsts = (start..start + BURST).step_by(CHARACTER);
            let stops = firsts.clone().flat_map(|first| first + CHARACTER - 2..first + CHARACTER);
            let marks = (0..start).chain(stops).chain(start + BURST..start + BURST + TAIL);
            marks
                .map(|bit| (-self.lead(bit)).max(0))
                .chain(firsts.map(|bit| self.lead(bit).max(0)))
                .sum::<i32>()
        };
        // A mark is likelier as lead-in than as data, so a later start gains a little.
        let start = Choice::among(STARTS, |start| against(start) - i32::from(start) * usual / 8).value;
        // Random data contradicts 16 of the framing bits, and a signal that can be read at all under 6.
        (against(start) < 6 * usual).then_some(start.into())
    }

    /// Matches these `bits` of the burst at `start`, knowing its framing. Its first start bit is number `2 * EDGE`.
    fn take_burst(&mut self, start: i32, bits: Range<usize>) {
        let before = 2 * EDGE as i32;
        self.correlate(start - before * FINE_PER_BIT, bits.clone());
        for ([space, mark], bit) in
            self.matches.iter_mut().zip(-before as isize..).take(bits.end).skip(bits.start)
        {
            match framing(bit) {
                Some(true) => *space = Complex::default(),
                Some(false) => *mark = Complex::default(),
                None => {}
            }
        }
    }

    /// The burst near `start`, whose bits have been judged, on a tape that ends at `end`.
    fn reading(&mut self, start: i32, end: Instant) -> Reading {
        self.take_burst(start, 0..FRAMED);
        let levels = Levels::of(self);
        let (lateness, changes) = self.lateness(2 * EDGE);
        let ended = start + lateness + BURST as i32 * FINE_PER_BIT - self.tape.len() as i32 * FINE;
        let half = |first: usize| {
            Bits(core::array::from_fn(|n| {
                levels.soft(self.lead(2 * EDGE + (first + n / 8) * CHARACTER + 1 + n % 8))
            }))
        };
        let deviation_ns = (EDGE_DEVIATION_NS / (levels.signal * changes.isqrt()).max(1))
            .saturating_mul(levels.noise.isqrt());
        Reading {
            halves: [half(0), half(HALF)],
            at: end.offset(i64::from(ended) * SECOND_NS / i64::from(300 * FINE_PER_BIT) - END_NS),
            deviation_ns: deviation_ns.min(EDGE_DEVIATION_NS),
            is_hard: false,
            quality: levels.quality(),
        }
    }

    /// A bit as it was judged, and its match.
    fn decided(&self, bit: usize) -> (bool, Complex<i32>) {
        let is_mark = self.lead(bit) > 0;
        (is_mark, self.matches.get(bit).map_or_else(Complex::default, |matched| tone(matched, is_mark)))
    }

    /// How much later the burst is than was assumed, and the changes of tone that this rests on.
    ///
    /// The tones meet in phase at each change, and part by 200 turns a second on either side of it.
    fn lateness(&self, start: usize) -> (i32, u32) {
        let (mut sum, mut changes) = (Complex::<i32>::default(), 0);
        for bit in start..start + BURST {
            let [(a, first), (b, second), (c, third), (d, fourth)] =
                [0, 1, 2, 3].map(|n| self.decided(bit + n - 2));
            if b != c {
                let earlier = if a == b { self.keying.forward(first, a) } else { Complex::default() };
                let later = if c == d { self.keying.back(fourth, c) } else { Complex::default() };
                let (before, after) = (self.keying.forward(earlier + second, b), third + later);
                sum += if b { after * before.conj() } else { before * after.conj() };
                changes += 1;
            }
        }
        (Phase::of(sum).to_bits() / (-SPACE / FINE), changes)
    }
}

impl Levels {
    /// Signal adds up in size over a window and noise in power, which tells the two apart. Whatever else spoils the
    /// match, such as an echo, counts as noise.
    fn of(sheet: &Sheet<'_>) -> Self {
        let (mut singles, mut windows) = (0, 0);
        for first in (2 * EDGE..2 * EDGE + BURST).step_by(SPAN) {
            let mut sum = Complex::default();
            for (is_mark, matched) in (first..first + SPAN).map(|bit| sheet.decided(bit)) {
                singles += matched.norm_sqr() as u32;
                sum = sheet.keying.forward(sum + matched, is_mark);
            }
            windows += sum.norm_sqr() as u32 / SPAN as u32;
        }
        let noise = (singles.saturating_sub(windows) / (BURST - BURST / SPAN) as u32).max(1);
        Self { signal: (singles / BURST as u32).saturating_sub(noise).isqrt().max(1), noise }
    }

    fn soft(&self, lead: i32) -> i8 {
        let size = lead.unsigned_abs() * self.signal * (2 * NAT as u32 * TRUST_QUARTERS / 4) / self.noise;
        (size.min(SUREST as u32) as i32 * lead.signum()) as i8
    }

    /// From 0 where a bit's signal equals its noise to 100 where it is 20 dB above, in steps of 1.5 dB.
    fn quality(&self) -> u8 {
        let ratio = (self.signal * self.signal * 16 / self.noise).clamp(16, 2048);
        (((ratio * ratio).ilog2() - 8) * 15 / 2).min(100) as u8
    }
}

const _: () = assert!(*STARTS.end() as usize + BURST + TAIL < TAPE);

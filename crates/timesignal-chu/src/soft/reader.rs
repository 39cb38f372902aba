//! Reads a whole burst from the tape: the bit clock, then the framing, then the bits and the exact time.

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
const STARTS: core::ops::RangeInclusive<u16> = 14..=38;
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

/// The bits of the tape at one phase of the bit clock.
struct Sheet<'a> {
    tape: &'a [Slice],
    keying: Keying,
    /// The arrays are borrowed, since moving them in would double the stack.
    matches: &'a mut [Match; TAPE],
    /// By how much the best window with a mark in the middle beats the best with a space. It starts at bit [`EDGE`].
    leads: &'a mut [i16; TAPE],
}

/// The size of the signal in one bit, and the power of the noise.
struct Levels {
    signal: u32,
    noise: u32,
}

/// Reads the burst on a `tape` that ends at `end`, if there is one.
#[inline(never)]
pub(super) fn read(tape: &[Slice], tuning: i32, end: Instant) -> Option<Reading> {
    let (matches, leads) = (&mut [Match::default(); TAPE], &mut [0; TAPE]);
    let mut sheet = Sheet { tape, keying: Keying::new(tuning), matches, leads };
    let clock = sheet.bit_clock();
    sheet.keying.correlate(tape, clock, sheet.matches);
    sheet.weigh(TAPE);
    let start = sheet.first_start_bit()?;
    let rough = clock + start as i32 * FINE_PER_BIT + sheet.lateness(start).0;

    sheet.take_burst(rough);
    let levels = Levels::of(&sheet);
    let (lateness, changes) = sheet.lateness(2 * EDGE);
    let ended = rough + lateness + BURST as i32 * FINE_PER_BIT - tape.len() as i32 * FINE;
    let half = |first: usize| {
        Bits(core::array::from_fn(|n| {
            levels.soft(sheet.lead(2 * EDGE + (first + n / 8) * CHARACTER + 1 + n % 8))
        }))
    };
    let deviation_ns =
        (EDGE_DEVIATION_NS / (levels.signal * changes.isqrt()).max(1)).saturating_mul(levels.noise.isqrt());
    Some(Reading {
        halves: [half(0), half(HALF)],
        at: end.offset(i64::from(ended) * SECOND_NS / i64::from(300 * FINE_PER_BIT) - END_NS),
        deviation_ns: deviation_ns.min(EDGE_DEVIATION_NS),
        is_hard: false,
        quality: levels.quality(),
    })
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
    /// Where the first whole bit begins: the peak of a sine through the match at four phases.
    fn bit_clock(&mut self) -> i32 {
        let [a, b, c, d] = [0, 1, 2, 3].map(|quarter| {
            self.keying.correlate(self.tape, quarter * FINE_PER_BIT / 4, self.matches);
            let threes = self.matches.windows(3).take(TAPE - 3).filter_map(<[Match]>::first_chunk);
            threes.map(|three| self.keying.best_of_three(three) >> 3).sum::<i32>()
        });
        (Phase::of(Complex::new(a - c, b - d)).to_bits() as u32 / (u32::MAX / FINE_PER_BIT as u32)) as i32
    }

    /// Judges the first `count` bits.
    fn weigh(&mut self, count: usize) {
        let fives = self.matches.windows(SPAN).take(count).filter_map(<[Match]>::first_chunk);
        for (lead, five) in self.leads.iter_mut().zip(fives) {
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

    /// Judges the burst that starts at `position`, knowing its framing. It then starts at bit `2 * EDGE`.
    fn take_burst(&mut self, position: i32) {
        let (count, before) = (BURST + 4 * EDGE, 2 * EDGE as i32);
        let matches = self.matches.get_mut(..count).unwrap_or_default();
        self.keying.correlate(self.tape, position - before * FINE_PER_BIT, matches);
        for ([space, mark], bit) in matches.iter_mut().zip(-before as isize..) {
            match framing(bit) {
                Some(true) => *space = Complex::default(),
                Some(false) => *mark = Complex::default(),
                None => {}
            }
        }
        self.weigh(count - 2 * EDGE);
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

//! A run of characters, and what it turned out to be.

use timesignal_core::Instant;

use crate::format::{A_SECONDS, B_SECOND, CHARACTER_NS, Digits, END_NS, HALF, LENGTH, MARKER, SECOND, SIX};
use crate::{Character, FormatB, ParseError};

/// The most characters in a run: a burst, and some noise at either end.
pub(crate) const LONGEST: usize = 14;
/// Format A passes with up to six bits that differ between its halves.
const LEAST_DISTANCE: i8 = 28;
/// And with up to four wrong bits in its four constant digits.
const LEAST_SYNC: i8 = 8;

/// What a [`Burst`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Verdict {
    /// It has under nine characters.
    Runt,
    /// Its halves are neither alike nor opposite.
    Noise,
    /// Format A, with its second if both halves name the same one, and it is later than that of the burst before.
    A(Option<u8>),
    /// Its halves are alike, but the constant digits of format A are not in place.
    Unframed,
    /// Its halves are opposite, as in format B, which counts only if it is flawless.
    B(Result<FormatB, ParseError>),
}

/// Characters that came with no gap between them. It prints as a `chuA` or `chuB` trace line of NTP's driver 7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Burst {
    bytes: [u8; LONGEST],
    /// When each character ended, in microseconds after `first`.
    delays_us: [i32; LONGEST],
    first: Instant,
    count: u8,
    confidence: u8,
    alignment: i8,
    pub(crate) verdict: Verdict,
}

impl Burst {
    /// Finds the burst in a run of up to [`LONGEST`] characters.
    pub(crate) fn judge(run: &[Character]) -> Self {
        let first = run.first().map_or(Instant::ZERO, |first| first.at);
        let confidence: usize = run.iter().map(|character| usize::from(character.confidence)).sum();
        let mut burst = Self {
            bytes: [0; LONGEST],
            delays_us: [0; LONGEST],
            first,
            count: run.len() as u8,
            confidence: (confidence / run.len().max(1)) as u8,
            alignment: 0,
            verdict: Verdict::Runt,
        };
        for ((byte, delay), character) in burst.bytes.iter_mut().zip(&mut burst.delays_us).zip(run) {
            (*byte, *delay) = (character.byte, character.at.nanos_since(first) as i32 / 1000);
        }
        if run.len() >= LENGTH - 1 {
            let tries = (-1..=(run.len() + 1 - LENGTH) as i8).map(|alignment| burst.aligned(alignment));
            burst = tries.max_by_key(Self::merit).unwrap_or(burst);
        }
        burst
    }

    /// What the burst is.
    pub const fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The characters as they came, with any noise at either end.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.count.into()).unwrap_or_default()
    }

    /// How many characters of noise came first, or -1 if the burst's first one was lost.
    pub const fn alignment(&self) -> i8 {
        self.alignment
    }

    /// The bits that agree between the halves less those that differ: 40 for a perfect format A, -40 for format B.
    pub fn distance(&self) -> i8 {
        let pairs = (0..HALF).filter_map(|place| Some(self.byte(place)? ^ self.byte(place + HALF)?));
        pairs.map(|differences| 8 - 2 * differences.count_ones() as i8).sum()
    }

    /// The right bits less the wrong ones in the four constant digits of format A: 16 at best.
    pub fn sync(&self) -> i8 {
        let constants = [(MARKER.start, SIX as u8), (SECOND.start, A_SECONDS.start() / 10)];
        let errors =
            constants.into_iter().flat_map(|(place, value)| self.copies(place).map(move |d| d ^ value));
        errors.map(|errors| 4 - 2 * errors.count_ones() as i8).sum()
    }

    /// The mean confidence of the characters, from 0 to 100.
    pub const fn confidence(&self) -> u8 {
        self.confidence
    }

    /// The second of the minute, if it is known.
    pub const fn second(&self) -> Option<u8> {
        match self.verdict {
            Verdict::A(second) => second,
            Verdict::B(Ok(_)) => Some(B_SECOND),
            _ => None,
        }
    }

    /// When the second began, by each character's time stamp.
    pub fn stamps(&self) -> impl Iterator<Item = Instant> + Clone {
        (0..LENGTH).filter_map(|place| {
            let ended_ns = END_NS - (LENGTH - 1 - place) as i64 * CHARACTER_NS;
            Some(self.first.offset(i64::from(*self.delays_us.get(self.index(place)?)?) * 1000 - ended_ns))
        })
    }

    /// When the first character ended.
    pub const fn at(&self) -> Instant {
        self.first
    }

    /// Whether it is of use to a decoder.
    pub(crate) const fn is_accepted(&self) -> bool {
        matches!(self.verdict, Verdict::A(_) | Verdict::B(Ok(_)))
    }

    /// The character in a place of the burst, unless it was lost.
    pub(crate) fn byte(&self, place: usize) -> Option<u8> {
        self.bytes.get(self.index(place)?).copied()
    }

    /// A digit, from each half that has it.
    pub(crate) fn copies(&self, place: usize) -> impl Iterator<Item = u8> {
        let bytes = [place / 2, place / 2 + HALF].into_iter().filter_map(|place| self.byte(place));
        bytes.map(move |byte| Digits(byte.into()).digit(place % 2))
    }

    fn index(&self, place: usize) -> Option<usize> {
        place.checked_add_signed(self.alignment.into()).filter(|&index| index < usize::from(self.count))
    }

    fn aligned(mut self, alignment: i8) -> Self {
        self.alignment = alignment;
        let verdict = match self.distance() {
            LEAST_DISTANCE.. if self.sync() >= LEAST_SYNC => Verdict::A(self.stated_second()),
            LEAST_DISTANCE.. => Verdict::Unframed,
            -40 => Verdict::B(FormatB::parse(core::array::from_fn(|place| self.byte(place).unwrap_or(0)))),
            distance if distance <= -LEAST_DISTANCE => Verdict::B(Err(ParseError::Halves)),
            _ => Verdict::Noise,
        };
        Self { verdict, ..self }
    }

    fn stated_second(&self) -> Option<u8> {
        let mut copies = self.copies(SECOND.end - 1);
        let units = copies.next().filter(|&first| copies.next() == Some(first))?;
        Some(A_SECONDS.start() / 10 * 10 + units).filter(|second| A_SECONDS.contains(second))
    }

    /// A burst that is shifted by a character still has matching halves, so the constant digits count too.
    fn merit(&self) -> (bool, i8, i8) {
        let distance = self.distance();
        let fit = if distance > 0 { distance + self.sync() } else { -distance };
        (self.is_accepted(), fit, -self.alignment.abs())
    }
}

//! The phase of one second, as it is sent.

use timesignal_timecode::Symbol;

/// Corners in a second, and the time of the first from the second's start.
const CORNERS: usize = 40;
pub(super) const FIRST_S: f32 = -0.15;
/// The first corner of the mark, of a 1's element, and of the filler.
const MARK: usize = 4;
const ONE: usize = 8;
const FILLER: usize = 13;
const ELEMENT: [i8; 4] = [0, 1, 0, -1];
pub(super) const FILLER_CORNERS: usize = CORNERS - FILLER;

/// The filler of seconds 0 to 58, as received in January 2022. It agrees with the table of `gr_ALS162_Receiver`.
#[rustfmt::skip]
static FILLERS: [[u8; FILLER_CORNERS]; 59] = [
    *b"0+0000+00000000--++--++--00", *b"++--+0-0+0-00++-000+--00+0-", *b"+000-++0--+0-++0--+0-++0--0",
    *b"+0-0++0-00-0000++-0+0--0+0-", *b"+00+--00++0--++0--0+0-+0-00", *b"+0-0++0--00++--++-0+0--+0-0",
    *b"0000++00--0++0-0000-0++0--0", *b"00++00000--0000000000+0-+0-", *b"+00+-00-0+0-0++0--0++0--000",
    *b"0++0--0++0--+0-0++0-0+--000", *b"0++0-0+-00-00+00+00--+000-0", *b"0++000--+0-0++00--000000+0-",
    *b"+0-++0--0+00+--0+0-000++0--", *b"++-0+-00-++--0+000-0+0-++--", *b"0+0-0++00--++00--+00+--+0-0",
    *b"00++-0+000-00-00000++-0+0--", *b"++--+00+000-0+000-0+-0+--00", *b"+00+--+00+000--++00-00-0000",
    *b"++00--0+00+--+0-000+0-00000", *b"+0-00++--00+00+--+00+--+0-0", *b"00+0-+00+00--0+00+-0+00--00",
    *b"+0-+000-00++0--++--++00-00-", *b"0000++000000-0+-000+0--++--", *b"0000+0000+-00-++0-0+-0+00--",
    *b"++--0000++--++000-000+-0+--", *b"+00+--+0000+--+0-00+00+0--0", *b"++--0+0-00++--++0-00-0++--0",
    *b"++0-0+-000+--00+0-++00-0+--", *b"0+0-++--++00000--+0-00+0-00", *b"++--+0-00++--++-000+--0++--",
    *b"0+00+--0++-0+00--++0--+0-00", *b"00++-0+0--0++--0000++-0000-", *b"++00-00-000+00+0000--0++--0",
    *b"0000++--+0-++0000-0+0000--0", *b"000++000--00++-000+00--0+0-", *b"+00+0000--+00000-0000+000-0",
    *b"+0-00+0-0+0-00++-000+0--000", *b"0++-0+0000--+0-0++--0+0-000", *b"0++0-0+--+0-0+00+00--+0-000",
    *b"0++000--+0-0+0-0++000000--0", *b"0++0-0+-0+00--+0-00++-00-00", *b"++0-00-++0-0+--+0-++--++0--",
    *b"++00--++--+00+00000-00-0+0-", *b"0+0-++--+000000+-00-0000+0-", *b"0++000-0+-00-++--000000+0-0",
    *b"+0-0+0-++--+0-0++-0+--++--0", *b"00++--00++-00-+00+0-0+-0+--", *b"++0-000+-00-++-00-++-000+--",
    *b"+0-+0-++--++0000-0+-00-0+0-", *b"00++--00+000000+000-0+00--0", *b"+0-0000+00+0--++-0000-00000",
    *b"++0-0+00000-00-+0-++0-0+0--", *b"0++0--++--0+0-0++00-00-0+0-", *b"++0--0++-00000000-+00000-00",
    *b"00+00+--+0-+00000-++00-00-0", *b"0000000+0-++--000+000-+000-", *b"00++-000+0-000+-0+0--00++--",
    *b"++00-00-+0-+0-+00+0--000+0-", *b"++--++--++--++--++--0000000",
];

/// The corners of the filler in a second of the minute. The last has none.
pub(super) fn filler(second: usize) -> impl Iterator<Item = i8> {
    FILLERS.get(second).into_iter().flatten().map(|&sign| i8::from(sign == b'+') - i8::from(sign == b'-'))
}

/// Where a time from the second's start lies among the corners of the filler, whose first is at 1.
pub(super) fn filler_place(seconds: f32) -> f32 {
    place(seconds) - (FILLER - 1) as f32
}

fn place(seconds: f32) -> f32 {
    (seconds - FIRST_S) * CORNERS as f32
}

/// The phase of one second, from 50 ms before its start to 850 ms after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape([i8; CORNERS]);

impl Shape {
    /// The second that sends `symbol`, without filler. A [`Symbol::Marker`] is at rest throughout.
    pub fn new(symbol: Symbol) -> Self {
        let mut shape = Self([0; CORNERS]);
        if symbol != Symbol::Marker {
            shape.put(MARK, ELEMENT.into_iter());
        }
        if symbol == Symbol::One {
            shape.put(ONE, ELEMENT.into_iter());
        }
        shape
    }

    /// Adds the filler of this `second` of the minute.
    #[must_use]
    pub fn with_filler(mut self, second: u8) -> Self {
        self.put(FILLER, filler(second.into()));
        self
    }

    /// By how many radians the carrier is advanced, so many `seconds` after the second's start.
    pub fn radians(&self, seconds: f32) -> f32 {
        let place = place(seconds).max(0.0);
        let corner = |n: usize| f32::from(self.0.get(n).copied().unwrap_or(0));
        let before = (place as usize).min(CORNERS);
        corner(before) + (corner(before + 1) - corner(before)) * (place - before as f32).min(1.0)
    }

    fn put(&mut self, first: usize, corners: impl Iterator<Item = i8>) {
        self.0.iter_mut().skip(first).zip(corners).for_each(|(place, corner)| *place = corner);
    }
}

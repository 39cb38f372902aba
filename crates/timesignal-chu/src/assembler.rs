//! From characters to bursts.

use heapless::Vec;
use timesignal_core::{Instant, Stage};

use crate::burst::LONGEST;
use crate::format::{CHARACTER_NS, SECOND_NS};
use crate::{Burst, Character, Verdict};

/// A run ends when no character has come for the time of two and a half.
const TIME_OUT_NS: i64 = CHARACTER_NS * 5 / 2;
/// Bursts that are nearer than this belong to one minute, so their seconds must rise.
const SAME_MINUTE_NS: i64 = 10 * SECOND_NS;

/// Gathers characters, from a [`Uart`](crate::Uart) or from a hardware modem, into bursts.
///
/// A run of characters ends at a gap of 92 ms. The burst in it is found wherever it lies: after noise, before noise,
/// or with its first or last character lost. In noise that leaves no gap at all, it is found as the characters pass.
///
/// ```
/// use timesignal_chu::{Assembler, Character, Verdict};
/// use timesignal_core::{Instant, Stage};
///
/// let mut assembler = Assembler::new();
/// for (n, byte) in (1..).zip([0x85, 0x12, 0x92, 0x93, 0x06, 0x85, 0x12, 0x92, 0x93]) {
///     assembler.push(Character::new(byte, Instant::from_nanos(170_000_000 + n * 36_666_667)));
/// }
/// let burst = assembler.poll(Instant::from_millis(600)).expect("the run has timed out");
/// assert_eq!((burst.verdict(), burst.alignment()), (Verdict::A(Some(39)), -1));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assembler {
    run: Vec<Character, LONGEST>,
    /// The latest burst with a known second.
    latest: Option<(Instant, u8)>,
}

impl Assembler {
    /// An assembler that has seen nothing.
    pub const fn new() -> Self {
        Self { run: Vec::new(), latest: None }
    }

    /// Says that no other character has come by `now`, and gives the run if that ends it.
    pub fn poll(&mut self, now: Instant) -> Option<Burst> {
        let silence_ns = now.nanos_since(self.run.last()?.at);
        (silence_ns.abs() > TIME_OUT_NS).then(|| self.close(Burst::judge(&self.run)))
    }

    fn close(&mut self, mut burst: Burst) -> Burst {
        self.run.clear();
        if let Some(second) = burst.second() {
            let is_behind = |(at, latest)| second <= latest && burst.at().nanos_since(at) < SAME_MINUTE_NS;
            if matches!(burst.verdict, Verdict::A(_)) && self.latest.is_some_and(is_behind) {
                burst.verdict = Verdict::A(None);
            } else {
                self.latest = Some((burst.at(), second));
            }
        }
        burst
    }

    /// Ends a full run if a burst is at its front, and otherwise drops its oldest character.
    ///
    /// A burst further back must wait, since the characters still to come may show that it lies further back yet.
    fn make_room(&mut self) -> Option<Burst> {
        let burst = Burst::judge(&self.run);
        if burst.is_accepted() && burst.alignment() <= 1 {
            return Some(self.close(burst));
        }
        self.run.remove(0);
        None
    }
}

impl Stage for Assembler {
    type Input = Character;
    type Output = Burst;

    fn push(&mut self, character: Character) -> Option<Burst> {
        let mut ended = self.poll(character.at);
        if self.run.is_full() {
            ended = self.make_room();
        }
        self.run.push(character).ok();
        ended
    }
}

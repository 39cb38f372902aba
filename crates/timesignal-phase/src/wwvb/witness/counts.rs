//! The likeliest count of minutes, and its odds against all 67 million others together.
//!
//! Over eight frames, the count's three lowest bits run through all their values, and one carry runs up to the lowest 0
//! above them. The bits above that 0 are the same in every frame, and matter to the rest only through their five
//! parities. So the search goes down from the highest bit, and keeps the odds of the bits so far for each of the 32
//! values of their parities. At each bit it tries the eight counts whose carry ends there. Nothing is left out, and
//! no bit is decided on its own.

use libm::{expf, logf};

use super::history::{FRAMES, Heard, gain};
use crate::wwvb::count::{BITS, COPY_SECOND, PARITIES, SECONDS, parities};

/// The bits that run through all their values within the frames.
const RUNNING_BITS: usize = FRAMES.ilog2() as usize;
/// Counts that are this far behind the best so far add nothing to the odds against it that could matter.
const NEGLIGIBLE_NATS: f32 = 60.0;
const SYNDROMES: usize = 1 << PARITIES.len();

/// The frames from the oldest on. One that has no time in it is `None`.
pub(super) type Frames<'a> = [Option<Heard<'a>>; FRAMES];

/// The likeliest of some counts, and the likelihood of all the others.
#[derive(Clone, Copy, Debug, Default)]
struct Contest {
    count: u32,
    best: f32,
    others: f32,
}

impl Contest {
    /// With more `bits` set in each count, which makes all of them so many times as likely.
    fn with(self, bits: u32, factor: f32) -> Self {
        Self { count: self.count | bits, best: self.best * factor, others: self.others * factor }
    }

    fn join(self, other: Self) -> Self {
        let (winner, loser) = if self.best >= other.best { (self, other) } else { (other, self) };
        Self { others: winner.others + loser.best + loser.others, ..winner }
    }
}

/// What the search found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Count {
    /// That of the newest frame.
    pub(super) newest: u32,
    /// Its gain over tossed coins, and its lead over all others, in nats.
    pub(super) gain: f32,
    pub(super) lead: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Counts {
    /// The bit at which the carry is tried next.
    bit: usize,
    /// The bits above it, for each value of their parities. Likelihoods are relative to the gain beside them.
    above: [Contest; SYNDROMES],
    above_gain: f32,
    tried: Contest,
    tried_gain: f32,
}

impl Counts {
    pub(super) fn new() -> Self {
        let mut above = [Contest::default(); SYNDROMES];
        above[0].best = 1.0;
        Self { bit: BITS - 1, above, above_gain: 0.0, tried: Contest::default(), tried_gain: f32::MIN }
    }

    /// Does the work for one bit, and gives the result after the last.
    pub(super) fn step(&mut self, frames: &Frames<'_>) -> Option<Count> {
        for low in (1 << self.bit) - FRAMES as u32..1 << self.bit {
            self.try_low(frames, low);
        }
        if self.bit > RUNNING_BITS {
            self.descend(frames);
            return None;
        }
        let Contest { count, best, others } = self.tried;
        let (gain, lead) = (self.tried_gain + logf(best), logf(best / (others + f32::MIN_POSITIVE)));
        Some(Count { newest: count + FRAMES as u32 - 1, gain, lead })
    }

    /// Tries the counts whose oldest frame has `low` in the present bit and those below.
    fn try_low(&mut self, frames: &Frames<'_>, low: u32) {
        let mut total = self.above_gain;
        // For each parity, the gains if that of the bits above is 0 and if it is 1.
        let mut checks = [[0.0; 2]; PARITIES.len()];
        for (frame, low) in frames.iter().zip(low..).filter_map(|(frame, low)| Some(((*frame)?, low))) {
            total += frame.gain(SECONDS.iter().take(self.bit + 1), low) + frame.gain(&[COPY_SECOND], low);
            let own = parities(low);
            for (n, ([even, odd], (second, _))) in checks.iter_mut().zip(PARITIES).enumerate() {
                let (gains, bit) = (frame.at(second), own >> n & 1 == 1);
                (*even, *odd) = (*even + gain(gains, bit), *odd + gain(gains, !bit));
            }
        }
        let factors = checks.map(|gains| relative(gains, &mut total));
        if total < self.tried_gain - NEGLIGIBLE_NATS {
            return;
        }
        let mut contest = Contest::default();
        for (syndrome, above) in self.above.iter().enumerate() {
            let factor = factors.iter().enumerate().map(|(n, &both)| gain(both, syndrome >> n & 1 == 1));
            contest = contest.join(above.with(low, factor.product()));
        }
        if contest.best > f32::MIN_POSITIVE {
            let (contest, total) = (contest.with(0, 1.0 / contest.best), total + logf(contest.best));
            let mut most = 0.0;
            let [old, new] = relative([self.tried_gain, total], &mut most);
            (self.tried, self.tried_gain) = (self.tried.with(0, old).join(contest.with(0, new)), most);
        }
    }

    /// Makes the present bit one of those above.
    fn descend(&mut self, frames: &Frames<'_>) {
        let second = SECONDS.get(self.bit).copied().unwrap_or_default();
        let sum = |bit: bool| frames.iter().flatten().map(|frame| gain(frame.at(second), bit)).sum();
        let [zero, one] = relative([sum(false), sum(true)], &mut self.above_gain);
        let (before, bit) = (self.above, 1 << self.bit);
        let change = parities(bit) as usize;
        for (syndrome, contest) in self.above.iter_mut().enumerate() {
            let other = before.get(syndrome ^ change).copied().unwrap_or_default();
            *contest = contest.with(0, zero).join(other.with(bit, one));
        }
        self.bit -= 1;
    }
}

/// Two gains as likelihoods, of which the larger is 1. The larger gain is added to `total`.
fn relative([zero, one]: [f32; 2], total: &mut f32) -> [f32; 2] {
    *total += zero.max(one);
    let smaller = expf(-(one - zero).abs());
    if one > zero { [smaller, 1.0] } else { [1.0, smaller] }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::history::{Framing, History};
    use super::*;
    use crate::wwvb::count::{FILLED, write};

    const FRAMING: Framing = Framing { second: 59, is_inverted: false };

    fn search(history: &History) -> Count {
        let frames = core::array::from_fn(|n| Some(history.frame(FRAMING, FRAMES - 1 - n)));
        let mut counts = Counts::new();
        core::iter::repeat_with(|| counts.step(&frames)).flatten().next().unwrap()
    }

    /// The gain of a count, worked out from the frames that it sends.
    fn gain_of(history: &History, newest: u32) -> f64 {
        let bits = (0..FRAMES).flat_map(|age| (0..60).map(move |second| (age, second)));
        let of = |(age, second): (usize, u8)| {
            gain(history.frame(FRAMING, age).at(second), write(newest - age as u32) >> second & 1 == 1)
        };
        bits.filter(|(_, second)| FILLED >> second & 1 == 1).map(of).map(f64::from).sum()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        /// Only the nine lowest bits are in doubt, so that the rivals can be counted one by one.
        #[test]
        fn the_odds_are_those_of_trying_every_count(
            high in 1_u32..100_000,
            low in 7_u32..512,
            noise in prop::collection::vec(-1.5_f32..1.5, 180),
        ) {
            let (newest, mut history) = (high << 9 | low, History::new());
            for (n, noise) in noise.into_iter().enumerate() {
                let sign = if write(newest - 2 + n as u32 / 60) >> (n % 60) & 1 == 1 { 1.0 } else { -1.0 };
                let is_sure = SECONDS[9..].contains(&(n as u8 % 60));
                history.push(if is_sure { 20.0 * sign } else { 0.7 * sign + noise });
            }
            let found = search(&history);
            let rivals = (high << 9) + 2..(high + 1) << 9;
            let own = gain_of(&history, found.newest);
            let others = rivals.filter(|&count| count != found.newest).map(|count| gain_of(&history, count) - own);
            prop_assert!(others.clone().all(|gain| gain <= 0.0));
            prop_assert!((f64::from(found.gain) - own).abs() < 0.01);
            prop_assert!((f64::from(found.lead) + libm::log(others.map(libm::exp).sum())).abs() < 0.01);
        }
    }

    #[test]
    fn a_carry_of_any_length_is_followed() {
        for (bit, ago) in (3..26).zip((0..6).cycle()) {
            let (newest, mut history) = ((1 << bit) + ago, History::new());
            for n in 0..420 {
                history.push(if write(newest - 6 + n / 60) >> (n % 60) & 1 == 1 { 1.0 } else { -1.0 });
            }
            assert_eq!(search(&history).newest, newest);
        }
    }

    #[test]
    fn two_wrong_bits_are_not_corrected_into_a_sure_time() {
        let mut history = History::new();
        let bits = write(6_578_970) ^ (1 << 25 | 1 << 33);
        (0..60).for_each(|second| history.push(if bits >> second & 1 == 1 { 9.0 } else { -9.0 }));
        let found = search(&history);
        // A Hamming decoder would answer with the count that is one bit away. It leads by one reading at most.
        assert!(found.newest != 6_578_970 && found.lead < 9.0, "{found:?}");
    }
}

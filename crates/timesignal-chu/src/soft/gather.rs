//! Lines up the readings of a minute with its seconds, and sums them.

use heapless::Vec;
use timesignal_core::{Instant, Obstacle};

use super::bits::{Bits, Choice};
use super::timing::{self, Placed, TOLERANCE_NS, Timing};
use super::{NAT, Reading};
use crate::format::{A_SECONDS, B_SECOND, SECOND_NS};

const LAST_SECOND: u8 = *A_SECONDS.end();
const SECONDS: usize = (LAST_SECOND - B_SECOND + 1) as usize;
/// The last burst has been read by either path this long after its second began.
const READ_BY_NS: i64 = SECOND_NS * 85 / 100;
/// A burst may lie this far from its place, beyond what the local clock's error explains.
const OFF_PLACE_NS: i64 = 50_000_000;
/// The numbering of the seconds must beat every other by this much: more than one burst's digit can give.
const MARGIN: i32 = 21 * NAT;
/// A reading is kept if it is this much likelier as a burst than as noise.
const BURST_SUPPORT: i32 = NAT;
/// A minute counts if its bursts together are this much likelier.
const MINUTE_SUPPORT: i32 = 20 * NAT;
/// And it can overrule a clock if they are this much, which one burst cannot be.
const STRONG_SUPPORT: i32 = 40 * NAT;

/// A reading, with its cost as each second.
#[derive(Clone, Debug)]
struct Entry {
    reading: Reading,
    costs: [i16; SECONDS],
}

/// What the bursts of one minute say together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub(super) a: Bits,
    pub(super) b: Bits,
    pub(crate) timing: Timing,
    pub(crate) is_strong: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Gatherer {
    /// There is room for one reading that is no burst.
    entries: Vec<Entry, { SECONDS + 1 }>,
    /// The second of the surest reading, if that is beyond doubt.
    second: Option<u8>,
    closes: Option<Instant>,
}

impl Gatherer {
    pub(crate) const fn new() -> Self {
        Self { entries: Vec::new(), second: None, closes: None }
    }

    /// When the minute's bursts will be over, if any have come.
    pub(crate) const fn closes(&self) -> Option<Instant> {
        self.closes
    }

    /// Takes a reading if it can be a burst. Of two readings of one burst, the surer stays.
    pub(crate) fn push(&mut self, reading: &Reading) {
        let costs = core::array::from_fn(|n| reading.cost(B_SECOND + n as u8) as i16);
        let (cost, likeliest) = costs.into_iter().zip(B_SECOND..).min().unwrap_or_default();
        if i32::from(cost) > reading.allowance() || reading.support(likeliest) < BURST_SUPPORT {
            return;
        }
        let entry = Entry { reading: *reading, costs };
        let is_same = |old: &&mut Entry| reading.at.nanos_since(old.reading.at).abs() < SECOND_NS / 2;
        match self.entries.iter_mut().find(is_same) {
            Some(old) if old.reading.weight() >= reading.weight() => {}
            Some(old) => *old = entry,
            None => drop(self.entries.push(entry)),
        }
        let anchor = self.surest().and_then(|anchor| Some((anchor.at, self.number(anchor)?)));
        self.second = anchor.map(|(_, second)| second);
        // Until the seconds are numbered, the first burst may be that of second 31.
        self.closes = match anchor {
            Some((at, second)) => Some(closing(at, second)),
            None => self.entries.first().map(|first| closing(first.reading.at, B_SECOND)),
        };
    }

    /// The mean quality of the minute's nine bursts so far.
    pub(crate) fn quality(&self) -> u8 {
        (self.entries.iter().map(|entry| usize::from(entry.reading.quality)).sum::<usize>() / SECONDS)
            .min(100) as u8
    }

    /// Ends the minute.
    pub(crate) fn close(&mut self) -> Result<Summary, Obstacle> {
        let summary = self.sum();
        self.entries.clear();
        (self.second, self.closes) = (None, None);
        summary
    }

    /// The surest of the readings that keep step with the most others. Lost samples part a minute's readings in two.
    fn surest(&self) -> Option<&Reading> {
        let mut phases_ms = [0; SECONDS + 1];
        for (phase, entry) in phases_ms.iter_mut().zip(&self.entries) {
            *phase = (entry.reading.at.as_nanos() / 1_000_000 % 1000) as i32;
        }
        let in_step = |own: i32| {
            let is_near = |other: &&i32| {
                ((own - **other + 1500) % 1000 - 500).abs() <= (OFF_PLACE_NS / 1_000_000) as i32
            };
            phases_ms.iter().take(self.entries.len()).filter(is_near).count()
        };
        let readings = self.entries.iter().map(|entry| &entry.reading).zip(phases_ms);
        readings
            .max_by_key(|&(reading, phase)| (in_step(phase), reading.weight()))
            .map(|(reading, _)| reading)
    }

    /// The second of the `anchor`, if that is beyond doubt.
    fn number(&self, anchor: &Reading) -> Option<u8> {
        let cost = |second: u16| {
            let costs = self.entries.iter().map(|entry| {
                // A reading that has no place is noise that looked like a burst, which is as unlikely as a misfit.
                let stray = entry.least() + 2 * MARGIN;
                let place = place(&entry.reading, (anchor, second as u8))
                    .map(|second| usize::from(second - B_SECOND));
                place.and_then(|place| entry.costs.get(place)).map_or(stray, |&cost| stray.min(cost.into()))
            });
            costs.sum()
        };
        let choice = Choice::among(B_SECOND.into()..=LAST_SECOND.into(), cost);
        (choice.margin >= MARGIN).then_some(choice.value as u8)
    }

    #[inline(never)]
    fn sum(&self) -> Result<Summary, Obstacle> {
        let anchor = self.surest().zip(self.second).ok_or(Obstacle::NoMinute)?;
        let readings = self.entries.iter().map(|entry| &entry.reading);
        let mut bursts: Vec<Placed<'_>, { SECONDS + 1 }> = Vec::new();
        for burst in readings.filter_map(|reading| Some((reading, place(reading, anchor)?))) {
            bursts.push(burst).ok();
        }
        // Format B checks itself, so it counts even if lost samples have moved it off the others' line.
        let b = bursts
            .iter()
            .find(|&&(reading, second)| second == B_SECOND && reading.cost(second) <= reading.allowance());
        let b = b.map_or(Bits::UNKNOWN, |(reading, _)| reading.as_b());
        timing::keep_consensus(&mut bursts);

        let time = sum_a(&bursts).sliced();
        let (on_time, mut heard, mut support) = (bursts.len(), 0, 0);
        bursts.retain(|&(reading, second)| {
            let cost =
                if second == B_SECOND { reading.cost(second) } else { reading.cost_as_a(second, time) };
            let (fits, own) = (cost <= reading.allowance(), reading.support(second));
            (heard, support) = (heard + own, support + if fits { own } else { 0 });
            fits
        });
        // Static may spoil a burst or two. More than a quarter means that they do not tell one time.
        if 4 * (on_time - bursts.len()) > on_time {
            return Err(if heard < STRONG_SUPPORT { Obstacle::NoMinute } else { Obstacle::Misfit });
        }
        let timing = Timing::fit(&bursts).filter(|_| support >= MINUTE_SUPPORT).ok_or(Obstacle::NoMinute)?;
        Ok(Summary { a: sum_a(&bursts), b, timing, is_strong: support >= STRONG_SUPPORT })
    }
}

impl Entry {
    fn least(&self) -> i32 {
        self.costs.iter().copied().min().unwrap_or(0).into()
    }
}

fn sum_a(bursts: &[Placed<'_>]) -> Bits {
    let mut sums = [0_i16; super::bits::BITS];
    for (reading, _) in bursts.iter().filter(|&&(_, second)| second != B_SECOND) {
        sums.iter_mut().zip(reading.as_a().0).for_each(|(sum, soft)| *sum += i16::from(soft));
    }
    Bits(sums.map(|sum| sum.clamp(-127, 127) as i8))
}

/// The second of `reading`, if it lies a whole number of them from `anchor` and that second has a burst.
fn place(reading: &Reading, (anchor, second): Placed<'_>) -> Option<u8> {
    let apart_ms = i32::try_from(reading.at.nanos_since(anchor.at) / 1_000_000).ok()?;
    let seconds = apart_ms.checked_add(500)?.div_euclid(1000);
    let off_ns = (i64::from(apart_ms) - i64::from(seconds) * 1000).abs() * 1_000_000;
    let second =
        u8::try_from(i32::from(second) + seconds).ok().filter(|s| (B_SECOND..=LAST_SECOND).contains(s))?;
    (off_ns <= OFF_PLACE_NS + i64::from(seconds.abs()) * TOLERANCE_NS).then_some(second)
}

fn closing(at: Instant, second: u8) -> Instant {
    at.offset(i64::from(LAST_SECOND - second) * SECOND_NS + READ_BY_NS)
}

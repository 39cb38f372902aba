//! The majority decoder.

use heapless::Vec;
use timesignal_core::{Instant, Stage};

use crate::format::{A_SECONDS, B_SECOND, Digits, FormatA, LENGTH, SECOND, SECOND_NS};
use crate::minute::VOTED;
use crate::{Alarms, Burst, Digit, FormatB, Frame, Minute, Verdict};

const MOST_BURSTS: u8 = 8;
/// Driver 7's published rules: three bursts, and 20 time stamps.
const LEAST_BURSTS: u8 = 3;
const LEAST_STAMPS: usize = 20;
/// Driver 7 keeps this share of the time stamps, in percent.
const KEPT_STAMPS: usize = 60;
/// The first character of second 39 is followed this much later by its burst's time-out, with room.
const LAST_BURST_NS: i64 = SECOND_NS * 3 / 4;
/// A format B is carried over this long.
const FORMAT_B_LIFE_NS: i64 = 86_400 * SECOND_NS;

/// A format B, when it came, and on which day of the year if that is known.
#[derive(Clone, Copy, Debug)]
struct Heard {
    format_b: FormatB,
    at: Instant,
    day: Option<u16>,
}

/// The minute in progress.
#[derive(Clone, Debug)]
struct Ballot {
    opened: Instant,
    closes: Instant,
    /// For each digit, how often each code was seen.
    votes: [[u8; 16]; VOTED],
    /// The start of the minute by each character, in microseconds after `opened`.
    stamps: Vec<i32, { MOST_BURSTS as usize * LENGTH }>,
    bursts: u8,
    last_second: u8,
    has_bad_burst: bool,
}

/// Votes on each digit over the bursts of a minute, and times the minute by their characters.
///
/// A minute passes if three bursts of format A came, each digit has more votes than there were bursts, the digits
/// are a time, 20 characters have time stamps, and a flawless format B gave the year. That may have come in an
/// earlier minute of the same day.
#[derive(Clone, Debug, Default)]
pub struct Majority {
    ballot: Option<Ballot>,
    heard: Option<Heard>,
}

impl Majority {
    /// A decoder that has seen nothing.
    pub const fn new() -> Self {
        Self { ballot: None, heard: None }
    }

    /// Says that no other burst has come by `now`, and gives the minute if its bursts are over.
    pub fn poll(&mut self, now: Instant) -> Option<Minute> {
        let is_over =
            |ballot: &mut Ballot| now >= ballot.closes || now.nanos_since(ballot.opened) < -SECOND_NS;
        self.ballot.take_if(is_over).map(|ballot| self.count(ballot))
    }

    #[inline(never)]
    fn count(&mut self, mut ballot: Ballot) -> Minute {
        let results = ballot.votes.each_ref().map(vote);
        let digits = results.map(|(digit, _)| digit);
        let distance = results.iter().map(|&(_, votes)| votes).min().unwrap_or(0);
        let time = read(digits);
        let format_b = self.format_b(&ballot, time.map(|time| time.day));
        let utc = time.zip(format_b).and_then(|(time, format_b)| time.utc(format_b.year));
        let alarms = Alarms {
            frame: ballot.has_bad_burst,
            format: utc.is_none(),
            decoder: ballot.bursts < LEAST_BURSTS || distance <= ballot.bursts,
            timestamp: ballot.stamps.len() < LEAST_STAMPS,
        };
        let since_opened_ns = trimmed_mean(&mut ballot.stamps) * 1000;
        let at = ballot.opened.offset(since_opened_ns);
        // A minute that began before the first sample has no instant, so its last burst's second stands for it.
        let is_early = at.nanos_since(ballot.opened) != since_opened_ns;
        let second = if is_early { *A_SECONDS.end() } else { 0 };
        let at = ballot.opened.offset(since_opened_ns + i64::from(second) * SECOND_NS);
        let utc =
            utc.filter(|_| !alarms.decoder && !alarms.timestamp).and_then(|utc| utc.with_second(second));
        Minute {
            frame: utc.map(|utc| Frame { utc, at }),
            digits,
            format_b,
            alarms,
            bursts: ballot.bursts,
            distance,
            metric: results.iter().map(|&(_, votes)| votes).sum(),
            stamps: ballot.stamps.len() as u8,
            last_second: ballot.last_second,
        }
    }

    /// The format B that holds in this minute. It changes at midnight, so an earlier one must be of the same day.
    fn format_b(&mut self, ballot: &Ballot, day: Option<u16>) -> Option<FormatB> {
        let heard = self.heard.as_mut()?;
        let age_ns = ballot.opened.nanos_since(heard.at);
        if age_ns <= 0 {
            heard.day = day;
        }
        (age_ns < FORMAT_B_LIFE_NS && heard.day == day).then_some(heard.format_b)
    }
}

impl Stage for Majority {
    type Input = Burst;
    type Output = Minute;

    fn push(&mut self, burst: Burst) -> Option<Minute> {
        let ended = self.poll(burst.at());
        if let Verdict::B(Ok(format_b)) = burst.verdict() {
            self.heard = Some(Heard { format_b, at: burst.at(), day: None });
        }
        if self.ballot.is_some() || !matches!(burst.verdict(), Verdict::Runt | Verdict::Noise) {
            self.ballot.get_or_insert_with(|| Ballot::new(burst.at())).take(&burst);
        }
        ended
    }
}

impl Ballot {
    fn new(opened: Instant) -> Self {
        Self {
            opened,
            closes: closing(opened, B_SECOND),
            votes: [[0; 16]; VOTED],
            stamps: Vec::new(),
            bursts: 0,
            last_second: 0,
            has_bad_burst: false,
        }
    }

    fn take(&mut self, burst: &Burst) {
        self.has_bad_burst |= burst.second().is_none() && burst.verdict() != Verdict::Runt;
        if let Some(second) = burst.second() {
            self.last_second = second;
            // One wrong second must not cut the minute short, so it takes a few bursts to bring the end forward.
            if self.bursts + 1 >= LEAST_BURSTS {
                self.closes = self.closes.min(closing(burst.at(), second));
            }
        }
        let (Verdict::A(second), ..MOST_BURSTS) = (burst.verdict(), self.bursts) else { return };
        self.bursts += 1;
        for (place, row) in self.votes.iter_mut().enumerate() {
            burst
                .copies(place)
                .for_each(|code| row.get_mut(usize::from(code)).into_iter().for_each(|n| *n += 1));
        }
        for (stamp, second) in burst.stamps().zip(second.iter().cycle()) {
            let since_opened_ns = stamp.nanos_since(self.opened) - i64::from(*second) * SECOND_NS;
            self.stamps.push((since_opened_ns / 1000) as i32).ok();
        }
    }
}

/// When the minute's bursts are over, if that of `second` began `at`.
fn closing(at: Instant, second: u8) -> Instant {
    at.offset(i64::from(A_SECONDS.end().saturating_sub(second)) * SECOND_NS + LAST_BURST_NS)
}

/// The outcome for one digit, and the votes of its leading code.
fn vote(row: &[u8; 16]) -> (Digit, u8) {
    let (most, code) = row.iter().copied().zip(0..).max().unwrap_or_default();
    let digit = if most == 0 {
        Digit::Miss
    } else if row.iter().filter(|&&votes| votes == most).count() > 1 {
        Digit::HardError
    } else if 2 * most <= row.iter().sum::<u8>() {
        Digit::SoftError
    } else {
        Digit::Won(code)
    };
    (digit, most)
}

fn read(digits: [Digit; VOTED]) -> Option<FormatA> {
    let last_second = Digits(0).with(SECOND.end - 1..SECOND.end, (*A_SECONDS.end()).into());
    let digits = digits.iter().enumerate().try_fold(last_second, |digits, (place, digit)| match digit {
        Digit::Won(code) => Some(digits.with_radix(place..place + 1, (*code).into(), 16)),
        _ => None,
    });
    FormatA::read(digits?).ok()
}

/// Drops whichever value is furthest from the median until 60 % are left, and averages those.
fn trimmed_mean(values: &mut [i32]) -> i64 {
    values.sort_unstable();
    let wanted = (values.len() * KEPT_STAMPS).div_ceil(100);
    let mut kept = &*values;
    while kept.len() > wanted
        && let ([low, above @ ..], [below @ .., high], Some(median)) = (kept, kept, kept.get(kept.len() / 2))
    {
        kept = if median.abs_diff(*low) > high.abs_diff(*median) { above } else { below };
    }
    kept.iter().map(|&value| i64::from(value)).sum::<i64>() / kept.len().max(1) as i64
}

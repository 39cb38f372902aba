//! The search for the time in the history, in short steps.
//!
//! The bits that every frame has rank the 120 framings. The best two then have their counts searched, since a count may
//! hold something like the sync word.

use super::counts::{Count, Counts, Frames};
use super::history::{FRAMES, Framing, Heard, History};
use crate::wwvb::frame::{LAST, SCHEDULE, STATE, SYNC, TIME_SYNC, USUAL_STATES};
use crate::wwvb::schedule;

const FRAMINGS: u8 = 120;
const FRAMINGS_IN_STEP: u8 = 10;
/// What a choice costs, as the logarithm of its chance. A field has its usual word, or one of two, or any other.
const USUAL: f32 = -0.1;
const ONE_OF_TWO: f32 = -0.8;
const UNUSUAL: f32 = -2.3;
/// A frame has the time in it, or else it is a message, a part of a long frame, or spoilt.
const WITH_TIME: f32 = -0.3;
/// One framing of the 120 and one minute of a century's 52.6 million.
const ANY_TIME: f32 = -22.6;
/// The second-best framing is passed over if its fixed bits alone are this many nats behind.
const OUT_OF_REACH: f32 = 30.0;

/// The likeliest time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    pub(super) framing: Framing,
    /// That of the newest frame.
    pub(super) count: u32,
    /// How many nats it is ahead of all other times, and of bits that are no time at all.
    pub(super) lead: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Ranked {
    framing: Framing,
    /// That of the fixed bits, in the frames that have the time.
    gain: f32,
}

#[derive(Clone, Debug)]
enum Stage {
    /// So many framings have been ranked.
    Ranking(u8),
    First(Counts),
    Second(Counts, Count),
}

#[derive(Clone, Debug)]
pub(super) struct Search {
    leaders: [Ranked; 2],
    stage: Stage,
}

/// What a step ends with.
pub(super) enum Step {
    Busy,
    Done(Option<Finding>),
}

impl Search {
    pub(super) fn new() -> Self {
        Self { leaders: [Ranked::default(); 2], stage: Stage::Ranking(0) }
    }

    /// The history must stay as it is for the 58 steps that a search takes at most.
    pub(super) fn step(&mut self, history: &History) -> Step {
        let [first, second] = self.leaders;
        match &mut self.stage {
            &mut Stage::Ranking(FRAMINGS) if first.gain <= 0.0 => return Step::Done(None),
            &mut Stage::Ranking(FRAMINGS) => self.stage = Stage::First(Counts::new()),
            &mut Stage::Ranking(done) => {
                (done..done + FRAMINGS_IN_STEP).for_each(|number| self.rank(history, number));
                self.stage = Stage::Ranking(done + FRAMINGS_IN_STEP);
            }
            Stage::First(counts) => match counts.step(&frames(history, first.framing)) {
                Some(count) if second.gain <= (first.gain - OUT_OF_REACH).max(0.0) => {
                    return Step::Done(Some(first.finding(count, 0.0)));
                }
                Some(count) => self.stage = Stage::Second(Counts::new(), count),
                None => {}
            },
            &mut Stage::Second(ref mut counts, one) => {
                if let Some(other) = counts.step(&frames(history, second.framing)) {
                    let [one, other] =
                        [first.finding(one, second.odds(other)), second.finding(other, first.odds(one))];
                    return Step::Done(Some(if other.lead > one.lead { other } else { one }));
                }
            }
        }
        Step::Busy
    }

    fn rank(&mut self, history: &History, number: u8) {
        let framing = Framing { second: number / 2, is_inverted: number % 2 == 1 };
        let gain = (0..FRAMES).map(|age| fixed_gain(history.frame(framing, age)).max(0.0)).sum();
        let ([first, second], new) = (self.leaders, Ranked { framing, gain });
        if gain > second.gain {
            self.leaders = if gain > first.gain { [new, first] } else { [first, new] };
        }
    }
}

impl Ranked {
    /// The odds of this framing and its best count against random bits, in nats.
    fn odds(self, count: Count) -> f32 {
        self.gain + count.gain + ANY_TIME
    }

    /// With the odds of the other framing.
    fn finding(self, count: Count, rival: f32) -> Finding {
        let lead = count.lead.min(self.odds(count) - rival.max(0.0));
        Finding { framing: self.framing, count: count.newest, lead }
    }
}

/// The frames that have the time, from the oldest on.
pub(super) fn frames(history: &History, framing: Framing) -> Frames<'_> {
    core::array::from_fn(|n| {
        Some(history.frame(framing, FRAMES - 1 - n)).filter(|&frame| fixed_gain(frame) > 0.0)
    })
}

/// The evidence that a frame has the time in it, from all but its count.
fn fixed_gain(frame: Heard<'_>) -> f32 {
    let [winter, summer] = USUAL_STATES.map(|word| frame.field(STATE, word));
    let state = (winter.max(summer) + ONE_OF_TWO).max(UNUSUAL);
    let schedule = (frame.field(SCHEDULE, schedule::USUAL.into()) + USUAL).max(UNUSUAL);
    frame.field(SYNC, TIME_SYNC) + frame.field(LAST, 0) + state + schedule + WITH_TIME
}

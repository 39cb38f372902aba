//! Whether the last minute of readings bears a time out.

use timesignal_core::Utc;

use super::history::{Framing, History, gain};
use crate::wwvb::frame::{LAST, MESSAGE_SYNC, SYNC, TIME_SYNC};
use crate::wwvb::{LongFrame, count};

/// A minute bears a time out if the time explains it this much better than tossed coins do,
const LEAST_GAIN: f32 = 8.0;
/// and its wrong readings claim no more than this beyond what is due. That is three deviations on the weakest signal.
/// On a strong one it allows one wrong bit, and another time differs in three.
const MOST_EXCESS: f32 = 11.0;
/// With this much, the time is wrong.
const REFUTING_EXCESS: f32 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    BorneOut,
    Open,
    Refuted,
}

#[derive(Clone, Copy, Debug, Default)]
struct Fit {
    gain: f32,
    excess: f32,
}

/// How the readings take to the claim that the newest was sent in `minute`, at the second of the `framing`.
pub(super) fn standing(history: &History, framing: Framing, minute: Utc) -> Standing {
    let parts = [(0, 0..framing.second + 1), (1, framing.second + 1..60)].map(|(age, seconds)| {
        let frame = history.frame(framing, age);
        let fits = sendings(minute.minute_start(-(age as i32))).map(|(bits, known)| {
            seconds.clone().filter(|second| known >> second & 1 == 1).fold(Fit::default(), |fit, second| {
                let (gains, bit) = (frame.at(second), bits >> second & 1 == 1);
                let (own, other) = (gain(gains, bit), gain(gains, !bit));
                let due = (own - other).abs() * libm::expf(own.min(other)) / 2.0;
                Fit { gain: fit.gain + own, excess: fit.excess + (other - own).max(0.0) - due }
            })
        });
        fits.reduce(|best, next| if next.gain > best.gain { next } else { best }).unwrap_or_default()
    });
    let [newer, older] = parts;
    match newer.excess + older.excess {
        ..=MOST_EXCESS if newer.gain + older.gain >= LEAST_GAIN => Standing::BorneOut,
        REFUTING_EXCESS.. => Standing::Refuted,
        _ => Standing::Open,
    }
}

/// What the station may send in a minute: the bits, and which of them are known.
fn sendings(minute: Utc) -> impl Iterator<Item = (u64, u64)> {
    let fixed = SYNC.filled() | LAST.filled();
    let short = [
        (SYNC.write(TIME_SYNC) | count::write(count::of(minute)), fixed | count::FILLED),
        (SYNC.write(MESSAGE_SYNC), fixed),
    ];
    let long = [false, true].into_iter().filter_map(move |is_summer| LongFrame::during(minute, is_summer));
    let bits =
        |(frame, part): (LongFrame, usize)| (0..60).map(|n| u64::from(frame.bit(60 * part + n)) << n).sum();
    // When summer time begins or ends, some long frames are sequences that are not known here.
    let unknown = LongFrame::during(minute, false).map(|_| (0, 0));
    short.into_iter().chain(long.map(move |minute| (bits(minute), u64::MAX))).chain(unknown)
}

//! What the frames of one day say besides the time. No parity covers it, so it is summed over them.

use timesignal_core::{Notices, Utc};

use super::counts::Frames;
use super::history::Heard;
use crate::wwvb::frame::{SCHEDULE, STATE, State};
use crate::wwvb::schedule;

/// A word counts when it leads every other by this many nats, which is more than one reading gives.
const SURE_NATS: f32 = 12.0;

/// The notices in those of the `frames` that were sent on the day of the newest, which was sent in `minute`.
pub(super) fn notices(frames: &Frames<'_>, minute: Utc) -> Notices {
    let today = 60 * usize::from(minute.hour()) + usize::from(minute.minute()) + 1;
    let sum = |of: &dyn Fn(&Heard<'_>) -> f32| frames.iter().rev().take(today).flatten().map(of).sum::<f32>();

    let states = State::all().map(|(word, state)| (sum(&|frame| frame.field(STATE, word)), state));
    let (mut best, mut runner_up) = ((f32::MIN, None), f32::MIN);
    for (gain, state) in states {
        runner_up = runner_up.max(gain.min(best.0));
        best = if gain > best.0 { (gain, Some(state)) } else { best };
    }
    let Some(state) = best.1.filter(|_| best.0 - runner_up >= SURE_NATS) else { return Notices::UNKNOWN };

    let word = SCHEDULE.0.iter().try_fold(0, |word, &second| {
        let evidence = sum(&|frame| frame.at(second)[1] - frame.at(second)[0]);
        (evidence.abs() >= SURE_NATS).then_some(word << 1 | u8::from(evidence > 0.0))
    });
    let mut notices = state.notices();
    notices.summer_time_schedule =
        word.and_then(|word| schedule::read(word, minute.date(), state.summer_at_end));
    notices
}

//! Drives the decoders of `dcf77_utils` and `msf60_utils`, and ours, from the same edges.

use dcf77_utils::DCF77Utils;
use msf60_utils::MSFUtils;
use radio_datetime_utils::RadioDateTimeUtils;
use timesignal::{Century, Event, Framer, Level, Receiver, Stage, Station};
use timesignal_sim::Run;

/// Each edge as the other crates take it: whether it rises, and a wrapping count of microseconds.
fn edges(runs: &[Run]) -> impl Iterator<Item = (bool, u32)> {
    runs.iter().map(|run| (run.level == Level::LOW, (run.until.as_nanos() / 1000) as u32))
}

/// Gives `sink` the decoder of `dcf77_utils` after each minute that it has decoded, with its strict checks.
pub fn dcf77_utils(runs: &[Run], mut sink: impl FnMut(&DCF77Utils)) {
    let mut decoder = DCF77Utils::new();
    let mut previous = 0;
    for (is_rising, micros) in edges(runs) {
        // The decoder leaves it to the caller to count the second that has no pulse.
        if micros.wrapping_sub(std::mem::replace(&mut previous, micros)) > 1_000_000 {
            decoder.increase_second();
        }
        decoder.handle_new_edge(is_rising, micros);
        if is_rising && decoder.is_new_second() {
            decoder.increase_second();
            if decoder.is_new_minute() {
                decoder.decode_time(true, true);
                if !decoder.is_first_minute() {
                    sink(&decoder);
                }
            }
        }
    }
}

/// Gives `sink` each minute that `msf60_utils` has decoded, with its strict checks.
pub fn msf60_utils(runs: &[Run], mut sink: impl FnMut(RadioDateTimeUtils)) {
    let mut decoder = MSFUtils::new();
    for (is_rising, micros) in edges(runs) {
        decoder.handle_new_edge(is_rising, micros);
        if is_rising && decoder.is_new_second() {
            if decoder.is_new_minute() {
                decoder.decode_time(true, true);
                if !decoder.is_first_minute() {
                    sink(decoder.get_radio_datetime());
                }
            }
            decoder.increase_second();
        }
    }
}

/// Gives `sink` each frame that a whole receiver of ours reads.
pub fn frames<S: Station>(runs: &[Run], mut sink: impl FnMut(S::Frame)) {
    let (mut receiver, mut framer) = (Receiver::<S>::for_edges(), Framer::<S::Frame>::new(Century::DEFAULT));
    for run in runs {
        while let Some(event) = receiver.hold(run.level, run.until) {
            if let Event::Second(second) = event
                && let Some(framed) = framer.push(second)
            {
                sink(framed.frame);
            }
        }
    }
}

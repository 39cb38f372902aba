//! Input that was missed.

use timesignal_core::Level;
use timesignal_sos::{Tick, Tracker};

use crate::train::*;

/// Skips so that the next sample is the one at `next_s`.
fn skip(tracker: &mut Tracker, next_s: f64) -> Vec<Tick> {
    std::iter::from_fn(|| tracker.skip(instant(next_s - 0.01))).collect()
}

#[test]
fn a_short_gap_is_ticked_through() {
    for gap_s in [0.01, 0.5, 3.0, 15.9] {
        let train = Train { ppm: 2000.0, ..CLEAN };
        let (mut tracker, mut ticks) = train.track::<7>(200.0);
        ticks.extend(skip(&mut tracker, 200.0 + gap_s));
        ticks.extend(train.feed(&mut tracker, 200.0 + gap_s..260.0));
        train.assert_followed(&ticks[100..], 0.012);
        let blank = ticks.iter().filter(|tick| tick.levels().is_none()).count() as f64;
        assert!(
            (gap_s.round()..=gap_s + 2.0).contains(&blank) && (gap_s > 0.1 || blank == 0.0),
            "{gap_s}: {blank}"
        );
    }
}

#[test]
fn a_long_gap_is_jumped_over() {
    for gap_s in [17.0, 1000.5, 3e6] {
        let train = Train { ppm: -700.0, ..CLEAN };
        let mut tracker = train.track::<7>(200.0).0;
        let ticks = skip(&mut tracker, 200.0 + gap_s);
        assert!(ticks.len() <= 4 && !ticks[0].follows() && ticks.iter().all(|tick| tick.levels().is_none()));
        assert_eq!(tracker.instant(), instant(200.0 + gap_s - 0.01));
        train.assert_followed(&train.feed(&mut tracker, 200.0 + gap_s..260.0 + gap_s)[20..], 0.012);
    }
}

#[test]
fn samples_missed_in_every_second_do_no_harm() {
    let (mut tracker, mut ticks) = (Tracker::new(SHAPE, CLEAN.rate), Vec::new());
    for start_s in (0..200).map(|n| 0.93 * f64::from(n)) {
        ticks.extend(CLEAN.feed(&mut tracker, start_s..start_s + 0.92));
        ticks.extend(skip(&mut tracker, start_s + 0.93));
    }
    CLEAN.assert_followed(&ticks[30..], 0.012);
    assert!(ticks.iter().all(|tick| tick.levels().is_some()));
}

#[test]
fn an_instant_in_the_past_does_nothing() {
    let mut tracker = CLEAN.track::<7>(50.0).0;
    let before = tracker.instant();
    assert_eq!((tracker.hold(Level::LOW, instant(3.0)), tracker.skip(instant(3.0))), (None, None));
    assert_eq!(tracker.instant(), before);
    CLEAN.assert_followed(&CLEAN.feed(&mut tracker, 50.0..70.0), 0.012);
}

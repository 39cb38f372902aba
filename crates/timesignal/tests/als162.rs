//! The receiver of ALS162 on simulated signals.

use std::time::Duration;

use timesignal::{Als162Receiver, Dcf77, Event, Fix, Leap, Lock, Rate, Stage, TimeSource, Utc};
use timesignal_sim::als162::Transmitter;
use timesignal_sim::{Complex32, Radio};

const RATE: Rate = Rate::hz(400);

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

fn radio(db_hz: f64) -> Radio {
    Radio::new(RATE, 7.0).with_snr_db(db_hz - 26.0)
}

/// What the clock says at each event.
fn claims(samples: impl Iterator<Item = Complex32>) -> Vec<Fix> {
    let (mut receiver, mut claims) = (Als162Receiver::tuned(RATE, 0.0).unwrap(), Vec::new());
    for sample in samples {
        if let Some(event) = receiver.push(sample) {
            assert_ne!(event, Event::Lost, "{:?}", receiver.instant());
            claims.extend(receiver.now());
        }
    }
    claims
}

/// Checks that all claims are within their bounds and that the last is locked. Gives the time of the first, and the
/// error of the last, in seconds.
#[track_caller]
fn judge(transmitter: Transmitter, ppm: i32, claims: &[Fix]) -> (f64, f64) {
    let error_s = |fix: &Fix| {
        let truth =
            transmitter.utc(Duration::from_secs_f64(fix.at().as_secs_f64() / (1.0 + f64::from(ppm) * 1e-6)));
        let of_day = |utc: Utc| f64::from(utc.second()) + f64::from(utc.nanosecond()) * 1e-9;
        60.0 * fix.utc().minutes_since(truth) as f64 + of_day(fix.utc()) - of_day(truth)
    };
    // Across the end of a minute with a leap second, that sum is a second off.
    for fix in claims.iter().filter(|fix| fix.utc().second() > 0 || fix.utc().minute() > 0) {
        assert!(error_s(fix).abs() <= fix.uncertainty().as_secs_f64(), "{transmitter:?}: {fix:?}");
    }
    let last = claims.last().filter(|last| last.lock() == Lock::Locked);
    (claims[0].at().as_secs_f64(), error_s(last.unwrap_or_else(|| panic!("{transmitter:?}"))).abs())
}

fn receive(transmitter: Transmitter, radio: Radio, seconds: u64) -> Vec<Fix> {
    claims(transmitter.iq(radio, Duration::from_secs(seconds)))
}

#[test]
fn either_sideband_locks_with_or_without_the_filler() {
    for n in 0..8 {
        let start = utc("2027-07-13T21:58:00Z")
            .with_second(7 * n)
            .unwrap()
            .with_nanosecond(u32::from(n) * 123_456_789);
        let transmitter = Transmitter::new(start.unwrap()).with_filler(n & 1 == 0).with_mirror(n & 2 == 0);
        let ppm = 70 * i32::from(n) - 250;
        let claims = receive(transmitter, radio(40.0).with_clock_ppm(ppm).with_seed(n.into()), 200);
        let (lock_s, error_s) = judge(transmitter, ppm, &claims);
        assert!(lock_s < 140.0 && error_s < 5e-4, "{n}: {lock_s} {error_s}");
    }
}

#[test]
fn the_filler_narrows_the_bound() {
    let transmitter = Transmitter::new(utc("2027-02-03T04:05:06.7Z"));
    let [with, without] = [true, false].map(|has_filler| {
        let claims = receive(transmitter.with_filler(has_filler), radio(25.0), 400);
        judge(transmitter, 0, &claims);
        claims.last().unwrap().uncertainty()
    });
    assert!(3 * with < 2 * without, "{with:?} {without:?}");
}

#[test]
fn a_weak_signal_with_static_locks() {
    let transmitter = Transmitter::new(utc("2031-10-09T08:07:06.5Z"));
    judge(transmitter, 0, &receive(transmitter, radio(20.0).with_static(Duration::from_secs(3)), 1200));
}

#[test]
fn a_leap_second_gives_no_wrong_time_whether_early_or_on_time() {
    for start in ["23:50:00", "23:56:30", "23:57:10", "23:57:58", "23:58:02", "23:59:00"] {
        for (leap, is_early) in
            [(Leap::Insert, true), (Leap::Insert, false), (Leap::Delete, true), (Leap::Absent, false)]
        {
            let transmitter = Transmitter::new(utc(&format!("2016-12-31T{start}Z")));
            let transmitter = transmitter.with_leap(leap).with_early_leap(is_early);
            judge(
                transmitter,
                0,
                &receive(transmitter, radio(45.0), if start < "23:51" { 720 } else { 380 }),
            );
        }
    }
}

#[test]
fn a_change_of_zone_is_followed() {
    let transmitter = Transmitter::new(utc("2027-03-28T00:54:00Z"));
    let claims = receive(transmitter, radio(40.0), 520);
    judge(transmitter, 0, &claims);
    assert_eq!(claims.last().unwrap().notices().utc_offset_minutes, Some(120));
}

#[test]
fn an_outage_is_held_over() {
    let transmitter = Transmitter::new(utc("2027-02-02T06:55:00.3Z"));
    let length = Duration::from_secs(700);
    let both = transmitter.iq(radio(40.0), length).zip(transmitter.iq(radio(-60.0), length));
    let is_off = |n: usize| (200 * 400..500 * 400).contains(&n);
    let claims = claims(both.enumerate().map(|(n, (on, off))| if is_off(n) { off * 0.2 } else { on }));
    judge(transmitter, 0, &claims);
    assert!(claims.iter().any(|fix| fix.lock() == Lock::Holdover));
}

#[test]
fn missed_samples_are_held_over() {
    let transmitter = Transmitter::new(utc("2027-02-02T06:55:00.3Z"));
    let (mut receiver, mut claims) = (Als162Receiver::tuned(RATE, 0.0).unwrap(), Vec::new());
    for (n, sample) in transmitter.iq(radio(40.0), Duration::from_secs(400)).enumerate() {
        match n {
            80_000..100_123 => {}
            100_123 => receiver.skip(RATE.instant(100_123)),
            _ => claims.extend(receiver.push(sample).and_then(|_| receiver.now())),
        }
    }
    judge(transmitter, 0, &claims);
    assert!(claims.iter().any(|fix| fix.lock() == Lock::Holdover));
}

#[test]
fn dcf77_is_not_taken_for_it() {
    let dcf77 = radio(50.0).receive(timesignal_sim::Transmitter::<Dcf77>::new(utc("2027-02-02T06:55:00Z")));
    assert_eq!(claims(dcf77.iq(Duration::from_secs(600))), []);
}

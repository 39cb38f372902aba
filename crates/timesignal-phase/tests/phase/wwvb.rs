//! WWVB's front.

use std::time::Duration;

use timesignal_core::{Leap, Stage};
use timesignal_longwave::{MinuteFrame, Symbol};
use timesignal_phase::{Complex, Front, Second, wwvb};
use timesignal_sim::{Msf, Radio, Transmitter, Wwvb};

use crate::{Air, assert_calibrated, utc};

fn air(start: &str, dbhz: f64, seconds: u64) -> Air<Wwvb> {
    Air::new(Transmitter::new(utc(start)), 200, dbhz, seconds, |radio| radio)
}

/// When the seconds with a testimony end. Each must be true.
fn testified(air: &Air<Wwvb>, seconds: &[Second]) -> Vec<f64> {
    let testifying = seconds.iter().filter_map(|second| Some((second, second.testimony?)));
    let check = |(second, testimony): (&Second, timesignal_phase::Testimony)| {
        assert_eq!(testimony.utc, air.next(second), "{second:?}");
        second.end.as_secs_f64()
    };
    testifying.map(check).collect()
}

#[test]
fn one_minute_tells_the_time_and_a_second_one_the_notices() {
    let air = Air::new(Transmitter::new(utc("2026-07-04T17:30:21.400Z")), 2_000, 40.0, 150, |radio| radio);
    let seconds = air.read();
    assert!(testified(&air, &seconds)[0] < 75.0);
    air.assert_bounds_hold(&seconds);
    assert!(air.rms_s(&seconds[60..]) < 0.5e-3);
    let notices = seconds.last().unwrap().testimony.unwrap().notices;
    assert_eq!((notices.summer_time, notices.summer_time_change), (Some(true), Some(false)));
    assert_eq!(notices.leap, Some(Leap::Absent));
}

#[test]
fn a_weak_signal_gives_honest_evidence_and_the_time() {
    let air = air("2031-01-04T03:16:21.400Z", 1.5, 1_400);
    let seconds = air.read();
    assert!(testified(&air, &seconds)[0] < 600.0);
    air.assert_bounds_hold(&seconds);
    let supports = seconds.iter().map(|second| {
        let sent = air.truth.utc_at(second.start + Duration::from_millis(500));
        let is_one = wwvb::Frame::new(sent, false, false).emit()[usize::from(sent.second())] == Symbol::One;
        if is_one { second.phase_bit } else { -second.phase_bit }
    });
    let sense = supports.clone().sum::<f32>().signum();
    assert_calibrated(supports.map(|support| support * sense));
}

#[test]
fn msf_at_any_angle_and_twice_the_size_does_not_hide_it() {
    let start = utc("2026-12-20T06:20:11.250Z");
    for (seed, size) in (1..=8).zip([1.0, 2.0].into_iter().cycle()) {
        let mut air = air("2026-12-20T06:20:11.250Z", 30.0, 220);
        let msf = Radio::new(air.rate, 1.3)
            .with_clock_ppm(17)
            .with_seed(seed)
            .receive(Transmitter::<Msf>::new(start));
        let late = [Complex::ZERO; 3].into_iter().chain(msf.iq(Duration::from_secs(220)));
        air.samples.iter_mut().zip(late).for_each(|(sample, msf)| *sample += msf * size);
        let seconds = air.read();
        assert!(testified(&air, &seconds).first().is_some_and(|&at| at < 200.0), "seed {seed}");
        air.assert_bounds_hold(&seconds[seconds.len() - 20..]);
    }
}

#[test]
fn the_time_is_borne_out_through_a_long_frame_and_messages() {
    let air = air("2026-07-04T17:07:30Z", 20.0, 660);
    let times = testified(&air, &air.read());
    assert!(times.len() > 570 && times.windows(2).all(|pair| pair[1] - pair[0] < 1.1));

    let transmitter = Transmitter::new(utc("2026-07-04T17:17:30Z")).with_phase_messages(2);
    let air = Air::new(transmitter, 200, 20.0, 400, |radio| radio);
    assert!(testified(&air, &air.read()).len() > 200);
}

#[test]
fn no_long_frame_is_taken_for_a_time() {
    for half_hour in 0..48 {
        let day = if half_hour % 2 == 0 { "2026-01-04" } else { "2026-07-04" };
        let start =
            format!("{day}T{:02}:{}:50Z", half_hour / 2, 9 + 30 * (half_hour / 2 % 2)).replace(":9:", ":09:");
        let air = Air::new(Transmitter::<Wwvb>::new(utc(&start)), 100, 30.0, 365, |radio| radio);
        assert!(air.read().iter().all(|second| second.testimony.is_none()), "{start}");
    }
}

#[test]
fn no_second_around_a_leap_second_is_misnamed() {
    // The first has the time before the leap second, and the second finds it from frames on both sides.
    for (leap, start) in
        [Leap::Insert, Leap::Delete].into_iter().flat_map(|leap| [(leap, "57:30"), (leap, "58:57")])
    {
        let transmitter = Transmitter::new(utc(&format!("2016-12-31T23:{start}Z"))).with_leap(leap);
        let air = Air::new(transmitter, 200, 20.0, 300, |radio| radio);
        assert!(testified(&air, &air.read()).last().is_some_and(|&at| at > 298.0));
    }
}

#[test]
fn a_jump_by_whole_minutes_ends_the_old_testimony_within_a_frame() {
    let (mut old, new) = (air("2026-07-04T17:20:00Z", 30.0, 600), air("2026-07-04T19:22:00Z", 30.0, 600));
    old.samples[36_000..].copy_from_slice(&new.samples[36_000..]);
    let seconds: Vec<Second> =
        old.read().into_iter().filter(|second| second.end.as_secs_f64() > 228.0).collect();
    assert!(testified(&new, &seconds).len() > 100);
}

#[test]
fn noise_and_a_carrier_without_flips_have_no_phase_code() {
    let plain = Air::new(Transmitter::<Wwvb>::new(utc("2026-07-04T17:20:00Z")), 200, 30.0, 300, |radio| {
        radio.with_phase_code(false)
    });
    for air in [plain, air("2026-07-04T17:20:00Z", -60.0, 1_000)] {
        assert!(air.read().iter().all(|second| !second.is_heard && second.testimony.is_none()));
    }
}

#[test]
fn the_correlation_peaks_where_the_minute_begins() {
    let air = air("2026-07-04T17:20:00Z", 30.0, 200);
    let mut front = Front::<Wwvb, _>::new(air.rate, 0.0).unwrap();
    front.process(&air.samples, |_| {});
    assert_eq!(front.correlation().count(), 60);
    assert!(front.correlation().all(|(lag_s, value)| (value > 0.99) == (lag_s == 0.0)));
}

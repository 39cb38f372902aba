use core::time::Duration;

use timesignal_core::{Instant, Leap, Lock, Rate, Stage};
use timesignal_wwv::{Demodulator, Event, Grade, Health, Receiver, Station};

use crate::{assert_true, audio, broadcast, events, fixes, receiver, wwv};

#[test]
fn both_stations_lock_in_150_s_each_by_its_own_ticks() {
    for (station, db, later_us) in [(Station::Wwv, -6.0, 17_000), (Station::Wwvh, 6.0, -12_000)] {
        let signal = broadcast(station, "2031-11-02T22:58:07.9Z").with_other_station(db, later_us);
        assert_true(&signal, &events(&mut receiver(station), &audio(&signal, 150)), 0.3);
    }
}

#[test]
fn a_day_whose_zeros_repeat_every_10_s_locks() {
    let signal = broadcast(Station::Wwvh, "2026-01-03T10:30:51.28Z").with_dut1_tenths(-3);
    assert_true(&signal, &events(&mut receiver(Station::Wwvh), &audio(&signal, 150)), 0.3);
}

#[test]
fn the_other_station_alone_gives_no_tick_and_no_time() {
    let mut receiver = receiver(Station::Wwvh);
    let events = events(&mut receiver, &audio(&wwv().with_snr_db(40.0), 200));
    assert_eq!(events.iter().find(|event| matches!(event, Event::Tick(_) | Event::Fix(_))), None);
    assert_eq!((receiver.hears_only_other(), receiver.health()), (true, Health::Acquiring));
}

#[test]
fn interference_makes_no_false_tick() {
    // It begins with the seven doubled ticks.
    let signal = broadcast(Station::Wwv, "2027-05-14T09:41:00.9Z").with_dut1_tenths(7).with_snr_db(25.0);
    let signal = signal.with_harmonics_db(-15.0).with_speech_db(-6.0);
    let events = events(&mut receiver(Station::Wwv), &audio(&signal, 150));
    let mut ticks = 0;
    for event in &events {
        if let Event::Tick(tick) = event {
            let utc = signal.utc_at(tick.at + Duration::from_millis(2));
            assert!(utc.nanosecond() < 4_000_000 && !matches!(utc.second(), 0 | 29 | 59), "{utc}");
            ticks += 1;
        }
    }
    assert!(ticks > 125, "{ticks} ticks");
    assert_true(&signal, &events, 0.5);
}

#[test]
fn a_cut_subcarrier_is_read_through_hum() {
    for mains_hz in [50.02, 59.97] {
        let signal = wwv().with_snr_db(25.0).with_subcarrier_db(-26.0).with_hum(-20.0, mains_hz);
        assert_true(&signal, &events(&mut receiver(Station::Wwv), &audio(&signal, 280)), 0.3);
    }
}

#[test]
fn the_code_alone_gives_the_time_when_the_ticks_are_lost_in_noise() {
    let signal = wwv().with_snr_db(-18.0);
    assert_true(&signal, &events(&mut receiver(Station::Wwv), &audio(&signal, 720)), 15.0);
}

#[test]
fn leap_seconds_and_the_hour_tone_keep_the_lock() {
    for leap in [Leap::Insert, Leap::Delete] {
        let signal = broadcast(Station::Wwv, "2030-06-30T23:56:30.2Z").with_leap(leap);
        let mut receiver = receiver(Station::Wwv);
        assert_true(&signal, &events(&mut receiver, &audio(&signal, 260)), 0.3);
        let now = receiver.now().unwrap();
        assert!(signal.error_s(now.at(), now.utc()).abs() < 0.001);
        assert_eq!((now.utc().minute(), now.lock(), receiver.health()), (0, Lock::Locked, Health::Locked));
    }
}

#[test]
fn health_and_grade_follow_the_minute_tones_through_lost_packets() {
    let (signal, mut receiver) = (audio(&wwv(), 290), receiver(Station::Wwv));
    let mut all = events(&mut receiver, &signal[..4_000 * 165]);
    assert_eq!(receiver.health(), Health::Locked);
    receiver.miss(4_000 * 90, |event| all.push(event));
    assert_eq!(receiver.health(), Health::Recovering);
    all.extend(events(&mut receiver, &signal[4_000 * 255..]));
    assert_eq!(receiver.health(), Health::Locked);
    assert_true(&wwv(), &all, 1.0);

    let minutes: Vec<_> =
        all.iter().filter_map(|e| if let Event::Minute(q) = e { Some(*q) } else { None }).collect();
    let grades: Vec<_> = minutes.iter().map(|quality| quality.grade()).collect();
    assert_eq!(grades, [Grade::A, Grade::A, Grade::A, Grade::F, Grade::F]);
    assert!((minutes[1].drift_ms.unwrap() - 60.0 * 0.037).abs() < 1.0);
    assert!((minutes[3].completeness - 0.1).abs() < 0.03 && !minutes[3].has_tone && minutes[4].has_tone);
}

#[test]
fn stolen_samples_are_found_out_within_a_minute() {
    for stolen_ms in [4, 40, 300] {
        let (signal, mut receiver) = (audio(&wwv(), 240), receiver(Station::Wwv));
        assert!(!fixes(&events(&mut receiver, &signal[..4_000 * 150])).is_empty());
        let (first, rest) = signal[4_000 * 150 + 4 * stolen_ms..].split_at(4_000 * 60);
        events(&mut receiver, first);
        for second in rest.chunks(4_000) {
            events(&mut receiver, second);
            let error =
                |fix: &timesignal_core::Fix| wwv().error_s(fix.at(), fix.utc()) + stolen_ms as f64 / 1e3;
            let now = receiver.now();
            assert!(
                now.is_none_or(|fix| error(&fix).abs() <= fix.uncertainty().as_secs_f64()),
                "{stolen_ms}: {now:?}"
            );
        }
    }
}

#[test]
fn the_anchor_reads_a_counter_that_wraps() {
    let mut receiver = receiver(Station::Wwv);
    assert_eq!(receiver.anchor(0).at(0), None);
    events(&mut receiver, &audio(&wwv(), 150));
    let first = u32::MAX - 4_000 * 145;
    for seconds in [140, 155] {
        let fix = receiver.anchor(first).at(first.wrapping_add(4_000 * seconds)).unwrap();
        assert!(wwv().error_s(Instant::from_millis(1_000 * u64::from(seconds)), fix.utc()).abs() < 0.0005);
    }
}

#[track_caller]
fn assert_ticks_on_time(events: &[Event]) {
    let at = events
        .iter()
        .rev()
        .find_map(|event| if let Event::Tick(tick) = event { Some(tick.at) } else { None });
    let nanos = wwv().utc_at(at.expect("no tick") + Duration::from_millis(1)).nanosecond();
    assert!(nanos.abs_diff(1_000_000) < 200_000, "{nanos}");
}

#[test]
fn any_rate_gives_the_same_time() {
    for rate in [
        Rate::hz(7_119),
        Rate::hz(11_025),
        Rate::ratio(72_000_000, 4_501),
        Rate::hz(44_100),
        Rate::hz(96_000),
    ] {
        let audio: Vec<f32> = wwv().with_snr_db(30.0).samples(rate, Duration::from_secs(12)).collect();
        assert_ticks_on_time(&events(&mut Receiver::new(Station::Wwv, rate).unwrap(), &audio));
    }
}

#[test]
fn iq_gives_the_same_time() {
    for (hz, offset_hz, told_hz) in [(12_000, 700.0, 0.0), (96_000, -30_000.0, -30_200.0)] {
        let demodulator = Demodulator::<f32>::new(Rate::hz(hz)).unwrap().with_offset_hz(told_hz).unwrap();
        let receiver = Receiver::<f32>::new(Station::Wwv, demodulator.audio_rate()).unwrap();
        let receiver = receiver.with_input_delay(demodulator.delay());
        let iq: Vec<_> =
            wwv().with_snr_db(30.0).iq(Rate::hz(hz), offset_hz, Duration::from_secs(12)).collect();
        let mut events = Vec::new();
        demodulator.then(receiver).process(&iq, |event| events.push(event));
        assert_ticks_on_time(&events);
    }
}

#[test]
fn single_samples_and_blocks_give_the_same_events() {
    let (signal, mut one_by_one) = (audio(&wwv(), 45), receiver(Station::Wwv));
    let pushed: Vec<_> = signal.iter().filter_map(|&sample| one_by_one.push(sample)).collect();
    assert_eq!(pushed, events(&mut receiver(Station::Wwv), &signal));
    assert!(pushed.len() > 70);
}

#[test]
fn the_state_fits_28_kib() {
    assert!(size_of::<Receiver<i16>>() <= 28 * 1024, "{}", size_of::<Receiver<i16>>());
}

#[test]
fn a_few_false_ticks_leave_no_rate_that_hides_a_weak_signal() {
    let weak = wwv().with_snr_db(-16.0);
    let mut samples = audio(&weak, 600);
    // Clicks that come 0.8 ms later in every second.
    for click in 0..8 {
        let first = (4_003.2 * f64::from(click)) as usize + 1_000;
        for (n, sample) in samples[first..first + 20].iter_mut().enumerate() {
            *sample = [0.0, 1.0, 0.0, -1.0][n % 4];
        }
    }
    assert_true(&weak, &events(&mut receiver(Station::Wwv), &samples), 20.0);
}

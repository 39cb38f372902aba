//! Whole receivers on simulated signals.

use std::time::Duration;

use proptest::prelude::*;
use timesignal_chu::{Character, Event, FormatA, Receiver, SerialReceiver};
use timesignal_core::{Clock, Fix, Instant, Leap, Lock, Obstacle, Rate, Stage};
use timesignal_sim::chu::Broadcast;

use crate::utc;

const RATE: Rate = Rate::hz(8_000);

fn station(start: &str) -> Broadcast {
    Broadcast::new(utc(start)).with_snr_db(10.0)
}

fn audio(broadcast: Broadcast, seconds: u64) -> Vec<f32> {
    broadcast.samples(RATE, Duration::from_secs(seconds)).collect()
}

fn listen(receiver: &mut Receiver<f32>, audio: &[f32]) -> Vec<Event> {
    let mut events = Vec::new();
    receiver.process(audio, |event| events.push(event));
    events
}

fn hear(audio: &[f32]) -> Vec<Event> {
    listen(&mut Receiver::new(RATE).unwrap(), audio)
}

fn fixes(events: &[Event]) -> Vec<Fix> {
    events.iter().filter_map(|event| if let Event::Fix(fix) = event { Some(*fix) } else { None }).collect()
}

/// The minute of each fix, and `lost`.
fn story(events: &[Event]) -> Vec<String> {
    let tell = |event: &Event| match event {
        Event::Fix(fix) => Some(fix.utc().to_string()[11..16].to_owned()),
        Event::Lost => Some("lost".to_owned()),
        _ => None,
    };
    events.iter().filter_map(tell).collect()
}

/// The fixes, each of which must be within its own bound.
#[track_caller]
fn honest(broadcast: Broadcast, events: &[Event]) -> Vec<Fix> {
    for fix in fixes(events) {
        let error = broadcast.error_s(fix.at(), fix.utc());
        assert!(error.abs() <= fix.uncertainty().as_secs_f64(), "{error} {fix:?}");
    }
    fixes(events)
}

fn serial(
    receiver: &mut SerialReceiver,
    characters: impl IntoIterator<Item = Character>,
    end_s: u64,
) -> Vec<Event> {
    let (mut characters, mut events) = (characters.into_iter().peekable(), Vec::new());
    for now in (0..=end_s * 4).map(|quarter| Instant::from_millis(quarter * 250)) {
        while let Some(character) = characters.next_if(|character| character.at <= now) {
            events.extend(receiver.push(character));
        }
        events.extend(std::iter::from_fn(|| receiver.poll(now)));
    }
    events
}

#[test]
fn one_minute_locks_at_any_rate_strength_tuning_and_clock() {
    for (hz, snr_db, mistuning, ppm) in [
        (8_000, f64::INFINITY, 0.0, 0),
        (8_000, 40.0, -75.0, 1_000),
        (6_000, 3.0, 75.0, -50),
        (11_025, 0.0, 20.0, 0),
        (44_100, 30.0, 0.0, -2_000),
        (192_000, 20.0, 0.0, 50),
    ] {
        let broadcast = station("2025-05-23T11:29:27.321Z").with_snr_db(snr_db).with_mistuning_hz(mistuning);
        let broadcast = broadcast.with_clock_ppm(ppm).with_dut1_tenths(-3);
        let audio: Vec<f32> = broadcast.samples(Rate::hz(hz), Duration::from_secs(14)).collect();
        let fixes = honest(broadcast, &listen(&mut Receiver::new(Rate::hz(hz)).unwrap(), &audio));
        assert!(fixes.len() == 1 && fixes[0].uncertainty() < Duration::from_millis(2), "{hz}: {fixes:?}");
        assert_eq!((fixes[0].notices().dut1_tenths, fixes[0].notices().leap), (Some(-3), Some(Leap::Absent)));
    }
}

#[test]
fn the_pulses_of_a_strong_signal_are_not_taken_for_bursts() {
    let broadcast = station("2025-05-23T11:29:20Z").with_snr_db(40.0);
    assert_eq!(story(&hear(&audio(broadcast, 150))), ["11:29", "11:30", "11:31"]);
}

#[test]
fn a_signal_too_weak_for_a_frame_locks_across_the_hour() {
    let broadcast = station("2025-05-23T11:58:20Z").with_snr_db(-8.0).with_clock_ppm(40);
    let events = hear(&audio(broadcast, 400));
    assert!(honest(broadcast, &events).len() >= 2 && !events.contains(&Event::Lost));
    assert!(!events.iter().any(|event| matches!(event, Event::Minute(line) if line.minute.frame.is_some())));
}

#[test]
fn leap_seconds_and_the_new_year_are_kept() {
    for leap in [Leap::Insert, Leap::Delete, Leap::Absent] {
        let broadcast = station("2016-12-31T23:59:29Z").with_leap(leap);
        let mut receiver = Receiver::new(RATE).unwrap();
        let fixes = honest(broadcast, &listen(&mut receiver, &audio(broadcast, 75)));
        let leaps: Vec<_> = fixes.iter().map(|fix| (fix.utc().date().year(), fix.notices().leap)).collect();
        assert_eq!(leaps, [(2016, Some(leap)), (2017, Some(Leap::Absent))]);
    }
}

#[test]
fn static_a_whistle_and_an_echo_give_no_wrong_time() {
    let broadcast = station("2025-05-23T11:29:25Z");
    let (clean, crash) = (audio(broadcast, 140), audio(broadcast.with_snr_db(-60.0), 140));
    let faults: [&dyn Fn(usize) -> f32; 3] = [
        &|n| if n % 3_001 < 80 { 15.0 * crash[n] } else { 0.0 },
        &|n| 0.1 * (std::f64::consts::TAU * 2_170.0 * n as f64 / 8_000.0).sin() as f32,
        &|n| 0.5 * clean[n.saturating_sub(13)],
    ];
    for fault in faults {
        let fixes = fixes(&hear(&clean.iter().enumerate().map(|(n, x)| x + fault(n)).collect::<Vec<_>>()));
        assert!(
            !fixes.is_empty() && fixes.iter().all(|fix| broadcast.error_s(fix.at(), fix.utc()).abs() < 0.002)
        );
    }
}

#[test]
fn a_jump_drops_the_time_and_the_new_one_takes_two_minutes() {
    for next in ["2025-05-23T11:40:20Z", "2025-05-23T11:40:23Z", "2026-05-23T11:40:20Z"] {
        let parts = [audio(station("2025-05-23T11:29:20Z"), 60), audio(station(next), 85)];
        assert_eq!(story(&hear(&parts.concat())), ["11:29", "lost", "11:41"]);
    }
}

#[test]
fn a_minute_in_a_loop_is_believed_once_or_never() {
    let looped = audio(station("2025-05-23T11:29:20Z"), 60).repeat(4);
    assert_eq!(story(&hear(&looped)), ["11:29", "lost"]);
    assert_eq!(fixes(&listen(&mut Receiver::new(RATE).unwrap().with_least_minutes(2), &looped)), []);
}

#[test]
fn bursts_of_two_times_in_one_minute_give_no_fix() {
    let (mut right, wrong) =
        (audio(station("2025-05-23T11:29:30Z"), 12), audio(station("2025-05-23T11:39:30Z"), 12));
    right[16_000..56_000].copy_from_slice(&wrong[16_000..56_000]);
    let mut receiver = Receiver::new(RATE).unwrap();
    let events = listen(&mut receiver, &right);
    let frame = events
        .iter()
        .find_map(|event| if let Event::Minute(line) = event { line.minute.frame } else { None });
    assert_eq!(frame.unwrap().utc.minute(), 39, "the majority is fooled");
    assert_eq!((fixes(&events), receiver.status().obstacle()), (vec![], Some(Obstacle::Misfit)));
}

#[test]
fn the_status_says_what_is_lacking() {
    let broadcast = station("2025-05-23T11:29:30Z");
    let status = |audio: &[f32]| {
        let mut receiver = Receiver::new(RATE).unwrap();
        listen(&mut receiver, audio);
        receiver.status()
    };
    assert_eq!(status(&[0.0; 8_000]).obstacle(), Some(Obstacle::FlatLine));
    assert_eq!(status(&audio(broadcast.with_snr_db(-60.0), 120)).obstacle(), Some(Obstacle::NoRhythm));
    assert_eq!(status(&audio(broadcast, 12)[16_000..]).obstacle(), Some(Obstacle::Unsure));
    let [weak, strong] =
        [-3.0, 10.0].map(|snr_db| status(&audio(broadcast.with_snr_db(snr_db), 12)).quality());
    assert!(weak > 20 && strong > weak + 20, "{weak} {strong}");
}

#[test]
fn blocks_give_what_single_samples_do_in_nine_kibibytes() {
    let audio = audio(station("2025-05-23T11:29:30Z"), 11);
    let (mut single, mut blocks) = (Receiver::new(RATE).unwrap(), Receiver::new(RATE).unwrap());
    let events: Vec<Event> = audio.iter().filter_map(|&sample| single.push(sample)).collect();
    assert_eq!(audio.chunks(37).flat_map(|block| listen(&mut blocks, block)).collect::<Vec<_>>(), events);
    assert!(events.len() >= 11 && size_of::<Receiver<i16>>() <= 9 * 1024, "{}", size_of::<Receiver<i16>>());
}

#[test]
fn the_extremes_of_every_format_overflow_nothing() {
    for hz in [6_000, 7_199, 9_599, 48_000] {
        let square = |n: u32| (u64::from(n) * 4_450 / u64::from(hz)).is_multiple_of(2);
        let (mut floats, mut whole) =
            (Receiver::new(Rate::hz(hz)).unwrap(), Receiver::new(Rate::hz(hz)).unwrap());
        for n in 0..3 * hz {
            let is_on = n % hz > hz / 2;
            floats.push(if !is_on {
                0.0
            } else if square(n) {
                f32::MAX
            } else {
                f32::NAN
            });
            whole.push(timesignal_dsp::I4F28::from_bits(if is_on && square(n) {
                i32::MAX
            } else {
                i32::MIN
            }));
        }
        assert_eq!((floats.now(), whole.now()), (None, None));
    }
}

#[test]
fn a_serial_port_locks_in_two_minutes_and_is_unset_after_four_days() {
    let broadcast = station("2025-05-23T11:29:20Z").with_clock_ppm(25);
    let mut receiver = SerialReceiver::new();
    let events = serial(&mut receiver, broadcast.characters(Duration::from_secs(300)), 4 * 86_400 + 600);
    let fixes = honest(broadcast, &events);
    assert_eq!(story(&events)[..2], ["11:30", "11:31"]);
    assert!(fixes.windows(2).all(|pair| pair[1].utc().minutes_since(pair[0].utc()) == 1));
    assert_eq!((fixes[3].lock(), fixes[7].lock()), (Lock::Locked, Lock::Holdover));
    assert!(
        (5_760..5_770).contains(&fixes.len())
            && events.last() == Some(&Event::Lost)
            && receiver.now().is_none()
    );
}

#[test]
fn the_clock_takes_a_delay_and_another_limit() {
    let broadcast = station("2025-05-23T11:29:20Z");
    let clock =
        Clock::new().with_delay(Duration::from_millis(20)).with_holdover_limit(Duration::from_secs(600));
    let events = serial(
        &mut SerialReceiver::new().with_clock(clock),
        broadcast.characters(Duration::from_secs(90)),
        900,
    );
    let fixes = fixes(&events);
    assert!((broadcast.error_s(fixes[0].at(), fixes[0].utc()) + 0.020).abs() < 1e-4);
    assert_eq!((fixes.len(), events.last()), (10, Some(&Event::Lost)));
}

#[test]
fn an_error_that_repeats_through_a_whole_minute_of_bytes_gives_no_wrong_fix() {
    let broadcast = station("2025-05-23T11:29:20Z");
    for spoilt in 0..3 {
        let mut characters: Vec<Character> = broadcast.characters(Duration::from_secs(360)).collect();
        for (burst, second) in characters[90 * spoilt + 10..].chunks_mut(10).zip(32..40) {
            let wrong = FormatA::new(utc(&format!("2025-05-23T11:{}:{second}Z", 39 + spoilt))).emit();
            burst.iter_mut().zip(wrong).for_each(|(character, byte)| character.byte = byte);
        }
        assert!(!honest(broadcast, &serial(&mut SerialReceiver::new(), characters, 360)).is_empty());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: proptest::test_runner::RngSeed::Fixed(7), ..Default::default() })]

    #[test]
    fn spoilt_bytes_and_wild_stamps_give_no_wrong_time(
        faults in prop::collection::vec((0..450_usize, any::<u8>(), prop::option::weighted(0.1, any::<u64>())), 0..120),
    ) {
        let broadcast = station("2025-12-31T23:57:20Z");
        let mut characters: Vec<Character> = broadcast.characters(Duration::from_secs(300)).collect();
        for (n, byte, at) in faults {
            characters[n] = Character::new(byte, at.map_or(characters[n].at, Instant::from_nanos));
        }
        let mut receiver = SerialReceiver::new();
        let events: Vec<Event> = characters.into_iter().filter_map(|character| receiver.push(character)).collect();
        for fix in fixes(&events).iter().filter(|fix| fix.at() < Instant::from_millis(300_000)) {
            prop_assert!(broadcast.error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64());
        }
    }
}

#[test]
fn samples_that_are_lost_among_the_bursts_cost_no_minute() {
    let broadcast = station("2025-05-23T11:29:30Z");
    // Just after the only burst with the year, and just before the last burst.
    for (lost_ms, after_ms) in [(11, 1_800), (300, 8_650)] {
        let mut audio = audio(broadcast, 15);
        audio.drain(8 * after_ms..8 * (after_ms + lost_ms));
        let fix = *fixes(&hear(&audio)).first().expect("a fix");
        let error = broadcast.error_s(fix.at(), fix.utc());
        assert!((-0.001 - lost_ms as f64 / 1e3..0.001).contains(&error), "{lost_ms} ms: {error} s");
    }
}

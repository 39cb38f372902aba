//! Cold starts.

use std::time::Duration;

use timesignal::{Dcf77, Event, Leap, Level, Msf, Rate, Receiver, Stage, Wwvb};
use timesignal_sim::{Module, Station, Transmitter};

use crate::rig::*;

for_every_receiver!(
    a_clean_signal_locks_in_130_s,
    a_fix_comes_at_the_start_of_every_minute,
    polarity_and_stretch_are_learnt,
    any_rate_from_40_hz_serves,
    edges_serve_as_samples_do,
    the_clock_error_is_learnt,
    noise_delays_the_lock,
    no_noise_yields_a_wrong_time,
    pulses_cut_short_yield_no_wrong_time,
    a_right_hint_hastens_the_lock,
    a_wrong_hint_is_ignored,
);

fn a_clean_signal_locks_in_130_s<S: Station>(size: Size) {
    let mut times: Vec<f64> = (0..41)
        .map(|seed| {
            let module = IDEAL.with_inversion(seed % 2 == 1);
            let rig = Rig::after(size, &on_air::<S>(module, any_start(seed)), 260.0);
            rig.assert_flawless(any_start(seed));
            rig.lock_s()
        })
        .collect();
    times.sort_by(f64::total_cmp);
    // JJY's call sign may take away one reading of the year.
    assert!(times[20] <= 130.0 && times[40] <= 200.0, "{size:?}: {times:.0?}");
}

fn a_fix_comes_at_the_start_of_every_minute<S: Station>(size: Size) {
    let rig = Rig::after(size, &on_air::<S>(Module::typical(), utc(NOON)), 3630.0);
    rig.assert_flawless(());
    assert_eq!(rig.fixes.last().unwrap().fix.utc().minute_start(0), utc(NOON).minute_start(60));
    for pair in rig.fixes.windows(2) {
        let fix = pair[1].fix;
        assert_eq!((fix.utc().minutes_since(pair[0].fix.utc()), fix.utc().second()), (1, 0));
        assert!(pair[1].is_locked() && fix.uncertainty() < Duration::from_millis(100), "{fix:?}");
    }
    for pair in rig.seconds[20..].windows(2) {
        assert!(
            pair[1].follows && (pair[1].start.nanos_since(pair[0].start) - 1_000_000_000).abs() < 30_000_000
        );
    }
}

fn polarity_and_stretch_are_learnt<S: Station>(size: Size) {
    for (seed, stretch) in (0..).zip([-40, -20, 20, 40]) {
        for is_inverted in [false, true] {
            let module = IDEAL.with_stretch_ms(stretch).with_inversion(is_inverted).with_jitter(secs(0.005));
            let rig = Rig::after(size, &on_air::<S>(module.with_seed(seed), any_start(seed)), 260.0);
            rig.assert_flawless((stretch, is_inverted));
        }
    }
}

fn any_rate_from_40_hz_serves<S: Station>(size: Size) {
    let rates = [40, 41, 50, 64, 128, 1000].map(Rate::hz).into_iter().chain([Rate::ratio(32_768, 327)]);
    for (seed, rate) in (0..).zip(rates) {
        let mut rig = Rig::at_rate(size, rate);
        rig.play(&on_air::<S>(IDEAL, any_start(seed)), 0.0..260.0);
        rig.assert_flawless(rate);
    }
}

fn edges_serve_as_samples_do<S: Station>(size: Size) {
    for seed in 0..4 {
        let signal = on_air::<S>(Module::typical().with_seed(seed), any_start(seed));
        let mut rig = Rig::at_rate(size, Rate::hz(1000));
        rig.play_edges(&signal, 400.0);
        rig.assert_flawless(seed);
        assert!(rig.lock_s() < 250.0, "{size:?}: {}", rig.lock_s());
    }
}

fn the_clock_error_is_learnt<S: Station>(size: Size) {
    for (seed, ppm) in (0..).zip([-5000, -1700, -60, 25, 900, 5000]) {
        let module = Module::typical().with_clock_ppm(ppm).with_seed(seed);
        let rig = Rig::after(size, &on_air::<S>(module, any_start(seed)), 1800.0);
        rig.assert_flawless(ppm);
        assert!(rig.lock_s() < 300.0, "{size:?}, {ppm} ppm: {}", rig.lock_s());
        let learnt = rig.now().unwrap().drift_ppb() / 1000;
        assert!((learnt - ppm).abs() <= 30, "{size:?}: {learnt} ppm for {ppm}");
    }
}

fn noise_delays_the_lock<S: Station>(size: Size) {
    let (flips, bursts) = if size == Size::Small { (0.1, 0.1) } else { (0.25, 0.4) };
    for (seed, ppm) in (0..).zip([0, 30, -5000, 5000]) {
        for module in [IDEAL.with_flips(flips), IDEAL.with_bursts(bursts, secs(0.03))] {
            let module = module.with_seed(seed).with_clock_ppm(ppm);
            Rig::after(size, &on_air::<S>(module, any_start(seed)), 1800.0).assert_flawless(module);
        }
    }
}

fn no_noise_yields_a_wrong_time<S: Station>(size: Size) {
    let modules = [
        IDEAL.with_flips(0.33),
        IDEAL.with_flips(0.4),
        IDEAL.with_bursts(0.7, secs(0.03)),
        IDEAL.with_bursts(0.3, secs(0.2)),
        IDEAL.with_bursts(0.3, secs(1.0)),
        IDEAL.with_bursts(0.5, secs(20.0)),
        IDEAL.with_spikes(secs(0.7), secs(0.2)),
        IDEAL.with_jitter(secs(0.03)),
    ];
    for (seed, module) in (0..).zip(modules) {
        let module = module.with_seed(seed).with_clock_ppm([0, 40, -3000][seed as usize % 3]);
        Rig::after(size, &on_air::<S>(module, any_start(seed)), 2400.0).assert_honest(module);
    }
}

/// A deafened module ends some pulses early, which always errs towards the same symbols.
fn pulses_cut_short_yield_no_wrong_time<S: Station>(size: Size) {
    let shortest = if matches!(S::NAME, "dcf77" | "msf") { 10 } else { 20 };
    for (seed, percent) in (0..40).zip([3, 10, 20, 35].into_iter().cycle()) {
        let signal = on_air::<S>(IDEAL, any_start(seed).with_nanosecond(0).unwrap());
        let rest = Level::from(S::NAME == "jjy");
        // Each pulse begins at sample 5 of its second.
        let is_cut = |n: u64| {
            n % 100 >= 5 + shortest && any_start(1000 * seed + (n / 100).pow(2)).unix() % 100 < percent
        };
        let samples = (0..).zip(signal.samples(Rate::hz(100), secs(600.0)));
        let mut rig = Rig::new(size);
        rig.play_as(&signal, samples.map(|(n, level)| if is_cut(n) { rest } else { level }), 0.0);
        rig.assert_honest((seed, percent));
    }
}

fn hinted<S: Station>(size: Size, module: Module, seed: u64, error_s: i64) -> Rig<S> {
    let mut rig = Rig::new(size);
    rig.hint(shifted(any_start(seed), error_s));
    rig.play(&on_air::<S>(module.with_seed(seed), any_start(seed)), 0.0..330.0);
    rig
}

fn a_right_hint_hastens_the_lock<S: Station>(size: Size) {
    let mut saved = 0.0;
    for (seed, error_s) in (0..).zip([0, 0, 3, -40, 100, -100, 230, -230]) {
        let rig = hinted::<S>(size, IDEAL, seed, error_s);
        rig.assert_flawless(error_s);
        saved += Rig::after(size, &on_air::<S>(IDEAL, any_start(seed)), 330.0).lock_s() - rig.lock_s();
    }
    // WWVB has no parity, so it needs two readings of each bit in any case, and DCF77 and MSF have so much that one
    // is enough without a hint. Their locks fall a search sooner or later, which is a second.
    assert!(
        saved >= if S::NAME == "jjy" { 8.0 * 5.0 } else { -8.0 },
        "{size:?}: eight hints saved {saved} s"
    );
}

fn a_wrong_hint_is_ignored<S: Station>(size: Size) {
    // Most of these lie one bit from the truth.
    let minutes = [8, -10, 20, 40, 60, -60, 120, 600, 1440, -1440, 14_400, 365 * 1440, -366 * 1440];
    for (seed, minutes) in (0..).zip(minutes) {
        hinted::<S>(size, IDEAL, seed, 60 * minutes).assert_flawless(minutes);
        hinted::<S>(size, IDEAL.with_bursts(0.15, secs(0.3)), seed, 60 * minutes).assert_honest(minutes);
    }
}

#[test]
fn a_receiver_is_a_stage_however_the_blocks_are_cut() {
    let samples: Vec<Level> =
        on_air::<Dcf77>(Module::typical(), utc(NOON)).samples(Rate::hz(50), secs(250.0)).collect();
    let [mut single, mut blocks] = [const { Receiver::<Dcf77>::new(Rate::hz(50)) }; 2];
    let expected: Vec<Event> = samples.iter().filter_map(|&level| single.push(level)).collect();
    let mut events = Vec::new();
    samples.chunks(77).for_each(|block| blocks.process(block, |event| events.push(event)));
    assert!(expected.iter().any(|event| matches!(event, Event::Fix(_))));
    assert_eq!(events, expected);
}

#[test]
fn where_bursts_spoil_a_marker_two_readings_of_a_bit_are_not_enough() {
    // In the first two minutes a burst turns a bit of the year to 1. Another cuts one marker short.
    let signal = on_air::<Wwvb>(IDEAL, shifted(utc(NOON), -6));
    let spoil = |(n, level)| match n - 600 {
        5325..5355 | 11_325..11_355 => Level::HIGH,
        1955..1985 => Level::LOW,
        _ => level,
    };
    for size in [Size::Default, Size::Small] {
        let mut rig = Rig::new(size);
        rig.play_as(&signal, (0..).zip(signal.samples(Rate::hz(100), secs(600.0))).map(spoil), 0.0);
        rig.assert_flawless(());
    }
}

#[test]
fn in_long_bursts_a_lead_must_last() {
    // Here two bits under one parity lead for the 5th of March, for a while.
    let noise =
        IDEAL.with_seed(59).with_flips(43.0 / 510.0).with_bursts(45.0 / 255.0, Duration::from_millis(365));
    let module = (noise.with_jitter(Duration::from_millis(27)).with_delay(Duration::from_millis(59)))
        .with_inversion(true)
        .with_stretch_ms(-1)
        .with_clock_ppm(-1);
    let transmitter = Transmitter::<Msf>::new(utc("2000-12-31T23:59:00.163Z")).with_leap(Leap::Delete);
    let mut rig = Rig::at_rate(Size::Default, Rate::hz(40));
    rig.play(&module.receive(transmitter), 0.0..2400.0);
    rig.assert_flawless(());
}

#[test]
fn a_lone_fold_learns_a_fast_drift_from_its_own_steps() {
    let module = IDEAL.with_stretch_ms(-30).with_clock_ppm(-4819);
    let transmitter = Transmitter::<Dcf77>::new(utc("2060-08-11T23:41:13.892531Z")).with_seed(71);
    Rig::after(Size::Small, &module.receive(transmitter), 300.0).assert_flawless(());
}

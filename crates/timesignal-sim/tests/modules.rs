//! Each fault has the size that was asked for, and the truth is true.

use core::time::Duration;

use proptest::prelude::*;
use timesignal_core::{Instant, Leap, Level, Rate, Utc};
use timesignal_sim::{Dcf77, Jjy, Module, Msf, Signal, Station, Transmitter, Wwvb};

const LENGTH: Duration = Duration::from_secs(1000);

fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// Starts in the pause at the end of a second.
fn heard<S: Station>(module: Module) -> Signal<S> {
    module.receive(Transmitter::new("2026-12-20T05:59:59.9Z".parse().unwrap()))
}

fn edges_ms<S: Station>(module: Module) -> Vec<f64> {
    heard::<S>(module).runs(LENGTH).map(|run| run.until.as_nanos() as f64 / 1e6).collect()
}

fn samples(module: Module) -> Vec<Level> {
    heard::<Wwvb>(module).samples(Rate::hz(200), LENGTH).collect()
}

/// Which samples the module gets wrong.
fn errors(module: Module) -> Vec<bool> {
    samples(module).iter().zip(samples(Module::ideal())).map(|(&heard, sent)| heard != sent).collect()
}

fn share(errors: &[bool]) -> f64 {
    errors.iter().filter(|&&is_wrong| is_wrong).count() as f64 / errors.len() as f64
}

#[test]
fn delay_moves_both_edges_and_stretch_the_second() {
    let module = Module::ideal().with_delay(ms(50)).with_stretch_ms(-30);
    assert_eq!(edges_ms::<Wwvb>(module)[..4], [150.0, 920.0, 1150.0, 1320.0]);
    assert_eq!(edges_ms::<Jjy>(module)[..4], [150.0, 320.0, 1150.0, 1920.0]);
}

#[test]
fn a_fast_clock_counts_more_time() {
    let module = Module::ideal().with_clock_ppm(5000);
    assert_eq!(edges_ms::<Wwvb>(module)[..3], [100.5, 904.5, 1105.5]);
    let (signal, utc) = (heard::<Wwvb>(module), "2026-12-20T06:00:01Z".parse().unwrap());
    assert_eq!(signal.utc_at(Instant::from_nanos(1_105_500_000)), utc);
    assert_eq!(signal.error_s(Instant::from_nanos(1_005_500_000), utc), -0.1);
    assert_eq!(signal.instant_of(Utc::MIN), None);
}

#[test]
fn jitter_has_its_standard_deviation() {
    let (moved, ideal) =
        (edges_ms::<Wwvb>(Module::ideal().with_jitter(ms(10))), edges_ms::<Wwvb>(Module::ideal()));
    let squares: f64 = moved.iter().zip(&ideal).map(|(moved, ideal)| (moved - ideal).powi(2)).sum();
    assert!(((squares / ideal.len() as f64).sqrt() - 10.0).abs() < 0.5);
}

#[test]
fn noise_hits_its_share_of_the_samples() {
    let cases = [
        (Module::ideal().with_inversion(true), 1.0),
        (Module::ideal().with_flips(0.4), 0.4),
        (Module::ideal().with_bursts(0.6, ms(30)), 0.3),
        (Module::ideal().with_spikes(ms(180), ms(40)), 0.1),
        (Module::ideal().with_startup_junk(LENGTH / 2), 0.25),
    ];
    for (module, expected) in cases {
        assert!((share(&errors(module)) - expected).abs() < 0.01, "{module:?}");
    }
}

#[test]
fn a_dropout_holds_the_line_for_its_span_only() {
    let module = Module::ideal().with_dropout(ms(10_000), ms(20_000), Level::HIGH);
    assert!(samples(module)[2000..6000].iter().all(|&level| level == Level::HIGH));
    let errors = errors(module);
    assert_eq!((share(&errors[..2000]), share(&errors[6000..])), (0.0, 0.0));
}

#[test]
fn the_seed_chooses_the_noise() {
    assert_eq!(samples(Module::typical().with_seed(1)), samples(Module::typical().with_seed(1)));
    let flips = |seed: u64| errors(Module::ideal().with_flips(0.5).with_seed(seed));
    let differences: Vec<bool> = flips(1).iter().zip(flips(2)).map(|(&one, two)| one != two).collect();
    assert!((share(&differences) - 0.5).abs() < 0.01);
}

#[test]
fn the_truth_counts_leap_seconds() {
    let truth = |start: &str, leap: Leap, millis: u64| {
        let signal = Module::ideal().receive(Transmitter::<Msf>::new(start.parse().unwrap()).with_leap(leap));
        signal.utc_at(Instant::from_millis(millis)).to_string()
    };
    assert_eq!(truth("2030-06-30T23:58:30Z", Leap::Insert, 90_250), "2030-06-30T23:59:60.250Z");
    assert_eq!(truth("2030-06-30T23:58:30Z", Leap::Insert, 151_000), "2030-07-01T00:01:00Z");
    assert_eq!(truth("2030-06-30T23:58:30Z", Leap::Absent, 90_000), "2030-07-01T00:00:00Z");
    assert_eq!(truth("2030-06-30T23:58:30Z", Leap::Delete, 89_000), "2030-07-01T00:00:00Z");
    assert_eq!(truth("2030-06-30T23:59:60Z", Leap::Insert, 1000), "2030-07-01T00:00:00Z");
}

fn any_span() -> impl Strategy<Value = Duration> {
    prop_oneof![8 => (1..3000_u64).prop_map(ms), 1 => Just(Duration::ZERO), 1 => Just(Duration::MAX)]
}

fn any_module() -> impl Strategy<Value = Module> {
    (prop::array::uniform8(any_span()), any::<(u64, bool, i16, i32)>(), -0.1..1.1).prop_map(
        |(spans, (seed, is_inverted, stretch, ppm), share)| {
            (Module::ideal().with_seed(seed).with_inversion(is_inverted).with_clock_ppm(ppm >> (seed % 32)))
                .with_stretch_ms(stretch >> (seed % 16))
                .with_delay(spans[0])
                .with_jitter(spans[1] / 50)
                .with_spikes(spans[2].max(ms(1)), spans[3])
                .with_bursts(share, spans[4].max(ms(1)))
                .with_dropout(spans[5], spans[6], Level::LOW)
                .with_startup_junk(spans[7])
        },
    )
}

fn any_transmitter<S: Station>() -> impl Strategy<Value = Transmitter<S>> {
    let (first, last) = (Utc::MIN.unix(), 253_402_300_799);
    let unix = prop_oneof![first..=last, Just(first), Just(last), 1_483_228_700..1_483_228_799_i64];
    (unix, prop::sample::select(&[Leap::Absent, Leap::Insert, Leap::Delete]), any::<i8>()).prop_map(
        |(unix, leap, dut1)| {
            Transmitter::new(Utc::from_unix(unix).unwrap()).with_leap(leap).with_dut1_tenths(dut1)
        },
    )
}

fn samples_lie_on_runs<S: Station>(signal: Signal<S>, rate: Rate) -> bool {
    let mut runs = signal.runs(ms(70_000)).peekable();
    (0..).zip(signal.samples(rate, ms(70_000))).all(|(n, level)| {
        while runs.next_if(|run| run.until <= rate.instant(n)).is_some() {}
        runs.peek().is_some_and(|run| run.level == level)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(128)
    })]

    #[test]
    fn samples_and_runs_are_one_signal(
        module in any_module(),
        (wwvb, dcf77) in (any_transmitter::<Wwvb>(), any_transmitter::<Dcf77>()),
        (msf, jjy) in (any_transmitter::<Msf>(), any_transmitter::<Jjy>()),
        rate in (1..2000_u32, 1..9_u32).prop_map(|(ticks, seconds)| Rate::ratio(ticks, seconds)),
    ) {
        prop_assert!(samples_lie_on_runs(module.receive(wwvb), rate));
        prop_assert!(samples_lie_on_runs(module.receive(dcf77), rate));
        prop_assert!(samples_lie_on_runs(module.receive(msf), rate));
        prop_assert!(samples_lie_on_runs(module.receive(jjy), rate));
    }

    #[test]
    fn the_truth_goes_both_ways(ppm in -9000..9000, leap in 0..3_usize, nanos in 0..300_000_000_000_u64) {
        let leap = [Leap::Absent, Leap::Insert, Leap::Delete][leap];
        let transmitter = Transmitter::<Wwvb>::new("2016-12-31T23:57:31.5Z".parse().unwrap()).with_leap(leap);
        let (signal, instant) = (Module::ideal().with_clock_ppm(ppm).receive(transmitter), Instant::from_nanos(nanos));
        prop_assert!(signal.instant_of(signal.utc_at(instant)).unwrap().nanos_since(instant).abs() <= 1100);
    }
}

#[test]
fn timed_bursts_keep_true_time() {
    let module = Module::ideal().with_timed_bursts(ms(950), ms(10_000), ms(100), Level::HIGH);
    let wrong: Vec<usize> =
        errors(module).iter().enumerate().filter(|(_, is)| **is).map(|(n, _)| n).collect();
    assert_eq!(wrong, (0..100).flat_map(|n| 2000 * n + 190..2000 * n + 210).collect::<Vec<_>>());
    let edges = edges_ms::<Wwvb>(module.with_clock_ppm(1000));
    assert!(edges.iter().any(|edge| (edge - 990_950.0 * 1.001).abs() < 0.001));
}

#[test]
fn ragged_ends_are_only_ever_late() {
    let (ragged, ideal) =
        (edges_ms::<Dcf77>(Module::ideal().with_ragged_ends(ms(20))), edges_ms::<Dcf77>(Module::ideal()));
    let delays: Vec<f64> = ragged.iter().zip(ideal).map(|(ragged, ideal)| ragged - ideal).collect();
    assert!(delays.iter().all(|&delay| delay >= 0.0) && delays.iter().step_by(2).all(|&delay| delay == 0.0));
    assert!((delays.iter().sum::<f64>() / (delays.len() / 2) as f64 - 20.0).abs() < 2.0);
}

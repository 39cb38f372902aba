//! Input that holds no time, and input at the limits of its types.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use timesignal::{Century, Clock, Dcf77, Instant, Jjy, Level, Msf, Rate, Utc, Wwvb};
use timesignal_sim::Station;

use crate::rig::*;

for_every_receiver!(
    noise_gives_no_time,
    another_station_gives_no_time,
    one_minute_in_a_loop_gives_no_lasting_time,
    shuffled_seconds_give_no_time,
    any_calls_in_any_order_are_safe,
    the_ends_of_time_are_safe,
    a_faint_or_offset_level_serves,
);

const RATE: Rate = Rate::hz(100);

fn recording<S: Station>(seconds: f64) -> Vec<Level> {
    on_air::<S>(IDEAL, utc(NOON)).samples(RATE, secs(seconds)).collect()
}

#[track_caller]
fn assert_no_time<S: Station>(size: Size, samples: &[Level], case: impl std::fmt::Debug) {
    for is_hinted in [false, true] {
        let mut rig = Rig::<S>::new(size);
        if is_hinted {
            rig.hint(utc(NOON));
        }
        rig.play_as(&on_air(IDEAL, utc(NOON)), samples.iter().copied(), 0.0);
        assert!(rig.claims.is_empty(), "{size:?}, {case:?}, hinted {is_hinted}: {:?}", rig.claims[0]);
    }
}

fn noise_gives_no_time<S: Station>(size: Size) {
    for piece_s in [0.01, 0.1, 0.25, 1.0] {
        let noise = on_air::<S>(IDEAL.with_bursts(1.0, secs(piece_s)), utc(NOON));
        assert_no_time::<S>(size, &noise.samples(RATE, secs(1800.0)).collect::<Vec<_>>(), piece_s);
    }
}

fn another_station_gives_no_time<S: Station>(size: Size) {
    let recordings = [recording::<Wwvb>, recording::<Dcf77>, recording::<Msf>, recording::<Jjy>];
    for (name, record) in ["wwvb", "dcf77", "msf", "jjy"].into_iter().zip(recordings) {
        if name != S::NAME {
            assert_no_time::<S>(size, &record(1200.0), name);
        }
    }
}

fn one_minute_in_a_loop_gives_no_lasting_time<S: Station>(size: Size) {
    for (n, minute) in recording::<S>(240.0).chunks(6000).enumerate() {
        let mut rig = Rig::<S>::new(size);
        rig.play_as(&on_air(IDEAL, utc(NOON)), minute.repeat(15).into_iter(), 0.0);
        if matches!(S::NAME, "dcf77" | "msf") {
            // Their first flawless minute is as good as a live one. The repeats must end the lock for good.
            assert!(
                rig.claims.iter().all(|claim| claim.at_s() < 250.0),
                "{size:?}, minute {n}: {:?}",
                rig.losses
            );
        } else {
            assert!(rig.claims.is_empty(), "{size:?}, minute {n}: {:?}", rig.claims[0]);
        }
    }
}

fn shuffled_seconds_give_no_time<S: Station>(size: Size) {
    // Every marker stays in place, and each second comes from any minute of any year.
    let minutes: Vec<Vec<Level>> = (0..32)
        .map(|seed| on_air::<S>(IDEAL, any_start(seed).minute_start(0)).samples(RATE, secs(60.0)).collect())
        .collect();
    let second = |n: usize| &minutes[any_start(n as u64).nanosecond() as usize % 32][n % 60 * 100..][..100];
    assert_no_time::<S>(size, &(0..3600).flat_map(second).copied().collect::<Vec<_>>(), ());
}

fn extreme() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..64_u32, any::<bool>())
        .prop_map(|(n, shift, is_top)| if is_top { !(n >> shift) } else { n >> shift })
}

fn any_calls_in_any_order_are_safe<S: Station>(size: Size) {
    let config =
        Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let calls = prop::collection::vec((0..6, extreme(), any::<i8>()), 1..40);
    let property = |(ticks, seconds, is_locked, calls): (u64, u64, bool, Vec<(i32, u64, i8)>)| {
        let mut rig = match is_locked {
            true => Rig::after(size, &on_air::<S>(IDEAL, utc(NOON)), 150.0),
            false => Rig::at_rate(size, Rate::ratio(ticks as u32, seconds as u32)),
        };
        for (call, number, level) in calls {
            let (before, level) = (rig.instant(), Level::new(level));
            let near = before.offset(number as i64 % 20_000_000_000);
            let events = match call {
                0 => (0..number % 900)
                    .filter_map(|n| rig.push(Level::new(level.get() ^ (number >> (n / 9 % 57)) as i8)))
                    .count(),
                1 => std::iter::from_fn(|| rig.hold(level, near)).take(1000).count(),
                2 => std::iter::from_fn(|| rig.skip(near)).take(1000).count(),
                3 => std::iter::from_fn(|| rig.skip(Instant::from_nanos(number))).take(1000).count(),
                4 => rig.hold(level, Instant::from_nanos(number)).iter().count(),
                _ => {
                    rig.hint(Utc::MIN.minute_start(number as i32).minute_start((number >> 32) as i32));
                    0
                }
            };
            prop_assert!(events < 1000 && rig.instant() >= before);
            prop_assert_eq!(rig.status().lock(), rig.now().map(|fix| fix.lock()));
        }
        Ok(())
    };
    TestRunner::new(config).run(&(extreme(), extreme(), any::<bool>(), calls), property).unwrap();
}

fn the_ends_of_time_are_safe<S: Station>(size: Size) {
    let signal = on_air::<S>(IDEAL, utc(NOON));
    let mut rig = Rig::<S>::new(size);
    while rig.skip(Instant::from_nanos(u64::MAX) - secs(300.0)).is_some() {}
    let fixes = signal.samples(RATE, secs(600.0)).filter_map(|level| rig.push(level).and(rig.now())).count();
    assert!(fixes > 0);
    assert_eq!(rig.instant(), Instant::from_nanos(u64::MAX));

    for (first_year, start) in [(1900, "1900-01-01T00:00"), (9900, "9999-12-31T23:55")] {
        let mut rig = Rig::with(size, RATE, Century::starting(first_year).unwrap(), Clock::new());
        rig.play(&on_air::<S>(IDEAL, utc(start)), 0.0..600.0);
        assert!(rig.seconds.len() > 590);
    }
}

fn a_faint_or_offset_level_serves<S: Station>(size: Size) {
    for (low, high) in [(i8::MIN, i8::MAX), (0, 127), (-120, -60), (20, -20)] {
        let levels = recording::<S>(260.0)
            .into_iter()
            .map(|level| Level::new(if level.get() > 0 { high } else { low }));
        let mut rig = Rig::<S>::new(size);
        rig.play_as(&on_air(IDEAL, utc(NOON)), levels, 0.0);
        rig.assert_flawless((low, high));
    }
}

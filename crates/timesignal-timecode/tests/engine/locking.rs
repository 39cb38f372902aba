use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use timesignal_core::{Century, Drift, Instant, Obstacle, Utc};
use timesignal_timecode::{Reading, Risk, Soft};

use crate::bench::*;
use crate::utc;

fn heard<const SECONDS: usize>(
    seed: u64,
    hint_minutes: Option<i32>,
    seconds: u64,
    ratio: f32,
) -> Bench<SECONDS> {
    let mut bench = Bench::new(any_start(seed), seed);
    if let Some(minutes) = hint_minutes {
        bench.engine.hint(bench.next.minute_start(minutes), Instant::ZERO);
    }
    bench.hear(seconds, ratio);
    bench.assert_never_wrong();
    bench
}

#[test]
fn a_clean_signal_locks_in_two_frames_and_not_in_one() {
    for seed in 0..60 {
        for lock_s in
            [heard::<136>(seed, None, 200, CLEAN).lock_s(), heard::<3480>(seed, None, 200, CLEAN).lock_s()]
        {
            assert!((61.0..=130.0).contains(&lock_s), "{}: {lock_s}", any_start(seed));
        }
    }
}

#[test]
fn a_smaller_risk_takes_longer_and_a_larger_is_refused() {
    let total_s = |risk| {
        let lock_s = |seed| {
            let mut bench = heard::<600>(seed, None, 0, CLEAN);
            bench.engine.set_risk(risk);
            bench.hear(400, CLEAN);
            bench.lock_s()
        };
        (0..10).map(lock_s).sum::<f64>()
    };
    assert_eq!([Risk::one_in(0), Risk::one_in(160_000)], [Risk::default(); 2]);
    assert_ne!(Risk::one_in(170_000), Risk::DEFAULT);
    let [usual, tight] = [Risk::DEFAULT, Risk::one_in(100_000_000)].map(total_s);
    assert!(tight.is_finite() && tight >= usual + 10.0 * 15.0, "{usual} {tight}");
}

#[test]
fn minutes_add_up_where_no_single_frame_can_be_read() {
    // One bit in six is wrong.
    for seed in 0..20 {
        heard::<2400>(seed, None, 2400, WEAK).assert_locked();
        assert_eq!(heard::<136>(seed, None, 600, WEAK).now(), None);
    }
}

#[test]
fn a_right_hint_hastens_the_lock() {
    // In noise it is the margin that takes the time, and a hint leaves that alone.
    for (ratio, share) in [(CLEAN, 0.95), (1.5, 1.0)] {
        let total = |hint| (0..20).map(|seed| heard::<2400>(seed, hint, 1200, ratio).lock_s()).sum::<f64>();
        let (hinted, unhinted) = (total(Some(3)), total(None));
        assert!(hinted <= share * unhinted, "{ratio}: {hinted} against {unhinted}");
    }
}

#[test]
fn a_wrong_hint_changes_nothing() {
    for (seed, minutes) in (0..40).zip([10, -20, 60, -1440, 1440, 525_600, i32::MAX].into_iter().cycle()) {
        heard::<2400>(seed, Some(minutes), 2400, WEAK).assert_locked();
    }
}

#[test]
fn random_data_has_a_best_time_but_no_lock() {
    for seed in 0..10 {
        let mut bench = heard::<2400>(seed, Some(0), 0, CLEAN);
        for _ in 0..7200 {
            // The markers are true, and every other bit is a sure toss of a coin.
            let sure = |bit: bool| if bit { 100 } else { -100 };
            let soft = Soft::new(sure(bench.random.rand_float() < 0.5), sure(bench.bits()[1] == Some(true)));
            bench.take(soft);
        }
        assert_eq!(bench.fixes, []);
    }
}

#[test]
fn readings_that_are_surer_than_they_should_be_give_no_wrong_time() {
    for seed in 0..100 {
        let mut bench = heard::<600>(seed, None, 0, CLEAN);
        bench.hear_claims(900, 5, 0.12);
        bench.assert_never_wrong();
    }
}

#[test]
fn silence_gives_no_minute_whatever_the_hint() {
    let bench = heard::<2400>(0, Some(0), 3000, SILENT);
    assert_eq!(
        (bench.now(), bench.status().obstacle(), bench.status().progress()),
        (None, Some(Obstacle::NoMinute), 0)
    );
}

#[test]
fn a_good_signal_is_found_behind_a_bad_past() {
    let mut bench = Bench::<2400>::new(utc("2031-03-03T03:03"), 0);
    for _ in 0..3000 {
        let [a, b] = [(); 2].map(|()| bench.random.rand_i32() >> 24);
        bench.take(Soft::new(a, b));
    }
    bench.hear(330, CLEAN);
    bench.assert_locked();
}

#[test]
fn an_interruption_drops_the_evidence() {
    let mut bench = heard::<2400>(0, None, 0, CLEAN);
    for _ in 0..10 {
        bench.hear(48, CLEAN);
        bench.engine.interrupt();
    }
    assert_eq!(bench.fixes, []);
}

#[test]
fn the_century_places_the_year() {
    let mut bench = Bench::<136>::new(utc("2150-06-17T20:43:20"), 0);
    bench.engine.set_century(Century::starting(2090).unwrap());
    bench.hear(140, CLEAN);
    bench.assert_locked();
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_calls_in_any_order_are_safe(calls in prop::collection::vec((0..5, any::<u64>(), 0..64_u32, any::<[i32; 2]>()), 1..30)) {
        let mut bench = heard::<200>(0, None, 130, CLEAN);
        for (call, number, shift, [a, b]) in calls {
            let at = Instant::from_nanos(if a < 0 { !(number >> shift) } else { number >> shift });
            let reading = Reading::new(Soft::new(a, b), at, Duration::from_nanos(number >> shift));
            match call {
                0 => bench.engine.push(reading.with_drift(Drift::new(a >> 8, b as u32 >> 9))),
                1 => bench.engine.hint(Utc::MIN.minute_start(a).minute_start(b), at),
                2 => bench.engine.interrupt(),
                3 => _ = bench.engine.poll(at),
                _ => bench.hear(number % 200, CLEAN),
            }
            prop_assert_eq!(bench.engine.status(at, 0).lock(), bench.engine.clock().at(at).map(|fix| fix.lock()));
        }
    }
}

use core::time::Duration;

use timesignal_core::{Obstacle, Snapshot};

use super::super::following::Record;
use super::*;
use crate::fiction::*;
use crate::{Code, Reading, Soft};

type Tested = Engine<Fiction, 600>;

/// An engine that has heard so many seconds from noon on at this `size`, and has not looked at them.
fn engine(seconds: i64, size: i32) -> Tested {
    let mut engine = Tested::new();
    engine.history = heard(utc(NOON), seconds, |_| size);
    engine.latest = Reading::new(Soft::ERASED, Instant::from_millis(1000 * seconds as u64), Duration::ZERO);
    engine
}

/// Gives it a clock that is ahead by so much, with a bound of 3.5 s.
fn with_clock(mut engine: Tested, ahead_s: i64, record: Record) -> Tested {
    let snapshot = Snapshot::from_time(later(utc(NOON), ahead_s), Duration::from_millis(3500));
    engine.clock.resume(&snapshot, Duration::ZERO, Instant::ZERO);
    engine.record = record;
    engine
}

fn whole(engine: &Tested) -> Attempt {
    Attempt { span: Span::latest(engine.history.len()), terms: TERMS }
}

fn finding(validity: f32) -> Finding {
    Finding { start: utc(NOON), is_summer: false, zone_lead: in_nats(20.0), validity: in_nats(validity) }
}

fn claim(engine: &Tested) -> Option<Claim> {
    if let State::Trying(_, trial) = &engine.state { Some(trial.claim) } else { None }
}

fn terms(engine: &Tested) -> Option<(Nats, Trust)> {
    let State::Searching(attempt, _) = &engine.state else { return None };
    Some((attempt.terms.margin, attempt.terms.trust))
}

#[test]
fn a_hint_runs_on_and_reaches_five_minutes() {
    let minutes = |count: u64| Instant::from_millis(60_000 * count);
    let hint = Hint::new(utc(NOON), minutes(100));
    let agrees = |later| hint.agrees(utc(NOON).minute_start(later), minutes(160));
    assert_eq!([54, 55, 65, 66].map(agrees), [false, true, true, false]);
}

#[test]
fn a_search_waits_for_most_of_a_frame_and_for_its_turn() {
    for (seconds, steps, searches) in [(49, 0, false), (50, 0, true), (20, 0, false), (200, 30, false)] {
        let mut engine = engine(seconds, 56);
        (0..steps).for_each(|_| engine.pace.count_step());
        engine.pass_second();
        assert_eq!(terms(&engine).is_some(), searches, "{seconds}");
    }
}

#[test]
fn a_search_leaves_the_oldest_seconds_out_and_ends_when_its_window_is_gone() {
    let mut engine = engine(600, 56);
    engine.begin_searching();
    (0..8).for_each(|_| engine.pass_second());
    assert!(terms(&engine).is_some());
    engine.pass_second();
    assert!(terms(&engine).is_none());
}

#[test]
fn a_short_window_needs_more_and_a_front_that_claims_less_is_heeded() {
    for (size, trust) in [(56, Trust::FULL), (42, Trust::WARY)] {
        let mut engine = engine(500, size);
        for margin in [12.0, 14.0] {
            engine.begin_searching();
            assert_eq!(terms(&engine), Some((in_nats(margin), trust)));
        }
    }
}

#[test]
fn a_short_window_tells_only_of_progress() {
    let after = |len, size, progress| {
        let mut engine = engine(500, size);
        engine.setback = Setback { obstacle: Obstacle::Misfit, progress };
        engine.search_again(len, TERMS.margin, Trust::FULL);
        (0..100).for_each(|_| engine.work());
        engine.setback.obstacle
    };
    assert_eq!([after(492, 0, 90), after(491, 0, 90)], [Obstacle::NoMinute, Obstacle::Misfit]);
    assert_eq!([after(128, 0, 0), after(128, 12, 0)], [Obstacle::Misfit, Obstacle::NoMinute]);
}

#[test]
fn a_finding_must_be_valid_by_the_margin_with_all_that_is_known_beforehand() {
    let tried = |validity, hint_minutes: Option<i32>, has_misled| {
        let mut engine = engine(500, 56);
        engine.hint = hint_minutes.map(|minutes| Hint::new(utc(NOON).minute_start(minutes), Instant::ZERO));
        engine.has_misled = has_misled;
        engine.try_finding(whole(&engine), finding(validity)).map_err(|setback| setback.obstacle)
    };
    for (least, hint, has_misled) in
        [(12.0, None, false), (-3.0, Some(5), false), (12.0, Some(6), false), (16.0, None, true)]
    {
        assert_eq!(tried(least, hint, has_misled), Ok(()));
        assert_eq!(tried(least - 0.1, hint, has_misled), Err(Obstacle::Unsure));
        assert_eq!(tried(least - 12.1, hint, has_misled), Err(Obstacle::Misfit));
    }
}

#[test]
fn a_finding_is_the_clocks_within_its_bound_and_two_seconds() {
    let bound = with_clock(engine(155, 56), 0, Record::NONE).clock_at_latest().unwrap().uncertainty();
    let reach = bound.as_secs() as i64 + 2;
    for (ahead_s, is_own) in [(-reach - 1, false), (-reach, true), (reach, true), (reach + 1, false)] {
        let mut engine = with_clock(engine(155, 56), ahead_s, Record::ESTABLISHED);
        engine.try_finding(whole(&engine), finding(40.0)).unwrap();
        assert_eq!(matches!(claim(&engine), Some(Claim::Found { is_clocks: true })), is_own, "{ahead_s}");
        assert_eq!(terms(&engine), (!is_own).then_some((in_nats(24.0), Trust::FULL)));
    }
}

#[test]
fn the_law_speaks_for_one_zone_until_the_other_has_lasted() {
    let mut engine = engine(0, 0);
    let (lawful, odd) = (finding(0.0), Finding { is_summer: true, ..finding(0.0) });
    assert_eq!([&lawful, &odd].map(|found| engine.zone_lead(found)), [29, 11]);
    (0..599).for_each(|_| engine.pass_second());
    assert_eq!(engine.zone_lead(&odd), 11);
    engine.pass_second();
    assert_eq!([&odd, &lawful, &odd].map(|found| engine.zone_lead(found)), [20, 29, 11]);
}

#[test]
fn frames_break_at_the_end_of_a_month_and_at_the_hours_beside_a_change_of_zone() {
    static AHEAD: Code = Code { names_next_minute: true, ..CODE };
    static ZONELESS: Code = Code { summer: None, ..CODE };
    for (code, start, seconds, unbroken) in [
        (&CODE, "2030-01-31T23:50", 539, None),
        (&CODE, "2030-01-31T23:50", 540, Some(0)),
        (&CODE, "2030-01-31T23:50", 700, Some(99)),
        (&CODE, "2030-03-31T00:50", 599, None),
        (&CODE, "2030-03-31T00:50", 700, Some(100)),
        (&AHEAD, "2030-03-31T00:50", 700, Some(160)),
        (&ZONELESS, "2030-03-31T00:50", 700, None),
        (&CODE, "2030-03-30T22:50", 700, None),
        (&CODE, "2030-03-30T23:50", 700, Some(100)),
        (&CODE, "2030-03-31T01:20", 2500, Some(100)),
        (&CODE, "2030-03-31T02:20", 2500, None),
    ] {
        let engine = Tested { code, ..Tested::new() };
        assert_eq!(engine.unbroken_seconds(utc(start), seconds), unbroken, "{start} {seconds}");
    }
}

#[test]
fn a_told_time_has_its_lead_beyond_the_margin_to_spare_and_one_trial_at_a_time() {
    let mut engine = engine(100, 0);
    for (lead, spare) in [(11.0, None), (17.0, Some(5.0)), (30.0, Some(5.0))] {
        engine.try_told(later(utc(NOON), 100), in_nats(lead), 100);
        let told = claim(&engine)
            .and_then(|claim| if let Claim::Told { spare, .. } = claim { Some(spare) } else { None });
        assert_eq!(told, spare.map(in_nats));
    }
}

#[test]
fn only_the_clocks_own_time_on_trial_outlasts_a_bad_second() {
    let resumed = Claim::Resumed { leads: false };
    for (claim, record, stands) in [
        (resumed, Record::ESTABLISHED, true),
        (resumed, Record::NONE, false),
        (Claim::Told { is_clocks: true, spare: in_nats(50.0) }, Record::ESTABLISHED, false),
    ] {
        let mut engine = with_clock(engine(120, 56), 0, record);
        engine.history = heard(utc(NOON), 120, |slot| if slot == crate::Slot::a(40) { -56 } else { 56 });
        engine.begin_trial(whole(&engine), utc(NOON), Some(false), claim);
        let result = (0..10).try_for_each(|_| engine.replay());
        assert_eq!(result.is_ok() && !engine.has_misled, stands, "{claim:?}");
    }
}

#[test]
fn a_trial_ends_in_a_lock_only_on_honest_readings_that_do_not_doubt_the_time() {
    use Standing::*;
    let verdict = |claim, standing, deserved| {
        let mut engine = with_clock(engine(120, 56), 0, Record::NONE);
        engine.begin_trial(whole(&engine), utc(NOON), Some(false), claim);
        match (engine.judge(whole(&engine), claim, standing, deserved), &engine.state) {
            (Err(setback), _) if setback.obstacle == Obstacle::Unsure => 'u',
            (Err(_), _) => 'm',
            (_, State::Following(_)) => 'L',
            (_, State::Searching(attempt, _)) if attempt.terms.trust == Trust::WARY => 'w',
            (_, State::Searching(..)) => 's',
            _ => 'd',
        }
    };
    // Locked, unsure, misfit, searched again, or again warily, or dropped. A row for full trust, less, and none.
    for (claim, rows) in [
        (Claim::Found { is_clocks: true }, ["LLmum", "wwwww", "mmmmm"]),
        (Claim::Resumed { leads: true }, ["LLsLd", "ssssd", "ssssd"]),
        (Claim::Resumed { leads: false }, ["ssssd", "ssssd", "ssssd"]),
        (Claim::Told { is_clocks: true, spare: Nats::ZERO }, ["LLmLm", "mmmmm", "mmmmm"]),
    ] {
        for (deserved, row) in [Some(Trust::FULL), Some(Trust::WARY), None].into_iter().zip(rows) {
            let found = [Fresh, Confirmed, Doubtful, Lapsed, Refuted]
                .map(|standing| verdict(claim, standing, deserved));
            assert!(row.chars().eq(found), "{claim:?} {deserved:?}: {found:?}");
        }
    }
}

#[test]
fn a_lock_keeps_the_record_only_of_the_clocks_own_time() {
    for is_clocks in [false, true] {
        let mut engine = with_clock(engine(120, 56), 0, Record::ESTABLISHED);
        engine.begin_trial(whole(&engine), utc(NOON), Some(false), Claim::Found { is_clocks });
        engine.lock(is_clocks);
        assert_eq!(engine.record.is_established(&CODE), is_clocks);
    }
}

use core::time::Duration;

use timesignal_core::{Clock, Instant, Snapshot};

use super::*;
use crate::Slot;
use crate::fiction::*;
use crate::history::{History, Span};

fn frames(history: &History<600>) -> Frames<'_> {
    let window = history.window(Span::latest(history.len()));
    Frames { window, second: 0, period: 60, blind: Bits::NONE, terms: &TERMS }
}

fn search(history: &History<600>) -> Result<Finding, Obstacle> {
    let mut search = Search::NEW;
    let mut step = || search.step(&CODE, frames(history).window, &TERMS, Century::DEFAULT).transpose();
    core::iter::repeat_with(&mut step).flatten().next().unwrap().map_err(|setback| setback.obstacle)
}

/// Flawless minutes, but that of the fixed bits only the marker is heard, at this size.
fn with_marker(minutes: i64, size: i32) -> History<600> {
    heard(utc(NOON), 60 * minutes, |slot| if slot.is_b() { size * i32::from(slot.second() == 0) } else { 56 })
}

#[test]
fn what_the_second_lacks_of_the_margin_is_paid_by_the_advancing_minute() {
    // Its one changing bit pays 7 nats, and two markers lead by 14, 7.25, 4.75 and 3.
    let validity = |size| search(&with_marker(2, size)).map(|found| found.validity);
    assert_eq!(validity(29), validity(56).map(|whole| whole - in_nats(4.75)));
    assert!(validity(56).is_ok());
    assert_eq!([19, 12].map(validity), [Err(Obstacle::NoMinute); 2]);
}

#[test]
fn validity_is_what_chance_must_hit_less_all_that_speaks_against_the_time() {
    let concluded = |flag, inverse| {
        let history = heard(utc(NOON), 60, |slot| if slot == ZONE { flag } else { inverse });
        let named = Named { time: TimeOfDay { hour: 13, minute: 0 }, lead: in_nats(5.0) };
        let found = conclude(&CODE, &frames(&history), named, utc(NOON).date(), in_nats(2.0)).unwrap();
        assert_eq!(found.start, utc(NOON).minute_start(-60 * i32::from(found.is_summer)));
        (found.is_summer, found.zone_lead.to_num::<f32>(), (found.validity * 10).round().to_num::<i32>())
    };
    // 3 for the markers, 34 bits less the minutes of a century, 5 for the advancing minute, and 2 off for the date.
    assert_eq!(concluded(56, 12), (false, 8.5, 118));
    assert_eq!(concluded(56, -12), (false, 5.5, 103));
    assert_eq!(concluded(-56, 12), (true, 5.5, 103));
    assert_eq!(concluded(12, -56), (true, 5.5, 103));
    assert_eq!(concluded(0, 0), (false, 0.0, 118));
}

#[test]
fn the_date_is_taken_from_the_longer_side_of_midnight() {
    let history = heard(utc(NOON), 480, |_| 0);
    let day =
        |hour, minute| Named { time: TimeOfDay { hour, minute }, lead: Nats::ZERO }.day(&frames(&history));
    assert_eq!([day(23, 57), day(23, 56)], [(3..8, 1), (4..8, 1)]);
    assert_eq!([day(23, 55), day(23, 0), day(22, 57)], [(0..5, 0), (0..8, 0), (0..8, 0)]);
}

#[test]
fn one_place_counts_in_full_to_just_past_the_margin_and_little_beyond() {
    let history = heard(utc(NOON), 0, |_| 0);
    let worth = |sum| frames(&history).discounted(in_nats(sum)).to_num::<f32>();
    assert_eq!([13.0, 14.0, 26.0, -26.0].map(worth), [13.0, 14.0, 16.0, -16.0]);
}

#[test]
fn a_marker_is_unheard_beside_the_others_and_blinds_the_next_second() {
    let mut code = CODE;
    code.fixed.ones = Bits::new(0, Bits::seconds(&[9, 30, 59]));
    let blind = |code: &Code, weak_second, size: i32| {
        // The fiction has zeros in these places, so a negative size reads as a marker.
        let history = heard(utc(NOON), 120, |slot| if slot == Slot::b(weak_second) { -size } else { -56 });
        frames(&history).blind_seconds(code).masks()
    };
    assert_eq!([blind(&code, 9, 19), blind(&code, 9, 12)], [(0, 0), (1 << 10, 1 << 10)]);
    assert_eq!(blind(&code, 59, 0), (1, 1));
    code.fixed.ones = Bits::new(0, Bits::seconds(&[9]));
    assert_eq!(blind(&code, 9, -56), (0, 0));
}

#[test]
fn a_marker_is_heard_once_a_minute_however_often_the_time_is_sent() {
    let mut code = CODE;
    code.fixed.ones = Bits::new(0, Bits::seconds(&[9, 29]));
    let history = heard(utc(NOON), 60, |slot| if slot == Slot::b(29) { -56 } else { 0 });
    assert_eq!(Frames { period: 20, ..frames(&history) }.blind_seconds(&code).masks().0, 1 << 10);
}

#[test]
fn costs_in_a_row_are_those_of_each_word_alone() {
    let tally = frames::Tally::new(&CODE.minute, &|slot| in_nats(f32::from(slot.second()) - 3.5));
    let words = || CODE.minute.words(0).take(60);
    let by_bits = |word: crate::field::Word| {
        let differs = |(place, _): &(usize, _)| (word.0 ^ tally.likeliest.0) >> place & 1 == 1;
        let slots = CODE.minute.slots().iter().enumerate().filter(differs);
        slots.map(|(_, slot): (_, &Slot)| in_nats(f32::from(slot.second()) - 3.5).abs()).sum::<Nats>()
    };
    assert!(tally.costs(words()).eq(words().map(by_bits)));
    assert!(words().all(|word| tally.cost(word) == by_bits(word)));
}

#[test]
fn a_date_from_after_midnight_is_a_day_later_than_the_start() {
    let history = heard(utc(NOON), 480, |_| 0);
    let named = Named { time: TimeOfDay { hour: 23, minute: 58 }, lead: Nats::ZERO };
    let found = conclude(&CODE, &frames(&history), named, utc(NOON).date(), Nats::ZERO).unwrap();
    assert_eq!(found.start, utc("2030-01-09T22:58"));
}

#[test]
fn a_sum_ends_with_its_frames() {
    let history = with_marker(3, 56);
    assert_eq!([0..1, 1..3, 0..9].map(|range| frames(&history).sum(Slot::b(0), range)), [7, 14, 21]);
}

#[test]
fn the_second_leads_by_what_its_best_rival_costs_more() {
    let lead = |rival_size: i32| {
        let history = heard(utc(NOON), 60, |slot| match slot {
            _ if slot == Slot::b(0) => 56,
            _ if slot == Slot::b(20) => -rival_size,
            _ => 0,
        });
        // The fixed bits are those of a whole minute, however often the time is sent.
        let (frames, mut search) = (Frames { period: 20, ..frames(&history) }, SecondSearch::NEW);
        let found = core::iter::repeat_with(|| search.step(&CODE, &frames).transpose()).flatten().next();
        found.unwrap().ok()
    };
    assert_eq!([0, 12, 29].map(lead), [Some((0, in_nats(7.0))), Some((0, in_nats(5.5))), None]);
}

/// The result of a search near a clock that is behind by so much, with a bound of 0.9 s.
fn nearest(start: Utc, history: &History<600>, behind_ms: i64) -> Nearest {
    let told_ms = 1000 * history.len() as i64 - behind_ms;
    let told = later(start, told_ms / 1000).with_nanosecond(1_000_000 * (told_ms % 1000) as u32).unwrap();
    let mut clock = Clock::new();
    clock.resume(&Snapshot::from_time(told, Duration::from_millis(900)), Duration::ZERO, Instant::ZERO);
    let (mut search, _) =
        NearSearch::new(&CODE, &clock.at(Instant::ZERO).unwrap(), 0, history.len()).unwrap();
    let step = || search.step(&CODE, frames(history).window, Trust::FULL);
    core::iter::repeat_with(step).flatten().next().unwrap()
}

#[test]
fn a_near_search_expects_each_minutes_own_bits_and_charges_for_a_second_outside_the_bound() {
    let start = later(utc(NOON), 59);
    let history = heard(start, 60, |_| 56);
    // 94 bits gain ln 2 each, less 3 for the chance of silence, and 15 outside the bound.
    for (behind_ms, lead) in [(-1250, 47), (-750, 62), (250, 62), (850, 62), (1250, 47)] {
        let found = nearest(start, &history, behind_ms);
        assert_eq!((found.start, found.lead.round()), (start, Nats::ONE * lead), "{behind_ms}");
    }
}

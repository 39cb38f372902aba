//! Codes of other kinds than Atlantis's.

use std::time::Duration;

use timesignal_core::{Century, Fix, Instant, Utc};
use timesignal_timecode::{Bits, Code, Coded, Engine, Field, Parity, Pattern, Reading, Report, Slot, Soft};

use crate::bench::{SURE, any_start};
use crate::utc;

const fn a(second: u8) -> Slot {
    Slot::a(second)
}

const fn b(second: u8) -> Slot {
    Slot::b(second)
}

/// It sends its time three times a minute, in binary and in both bits, with a twelve-hour clock and five parities.
struct Lemuria;

const LEMURIAN_PARITIES: &[Parity] = &[
    Parity::over(a(17), Bits::new(Bits::span(2, 4), Bits::span(2, 4))),
    Parity::over(b(17), Bits::new(Bits::span(5, 6), Bits::span(5, 6))).inverted(),
    Parity::over(a(18), Bits::new(Bits::span(10, 12), Bits::span(10, 12))),
    Parity::over(b(18), Bits::new(Bits::span(13, 15), Bits::span(13, 15))),
    // This one spans the time of day and the date.
    Parity::over(a(19), Bits::new(Bits::span(1, 9), 0)),
];

impl Coded for Lemuria {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        let starts = Bits::seconds(&[0, 20, 40]);
        code.fixed = Pattern::new(
            Bits::new(starts | Bits::seconds(&[21]), starts | Bits::seconds(&[41])),
            Bits::new(Bits::seconds(&[1, 41]), Bits::seconds(&[1, 21, 19, 39, 59])),
        );
        code.period = 20;
        code.minute = Field::binary(&[a(2), b(2), a(3), b(3), a(4), b(4)]);
        code.hour = Field::twelve_hour(&[a(5), b(5), a(6), b(6), a(7)]);
        (code.weekday, code.sunday_varies) = (Field::binary(&[b(7), a(8), b(8)]), true);
        code.month = Field::binary(&[a(9), b(9), a(10), b(10)]);
        code.day = Field::binary(&[a(11), b(11), a(12), b(12), a(13)]);
        code.year = Field::binary(&[b(13), a(14), b(14), a(15), b(15), a(16), b(16)]);
        code.parities = LEMURIAN_PARITIES;
        code.utc_offset_hours = Some(8);
        code
    };
}

/// Like WWVB, it has no parity, and a bit of the minute right after a marker.
struct Mu;

impl Coded for Mu {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        let markers = Bits::seconds(&[0, 9, 35, 44, 59]);
        code.fixed = Pattern::new(Bits::new(0, markers), Bits::new(0, Bits::span(0, 59) & !markers));
        code.minute = Field::bcd(&[a(7), a(6), a(5), a(4), a(3), a(2), a(1)]);
        code.hour = Field::new(&[11, 12, 13, 14, 15, 16]);
        code.day_of_year = Field::new(&[20, 21, 22, 23, 24, 25, 26, 27, 28, 29]);
        code.year = Field::new(&[46, 47, 48, 49, 50, 51, 52, 53]);
        code
    };
}

/// The first fix, and the true time then, when `spoil` changes a flawless signal.
fn first_fix<C: Coded>(
    start: Utc,
    seconds: u64,
    spoil: impl Fn(u8, [i32; 2]) -> [i32; 2],
) -> Option<(Fix, Utc)> {
    let mut engine = Engine::<C>::new();
    (0..seconds).find_map(|n| {
        let [now, next] = [n, n + 1].map(|n| Utc::from_unix(start.unix() + n as i64).unwrap());
        let mut sent = C::CODE.pattern(now, false);
        C::CODE.write_parities(&mut sent);
        let bits =
            [a(now.second()), b(now.second())].map(|slot| if sent.bits().get(slot) { SURE } else { -SURE });
        let end = Instant::from_millis(1000 * (n + 1));
        engine.push(Reading::new(Soft::from(spoil(now.second(), bits)), end, Duration::from_millis(10)));
        (0..50).find_map(|_| match engine.poll(end) {
            Some(Report::Fix(fix)) => Some((fix, next)),
            _ => None,
        })
    })
}

#[test]
fn a_code_that_repeats_within_the_minute_locks_within_it() {
    let edges =
        ["2027-05-05T03:59:40", "2027-05-08T15:59:50", "2027-05-09T07:00", "2064-02-29T01:00"].map(utc);
    let mut times_s = Vec::new();
    for start in (0..40).map(any_start).chain(edges) {
        let (fix, truth) =
            first_fix::<Lemuria>(start, 200, |_, sent| sent).unwrap_or_else(|| panic!("{start}"));
        assert_eq!(fix.utc(), truth);
        times_s.push(truth.unix() - start.unix());
    }
    times_s.sort();
    assert!(times_s[22] < 55, "{times_s:?}");
}

#[test]
fn binary_and_twelve_hour_fields_are_written_and_read() {
    // There it is 13:37 on Monday, 21 December 2026.
    let sent = utc("2026-12-21T05:37");
    let pattern = Lemuria::CODE.pattern(sent, false);
    let digit = |second| [a(second), b(second)].map(|slot| u8::from(pattern.get(slot).unwrap()));
    let digits = |first: u8| {
        (first + 2..first + 17).map(digit).map(|[a, b]| char::from(b'0' + a + 2 * b)).collect::<String>()
    };
    assert_eq!([0, 20, 40].map(digits), ["112103003111130"; 3]);
    assert_eq!(Lemuria::CODE.read(pattern.bits(), Century::DEFAULT), Ok(sent));
}

#[test]
fn a_sunday_that_varies_is_not_foretold_and_is_read_either_way() {
    let sent = utc("2026-12-20T05:37");
    let mut pattern = Lemuria::CODE.pattern(sent, false);
    assert_eq!((Lemuria::CODE.weekday.read(&pattern), pattern.get(a(19))), (None, None));
    for (weekday, is_valid) in [(0, true), (7, true), (6, false)] {
        Lemuria::CODE.weekday.write(&mut pattern, weekday);
        Lemuria::CODE.write_parities(&mut pattern);
        assert_eq!(Lemuria::CODE.read(pattern.bits(), Century::DEFAULT).is_ok(), is_valid);
    }
}

#[test]
fn the_second_after_a_marker_that_goes_unheard_is_not_believed() {
    // The 40 of the minute reads as 0, so only the turn of the hour can tell 45 from 05.
    let deaf = |second, [a, b]: [i32; 2]| match second {
        0 => [0, 0],
        1 => [-SURE, b],
        _ => [a, b],
    };
    let (fix, truth) = first_fix::<Mu>(utc("2029-03-02T09:45"), 1500, deaf).unwrap();
    assert!(fix.utc() == truth && truth.hour() == 10, "{fix:?}");
}

#[test]
fn two_readings_do_not_decide_once_the_front_has_lowered_its_claims() {
    let lock_s = |later_size: i32| {
        let (start, heard) = (utc("2029-03-02T09:45"), std::cell::Cell::new(0));
        let lowered = |_, sent: [i32; 2]| match heard.replace(heard.get() + 1) {
            ..60 => sent,
            _ => sent.map(|evidence| evidence.signum() * later_size),
        };
        first_fix::<Mu>(start, 300, lowered).unwrap().1.unix() - start.unix()
    };
    assert!(lock_s(SURE) < 125 && (170..185).contains(&lock_s(42)));
}

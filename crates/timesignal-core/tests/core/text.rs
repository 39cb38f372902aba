use proptest::prelude::*;
use timesignal_core::{Utc, UtcError};

use crate::{UNIX_RANGE, seeded, utc};

#[test]
fn the_fraction_is_as_short_as_it_can_be() {
    for fraction in ["", ".250", ".000250"] {
        let text = format!("2016-12-31T23:59:60{fraction}Z");
        assert_eq!(utc(&text).to_string(), text);
    }
}

#[test]
fn a_precision_cuts_the_fraction() {
    let time = utc("2026-01-02T03:04:05.999Z");
    assert_eq!(format!("{time:.0}"), "2026-01-02T03:04:05Z");
    assert_eq!(format!("{time:.1}"), "2026-01-02T03:04:05.9Z");
    assert_eq!(format!("{time:.30}"), "2026-01-02T03:04:05.999000000Z");
    assert_eq!(time.date().to_string(), "2026-01-02");
}

#[test]
fn ordinary_spellings_are_read() {
    for text in
        ["2026-12-20t06:00:00z", "2026-12-20 06:00", " 2026-12-20T06:00Z\n", "2026-12-20T06:00:00.0+00:00"]
    {
        assert_eq!(text.parse().map(Utc::unix), Ok(1_797_746_400), "{text}");
    }
}

#[test]
fn an_error_names_its_cause() {
    use UtcError::{Date, Form, Time};
    for (text, error) in [
        ("", Form),
        ("2026-12-20", Form),
        ("2026-12-20T06:00:00+01:00", Form),
        ("2026-12-20T06:00-05:00", Form),
        ("2026-12-20T+6:00", Form),
        ("2026-12-20T06:00:00.", Form),
        ("2026-12-20T06:00:00.0123456789", Form),
        ("2026-02-29T06:00", Date),
        ("1899-12-31T06:00", Date),
        ("2026-12-20T24:00", Time),
        ("2026-12-20T23:59:60", Time),
    ] {
        assert_eq!(text.parse::<Utc>(), Err(error), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn text_round_trips_and_chrono_reads_it(stamp in UNIX_RANGE, nanosecond in 0..1_000_000_000_u32) {
        let time = Utc::from_unix(stamp).unwrap().with_nanosecond(nanosecond).unwrap();
        prop_assert_eq!(time.to_string().parse(), Ok(time));
        let theirs: chrono::DateTime<chrono::Utc> = time.to_string().parse().unwrap();
        prop_assert_eq!((theirs.timestamp(), theirs.timestamp_subsec_nanos()), (stamp, nanosecond / 1000 * 1000));
    }

    #[test]
    fn damaged_text_is_refused_or_read_as_a_time(place in 0..24_usize, letter in prop_oneof![any::<char>(), proptest::char::range('+', ':')]) {
        let mut text = String::from("2016-12-31T23:59:60.125Z");
        text.replace_range(place..=place, &letter.to_string());
        if let Ok(time) = text.parse::<Utc>() {
            prop_assert_eq!(time.to_string().parse(), Ok(time));
        }
    }
}

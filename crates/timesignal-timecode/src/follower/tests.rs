use super::*;
use crate::fiction::*;
use crate::{Bits, Field};

fn follower(code: &Code, start: &str) -> Follower {
    let mut follower = Follower::new(code, utc(start), Some(false), Trust::FULL);
    follower.expect(code);
    follower
}

/// Follows a minute whose bits are read at the `size` for their slot, and gives its gain.
fn hear_minute(follower: &mut Follower, code: &Code, size: impl Fn(Slot) -> i32) -> Nats {
    let mut hear =
        |_| follower.push(code, reading(code, follower.next().unwrap(), &size), Risk::DEFAULT).gain;
    (0..60).map(&mut hear).sum()
}

#[test]
fn each_bit_of_the_time_gains_in_either_place_and_no_fixed_bit_does() {
    let mut in_b = CODE;
    in_b.month = Field::bcd(&[27, 28, 29, 30, 31].map(Slot::b));
    in_b.fixed.forget(Bits::new(0, Bits::span(27, 31)));
    for code in [CODE, in_b] {
        let gain = hear_minute(&mut follower(&code, NOON), &code, |_| 56);
        assert_eq!((gain / Nats::LN_2).round(), 32);
    }
}

#[test]
fn trust_falls_a_minute_late_and_comes_back() {
    let mut follower = follower(&CODE, NOON);
    let mut is_full_after = |wrong: u8| {
        hear_minute(
            &mut follower,
            &CODE,
            |slot| if !slot.is_b() && slot.second() < wrong { -42 } else { 42 },
        );
        follower.review_trust();
        follower.trust == Trust::FULL
    };
    assert_eq!([0, 14, 0].map(&mut is_full_after), [true, true, false]);
    assert!((0..10).any(|_| is_full_after(0)));
}

#[test]
fn fixed_bits_a_are_audited_and_fixed_bits_b_are_not() {
    let mut code = CODE;
    code.fixed.zeros = code.fixed.zeros | Bits::new(Bits::span(32, 39), 0);
    for (is_b, is_full) in [(false, false), (true, true)] {
        let mut follower = follower(&code, NOON);
        hear_minute(&mut follower, &code, |slot| {
            if slot.is_b() == is_b && slot.second() / 8 == 4 { -42 } else { 42 }
        });
        assert_eq!(follower.audit.trust(Nats::ZERO) == Some(Trust::FULL), is_full);
    }
}

#[test]
fn only_flags_are_voted_on_and_not_in_an_interlude() {
    for (start, vote) in [("2030-01-10T12:13", Some(true)), ("2030-01-10T12:14", None)] {
        let mut follower = follower(&CODE, start);
        (0..120).for_each(|_| _ = follower.push(&CODE, Soft::new(56, 0), Risk::DEFAULT));
        assert_eq!([FLAG, Slot::a(54)].map(|slot| follower.flags.get(slot)), [vote, None]);
    }
}

#[test]
fn seconds_that_have_gone_bad_cast_no_more_doubt() {
    let mut follower = follower(&CODE, NOON);
    let doubts = [(); 3].map(|()| {
        hear_minute(&mut follower, &CODE, |slot| if slot.is_b() && slot.second() > 55 { -56 } else { 56 });
        follower.standing(&CODE, false) == Standing::Doubtful
    });
    assert_eq!(doubts, [true, true, false]);
}

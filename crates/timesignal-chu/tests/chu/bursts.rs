//! The formats, the assembler, the majority decoder and their monitor lines.

use timesignal_chu::{
    Assembler, Burst, Character, Clockstats, Digit, FormatA, FormatB, Majority, Minute, ParseError, Verdict,
};
use timesignal_core::{Instant, Leap, Stage};

use crate::utc;

/// The two bursts of the manual of NTP's driver 7.
const A: [u8; 10] = [0x06, 0x85, 0x12, 0x92, 0x93, 0x06, 0x85, 0x12, 0x92, 0x93];
const B: [u8; 10] = [0x10, 0x91, 0x89, 0x13, 0x00, 0xEF, 0x6E, 0x76, 0xEC, 0xFF];

/// Characters of which the one at `first` is the burst's first, in a second that begins at `second`.
fn timed(bytes: &[u8], second: u64, first: i64) -> Vec<Character> {
    let start = Instant::from_millis(second * 1000 + 170);
    (-first..).zip(bytes).map(|(n, &byte)| Character::new(byte, start.offset(n * 36_666_667))).collect()
}

fn assemble(characters: &[Character]) -> Vec<Burst> {
    let (mut assembler, mut bursts) = (Assembler::new(), Vec::new());
    assembler.process(characters, |burst| bursts.push(burst));
    bursts.extend(assembler.poll(characters.last().unwrap().at.offset(100_000_000)));
    bursts
}

fn a(time: &str, second: u8) -> [u8; 10] {
    FormatA::new(utc(&format!("1998-02-27T{time}:{second}Z"))).emit()
}

/// A minute that begins at 60 s, with format A in seconds 32 and up.
fn minute(format_b: Option<[u8; 10]>, bursts: &[[u8; 10]]) -> Vec<Character> {
    let b = format_b.iter().flat_map(|bytes| timed(bytes, 91, 0));
    b.chain(bursts.iter().zip(92..).flat_map(|(bytes, second)| timed(bytes, second, 0))).collect()
}

fn vote(characters: &[Character]) -> Minute {
    let mut majority = Majority::new();
    assert!(assemble(characters).into_iter().all(|burst| majority.push(burst).is_none()));
    majority.poll(Instant::from_millis(101_000)).unwrap()
}

fn good(count: u8) -> Vec<[u8; 10]> {
    (32..32 + count).map(|second| a("21:29", second)).collect()
}

#[test]
fn the_published_bursts_parse_and_emit() {
    let (a, b) = (FormatA::parse(A).unwrap(), FormatB::parse(B).unwrap());
    assert_eq!(a.utc(b.year), Some(utc("1998-02-27T21:29:39Z")));
    assert_eq!((b.dut1_tenths, b.tai_minus_utc, b.leap, b.daylight_code), (1, 31, Leap::Absent, 0));
    assert_eq!((a.emit(), b.emit()), (A, B));
    let b = FormatB::parse([0x29, 0x02, 0x62, 0x73, 0x00, 0xD6, 0xFD, 0x9D, 0x8C, 0xFF]).unwrap();
    assert_eq!((b.dut1_tenths, b.year, b.tai_minus_utc), (-2, 2026, 37));
}

#[test]
fn the_flags_have_parity_and_the_sign_is_not_taken_from_it() {
    for flags in 0..16 {
        let mut bytes = B;
        (bytes[0], bytes[5]) = (0x10 | flags, !(0x10 | flags));
        let expected = match flags {
            0x0 => Ok((1, Leap::Absent)),
            0x9 => Ok((-1, Leap::Absent)),
            0xA => Ok((1, Leap::Insert)),
            0x3 => Ok((-1, Leap::Insert)),
            0xC => Ok((1, Leap::Delete)),
            0x5 => Ok((-1, Leap::Delete)),
            0x6 | 0xF => Err(ParseError::Range),
            _ => Err(ParseError::Parity),
        };
        assert_eq!(FormatB::parse(bytes).map(|b| (b.dut1_tenths, b.leap)), expected);
        assert!(FormatB::parse(bytes).iter().all(|b| b.emit() == bytes));
    }
}

#[test]
fn flawed_bursts_do_not_parse() {
    assert_eq!(FormatA::parse(B), Err(ParseError::Halves));
    assert_eq!(
        FormatA::parse([6, 0x8A, 0x12, 0x92, 0x93, 6, 0x8A, 0x12, 0x92, 0x93]),
        Err(ParseError::Digit)
    );
    assert_eq!(
        FormatA::parse([6, 0x85, 0x42, 0x92, 0x93, 6, 0x85, 0x42, 0x92, 0x93]),
        Err(ParseError::Range)
    );
}

#[test]
fn the_published_bursts_give_their_trace_lines() {
    let lines: Vec<String> =
        assemble(&[timed(&B, 31, 0), timed(&A, 39, 0)].concat()).iter().map(Burst::to_string).collect();
    assert_eq!(
        lines,
        ["chuB 0200  100 10 40 1091891300ef6e76ecff", "chuA 0100  100 10 40  0 16 9 06851292930685129293"]
    );
}

#[test]
fn a_burst_is_found_among_noise_and_without_its_first_character() {
    let noise: Vec<u8> = (0..20_u8).map(|n| n.wrapping_mul(83) ^ n.wrapping_mul(n)).collect();
    for (bytes, first, second) in [
        (A[1..].to_vec(), -1, 39),
        ([&[0x55], &A[..]].concat(), 1, 39),
        ([&[0x93], &A[..], &[0x06]].concat(), 1, 39),
        ([&noise, &A[..], &noise].concat(), 20, 39),
        ([&[0xFF], &B[..]].concat(), 1, 31),
    ] {
        let found: Vec<Burst> =
            assemble(&timed(&bytes, 5, first)).into_iter().filter(|b| b.second().is_some()).collect();
        assert!(found.len() == 1 && found[0].second() == Some(second), "{bytes:x?}: {found:?}");
        assert!(found[0].stamps().count() >= 9);
        assert!(found[0].stamps().all(|stamp| (stamp.as_secs_f64() - 5.0).abs() < 1e-5));
    }
}

#[test]
fn a_gap_makes_runts_and_distance_sorts_the_rest() {
    let verdicts =
        |characters: &[Character]| assemble(characters).iter().map(Burst::verdict).collect::<Vec<_>>();
    assert_eq!(verdicts(&[timed(&A[..4], 1, 0), timed(&A[6..], 1, -6)].concat()), [Verdict::Runt; 2]);
    for (mut bytes, flips, verdict) in [
        (A, 0x3F, Verdict::A(Some(39))),
        (A, 0x7F, Verdict::Noise),
        (B, 0x01, Verdict::B(Err(ParseError::Halves))),
        ([0xC9; 10], 0, Verdict::Unframed),
    ] {
        bytes[2] ^= flips;
        assert_eq!(verdicts(&timed(&bytes, 1, 0)), [verdict]);
    }
}

#[test]
fn seconds_must_rise_within_a_minute() {
    let sent = [(33, 1), (35, 3), (34, 4), (35, 5), (38, 6), (32, 60)];
    let characters: Vec<Character> =
        sent.iter().flat_map(|&(second, at)| timed(&a("21:29", second), at, 0)).collect();
    let seconds: Vec<Option<u8>> = assemble(&characters).iter().map(Burst::second).collect();
    assert_eq!(seconds, [Some(33), Some(35), None, None, Some(38), Some(32)]);
}

#[test]
fn a_perfect_minute_passes_and_wild_time_stamps_are_trimmed() {
    let mut characters = minute(Some(B), &good(8));
    characters.iter_mut().step_by(4).for_each(|character| character.at = character.at.offset(9_000_000));
    let minute = vote(&characters);
    let frame = minute.frame.unwrap();
    assert_eq!(frame.utc, utc("1998-02-27T21:29:00Z"));
    assert!((frame.at.as_secs_f64() - 60.0).abs() < 1e-5);
    assert_eq!((minute.bursts, minute.distance), (8, 16));
    assert_eq!(Clockstats::new(minute).to_string(), "?0 1998 058 21:29:39  0 +1 0 0 CHU 144 80");
}

#[test]
fn each_alarm_has_its_cause() {
    let alarms = |format_b, bursts: &[[u8; 10]]| {
        let minute = vote(&minute(format_b, bursts));
        (minute.alarms.bits(), minute.frame.is_some())
    };
    assert_eq!(alarms(Some(B), &good(3)), (0, true));
    assert_eq!(alarms(Some(B), &[good(3), vec![[0xC9; 10]]].concat()), (1, true));
    assert_eq!(alarms(None, &good(8)), (2, false));
    assert_eq!(alarms(Some(B), &good(2)), (4, false));
    assert_eq!(alarms(Some(B), &[a("21:29", 32); 3]), (8 + 1, false));
}

#[test]
fn misses_ties_and_pluralities_win_no_digit() {
    let units = |times: &[&str]| {
        let bursts: Vec<[u8; 10]> = times.iter().zip(32..).map(|(time, second)| a(time, second)).collect();
        let minute = vote(&minute(Some(B), &bursts));
        (minute.digits[7], minute.frame.is_some(), Clockstats::new(minute).to_string()[12..17].to_owned())
    };
    assert_eq!(units(&[]), (Digit::Miss, false, "__:__".into()));
    assert_eq!(units(&["21:29", "21:28", "21:29", "21:28"]), (Digit::HardError, false, "21:2=".into()));
    assert_eq!(units(&["21:29", "21:28", "21:29", "21:27"]), (Digit::SoftError, false, "21:2*".into()));
    assert_eq!(units(&["21:29", "21:28", "21:29"]), (Digit::Won(9), true, "21:29".into()));
}

#[test]
fn a_format_b_serves_later_minutes_of_its_day_only() {
    for (later, has_frame) in [("1998-02-27T21:30", true), ("1998-02-28T00:00", false)] {
        let bursts =
            (32..40).map(|second| (FormatA::new(utc(&format!("{later}:{second}Z"))).emit(), 120 + second));
        let later: Vec<Character> = bursts.flat_map(|(bytes, at)| timed(&bytes, at, 0)).collect();
        let mut majority = Majority::new();
        majority.process(&assemble(&[minute(Some(B), &good(8)), later].concat()), drop);
        assert_eq!(majority.poll(Instant::from_millis(161_000)).unwrap().frame.is_some(), has_frame);
    }
}

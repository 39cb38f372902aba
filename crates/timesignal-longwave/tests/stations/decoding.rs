//! From levels to symbols, and from symbols to frames.

use timesignal_core::{Century, Level, Rate, Stage};
use timesignal_longwave::{Dcf77, Framer, Jjy, Msf, Second, Station, Symbol, SymbolDecoder, Wwvb};
use timesignal_sos::Tracker;
use timesignal_timecode::Soft;

use crate::*;

/// Whether each 100 ms of a symbol has the carrier reduced.
fn keyed<S: Station>(letter: char) -> String {
    let symbol = Symbol::from_char(letter).unwrap();
    let tenth = |n: u16| [0, 99].map(|millis| S::KEYING.is_reduced(symbol, 100 * n + millis));
    (0..10)
        .map(|n| match tenth(n) {
            [true, true] => '_',
            [false, false] => '#',
            _ => '?',
        })
        .collect()
}

#[test]
fn the_carrier_is_keyed_as_specified() {
    assert_eq!(['0', '1', 'M'].map(keyed::<Wwvb>), ["__########", "_____#####", "________##"]);
    assert_eq!(['0', '1', 'M'].map(keyed::<Dcf77>), ["_#########", "__########", "##########"]);
    assert_eq!(['0', '1', 'M'].map(keyed::<Jjy>), ["########__", "#####_____", "##________"]);
    assert_eq!(
        ['0', '1', '2', '3', 'M'].map(keyed::<Msf>),
        ["_#########", "__########", "_#_#######", "___#######", "_____#####"]
    );
}

/// The seconds read from `text` at 100 Hz, after a minute of `lead`. A `.` is a second of a line stuck low.
fn read<S: Station>(lead: &str, text: &str, stretch_ms: i32, is_inverted: bool) -> Vec<Second> {
    let mut chain = Tracker::<1>::new(S::KEYING.shape(), Rate::hz(100)).then(SymbolDecoder::<S>::new());
    let pulse = S::KEYING.is_reduced(Symbol::Zero, 0);
    let letters = [lead, text, "0"].concat();
    let levels = letters.chars().map(Symbol::from_char).flat_map(|symbol| {
        let is_pulse = move |millis: i32| {
            symbol.is_some_and(|symbol| millis >= 0 && S::KEYING.is_reduced(symbol, millis as u16) == pulse)
        };
        (0..1000).step_by(10).map(move |millis| {
            let (now, shifted) = (is_pulse(millis), is_pulse(millis - stretch_ms));
            Level::from(if stretch_ms > 0 { now || shifted } else { now && shifted } != is_inverted)
        })
    });
    let seconds = levels.filter_map(|level| chain.push(level));
    seconds.filter(|second| second.start.as_secs_f64() > lead.len() as f64 - 0.5).collect()
}

fn frames<S: Station>(seconds: &[Second]) -> Vec<(S::Frame, i64)> {
    let mut framer = Framer::<S::Frame>::new(Century::DEFAULT);
    let frames = seconds.iter().filter_map(|&second| framer.push(second));
    frames.map(|framed| (framed.frame, (framed.start.as_secs_f64() * 10.0).round() as i64)).collect()
}

fn assert_read<S: Station>(lead: &str, text: &str) {
    for stretch_ms in [-40, 0, 40] {
        for is_inverted in [false, true] {
            let seconds = read::<S>(lead, text, stretch_ms, is_inverted);
            let heard: Vec<Symbol> = seconds.iter().filter_map(|second| second.symbol).collect();
            assert_eq!(heard, symbols(text), "{stretch_ms} ms");
            for (second, letter) in seconds.iter().zip(text.chars()) {
                let Some(digit) = letter.to_digit(4) else { continue };
                let [a, b] = [(second.soft.a(), digit & 1), (second.soft.b(), digit >> 1)]
                    .map(|(evidence, bit)| if bit == 1 { evidence } else { -evidence });
                // After DCF77's gap, the pulse's level is in doubt for a moment, and with it bit B.
                let least_b = if S::NAME == "dcf77" { 0 } else { 2 * Soft::NAT };
                // A stretch narrows the gap in MSF's double pulse.
                let least_a = if letter == '2' { 1 } else { 2 * Soft::NAT };
                assert!(a >= least_a && b >= least_b, "{text}, {stretch_ms} ms: {second:?}");
            }
            assert_eq!(frames::<S>(&seconds), [(parse(text).unwrap(), 600)]);
        }
    }
}

#[test]
fn symbols_and_frames_are_read_at_any_polarity_and_stretch() {
    [WWVB_SUMMER, WWVB_LEAP].iter().for_each(|text| assert_read::<Wwvb>(WWVB_SUMMER, text));
    [DCF77_CHANGE, DCF77_LEAP].iter().for_each(|text| assert_read::<Dcf77>(DCF77_WINTER, text));
    [MSF_SUMMER, MSF_CHANGE, MSF_LEAP].iter().for_each(|text| assert_read::<Msf>(MSF_CHANGE, text));
    [JJY_WINTER, JJY_LEAP].iter().for_each(|text| assert_read::<Jjy>(JJY_WINTER, text));
}

#[test]
fn a_stuck_line_is_no_evidence() {
    fn check<S: Station>(lead: &str) {
        let seconds = read::<S>(lead, &".".repeat(100), 0, false);
        // One second without a pulse is DCF77's marker.
        assert!(seconds.len() == 100 && seconds.iter().all(|second| second.soft.a() == 0), "{}", S::NAME);
        assert!(seconds[5..].iter().all(|second| second.soft == Soft::ERASED), "{}", S::NAME);
    }
    check::<Wwvb>(WWVB_SUMMER);
    check::<Dcf77>(DCF77_WINTER);
    check::<Msf>(MSF_SUMMER);
    check::<Jjy>(JJY_WINTER);
}

#[test]
fn the_framer_mends_two_markers_and_no_more() {
    let found =
        |edits| frames::<Wwvb>(&read::<Wwvb>(WWVB_SUMMER, &edited(WWVB_SUMMER, edits), 0, false)).len();
    assert_eq!(found(&[(9, "1"), (39, "0")]), 1);
    assert_eq!(found(&[(9, "1"), (19, "1"), (39, "0")]), 0);
}

#[test]
fn the_framer_needs_an_unbroken_minute() {
    let whole = read::<Dcf77>(DCF77_WINTER, DCF77_WINTER, 0, false);
    let (mut moved, mut missed) = (whole.clone(), whole.clone());
    (moved[7].follows, missed[7].symbol) = (false, None);
    assert_eq!([whole, moved, missed].map(|seconds| frames::<Dcf77>(&seconds).len()), [1, 0, 0]);
}

#[test]
fn the_framer_finds_the_call_sign() {
    let seconds = read::<Jjy>(JJY_WINTER, &edited(JJY_CALL_SIGN, &[(40, ".M1.0M1..")]), 0, false);
    assert_eq!(frames::<Jjy>(&seconds), [(parse(JJY_CALL_SIGN).unwrap(), 600)]);
}

#[test]
fn a_short_pulse_with_shreds_after_it_counts_little_and_once() {
    let mut chain = Tracker::<1>::new(Wwvb::KEYING.shape(), Rate::hz(100)).then(SymbolDecoder::<Wwvb>::new());
    let levels = symbols(&WWVB_SUMMER.repeat(4)).into_iter().zip(0..).flat_map(|(symbol, second)| {
        let has_shreds =
            move |millis| second > 60 && second % 60 == 4 && matches!(millis, 320..340 | 420..440);
        (0..1000).step_by(10).map(move |millis| Wwvb::KEYING.is_reduced(symbol, millis) || has_shreds(millis))
    });
    let seconds = levels.filter_map(|level| chain.push(level.into()));
    let fifth = seconds.filter(|second| (second.start.as_secs_f64() + 0.5) as u32 % 60 == 4);
    assert_eq!(fifth.skip(1).map(|second| second.soft.a()).collect::<Vec<_>>(), [-19, 0, 0]);
}

#[test]
fn bursts_that_miss_the_symbols_lower_the_claims_of_all() {
    let claim = |burst_ms: u16| {
        let mut chain =
            Tracker::<1>::new(Wwvb::KEYING.shape(), Rate::hz(100)).then(SymbolDecoder::<Wwvb>::new());
        let levels = symbols(&WWVB_SUMMER.repeat(2)).into_iter().zip(0..).flat_map(|(symbol, second)| {
            let is_burst = move |millis| second % 10 == 4 && (980 - burst_ms..980).contains(&millis);
            (0..1000)
                .step_by(10)
                .map(move |millis| Wwvb::KEYING.is_reduced(symbol, millis) || is_burst(millis))
        });
        let seconds = levels.filter_map(|level| chain.push(level.into()));
        seconds.skip(80).map(|second| second.soft.a().abs()).max()
    };
    assert_eq!([0, 100, 200].map(claim), [56, 56, 42].map(Some));
}

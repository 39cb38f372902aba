//! CHU's stages one by one, and its receiver for the bytes of a modem.

use std::time::Duration;

use arbitrary::Arbitrary;
use timesignal::chu::{
    Assembler, Burst, Character, Clockstats, Event, Majority, Minute, Modem, SerialReceiver, StopBits, Uart,
};
use timesignal::{Instant, Lock, Rate, Stage};
use timesignal_sim::chu::Broadcast;

use crate::referee::{self, Referee};
use crate::start::Start;

const MINUTES: u64 = 6;
/// The modem's values for each bit.
const PHASES: usize = 8;

#[derive(Arbitrary, Debug)]
pub enum Case {
    Modem {
        rate_hz: u32,
        is_float: bool,
        samples: Vec<(f32, u8)>,
    },
    /// Any values, then rest, then clean characters.
    Uart {
        has_two_stop_bits: bool,
        noise: Vec<i8>,
        bytes: Vec<u8>,
    },
    Characters {
        start: Start,
        clock_ppm: i8,
        edits: Vec<(u16, Edit)>,
    },
}

/// A change to one of the characters of a flawless modem.
#[derive(Arbitrary, Debug)]
pub enum Edit {
    Drop {
        count: u8,
    },
    Flip {
        bits: u8,
        in_both_halves: bool,
    },
    Insert {
        byte: u8,
        count: u8,
    },
    /// This and all later stamps jump, forward or back.
    Jump {
        nanos: i64,
        shift: u8,
    },
}

impl Case {
    pub fn check(&self) {
        match self {
            Self::Modem { rate_hz, is_float, samples } => {
                let rate = Rate::hz(6000 + (rate_hz >> 10 >> (rate_hz % 22)));
                let samples =
                    samples.iter().flat_map(|&(value, count)| std::iter::repeat_n(value, count.into()));
                if *is_float {
                    modem(rate, samples.collect())
                } else {
                    modem(rate, samples.map(|x| x as i16).collect())
                }
            }
            Self::Uart { has_two_stop_bits, noise, bytes } => uart(*has_two_stop_bits, noise, bytes),
            Self::Characters { start, clock_ppm, edits } => {
                let broadcast =
                    Broadcast::new(start.utc).with_leap(start.leap).with_clock_ppm((*clock_ppm).into());
                let mut characters = broadcast.characters(Duration::from_secs(MINUTES * 60)).collect();
                edits
                    .iter()
                    .take(64)
                    .for_each(|(place, edit)| edit.apply(&mut characters, usize::from(*place)));
                majority(&characters);
                let is_true = edits.iter().all(|(_, edit)| matches!(edit, Edit::Drop { .. }))
                    || edits.len() == 1 && !matches!(edits[0].1, Edit::Jump { .. });
                serial(&characters, is_true.then_some(&broadcast), edits.is_empty());
            }
        }
    }
}

impl Edit {
    fn apply(&self, characters: &mut Vec<Character>, place: usize) {
        let Some(place) = place.checked_rem(characters.len()) else { return };
        match *self {
            Self::Drop { count } => {
                drop(characters.drain(place..characters.len().min(place + usize::from(count))))
            }
            Self::Flip { bits, in_both_halves } => {
                let copies = characters[place..].iter_mut().step_by(5).take(1 + usize::from(in_both_halves));
                copies.for_each(|character| character.byte ^= bits);
            }
            Self::Insert { byte, count } => {
                let at = characters[place].at;
                characters.splice(
                    place..place,
                    std::iter::repeat_n(Character::new(byte, at), usize::from(count % 32)),
                );
            }
            Self::Jump { nanos, shift } => {
                characters[place..]
                    .iter_mut()
                    .for_each(|character| character.at = character.at.offset(nanos >> (shift % 64)));
            }
        }
    }
}

/// Values come at 2400 a second whatever the audio is, and blocks give what single samples give.
fn modem<T: timesignal::chu::Sample>(rate: Rate, samples: Vec<T>) {
    let Ok(mut modem) = Modem::<T>::new(rate) else { return };
    let mut at_once = Vec::new();
    modem.clone().process(&samples, |value| at_once.push(value));
    let values: Vec<i8> = samples.iter().filter_map(|&sample| modem.push(sample)).collect();
    assert_eq!(values, at_once);
    let due = samples.len() as f64 * 2400.0 / rate.as_f64();
    assert!((-1.0..=PHASES as f64 + 1.0).contains(&(due - values.len() as f64)), "{} of {due}", values.len());
    assert!(modem.mistuning_hz().abs() < 200);
}

/// Stamps rise, and after any noise a clean link is read without a fault.
fn uart(has_two_stop_bits: bool, noise: &[i8], bytes: &[u8]) {
    let mut uart = Uart::new(if has_two_stop_bits { StopBits::Two } else { StopBits::One });
    let rest = [true; 24];
    let framed = |&byte: &u8| {
        (0..10 + u8::from(has_two_stop_bits)).map(move |bit| (0x600 | u16::from(byte) << 1) >> bit & 1 == 1)
    };
    let bits = rest.into_iter().chain(bytes.iter().flat_map(framed)).chain(rest);
    let clean: Vec<i32> = bits.flat_map(|bit| [if bit { 100 } else { -100 }; PHASES]).collect();
    // The modem's filters take the mean over a bit.
    let filtered = clean.windows(PHASES).map(|bit| (bit.iter().sum::<i32>() / PHASES as i32) as i8);
    let characters: Vec<Character> =
        noise.iter().copied().chain(filtered).filter_map(|value| uart.push(value)).collect();
    assert!(characters.is_sorted_by(|a, b| a.at < b.at) && characters.iter().all(|c| c.confidence <= 100));
    assert!(characters.iter().all(|character| character.at <= uart.instant()));
    let heard: Vec<u8> = characters.iter().map(|character| character.byte).collect();
    assert!(heard.ends_with(bytes), "{heard:?}");
}

fn majority(characters: &[Character]) {
    let (mut assembler, mut majority) = (Assembler::new(), Majority::new());
    for burst in characters.iter().filter_map(|&character| assembler.push(character)) {
        check_burst(&burst);
        majority.push(burst).into_iter().for_each(check_minute);
    }
    majority.poll(Instant::from_nanos(u64::MAX)).into_iter().for_each(check_minute);
}

fn check_burst(burst: &Burst) {
    assert!(burst.distance().abs() <= 40 && burst.sync().abs() <= 16 && burst.confidence() <= 100, "{burst}");
    assert!(burst.second().is_none_or(|second| (31..=39).contains(&second)), "{burst}");
    assert!(burst.stamps().count() <= burst.bytes().len() && burst.to_string().starts_with("chu"), "{burst}");
}

fn check_minute(minute: Minute) {
    assert!(
        minute.bursts <= 8 && minute.distance <= 16 && minute.metric <= 144 && minute.stamps <= 80,
        "{minute:?}"
    );
    assert!(Clockstats::new(minute).to_string().is_ascii());
    if let Some(frame) = minute.frame {
        referee::assert_valid(frame.utc);
        assert!(minute.bursts >= 3 && minute.stamps >= 20 && minute.alarms.bits() <= 1, "{minute:?}");
    }
}

/// Lost characters, or one wrong one, make no wrong time, and a flawless modem gives a lock.
fn serial(characters: &[Character], truth: Option<&Broadcast>, is_flawless: bool) {
    let (mut receiver, mut has_locked) = (SerialReceiver::new(), false);
    for &character in characters {
        let first = receiver.push(character);
        let events: Vec<Event> =
            first.into_iter().chain(std::iter::from_fn(|| receiver.poll(character.at))).take(9).collect();
        assert!(events.len() < 9, "{events:?}");
        referee::assert_agree(receiver.status(), receiver.now());
        // The stamps themselves may go back.
        let mut referee = Referee::default();
        referee.advance(receiver.instant());
        for event in events {
            let Event::Fix(fix) = event else { continue };
            referee.fix(fix);
            has_locked |= fix.lock() == Lock::Locked;
            let error_s = truth.map_or(0.0, |truth| truth.error_s(fix.at(), fix.utc()));
            assert!(error_s.abs() <= fix.uncertainty().as_secs_f64(), "{fix:?} is {error_s} s off");
        }
    }
    assert!(has_locked || !is_flawless);
}

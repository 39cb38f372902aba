//! A second hearing of a short input, for a guess.
//!
//! A receiver spends its first seconds on finding the rhythm, and in a recording of about a minute they hold bits that
//! come nowhere else. So new receivers rehearse on the start of the tape, and then hear all of it.

use std::time::Duration;

use timesignal::{Guess, Instant};

use super::Tape;
use crate::input::Block;
use crate::listen::{Extras, Panel, Settings};
use crate::signal::{Cut, Cutter, Form, Piece};
use crate::station::StationName;

const REHEARSAL_S: u64 = 22;
/// The hearing begins at this whole second. A pause so long makes a receiver drop its evidence, and keep its rhythm.
const HEARING_S: u64 = 40;
/// In a longer input, every bit comes again.
const LONGEST_S: f64 = 130.0;
/// A tape that is this much shorter than the input has lost seconds.
const SLACK_S: f64 = 0.6;

/// The likeliest time in a `tape`, if that holds all of a short input up to its `end`. In audio, a longwave carrier
/// must have been found at `carrier_hz`.
pub(crate) fn guess(
    tape: &Tape,
    end: Instant,
    carrier_hz: Option<f64>,
    settings: &Settings,
) -> Option<(StationName, Guess)> {
    if end.as_secs_f64() > LONGEST_S.min(tape.seconds() + SLACK_S) {
        return None;
    }
    let mut settings = settings.clone();
    (settings.carrier, settings.start) = (carrier_hz, None);
    if let Form::Logic(_) = tape.form {
        return rehearse(tape, &settings);
    }
    // This time the radio is in tune from the first sample on.
    let mut panel = Panel::new(tape.form, &settings, &Extras::default()).ok()?;
    let mut levels = Tape::new(panel.levels().filter(|_| carrier_hz.is_some())?);
    for piece in tape.play() {
        panel.hear(Cut { piece, ends_second: false }, |_, _| {});
        levels.record(Piece::Logic(Block::Samples(panel.latest_levels())));
    }
    settings.carrier = None;
    panel.guess().or_else(|| rehearse(&levels, &settings))
}

fn rehearse(tape: &Tape, settings: &Settings) -> Option<(StationName, Guess)> {
    let (mut panel, mut cutter) =
        (Panel::new(tape.form, settings, &Extras::default()).ok()?, Cutter::new(tape.form));
    let mut hear = |piece, until_s| {
        let mut rest = Some(piece);
        while cutter.seconds() < until_s
            && let Some(cut) = cutter.cut(&mut rest)
        {
            panel.hear(cut, |_, _| {});
        }
    };
    let shift = Duration::from_secs(HEARING_S);
    tape.play().for_each(|piece| hear(piece, REHEARSAL_S));
    hear(Piece::Logic(Block::Missed { until: Instant::ZERO + shift }), u64::MAX);
    for piece in tape.play() {
        match piece {
            Piece::Logic(Block::Hold { level, until }) => {
                hear(Piece::Logic(Block::Hold { level, until: until + shift }), u64::MAX);
            }
            _ => hear(piece, u64::MAX),
        }
    }
    let (station, guess) = panel.guess()?;
    Some((station, Guess::new(guess.at.offset(-(shift.as_nanos() as i64)), guess.utc)))
}

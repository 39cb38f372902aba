//! Draws the latest symbols, a minute to a line.

use std::collections::VecDeque;

use timesignal::{Clock, Instant};

use super::canvas::{self, Area, Canvas, Colour, LETTER};
use crate::listen::Mark;

/// The size of a second's tile. A line has room for 61.
const TILE: (usize, usize) = (15, 19);
const GUESSED: Colour = Colour::hex(0xf2a093);
const UNSURE: Colour = Colour::hex(0xf7e9a0);
const SURE: Colour = Colour::hex(0xb5e3cf);

/// Draws from this top left corner, and gives the bottom. With a `clock` that is set, the lines are minutes of UTC.
pub(super) fn draw(
    canvas: &mut Canvas,
    (left, top): (usize, usize),
    marks: &VecDeque<Mark>,
    clock: Option<&Clock>,
) -> usize {
    let by_clock: Option<Vec<_>> = marks.iter().map(|mark| place_in_utc(mark.start, clock?)).collect();
    let (places, minutes) = match by_clock.filter(|places| !places.is_empty()) {
        Some(places) => (places, "of UTC"),
        None => (marks.iter().map(|mark| place_in_input(mark.start)).collect(), "of the input"),
    };
    let title = format!("The last symbols, a minute {minutes} to a line (M is a marker)");
    canvas.text(left, top, Colour::INK, if marks.is_empty() { "No symbols were read" } else { &title });
    for (n, (confidence, name)) in [(0.0, "guess"), (0.7, "unsure"), (1.0, "sure")].into_iter().enumerate() {
        let x = left + 45 * TILE.0 + n * 5 * TILE.0;
        canvas.fill(Area { x, y: top + 1, width: 14, height: 14 }, colour(confidence));
        canvas.text(x + 20, top, Colour::FAINT, name);
    }

    let (mut y, mut line) = (top + 4, None);
    for (mark, (minute, second)) in marks.iter().zip(&places) {
        if line.replace(minute) != Some(minute) {
            y += TILE.1;
            canvas.text(left.saturating_sub(canvas::width(minute) + 8), y + 1, Colour::FAINT, minute);
        }
        let x = left + second * TILE.0;
        canvas.fill(Area { x, y, width: TILE.0 - 1, height: TILE.1 - 1 }, colour(mark.confidence));
        canvas.text(x + (TILE.0 - LETTER.0) / 2, y + 1, Colour::INK, &mark.letter.unwrap_or('?').to_string());
    }
    y += TILE.1;
    for second in (0..60).step_by(10).filter(|_| !marks.is_empty()) {
        canvas.text(left + second * TILE.0, y + 1, Colour::FAINT, &format!("{second:02}"));
    }
    y + LETTER.1
}

/// The name of the minute, and the second in it.
fn place_in_utc(start: Instant, clock: &Clock) -> Option<(String, usize)> {
    let middle_ns = 500_000_000 - clock.delay().as_nanos() as i64;
    let utc = clock.at(start.offset(middle_ns))?.utc();
    Some((format!("{:02}:{:02}", utc.hour(), utc.minute()), utc.second().into()))
}

fn place_in_input(start: Instant) -> (String, usize) {
    let second = (start.as_secs_f64() + 0.5) as usize;
    (format!("{} min", second / 60), second % 60)
}

/// A confidence of 0.7 is odds of six to one.
fn colour(confidence: f32) -> Colour {
    const MIDDLE: f32 = 0.7;
    if confidence < MIDDLE {
        GUESSED.towards(UNSURE, confidence / MIDDLE)
    } else {
        UNSURE.towards(SURE, (confidence - MIDDLE) / (1.0 - MIDDLE))
    }
}

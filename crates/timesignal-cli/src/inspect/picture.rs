//! Lays out the picture. The histogram stands above the fold and shares its columns; the strips share its rows.

use timesignal::Clock;

use super::canvas::{self, Area, Bitmap, Canvas, Colour, LETTER};
use super::symbols;
use super::track::{CELLS, Fold, LEAD, MOST_ROWS, Mean, Row, State, Trace, Track};

const WIDTH: usize = 1000;
const MARGIN: usize = 16;
/// The plots begin here, after the labels of their rows.
pub(super) const LEFT: usize = 76;
pub(super) const LINE: usize = 18;
const FOLD_WIDTH: usize = 6 * CELLS;
const HISTOGRAM_HEIGHT: usize = 112;
const STRIP_WIDTH: usize = 92;
const STRIP_GAP: usize = 10;
/// The histogram has the tracker's buckets of 20 ms.
const BUCKET: usize = 2;
/// This share of the cells is darker, and as many are paler, than the shades reach.
const OUTLIERS: f32 = 0.01;

pub(super) const SIGNAL: Colour = Colour::hex(0x173a66);
pub(super) const BARS: Colour = Colour::hex(0x5b8cc4);
const START: Colour = Colour::hex(0xe8491d);
const MISSED: Colour = Colour::hex(0xf6e3e3);

pub(super) fn draw(title: &str, summary: &str, track: &Track, clock: Option<&Clock>) -> Canvas {
    let mut canvas = Canvas { width: WIDTH, height: 0, shapes: Vec::new() };
    let mut y = MARGIN;
    for (text, colour) in [(title, Colour::INK), (summary, Colour::FAINT)] {
        for line in wrap(text, (WIDTH - 2 * MARGIN) / LETTER.0) {
            canvas.text(MARGIN, y, colour, &line);
            y += LINE;
        }
    }
    let histogram = Area { x: LEFT, y: y + 2 * LINE, width: FOLD_WIDTH, height: HISTOGRAM_HEIGHT };
    draw_histogram(&mut canvas, histogram, track);
    let fold = Area { y: histogram.y + histogram.height + 3 * LINE, height: MOST_ROWS, ..histogram };
    draw_fold(&mut canvas, fold, track);
    let strip = |n: usize| Area {
        x: fold.x + fold.width + STRIP_GAP + n * (STRIP_WIDTH + STRIP_GAP),
        width: STRIP_WIDTH,
        ..fold
    };
    draw_bars(&mut canvas, strip(0), "Confidence", &track.fold, |row| row.confidence);
    draw_bars(&mut canvas, strip(1), "Quality", &track.fold, |row| row.quality);
    draw_states(&mut canvas, strip(2), &track.fold);
    draw_legend(&mut canvas, strip(0).x + 2 * STRIP_GAP, histogram.y - LINE, &track.fold);

    y = fold.y + fold.height + LINE;
    if let Some(phase) = &track.phase {
        y = phase.draw(&mut canvas, y - LINE) + LINE;
    }
    canvas.height = symbols::draw(&mut canvas, (LEFT, y), &track.marks, clock) + MARGIN;
    canvas
}

pub(super) fn heading(canvas: &mut Canvas, area: Area, text: &str) {
    canvas.text(area.x, area.y - LINE - 2, Colour::INK, text);
    canvas.fill(area, Colour::PANEL);
}

/// Writes a label that ends just left of the plots.
fn label(canvas: &mut Canvas, middle: usize, text: &str) {
    canvas.text(LEFT.saturating_sub(canvas::width(text) + 8), middle - LETTER.1 / 2, Colour::FAINT, text);
    canvas.fill(Area { x: LEFT - 4, y: middle, width: 4, height: 1 }, Colour::FAINT);
}

fn draw_histogram(canvas: &mut Canvas, area: Area, track: &Track) {
    let cells = track.histogram();
    let buckets = cells.chunks(BUCKET).map(|cells| cells.iter().filter_map(|cell| cell.get()).sum::<f32>());
    let buckets: Vec<f32> = buckets.map(|sum| sum / BUCKET as f32).collect();
    let most = buckets.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let (what, full, top, bottom) = match track.trace {
        Trace::Line => ("the line", 1.0, "high", "low"),
        Trace::Carrier => ("the carrier", 1.0, "strong", "weak"),
        Trace::Subcarrier => ("the 100 Hz code", most, "loudest", "silent"),
        Trace::Loudness => ("the loudness", most, "loudest", "silent"),
    };
    heading(canvas, area, &format!("The mean second of {what}, in buckets of 20 ms"));
    label(canvas, area.y, top);
    label(canvas, area.y + area.height - 1, bottom);
    let step = area.width / buckets.len();
    for (n, value) in buckets.iter().enumerate() {
        let height = ((value / full).min(1.0) * area.height as f32).round() as usize;
        canvas.fill(
            Area { x: area.x + n * step, y: area.y + area.height - height, width: step - 1, height },
            BARS,
        );
    }
    let (below, lead) = (area.y + area.height, if track.has_grid() { LEAD } else { 0 });
    for cell in (lead..CELLS).step_by(CELLS / 5) {
        let x = area.x + cell * area.width / CELLS;
        let is_start = cell == lead && track.has_grid();
        let text = if is_start {
            "start of second".to_owned()
        } else {
            format!("{} ms", (cell - lead) * 1000 / CELLS)
        };
        canvas.fill(Area { x, y: below, width: 1, height: 4 }, Colour::FAINT);
        canvas.text(
            x - canvas::width(&text) / 2,
            below + 5,
            if is_start { START } else { Colour::FAINT },
            &text,
        );
        if is_start {
            canvas.fill(Area { x: x - 1, width: 2, height: area.height + 4, ..area }, START);
        }
    }
}

fn draw_fold(canvas: &mut Canvas, area: Area, track: &Track) {
    let Fold { rows, row_seconds } = &track.fold;
    let each = if *row_seconds == 1 {
        "one second".to_owned()
    } else {
        format!("the mean of {row_seconds} seconds")
    };
    let start =
        if track.has_grid() { "; red is where the receiver starts it" } else { "; no start was found" };
    heading(canvas, area, &format!("Each row is {each}{start}"));

    // The rows are cut where the second began at the first lock, or else where it was last found.
    let locked = rows.iter().filter(|row| row.states[State::Locked as usize] > 0).find_map(|row| row.start);
    let start = locked.or_else(|| rows.iter().rev().find_map(|row| row.start)).filter(|_| track.has_grid());
    let shift = start.map_or(0, |start| (start + CELLS - LEAD) % CELLS);
    let (low, high) = shades(rows);
    let bitmap = Bitmap::new(CELLS, rows.len(), |x, y| {
        let cell = (x + shift) % CELLS;
        // A row of one second runs on into the next, and the last has none.
        let next = usize::from(*row_seconds == 1 && x + shift >= CELLS);
        let shade = |value: f32| Colour::PANEL.towards(SIGNAL, (value - low) / (high - low));
        rows.get(y + next).and_then(|row| row.cells[cell].get()).map_or(MISSED, shade)
    });
    canvas.image(area, bitmap);

    let top = |row: usize| area.y + row * area.height / rows.len();
    let mut first = 0;
    for run in rows.chunk_by(|a, b| a.start == b.start) {
        if let Some(start) = run[0].start {
            let x = area.x + (start + CELLS - shift) % CELLS * area.width / CELLS;
            canvas.fill(
                Area { x: x - 1, y: top(first), width: 2, height: top(first + run.len()) - top(first) },
                START,
            );
        }
        first += run.len();
    }
    let seconds = rows.len() as u64 * row_seconds;
    let (step, unit, name) = time_step(seconds);
    for second in (0..=seconds).step_by(step as usize).filter(|_| seconds > 0) {
        label(
            canvas,
            area.y + (second * area.height as u64 / seconds) as usize,
            &format!("{} {name}", second / unit),
        );
    }
}

/// The values that get the palest and the darkest shade.
fn shades(rows: &[Row]) -> (f32, f32) {
    let mut values: Vec<f32> = rows.iter().flat_map(|row| row.cells).filter_map(Mean::get).collect();
    values.sort_by(f32::total_cmp);
    let at = |share: f32| values.get((share * values.len() as f32) as usize).copied().unwrap_or_default();
    let (low, high) = (at(OUTLIERS), at(1.0 - OUTLIERS));
    if high - low > OUTLIERS * high { (low, high) } else { (0.0, 1.0) }
}

/// A round step that cuts `seconds` into ten parts at most, with the length and the name of its unit.
fn time_step(seconds: u64) -> (u64, u64, &'static str) {
    let units: [(u64, &str, &[u64]); 3] = [
        (1, "s", &[1, 2, 5, 10, 20, 30]),
        (60, "min", &[1, 2, 5, 10, 20, 30]),
        (3600, "h", &[1, 2, 3, 6, 12]),
    ];
    (units
        .into_iter()
        .flat_map(|(unit, name, counts)| counts.iter().map(move |count| (count * unit, unit, name))))
    .find(|(step, ..)| 10 * step >= seconds)
    .unwrap_or((seconds.div_ceil(10 * 86_400) * 86_400, 86_400, "d"))
}

/// Draws a share for each row, from none at the left to all at the right.
fn draw_bars(canvas: &mut Canvas, area: Area, title: &str, fold: &Fold, share: fn(&Row) -> Mean) {
    heading(canvas, area, title);
    let bar = |x: usize, y: usize| match share(&fold.rows[y]).get() {
        Some(share) if (x as f32 + 0.5) < share * area.width as f32 => BARS,
        _ => Colour::PANEL,
    };
    canvas.image(area, Bitmap::new(area.width, fold.rows.len(), bar));
}

/// Shares the width of each row among the states by the time spent in them.
fn draw_states(canvas: &mut Canvas, area: Area, fold: &Fold) {
    heading(canvas, area, "Lock");
    let pixel = |x: usize, y: usize| {
        let seconds = fold.rows[y].states;
        let (place, mut passed) = (x as u64 * seconds.iter().sum::<u64>() / area.width as u64, 0);
        let state = State::ALL.into_iter().find(|&state| {
            passed += seconds[state as usize];
            passed > place
        });
        state.map_or(Colour::PANEL, |state| look(state).0)
    };
    canvas.image(area, Bitmap::new(area.width, fold.rows.len(), pixel));
}

fn draw_legend(canvas: &mut Canvas, x: usize, top: usize, fold: &Fold) {
    let seconds = State::ALL.map(|state| fold.rows.iter().map(|row| row.states[state as usize]).sum::<u64>());
    let all = seconds.iter().sum::<u64>().max(1) as f64;
    for (n, state) in State::ALL.into_iter().enumerate() {
        let (y, (colour, name)) = (top + n * (LINE + 1), look(state));
        canvas.fill(Area { x, y: y + 1, width: 14, height: 14 }, colour);
        let share = 100.0 * seconds[n] as f64 / all;
        let text = if seconds[n] > 0 { format!("{name:24}{share:5.1} %") } else { name.to_owned() };
        canvas.text(x + 22, y, Colour::FAINT, &text);
    }
}

fn look(state: State) -> (Colour, &'static str) {
    let (rgb, name) = match state {
        State::FlatLine => (0x3d4350, "flat line"),
        State::NoRhythm => (0xb4bac4, "no one-second rhythm"),
        State::NoMinute => (0xf2d55c, "minute not found"),
        State::Misfit => (0xcc79a7, "symbols fit no time"),
        State::Gathering => (0x8fd0ee, "gathering evidence"),
        State::Holdover => (0xe08a00, "holdover"),
        State::Locked => (0x009e73, "locked"),
    };
    (Colour::hex(rgb), name)
}

/// Breaks text into lines of `most` letters, between words where it can.
fn wrap(text: &str, most: usize) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    let (mut rest, mut lines) = (letters.as_slice(), Vec::new());
    while !rest.is_empty() {
        let space = || rest[..most].iter().rposition(|&letter| letter == ' ').map_or(most, |space| space + 1);
        let (line, after) = rest.split_at(if rest.len() <= most { rest.len() } else { space() });
        lines.push(line.iter().collect());
        rest = after;
    }
    lines
}

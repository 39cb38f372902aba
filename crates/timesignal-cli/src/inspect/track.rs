//! All that is drawn of one station's receiver, gathered in memory that does not grow.

use std::collections::VecDeque;

use timesignal::{Lock, Obstacle, Status};

use crate::listen::{Candidate, Heard, Mark, News, What};
use crate::meter::Meter;
use crate::signal::{Form, Piece};
use crate::station::StationName;

/// The cells in a second. One cycle of WWV's subcarrier fills a cell.
pub(super) const CELLS: usize = 100;
/// The cells that are shown before the start of a second, so that its edge can be seen.
pub(super) const LEAD: usize = 10;
/// When the rows would be more than this, each two become one.
pub(super) const MOST_ROWS: usize = 480;
/// The latest seconds whose symbols are kept.
pub(super) const SYMBOL_SECONDS: f64 = 300.0;
/// A second goes into the histogram this many seconds late, when all its cells have surely come.
const SETTLED_S: u64 = 3;

/// What a cell measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trace {
    Line,
    Carrier,
    Subcarrier,
    Loudness,
}

/// How far a receiver has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    FlatLine,
    NoRhythm,
    NoMinute,
    Misfit,
    Gathering,
    Holdover,
    Locked,
}

impl State {
    pub(super) const ALL: [Self; 7] = [
        Self::FlatLine,
        Self::NoRhythm,
        Self::NoMinute,
        Self::Misfit,
        Self::Gathering,
        Self::Holdover,
        Self::Locked,
    ];

    fn of(status: Status) -> Self {
        match (status.lock(), status.obstacle()) {
            (Some(Lock::Locked), _) => Self::Locked,
            (Some(_), _) => Self::Holdover,
            (_, Some(Obstacle::FlatLine)) => Self::FlatLine,
            (_, Some(Obstacle::NoRhythm)) => Self::NoRhythm,
            (_, Some(Obstacle::NoMinute)) => Self::NoMinute,
            (_, Some(Obstacle::Misfit)) => Self::Misfit,
            _ => Self::Gathering,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    sum: f64,
    count: u64,
}

impl Mean {
    pub(super) fn get(self) -> Option<f32> {
        (self.count > 0).then(|| (self.sum / self.count as f64) as f32)
    }

    /// Passes over what has overflowed.
    fn add(&mut self, value: f32) {
        if value.is_finite() {
            self.merge(Self { sum: value.into(), count: 1 });
        }
    }

    fn merge(&mut self, other: Self) {
        (self.sum, self.count) = (self.sum + other.sum, self.count + other.count);
    }
}

/// One or more seconds of the input.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) cells: [Mean; CELLS],
    pub(super) confidence: Mean,
    pub(super) quality: Mean,
    /// The seconds spent in each [`State`].
    pub(super) states: [u64; State::ALL.len()],
    /// The cell in which the receiver put the start of the second.
    pub(super) start: Option<usize>,
}

impl Row {
    fn new() -> Self {
        let none = Mean::default();
        Self {
            cells: [none; CELLS],
            confidence: none,
            quality: none,
            states: Default::default(),
            start: None,
        }
    }

    fn of(rows: &[Self]) -> Self {
        let mut all = Self::new();
        for row in rows {
            all.cells.iter_mut().zip(row.cells).for_each(|(sum, cell)| sum.merge(cell));
            all.confidence.merge(row.confidence);
            all.quality.merge(row.quality);
            all.states.iter_mut().zip(row.states).for_each(|(sum, seconds)| *sum += seconds);
            all.start = row.start.or(all.start);
        }
        all
    }
}

/// The rows, from the start of the input.
pub(super) struct Fold {
    pub(super) rows: Vec<Row>,
    pub(super) row_seconds: u64,
}

impl Fold {
    fn row(&mut self, second: u64) -> &mut Row {
        while second / self.row_seconds >= MOST_ROWS as u64 {
            (self.rows, self.row_seconds) =
                (self.rows.chunks(2).map(Row::of).collect(), 2 * self.row_seconds);
        }
        let number = (second / self.row_seconds) as usize;
        if number >= self.rows.len() {
            self.rows.resize_with(number + 1, Row::new);
        }
        &mut self.rows[number]
    }
}

pub(super) struct Track {
    pub(super) station: StationName,
    pub(super) trace: Trace,
    pub(super) fold: Fold,
    pub(super) marks: VecDeque<Mark>,
    /// There is one if the station has a phase code that the signal may hold.
    pub(super) phase: Option<Box<dyn super::phase::Watch>>,
    meter: Meter,
    /// The cells so far, and the latest of them.
    count: u64,
    latest: VecDeque<f32>,
    /// The seconds in which the receiver had a rhythm, each from [`LEAD`] cells before its start.
    on_grid: [Mean; CELLS],
}

impl Track {
    /// A track of what is measured in a signal of this form.
    pub(super) fn new(station: StationName, trace: Trace, form: Form) -> Self {
        let meter = Meter::new(form, 1.0 / CELLS as f64);
        Self {
            station,
            trace,
            fold: Fold { rows: Vec::new(), row_seconds: 1 },
            marks: VecDeque::new(),
            phase: None,
            meter: if trace == Trace::Subcarrier { meter.with_tone() } else { meter },
            count: 0,
            latest: VecDeque::new(),
            on_grid: [Mean::default(); CELLS],
        }
    }

    pub(super) fn hear(&mut self, heard: &Heard<'_>, news: &[News]) {
        self.phase.iter_mut().for_each(|phase| phase.hear(heard));
        let piece = match self.trace {
            Trace::Line | Trace::Carrier => heard.levels.map(Piece::Logic),
            Trace::Subcarrier | Trace::Loudness => heard.samples.map(Piece::Audio),
        };
        let mut add = |cell: u64, value: f32| {
            self.fold.row(cell / CELLS as u64).cells[(cell % CELLS as u64) as usize].add(value);
            if std::mem::replace(&mut self.count, cell + 1) != cell {
                self.latest.clear();
            }
            if self.latest.len() > 2 * SETTLED_S as usize * CELLS {
                self.latest.pop_front();
            }
            self.latest.push_back(value);
        };
        piece.into_iter().for_each(|piece| self.meter.take(piece, &mut add));
        for news in news {
            if let What::Second(mark) = news.what {
                let start_s = mark.start.as_secs_f64();
                self.fold.row((start_s - LEAD as f64 / CELLS as f64) as u64).confidence.add(mark.confidence);
                self.marks.push_back(mark);
                while self
                    .marks
                    .front()
                    .is_some_and(|old| (start_s - old.start.as_secs_f64()) > SYMBOL_SECONDS)
                {
                    self.marks.pop_front();
                }
            }
        }
    }

    /// Notes how the receiver stands at the end of this second of the input.
    pub(super) fn end_second(&mut self, second: u64, candidate: &Candidate) {
        let status = candidate.listener.receiver().status();
        let start = (self.marks.back().filter(|_| candidate.has_rhythm()))
            .map(|mark| (mark.start.as_secs_f64().fract() * CELLS as f64).round() as usize % CELLS);
        let row = self.fold.row(second);
        row.quality.add(f32::from(status.quality()) / 100.0);
        row.states[State::of(status) as usize] += 1;
        row.start = start.or(row.start);

        let oldest = self.count - self.latest.len() as u64;
        let first = start.and_then(|start| {
            (second.checked_sub(SETTLED_S)? * CELLS as u64 + start as u64).checked_sub(LEAD as u64 + oldest)
        });
        if let Some(first) = first {
            let cells = self.latest.iter().skip(first as usize);
            self.on_grid.iter_mut().zip(cells).for_each(|(mean, &value)| mean.add(value));
        }
    }

    /// Whether the receiver has ever found the start of a second.
    pub(super) fn has_grid(&self) -> bool {
        self.on_grid[0].count > 0
    }

    /// The mean second: on the receiver's grid if it has had one, and else on the input's.
    pub(super) fn histogram(&self) -> [Mean; CELLS] {
        if self.has_grid() { self.on_grid } else { Row::of(&self.fold.rows).cells }
    }
}

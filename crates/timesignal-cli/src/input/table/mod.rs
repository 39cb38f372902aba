//! Tables of text: CSV, and whatever a sketch or a script prints a line at a time.
//!
//! [`rows`] finds the rows among titles and stray lines, [`header`] finds the names above them, and [`columns`] gives
//! each column its part. One of three readers then makes a signal of them.

mod columns;
mod counter;
mod edges;
mod field;
mod header;
mod lengths;
mod names;
mod phrase;
mod pulses;
mod rows;
mod samples;
mod scale;
mod shape;
mod signal;
mod splitter;

use anyhow::Result;

use self::columns::Layout;
use self::rows::Rows;
pub(super) use self::shape::{Shape, is_edge_row};
use super::text::Lines;
use super::{Options, Source};

pub(super) fn open(lines: Lines, options: &Options) -> Result<Box<dyn Source>> {
    let (mut rows, titles) = Rows::find(lines)?;
    let header = header::read(&titles, &mut rows);
    Ok(match columns::layout(&mut rows, &header, options)? {
        Layout::Timed { time, unit, signal } => Box::new(edges::Edges::new(rows, time, unit, signal)?),
        Layout::Sampled { rate, signal } => Box::new(samples::Samples::new(rows, rate, signal)),
        Layout::Pulses(lengths) => Box::new(pulses::Pulses::new(rows, lengths)?),
    })
}

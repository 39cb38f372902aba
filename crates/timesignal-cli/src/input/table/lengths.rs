//! Finds the two columns of a log that has a row for each pulse.

use anyhow::{Result, ensure};

use super::names::{self, Span};
use super::rows::{JUDGED_ROWS, Rows};
use crate::input::stamp::{self, NANOS_PER_SECOND, Stamp, TimeUnit};

/// Most pulses come a second apart, within this many nanoseconds. A width and the pause before it add up to 0.1 s more
/// or less.
const SLACK_NS: i128 = 150_000_000;
/// Pairs are sought among so many columns. A sketch prints no more.
const MOST_COLUMNS: usize = 8;

/// A column of lengths of time.
#[derive(Clone, Copy)]
pub(super) struct Length {
    pub(super) column: usize,
    unit: TimeUnit,
}

impl Length {
    pub(super) fn nanos(self, text: &str) -> Option<i128> {
        // Nothing here lasts about one of a small unit, so there the mark in `1,000` groups thousands.
        let is_grouped = stamp::may_be_thousands(text)
            && match self.unit {
                TimeUnit::S => false,
                TimeUnit::Ms => text.len() == "1,000".len(),
                TimeUnit::Us | TimeUnit::Ns => true,
            };
        let digits = if is_grouped { &text.replace(['.', ','], "") } else { text };
        Stamp::parse(digits, &mut None).map(|stamp| stamp.nanos(self.unit)).filter(|&nanos| nanos >= 0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) width: Length,
    /// The period or the pause, as `span` says.
    pub(super) other: Length,
    pub(super) span: Span,
}

/// Two columns that may be [`Lengths`].
#[derive(Clone, Copy)]
struct Pair {
    width: usize,
    other: usize,
    span: Span,
}

impl Lengths {
    /// The pair among `columns` that is named so. Failing that, and if it `may_guess`, the one that keeps the rhythm of a
    /// second, in whatever words. That rhythm also tells the unit, if no name or `option` does.
    pub(super) fn find(
        rows: &mut Rows,
        names: &[String],
        columns: &[usize],
        option: Option<TimeUnit>,
        may_guess: bool,
    ) -> Result<Option<Self>> {
        let named = named_pair(names, columns);
        let pairs = match named {
            Some(pair) => vec![pair],
            None if may_guess => all_pairs(&columns[..columns.len().min(MOST_COLUMNS)]),
            None => Vec::new(),
        };
        let stated = |column: usize| option.or(names.get(column).and_then(|name| names::unit(name)));
        for Pair { width, other, span } in pairs {
            let has_own_unit =
                matches!(Stamp::parse(rows.first()?.get(width), &mut None), Some(Stamp::Nanos(_)));
            let is_stated = has_own_unit || stated(width).or(stated(other)).is_some();
            for unit in [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns] {
                let length = |column, beside| Length {
                    column,
                    unit: stated(column).or(stated(beside)).unwrap_or(unit),
                };
                let lengths = Self { width: length(width, other), other: length(other, width), span };
                if named.is_some() && is_stated || lengths.has_rhythm(rows)? {
                    return Ok(Some(lengths));
                }
            }
        }
        ensure!(named.is_none(), "the pulses' lengths have no unit: give --time-unit s, ms, us or ns");
        Ok(None)
    }

    /// Whether most of the first rows are a second long, with a pulse inside.
    fn has_rhythm(self, rows: &mut Rows) -> Result<bool> {
        let mut read = |length: Length| -> Result<Vec<i128>> {
            let texts = rows.column(length.column, JUDGED_ROWS)?;
            Ok(texts.iter().map(|text| length.nanos(text).unwrap_or(0).min(2 * NANOS_PER_SECOND)).collect())
        };
        let (widths, others) = (read(self.width)?, read(self.other)?);
        let is_second = |&(width, other): &(&i128, &i128)| {
            let period = if self.span == Span::Period { *other } else { width + other };
            (period - NANOS_PER_SECOND).abs() <= SLACK_NS
                && (period / 50..period - period / 50).contains(width)
        };
        Ok(2 * widths.iter().zip(&others).filter(is_second).count() > widths.len())
    }
}

fn named_pair(names: &[String], columns: &[usize]) -> Option<Pair> {
    let find = |span| {
        columns.iter().copied().find(|&n| names.get(n).and_then(|name| names::span(name)) == Some(span))
    };
    let width = find(Span::Width)?;
    [Span::Period, Span::Pause].into_iter().find_map(|span| Some(Pair { width, other: find(span)?, span }))
}

/// Periods come first, since a short pulse and its period also add up to about a second.
fn all_pairs(columns: &[usize]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for span in [Span::Period, Span::Pause] {
        for &width in columns {
            pairs.extend(columns.iter().filter(|&&other| other != width).map(|&other| Pair {
                width,
                other,
                span,
            }));
        }
    }
    pairs
}

//! Chooses the column of the signal, and its rows if those of several pins are mixed.

use anyhow::{Result, ensure};

use super::header::Header;
use super::rows::{JUDGED_ROWS, Row, Rows};
use super::{field, names};
use crate::input::channel;

/// What pigpio gives as the level when a pin's watchdog has run out.
const WATCHDOG: &str = "2";

/// Where a row has the signal.
pub(super) struct Signal {
    pub(super) column: usize,
    pin: Option<Pin>,
}

/// A column that says which pin each row is about.
struct Pin {
    column: usize,
    wanted: String,
    is_chosen: bool,
}

impl Signal {
    /// Chooses among the `columns` that have no other part.
    pub(super) fn choose(
        rows: &mut Rows,
        header: &Header,
        mut columns: Vec<usize>,
        channel: Option<&str>,
    ) -> Result<Self> {
        ensure!(!columns.is_empty(), "the header names no column of levels");
        let names = header.names.as_deref().unwrap_or_default();
        let pin = Pin::find(rows, names, &columns, channel)?;
        columns.retain(|&n| pin.as_ref().is_none_or(|pin| pin.column != n));
        let channel = channel.filter(|_| pin.as_ref().is_none_or(|pin| !pin.is_chosen));
        // An instrument's list of channels leaves out what it writes before them.
        let width = rows.width;
        let listed = |n: usize| header.channels.get(width - 1 - n).map(String::as_str);
        narrow(&mut columns, |n| listed(n).is_some());
        if channel.is_none() {
            keep_likely(&mut columns, rows.first()?);
        }

        let name = |(number, &n): (usize, &usize)| names.get(n).cloned().unwrap_or(number.to_string());
        let own: Vec<String> = columns.iter().enumerate().map(name).collect();
        let own: Vec<&str> = own.iter().map(String::as_str).collect();
        let chosen = match columns.iter().map(|&n| listed(n)).collect::<Option<Vec<_>>>() {
            Some(listed) => {
                channel::pick(&listed, channel).or_else(|error| channel::pick(&own, channel).or(Err(error)))
            }
            None => channel::pick(&own, channel.or(own.iter().copied().find(|name| names::is_level(name)))),
        };
        Ok(Self { column: columns[chosen?], pin })
    }

    /// Whether `row` is about this signal.
    pub(super) fn is_in(&self, row: &Row) -> Result<bool> {
        let Some(pin) = &self.pin else { return Ok(true) };
        let found = row.get(pin.column);
        ensure!(
            pin.is_chosen || found == pin.wanted,
            "there are several channels: choose one of {} with --channel",
            channel::list(&[&pin.wanted, found])
        );
        Ok(found.eq_ignore_ascii_case(&pin.wanted) && row.get(self.column) != WATCHDOG)
    }
}

impl Pin {
    /// The column that is named for pins, or else one that holds the `channel`, beside one of levels.
    fn find(
        rows: &mut Rows,
        names: &[String],
        columns: &[usize],
        channel: Option<&str>,
    ) -> Result<Option<Self>> {
        let first = rows.first()?;
        let (levels, others): (Vec<usize>, Vec<usize>) =
            columns.iter().partition(|&&n| field::level(first.get(n)).is_some());
        if levels.is_empty() {
            return Ok(None);
        }
        let is_named = |&n: &usize| names.get(n).is_some_and(|name| names::is_pin(name));
        let named = others.iter().copied().find(is_named).filter(|&n| field::number(first.get(n)).is_some());
        let is_column = |channel: &&str| {
            names.iter().any(|name| name.eq_ignore_ascii_case(channel))
                || channel.parse().is_ok_and(|number: usize| number < columns.len())
        };
        let Some(wanted) = channel.filter(|channel| !is_column(channel)) else {
            return Ok(named.map(|column| Self {
                column,
                wanted: first.get(column).to_owned(),
                is_chosen: false,
            }));
        };
        for column in others {
            let holds_it = |texts: Vec<&str>| texts.iter().any(|text| text.eq_ignore_ascii_case(wanted));
            if Some(column) == named || holds_it(rows.column(column, JUDGED_ROWS)?) {
                return Ok(Some(Self { column, wanted: wanted.to_owned(), is_chosen: true }));
            }
        }
        Ok(None)
    }
}

/// Keeps the columns that hold a level in the `first` row, or else those that hold a number.
fn keep_likely(columns: &mut Vec<usize>, first: &Row) {
    let is_level = |n: usize| field::level(first.get(n)).is_some();
    let is_number = |n: usize| field::number(first.get(n)).is_some();
    // Beside `3.297`, a `0.000` is no level but a voltage too.
    let is_measured = columns.iter().any(|&n| !is_level(n) && first.get(n).contains(['.', ',']))
        && columns
            .iter()
            .filter(|&&n| is_level(n))
            .all(|&n| first.get(n).len() > "0.0".len() && is_number(n));
    if !is_measured {
        narrow(columns, is_level);
    }
    narrow(columns, |n| is_level(n) || is_number(n));
}

/// Keeps the columns that are wanted, if any is.
fn narrow(columns: &mut Vec<usize>, is_wanted: impl Fn(usize) -> bool) {
    if columns.iter().any(|&n| is_wanted(n)) {
        columns.retain(|&n| is_wanted(n));
    }
}

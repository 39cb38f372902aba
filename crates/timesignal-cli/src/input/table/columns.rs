//! Gives each column its part: the time, the signal, or the lengths of a pulse.

use anyhow::{Result, bail, ensure};
use timesignal::Rate;

use super::header::Header;
use super::names::{self, Span};
use super::rows::{Row, Rows};
use super::shape::Shape;
use super::{field, pulses};
use crate::input::stamp::{Stamp, TimeUnit};
use crate::input::{Options, channel, text};

/// So many rows show whether a column is one of times. Noise does not rise so often in a row.
const JUDGED_ROWS: usize = 16;
/// What pigpio gives as the level when a pin's watchdog has run out.
const WATCHDOG: &str = "2";

pub(super) enum Layout {
    Timed { time: Time, unit: Option<TimeUnit>, signal: Signal },
    Sampled { rate: Rate, signal: Signal },
    Pulses(pulses::Columns),
}

/// Where a row has its time.
#[derive(Clone, Copy)]
pub(super) enum Time {
    Column {
        column: usize,
        is_named: bool,
    },
    /// In the stamp of a serial monitor.
    Stamp,
}

impl Time {
    pub(super) fn column(self) -> Option<usize> {
        if let Self::Column { column, .. } = self { Some(column) } else { None }
    }

    pub(super) fn of(self, row: &Row) -> &str {
        self.column().map_or(row.stamp.as_deref().unwrap_or_default(), |column| row.get(column))
    }
}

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
    /// Whether `row` is about this signal.
    pub(super) fn is_in(&self, row: &Row) -> Result<bool> {
        let Some(pin) = &self.pin else { return Ok(true) };
        let found = row.get(pin.column);
        ensure!(
            pin.is_chosen || found == pin.wanted,
            "there are several channels: choose one of {} with --channel",
            channel::list(&[&pin.wanted, found])
        );
        Ok(found == pin.wanted && row.get(self.column) != WATCHDOG)
    }
}

/// How the first rows of a column go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trend {
    /// Up by one each time, as the numbers of samples do.
    Counts,
    Rises,
    Other,
}

pub(super) fn layout(rows: &mut Rows, header: &Header, options: &Options) -> Result<Layout> {
    let names = header.names.as_deref();
    let first = rows.first()?.fields.clone();
    let filled = names.unwrap_or(&first);
    let mut columns: Vec<usize> = (0..filled.len()).filter(|&n| !filled[n].is_empty()).collect();
    if let Some(pulses) = names.map(|names| pulse_columns(names, &first, options)).transpose()?.flatten() {
        return Ok(Layout::Pulses(pulses));
    }
    let named = names
        .filter(|_| columns.len() > 1)
        .and_then(|names| columns.iter().copied().find(|&n| names::is_time(&names[n])));

    let stated = header.rate.filter(|_| named.is_none() && options.time_unit.is_none());
    if let Some(rate) = options.rate.or(stated) {
        let lead = named.unwrap_or(columns[0]);
        let trend = if columns.len() > 1 { trend(rows, lead)? } else { Trend::Other };
        if trend != Trend::Rises {
            ensure!(options.time_unit.is_none(), "with --rate, no times are read: leave out --time-unit");
            columns.retain(|&n| n != lead || named.is_none() && trend != Trend::Counts);
            if columns == [0, 1]
                && names.is_none()
                && options.channel.is_none()
                && has_decimal_commas(rows, header)?
            {
                rows.join_fields();
                columns.pop();
            }
            return Ok(Layout::Sampled { rate, signal: signal(rows, header, columns, options)? });
        }
    }
    let time = match named {
        Some(column) => Time::Column { column, is_named: true },
        None if columns.len() > 1 => Time::Column { column: unnamed_time(rows, &columns)?, is_named: false },
        None if rows.first()?.stamp.is_some() => Time::Stamp,
        None => bail!("samples do not tell their rate: give it with --rate, as in --rate 100"),
    };
    columns.retain(|&n| Some(n) != time.column());
    let unit = names.zip(time.column()).map_or(header.unit, |(names, column)| names::unit(&names[column]));
    Ok(Layout::Timed {
        time,
        unit: options.time_unit.or(unit),
        signal: signal(rows, header, columns, options)?,
    })
}

/// The columns of a log that has a row for each pulse, if this is one.
fn pulse_columns(names: &[String], first: &[String], options: &Options) -> Result<Option<pulses::Columns>> {
    let find = |span| (0..names.len().min(first.len())).find(|&n| names::span(&names[n]) == Some(span));
    let is_level = |n: usize| first.get(n).is_some_and(|text| field::level(text).is_some());
    let has_levels = (0..names.len()).any(|n| names::is_level(&names[n]) && is_level(n));
    let Some(width) = find(Span::Width).filter(|&n| !is_level(n) && !has_levels && options.channel.is_none())
    else {
        return Ok(None);
    };
    let Some((other, span)) =
        [Span::Period, Span::Pause].into_iter().find_map(|span| Some((find(span)?, span)))
    else {
        ensure!(
            options.rate.is_some() || (0..first.len()).any(is_level),
            "{} holds the widths of pulses, but no column has their period: log that too, or log each edge",
            text::quoted(&names[width])
        );
        return Ok(None);
    };
    let units = [width, other].map(|n| names::unit(&names[n]));
    let units = [0, 1].map(|n| options.time_unit.or(units[n]).or(units[1 - n]));
    Ok(Some(pulses::Columns { width, other, span, units }))
}

fn trend(rows: &mut Rows, column: usize) -> Result<Trend> {
    let time = |text: &&str| Stamp::parse(text, &mut None).map(|stamp| stamp.nanos(TimeUnit::S));
    let times: Option<Vec<i128>> = rows.column(column, JUDGED_ROWS)?.iter().map(time).collect();
    let steps: Vec<i128> =
        times.unwrap_or_default().windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
    let rises = steps.iter().filter(|&&step| step > 0).count();
    Ok(if 2 * rises <= steps.len() || steps.iter().any(|&step| step < 0) {
        Trend::Other
    } else if steps.iter().all(|&step| step == crate::input::stamp::NANOS_PER_SECOND) {
        Trend::Counts
    } else {
        Trend::Rises
    })
}

/// The first column, unless it holds levels or one value, and another one rises.
fn unnamed_time(rows: &mut Rows, columns: &[usize]) -> Result<usize> {
    for count in 2..=JUDGED_ROWS {
        let lead = rows.column(columns[0], count)?;
        if lead.iter().any(|&text| text != lead[0]) && lead.iter().any(|text| field::level(text).is_none()) {
            return Ok(columns[0]);
        }
    }
    for &column in columns {
        if trend(rows, column)? != Trend::Other {
            return Ok(column);
        }
    }
    Ok(columns[0])
}

/// Whether what looks like two columns is one, of values such as `0,05`.
fn has_decimal_commas(rows: &mut Rows, header: &Header) -> Result<bool> {
    let has_commas = matches!(rows.shape, Shape::Separated { separator: b',', .. });
    let seconds = rows.column(1, JUDGED_ROWS)?;
    let is_fraction = |text: &&str| text.len() > 1 && (header.is_single || text.starts_with('0'));
    Ok(has_commas && seconds.iter().any(is_fraction) && !seconds.iter().any(|text| text.contains(['.', '-'])))
}

/// Chooses the signal among the `columns` that are left.
fn signal(rows: &mut Rows, header: &Header, mut columns: Vec<usize>, options: &Options) -> Result<Signal> {
    ensure!(!columns.is_empty(), "the header names no column of levels");
    let (width, first) = (rows.width, rows.first()?);
    let mut channel = options.channel.as_deref();
    let is_level = |&column: &usize| field::level(first.get(column)).is_some();
    let is_number = |&column: &usize| field::number(first.get(column)).is_some();

    let names = header.names.as_deref().unwrap_or_default();
    let named = |is_wanted: fn(&str) -> bool| {
        columns.iter().copied().find(|&n| names.get(n).is_some_and(|name| is_wanted(name)))
    };
    let pin =
        named(names::is_pin).filter(|n| named(names::is_level).is_some() && is_number(n) && !is_level(n));
    let pin = pin.map(|column| {
        let chosen =
            channel.take_if(|name| name.parse::<usize>().is_ok_and(|number| number >= columns.len()));
        Pin { column, wanted: chosen.unwrap_or(first.get(column)).to_owned(), is_chosen: chosen.is_some() }
    });

    // A value of exactly 0 V is no reason to prefer one of an instrument's channels.
    let is_measured = columns.iter().any(|n| !is_level(n) && first.get(*n).contains(['.', ',']))
        && columns.iter().filter(|n| is_level(n)).all(|&n| first.get(n).len() > "0.0".len() && is_number(&n));
    let keep: &dyn Fn(&usize) -> bool =
        if columns.iter().any(is_level) && !is_measured { &is_level } else { &is_number };
    if channel.is_none() && columns.iter().any(keep) {
        columns.retain(keep);
    }
    let own: Vec<String> = columns
        .iter()
        .enumerate()
        .map(|(number, &n)| names.get(n).cloned().unwrap_or(number.to_string()))
        .collect();
    let own: Vec<&str> = own.iter().map(String::as_str).collect();
    let listed: Option<Vec<&str>> =
        (columns.iter().map(|&n| header.channels.get(width - 1 - n).map(String::as_str)))
            .collect::<Option<_>>()
            .filter(|_| names.is_empty() || own.iter().all(|name| names::is_channel_unit(name)));
    let chosen = match listed {
        Some(listed) => {
            channel::pick(&listed, channel).or_else(|error| channel::pick(&own, channel).or(Err(error)))
        }
        None => channel::pick(&own, channel.or(own.iter().copied().find(|name| names::is_level(name)))),
    };
    Ok(Signal { column: columns[chosen?], pin })
}

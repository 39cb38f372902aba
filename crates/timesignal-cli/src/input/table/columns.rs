//! Gives each column its part: the time, the signal, or the lengths of a pulse. Names decide where they are known,
//! and else the first rows do.

use anyhow::{Result, bail, ensure};
use timesignal::Rate;

use super::field;
use super::header::Header;
use super::lengths::Lengths;
use super::names::{self, Span};
use super::rows::{JUDGED_ROWS, Row, Rows};
use super::shape::Shape;
use super::signal::Signal;
use crate::input::stamp::{NANOS_PER_SECOND, Stamp, TimeUnit};
use crate::input::{Options, text};

pub(super) enum Layout {
    Timed { time: Time, unit: Option<TimeUnit>, signal: Signal },
    Sampled { rate: Rate, signal: Signal },
    Pulses(Lengths),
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

/// How the first rows of a column go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trend {
    /// Up by one each time, as the numbers of samples do.
    Counts,
    Rises,
    Other,
}

pub(super) fn layout(rows: &mut Rows, header: &Header, options: &Options) -> Result<Layout> {
    let names = header.names.as_deref().unwrap_or_default();
    let filled = if names.is_empty() { &rows.first()?.fields } else { names };
    let mut columns: Vec<usize> = (0..filled.len()).filter(|&n| !filled[n].is_empty()).collect();
    let named = names.iter().position(|name| names::is_time(name)).filter(|_| columns.len() > 1);

    let stated = header.rate.filter(|_| named.is_none() && options.time_unit.is_none());
    if let Some(rate) = options.rate.or(stated)
        && let Some(columns) = sampled_columns(rows, header, &columns, named, options)?
    {
        let signal = Signal::choose(rows, header, columns, options.channel.as_deref())?;
        return Ok(Layout::Sampled { rate, signal });
    }
    if options.channel.is_none()
        && let Some(lengths) = pulse_columns(rows, names, &columns, options.time_unit)?
    {
        return Ok(Layout::Pulses(lengths));
    }
    let time = match named {
        Some(column) => Time::Column { column, is_named: true },
        None if columns.len() > 1 => Time::Column { column: unnamed_time(rows, &columns)?, is_named: false },
        None if rows.first()?.stamp.is_some() => Time::Stamp,
        None => bail!("samples do not tell their rate: give it with --rate, as in --rate 100"),
    };
    columns.retain(|&n| Some(n) != time.column());
    let name = time.column().and_then(|column| names.get(column));
    let unit = options.time_unit.or(name.map_or(header.unit, |name| names::unit(name)));
    Ok(Layout::Timed {
        time,
        unit,
        signal: Signal::choose(rows, header, columns, options.channel.as_deref())?,
    })
}

/// The columns that may hold samples, unless the rows have times of their own.
fn sampled_columns(
    rows: &mut Rows,
    header: &Header,
    columns: &[usize],
    named_time: Option<usize>,
    options: &Options,
) -> Result<Option<Vec<usize>>> {
    let lead = named_time.or(columns.first().copied()).unwrap_or(0);
    let trend = if columns.len() > 1 { trend(rows, lead)? } else { Trend::Other };
    if trend == Trend::Rises {
        return Ok(None);
    }
    ensure!(options.time_unit.is_none(), "with --rate, no times are read: leave out --time-unit");
    if named_time.is_some() || trend == Trend::Counts {
        return Ok(Some(columns.iter().copied().filter(|&n| n != lead).collect()));
    }
    if columns == [0, 1]
        && header.names.is_none()
        && options.channel.is_none()
        && has_decimal_commas(rows, header)?
    {
        rows.join_fields();
        return Ok(Some(vec![0]));
    }
    Ok(Some(columns.to_vec()))
}

/// The columns of a log that has a row for each pulse, if this is one.
fn pulse_columns(
    rows: &mut Rows,
    names: &[String],
    columns: &[usize],
    unit: Option<TimeUnit>,
) -> Result<Option<Lengths>> {
    let span = |n: usize| names.get(n).and_then(|name| names::span(name));
    let is_width = |&n: &usize| span(n) == Some(Span::Width);
    // A period of `1.0` looks like a level.
    let is_length =
        |n, text: &str| text.len() > 1 || span(n) == Some(Span::Period) || field::level(text).is_none();
    let numbers = numbers(rows, columns, is_length)?;
    if numbers.len() < 2 && !numbers.iter().any(is_width) {
        return Ok(None);
    }
    let (mut lengths, mut has_times) = (Vec::new(), false);
    for column in numbers {
        match trend(rows, column)? {
            Trend::Rises => has_times = true,
            Trend::Counts => {}
            Trend::Other => lengths.push(column),
        }
    }
    if has_times && has_edges(rows, columns)? {
        return Ok(None);
    }
    let found = Lengths::find(rows, names, &lengths, unit, !has_times)?;
    if let Some(width) = lengths.into_iter().find(is_width).filter(|_| found.is_none() && columns.len() <= 2)
    {
        bail!(
            "{} holds the widths of pulses, but no column has their period: log that too, or the time of each edge",
            text::quoted(&names[width])
        );
    }
    Ok(found)
}

fn trend(rows: &mut Rows, column: usize) -> Result<Trend> {
    let time = |text: &&str| Stamp::parse(text, &mut None).map(|stamp| stamp.nanos(TimeUnit::S));
    let times: Vec<i128> = rows.column(column, JUDGED_ROWS)?.iter().filter_map(time).collect();
    let steps: Vec<i128> = times.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
    let count = |is_wanted: fn(i128) -> bool| steps.iter().filter(|&&step| is_wanted(step)).count();
    // A counter's wrap is one fall that outweighs all the rises. Rows of two pins may share a time.
    let wraps = usize::from(times.last() < times.first());
    Ok(if 3 * count(|step| step > 0) <= steps.len() || count(|step| step < 0) > wraps {
        Trend::Other
    } else if count(|step| step == NANOS_PER_SECOND) == steps.len() {
        Trend::Counts
    } else {
        Trend::Rises
    })
}

/// Whether a column holds levels that change in nearly each row. The bits beside a pulse's width change less often.
fn has_edges(rows: &mut Rows, columns: &[usize]) -> Result<bool> {
    for &column in columns {
        let levels: Vec<_> = rows.column(column, JUDGED_ROWS)?.into_iter().filter_map(field::level).collect();
        if 4 * levels.windows(2).filter(|pair| pair[0] != pair[1]).count()
            > 3 * levels.len().saturating_sub(1)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The columns with a number or a time that is wanted. Two rows tell, so a live log of edges need not bring more.
fn numbers(
    rows: &mut Rows,
    columns: &[usize],
    is_wanted: impl Fn(usize, &str) -> bool,
) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for &column in columns {
        let texts = rows.column(column, 2)?;
        if texts.iter().any(|text| field::is_time(text) && is_wanted(column, text)) {
            found.push(column);
        }
    }
    Ok(found)
}

/// The only column of numbers, or the first that rises, or the first that counts, or else the very first.
fn unnamed_time(rows: &mut Rows, columns: &[usize]) -> Result<usize> {
    if let [column] = numbers(rows, columns, |_, text| field::level(text).is_none())?[..] {
        return Ok(column);
    }
    for wanted in [Trend::Rises, Trend::Counts] {
        for &column in columns {
            if trend(rows, column)? == wanted {
                return Ok(column);
            }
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

//! What the lines above the rows say about them.

use anyhow::{Result, bail};
use timesignal::Rate;

use super::rows::Rows;
use super::shape::{self, Shape};
use super::splitter::{MOST_FIELDS, Splitter};
use super::{field, names};
use crate::input::stamp::TimeUnit;
use crate::input::text;
use crate::values;

#[derive(Default)]
pub(super) struct Header {
    /// The name of each column, if they have names.
    pub(super) names: Option<Vec<String>>,
    /// The names that an instrument gives its channels elsewhere, from the last column back.
    pub(super) channels: Vec<String>,
    pub(super) rate: Option<Rate>,
    /// The unit in a title that is about time.
    pub(super) unit: Option<TimeUnit>,
    /// Whether the line above the rows is one name.
    pub(super) is_single: bool,
}

pub(super) fn read(titles: &[String], rows: &mut Rows) -> Result<Header> {
    let last = titles.last().map_or("", |title| shape::single(title.trim_start_matches('#')));
    let mut header = Header {
        rate: titles.iter().find_map(|title| stated_rate(title)),
        channels: titles.iter().find_map(|title| sigrok_channels(title)).unwrap_or_default(),
        unit: names::unit(last).filter(|_| names::is_time(last)),
        is_single: !last.is_empty() && !last.contains(','),
        names: None,
    };
    match &rows.shape {
        Shape::Single => header.names = header.is_single.then(|| vec![last.to_owned()]),
        Shape::Labelled(labels) => {
            let name =
                |(n, label): (usize, &String)| if label.is_empty() { n.to_string() } else { label.clone() };
            header.names = Some(labels.iter().enumerate().map(name).collect());
        }
        Shape::Separated { .. } => header.read_names(titles, &mut rows.splitter, rows.width)?,
    }
    rows.width = header.names.as_ref().map_or(rows.width, Vec::len);
    Ok(header)
}

impl Header {
    /// Looks for the names of the columns among the titles above a row of `width` fields.
    fn read_names(&mut self, titles: &[String], splitter: &mut Splitter, width: usize) -> Result<()> {
        let candidates = titles.iter().rev().filter(|title| sigrok_channels(title).is_none());
        let mut lines: Vec<Vec<String>> =
            candidates.map(|title| splitter.split(title.trim_start_matches('#'))).collect();
        if let [units, names, ..] = &lines[..]
            && let Some(rate) = rigol_rate(names, units)
        {
            (self.rate, self.names) = (Some(rate), names.get(..width).map(<[_]>::to_vec));
            return Ok(());
        }
        // Without quotes, the words of a name fall apart where spaces are the separator.
        let fits =
            |line: &[String]| if splitter.separator == b' ' { line.len() == width } else { line.len() > 1 };
        // A setting such as `Time base,0.5` is no header.
        let is_setting =
            |line: &[String]| line.get(1).is_some_and(|text| text.contains('.') && field::is_value(text));
        let time_column = |line: &[String]| {
            line.iter().position(|name| names::is_time(name)).filter(|_| fits(line) && !is_setting(line))
        };
        let named = lines.iter().enumerate().find_map(|(n, line)| Some((n, time_column(line)?)));

        // Below the header, or where there is none, a line with a time or a level is a row with a fault.
        let is_comment = titles.last().is_some_and(|title| title.starts_with("# "));
        if let Some(above) = lines.first()
            && named.map_or(above.len() == width, |(n, _)| n > 0)
            && !is_comment
            && !above.iter().all(|name| names::span(name).is_some())
            && (above.first().is_some_and(|text| field::is_value(text))
                || above.iter().any(|text| field::level(text).is_some()))
        {
            bail!(
                "the first row lacks a time or a level of 0 or 1: {}",
                text::quoted(&titles[titles.len() - 1])
            );
        }
        let Some((n, column)) = named else {
            self.names = lines.into_iter().find(|line| fits(line)).filter(|line| line.len() == width);
            return Ok(());
        };
        // This may be a row of units, with the names above it.
        let mut header = lines.remove(n);
        if let Some(above) = lines.get_mut(n).filter(|_| names::is_time_unit(&header[column])) {
            if time_column(above) == Some(column) {
                above[column] = format!("{} {}", above[column], header[column]);
                header = std::mem::take(above);
            } else if above.len() == header.len() && self.channels.is_empty() {
                self.channels = above.iter().rev().cloned().collect();
            }
        }
        self.names = Some(header);
        Ok(())
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || ",;|\":=".contains(c)
}

/// The rate in a title such as `; Samplerate: 1 kHz`.
fn stated_rate(title: &str) -> Option<Rate> {
    let title = title.to_lowercase();
    let (_, rest) =
        ["samplerate", "sample rate", "sampling rate"].iter().find_map(|key| title.split_once(key))?;
    values::rate(rest.trim_matches(is_padding)).ok()
}

/// The names in `; Channels (2/8): PON, DATA`, from the last one back.
fn sigrok_channels(title: &str) -> Option<Vec<String>> {
    let (key, list) = title.split_once("):")?;
    let names =
        list.rsplit([',', ';', '\t', '|']).take(MOST_FIELDS).map(|name| name.trim_matches(is_padding));
    let names = names.filter(|name| !name.is_empty()).map(str::to_owned);
    key.to_lowercase().contains("channels (").then(|| names.collect())
}

/// Rigol's oscilloscopes number their rows, and put the seconds between them below the name `Increment`.
fn rigol_rate(names: &[String], units: &[String]) -> Option<Rate> {
    let column = names.iter().position(|name| name.eq_ignore_ascii_case("increment"))?;
    values::rate(&field::number(units.get(column)?)?.recip().to_string()).ok()
}

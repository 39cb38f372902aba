//! What the lines above the rows say about them.

use timesignal::Rate;

use super::rows::Rows;
use super::shape::{self, Shape};
use super::splitter::MOST_FIELDS;
use super::{field, names};
use crate::input::stamp::TimeUnit;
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

pub(super) fn read(titles: &[String], rows: &mut Rows) -> Header {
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
        Shape::Separated { .. } => header.read_names(titles, rows),
    }
    rows.width = header.names.as_ref().map_or(rows.width, Vec::len);
    header.list_last_columns();
    header
}

impl Header {
    /// sigrok may put a column of times before its channels, and others such as `Trigger` after them.
    fn list_last_columns(&mut self) {
        let Some(names) = self.names.as_ref().filter(|_| !self.channels.is_empty()) else { return };
        let is_time = |name: &String| names::is_time(name) || name.eq_ignore_ascii_case("samples");
        let known = self.channels.len() + usize::from(names.first().is_some_and(is_time));
        self.channels.splice(..0, names.iter().skip(known).rev().cloned());
    }

    /// Looks for the names of the columns among the titles.
    fn read_names(&mut self, titles: &[String], rows: &mut Rows) {
        let (splitter, width) = (&mut rows.splitter, rows.width);
        let candidates = titles.iter().rev().filter(|title| sigrok_channels(title).is_none());
        let mut lines: Vec<Vec<String>> =
            candidates.map(|title| splitter.split(title.trim_start_matches('#'))).collect();
        if let [units, names, ..] = &lines[..]
            && let Some(rate) = rigol_rate(names, units)
        {
            (self.rate, self.names) = (Some(rate), names.get(..width).map(<[_]>::to_vec));
            return;
        }
        let has_spaces = splitter.separator == b' ';
        // Without quotes, the words of a name fall apart where spaces are the separator.
        let fits = |line: &[String]| if has_spaces { line.len() == width } else { line.len() > 1 };
        // A setting such as `Time base,0.5` is no header.
        let is_setting =
            |line: &[String]| line.get(1).is_some_and(|text| text.contains('.') && field::is_value(text));
        let time_column = |line: &[String]| {
            line.iter().position(|name| names::is_time(name)).filter(|_| fits(line) && !is_setting(line))
        };
        let named = lines.iter().enumerate().find_map(|(n, line)| Some((n, time_column(line)?)));

        // Below the header, a line with a number is a row with a fault. So is one with a time or a level, if there is none.
        let is_damaged = |above: &Vec<String>| match named {
            Some((n, _)) => n > 0 && above.iter().any(|text| field::is_value(text)),
            None => {
                above.len() == width
                    && !above.iter().all(|name| names::span(name).is_some())
                    && (field::is_value(&above[0]) || above.iter().any(|text| field::level(text).is_some()))
            }
        };
        let damaged =
            titles.last().filter(|title| !title.starts_with("# ") && lines.first().is_some_and(is_damaged));
        if let Some(title) = damaged {
            rows.skip_first(title);
        }
        let Some((n, column)) = named else {
            self.names = lines
                .into_iter()
                .skip(usize::from(damaged.is_some()))
                .find(|line| fits(line))
                .filter(|line| line.len() == width);
            return;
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

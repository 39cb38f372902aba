//! How a line of data is laid out, if it is one.

use super::field;
use super::splitter::Splitter;
use crate::input::stamp::TimeUnit;

/// In the order in which they are tried. A comma may be a decimal mark, and a space may be padding.
const SEPARATORS: [u8; 5] = *b";\t|, ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::input) enum Shape {
    /// One value.
    Single,
    /// So many fields between separators.
    Separated { separator: u8, count: usize },
    /// Values after these labels, as in `Cycle: 1000 Pulse: 100` or `t=300,level=1`.
    Labelled(Vec<String>),
}

impl Shape {
    /// The shape of a line that could be a row. A title may have one too.
    pub(in crate::input) fn of(line: &str) -> Option<Self> {
        let mostly_values = |fields: &[String], _| {
            let values = fields.iter().filter(|text| field::is_value(text)).count();
            values >= 2 && 2 * values > fields.iter().filter(|text| !text.is_empty()).count()
        };
        let labelled = || labelled(line).map(|(labels, _)| Self::Labelled(labels));
        (Self::of_edge(line).or_else(labelled).or_else(|| separated(line, mostly_values)))
            .or_else(|| field::is_value(single(line)).then_some(Self::Single))
    }

    /// The shape of a line with a time and a level, which no title is taken to have.
    pub(super) fn of_edge(line: &str) -> Option<Self> {
        separated(line, has_time_and_level)
    }
}

pub(in crate::input) fn is_edge_row(line: &str) -> bool {
    Shape::of_edge(line).is_some()
}

/// The separator that makes a row of `line`. One that leaves only values comes first, as the space does in `0,5 1,0`.
fn separated(line: &str, is_row: impl Fn(&[String], u8) -> bool) -> Option<Shape> {
    let separators = SEPARATORS.into_iter().filter(|separator| line.as_bytes().contains(separator));
    let rows = separators.filter_map(|separator| {
        let fields = Splitter::new(separator).split(line);
        let has_text = || !fields.iter().all(|text| field::is_value(text));
        is_row(&fields, separator).then(|| (has_text(), Shape::Separated { separator, count: fields.len() }))
    });
    rows.min_by_key(|&(has_text, _)| has_text).map(|(_, shape)| shape)
}

/// Spaces also part the words of a title, so with them the row must begin with a number.
fn has_time_and_level(fields: &[String], separator: u8) -> bool {
    if separator == b' ' && fields.first().is_some_and(|first| !field::is_time(first)) {
        return false;
    }
    let last_level = fields.iter().rposition(|text| field::level(text).is_some());
    last_level.is_some_and(|level| (0..fields.len()).any(|n| n != level && field::is_time(&fields[n])))
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || ",;|\"{}\u{1a}".contains(c)
}

/// A line's one value, without padding or a comment.
pub(super) fn single(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim_matches(is_padding)
}

/// The labels, in lower case, and the values of a line that is made of nothing else.
pub(super) fn labelled(line: &str) -> Option<(Vec<String>, Vec<String>)> {
    let (mut labels, mut values) = (Vec::new(), Vec::new());
    let mut rest = line.trim_matches(is_padding);
    while rest.starts_with(char::is_alphabetic) {
        // A label ends at its mark, or else before a number.
        let ends_label = |&(at, c): &(usize, char)| {
            matches!(c, ':' | '=')
                || c.is_whitespace() && rest[at + c.len_utf8()..].starts_with(char::is_numeric)
        };
        let (label, after) = rest.split_at(rest.char_indices().find(ends_label)?.0);
        let after = after.trim_start_matches(|c| is_padding(c) || c == ':' || c == '=');
        let ends_value = |&(at, c): &(usize, char)| {
            is_padding(c) && !(c == ',' && after[at + 1..].starts_with(char::is_numeric))
        };
        let (value, after) =
            after.split_at(after.char_indices().find(ends_value).map_or(after.len(), |end| end.0));
        rest = after.trim_start_matches(is_padding);
        let (word, after) = rest.split_at(rest.find(is_padding).unwrap_or(rest.len()));
        let is_unit = TimeUnit::named(&word.to_lowercase()).is_some() || ["V", "v", "mV"].contains(&word);
        let mut value = value.to_owned();
        if is_unit && !after.trim_start().starts_with([':', '=']) {
            value += word;
            rest = after.trim_start_matches(is_padding);
        }
        if !field::is_value(&value) {
            return None;
        }
        labels.push(label.trim_matches(is_padding).to_lowercase());
        values.push(value);
    }
    (rest.is_empty() && !labels.is_empty()).then_some((labels, values))
}

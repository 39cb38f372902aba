//! How a line of data is laid out, if it is one.

use super::field;
use super::phrase::Phrase;
use super::splitter::Splitter;

/// In the order in which they are tried. A comma may be a decimal mark, and a space may be padding.
const SEPARATORS: [u8; 5] = *b";\t|, ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::input) enum Shape {
    /// One value.
    Single,
    /// So many fields between separators.
    Separated { separator: u8, count: usize },
    /// A [`Phrase`] with these labels.
    Labelled(Vec<String>),
}

impl Shape {
    /// The shape of a line that could be a row. A title may have one too.
    pub(in crate::input) fn of(line: &str) -> Option<Self> {
        let labelled = || Phrase::parse(line).map(|phrase| Self::Labelled(phrase.labels));
        let one = || field::is_value(single(line)).then_some(Self::Single);
        (separated(line, has_time_and_level).or_else(|| separated(line, has_values)))
            .or_else(one)
            .or_else(labelled)
    }
}

/// Whether a line has a time and a level, which no title is taken to have.
pub(in crate::input) fn is_edge_row(line: &str) -> bool {
    separated(line, has_time_and_level).is_some()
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

/// Whether most fields are values, and one a number. Words between spaces are rather the labels of a [`Phrase`].
fn has_values(fields: &[String], separator: u8) -> bool {
    let values = fields.iter().filter(|text| field::is_value(text)).count();
    let filled = fields.iter().filter(|text| !text.is_empty()).count();
    let is_number = |text: &String| field::is_value(text) && text.contains(char::is_numeric);
    let is_labelled = separator == b' ' && values < filled;
    values >= 2 && 2 * values > filled && !is_labelled && fields.iter().any(is_number)
}

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || ",;|\"{}\u{1a}".contains(c)
}

/// A line's one value, without padding or a comment.
pub(super) fn single(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim_matches(is_padding)
}

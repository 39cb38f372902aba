//! Lines that are no fields between separators, but values among words and marks.
//!
//! ```text
//! Cycle: 1000 Pulse :100
//! t=300,level=1
//! Rising edge at 300 ms
//! (17, 1, 300)
//! ```

use super::field;
use crate::input::stamp::TimeUnit;

/// No sketch prints more words in a line. The rest of a longer one is passed over.
const MOST_TOKENS: usize = 64;

#[derive(Default)]
pub(super) struct Phrase {
    /// The words before each value, in lower case.
    pub(super) labels: Vec<String>,
    pub(super) values: Vec<String>,
}

impl Phrase {
    /// A line with no number is none, nor is one whose only value has words after it.
    pub(super) fn parse(line: &str) -> Option<Self> {
        let (mut phrase, mut label) = (Self::default(), Vec::new());
        for Token { text, is_key } in tokens(line) {
            let is_word = text.starts_with(char::is_alphabetic);
            match phrase.values.last_mut() {
                Some(value)
                    if label.is_empty() && !is_key && is_unit(text) && field::number(value).is_some() =>
                {
                    *value += text;
                }
                _ if field::is_value(text) && !(is_word && is_key) => {
                    phrase.labels.push(std::mem::take(&mut label).join(" ").to_lowercase());
                    phrase.values.push(text.to_owned());
                }
                _ if is_word => label.push(text),
                _ => {}
            }
        }
        let has_number = phrase.values.iter().any(|text| text.contains(char::is_numeric));
        (has_number && (phrase.values.len() > 1 || label.is_empty())).then_some(phrase)
    }
}

struct Token<'a> {
    text: &'a str,
    /// Whether `:` or `=` follows. That makes a label of `high` or `s`.
    is_key: bool,
}

/// The words and values of a line, up to [`MOST_TOKENS`] or a few more.
fn tokens(line: &str) -> Vec<Token<'_>> {
    let is_mark = |c: char| c.is_whitespace() || ",:;|=>\"'(){}[]\u{1a}".contains(c);
    let (mut tokens, mut rest) = (Vec::new(), line.trim_start_matches(is_mark));
    while !rest.is_empty() && tokens.len() < MOST_TOKENS {
        // A time of day holds colons, and a number may hold a comma.
        let is_in_number = |at: usize| {
            rest[at..].starts_with([':', ','])
                && rest[at + 1..].starts_with(char::is_numeric)
                && !rest.starts_with(char::is_alphabetic)
        };
        let end = rest.match_indices(is_mark).map(|(at, _)| at).find(|&at| !is_in_number(at));
        let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
        if text.contains([':', ',']) && !field::is_value(text) {
            tokens.extend(text.splitn(MOST_TOKENS, [':', ',']).map(|text| Token { text, is_key: false }));
        } else {
            tokens.push(Token { text, is_key: after.trim_start().starts_with([':', '=']) });
        }
        rest = after.trim_start_matches(is_mark);
    }
    tokens
}

fn is_unit(word: &str) -> bool {
    let word = word.to_lowercase();
    TimeUnit::named(&word).is_some() || word == "v" || word == "mv"
}

//! The declarations of a dump: its unit of time and its wires.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use super::words::{LONGEST_NAME, Words};
use crate::input::stamp::TimeUnit;
use crate::input::{channel, text};

/// The most channels, each bit of a vector being one. Their names are kept until one is chosen.
const MOST_WIRES: usize = 100_000;
/// Wider vectors are memories or data, and are passed over.
const WIDEST_VECTOR: usize = 64;
/// The most words above the first command.
const MOST_TITLE_WORDS: usize = 10_000;
const NOT_LOGIC: [&str; 5] = ["real", "realtime", "shortreal", "string", "event"];

/// Whether a line begins as a dump does.
pub(in crate::input) fn is_declaration(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    ["$date", "$version", "$comment", "$timescale", "$scope", "$var"].contains(&first)
}

/// One bit of a variable.
#[derive(Clone)]
pub(super) struct Wire {
    /// Its scopes and its name, as in `top.port[3]`.
    path: String,
    /// What stands for the variable in changes.
    pub(super) code: String,
    /// Its place in the variable's values, from the right.
    pub(super) bit: usize,
}

#[derive(Default)]
pub(super) struct Header {
    pub(super) femtos_per_step: Option<i128>,
    wires: Vec<Wire>,
    /// The open scopes, each with a dot after it.
    scopes: Vec<String>,
}

impl Header {
    pub(super) fn read(words: &mut Words) -> Result<Self> {
        let (mut header, mut title_words) = (Self::default(), 0);
        while let Some(word) = words.next()?
            && title_words <= MOST_TITLE_WORDS
        {
            match word {
                "$timescale" => header.femtos_per_step = Some(timescale(&words.arguments()?.concat())?),
                "$scope" => header.enter(&words.arguments()?)?,
                "$upscope" => header.scopes.truncate(header.scopes.len().saturating_sub(1)),
                "$var" => header.declare(&words.arguments()?)?,
                "$enddefinitions" => return Ok(header),
                "$end" => {}
                _ if word.starts_with('$') => words.skip_command()?,
                _ => title_words += 1,
            }
        }
        bail!("found no $enddefinitions: if this is no VCD, give --format")
    }

    fn enter(&mut self, arguments: &[String]) -> Result<()> {
        self.scopes.push(arguments.get(1..).unwrap_or_default().join(" ") + ".");
        let length: usize = self.scopes.iter().map(String::len).sum();
        ensure!(length <= LONGEST_NAME, "a path of scopes is past the limit of {LONGEST_NAME} bytes");
        Ok(())
    }

    fn declare(&mut self, arguments: &[String]) -> Result<()> {
        let fault = || {
            format!(
                "expected a type, a width, a code and a name, found {}",
                text::quoted(&arguments.join(" "))
            )
        };
        let [kind, width, code, name @ ..] = arguments else { bail!(fault()) };
        let width: usize = width.parse().ok().with_context(fault)?;
        if NOT_LOGIC.contains(&kind.as_str()) || width > WIDEST_VECTOR {
            return Ok(());
        }
        let path = self.scopes.concat() + &name.join(" ").replace(" [", "[");
        let (stem, left, right) = range(&path).unwrap_or((&path, width as i64, 0));
        self.wires.extend((0..width).map(|bit| {
            let index = right + bit as i64 * (left - right).signum();
            let path = if width == 1 { stem.to_owned() } else { format!("{stem}[{index}]") };
            Wire { path, code: code.clone(), bit }
        }));
        ensure!(self.wires.len() <= MOST_WIRES, "past the limit of {MOST_WIRES} channels");
        Ok(())
    }

    /// The wire with this path, or with a path that ends so, or with this number.
    pub(super) fn into_wire(self, wanted: Option<&str>) -> Result<Wire> {
        ensure!(!self.wires.is_empty(), "the VCD declares no wire");
        let name = wanted.unwrap_or_default().trim();
        let (end, lower_end) = (format!(".{name}"), format!(".{name}").to_lowercase());
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|path| path == name, &|path| path.ends_with(&end), &|path| {
                path.to_lowercase().ends_with(&lower_end)
            }];
        let named = tests.iter().map(|test| self.distinct(test)).find(|wires| !wires.is_empty());
        let (wires, wanted) = named.map_or_else(|| (self.distinct(|_| true), wanted), |wires| (wires, None));
        let paths: Vec<&str> = wires.iter().map(|wire| wire.path.as_str()).collect();
        Ok(wires[channel::pick(&paths, wanted)?].clone())
    }

    /// The wires whose path passes a test. One that runs through several scopes counts once.
    fn distinct(&self, test: impl Fn(&str) -> bool) -> Vec<&Wire> {
        let mut seen = HashSet::new();
        self.wires.iter().filter(|wire| test(&wire.path) && seen.insert((&wire.code, wire.bit))).collect()
    }
}

/// The femtoseconds in `10us`.
fn timescale(text: &str) -> Result<i128> {
    let fault = || format!("expected a $timescale such as 1 us, found {}", text::quoted(text));
    let count = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[count.len()..].to_lowercase().as_str() {
        "fs" => 1,
        "ps" => 1000,
        name => TimeUnit::named(name).with_context(fault)?.femtos(),
    };
    Ok(unit * count.parse::<u32>().ok().filter(|&count| count > 0).map(i128::from).with_context(fault)?)
}

/// The parts of `port[7:0]`.
fn range(path: &str) -> Option<(&str, i64, i64)> {
    let (stem, range) = path.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    let index = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    Some((stem, index(left)?, index(right)?))
}

//! The lines that `gpiomon` prints for edges, in libgpiod 1 and 2, and those of [`ppstest`].
//!
//! ```text
//! event:  RISING EDGE offset: 17 timestamp: [    5172.048151623]
//! 5172.048151623  rising  gpiochip0 17 "GPIO17"
//! 2026-12-20T06:00:00.048151623Z  falling  "GPIO17"
//! ```

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::stamp::{Stamp, TimeUnit};
use super::text::{self, Lines};
use super::timeline::Timeline;
use super::{Block, Source, Stamps, Timing, channel, ppstest};

/// Noise loses an edge now and then. If all of so many go one way, the others are not being watched.
const MOST_ONE_WAY: u32 = 60;

pub(super) struct Gpiomon {
    edges: Edges,
    timeline: Timeline,
    level: Level,
    /// The edges so far, as long as all went the same way.
    one_way: Option<u32>,
}

impl Gpiomon {
    pub(super) fn new(lines: Lines, channel: Option<&str>) -> Result<Self> {
        let wanted = channel.map(|name| name.trim().trim_matches('"').to_owned());
        let mut edges = Edges { lines, wanted, pin: None, others: Vec::new(), latest: None, waiting: None };
        let Some((_, nanos, level)) = edges.next()? else {
            let others: Vec<&str> = edges.others.iter().map(String::as_str).collect();
            match edges.wanted {
                Some(wanted) if !others.is_empty() => bail!(channel::unknown(&wanted, &others)),
                _ => bail!("found no edge in gpiomon's default format: is --format right?"),
            }
        };
        Ok(Self { edges, timeline: Timeline::starting(nanos), level, one_way: Some(1) })
    }
}

impl Source for Gpiomon {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        let Some((number, nanos, level)) = self.edges.next()? else { return Ok(None) };
        // Between two edges of one direction, one of the other was lost at an unknown time.
        let before = Some(std::mem::replace(&mut self.level, level)).filter(|&before| before != level);
        self.one_way = self.one_way.filter(|_| before.is_none()).map(|count| count + 1);
        ensure!(
            self.one_way.is_none_or(|count| count < MOST_ONE_WAY),
            "the first {MOST_ONE_WAY} edges all go the same way: let gpiomon watch both edges, or for ppstest let the driver \
             capture the clear edge too"
        );
        self.timeline.advance(nanos, before).map(Some).with_context(|| format!("line {number}"))
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

/// The edges of one pin, among titles and those of other pins.
struct Edges {
    lines: Lines,
    wanted: Option<String>,
    /// The pin that is read, once it has had an edge.
    pin: Option<String>,
    /// The pins that had an edge before that.
    others: Vec<String>,
    /// The time of the latest edge.
    latest: Option<i128>,
    /// The second edge of a line that had two new ones.
    waiting: Option<(u64, i128, Level)>,
}

impl Edges {
    /// The number of its line, its time in nanoseconds, and the level after it.
    fn next(&mut self) -> Result<Option<(u64, i128, Level)>> {
        if let Some(edge) = self.waiting.take() {
            return Ok(Some(edge));
        }
        while let Some((number, line)) = self.lines.next()? {
            if self.pin.is_none() && self.others.is_empty() {
                text::check_titles(number, "found no edge in gpiomon's default format")?;
            } else if self.pin.is_none() && number > text::MOST_TITLE_LINES {
                break;
            }
            let Some(edge) = Edge::parse(line) else {
                if self.pin.is_some() && !line.trim_start().starts_with('#') {
                    let line = line.to_owned();
                    self.lines.strays.skip(number, &line)?;
                }
                continue;
            };
            self.lines.strays.end_run();
            if self.pin.as_ref() != Some(&edge.pin) {
                if self.wanted.as_deref().is_some_and(|wanted| !edge.is_on(wanted)) {
                    if self.pin.is_none() && !self.others.contains(&edge.pin) {
                        self.others.push(edge.pin);
                    }
                    continue;
                }
                if let Some(first) = &self.pin {
                    let both = channel::list(&[first, &edge.pin]);
                    bail!("line {number}: there are several channels: choose one of {both} with --channel");
                }
                self.pin = Some(edge.pin);
            }
            let (last, this) = (self.latest.replace(edge.nanos), (number, edge.nanos, edge.level));
            match edge.before.zip(last) {
                Some((_, last)) if edge.nanos == last => continue,
                Some((before, last)) if before > last => {
                    self.waiting = Some(this);
                    return Ok(Some((number, before, Level::from(edge.level == Level::LOW))));
                }
                _ => return Ok(Some(this)),
            }
        }
        Ok(None)
    }
}

/// Whether `gpiomon` wrote this line. Without its nine decimals, it is the row of a table, perhaps in another unit.
pub(super) fn is_edge_line(line: &str) -> bool {
    let has_nanos = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count() == 9;
    Edge::parse(line).is_some() && line.split(['.', ',']).skip(1).any(has_nanos)
}

struct Edge {
    nanos: i128,
    level: Level,
    /// The time of the latest edge the other way, if the line tells it.
    before: Option<i128>,
    /// As much as is told of chip, offset and name, without quotes.
    pin: String,
}

impl Edge {
    fn parse(line: &str) -> Option<Self> {
        let parts = line.split(|c: char| c.is_whitespace() || c == '"');
        let words: Vec<&str> = parts.filter(|word| !word.is_empty()).collect();
        if let Some((pin, [fell, rose])) = ppstest::parse(&words) {
            let before = Some(fell.min(rose));
            return Some(Self { nanos: fell.max(rose), level: Level::from(rose > fell), before, pin });
        }
        let (stamp, direction, pin) = match words.as_slice() {
            ["event:", direction, "EDGE", "offset:", offset, "timestamp:", .., stamp] => {
                (stamp.strip_suffix(']')?.trim_start_matches('['), direction, std::slice::from_ref(offset))
            }
            [stamp, direction, pin @ ..] => (*stamp, direction, pin),
            _ => return None,
        };
        let way = ["falling", "rising"].iter().position(|way| way.eq_ignore_ascii_case(direction))?;
        let nanos = Stamp::parse(stamp, &mut None)?.nanos(TimeUnit::S);
        Some(Self { nanos, level: Level::from(way == 1), before: None, pin: pin.join(" ") })
    }

    /// Whether `wanted` is the pin's name, its offset, its chip and offset, or all of them.
    fn is_on(&self, wanted: &str) -> bool {
        let mut names = vec![self.pin.as_str()];
        let mut words = self.pin.splitn(3, ' ');
        if let (Some(chip), Some(offset)) = (words.next(), words.next())
            && chip.starts_with("gpiochip")
        {
            names.extend([offset, &self.pin[..chip.len() + 1 + offset.len()]]);
            names.extend(words);
        }
        names.iter().any(|name| name.eq_ignore_ascii_case(wanted))
    }
}

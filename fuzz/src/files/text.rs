//! The text formats, in every encoding and style that the manual lists.

use arbitrary::Arbitrary;
use timesignal::Utc;

use super::{Journey, Signal};
use crate::pick;

#[derive(Arbitrary, Debug)]
pub struct Case {
    format: Format,
    encoding: Encoding,
    ending: u8,
    has_mark: bool,
    has_title: bool,
    /// The file's first time stamp, in seconds.
    origin: u32,
    signal: Signal,
    journey: Journey,
}

#[derive(Arbitrary, Debug)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

#[derive(Arbitrary, Debug)]
enum Format {
    Levels { width: u8 },
    Csv(Csv),
    Log { style: u8, has_stamps: bool, stray: Option<u8> },
    Pulses { style: u8 },
    Readings { low: i16, step: u8, has_count: bool },
    Gpiomon { style: u8 },
    Vcd { scale: u8, is_vector: bool, is_one_line: bool },
    Observatory,
}

#[derive(Arbitrary, Debug)]
struct Csv {
    separator: u8,
    unit: u8,
    decimals: u8,
    words: u8,
    has_decimal_comma: bool,
    has_quotes: bool,
    has_other_channel: bool,
    has_capitals: bool,
}

impl Case {
    pub fn check(&self) {
        // A few pulses that each are longer than the last would pass for times.
        let pulsed = Signal(self.signal.0.repeat(4));
        let edges = self.signal.edges().map(|(ms, level)| (u64::from(self.origin) * 1000 + ms, level));
        let (text, flags) = match self.format {
            Format::Levels { width } => {
                (self.lines(usize::from(width) + 1, ['0', '1'], |_| String::new()), "--rate 50")
            }
            Format::Csv(ref csv) => (csv.write(edges), "--channel data"),
            Format::Log { style, has_stamps, stray } => {
                (log(edges, style, has_stamps, stray), "--time-unit ms")
            }
            Format::Pulses { style } => (pulses(&pulsed, style), ""),
            Format::Readings { low, step, has_count } => {
                (self.readings(low.into(), step, has_count), "--rate 50")
            }
            Format::Gpiomon { style } => {
                (edges.map(|(ms, level)| gpiomon(style, ms, level)).collect(), "--channel 17")
            }
            Format::Vcd { scale, is_vector, is_one_line } => {
                let text = vcd(edges, scale, is_vector).replace('\n', if is_one_line { " " } else { "\n" });
                (text, if is_vector { "--channel data[2]" } else { "--channel data" })
            }
            Format::Observatory => {
                let stamp = |line| format!("{} TAI ", date(u64::from(self.origin) + line).replace('T', " "));
                (self.lines(50, ['#', '_'], stamp), "")
            }
        };
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let title = if self.has_title { "Antenna on the roof, take 2\n\n" } else { "" };
        let text = [mark, title, &text].concat().replace('\n', pick(&["\n", "\r\n", "\r"], self.ending));
        let file = match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        // The first reading has no range to be judged by, and is low. The first pulse is high.
        let signal = match self.format {
            Format::Readings { .. } => (!self.signal.0[0]).then_some(&self.signal),
            Format::Pulses { .. } => (pulsed.0[0] && pulsed.edges().count() % 2 == 1).then_some(&pulsed),
            _ => Some(&self.signal),
        };
        self.journey.check(signal, file, flags);
    }

    fn readings(&self, low: i32, step: u8, has_count: bool) -> String {
        let row = |(number, &level): (usize, &bool)| {
            let count = if has_count { format!("{number};") } else { String::new() };
            format!("{count}{:.2}\n", f64::from(low + i32::from(level) * (i32::from(step) + 1)) + 0.25)
        };
        self.signal.0.iter().enumerate().map(row).collect()
    }

    /// The samples as `marks`, in lines that each begin with a `prefix`.
    fn lines(&self, width: usize, marks: [char; 2], prefix: impl Fn(u64) -> String) -> String {
        let line = |(number, samples): (u64, &[bool])| {
            prefix(number)
                + &samples.iter().map(|&level| marks[usize::from(level)]).collect::<String>()
                + "\n"
        };
        (0..).zip(self.signal.0.chunks(width)).map(line).collect()
    }
}

/// RFC 3339 without a zone.
fn date(unix: u64) -> String {
    Utc::from_unix(unix as i64).unwrap().to_string().replace('Z', "")
}

impl Csv {
    fn write(&self, edges: impl Iterator<Item = (u64, bool)>) -> String {
        let separator = pick(&[",", ";", "\t", "|", " "], self.separator);
        let (name, per_ms) =
            pick(&[("time_s", 0), ("Time[ms]", 1), ("micros", 1000), ("t/ns", 1_000_000)], self.unit);
        let words = pick(&[["0", "1"], ["low", "high"], ["False", "True"], ["0.0", "1.0"]], self.words);
        let mark = if self.has_decimal_comma { "," } else { "." };
        let quote = if self.has_quotes || separator == mark { "\"" } else { "" };
        let row = |fields: [&str; 3]| {
            let fields = fields.map(|field| format!("{quote}{}{quote}", field.replace('.', mark)));
            fields[..2 + usize::from(self.has_other_channel)].join(separator) + "\n"
        };
        let zeros = "0".repeat(usize::from(self.decimals % 7));
        let time = |ms: u64| match per_ms {
            0 => format!("{}.{:03}{zeros}", ms / 1000, ms % 1000),
            _ => format!("{}.{zeros}", ms * per_ms).trim_end_matches('.').to_owned(),
        };
        let rows = edges.map(|(ms, level)| row([&time(ms), words[usize::from(level)], words[0]]));
        let text = row([name, "Data", "Power"]) + &rows.collect::<String>();
        if self.has_capitals { text.to_uppercase() } else { text }
    }
}

fn pulses(signal: &Signal, style: u8) -> String {
    let edges: Vec<u64> = signal.edges().map(|(ms, _)| ms).collect();
    let row = |pulse: &[u64]| {
        let (width, period) = (pulse[1] - pulse[0], pulse[2] - pulse[0]);
        match style % 3 {
            0 => format!("{width},{period}\n"),
            1 => format!("Pulse: {width} ms, Cycle: {period} ms\n"),
            _ => format!("{width}\t{}\n", period - width),
        }
    };
    let header = pick(&["width_ms,period_ms\n", "", "High [ms]\tLow [ms]\n"], style);
    header.to_owned() + &edges.windows(3).step_by(2).map(row).collect::<String>()
}

/// What a sketch prints, with a time that may start again from zero.
fn log(edges: impl Iterator<Item = (u64, bool)>, style: u8, has_stamps: bool, stray: Option<u8>) -> String {
    let clock = |ms: u64| format!("{}.{:03}", &date(ms / 1000)[11..], ms % 1000);
    let row = |(number, (ms, level)): (usize, (u64, bool))| {
        let stamp = if has_stamps { format!("{} -> ", clock(ms)) } else { String::new() };
        let level = u8::from(level);
        let row = match style % 4 {
            0 => format!("{},{level}", ms as u32),
            1 => format!("17,{level},{}", ms as u32),
            2 => format!("t={} level={level}", ms as u32),
            _ => format!("{};{level}", clock(ms)),
        };
        let is_stray = stray.is_some_and(|after| usize::from(after % 8) + 3 == number);
        format!("{stamp}{row}\n{}", if is_stray { "WiFi connected\n" } else { "" })
    };
    pick(&["millis,level\n", "gpio,level,tick\n", "", ""], style).to_owned()
        + &edges.enumerate().map(row).collect::<String>()
}

fn gpiomon(style: u8, ms: u64, level: bool) -> String {
    let (seconds, nanos, way) = (ms / 1000, ms % 1000 * 1_000_000, if level { "rising" } else { "falling" });
    match style % 4 {
        0 => {
            format!("event: {:>7} EDGE offset: 17 timestamp: [{seconds:8}.{nanos:09}]\n", way.to_uppercase())
        }
        1 => {
            format!("{seconds}.{nanos:09}\t{way}\tgpiochip0 17\n{seconds}.{nanos:09}\trising\tgpiochip0 4\n")
        }
        2 => {
            let mut stamps = ["0.000000000".to_owned(), format!("{}.{nanos:09}", seconds + 1)];
            stamps.rotate_left(usize::from(level));
            let [assert, clear] = stamps;
            format!("source 17 - assert {assert}, sequence: 1 - clear  {clear}, sequence: 1\n")
        }
        _ => format!("{}.{nanos:09}Z\t{way}\tgpiochip0 17 \"Data\"\n", date(seconds)),
    }
}

fn vcd(edges: impl Iterator<Item = (u64, bool)>, scale: u8, is_vector: bool) -> String {
    let (scale, per_ms) =
        pick(&[("1 ms", 1), ("100us", 10), ("1ns", 1_000_000), ("10 fs", 100_000_000_000)], scale);
    let (wire, values) =
        if is_vector { ("4 ! data [3:0]", ["b11 !", "b1x0 !"]) } else { ("1 ! data", ["0!", "1!"]) };
    let changes = edges
        .map(|(ms, level)| format!("#{}\n{}\nx%\n", u128::from(ms) * per_ms, values[usize::from(level)]));
    format!(
        "$comment made up $end\n$timescale {scale} $end\n$scope module top $end\n$var wire {wire} $end\n\
         $var reg 1 % power $end\n$upscope $end\n$enddefinitions $end\n$dumpvars\nz%\n$end\n{}",
        changes.collect::<String>()
    )
}

//! Session files of sigrok: a zip of `metadata` and the samples, in one entry or in numbered chunks.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use timesignal::Rate;
use zip::ZipArchive;

use super::progress::{Metered, Progress};
use super::runs::Runs;
use super::stream::Stream;
use super::{Block, Source, Timing, channel};
use crate::values;

/// The most that the samples may unpack to: three days of eight channels at 1 MHz.
const LARGEST_CAPTURE: u64 = 256 << 30;
/// Deflate packs by 1032 to 1 at best, so a file that claims more is damaged, or its entries overlap.
const MOST_EXPANSION: u64 = 1100;
/// Runs that do not count as expansion. They take a fraction of a second.
const FREE_RUNS: u64 = 1 << 20;
const LARGEST_METADATA: u64 = 1 << 20;
/// The most bytes in a sample, which is 512 channels.
const LARGEST_UNIT: usize = 64;
/// Bytes unpacked at a time. They fit in the cache for the scan that follows.
const BLOCK: usize = 128 << 10;
/// Runs that the unpacking may be ahead by.
const QUEUE: usize = 1024;

type Archive = ZipArchive<BufReader<Metered<File>>>;
/// What [`Source::next`] is to give.
type Message = Result<Option<Block<'static>>>;

/// An open entry borrows its archive, so both live on a thread of their own, which also unpacks while the
/// decoder works.
pub(super) struct Sigrok(Receiver<Message>);

impl Sigrok {
    pub(super) fn new(stream: Stream, rate: Option<Rate>, channel: Option<&str>) -> Result<Self> {
        let progress = stream.progress();
        let mut file = stream.into_file()?;
        let length = file.seek(SeekFrom::End(0))?;
        let mut archive = ZipArchive::new(BufReader::new(file)).context("not a whole sigrok file")?;
        let capture = Capture::new(&mut archive, length, rate, channel)?;
        let (sender, receiver) = mpsc::sync_channel(QUEUE);
        thread::Builder::new().spawn(move || {
            let end = capture.unpack(&mut archive, &progress, &sender).map(|()| None);
            sender.send(end).ok();
        })?;
        Ok(Self(receiver))
    }
}

impl Source for Sigrok {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        self.0.recv().context("the unpacking stopped before the end")?
    }
}

/// Where one channel's samples are.
struct Capture {
    entries: Vec<String>,
    rate: Rate,
    unit: usize,
    bit: usize,
}

impl Capture {
    fn new(archive: &mut Archive, length: u64, rate: Option<Rate>, channel: Option<&str>) -> Result<Self> {
        let metadata = metadata(archive)?;
        let value = |key: &str| metadata.get(key).with_context(|| format!("the metadata has no {key}"));
        let name = value("capturefile").context("there are no logic channels")?;
        let rate = match rate {
            Some(rate) => rate,
            None => (value("samplerate").and_then(|rate| values::rate(rate)))
                .context("the sample rate is unknown, so give it with --rate")?,
        };
        let unit = (value("unitsize")?.parse().ok().filter(|unit| (1..=LARGEST_UNIT).contains(unit)))
            .with_context(|| format!("the metadata's unitsize is not 1 to {LARGEST_UNIT}"))?;
        let probe = |bit: usize| Some((bit, metadata.get(&format!("probe{}", bit + 1))?.as_str()));
        let (bits, names): (Vec<usize>, Vec<&str>) = (0..unit * 8).filter_map(probe).unzip();
        ensure!(!names.is_empty(), "the metadata names no logic channel");
        let bit = bits[channel::pick(&names, channel)?];

        let entries = entries(archive, name);
        ensure!(!entries.is_empty(), "the samples are missing from the archive");
        let mut size = 0_u64;
        for entry in &entries {
            size = size.saturating_add(archive.by_name(entry).map_or(0, |entry| entry.size()));
        }
        ensure!(size <= LARGEST_CAPTURE, "it unpacks to {} GiB, past the limit of 256", size >> 30);
        ensure!(
            size / MOST_EXPANSION <= length,
            "{length} bytes claim to unpack to {size}, past the limit of {MOST_EXPANSION} times"
        );
        Ok(Self { entries, rate, unit, bit })
    }

    fn unpack(&self, archive: &mut Archive, progress: &Progress, sender: &SyncSender<Message>) -> Result<()> {
        let (mut runs, mask) = (Runs::new(self.rate), 1 << (self.bit % 8));
        let (mut block, mut lane) = (vec![0; BLOCK], Vec::new());
        // Bytes until the next one that holds the channel. A sample may straddle two blocks or two chunks.
        let mut skip = self.bit / 8;
        let mut sent = 0;
        for name in &self.entries {
            let place = || format!("entry {name:?}");
            let mut entry = archive.by_name(name).with_context(place)?;
            let mut left = entry.size();
            loop {
                let count = entry.read(&mut block).with_context(place)?;
                if count == 0 {
                    break;
                }
                left = left.checked_sub(count as u64).context("longer than it claims").with_context(place)?;
                let mut samples = &block[..count];
                if self.unit > 1 {
                    lane.clear();
                    lane.extend(samples.iter().skip(skip).step_by(self.unit));
                    skip = skip + lane.len() * self.unit - count;
                    samples = &lane;
                }
                runs.scan(samples, |byte| byte & mask != 0);
                while let Some(hold) = runs.pop() {
                    if sender.send(Ok(Some(hold))).is_err() {
                        return Ok(());
                    }
                    sent += 1;
                }
                progress
                    .check_expansion(sent, FREE_RUNS, "edges")
                    .context("this channel is no time signal")?;
            }
        }
        Ok(())
    }
}

/// The keys and values of the first device.
fn metadata(archive: &mut Archive) -> Result<HashMap<String, String>> {
    let Ok(entry) = archive.by_name("metadata") else {
        bail!(
            "a zip archive, but no sigrok file: it has no readable entry \"metadata\"; save a spreadsheet as CSV"
        );
    };
    let mut bytes = Vec::new();
    entry.take(LARGEST_METADATA + 1).read_to_end(&mut bytes).context("entry \"metadata\"")?;
    ensure!(bytes.len() as u64 <= LARGEST_METADATA, "the metadata is past the limit of 1 MiB");
    let text = String::from_utf8_lossy(&bytes);
    let device = text.lines().skip_while(|line| !line.starts_with("[device")).skip(1);
    let pairs = device.take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
    Ok(pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned())).collect())
}

/// The entries of a capture in order. A missing chunk is listed too, so that reading stops there with an error.
fn entries(archive: &Archive, name: &str) -> Vec<String> {
    if archive.index_for_name(name).is_some() {
        return vec![name.to_owned()];
    }
    let is_chunk = |entry: &str| entry.strip_prefix(name).is_some_and(|rest| rest.starts_with('-'));
    let count = archive.file_names().flatten().filter(|entry| is_chunk(entry)).count();
    (1..=count).map(|number| format!("{name}-{number}")).collect()
}

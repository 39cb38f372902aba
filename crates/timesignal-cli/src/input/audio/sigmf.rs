//! SigMF: raw samples, and beside them a JSON file that describes them.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use timesignal::Rate;

use super::pcm::{Encoding, Pcm};
use super::{CONVERT, Reader, check_channels};
use crate::input::{Stream, name, text};
use crate::values;

const META: &str = "sigmf-meta";
const DATA: &str = "sigmf-data";
/// Room for some 100,000 annotations.
const LARGEST_META: u64 = 16 << 20;

#[derive(Deserialize)]
pub(crate) struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Capture>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    rate: Option<f64>,
    #[serde(rename = "core:num_channels")]
    channels: Option<u16>,
    #[serde(rename = "core:dataset")]
    dataset: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Capture {
    #[serde(rename = "core:frequency")]
    centre_hz: Option<f64>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

/// The description and the samples, if `path` names either file of a recording.
pub(in crate::input) fn find(path: &Path) -> Result<Option<(Meta, Stream)>> {
    let extension = values::extension(path);
    if extension != META && extension != DATA {
        return Ok(None);
    }
    let beside = |wanted: &str| {
        let (lower, upper) = (path.with_extension(wanted), path.with_extension(wanted.to_uppercase()));
        match extension == wanted {
            true => path.to_owned(),
            false if upper.exists() => upper,
            false => lower,
        }
    };
    let open = |path: &Path| Stream::open(path).with_context(|| format!("cannot open {}", name(path)));
    let meta = Meta::parse(open(&beside(META))?)?;
    let data = match &meta.global.dataset {
        Some(file) if file.file_name() == Some(file.as_os_str()) => path.with_file_name(file),
        Some(_) => bail!("core:dataset must name a file in the same folder"),
        None => beside(DATA),
    };
    Ok(Some((meta, open(&data)?)))
}

impl Meta {
    pub(crate) fn parse(stream: Stream) -> Result<Self> {
        let mut json = Vec::new();
        text::decoded(stream)?.take(LARGEST_META + 1).read_to_end(&mut json)?;
        ensure!(json.len() as u64 <= LARGEST_META, "the SigMF metadata is past the limit of 16 MiB");
        serde_json::from_str(&String::from_utf8_lossy(&json)).map_err(|error| {
            // The parser's own message may quote any amount of the file.
            let cause: String = values::harmless(&error.to_string()).chars().take(200).collect();
            anyhow::anyhow!("cannot read the SigMF metadata: {cause}")
        })
    }

    /// A reader of the samples. A `rate` overrides the recording's own.
    pub(in crate::input) fn reader(&self, stream: Stream, rate: Option<Rate>) -> Result<Box<dyn Reader>> {
        let datatype = self.global.datatype.to_lowercase();
        let (number, order) = datatype.split_once('_').unwrap_or((&datatype, "le"));
        let known = number.split_at_checked(1).filter(|_| matches!(order, "le" | "be"));
        let (is_iq, encoding) = known
            .and_then(|(kind, number)| {
                Some((["r", "c"].iter().position(|&k| k == kind)? == 1, encoding(number)?))
            })
            .with_context(|| format!("cannot read SigMF samples of type {}", text::quoted(&datatype)))?;
        let channels = usize::from(self.global.channels.unwrap_or(1));
        check_channels(channels)?;
        ensure!(!is_iq || channels == 1, "the recording has {channels} channels of IQ: save one alone");
        ensure!(
            self.captures.iter().all(|capture| capture.header_bytes == 0),
            "the samples have headers among them: {CONVERT}"
        );
        let rate = match rate {
            Some(rate) => rate,
            None => {
                let hz = self.global.rate.context("the metadata has no core:sample_rate: give --rate")?;
                values::rate(&hz.to_string()).context("core:sample_rate")?
            }
        };
        let mut centres = self.captures.iter().filter_map(|capture| capture.centre_hz);
        let centre_hz = centres.next().filter(|&first| centres.all(|other| other == first));
        let pcm = Pcm::new(stream, encoding, channels << usize::from(is_iq), rate);
        Ok(Box::new(Pcm { is_big_endian: order == "be", is_iq, centre_hz, ..pcm }))
    }
}

fn encoding(number: &str) -> Option<Encoding> {
    Some(match number {
        "u8" => Encoding::U8,
        "i8" => Encoding::S8,
        "u16" => Encoding::U16,
        "i16" => Encoding::S16,
        "u32" => Encoding::U32,
        "i32" => Encoding::S32,
        "f32" => Encoding::F32,
        "f64" => Encoding::F64,
        _ => return None,
    })
}

//! FLAC files.

use anyhow::{Context, Result, ensure};
use claxon::{FlacReader, FlacReaderOptions};
use timesignal::Rate;

use super::Reader;
use crate::input::{Progress, Stream};

/// Samples that do not count as expansion: ten minutes of digital silence at 48 kHz, and a second or two of work.
const FREE_FRAMES: u64 = 1 << 25;

struct Flac {
    reader: FlacReader<Stream>,
    buffer: Vec<i32>,
    frames: u64,
    progress: Progress,
}

pub(in crate::input) fn open(stream: Stream) -> Result<Box<dyn Reader>> {
    let options = FlacReaderOptions { metadata_only: false, read_vorbis_comment: false };
    let progress = stream.progress();
    let reader = FlacReader::new_ext(stream, options).context("cannot read the FLAC header")?;
    Ok(Box::new(Flac { reader, buffer: Vec::new(), frames: 0, progress }))
}

impl Reader for Flac {
    fn rate(&self) -> Rate {
        Rate::hz(self.reader.streaminfo().sample_rate)
    }

    fn channels(&self) -> usize {
        self.reader.streaminfo().channels as usize
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        let (info, seconds) = (self.reader.streaminfo(), self.rate().instant(self.frames).as_secs_f64());
        let place = || format!("the FLAC data is damaged at {seconds:.1} s");
        let block = self.reader.blocks().read_next_or_eof(std::mem::take(&mut self.buffer));
        let Some(block) = block.with_context(place)? else { return Ok(()) };
        ensure!(block.channels() == info.channels, "{}: the number of channels changes", place());
        (self.progress.check_expansion(self.frames, FREE_FRAMES, "samples"))
            .context("the FLAC file is mostly silence: trim it, or convert it to WAV")?;
        let scale = 0.5_f32.powi(info.bits_per_sample as i32 - 1);
        for frame in 0..block.duration() {
            samples.extend((0..info.channels).map(|channel| block.sample(channel, frame) as f32 * scale));
        }
        self.frames += u64::from(block.duration());
        self.buffer = block.into_buffer();
        Ok(())
    }
}

//! Samples as bytes or as packed bits.

use std::io::BufRead;

use anyhow::Result;
use timesignal::{Level, Rate};

use super::stream::Stream;
use super::{Block, Source, Timing, channel};

enum Packing {
    /// A sample is high if its byte has any bit of the mask.
    Bytes {
        mask: u8,
    },
    Bits,
}

pub(super) struct Binary {
    stream: Stream,
    rate: Rate,
    packing: Packing,
    samples: Vec<Level>,
}

impl Binary {
    /// A byte for each sample. A channel is the number of a bit.
    pub(super) fn bytes(stream: Stream, rate: Rate, channel: Option<&str>) -> Result<Self> {
        let mask = match channel {
            Some(_) => 1 << channel::pick(&["0", "1", "2", "3", "4", "5", "6", "7"], channel)?,
            None => u8::MAX,
        };
        Ok(Self { stream, rate, packing: Packing::Bytes { mask }, samples: Vec::new() })
    }

    /// Eight samples to a byte, the first in the top bit.
    pub(super) fn bits(stream: Stream, rate: Rate) -> Self {
        Self { stream, rate, packing: Packing::Bits, samples: Vec::new() }
    }
}

impl Source for Binary {
    fn timing(&self) -> Timing {
        Timing::Sampled(self.rate)
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        let block = self.stream.fill_buf()?;
        self.samples.clear();
        match self.packing {
            Packing::Bytes { mask } => {
                self.samples.extend(block.iter().map(|byte| Level::from(byte & mask != 0)));
            }
            Packing::Bits => self.samples.extend(block.iter().flat_map(|&byte| unpack(byte))),
        }
        let used = block.len();
        self.stream.consume(used);
        Ok((used > 0).then_some(Block::Samples(&self.samples)))
    }
}

fn unpack(byte: u8) -> [Level; 8] {
    std::array::from_fn(|bit| Level::from(byte & 0x80 >> bit != 0))
}

//! Unpacks gzip, in proportion to its size.

use std::io::{self, BufReader, Read};

use flate2::bufread::MultiGzDecoder;

use super::progress::check_expansion;
use super::stream::Stream;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// Bytes that do not count as expansion: four hours of levels at 1 kHz, and about a second of work.
const FREE_BYTES: u64 = 16 << 20;

pub(super) fn unpacked(mut stream: Stream) -> Stream {
    stream.drop_extension("gz");
    stream.through(|stream| Unpacked {
        decoder: MultiGzDecoder::new(BufReader::new(Blocks { stream, count: 0 })),
        count: 0,
    })
}

struct Unpacked {
    decoder: MultiGzDecoder<BufReader<Blocks>>,
    count: u64,
}

impl Read for Unpacked {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        check_expansion(self.decoder.get_ref().get_ref().count, self.count, FREE_BYTES, "bytes")
            .map_err(|error| io::Error::other(format!("{error}: pipe the file through `gzip -dc`")))?;
        let count = (self.decoder.read(out))
            .map_err(|error| io::Error::other(format!("the gzip data is damaged or cut short: {error}")))?;
        self.count += count as u64;
        Ok(count)
    }
}

/// Gives whole blocks, so that how a pipe cuts the input does not change what comes out before a fault.
struct Blocks {
    stream: Stream,
    count: u64,
}

impl Read for Blocks {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.stream.peek(out.len())?;
        self.stream.read(out).inspect(|&count| self.count += count as u64)
    }
}

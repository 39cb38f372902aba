//! chrony's SOCK protocol: a datagram for each measurement.

use std::ffi::c_long;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use timesignal::Leap;

/// "SOCK", which ends every datagram.
const MAGIC: i32 = 0x534f_434b;

/// It is never connected, so it finds whichever chronyd has the path now.
pub(super) struct Socket {
    socket: UnixDatagram,
    path: PathBuf,
}

impl Socket {
    pub(super) fn new(path: &Path) -> Result<Self> {
        SocketAddr::from_pathname(path).with_context(|| format!("--chrony {}", path.display()))?;
        let socket = UnixDatagram::unbound().context("cannot make a socket")?;
        // A chronyd that hangs must not hold up the signal.
        socket.set_nonblocking(true)?;
        Ok(Self { socket, path: path.to_owned() })
    }

    /// Checks that something listens at the path, and sends nothing.
    pub(super) fn probe(&self) -> Result<()> {
        UnixDatagram::unbound()?.connect(&self.path).with_context(|| self.path.display().to_string())
    }

    /// Says that the system clock was behind by `offset_s` when it read `system_ns`, and how this day ends.
    pub(super) fn send(&self, system_ns: i128, offset_s: f64, leap: Leap) -> Result<()> {
        for datagram in datagrams(system_ns, offset_s, leap, size_of::<c_long>() == 4) {
            self.socket.send_to(&datagram, &self.path).with_context(|| self.path.display().to_string())?;
        }
        Ok(())
    }
}

/// A sample in each form that chronyd may expect.
///
/// It begins with chronyd's own `timeval`. On a 32-bit system that has fields of 32 or 64 bits, as chronyd was built,
/// and nothing tells which. chronyd drops the form that is not its own, so both are sent while the time fits.
fn datagrams(system_ns: i128, offset_s: f64, leap: Leap, is_32_bit: bool) -> Vec<Vec<u8>> {
    let micros = system_ns.div_euclid(1000);
    let (seconds, micros) = (micros.div_euclid(1_000_000) as i64, micros.rem_euclid(1_000_000) as i32);
    let leap = match leap {
        Leap::Absent => 0,
        Leap::Insert => 1,
        Leap::Delete => 2,
    };
    let (is_pulse, padding) = (0, 0);
    let words = [is_pulse, leap, padding, MAGIC].map(i32::to_ne_bytes);
    let sample = |timeval: &[u8]| [timeval, &offset_s.to_ne_bytes(), words.as_flattened()].concat();
    let mut all = vec![sample([seconds, micros.into()].map(i64::to_ne_bytes).as_flattened())];
    if is_32_bit && let Ok(seconds) = i32::try_from(seconds) {
        all.push(sample([seconds, micros].map(i32::to_ne_bytes).as_flattened()));
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_32_bit_system_gets_both_timevals_until_2038() {
        let sent = |seconds: i64, is_32_bit| {
            datagrams(i128::from(seconds) * 1_000_000_000 + 7000, 0.25, Leap::Insert, is_32_bit)
        };
        let rest = [&0.25_f64.to_ne_bytes(), [0, 1, 0, MAGIC].map(i32::to_ne_bytes).as_flattened()].concat();
        let wide = |seconds: i64| [[seconds, 7].map(i64::to_ne_bytes).as_flattened(), &rest].concat();
        let narrow = [[i32::MAX, 7].map(i32::to_ne_bytes).as_flattened(), &rest].concat();
        let last = i64::from(i32::MAX);
        assert_eq!(sent(last, false), [wide(last)]);
        assert_eq!(sent(last, true), [wide(last), narrow]);
        assert_eq!(sent(last + 1, true), [wide(last + 1)]);
    }
}

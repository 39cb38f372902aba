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
        let micros = system_ns.div_euclid(1000);
        let timeval = [micros.div_euclid(1_000_000), micros.rem_euclid(1_000_000)].map(|part| part as c_long);
        let leap = match leap {
            Leap::Absent => 0,
            Leap::Insert => 1,
            Leap::Delete => 2,
        };
        let (is_pulse, padding) = (0, 0);
        let datagram = [
            timeval.map(c_long::to_ne_bytes).as_flattened(),
            &offset_s.to_ne_bytes(),
            [is_pulse, leap, padding, MAGIC].map(i32::to_ne_bytes).as_flattened(),
        ]
        .concat();
        self.socket.send_to(&datagram, &self.path).with_context(|| self.path.display().to_string())?;
        Ok(())
    }
}

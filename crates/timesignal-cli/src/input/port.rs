//! Opens a file that may be a serial port.

use std::fs::File;
use std::io;
use std::path::Path;

/// The file, and whether it is a serial port.
///
/// A port starts out as a terminal: it echoes each byte back to the sender, and takes some for editing keys. It is made
/// raw here. Its speed and framing stay as `stty` has set them.
#[cfg(unix)]
pub(super) fn open(path: &Path) -> io::Result<(File, bool)> {
    use std::os::unix::fs::OpenOptionsExt;

    use rustix::fs::OFlags;
    use rustix::termios::{OptionalActions, tcgetattr, tcgetpgrp, tcsetattr};

    let file = File::options().read(true).custom_flags(OFlags::NOCTTY.bits() as i32).open(path)?;
    // Only the user's own terminal tells its process group, and that one is left alone.
    let Some(mut modes) = tcgetattr(&file).ok().filter(|_| tcgetpgrp(&file).is_err()) else {
        return Ok((file, false));
    };
    let framing = modes.control_modes;
    modes.make_raw();
    modes.control_modes = framing;
    tcsetattr(&file, OptionalActions::Now, &modes)?;
    Ok((file, true))
}

#[cfg(not(unix))]
pub(super) fn open(path: &Path) -> io::Result<(File, bool)> {
    Ok((File::open(path)?, false))
}

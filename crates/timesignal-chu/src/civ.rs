//! Tunes an ICOM radio over its CI-V bus: a serial line of 8N1, at 9600 bit/s or for older radios 1200.
//!
//! Nothing here waits for the radio, so one that is missing, mute or babbling holds up no receiver.
//!
//! ```
//! use timesignal_chu::civ::Model;
//!
//! let command = Model::R8500.command(7_851_000).expect("five bytes hold any frequency");
//! assert_eq!(command.as_bytes(), [0xFE, 0xFE, 0x4A, 0xE0, 0x05, 0x00, 0x10, 0x85, 0x07, 0x00, 0xFD]);
//! ```

use core::fmt;

use embedded_io::{Read, ReadReady, Write};
use heapless::Vec;
use timesignal_core::Instant;

const PREAMBLE: u8 = 0xFE;
const END: u8 = 0xFD;
/// A station sends this when it finds that it talks over another.
const JAM: u8 = 0xFC;
const DONE: u8 = 0xFB;
const REFUSED: u8 = 0xFA;
const CONTROLLER: u8 = 0xE0;
const SET_FREQUENCY: u8 = 0x05;
const LONGEST: usize = 11;
/// A command and its answer take 142 ms at 1200 bit/s. The rest is the radio's.
const PATIENCE_NS: i64 = 500_000_000;
/// One call reads no more than this, however busy the bus is.
const MOST_READ: usize = 64;

/// A radio's address on the bus, and the length of its frequencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Model {
    address: u8,
    frequency_bytes: u8,
}

macro_rules! models {
    ($($constant:ident $name:literal $address:literal $bytes:literal,)*) => {
        $(
            #[doc = concat!("The ", $name, ", at its factory address ", stringify!($address), ".")]
            pub const $constant: Self = Self { address: $address, frequency_bytes: $bytes };
        )*
        /// Every known radio, with its name.
        pub const KNOWN: &[(&str, Self)] = &[$(($name, Self::$constant)),*];
    };
}

impl Model {
    models! {
        IC725 "IC-725" 0x28 5,
        IC726 "IC-726" 0x30 5,
        IC735 "IC-735" 0x04 4,
        IC751 "IC-751" 0x1C 5,
        IC761 "IC-761" 0x1E 5,
        IC765 "IC-765" 0x2C 5,
        IC775 "IC-775" 0x46 5,
        IC781 "IC-781" 0x26 5,
        R71 "IC-R71" 0x1A 5,
        R72 "IC-R72" 0x32 5,
        R7000 "IC-R7000" 0x08 5,
        R7100 "IC-R7100" 0x34 5,
        R8500 "IC-R8500" 0x4A 5,
        R9000 "IC-R9000" 0x2A 5,
    }

    /// A radio with five-byte frequencies at `address`, which must be from `0x01` to `0xDF`.
    pub const fn new(address: u8) -> Option<Self> {
        if matches!(address, 1..CONTROLLER) { Some(Self { address, frequency_bytes: 5 }) } else { None }
    }

    /// The same radio with the four-byte frequencies of the IC-735, which some others can be switched to.
    #[must_use]
    pub const fn with_four_bytes(self) -> Self {
        Self { frequency_bytes: 4, ..self }
    }

    /// The address.
    pub const fn address(self) -> u8 {
        self.address
    }

    /// The command that tunes to `hz`. Four bytes have none for 100 MHz or more.
    pub fn command(self, mut hz: u32) -> Option<Command> {
        let mut bytes = Vec::from_array([PREAMBLE, PREAMBLE, self.address, CONTROLLER, SET_FREQUENCY]);
        for _ in 0..self.frequency_bytes {
            bytes.push((((hz / 10 % 10) << 4) | (hz % 10)) as u8).ok()?;
            hz /= 100;
        }
        bytes.push(END).ok()?;
        (hz == 0).then_some(Command(bytes))
    }
}

/// One command, ready for the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command(Vec<u8, LONGEST>);

impl Command {
    /// The bytes to send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Why the radio is not known to be on the frequency. The next command starts afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The serial port failed.
    Port(E),
    /// The frequency does not fit the radio's four bytes.
    Frequency,
    /// The radio refused, as it does for a frequency outside its range.
    Refused,
    /// Another station talked at the same time.
    Collision,
    /// The bus echoed the command, and no radio answered: it is off, or has another address or speed.
    Mute,
    /// Not even the echo came.
    NoBus,
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Port(error) => return write!(f, "the radio's serial port failed: {error}"),
            Self::Frequency => "this radio takes no frequency of 100 MHz or more",
            Self::Refused => "the radio refused the frequency",
            Self::Collision => "another station talked on the CI-V bus at the same time",
            Self::Mute => "the radio does not answer: check its power, address and speed",
            Self::NoBus => "the CI-V bus gives no echo: check the cable and the level converter",
        })
    }
}

impl<E: core::error::Error> core::error::Error for Error<E> {}

/// A command that has not been answered.
#[derive(Clone, Copy, Debug)]
struct Pending {
    since: Instant,
    has_echo: bool,
}

/// A radio on a serial port. It works with the bus's echo and without, and passes over other stations' traffic.
#[derive(Debug)]
pub struct Radio<P> {
    port: P,
    model: Model,
    pending: Option<Pending>,
    /// The first bytes after the latest preamble: to whom, from whom, and what.
    head: Vec<u8, 3>,
}

impl<P: Read + ReadReady + Write> Radio<P> {
    /// A radio of this `model` on `port`. Nothing is sent yet.
    pub const fn new(port: P, model: Model) -> Self {
        Self { port, model, pending: None, head: Vec::new() }
    }

    /// Sends the command to tune to `hz`, and leaves the answer to [`poll`](Self::poll).
    ///
    /// # Errors
    /// [`Error::Frequency`] or [`Error::Port`].
    pub fn tune(&mut self, hz: u32, now: Instant) -> Result<(), Error<P::Error>> {
        let command = self.model.command(hz).ok_or(Error::Frequency)?;
        // A late answer to the last command must not count for this one.
        self.pending = None;
        for _ in 0..MOST_READ {
            if self.next_byte()?.is_none() {
                break;
            }
        }
        self.head.clear();
        self.port.write_all(command.as_bytes()).map_err(Error::Port)?;
        self.pending = Some(Pending { since: now, has_echo: false });
        Ok(())
    }

    /// Reads what has come, and gives the outcome of the latest command once, within half a second of it.
    pub fn poll(&mut self, now: Instant) -> Option<Result<(), Error<P::Error>>> {
        let mut pending = self.pending.take()?;
        for _ in 0..MOST_READ {
            let radio = self.model.address;
            match (self.next_byte(), self.head.as_slice()) {
                (Err(error), _) => return Some(Err(error)),
                (Ok(None), _) => break,
                (Ok(Some(JAM)), _) => return Some(Err(Error::Collision)),
                (Ok(Some(END)), &[CONTROLLER, from, DONE]) if from == radio => return Some(Ok(())),
                (Ok(Some(END)), &[CONTROLLER, from, REFUSED]) if from == radio => {
                    return Some(Err(Error::Refused));
                }
                (Ok(Some(END)), head) => pending.has_echo |= head == [radio, CONTROLLER, SET_FREQUENCY],
                (Ok(Some(PREAMBLE)), _) => self.head.clear(),
                (Ok(Some(byte)), _) => drop(self.head.push(byte)),
            }
        }
        if now.nanos_since(pending.since).abs() >= PATIENCE_NS {
            return Some(Err(if pending.has_echo { Error::Mute } else { Error::NoBus }));
        }
        self.pending = Some(pending);
        None
    }

    /// Gives the port back.
    pub fn release(self) -> P {
        self.port
    }

    fn next_byte(&mut self) -> Result<Option<u8>, Error<P::Error>> {
        let mut byte = [0];
        let has_come =
            self.port.read_ready().and_then(|is_ready| Ok(is_ready && self.port.read(&mut byte)? > 0));
        Ok(has_come.map_err(Error::Port)?.then_some(byte[0]))
    }
}

//! WWV and WWVH, as the audio of an AM or a sideband radio, or as IQ.
//!
//! ```
//! use core::time::Duration;
//! use timesignal_core::Rate;
//! use timesignal_sim::wwv::{Broadcast, Station};
//!
//! let broadcast = Broadcast::new(Station::Wwv, "2026-12-20T06:00:58Z".parse()?)
//!     .with_other_station(-6.0, 17_000)
//!     .with_fading()
//!     .with_snr_db(10.0);
//! assert_eq!(broadcast.samples(Rate::hz(8_000), Duration::from_secs(3)).count(), 24_000);
//! # Ok::<(), timesignal_core::UtcError>(())
//! ```

mod detector;
mod ionosphere;
mod path;
mod program;
mod voice;

use core::time::Duration;

use num_complex::Complex32;
use timesignal_core::{Instant, Leap, Rate, Utc};
use timesignal_wwv::Frame;
pub use timesignal_wwv::Station;

use self::detector::Passband;
pub use self::ionosphere::Ionosphere;
use self::path::Path;
use crate::civil::us_summer;
use crate::{Module, Signal, Transmitter, Wwvb};

/// A station with its ticks, tones, code and announcements, and all that disturbs it. It starts out perfect.
///
/// Levels are in decibels over that of a tick. Full scale is ±1, and the output is scaled to stay within it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Broadcast {
    station: Station,
    /// WWVB keeps the same calendar, DUT1 and leap seconds.
    calendar: Transmitter<Wwvb>,
    ppm: i32,
    seed: u64,
    // These are amplitudes, with a tick's as 1.
    noise: f32,
    subcarrier: f32,
    speech: f32,
    harmonics: f32,
    hum: (f32, f64),
    /// The other station's, and how many nanoseconds later it arrives.
    other: (f32, i64),
    /// The same for BPM.
    bpm: (f32, i64),
    is_fading: bool,
    ionosphere: Option<Ionosphere>,
}

fn amplitude(db: f64) -> f32 {
    if db.is_nan() { 0.0 } else { libm::pow(10.0, db.min(120.0) / 20.0) as f32 }
}

impl Broadcast {
    /// `station`, with `start` at the first sample.
    pub const fn new(station: Station, start: Utc) -> Self {
        Self {
            station,
            calendar: Transmitter::new(start),
            ppm: 0,
            seed: 0,
            noise: 0.0,
            subcarrier: 0.5,
            speech: 0.0,
            harmonics: 0.0,
            hum: (0.0, 0.0),
            other: (0.0, 0),
            bpm: (0.0, 0),
            is_fading: false,
            ionosphere: None,
        }
    }

    /// Ends the month of the start with this leap second.
    pub const fn with_leap(self, leap: Leap) -> Self {
        Self { calendar: self.calendar.with_leap(leap), ..self }
    }

    /// Sets UT1 minus UTC at the start, as [`Transmitter::with_dut1_tenths`] does. The code holds -7 to 7.
    pub const fn with_dut1_tenths(self, tenths: i8) -> Self {
        Self { calendar: self.calendar.with_dut1_tenths(tenths), ..self }
    }

    /// Adds white noise. The ratio is that of a tick's power to the noise in 4 kHz of audio, at any rate.
    pub fn with_snr_db(self, snr_db: f64) -> Self {
        Self { noise: amplitude(-snr_db), ..self }
    }

    /// Makes the sampling clock fast, or slow if negative.
    pub const fn with_clock_ppm(self, ppm: i32) -> Self {
        Self { ppm, ..self }
    }

    /// Gives each station a Rayleigh envelope of its own, which changes over some five seconds.
    pub const fn with_fading(self) -> Self {
        Self { is_fading: true, ..self }
    }

    /// Sends each station through a channel of this kind, in place of [`with_fading`](Self::with_fading). The true time
    /// is that of the earlier path.
    pub const fn with_ionosphere(self, ionosphere: Ionosphere) -> Self {
        Self { ionosphere: Some(ionosphere), ..self }
    }

    /// Adds China's BPM at this level, arriving so many microseconds later; it is usually some 20 ms earlier. It sends
    /// 1 kHz for 10 ms each second and for 300 ms each minute.
    pub fn with_bpm(self, db: f64, later_us: i32) -> Self {
        Self { bpm: (amplitude(db), 1000 * i64::from(later_us)), ..self }
    }

    /// Adds the other station at this level, arriving so many microseconds later. Negative is earlier.
    pub fn with_other_station(self, db: f64, later_us: i32) -> Self {
        Self { other: (amplitude(db), 1000 * i64::from(later_us)), ..self }
    }

    /// Adds a speech-like sound that never pauses for the ticks, with its peaks near this level.
    pub fn with_speech_db(self, db: f64) -> Self {
        Self { speech: amplitude(db), ..self }
    }

    /// Sets the level of the 100 Hz code. The stations send -6, and a receiver's high-pass filter leaves less.
    pub fn with_subcarrier_db(self, db: f64) -> Self {
        Self { subcarrier: amplitude(db), ..self }
    }

    /// Adds harmonics at this level: the second of the steady tones, and the 10th and 12th of the code.
    pub fn with_harmonics_db(self, db: f64) -> Self {
        Self { harmonics: amplitude(db), ..self }
    }

    /// Adds hum from mains at `hz`: that frequency and twice it, each at this level.
    pub fn with_hum(self, db: f64, hz: f64) -> Self {
        Self { hum: (amplitude(db), hz), ..self }
    }

    /// Chooses the draw of all that is random. The default is 0.
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The first `length` as the audio of an AM radio.
    pub fn samples(&self, rate: Rate, length: Duration) -> impl Iterator<Item = f32> + Clone + use<> {
        let mut path = Path::new(self, rate, Passband::Whole);
        (0..count(rate, length)).map(move |_| path.audio())
    }

    /// The first `length` as the audio of a sideband radio that passes 30 to 3000 Hz.
    ///
    /// Every tone is `carrier_hz` too high: that is how far the dial is under the carrier in upper sideband, or over it
    /// in lower. From 30 Hz on, the carrier itself is heard.
    pub fn sideband(
        &self,
        rate: Rate,
        carrier_hz: f64,
        length: Duration,
    ) -> impl Iterator<Item = f32> + Clone + use<> {
        let mut path = Path::new(self, rate, Passband::Sideband(carrier_hz));
        (0..count(rate, length)).map(move |_| path.sideband(carrier_hz))
    }

    /// The first `length` as IQ, with the carrier `offset_hz` above the centre.
    pub fn iq(
        &self,
        rate: Rate,
        offset_hz: f64,
        length: Duration,
    ) -> impl Iterator<Item = Complex32> + Clone + use<> {
        let mut path = Path::new(self, rate, Passband::Whole);
        (0..count(rate, length)).map(move |_| path.iq(offset_hz))
    }

    /// The frame that is sent in the minute of `utc`.
    pub fn frame(&self, utc: Utc) -> Frame {
        let mut frame = Frame::new(utc);
        let (leap, dut1) = (self.calendar.timeline.leap_in_month(utc), self.calendar.dut1_tenths(frame.sent));
        (frame.summer_at_start, frame.summer_at_end) = us_summer(utc.date());
        frame.leap_warning = leap != Leap::Absent;
        frame.dut1_tenths = match leap {
            Leap::Absent => dut1.clamp(-7, 7),
            Leap::Insert => dut1.clamp(-7, -1),
            Leap::Delete => dut1.clamp(1, 7),
        };
        frame
    }

    /// The true UTC at an instant of the sampling clock.
    pub fn utc_at(&self, instant: Instant) -> Utc {
        self.truth().utc_at(instant)
    }

    /// How wrong it is to say that it was `utc` at `at`: the seconds by which `at` is later than the truth.
    pub fn error_s(&self, at: Instant, utc: Utc) -> f64 {
        self.truth().error_s(at, utc)
    }

    fn truth(&self) -> Signal<Wwvb> {
        Module::ideal().with_clock_ppm(self.ppm).receive(self.calendar)
    }
}

fn count(rate: Rate, length: Duration) -> u64 {
    libm::round(length.as_secs_f64() * rate.as_f64()) as u64
}

/// A sine at so many turns, to 10⁻⁵. The series is faster than `sinf`.
fn sine(turns: f64) -> f32 {
    let halves = (2.0 * turns + 0.5_f64.copysign(turns)) as i64;
    let x = core::f32::consts::TAU * (turns - 0.5 * halves as f64) as f32;
    let terms = [-1.0 / 362_880.0, 1.0 / 5_040.0, -1.0 / 120.0, 1.0 / 6.0, -1.0];
    let negated = x * terms.iter().fold(0.0, |sum, term| sum * x * x + term);
    if halves % 2 == 0 { -negated } else { negated }
}

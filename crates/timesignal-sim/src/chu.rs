//! CHU as the audio of a shortwave radio, without its speech.
//!
//! ```
//! use core::time::Duration;
//! use timesignal_core::Rate;
//! use timesignal_sim::chu::Broadcast;
//!
//! let broadcast = Broadcast::new("2025-05-23T11:29:30Z".parse()?).with_snr_db(3.0).with_mistuning_hz(-40.0);
//! assert_eq!(broadcast.samples(Rate::hz(8_000), Duration::from_secs(2)).count(), 16_000);
//! # Ok::<(), timesignal_core::UtcError>(())
//! ```

use core::f64::consts::TAU;
use core::time::Duration;

use timesignal_chu::{Character, FormatA, FormatB};
use timesignal_core::{Instant, Leap, Rate, Utc};

use crate::random::{Purpose, Random};
use crate::timeline::{SECOND, Timeline};

const PULSE_HZ: f64 = 1000.0;
const MARK_HZ: f64 = 2225.0;
const SPACE_HZ: f64 = 2025.0;
const BAUD: f64 = 300.0;
/// The short pulse, after which a burst's mark begins.
const TICK_S: f64 = 0.01;
/// The bits of mark before a burst, and all the bits with the three after it.
const LEAD_IN: usize = 37;
const BITS: usize = 150;
/// DUT1 before a leap second, in tenths, if none is given.
const DUT1_BEFORE_LEAP: i8 = 4;
/// So many waves of random phase and Doppler shift make a fading path.
const WAVES: usize = 12;
/// The path's gain is worked out once in so many samples.
const FADE_STEP: u64 = 64;

/// CHU from a start time on, and all that disturbs it on its way to the samples. It starts out perfect.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Broadcast {
    timeline: Timeline,
    dut1_tenths: Option<i8>,
    tai_minus_utc: u8,
    daylight_code: u8,
    mistuning_hz: f64,
    snr_db: f64,
    spread_hz: f64,
    ppm: i32,
    seed: u64,
}

impl Broadcast {
    /// The station, with `start` at the first sample. It has no leap second, unless `start` is in one.
    pub const fn new(start: Utc) -> Self {
        let leap = if start.second() == 60 { Leap::Insert } else { Leap::Absent };
        Self {
            timeline: Timeline { start, leap },
            dut1_tenths: None,
            tai_minus_utc: 37,
            daylight_code: 0,
            mistuning_hz: 0.0,
            snr_db: f64::INFINITY,
            spread_hz: 0.0,
            ppm: 0,
            seed: 0,
        }
    }

    /// Ends the month of the start with this leap second, which is announced all through that month.
    pub const fn with_leap(mut self, leap: Leap) -> Self {
        self.timeline.leap = leap;
        self
    }

    /// Sets UT1 minus UTC at the start, in tenths of a second. It steps by a second at a leap second.
    ///
    /// The default is 0, or -4 before an inserted second and 4 before a deleted one.
    pub const fn with_dut1_tenths(self, tenths: i8) -> Self {
        Self { dut1_tenths: Some(tenths), ..self }
    }

    /// Sets TAI minus UTC at the start. The default is 37.
    pub const fn with_tai_minus_utc(self, tai_minus_utc: u8) -> Self {
        Self { tai_minus_utc, ..self }
    }

    /// Sets the code of daylight time. The default is 0.
    pub const fn with_daylight_code(self, daylight_code: u8) -> Self {
        Self { daylight_code, ..self }
    }

    /// Raises every tone, or lowers it if negative, as a sideband radio does that is off tune.
    pub const fn with_mistuning_hz(self, mistuning_hz: f64) -> Self {
        Self { mistuning_hz, ..self }
    }

    /// Adds white noise. The ratio is that of a tone's power to the noise in 4 kHz, at any sample rate.
    pub const fn with_snr_db(self, snr_db: f64) -> Self {
        Self { snr_db, ..self }
    }

    /// Adds Rayleigh fading of size and phase, with this standard deviation of the Doppler shift. A quiet path has
    /// 0.05 Hz, and a disturbed one 0.5 Hz.
    pub const fn with_fading_hz(self, spread_hz: f64) -> Self {
        Self { spread_hz, ..self }
    }

    /// Makes the sampling clock fast, or slow if negative, by up to 100 000 parts per million.
    pub fn with_clock_ppm(self, ppm: i32) -> Self {
        Self { ppm: ppm.clamp(-100_000, 100_000), ..self }
    }

    /// Chooses the draw of all that is random. The default is 0.
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The first `length` of the audio, scaled so that it seldom passes a full scale of 1.
    pub fn samples(&self, rate: Rate, length: Duration) -> impl Iterator<Item = f32> + use<> {
        let noise = libm::sqrt(rate.as_f64() / 16_000.0 / libm::pow(10.0, self.snr_db / 10.0));
        let gain = 0.9 / (if self.spread_hz == 0.0 { 1.0 } else { 2.5 } + 4.0 * noise);
        let (broadcast, mut random) = (*self, Random::new(self.seed, Purpose::Chu));
        let waves = [(); WAVES].map(|()| (random.uniform(), self.spread_hz * random.normal()));
        let (lead_s, period_s) = (self.timeline.lead() as f64 / 1e9, 1.0 / rate.as_f64() / self.pace());
        let (mut second, mut path) = (Second::new(self, self.timeline.lead() / SECOND), (1.0, 0.0));
        (0..libm::round(length.as_secs_f64() * rate.as_f64()) as u64).map(move |n| {
            let t = lead_s + n as f64 * period_s;
            if t as u64 != second.number {
                second = Second::new(&broadcast, t as u64);
            }
            if broadcast.spread_hz != 0.0 && n.is_multiple_of(FADE_STEP) {
                path = fade(&waves, t);
            }
            let within = t - second.number as f64;
            let tone = second.turns(within).map_or(0.0, |turns| {
                path.0 * libm::sin(TAU * (turns + broadcast.mistuning_hz * within + path.1))
            });
            (gain * if noise > 0.0 { tone + noise * random.normal() } else { tone }) as f32
        })
    }

    /// What a flawless modem gives in the first `length`.
    pub fn characters(&self, length: Duration) -> impl Iterator<Item = Character> + use<> {
        let (broadcast, lead_s) = (*self, self.timeline.lead() as f64 / 1e9);
        let characters = (self.timeline.lead() / SECOND..).map(move |number| {
            let ends = (1..).map(move |n| number as f64 + TICK_S + (LEAD_IN + 11 * n) as f64 / BAUD - lead_s);
            Second::new(&broadcast, number).burst.into_iter().flatten().zip(ends)
        });
        (characters.flatten().map(move |(byte, end_s)| (byte, end_s * broadcast.pace())))
            .skip_while(|&(_, end_s)| end_s < 0.0)
            .take_while(move |&(_, end_s)| end_s < length.as_secs_f64())
            .map(|(byte, end_s)| Character::new(byte, Instant::from_nanos((end_s * 1e9) as u64)))
    }

    /// How wrong it is to say that it was `utc` at `at`: the seconds by which `at` is later than the truth.
    pub fn error_s(&self, at: Instant, utc: Utc) -> f64 {
        at.as_secs_f64() - self.timeline.elapsed(utc) as f64 / 1e9 * self.pace()
    }

    fn pace(&self) -> f64 {
        1.0 + f64::from(self.ppm) / 1e6
    }

    fn format_b(&self, utc: Utc) -> FormatB {
        let step = self.timeline.leap.seconds_in_minute() as i8 - 60;
        let stepped = if utc.minute_start(0) > self.timeline.leap_minute() { step } else { 0 };
        let mut format_b = FormatB::new(utc.date().year());
        format_b.dut1_tenths =
            self.dut1_tenths.unwrap_or(-step * DUT1_BEFORE_LEAP).saturating_add(10 * stepped);
        format_b.tai_minus_utc = self.tai_minus_utc.saturating_add_signed(stepped);
        (format_b.leap, format_b.daylight_code) = (self.timeline.leap_in_month(utc), self.daylight_code);
        format_b
    }
}

/// The path's gain, and its phase in turns.
fn fade(waves: &[(f64, f64); WAVES], t: f64) -> (f64, f64) {
    let parts = waves.iter().map(|(turns, hz)| libm::sincos(TAU * (turns + hz * t)));
    let (sin, cos) = parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    (libm::hypot(sin, cos) / libm::sqrt(WAVES as f64), libm::atan2(sin, cos) / TAU)
}

/// What is sent in one second.
struct Second {
    /// Seconds since the start of the first minute.
    number: u64,
    pulse_s: f64,
    /// Whether the pulse has the gap that counts DUT1.
    is_split: bool,
    burst: Option<[u8; 10]>,
    /// Each bit's tone, and the phase at its start in turns.
    bits: [(f64, f64); BITS],
}

impl Second {
    fn new(broadcast: &Broadcast, number: u64) -> Self {
        let utc =
            broadcast.timeline.utc(number.saturating_mul(SECOND).saturating_sub(broadcast.timeline.lead()));
        let format_b = broadcast.format_b(utc);
        let pulse_s = match (utc.minute(), utc.second()) {
            (0, 0) => 1.0,
            (_, 0) => 0.5,
            (0, 1..=9) | (_, 29) => 0.0,
            (_, 31..=39 | 51..) => TICK_S,
            _ => 0.3,
        };
        let first_split = if format_b.dut1_tenths < 0 { 9 } else { 1 };
        let splits = first_split..first_split + format_b.dut1_tenths.unsigned_abs().min(8);
        let burst = match utc.second() {
            31 => Some(format_b.emit()),
            32..=39 => Some(FormatA::new(utc).emit()),
            _ => None,
        };
        // Nothing says that the station's phase repeated from burst to burst, so here it does not.
        let mut turns = Random::new(broadcast.seed ^ number, Purpose::Chu).uniform();
        let bits = core::array::from_fn(|bit| {
            let framed = bit.checked_sub(LEAD_IN).and_then(|bit| Some((*burst?.get(bit / 11)?, bit % 11)));
            let is_mark = framed.is_none_or(|(byte, place)| (0x600 | u16::from(byte) << 1) >> place & 1 == 1);
            let hz = if is_mark { MARK_HZ } else { SPACE_HZ };
            turns += hz / BAUD;
            (hz, turns - hz / BAUD)
        });
        Self { number, pulse_s, is_split: utc.minute() > 0 && splits.contains(&utc.second()), burst, bits }
    }

    /// The phase of the tone that sounds `within` the second, if one does.
    fn turns(&self, within: f64) -> Option<f64> {
        if within < self.pulse_s {
            return (!self.is_split || !(0.125..0.175).contains(&within)).then_some(PULSE_HZ * within);
        }
        let bits = self.burst.map(|_| (within - TICK_S) * BAUD)?;
        self.bits.get(bits as usize).map(|(hz, turns)| turns + hz * (bits - libm::floor(bits)) / BAUD)
    }
}

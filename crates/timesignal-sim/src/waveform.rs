//! A radio's output, as real or IQ samples.

use core::f64::consts::TAU;
use core::time::Duration;

use num_complex::{Complex32, Complex64};
use timesignal_core::Level;

use crate::phase::Modulator;
use crate::random::{Purpose, Random, Share};
use crate::{Radio, Signal, Station};

/// The RMS of signal and noise together. Their peaks stay within full scale, even at the top of a fade.
const LOUDNESS: f64 = 0.15;
/// The size of the sky wave against the ground wave.
const SKY_WAVE: f64 = 0.7;
/// The gain control gives no more than this, as when MSF's carrier is off.
const MOST_GAIN: f64 = 3.0;
const CRASH_S: f64 = 0.02;
/// The size of a crash against the rest of the input.
const CRASH_SIZE: f64 = 31.6;
/// Fade and drift are worked out once in this many samples. In between, the carrier turns evenly.
const STRIDE: u64 = 32;

/// What a [`Radio`] puts out while it hears a [`Transmitter`](crate::Transmitter). Full scale is ±1, and clips.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Waveform<S> {
    pub(crate) keying: Signal<S>,
    pub(crate) radio: Radio,
}

impl<S: Station> Waveform<S> {
    /// The first `length` as real samples.
    pub fn samples(&self, length: Duration) -> impl Iterator<Item = f32> + Clone + use<S> {
        self.wave(length).map(real)
    }

    /// The first `length` as IQ.
    pub fn iq(&self, length: Duration) -> impl Iterator<Item = Complex32> + Clone + use<S> {
        self.wave(length).map(iq)
    }

    /// The first `length` as a radio in AM mode detects it, noise and all. A sound card then has it
    /// [coupled](crate::coupled).
    pub fn envelope(&self, length: Duration) -> impl Iterator<Item = f32> + Clone + use<S> {
        self.wave(length).map(|sample| clip(libm::sqrt(sample.norm_sqr())))
    }

    /// The keying alone, which is high while the carrier is reduced. It tells the true time at each instant.
    pub const fn keying(&self) -> &Signal<S> {
        &self.keying
    }

    fn wave(&self, length: Duration) -> Wave<impl Iterator<Item = Complex64> + Clone + use<S>> {
        let (radio, period_s) = (self.radio, self.radio.true_period_s());
        let mut code = radio.has_phase_code.then(|| Modulator::new(self.keying.transmitter));
        let sent = self.keying.samples(radio.rate, length).zip(0_u64..).map(move |(level, count)| {
            let keyed = if level == Level::HIGH { S::REDUCED } else { 1.0 };
            keyed * code.as_mut().map_or(Complex64::ONE, |code| code.turn(count as f64 * period_s))
        });
        Wave::new(radio, sent, 1.0 - S::REDUCED_SHARE * (1.0 - S::REDUCED * S::REDUCED))
    }
}

impl<I> Wave<I> {
    /// What `radio` makes of a carrier that is `sent` with this size and angle at each sample, and a mean power.
    pub(crate) fn new(radio: Radio, sent: I, mean_power: f64) -> Self {
        let noise_share = 1.0 / (1.0 + libm::pow(10.0, radio.snr_db / 10.0));
        // A spur takes its share of the loudness too.
        let loudness =
            LOUDNESS / libm::hypot(1.0, radio.spur.0 * libm::sqrt((1.0 - noise_share) / mean_power));
        let period_s = 1.0 / radio.rate.as_f64();
        let mut draws = Random::new(radio.seed, Purpose::PhaseCode);
        Self {
            sent,
            radio,
            count: 0,
            period_s,
            true_period_s: radio.true_period_s(),
            size: loudness * libm::sqrt((1.0 - noise_share) / mean_power),
            noise_size: loudness * libm::sqrt(noise_share),
            first_turns: [draws.uniform(), draws.uniform()],
            carrier: Complex64::ZERO,
            turn: Complex64::ZERO,
            spur: Complex64::ZERO,
            spur_turn: Complex64::ZERO,
            noise: Random::new(radio.seed, Purpose::Noise),
            crashes: Random::new(radio.seed, Purpose::Spikes),
            crash_chance: Share::new(period_s / radio.crash_gap_s),
            crash_left_s: 0.0,
            power: LOUDNESS * LOUDNESS,
        }
    }
}

/// The real part has half the power of both the signal and the noise.
pub(crate) fn real(sample: Complex64) -> f32 {
    clip(sample.re * core::f64::consts::SQRT_2)
}

pub(crate) fn iq(sample: Complex64) -> Complex32 {
    Complex32::new(clip(sample.re), clip(sample.im))
}

fn clip(sample: f64) -> f32 {
    sample.clamp(-1.0, 1.0) as f32
}

fn phasor(turns: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(TAU * (turns - libm::floor(turns)));
    Complex64::new(cos, sin)
}

#[derive(Clone, Debug)]
pub(crate) struct Wave<I> {
    sent: I,
    radio: Radio,
    count: u64,
    /// The time between samples by the radio's clock, and in truth.
    period_s: f64,
    true_period_s: f64,
    size: f64,
    noise_size: f64,
    /// The phases of the carrier and of the fade at the start.
    first_turns: [f64; 2],
    /// The full carrier as it arrives, and its turn from one sample to the next.
    carrier: Complex64,
    turn: Complex64,
    /// The same for the spur.
    spur: Complex64,
    spur_turn: Complex64,
    noise: Random,
    crashes: Random,
    crash_chance: Share,
    crash_left_s: f64,
    power: f64,
}

impl<I> Wave<I> {
    fn steer(&mut self, seconds: f64) {
        let (radio, [carrier_turns, fade_turns]) = (self.radio, self.first_turns);
        let sky_wave = if radio.fade_s.is_finite() { SKY_WAVE } else { 0.0 };
        let path =
            (1.0 + sky_wave * phasor(fade_turns + seconds / radio.fade_s)) / libm::hypot(1.0, sky_wave);
        let turns = carrier_turns + seconds * (radio.hz + radio.drift_hz_per_s * seconds / 2.0);
        self.carrier = self.size * path * phasor(turns);
        self.turn = phasor((radio.hz + radio.drift_hz_per_s * seconds) * self.true_period_s);
        if let (size @ f64::MIN_POSITIVE.., offset_hz) = radio.spur {
            let hz = radio.hz + offset_hz;
            (self.spur, self.spur_turn) =
                (self.size * size * phasor(seconds * hz), phasor(hz * self.true_period_s));
        }
    }

    /// Complex noise with a power of 1, by Marsaglia's polar method.
    fn noise(&mut self) -> Complex64 {
        loop {
            let point = Complex64::new(2.0 * self.noise.uniform() - 1.0, 2.0 * self.noise.uniform() - 1.0);
            let square = point.norm_sqr();
            if square < 1.0 {
                return point * libm::sqrt(-libm::log(square) / square);
            }
        }
    }
}

impl<I: Iterator<Item = Complex64>> Iterator for Wave<I> {
    type Item = Complex64;

    #[inline]
    fn next(&mut self) -> Option<Complex64> {
        let sent = self.sent.next()?;
        let seconds = self.count as f64 * self.true_period_s;
        if self.count.is_multiple_of(STRIDE) {
            self.steer(seconds);
        }
        let mut sample = sent * self.carrier + self.spur;
        self.spur *= self.spur_turn;
        (self.carrier, self.count) = (self.carrier * self.turn, self.count + 1);

        self.crash_left_s =
            if self.crashes.happens(self.crash_chance) { CRASH_S } else { self.crash_left_s - self.period_s };
        let noise_size = if self.crash_left_s > 0.0 { CRASH_SIZE * LOUDNESS } else { self.noise_size };
        if noise_size > 0.0 {
            sample += noise_size * self.noise();
        }
        if self.radio.agc_s.is_finite() {
            // What the gain control hears has been clipped too.
            self.power +=
                (sample.norm_sqr().min(1.0) - self.power) * (self.period_s / self.radio.agc_s).min(1.0);
            sample *= (LOUDNESS / libm::sqrt(self.power)).min(MOST_GAIN);
        }
        Some(sample)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sent.size_hint()
    }
}

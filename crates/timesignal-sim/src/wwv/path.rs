//! From the stations to the samples: fading, interference and noise.

use num_complex::Complex32;
use timesignal_core::Rate;

use super::detector::Passband;
use super::program::Program;
use super::voice::Voice;
use super::{Broadcast, Station, sine};
use crate::random::{Purpose, Random};
use crate::sound_card::Capacitor;

/// A fading signal is the sum of this many rays, whose Doppler shifts have this standard deviation.
const RAYS: usize = 16;
const DOPPLER_HZ: f64 = 0.05;
/// The envelope is worked out anew after this many seconds.
const FADE_STEP_S: f64 = 0.005;
/// A station's modulation reaches 1.25, and fading lifts it 2.5 times in one moment of 500.
const LOUDEST: f32 = 1.25;
const FADE_PEAK: f32 = 2.5;
/// The corner of the capacitor that takes the carrier out of an envelope.
const COUPLING_HZ: f64 = 10.0;

/// One station as it arrives by one path.
#[derive(Clone, Debug)]
struct Arrival {
    program: Program,
    level: f32,
    delay_s: f64,
    /// The Doppler shift and the first phase of each ray.
    rays: [(f64, f64); RAYS],
    gain: Complex32,
}

/// One sample of all that arrives, and of the speech and hum that come from nearer by.
#[derive(Clone, Copy, Debug, Default)]
struct Sent {
    carrier: Complex32,
    modulation: Complex32,
    local: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Path {
    broadcast: Broadcast,
    band: Passband,
    /// Both stations, and then both by their later paths.
    arrivals: [Arrival; 4],
    coupling: Capacitor,
    talker: Voice,
    noise: Random,
    noise_sd: f32,
    scale: f32,
    count: u64,
    /// The true time between samples.
    period_s: f64,
    next_fade_s: f64,
}

impl Path {
    pub(super) fn new(broadcast: &Broadcast, rate: Rate, band: Passband) -> Self {
        let period_s = 1.0 / (rate.as_f64() * (1.0 + f64::from(broadcast.ppm.max(-500_000)) * 1e-6));
        let mut seeds = Random::new(broadcast.seed, Purpose::Weather);
        let mut random = || Random::new(u64::from(seeds.bits()), Purpose::Junk);
        let (echo_s, spread_hz) =
            broadcast.ionosphere.map_or((0.0, 2.0 * DOPPLER_HZ), |it| it.delay_s_and_spread_hz());
        let share = if broadcast.ionosphere.is_some() { core::f32::consts::FRAC_1_SQRT_2 } else { 1.0 };
        let mut both_paths = |station: Station, (level, delay_ns): (f32, i64)| {
            let pitch_hz = if station == Station::Wwv { 110.0 } else { 200.0 };
            let (voice, mut rays) = (Voice::new(random(), period_s, pitch_hz), random());
            let echo = if broadcast.ionosphere.is_some() { share * level } else { 0.0 };
            [(share * level, 0.0), (echo, echo_s)].map(|(level, later_s)| Arrival {
                program: Program::new(station, voice.clone()),
                level,
                delay_s: delay_ns as f64 * 1e-9 + later_s,
                rays: core::array::from_fn(|_| (spread_hz / 2.0 * rays.normal(), rays.uniform())),
                gain: level.into(),
            })
        };
        let [own, own_echo] = both_paths(broadcast.station, (1.0, 0));
        let [other, other_echo] = both_paths(broadcast.station.other(), broadcast.other);
        let noise_sd = broadcast.noise * libm::sqrt(rate.as_f64() / 16_000.0) as f32;
        let is_fading = broadcast.is_fading || broadcast.ionosphere.is_some();
        let stations = (1.0 + broadcast.other.0) * if is_fading { FADE_PEAK } else { 1.0 };
        let local = broadcast.bpm.0 + 1.5 * broadcast.speech + 2.0 * broadcast.hum.0;
        let modulation = LOUDEST + 3.0 * broadcast.harmonics;
        // A sideband radio may pass the carrier and both sidebands, each at twice the size.
        let peak = if matches!(band, Passband::Whole) { modulation } else { 2.0 * (1.0 + modulation) };
        Self {
            broadcast: *broadcast,
            band,
            arrivals: [own, other, own_echo, other_echo],
            coupling: Capacitor::new(rate, COUPLING_HZ),
            talker: Voice::new(random(), period_s, 130.0),
            noise: random(),
            noise_sd,
            scale: 1.0 / (stations * peak + local + 4.5 * noise_sd),
            count: 0,
            period_s,
            next_fade_s: if is_fading { 0.0 } else { f64::INFINITY },
        }
    }

    /// While the sidebands keep step with the carrier, the envelope is the modulation itself.
    pub(super) fn audio(&mut self) -> f32 {
        let (Sent { carrier, modulation, local }, noise) = (self.step(), self.noise());
        let audio = match self.broadcast.ionosphere {
            Some(_) => self.coupling.pass(libm::sqrtf((carrier + modulation + noise).norm_sqr())) + local,
            None => modulation.re + local + noise.re,
        };
        (self.scale * audio).clamp(-1.0, 1.0)
    }

    /// A tick has the same size as from an AM radio, although it is only one sideband.
    pub(super) fn sideband(&mut self, carrier_hz: f64) -> f32 {
        let (turn, Sent { carrier, modulation, local }) = (self.turn(carrier_hz), self.step());
        let audio = 2.0 * (turn * (self.band.gain(0.0) * carrier + modulation)).re + local + self.noise().re;
        (self.scale * audio).clamp(-1.0, 1.0)
    }

    /// Without an ionosphere, the two carriers are taken to be in phase.
    pub(super) fn iq(&mut self, offset_hz: f64) -> Complex32 {
        let (turn, Sent { carrier, modulation, local }) = (self.turn(offset_hz), self.step());
        let sum = carrier + (modulation + local);
        let sent = if self.broadcast.ionosphere.is_some() { sum } else { sum.re.max(0.0).into() };
        let sample = (turn * sent + self.noise()) * (self.scale / 2.0);
        Complex32::new(sample.re.clamp(-1.0, 1.0), sample.im.clamp(-1.0, 1.0))
    }

    /// The phasor at the next sample of a carrier that is `hz` from the centre.
    fn turn(&self, hz: f64) -> Complex32 {
        phasor(hz * self.count as f64 * self.period_s + 0.1)
    }

    fn step(&mut self) -> Sent {
        let (elapsed, broadcast) = (self.count as f64 * self.period_s, &self.broadcast);
        self.count += 1;
        if elapsed >= self.next_fade_s {
            self.next_fade_s += FADE_STEP_S;
            self.arrivals
                .iter_mut()
                .for_each(|arrival| arrival.fade(elapsed, broadcast.ionosphere.is_some()));
        }
        let position = elapsed + broadcast.calendar.timeline.lead() as f64 / 1e9;
        let mut sent = Sent::default();
        for arrival in self.arrivals.iter_mut().filter(|arrival| arrival.level > 0.0) {
            sent.carrier += arrival.gain;
            sent.modulation +=
                arrival.gain * arrival.program.sample(broadcast, self.band, position - arrival.delay_s);
        }
        let (bpm, later_ns) = broadcast.bpm;
        if bpm > 0.0 {
            sent.modulation += bpm * bpm_tone(self.band, position - later_ns as f64 * 1e-9);
        }
        if broadcast.speech > 0.0 {
            sent.local += broadcast.speech * self.talker.sample();
        }
        let (hum, hz) = broadcast.hum;
        if hum > 0.0 {
            sent.local += hum * (sine(hz * elapsed) + sine(2.0 * hz * elapsed));
        }
        sent
    }

    /// Two normal values, by Marsaglia's polar method.
    fn noise(&mut self) -> Complex32 {
        if self.noise_sd == 0.0 {
            return Complex32::ZERO;
        }
        loop {
            let [re, im] = [(); 2].map(|()| self.noise.bits() as i32 as f32 / i32::MAX as f32);
            let square = re * re + im * im;
            if square < 1.0 && square > 0.0 {
                return Complex32::new(re, im)
                    * (self.noise_sd * libm::sqrtf(-2.0 * libm::logf(square) / square));
            }
        }
    }
}

impl Arrival {
    fn fade(&mut self, elapsed: f64, has_phase: bool) {
        if self.level > 0.0 {
            let sum: Complex32 = self.rays.iter().map(|(hz, first)| phasor(first + hz * elapsed)).sum();
            let gain = if has_phase { sum } else { libm::sqrtf(sum.norm_sqr()).into() };
            self.gain = gain * (self.level / libm::sqrtf(RAYS as f32));
        }
    }
}

fn phasor(turns: f64) -> Complex32 {
    Complex32::new(sine(turns + 0.25), sine(turns))
}

/// What BPM sends so many seconds after the start of a minute.
fn bpm_tone(band: Passband, position: f64) -> Complex32 {
    let second = libm::floor(position);
    let (t, length) = (position - second, if second % 60.0 == 0.0 { 0.3 } else { 0.01 });
    if t < length { band.tone(1000.0, t) } else { Complex32::ZERO }
}

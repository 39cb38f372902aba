//! From the stations to the samples: fading, interference and noise.

use num_complex::Complex32;
use timesignal_core::Rate;

use super::program::Program;
use super::voice::Voice;
use super::{Broadcast, Station, sine};
use crate::random::{Purpose, Random};

/// A fading signal is the sum of this many rays, whose Doppler shifts have this standard deviation.
const RAYS: usize = 16;
const DOPPLER_HZ: f64 = 0.05;
/// The envelope is worked out anew after this many seconds.
const FADE_STEP_S: f64 = 0.005;
/// A station's modulation reaches 1.25, and fading lifts it 2.5 times in one moment of 500.
const LOUDEST: f32 = 1.25;
const FADE_PEAK: f32 = 2.5;

/// One station as it arrives.
#[derive(Clone, Debug)]
struct Arrival {
    program: Program,
    level: f32,
    delay_s: f64,
    /// The Doppler shift and the first phase of each ray.
    rays: [(f64, f64); RAYS],
    envelope: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Path {
    broadcast: Broadcast,
    arrivals: [Arrival; 2],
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
    pub(super) fn new(broadcast: &Broadcast, rate: Rate) -> Self {
        let period_s = 1.0 / (rate.as_f64() * (1.0 + f64::from(broadcast.ppm.max(-500_000)) * 1e-6));
        let mut seeds = Random::new(broadcast.seed, Purpose::Weather);
        let mut random = || Random::new(u64::from(seeds.bits()), Purpose::Junk);
        let mut arrival = |station: Station, (level, delay_ns): (f32, i64)| {
            let pitch_hz = if station == Station::Wwv { 110.0 } else { 200.0 };
            let (voice, mut rays) = (Voice::new(random(), period_s, pitch_hz), random());
            Arrival {
                program: Program::new(station, voice),
                level,
                delay_s: delay_ns as f64 * 1e-9,
                rays: core::array::from_fn(|_| (DOPPLER_HZ * rays.normal(), rays.uniform())),
                envelope: level,
            }
        };
        let arrivals =
            [arrival(broadcast.station, (1.0, 0)), arrival(broadcast.station.other(), broadcast.other)];
        let noise_sd = broadcast.noise * libm::sqrt(rate.as_f64() / 16_000.0) as f32;
        let stations = (1.0 + broadcast.other.0) * if broadcast.is_fading { FADE_PEAK } else { 1.0 };
        let modulation = LOUDEST + 3.0 * broadcast.harmonics;
        Self {
            broadcast: *broadcast,
            arrivals,
            talker: Voice::new(random(), period_s, 130.0),
            noise: random(),
            noise_sd,
            scale: 1.0
                / (stations * modulation + 1.5 * broadcast.speech + 2.0 * broadcast.hum.0 + 4.5 * noise_sd),
            count: 0,
            period_s,
            next_fade_s: if broadcast.is_fading { 0.0 } else { f64::INFINITY },
        }
    }

    pub(super) fn audio(&mut self) -> f32 {
        let (_, modulation) = self.step();
        (self.scale * (modulation + self.noise().re)).clamp(-1.0, 1.0)
    }

    /// The two carriers are taken to be in phase.
    pub(super) fn iq(&mut self, offset_hz: f64) -> Complex32 {
        let turns = offset_hz * self.count as f64 * self.period_s;
        let (carrier, modulation) = self.step();
        let sample = Complex32::new(sine(turns + 0.35), sine(turns + 0.1)) * (carrier + modulation).max(0.0);
        let sample = (sample + self.noise()) * (self.scale / 2.0);
        Complex32::new(sample.re.clamp(-1.0, 1.0), sample.im.clamp(-1.0, 1.0))
    }

    /// The next sample's carrier and modulation.
    fn step(&mut self) -> (f32, f32) {
        let (elapsed, broadcast) = (self.count as f64 * self.period_s, &self.broadcast);
        self.count += 1;
        if elapsed >= self.next_fade_s {
            self.next_fade_s += FADE_STEP_S;
            self.arrivals.iter_mut().for_each(|arrival| arrival.fade(elapsed));
        }
        let position = elapsed + broadcast.calendar.timeline.lead() as f64 / 1e9;
        let (mut carrier, mut sum) = (0.0, 0.0);
        for arrival in self.arrivals.iter_mut().filter(|arrival| arrival.level > 0.0) {
            carrier += arrival.envelope;
            sum += arrival.envelope * arrival.program.sample(broadcast, position - arrival.delay_s);
        }
        if broadcast.speech > 0.0 {
            sum += broadcast.speech * self.talker.sample();
        }
        let (hum, hz) = broadcast.hum;
        if hum > 0.0 {
            sum += hum * (sine(hz * elapsed) + sine(2.0 * hz * elapsed));
        }
        (carrier, sum)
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
    fn fade(&mut self, elapsed: f64) {
        if self.level > 0.0 {
            let turns = self.rays.iter().map(|(hz, first)| first + hz * elapsed);
            let sum: Complex32 = turns.map(|turns| Complex32::new(sine(turns + 0.25), sine(turns))).sum();
            self.envelope = self.level * libm::sqrtf(sum.norm_sqr() / RAYS as f32);
        }
    }
}

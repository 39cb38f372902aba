//! The sync channel: 5 ms matched filters for the ticks of both stations.

use timesignal_dsp::Ring;
use timesignal_dsp::math::Phasor;

/// The length of a tick, in slices.
pub(super) const TICK: usize = 5;
/// The other station is looked for this many slices either side.
pub(super) const REACH: usize = 2;
/// This many slices either side of a tick, its filter shows a 25th of its power. For a tone that lasts twice as long,
/// as the ticks of China's BPM do, the two sides together show all of it.
pub(super) const SHOULDER: usize = 4;
/// A tick that partly fills the other station's filter gives it an eighth of the power that its own filter shows
/// within that reach. This is twice as much and more.
const LEAKAGE: f32 = 0.3;
/// No tick counts that has less power than this after the gain control, which is 20 dB under the audio. The edges of
/// the code and of the steady tones leak a third of that into the filters, every second.
pub(super) const FAINTEST: f32 = 0.02;
/// The other filter shows a tick, and not just noise, from this many times the noise.
const NOISE_PEAK: f32 = 3.0;

/// The latest 64 ms of the wanted station's pitch, and of the other station's.
#[derive(Clone, Debug)]
pub(super) struct SyncChannel {
    own: Ring<Phasor, 64>,
    other: Ring<Phasor, 64>,
}

impl SyncChannel {
    pub(super) fn new() -> Self {
        Self { own: Ring::default(), other: Ring::default() }
    }

    #[inline]
    pub(super) fn push(&mut self, own: Phasor, other: Phasor) {
        self.own.push(own);
        self.other.push(other);
    }

    /// The power of a tick of the wanted station whose last slice has this age.
    #[inline]
    pub(super) fn own_power(&self, age: usize) -> f32 {
        power(&self.own, age)
    }

    /// The same for the other station.
    #[inline]
    pub(super) fn other_power(&self, age: usize) -> f32 {
        power(&self.other, age)
    }
}

/// The sum is written out, since a build for size would keep a loop at twice the cost.
#[inline]
fn power(slices: &Ring<Phasor, 64>, age: usize) -> f32 {
    let [a, b, c, d, e]: [Phasor; TICK] =
        [slices.get(age), slices.get(age + 1), slices.get(age + 2), slices.get(age + 3), slices.get(age + 4)];
    let (re, im) = (a.re + b.re + c.re + d.re + e.re, a.im + b.im + c.im + d.im + e.im);
    (re * re + im * im) * (1.0 / (TICK * TICK) as f32)
}

/// The most power that can have leaked in, when the other station's filter shows these within [`REACH`].
#[inline]
pub(super) fn leakage([early, middle, late]: [f32; 3], noise: f32) -> f32 {
    LEAKAGE * (early.max(middle).max(late) - NOISE_PEAK * noise).max(0.0)
}

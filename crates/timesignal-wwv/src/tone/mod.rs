//! Finds the tones that begin minutes and hours.

mod channel;
mod detector;
mod heard;
mod onset;
mod window;

use core::time::Duration;

use timesignal_dsp::Ring;
use timesignal_dsp::math::{Mean, Phasor, ZERO, decibels, root};

use self::channel::{Candidate, Channel, Scene};
pub use self::detector::ToneDetector;
pub use self::heard::{Tone, ToneKind, Tones};
use self::window::{Blocks, HISTORY};
use crate::bank::{PITCHES_HZ, Slice, Timebase};

/// The matched filters step in blocks of this many slices, which null every other multiple of 100 Hz.
const BLOCK_MS: usize = 10;
/// Tones are reported together if they are found within this many blocks. CHU's ends 300 ms before WWVH's.
const GATHER: u8 = 40;
/// A tone must have this share of the audio's mean square. It is 33 dB under the audio's power.
const DYNAMIC_RANGE: f32 = 1e-3;
/// By default, noise makes a tone in one minute of 600.
const FALSE_ALARMS_PER_HOUR: f32 = 0.1;
/// One block has this much less noise than 4 kHz of audio.
const BLOCK_GAIN: f32 = 40.0;

/// The power over the noise that the filters together reach so many times an hour.
///
/// Noise in a filter of `L` seconds crosses `x` about `2 x e^-x / L` times a second.
fn threshold(false_alarms_per_hour: f32) -> f32 {
    let chances: f32 = ToneKind::ALL.iter().map(|kind| 2.0 * 3.6e6 / (kind.blocks() * BLOCK_MS) as f32).sum();
    let count = if false_alarms_per_hour > 1e-6 { false_alarms_per_hour.min(100.0) } else { 1e-6 };
    let least = libm::logf(chances / count);
    (0..4).fold(least, |x, _| least + libm::logf(x))
}

/// The detector behind its bank.
#[derive(Clone, Debug)]
pub(crate) struct Finder {
    wwv: Channel<3>,
    wwvh: Channel<1>,
    hour: Channel<1>,
    threshold: f32,
    /// Slices in this block so far, their sums, and the blocks so far.
    filled: usize,
    power_sum: f32,
    sums: [Phasor; 4],
    blocks: u32,
    power: Mean<50>,
    rest: Ring<f32, HISTORY>,
    subcarrier: Blocks,
    found: Tones,
    /// Blocks until what has been found is reported.
    wait: u8,
}

impl Finder {
    pub(crate) fn new() -> Self {
        let [wwv, wwvh, hour, _] = PITCHES_HZ;
        Self {
            wwv: Channel::new(wwv, [ToneKind::Wwv, ToneKind::Chu, ToneKind::ChuHour]),
            wwvh: Channel::new(wwvh, [ToneKind::Wwvh]),
            hour: Channel::new(hour, [ToneKind::Hour]),
            threshold: threshold(FALSE_ALARMS_PER_HOUR),
            filled: 0,
            power_sum: 0.0,
            sums: [ZERO; 4],
            blocks: 0,
            power: Mean::NEW,
            rest: Ring::default(),
            subcarrier: Ring::default(),
            found: Tones::NONE,
            wait: 0,
        }
    }

    /// Says that a second of the input is `rate` ms too long.
    pub(crate) fn set_rate(&mut self, rate: f32) {
        self.wwv.set_rate(rate);
        self.wwvh.set_rate(rate);
        self.hour.set_rate(rate);
    }

    /// Takes the slice that brings their count to `count`. Gives whether there are tones to [`take`](Self::take).
    #[inline]
    pub(crate) fn push(&mut self, slice: &Slice, count: u64, timebase: &Timebase) -> bool {
        let [wwv, wwvh, hour, subcarrier] = slice.tones;
        self.wwv.slices.push(wwv);
        self.wwvh.slices.push(wwvh);
        self.hour.slices.push(hour);
        self.power_sum += slice.power;
        self.sums = [self.sums[0] + wwv, self.sums[1] + wwvh, self.sums[2] + hour, self.sums[3] + subcarrier];
        self.filled += 1;
        self.filled == BLOCK_MS && self.end_block(count, timebase)
    }

    pub(crate) fn take(&mut self) -> Tones {
        core::mem::replace(&mut self.found, Tones::NONE)
    }

    /// Gives whether there are tones to report.
    #[inline(never)]
    fn end_block(&mut self, count: u64, timebase: &Timebase) -> bool {
        let power = self.power_sum / BLOCK_MS as f32;
        let mean = |sum: &mut Phasor| core::mem::replace(sum, ZERO) * (1.0 / BLOCK_MS as f32);
        let [wwv, wwvh, hour, subcarrier] = &mut self.sums;
        let (wwv, wwvh, hour, subcarrier) = (mean(wwv), mean(wwvh), mean(hour), mean(subcarrier));
        self.power.add(power);
        self.subcarrier.push(subcarrier);
        self.rest.push(power - (wwv.norm_sqr() + wwvh.norm_sqr() + hour.norm_sqr()) / 2.0);
        (self.filled, self.power_sum, self.blocks) = (0, 0.0, self.blocks.wrapping_add(1));
        let scene = Scene {
            threshold: self.threshold,
            floor: DYNAMIC_RANGE * self.power.get(),
            is_new_turn: self.blocks.is_multiple_of(HISTORY as u32),
            lead_ms: timebase.lead_ms,
            rest: &self.rest,
            subcarrier: &self.subcarrier,
        };
        let candidates = [
            self.wwv.push(wwv, &scene, &self.wwvh.slices),
            self.wwvh.push(wwvh, &scene, &self.wwv.slices),
            self.hour.push(hour, &scene, &self.wwv.slices),
        ];
        for (found, candidate) in self.found.0.iter_mut().zip(&candidates) {
            if let Some(candidate) = candidate {
                *found = Some(describe(candidate, count, timebase));
                self.wait = if self.wait == 0 { GATHER } else { self.wait };
            }
        }
        let is_due = self.wait == 1;
        self.wait = self.wait.saturating_sub(1);
        if is_due {
            self.found.allow_for_each_other();
        }
        is_due
    }
}

fn describe(found: &Candidate, count: u64, timebase: &Timebase) -> Tone {
    let start = -(((found.age + found.kind.blocks()) * BLOCK_MS) as f32);
    // The noise in a slice's envelope, as a share of the tone squared.
    let variance = found.noise * BLOCK_MS as f32 / (2.0 * found.power);
    // Four deviations of the area of five slices, and the distance at which noise fakes an edge once in a thousand.
    let noise_ms = 4.0 * root(5.0 * variance) + 55.0 * variance;
    let bias_ms = if found.offset.is_some() { 0.1 } else { BLOCK_MS as f32 };
    Tone {
        kind: found.kind,
        onset: timebase.instant(count, start + found.offset.unwrap_or(0.0)),
        uncertainty: Duration::from_micros((1000.0 * (noise_ms + bias_ms)) as u64),
        snr_db: decibels(found.power / (BLOCK_GAIN * found.noise)),
        level_db: decibels(found.power),
    }
}

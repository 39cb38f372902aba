//! From audio at any rate to five tones' phasors for each millisecond. All else works on these slices.

use core::time::Duration;

use timesignal_core::{Instant, Rate};
use timesignal_dsp::math::{Phasor, ZERO, centred, turn};
use timesignal_dsp::{Real, Sample};

use crate::Error;

/// WWV's ticks, WWVH's ticks, the hour tone and the time code.
pub(crate) const PITCHES_HZ: [f32; 4] = [1000.0, 1200.0, 1500.0, CODE_HZ];
pub(crate) const CODE_HZ: f32 = 100.0;
/// A fifth lane is the probe, which listens wherever it is told to.
const LANES: usize = PITCHES_HZ.len() + 1;
/// Every pitch fits whole cycles into this many slices. The references are then set anew, so no rounding builds up.
pub(crate) const PERIOD: u32 = 100;
/// The offset is followed over a quarter of a second, which is far slower than the 100 Hz code.
const OFFSET_GAIN: f32 = 1.0 / 256.0;
/// A slice above this power is dropped as no audio. Floats that hold 32-bit integers still pass.
const LOUDEST: f32 = 1e20;

/// One millisecond of audio.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    /// Each of [`PITCHES_HZ`], with the phase counted from the first sample. A mean of `n` slices is a matched filter
    /// for `n` ms of that tone.
    pub(crate) tones: [Phasor; 4],
    pub(crate) probe: Phasor,
    /// The mean square. It is 0 if the input was missing or not a number.
    pub(crate) power: f32,
}

impl Slice {
    const BLANK: Self = Self { tones: [ZERO; 4], probe: ZERO, power: 0.0 };

    pub(crate) fn is_blank(&self) -> bool {
        self.power == 0.0
    }
}

/// Turns places among the slices into instants of the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timebase {
    /// A sample stands for the time around it, so slices begin this much before the whole milliseconds.
    pub(crate) lead_ms: f32,
    delay_ns: i64,
}

impl Timebase {
    /// The instant that lies `ms` after the start of a slice.
    pub(crate) fn instant(&self, slice: u64, ms: f32) -> Instant {
        Instant::from_millis(slice).offset((((ms - self.lead_ms) * 1e6) as i64).saturating_sub(self.delay_ns))
    }
}

/// Five Goertzel recurrences side by side, restarted at every slice.
///
/// Five of the DSP crate's `Goertzel` would cost several times as much, as each ends a block of eight samples on its own.
#[derive(Clone, Debug)]
pub(crate) struct Bank {
    run: Run,
    /// Samples still to come in this slice, and all of them.
    left: usize,
    length: usize,
    /// A slice has `whole + part / parts` samples on average. Its first sample is `late / parts` of one late.
    whole: usize,
    part: u64,
    parts: u64,
    late: u64,
    offset: f32,
    /// The weight of a sample in a slice's mean.
    weight: f32,
    /// The pitch of each lane, by how much the four are raised, and the turns that this has added before this period.
    pitches_hz: [f32; LANES],
    shift_hz: f32,
    shift_turns: f32,
    /// How each reference turns in one sample, and in a short and a long slice.
    sample_steps: Phasors,
    slice_steps: [Phasors; 2],
    /// Each reference at the first sample of this slice. Their size turns a sum into an amplitude.
    references: Phasors,
    /// How late the first sample of this period is.
    first_ms: f32,
    until_period: u32,
    slices: u64,
    samples: u64,
    rate: Rate,
    pub(crate) timebase: Timebase,
}

/// A value for each pitch. It is written out, so that the lanes stay in registers even in a build for size.
macro_rules! lanes {
    (|$n:ident| $value:expr) => {
        lanes!($n in 0, 1, 2, 3, 4; $value)
    };
    ($n:ident in $($number:literal),*; $value:expr) => {
        [$({
            const $n: usize = $number;
            $value
        }),*]
    };
}

/// A phasor for each pitch, laid out for vector instructions.
#[derive(Clone, Copy, Debug)]
struct Phasors {
    re: [f32; LANES],
    im: [f32; LANES],
}

impl Phasors {
    const ZERO: Self = Self { re: [0.0; LANES], im: [0.0; LANES] };

    fn set(&mut self, lane: usize, phasor: Phasor) {
        if let Some((re, im)) = self.re.get_mut(lane).zip(self.im.get_mut(lane)) {
            (*re, *im) = (phasor.re, phasor.im);
        }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self {
            re: lanes!(|N| self.re[N] * other.re[N] - self.im[N] * other.im[N]),
            im: lanes!(|N| self.re[N] * other.im[N] + self.im[N] * other.re[N]),
        }
    }
}

/// What changes with every sample.
#[derive(Clone, Copy, Debug)]
struct Run {
    coefficients: [f32; LANES],
    last: [f32; LANES],
    before: [f32; LANES],
    sum: f32,
    squares: f32,
}

impl Run {
    #[inline(always)]
    fn take(&mut self, sample: f32) {
        let Self { coefficients, last, before, .. } = *self;
        self.before = last;
        self.last = lanes!(|N| sample.resonate(coefficients[N], last[N], before[N]));
        self.sum += sample;
        self.squares += sample * sample;
    }
}

impl Bank {
    pub(crate) fn new(rate: Rate) -> Result<Self, Error> {
        if !(4_000.0..=384_000.0).contains(&rate.as_f64()) {
            return Err(Error::AudioRate);
        }
        let (ticks, seconds) = rate.as_ratio();
        let (ticks, parts) = (u64::from(ticks), 1000 * u64::from(seconds));
        let (whole, weight) = ((ticks / parts) as usize, (1000.0 / rate.as_f64()) as f32);
        // Slices start at so many different distances from a sample, evenly spread.
        let distances = (1..1000).find(|n| n * ticks % parts == 0).unwrap_or(1000);
        let mut bank = Self {
            run: Run {
                coefficients: [0.0; LANES],
                last: [0.0; LANES],
                before: [0.0; LANES],
                sum: 0.0,
                squares: 0.0,
            },
            left: 0,
            length: 0,
            whole,
            part: ticks % parts,
            parts,
            late: 0,
            offset: 0.0,
            weight,
            pitches_hz: [0.0; LANES],
            shift_hz: 0.0,
            shift_turns: 0.0,
            sample_steps: Phasors::ZERO,
            slice_steps: [Phasors::ZERO; 2],
            references: Phasors::ZERO,
            first_ms: 0.0,
            until_period: PERIOD,
            slices: 0,
            samples: 0,
            rate,
            timebase: Timebase { lead_ms: 0.5 * weight / distances as f32, delay_ns: 0 },
        };
        PITCHES_HZ.into_iter().chain([0.0]).enumerate().for_each(|(lane, hz)| bank.tune(lane, hz));
        bank.begin();
        Ok(bank)
    }

    /// Raises the four pitches by `hz`, with no jump in phase. A period must just have ended.
    pub(crate) fn shift(&mut self, hz: f32) {
        if core::mem::replace(&mut self.shift_hz, hz) != hz {
            PITCHES_HZ.into_iter().enumerate().for_each(|(lane, pitch_hz)| self.tune(lane, pitch_hz + hz));
        }
    }

    /// Lets the probe listen at `hz`. A period must just have ended.
    pub(crate) fn move_probe(&mut self, hz: f32) {
        self.tune(LANES - 1, hz);
    }

    fn tune(&mut self, lane: usize, hz: f32) {
        let after = |samples: usize| turn(-hz / 1000.0 * self.weight * samples as f32);
        let (step, short) = (after(1), after(self.whole));
        self.sample_steps.set(lane, step);
        self.slice_steps[0].set(lane, short);
        self.slice_steps[1].set(lane, short * step);
        if let Some((pitch_hz, coefficient)) =
            self.pitches_hz.get_mut(lane).zip(self.run.coefficients.get_mut(lane))
        {
            (*pitch_hz, *coefficient) = (hz, 2.0 * step.re);
        }
        self.set_reference(lane, hz);
    }

    pub(crate) fn set_delay(&mut self, delay: Duration) {
        self.timebase.delay_ns = delay.min(Duration::from_secs(1)).as_nanos() as i64;
    }

    pub(crate) fn rate(&self) -> Rate {
        self.rate
    }

    /// How many slices have been given.
    pub(crate) fn slices(&self) -> u64 {
        self.slices
    }

    /// How many samples have been taken.
    pub(crate) fn samples(&self) -> u64 {
        self.samples + (self.length - self.left) as u64
    }

    /// Takes samples from the front of `block`, up to the end of the slice if they reach it.
    #[inline]
    pub(crate) fn take<T: Sample>(&mut self, block: &mut &[T]) -> Option<Slice> {
        let (head, rest) = block.split_at(self.left.min(block.len()));
        let mut run = self.run;
        for sample in head {
            run.take(sample.convert::<f32>() - self.offset);
        }
        // Field by field, since a build for size would copy the whole byte by byte.
        (self.run.last, self.run.before) = (lanes!(|N| run.last[N]), lanes!(|N| run.before[N]));
        (self.run.sum, self.run.squares) = (run.sum, run.squares);
        (self.left, *block) = (self.left - head.len(), rest);
        (self.left == 0).then(|| self.finish())
    }

    /// Takes `count` missing samples, or as many of them as end the slice.
    pub(crate) fn skip(&mut self, count: &mut u64) -> Option<Slice> {
        let taken = (*count).min(self.left as u64);
        if taken > 0 {
            // This makes the whole slice blank.
            self.run.squares = f32::INFINITY;
        }
        (self.left, *count) = (self.left - taken as usize, *count - taken);
        (self.left == 0).then(|| self.finish())
    }

    #[inline]
    fn finish(&mut self) -> Slice {
        let Run { last, before, sum, squares, .. } = self.run;
        let [short, long] = &self.slice_steps;
        self.references = self.references.times(if self.length > self.whole { long } else { short });
        let re = lanes!(|N| self.sample_steps.re[N] * last[N] - before[N]);
        let im = lanes!(|N| -self.sample_steps.im[N] * last[N]);
        let sums = Phasors { re, im }.times(&self.references);
        let [tones @ .., probe] = lanes!(|N| Phasor::new(sums.re[N], sums.im[N]));
        let power = squares * self.weight;
        let is_audio = power < LOUDEST;
        if is_audio {
            self.offset += OFFSET_GAIN * self.weight * sum;
        }
        (self.run.last, self.run.before) = ([0.0; LANES], [0.0; LANES]);
        (self.run.sum, self.run.squares) = (0.0, 0.0);
        self.slices += 1;
        self.samples += self.length as u64;
        self.begin();
        if is_audio { Slice { tones, probe, power } } else { Slice::BLANK }
    }

    #[inline]
    fn begin(&mut self) {
        if self.until_period == 0 {
            self.begin_period();
        }
        self.until_period -= 1;
        let is_long = self.late < self.part;
        self.late = self.late + if is_long { self.parts } else { 0 } - self.part;
        self.length = self.whole + usize::from(is_long);
        self.left = self.length;
    }

    #[cold]
    fn begin_period(&mut self) {
        self.shift_turns = centred(self.shift_turns + self.shift_hz * (PERIOD as f32 / 1000.0), 1.0);
        (self.first_ms, self.until_period) = (self.late as f32 / self.parts as f32 * self.weight, PERIOD);
        self.pitches_hz.into_iter().enumerate().for_each(|(lane, hz)| self.set_reference(lane, hz));
    }

    fn set_reference(&mut self, lane: usize, hz: f32) {
        self.references
            .set(lane, turn(-hz / 1000.0 * self.first_ms - self.shift_turns) * (2.0 * self.weight));
    }
}

//! From samples to seconds: baseband, limiter, and the reader of a station's code in a row.

use core::fmt::Debug;
use core::time::Duration;

use timesignal_carrier::Error;
use timesignal_core::{Century, Instant, Rate, Stage};
use timesignal_dsp::Complex;
use timesignal_longwave::Station;

use crate::baseband::Baseband;
use crate::limiter::Limiter;
use crate::{Input, Second};

/// A station with a phase code: `Dcf77` or `Wwvb`. The trait is sealed.
pub trait PhaseCoded: Station + Read {}

impl<S: Station + Read> PhaseCoded for S {}

/// The private side of [`PhaseCoded`], which cannot be named outside this crate.
pub trait Read {
    type Reader: Reader;
}

/// Recovers a station's carrier from its bins, and reads its seconds.
pub trait Reader: Clone + Debug + Send + Sync {
    /// The bins that it takes in a second.
    const BIN_HZ: u32;
    /// Samples at a lower rate do not hold the code.
    const LEAST_RATE_HZ: u32;

    fn new() -> Result<Self, timesignal_dsp::Error>;

    /// Forgets the carrier and the seconds.
    fn restart(&mut self);

    /// Only a code that tells the time on its own needs the century.
    fn set_century(&mut self, _century: Century) {}

    /// Takes the next bin, and shows it to `watch` once it is turned.
    fn push(&mut self, bin: Complex<f32>, watch: impl FnOnce(Complex<f32>)) -> Option<Second>;

    /// Point `n` of [`Front::correlation`].
    fn correlation(&self, n: usize) -> Option<(f32, f32)>;
}

/// Turns samples of a carrier into [`Second`]s, by its amplitude and its phase code together.
///
/// It gives none until it has found the phase code, and then one for each second, within 0.15 s of its end. The
/// carrier may be up to 24 Hz from where it is said to be, and the sample clock 300 ppm off.
///
/// [`process`](Stage::process) is several times faster than `push`.
#[derive(Clone, Debug)]
pub struct Front<S: PhaseCoded, X: Input> {
    baseband: Baseband<X>,
    limiter: Limiter,
    rate: Rate,
    /// The samples so far, and those of them that were skipped. The reader's time stands still for these.
    samples: u64,
    skipped: u64,
    reader: S::Reader,
}

impl<S: PhaseCoded, X: Input> Front<S, X> {
    /// The lowest sample rate that holds the phase code: 1300 for DCF77 and 100 for WWVB.
    pub const LEAST_RATE_HZ: u32 = S::Reader::LEAST_RATE_HZ;
    /// The rate at which the recovered carrier is read: 2500 for DCF77 and 100 for WWVB.
    pub const BIN_HZ: u32 = S::Reader::BIN_HZ;

    /// Listens at `hz` in samples at `rate`.
    ///
    /// For an ADC, `hz` is the station's own frequency, even if that is above the rate. For audio it is the tone. For
    /// IQ it is the distance from the centre, which may be zero or negative.
    ///
    /// # Errors
    /// If the rate or the frequency is out of range, or the rate folds the carrier onto its own image.
    pub fn new(rate: Rate, hz: f64) -> Result<Self, Error> {
        if rate.as_f64() < f64::from(Self::LEAST_RATE_HZ) {
            return Err(Error::Rate);
        }
        Ok(Self {
            baseband: Baseband::new(rate, hz, S::Reader::BIN_HZ)?,
            limiter: Limiter::new(S::Reader::BIN_HZ),
            rate,
            samples: 0,
            skipped: 0,
            reader: S::Reader::new().map_err(|_| Error::Rate)?,
        })
    }

    /// Sets the hundred years in which a [`Testimony`](crate::Testimony) falls. The default is 2000 to 2099.
    pub fn set_century(&mut self, century: Century) {
        self.reader.set_century(century);
    }

    /// Takes it that so many samples were missed. The code is searched for anew.
    pub fn skip(&mut self, samples: u64) {
        if samples > 0 {
            (self.samples, self.skipped) =
                (self.samples.saturating_add(samples), self.skipped.saturating_add(samples));
            self.reader.restart();
        }
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        self.rate.instant(self.samples.saturating_sub(1))
    }

    /// [`process`](Stage::process), and shows `watch` the recovered carrier, [`BIN_HZ`](Self::BIN_HZ) times a second.
    /// Once the carrier is found, its angle is the phase code.
    #[inline]
    pub fn process_watched(
        &mut self,
        samples: &[X],
        mut watch: impl FnMut(Complex<f32>),
        mut sink: impl FnMut(Second),
    ) {
        self.samples = self.samples.saturating_add(samples.len() as u64);
        self.baseband.process(samples, |bin| {
            let bin = self.limiter.limit(bin, || self.reader.restart());
            if let Some(second) = self.reader.push(bin, &mut watch) {
                let gap = Duration::from_nanos(self.rate.instant(self.skipped).as_nanos());
                sink(Second { start: second.start + gap, end: second.end + gap, ..second });
            }
        });
    }

    /// The peak by which the code is held, for a picture: lags in seconds, each with the correlation there.
    ///
    /// For DCF77 that is with the chips over the last half minute, as a share of the carrier. For WWVB it is with the
    /// word that opens a frame over the last minutes, and 1 if all bits agree. There is none until the code is found.
    pub fn correlation(&self) -> impl Iterator<Item = (f32, f32)> {
        (0..).map_while(|n| self.reader.correlation(n))
    }
}

impl<S: PhaseCoded, X: Input> Stage for Front<S, X> {
    type Input = X;
    type Output = Second;

    fn push(&mut self, sample: X) -> Option<Second> {
        let mut latest = None;
        self.process(&[sample], |second| latest = Some(second));
        latest
    }

    fn process(&mut self, samples: &[X], sink: impl FnMut(Second)) {
        self.process_watched(samples, |_| {}, sink);
    }
}

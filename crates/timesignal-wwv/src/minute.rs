//! What the minute tones say of the reception: its health, and a grade for each minute.

use timesignal_core::Instant;
use timesignal_dsp::math::centred;

/// A minute is closed without its tone after this many seconds.
const LONGEST_MINUTE_S: u8 = 61;
/// The lock is dropped this long after a tone: one has then been missed.
const PATIENCE_S: u32 = 90;
/// A tone that is this far from where the last one put it earns no points for drift. It is 1000 ppm.
const WORST_DRIFT_MS: f32 = 60.0;

/// Whether the station is heard, as judged by its minute and hour tones. Lost ticks do not change it.
///
/// It says nothing of the time, for which there is [`Receiver::status`](crate::Receiver::status).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Health {
    /// No tone has been heard yet.
    Acquiring,
    /// The latest tone was heard.
    Locked,
    /// It was missed.
    Recovering,
}

/// A school grade for [`Quality::score`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Grade {
    /// 95 or more.
    A,
    /// 90 or more.
    B,
    /// 80 or more.
    C,
    /// 70 or more.
    D,
    /// Less.
    F,
}

/// How good the input was in one minute, up to and with the tone that ends it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Quality {
    /// The share of the samples that came.
    pub completeness: f32,
    /// The share of the seconds in which some did not, as when a packet is lost.
    pub loss: f32,
    /// Whether the station's minute or hour tone was heard.
    pub has_tone: bool,
    /// By how many milliseconds a minute of the input was too long, between this tone and the one before it.
    pub drift_ms: Option<f32>,
}

impl Quality {
    /// From 0 to 100: 50 for completeness, 20 for the tone, 20 for no loss and 10 for no drift.
    ///
    /// A drift that is not known costs nothing.
    pub fn score(&self) -> f32 {
        let drift = self.drift_ms.map_or(0.0, |ms| (ms.abs() / WORST_DRIFT_MS).min(1.0));
        50.0 * self.completeness + 20.0 * (f32::from(self.has_tone) + 1.0 - self.loss) + 10.0 * (1.0 - drift)
    }

    /// The grade of the score.
    pub fn grade(&self) -> Grade {
        match self.score() {
            95.0.. => Grade::A,
            90.0.. => Grade::B,
            80.0.. => Grade::C,
            70.0.. => Grade::D,
            _ => Grade::F,
        }
    }
}

/// Keeps the books of the minute.
#[derive(Clone, Debug)]
pub(crate) struct Minutes {
    /// The onset of the latest tone, and the seconds since it was heard.
    tone: Option<(Instant, u32)>,
    /// Seconds since the last tone was heard or due.
    age_s: u8,
    seconds: u8,
    lossy_seconds: u8,
    missing_ms: u32,
    is_lossy: bool,
}

impl Minutes {
    pub(crate) const NEW: Self =
        Self { tone: None, age_s: 0, seconds: 0, lossy_seconds: 0, missing_ms: 0, is_lossy: false };

    pub(crate) fn health(&self) -> Health {
        match self.tone {
            None => Health::Acquiring,
            Some((_, ..PATIENCE_S)) => Health::Locked,
            Some(_) => Health::Recovering,
        }
    }

    /// Counts a slice that did not come.
    pub(crate) fn miss(&mut self) {
        (self.missing_ms, self.is_lossy) = (self.missing_ms + 1, true);
    }

    /// Counts a second, and closes the minute if its tone is overdue.
    pub(crate) fn pass_second(&mut self) -> Option<Quality> {
        self.tone = self.tone.map(|(onset, age)| (onset, age.saturating_add(1)));
        self.lossy_seconds += u8::from(core::mem::take(&mut self.is_lossy));
        (self.seconds, self.age_s) = (self.seconds + 1, self.age_s + 1);
        (self.age_s > LONGEST_MINUTE_S).then(|| {
            self.age_s -= 60;
            self.close(false, None)
        })
    }

    /// Closes the minute with a tone that began at `onset`.
    pub(crate) fn hear(&mut self, onset: Instant) -> Quality {
        let before = self.tone.replace((onset, 0)).filter(|&(_, age)| (50..PATIENCE_S).contains(&age));
        // Whole seconds are left out, since the minute may have had a leap second.
        let drift_ms = before
            .map(|(before, _)| centred((onset.nanos_since(before) % 1_000_000_000) as f32 / 1e6, 1000.0));
        self.age_s = 0;
        self.close(true, drift_ms)
    }

    fn close(&mut self, has_tone: bool, drift_ms: Option<f32>) -> Quality {
        let seconds = f32::from(self.seconds.max(1));
        let completeness = (1.0 - self.missing_ms as f32 / (1000.0 * seconds)).max(0.0);
        let loss = f32::from(self.lossy_seconds) / seconds;
        (self.seconds, self.lossy_seconds, self.missing_ms) = (0, 0, 0);
        Quality { completeness, loss, has_tone, drift_ms }
    }
}

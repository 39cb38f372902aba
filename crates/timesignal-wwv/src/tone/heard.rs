//! The tones, and what is told of one that was heard.

use core::time::Duration;

use timesignal_core::Instant;

use super::BLOCK_MS;

/// The onset of a tone 200 Hz away, and as strong, moves an onset by up to this many microseconds.
const PULL_US: f32 = 2000.0;

/// Which tone it is. Pitch and length tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ToneKind {
    /// WWV's minute: 800 ms at 1000 Hz.
    Wwv,
    /// WWVH's minute: 800 ms at 1200 Hz.
    Wwvh,
    /// The hour of both: 800 ms at 1500 Hz.
    Hour,
    /// CHU's minute: 500 ms at 1000 Hz.
    Chu,
    /// CHU's hour: 1 s at 1000 Hz.
    ChuHour,
}

impl ToneKind {
    pub(super) const ALL: [Self; 5] = [Self::Wwv, Self::Wwvh, Self::Hour, Self::Chu, Self::ChuHour];

    /// `wwv`, `wwvh`, `hour`, `chu` or `chu-hour`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Wwv => "wwv",
            Self::Wwvh => "wwvh",
            Self::Hour => "hour",
            Self::Chu => "chu",
            Self::ChuHour => "chu-hour",
        }
    }

    pub(super) const fn blocks(self) -> usize {
        match self {
            Self::Wwv | Self::Wwvh | Self::Hour => 800 / BLOCK_MS,
            Self::Chu => 500 / BLOCK_MS,
            Self::ChuHour => 1000 / BLOCK_MS,
        }
    }
}

/// A tone that began a minute.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tone {
    /// Which it is.
    pub kind: ToneKind,
    /// When it began.
    pub onset: Instant,
    /// A bound on the error of the onset.
    pub uncertainty: Duration,
    /// Its power over that of the noise in 4 kHz, in decibels.
    pub snr_db: f32,
    /// Its power in decibels, on a scale that is good only for comparing the tones of one minute.
    pub level_db: f32,
}

/// The tones that began one minute: one for each station that is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tones(pub(super) [Option<Tone>; 3]);

impl Tones {
    pub(super) const NONE: Self = Self([None; 3]);

    /// Each of them, in order of pitch.
    pub fn iter(&self) -> impl Iterator<Item = &Tone> {
        self.0.iter().flatten()
    }

    /// The tone of one kind, if it was heard.
    pub fn get(&self, kind: ToneKind) -> Option<&Tone> {
        self.iter().find(|tone| tone.kind == kind)
    }

    /// How many nanoseconds later WWV arrived than WWVH, if both were heard. Negative is earlier.
    pub fn differential_delay_nanos(&self) -> Option<i64> {
        Some(self.get(ToneKind::Wwv)?.onset.nanos_since(self.get(ToneKind::Wwvh)?.onset))
    }

    /// Widens the bounds of two tones by what each one's onset can do to the other's.
    pub(super) fn allow_for_each_other(&mut self) {
        if let [Some(low), Some(high), _] = &mut self.0 {
            let ratio = libm::exp10f((high.level_db - low.level_db) / 20.0).clamp(0.01, 100.0);
            low.uncertainty += Duration::from_micros((PULL_US * ratio) as u64);
            high.uncertainty += Duration::from_micros((PULL_US / ratio) as u64);
        }
    }
}

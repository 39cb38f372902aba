//! Looks within 55 Hz of one pitch for a line that is keyed like the code: on early in each second, and off late.

use timesignal_dsp::math::{peak, root};
use timesignal_dsp::parabola_apex;

use super::POINT_MS;
use super::spectrum::{BINS, Levels, average, offset_hz};

/// Frames in a second.
pub(super) const TENTHS: usize = 10;
/// So many visits to each tenth are averaged: 36 s.
const MEMORY: u8 = 12;
/// One visit shows nothing that repeats.
const FEWEST: u8 = 2;
/// After `n` visits, on must exceed off by this many nats over `√n`. That is five deviations, for noise of any level.
const SIGNIFICANCE: f32 = 6.5;
/// A line is the highest within so many bins, and stands this many nats over the lowest. What a tick or an edge
/// splatters is wider.
const REACH: usize = 3;
const PROMINENCE: f32 = 1.0;

/// A keyed line, and its power while it is on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) hz: f32,
    pub(super) power: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Watch {
    pub(super) centre_hz: f32,
    levels: [Levels; TENTHS],
    visits: [u8; TENTHS],
}

impl Watch {
    pub(super) const fn new(centre_hz: f32) -> Self {
        Self { centre_hz, levels: [[0.0; BINS]; TENTHS], visits: [0; TENTHS] }
    }

    /// Starts anew at another pitch. The first visit to each tenth replaces what it held.
    pub(super) fn move_to(&mut self, centre_hz: f32) {
        (self.centre_hz, self.visits) = (centre_hz, [0; TENTHS]);
    }

    pub(super) fn add(&mut self, tenth: usize, levels: &Levels) {
        if let Some((means, visits)) = self.levels.get_mut(tenth).zip(self.visits.get_mut(tenth)) {
            *visits = MEMORY.min(*visits + 1);
            average(means, levels, *visits);
        }
    }

    /// The strongest keyed line, if there is one.
    pub(super) fn find(&self) -> Option<Line> {
        let visits = self.visits.into_iter().min().filter(|&visits| visits >= FEWEST)?;
        let least = SIGNIFICANCE / root(visits.into());
        let lines = (0..TENTHS).filter_map(|tenth| self.line(tenth, least));
        lines.max_by(|a, b| a.power.total_cmp(&b.power))
    }

    /// The strongest line that is at least `least` nats higher from `tenth` on than shortly before.
    fn line(&self, tenth: usize, least: f32) -> Option<Line> {
        // A pulse may begin in the tenth before, so that one is left out.
        let (on, off) = (self.pair(tenth)?, self.pair(tenth + TENTHS - 3)?);
        let (bin, level) =
            peak(on.iter().zip(off).map(|(&on, off)| if on - off > least { on } else { f32::MIN }));
        let apex = on.get(bin.checked_sub(1)?..)?.first_chunk()?;
        let around = on.get(bin.saturating_sub(REACH)..BINS.min(bin + REACH + 1))?;
        let is_line = around.iter().all(|&other| other <= level)
            && around.iter().any(|&other| other < level - PROMINENCE);
        is_line.then(|| Line {
            hz: self.centre_hz + offset_hz(bin as f32 + parabola_apex(*apex), POINT_MS),
            power: libm::expf(level),
        })
    }

    /// The mean levels of `tenth` and the next.
    fn pair(&self, tenth: usize) -> Option<Levels> {
        let mut levels = *self.levels.get(tenth % TENTHS)?;
        average(&mut levels, self.levels.get((tenth + 1) % TENTHS)?, 2);
        Some(levels)
    }
}

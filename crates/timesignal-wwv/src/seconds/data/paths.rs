//! How likely a second's cells are under each symbol, on a path whose steadiness is not known.
//!
//! A Kalman filter follows the path's complex gain from cell to cell. Five run side by side, from one that trusts the
//! phase for half a minute to one that forgets it within a pulse. Each has the weight of its recent predictions, so
//! the phase counts as far as it has proved steady.

use timesignal_dsp::math::{Phasor, TINY, ZERO, peak, root, square};

use super::cells::{CELLS, Cells, PARTS, PULSE, REST};

/// For each filter, the share of the gain's power that is new in every cell.
const RESTLESSNESS: [f32; 5] = [2e-5, 3e-4, 4e-3, 0.03, 0.2];
/// What is left of a filter's merit after a second, and how many nats it may fall behind: a change of path takes a
/// second or two to show.
const KEPT: f32 = 0.95;
const WORST_MERIT: f32 = -8.0;
/// A cell is off by this share of the pulse's amplitude beyond its noise: the subcarrier is not quite off between
/// pulses, and a radio's gain control pumps.
const LEVEL_ERROR: f32 = 0.11;
/// And by this share beside an edge, which the other station or an error of the grid moves.
const EDGE_ERROR: f32 = 0.3;
/// Errors follow Student's law with twice this many degrees of freedom, since static and fades outdo Gauss's.
const FREEDOM: f32 = 8.0;

/// A value for each way in which a second can go. The symbols are in the order of their pulses' lengths.
pub(super) type Outcomes = [f32; 5];
pub(super) const GAP: usize = 0;
pub(super) const JUNK: usize = 4;
/// How often each comes: the gap, 0, 1, a marker, and something that is no symbol.
pub(super) const SHARES: Outcomes = [0.017, 0.61, 0.27, 0.1, 0.003];

/// What a second is read against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scene<'a> {
    pub(super) cells: &'a Cells,
    /// The noise in a cell, the power of a stray tone, and the pulses' mean power.
    pub(super) noise: f32,
    pub(super) stray: f32,
    pub(super) power: f32,
}

/// What the best filter made of a second.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Finding {
    /// The pulse's power.
    pub(super) power: f32,
    /// How far its gain was turned, and the share of that gain which came from this second.
    pub(super) radians: f32,
    pub(super) share: f32,
}

/// A path's gain, and its variance as a share of the mean power.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    gain: Phasor,
    doubt: f32,
}

impl Estimate {
    const UNKNOWN: Self = Self { gain: ZERO, doubt: 1.0 };

    /// So many `cells` later.
    fn aged(self, restlessness: f32, cells: usize) -> Self {
        let kept = (0..cells).fold(1.0, |kept, _| kept * (1.0 - restlessness));
        Self { gain: self.gain * root(kept), doubt: kept * self.doubt + (1.0 - kept) }
    }
}

#[derive(Clone, Copy, Debug)]
struct Filter {
    restlessness: f32,
    /// The estimate for the first cell of the next pulse.
    estimate: Estimate,
    merit: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Paths([Filter; RESTLESSNESS.len()]);

impl Paths {
    pub(super) fn new() -> Self {
        Self(RESTLESSNESS.map(|restlessness| Filter {
            restlessness,
            estimate: Estimate::UNKNOWN,
            merit: 0.0,
        }))
    }

    /// Forgets the gain, as after a slip, but not how steady it was.
    pub(super) fn forget_gain(&mut self) {
        self.0.iter_mut().for_each(|filter| filter.estimate = Estimate::UNKNOWN);
    }

    pub(super) fn miss_second(&mut self) {
        self.0
            .iter_mut()
            .for_each(|filter| filter.estimate = filter.estimate.aged(filter.restlessness, CELLS));
    }

    /// The logarithm of the cells' likelihood under each outcome.
    pub(super) fn read(&mut self, scene: &Scene) -> (Outcomes, Finding) {
        let (variances, all) = (variances(scene), PULSE.start..REST.end);
        let mut off = [0.0; CELLS];
        for ((off, cell), &variance) in off.iter_mut().zip(scene.cells.0).zip(&variances) {
            *off = log_density(cell, variance);
        }
        let sum = |fits: &[f32; CELLS]| fits.get(all.clone()).unwrap_or_default().iter().sum::<f32>();
        let usual = sum(&variances) / all.len() as f32;
        let loudness = scene.cells.power(all.clone()).max(2.0 * usual);
        let junk = sum(&scene.cells.0.map(|cell| log_density(cell, loudness))) - sum(&off);

        let (mut fits, mut findings) = ([f32::MIN; 5], [Finding::default(); RESTLESSNESS.len()]);
        for (filter, finding) in self.0.iter_mut().zip(&mut findings) {
            let (before, own);
            (before, (own, *finding)) = (filter.merit, filter.read(scene, &variances, &off, junk));
            fits.iter_mut().zip(own).for_each(|(fit, own)| *fit = log_sum([*fit, before + own]));
        }
        let total = log_sum(self.0.map(|filter| filter.merit));
        let (best, _) = peak(self.0.map(|filter| filter.merit));
        self.0.iter_mut().for_each(|filter| filter.merit = (KEPT * (filter.merit - total)).max(WORST_MERIT));
        (fits, findings.get(best).copied().unwrap_or_default())
    }
}

impl Filter {
    /// Gives the fit of each outcome over that of no pulse at all, for which each cell has the fit `off`.
    fn read(
        &mut self,
        scene: &Scene,
        variances: &[f32; CELLS],
        off: &[f32; CELLS],
        junk: f32,
    ) -> (Outcomes, Finding) {
        let (start, restlessness) = (self.estimate, self.restlessness);
        let mut fits = [0.0, 0.0, 0.0, 0.0, junk];
        let mut ends = [start.aged(restlessness, CELLS); 5];
        let (mut now, mut fit, mut pulse) = (start, 0.0, None);
        // Each symbol's pulse is that of the one before and one part more.
        for ((part, symbol_fit), end) in
            PARTS.into_iter().zip(&mut fits[GAP + 1..JUNK]).zip(&mut ends[GAP + 1..])
        {
            let cells = scene.cells.0.iter().zip(variances).zip(off);
            for ((cell, variance), off) in cells.take(part.end).skip(part.start) {
                let (miss, own) = (cell - now.gain, now.doubt * scene.power);
                fit += log_density(miss, own + variance) - off;
                let share = own / (own + variance);
                now = Estimate { gain: now.gain + miss * share, doubt: now.doubt * (1.0 - share) };
                now = now.aged(restlessness, 1);
            }
            pulse.get_or_insert(now);
            (*symbol_fit, *end) = (fit, now.aged(restlessness, CELLS + PULSE.start - part.end));
        }
        let (chances, total) = chances(&fits);
        let weighted = || ends.iter().zip(chances);
        let gain = weighted().map(|(end, chance)| end.gain * chance).sum::<Phasor>();
        let doubt = |end: &Estimate| end.doubt + (end.gain - gain).norm_sqr() / scene.power;
        let doubt = weighted().map(|(end, chance)| doubt(end) * chance).sum::<f32>().min(1.0);
        (self.estimate, self.merit) = (Estimate { gain, doubt }, self.merit + total);

        let size = start.gain.norm_sqr().max(gain.norm_sqr()) + start.doubt * scene.power + TINY;
        let own = start.doubt * scene.power;
        let finding = Finding {
            power: pulse.map_or(0.0, |pulse| pulse.gain.norm_sqr()),
            radians: (gain * start.gain.conj()).im / size,
            share: own / (own + scene.noise / PULSE.len() as f32),
        };
        (fits, finding)
    }
}

/// The variance of each cell about what was sent.
fn variances(scene: &Scene) -> [f32; CELLS] {
    // In a fade, what the detector makes of the other sounds does not fade with the pulse.
    let level = scene.cells.power(PULSE).max(scene.power / 4.0);
    core::array::from_fn(|cell| {
        let is_at_edge = PARTS.iter().skip(1).any(|part| cell == part.start || cell + 1 == part.start);
        scene.noise + scene.stray + level * square(if is_at_edge { EDGE_ERROR } else { LEVEL_ERROR })
    })
}

/// Up to a constant.
fn log_density(error: Phasor, variance: f32) -> f32 {
    -libm::logf(variance) - (FREEDOM + 1.0) * libm::logf(1.0 + error.norm_sqr() / (FREEDOM * variance))
}

/// The logarithm of the sum of the values that have these logarithms.
pub(super) fn log_sum<const N: usize>(logs: [f32; N]) -> f32 {
    let (_, largest) = peak(logs);
    largest + libm::logf(logs.iter().map(|log| libm::expf(log - largest)).sum())
}

/// The chance of each outcome, given their fits, and the logarithm of the likelihood of them all.
pub(super) fn chances(fits: &Outcomes) -> (Outcomes, f32) {
    let (_, best) = peak(*fits);
    let mut chances = SHARES;
    chances.iter_mut().zip(fits).for_each(|(chance, fit)| *chance *= libm::expf(fit - best));
    let total: f32 = chances.iter().sum();
    (chances.map(|chance| chance / total), best + libm::logf(total))
}

//! The data channel: from the 100 Hz subcarrier to evidence for each second's two bits.

mod cells;
mod hum;
mod paths;
mod spin;

use core::ops::Range;

use timesignal_dsp::math::{Floor, Mean, Phasor, TINY, peak, square};
use timesignal_timecode::Soft;

use self::cells::{Cells, MARKER, ONE, PULSE, REST};
use self::hum::Hum;
use self::paths::{GAP, JUNK, Outcomes, Paths, Scene, chances, log_sum};
use self::spin::Spin;
use crate::Symbol;

/// A second in which more slices than this are missing is not read.
const MOST_MISSING: u16 = 60;
/// Speech and static come in bursts, so a second with this many times the usual noise is judged by its own.
const BURST: f32 = 1.6;
/// The pulses are taken to have at least this share of a cell's noise, which is far too little to be read.
const FAINTEST: f32 = 0.02;
/// Noise alone gives a part of the second this many times its mean power once in 200 s.
const NOISE_PEAK: f32 = 2.5;
/// A stray tone has `n` times its usual power in one second of `n` to this power, as counted with both stations fading.
const STRAY_TAIL: f32 = 1.4;
/// In Rayleigh fading, a pulse is gone altogether in one second of e to this power.
const GAP_IN_FADING: f32 = 4.5;
/// One loud pulse counts for no more than this in their swing.
const WIDEST_SWING: f32 = 4.0;
/// The engine takes no more nats than this for a bit.
const SUREST: f32 = 7.0;
/// A stray tone of this share of the pulses' power may be one of them, moved by a slip.
const SPOILT: f32 = 0.15;
/// The cells that tell a 1 from a 0.
const BIT_CELLS: f32 = 6.0;
/// Of the seconds that set bit B, one is the gap and six are markers.
const GAP_SHARE: f32 = 1.0 / 7.0;
/// A symbol is named if it has this chance, which is more than any has beforehand, and is plain if it has that one.
const LEGIBLE: f32 = 0.7;
const PLAIN: f32 = 0.99;

/// What a second says.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Verdict {
    pub(super) soft: Soft,
    pub(super) symbol: Option<Symbol>,
    /// Whether it had a pulse of the code, beyond doubt.
    pub(super) is_plain: bool,
    /// Whether it had something like a pulse where none belongs.
    pub(super) is_spoilt: bool,
}

#[derive(Clone, Debug)]
pub(super) struct DataChannel {
    cells: Cells,
    missing: u16,
    hum: Hum,
    spin: Spin,
    paths: Paths,
    /// The noise in one cell, and the pulses' power.
    noise: Floor,
    power: Mean<16>,
    /// The variance of the pulses' power over its square. It is 1 in Rayleigh fading.
    swing: Mean<32>,
    was_gap: bool,
    /// The latest pulses' power over the noise of one bit.
    snr: Mean<4>,
}

impl DataChannel {
    pub(super) fn new() -> Self {
        Self {
            cells: Cells::EMPTY,
            missing: 0,
            hum: Hum::NEW,
            spin: Spin::NEW,
            paths: Paths::new(),
            noise: Floor::NEW,
            power: Mean::NEW,
            swing: Mean::of(1.0),
            was_gap: false,
            snr: Mean::NEW,
        }
    }

    /// Takes the slice that begins `ms` into the second.
    #[inline]
    pub(super) fn push(&mut self, ms: u32, subcarrier: Phasor, is_blank: bool) {
        self.cells.push(ms, subcarrier);
        self.missing = self.missing.saturating_add(is_blank.into());
    }

    /// From 0 to 100. At 50, one bit in six is misread.
    pub(super) fn quality(&self) -> u8 {
        let snr = self.snr.get();
        (100.5 * snr / (snr + 2.0)) as u8
    }

    /// By how much the subcarrier is too high, if that is worth a retuning. It must then be done.
    pub(super) fn take_error_hz(&mut self) -> f32 {
        self.spin.take_error_hz()
    }

    /// Takes it that samples were lost, which turns the subcarrier and the hum.
    pub(super) fn slip(&mut self) {
        self.paths.forget_gain();
        self.hum = Hum::NEW;
    }

    /// Ends the second without reading it.
    pub(super) fn discard(&mut self) -> Verdict {
        (self.cells, self.missing) = (Cells::EMPTY, 0);
        self.hum.miss_second();
        self.spin.miss_second();
        self.paths.miss_second();
        self.snr.add(0.0);
        Verdict::default()
    }

    /// Ends the second.
    pub(super) fn read(&mut self) -> Verdict {
        if core::mem::take(&mut self.missing) > MOST_MISSING {
            return self.discard();
        }
        let cells = &mut core::mem::replace(&mut self.cells, Cells::EMPTY);
        let hum_weight = self.hum.cancel(cells, self.noise.get());
        self.spin.undo(cells);
        let own_noise = cells.noise();
        self.noise.add(own_noise);
        // The hum was measured in noise, which it brings into every cell.
        let noise = self.noise.get().max(own_noise / BURST) * (1.0 + hum_weight * hum_weight) + TINY;
        let pulse = cells.mean(PULSE).norm_sqr() - noise / PULSE.len() as f32;
        self.power.add(pulse);
        let power = self.power.get().max(FAINTEST * noise);

        let stray = self.hum.stray(noise);
        let scene = Scene { cells, noise, stray, power };
        let (fits, finding) = self.paths.read(&scene);
        let fits = self.tempered(fits, &scene);
        self.spin.follow(finding.radians, finding.share);
        self.spin.measure(cells, noise);
        let chances = chances(&fits).0;
        let (likeliest, chance) = peak(chances);
        if core::mem::replace(&mut self.was_gap, likeliest == GAP) && likeliest == GAP {
            // No minute has two gaps in a row, so the signal has gone.
            self.snr.add(0.0);
            return Verdict::default();
        }
        if likeliest != GAP {
            self.snr.add(BIT_CELLS * finding.power / noise);
            self.swing.add(square(pulse / power - 1.0).min(WIDEST_SWING));
        }
        let symbol = [Symbol::Gap, Symbol::Zero, Symbol::One, Symbol::Marker].get(likeliest).copied();
        let symbol = symbol.filter(|_| chance > LEGIBLE);
        Verdict {
            soft: evidence(fits, chances),
            symbol,
            is_plain: chance > PLAIN && symbol.is_some() && likeliest != GAP,
            is_spoilt: likeliest == JUNK || stray > SPOILT * power,
        }
    }

    /// Limits the fits by what the paths' filters take for far rarer than it is: a stray tone that stands in for a
    /// pulse, and a fade that takes away a part of one, or all of it.
    fn tempered(&self, [gap, zero, one, marker, junk]: Outcomes, scene: &Scene) -> Outcomes {
        let Scene { cells, noise, stray, .. } = *scene;
        let steadiness = -libm::logf(self.swing.get().clamp(TINY, 1.0));
        let within = |nats: f32, part: Range<usize>| {
            let power = cells.power(part.start + 1..part.end);
            let left_over = (power - cells.power(REST) - NOISE_PEAK * noise).max(TINY);
            let for_off = libm::logf(1.0 + cells.power(PULSE) / left_over);
            let for_on = STRAY_TAIL * libm::logf((power / (stray + TINY)).max(1.0));
            nats.max(-for_off - steadiness).min(for_on + steadiness)
        };
        let (_, best) = peak([zero, one, marker]);
        let as_one = within(one - zero, ONE).max(-SUREST);
        // A filter that has followed a 0 as if it were a 1 has lost the gain, and so has little against a marker.
        let unspent = (one - zero - as_one).min(0.0);
        let as_marker = as_one + within(marker - one + unspent, MARKER);
        let as_zero = best - peak([0.0, as_one, as_marker]).1;
        let as_gap = gap.min(best + GAP_IN_FADING + steadiness);
        [as_gap, as_zero, as_zero + as_one, as_zero + as_marker, junk + as_gap.max(best) - gap.max(best)]
    }
}

/// Bit A tells a 1 from a 0, and bit B a marker or the gap from either. Neither is surer than it is that the second
/// has such a symbol at all.
fn evidence([gap, zero, one, marker, _]: Outcomes, [gap_chance, .., junk_chance]: Outcomes) -> Soft {
    let as_marker = marker - one + libm::logf(1.0 - GAP_SHARE);
    let as_gap = gap - zero.max(one) + libm::logf(GAP_SHARE);
    let within = |nats: f32, doubt: f32| {
        let limit = -libm::logf(doubt.clamp(TINY, 1.0));
        (nats.max(-limit).min(limit) * Soft::NAT as f32) as i32
    };
    // A signal that has just dropped out looks like the gap, so that says nothing of bit A.
    Soft::new(within(one - zero, junk_chance + gap_chance), within(log_sum([as_marker, as_gap]), junk_chance))
}

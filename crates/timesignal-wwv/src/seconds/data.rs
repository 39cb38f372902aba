//! The data channel: coherent detection of the 100 Hz subcarrier, into evidence for each second's two bits.

use core::f32::consts::TAU;
use core::ops::Range;

use timesignal_dsp::math::{Floor, Mean, Phasor, TINY, ZERO, square, turn};
use timesignal_timecode::Soft;

use crate::Symbol;

/// The subcarrier is summed in cells of this many slices, which null 60 Hz mains and all its harmonics.
const CELL: u32 = 50;
const CELLS: usize = 20;
/// The cells of each part of the second: always on, on for a 1 or a marker, on for a marker, and always off.
const PARTS: [Range<usize>; 4] = [1..4, 4..10, 10..16, 16..19];
/// The first part is moved this many slices earlier and the last as many later, clear of the pulses' edges.
const MARGIN: u32 = 10;
/// A second in which more slices than this are missing is not read.
const MOST_MISSING: u16 = 60;
/// The reference follows a steady signal over this many seconds, and a fading one as fast as it must.
const LONGEST_MEMORY_S: f32 = 20.0;
/// The level moves by this share within a second, through fading and the receiver's own gain control.
const LEVEL_ERROR: f32 = 0.15;
/// And by this share from one second to the next: a radio's gain control lifts the seconds that have no tick.
const LEVEL_STEP: f32 = 0.3;
/// Of the seconds that set bit B, one is the gap and six are markers.
const GAP_SHARE: f32 = 1.0 / 7.0;
/// With this many nats, a gap is likelier than not, although it comes in one second of 60.
const SURE_GAP: f32 = 4.1;
/// Evidence is limited to this many nats, far past what the engine takes.
const SUREST: f32 = 20.0;
/// A symbol is named when each bit has this many nats of evidence.
const LEGIBLE: f32 = 1.0;

/// What a second says.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Verdict {
    pub(super) soft: Soft,
    pub(super) symbol: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub(super) struct DataChannel {
    cells: [Phasor; CELLS],
    missing: u16,
    /// The noise in one cell.
    noise: Floor,
    /// The last part of the second before, and the mean power of such parts. What exceeds the noise is hum.
    rest: Option<Phasor>,
    rest_power: Mean<32>,
    /// The noise in one cell of that part, which a wrong tuning does not add to.
    rest_scatter: Mean<8>,
    /// The subcarrier in the first part of the last second, and its turns in a second.
    reference: Phasor,
    turns: f32,
    /// The power by which the first part misses the reference.
    miss: Mean<32>,
    /// How the phase steps from cell to cell in the first part, as a product of the two.
    slope: Phasor,
    was_gap: bool,
    /// The reference's power over the noise of one bit.
    snr: Mean<4>,
}

impl DataChannel {
    pub(super) const NEW: Self = Self {
        cells: [ZERO; CELLS],
        missing: 0,
        noise: Floor::NEW,
        rest: None,
        rest_power: Mean::NEW,
        rest_scatter: Mean::NEW,
        reference: ZERO,
        turns: 0.0,
        miss: Mean::NEW,
        slope: ZERO,
        was_gap: false,
        snr: Mean::NEW,
    };

    /// Takes the slice that begins `ms` into the second.
    #[inline]
    pub(super) fn push(&mut self, ms: u32, subcarrier: Phasor, is_blank: bool) {
        let cell = match ms {
            ..190 => (ms + MARGIN) / CELL,
            200..800 => ms / CELL,
            810.. => (ms - MARGIN) / CELL,
            _ => 0,
        };
        if let Some(cell) = self.cells.get_mut(cell as usize) {
            *cell += subcarrier;
        }
        self.missing += u16::from(is_blank);
    }

    /// From 0 to 100. At 50, one bit in six is misread.
    pub(super) fn quality(&self) -> u8 {
        let snr = self.snr.get().max(0.0);
        (100.5 * snr / (snr + 2.0)) as u8
    }

    /// Ends the second without reading it.
    pub(super) fn discard(&mut self) -> Verdict {
        (self.cells, self.missing, self.rest) = ([ZERO; CELLS], 0, None);
        self.reference *= turn(self.turns);
        self.snr.add(0.0);
        Verdict::default()
    }

    /// Ends the second.
    pub(super) fn read(&mut self) -> Verdict {
        if self.missing > MOST_MISSING {
            return self.discard();
        }
        let hum_weight = self.cancel_hum();
        self.follow_tuning();
        let (mut back, step) = (turn(2.0 * self.turns / CELLS as f32), turn(-self.turns / CELLS as f32));
        for cell in &mut self.cells {
            *cell *= back;
            back *= step;
        }
        let parts = PARTS.map(|part| mean_and_scatter(self.cells.get(part).unwrap_or_default()));
        (self.cells, self.missing) = ([ZERO; CELLS], 0);
        let freedom = PARTS.iter().map(|part| part.len() - 1).sum::<usize>() as f32;
        let scatter = parts.iter().map(|part| part.1).sum::<f32>() / freedom;
        self.noise.add(scatter);
        // Speech and static come in bursts, so a second that is plainly noisier than the rest is judged by itself.
        let noise = self.noise.get().max(scatter / 1.4) + TINY;
        let noise_of = |part: &Range<usize>| noise * (1.0 / part.len() as f32 + square(hum_weight) / 6.0);

        let [(pulse, _), (one, _), (marker, _), _] = parts;
        self.reference *= turn(self.turns);
        let gap = self.weigh_gap(pulse, noise_of(&PARTS[0]));
        self.was_gap = gap > SURE_GAP;
        if self.was_gap {
            // A signal that has just dropped out looks the same, so this says nothing of bit A.
            return Verdict { soft: soft(0.0, gap + libm::logf(GAP_SHARE)), symbol: Some(Symbol::Gap) };
        }
        let doubt = self.follow(pulse, noise_of(&PARTS[0]));
        let (power, noise) = (self.reference.norm_sqr(), noise_of(&PARTS[1]));
        self.snr.add((power - doubt) / noise);
        let when_off = noise + square(LEVEL_ERROR) * power;
        let when_on = when_off + doubt;
        let [one, marker] = [one, marker].map(|part| {
            let fit = part.norm_sqr() / when_off - (part - self.reference).norm_sqr() / when_on;
            (fit - libm::logf(when_on / when_off)).clamp(-SUREST, SUREST)
        });
        let symbol = match (one > 0.0, marker > 0.0) {
            _ if one.abs().min(marker.abs()) < LEGIBLE => None,
            (false, false) => Some(Symbol::Zero),
            (true, false) => Some(Symbol::One),
            (true, true) => Some(Symbol::Marker),
            (false, true) => None,
        };
        let either = (1.0 - GAP_SHARE) * libm::expf(marker) + GAP_SHARE * libm::expf(gap - one.max(0.0));
        Verdict { soft: soft(one, libm::logf(either)), symbol }
    }

    /// The evidence that the first part has no pulse, in nats.
    fn weigh_gap(&self, pulse: Phasor, noise: f32) -> f32 {
        let when_off = noise + square(LEVEL_ERROR) * self.reference.norm_sqr();
        let when_on = (noise + square(LEVEL_STEP) * self.reference.norm_sqr()).max(self.miss.get());
        let evidence = (pulse - self.reference).norm_sqr() / when_on - pulse.norm_sqr() / when_off;
        if self.was_gap { -SUREST } else { evidence.clamp(-SUREST, SUREST) }
    }

    /// Takes out what is there while the subcarrier is off, as far as it is more than noise. Gives how far, 0 to 1.
    fn cancel_hum(&mut self) -> f32 {
        let [.., last] = PARTS;
        let noise = self.noise.get() / last.len() as f32;
        let (rest, scatter) = mean_and_scatter(self.cells.get(last).unwrap_or_default());
        self.rest_scatter.add(scatter / 2.0);
        let before = self.rest.replace(rest).unwrap_or(rest);
        // Hum is alike from one second to the next, while speech and noise are not.
        self.rest_power.add((rest * before.conj()).re);
        let hum = (self.rest_power.get() - noise / 4.0).max(0.0);
        let weight = hum / (hum + noise / 2.0 + TINY);
        let step = (rest - before) * (weight / CELLS as f32);
        let mut hum = before * weight + step * 3.0;
        for cell in &mut self.cells {
            *cell -= hum;
            hum += step;
        }
        weight
    }

    /// From second to second, whole turns cannot be seen. A sideband receiver that is off tune adds them, and a strong
    /// signal shows them within its pulses.
    fn follow_tuning(&mut self) {
        let [_, first, second, third, ..] = self.cells;
        self.slope += ((second * first.conj() + third * second.conj()) / 2.0 - self.slope) / 4.0;
        if self.slope.norm_sqr() > square(20.0 * self.rest_scatter.get()) {
            let turns = libm::atan2f(self.slope.im, self.slope.re) / TAU * CELLS as f32;
            if (turns - self.turns).abs() > 0.4 {
                self.turns = turns;
            }
        }
    }

    /// Moves the reference towards `pulse`, and gives the variance that it then has.
    fn follow(&mut self, pulse: Phasor, noise: f32) -> f32 {
        let power = self.reference.norm_sqr();
        let miss = (pulse - self.reference).norm_sqr();
        self.miss.add(miss);
        // A miss that noise does not explain is the reference's own error.
        let error = (self.miss.get() - 1.2 * noise).max(miss / 4.0 - 1.5 * noise);
        let least = (1.0 / f32::from(self.miss.count())).max(1.0 / LONGEST_MEMORY_S);
        let gain = (error.max(0.0) / (error.max(0.0) + noise)).max(least);
        let lead =
            (pulse * self.reference.conj()).im / (power.max(pulse.norm_sqr() - 4.0 * noise) + noise * gain);
        self.turns += (square(gain) / 2.0).min(0.2) * power / (power + noise) * lead.clamp(-2.0, 2.0) / TAU;
        self.reference += (pulse - self.reference) * gain;
        gain * noise
    }
}

fn soft(a_nats: f32, b_nats: f32) -> Soft {
    Soft::new((a_nats * Soft::NAT as f32) as i32, (b_nats * Soft::NAT as f32) as i32)
}

/// The mean of some cells, and the sum of their squared distances from it.
fn mean_and_scatter(cells: &[Phasor]) -> (Phasor, f32) {
    let mean = cells.iter().sum::<Phasor>() / cells.len() as f32;
    (mean, cells.iter().map(|cell| (cell - mean).norm_sqr()).sum())
}

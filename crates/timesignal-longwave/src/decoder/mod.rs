//! From the levels of one second to its symbol, and to evidence that is as sure as it claims.
//!
//! The decoder learns the two levels and their noise, and the width of each pulse. By those it finds how likely the
//! second is under each symbol. A second that some other pulse explains much better than any symbol is erased.

mod blips;
mod ends;
mod levels;
mod noise;
mod shreds;
mod spoilage;
mod stretch;
mod widths;

use core::marker::PhantomData;
use core::ops::Range;

use timesignal_core::Stage;
use timesignal_sos::{BUCKETS, Tick};
use timesignal_timecode::odds::{Nats, either, floor};
use timesignal_timecode::{Second, Soft};

use self::blips::Blips;
use self::ends::{Ends, Fit};
use self::levels::Side;
use self::noise::Noise;
use self::shreds::Shreds;
use self::spoilage::{Flaws, Spoilage};
pub use self::widths::Shapes;
use self::widths::Widths;
use crate::keying::{BUCKET_MS, Form, MOST_FORMS, Pulses};
use crate::{Keying, Profile, Station, Symbol};

/// Ends are looked for up to this many buckets after the longest width.
const OVERHANG: usize = 5;
/// The last bucket of a second holds some of the next one's edge.
const LAST: usize = BUCKETS - 1;
/// However long the longest pulse is, rest is learnt from this many buckets.
const LEAST_REST: usize = 4;

/// Reads each [`Tick`] of a station as a symbol. It learns the levels, their noise and the width of each pulse.
#[derive(Clone, Debug)]
pub struct SymbolDecoder<S> {
    profile: &'static Profile,
    reader: Reader,
    shapes: Shapes,
    station: PhantomData<S>,
}

impl<S: Station> SymbolDecoder<S> {
    /// A decoder that has learnt nothing.
    pub const fn new() -> Self {
        Self {
            profile: Profile::of::<S>(),
            reader: Reader::NEW,
            shapes: Shapes::UNKNOWN,
            station: PhantomData,
        }
    }

    /// Reads the next second. If it does not follow the last, learning starts anew, from the [shapes](Self::shapes).
    pub fn read(&mut self, tick: &Tick) -> Second {
        if !tick.follows() {
            self.reader = Reader::NEW;
            self.reader.widths.recall(self.profile.keying(), &self.shapes);
        }
        self.reader.read(self.profile.keying(), tick)
    }

    /// Takes it that the symbols are being read rightly, as a lock shows, and keeps their present shapes.
    pub fn approve(&mut self) {
        self.shapes = self.reader.widths.shapes();
    }

    /// The shapes that were last approved.
    pub const fn shapes(&self) -> Shapes {
        self.shapes
    }

    /// The station that it reads: at first `S`.
    pub const fn profile(&self) -> &'static Profile {
        self.profile
    }

    /// Starts anew on a station whose pulses may be known to have these `shapes`.
    pub fn tune(&mut self, profile: &'static Profile, shapes: Shapes) {
        (self.profile, self.reader, self.shapes) = (profile, Reader::NEW, shapes);
        self.reader.widths.recall(profile.keying(), &shapes);
    }
}

impl<S: Station> Default for SymbolDecoder<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Station> Stage for SymbolDecoder<S> {
    type Input = Tick;
    type Output = Second;

    fn push(&mut self, tick: Tick) -> Option<Second> {
        Some(self.read(&tick))
    }
}

/// The decoder, for any keying.
#[derive(Clone, Debug)]
struct Reader {
    pulse: Side,
    rest: Side,
    widths: Widths,
    blips: Blips,
    shreds: Shreds,
    spoilage: Spoilage,
    /// Seconds since the last that had no pulse.
    since_gap_s: u8,
}

impl Reader {
    const NEW: Self = Self {
        pulse: Side::NEW,
        rest: Side::NEW,
        widths: Widths::NEW,
        blips: Blips::NONE,
        shreds: Shreds::NONE,
        spoilage: Spoilage::NONE,
        since_gap_s: u8::MAX,
    };

    fn read(&mut self, keying: &Keying, tick: &Tick) -> Second {
        self.spoilage.pass_second();
        // Once the levels are known, nothing is learnt from seconds that may be cut in the wrong place.
        let is_astray = !tick.has_rhythm() && self.rest.is_settled();
        let (soft, symbol) =
            tick.levels().filter(|_| !is_astray).and_then(|levels| self.judge(keying, levels)).unzip();
        // Noise without a rhythm is no evidence, however much it may look like a symbol.
        let soft = soft.filter(|_| tick.has_rhythm()).unwrap_or(Soft::ERASED);
        let mut second = Second::new(tick.start(), soft, symbol);
        second.follows = tick.follows();
        second
    }

    // A frame of its own keeps the tracker's and this one from adding up on the stack.
    #[inline(never)]
    fn judge(&mut self, keying: &Keying, levels: &[i8; BUCKETS]) -> Option<(Soft, Symbol)> {
        let mut levels = *levels;
        let shortest = floor(self.widths.get(0).mean).max(0) as usize;
        let threshold = (3 * self.rest.level() + self.pulse.level()) / 4;
        self.blips.bridge(&mut levels, threshold, shortest + 2, keying.gap_period());
        self.widths.prepare(keying, &levels);
        let (pulse, rest) = self.certain_spans(keying);
        let (pulse, searched) = (levels.get(pulse)?, levels.get(..LAST.min(rest.start + OVERHANG))?);
        let is_gap = self.is_due_gap(keying, pulse);
        if !is_gap {
            self.pulse.learn(pulse, 1);
        }
        self.rest.learn(levels.get(rest)?, 3);

        let mut fits = [Fit::NONE; MOST_FORMS];
        let (form, shortfall) = self.fit_all(keying, searched, &mut fits)?;
        let (a, b) = (Verdict::new(keying, &fits, 0), Verdict::new(keying, &fits, 1));
        let has_shreds = self
            .tail(keying, form, searched)
            .is_some_and(|tail| self.shreds.are_in(tail, &self.pulse, &self.rest));
        let has_burst = self.has_burst(keying, form, &levels);
        let flaws = Flaws { shortfall, worst: a.shortfall.max(b.shortfall), has_shreds, has_burst };
        let period_s = keying.gap_period().unwrap_or(60);
        self.spoilage.add(&flaws, period_s);
        // A stuck line says nothing, but for what a gap says when it is due. It may have a stub that is no pulse, and
        // the next edge may come a bucket early.
        let first = if matches!(form.pulses, Pulses::None) { 2 } else { 1 };
        let (level, later) = levels.get(first..LAST - 1)?.split_first()?;
        let is_stuck = later.iter().all(|other| other == level);
        let claim = |verdict: Verdict| {
            let is_silent = is_stuck && !(is_gap && verdict.shortfall == shortfall);
            let limit =
                if is_silent { Nats::ZERO } else { self.spoilage.limit(&flaws, verdict.shortfall, period_s) };
            verdict.evidence.min(limit).max(-limit)
        };
        Some((Soft::from_nats(claim(a), claim(b)), form.symbol))
    }

    /// The buckets where every second has the pulse, and those where none has. The first holds some of the edge.
    fn certain_spans(&self, keying: &Keying) -> (Range<usize>, Range<usize>) {
        let (shortest, longest) =
            (self.widths.get(0), self.widths.get(keying.widths.len().saturating_sub(1)));
        let pulse_end = floor(shortest.mean - shortest.spread).max(2) as usize;
        let rest_start = floor(longest.mean + longest.spread * 2).max(0) as usize + 1;
        (1..pulse_end.min(LAST), rest_start.min(LAST - LEAST_REST)..LAST)
    }

    /// Whether the `pulse` is plainly missing, and lawfully so. One that is missing too soon after the last was lost.
    fn is_due_gap(&mut self, keying: &Keying, pulse: &[i8]) -> bool {
        let Some(period_s) = keying.gap_period() else { return false };
        let contrast = self.pulse.mean - self.rest.mean;
        let is_gap =
            levels::mean(pulse) < self.rest.mean + (contrast >> 1) && contrast > self.pulse.deviation() * 4;
        self.since_gap_s = self.since_gap_s.saturating_add(1);
        // A deleted leap second brings it a second early.
        is_gap && u32::from(core::mem::take(&mut self.since_gap_s)) + 1 >= period_s
    }

    /// The buckets between the end of the pulse of `form` and the next width, if there is one. For a gap, those of
    /// every pulse.
    fn tail<'a>(&self, keying: &Keying, form: &Form, levels: &'a [i8]) -> Option<&'a [i8]> {
        let end = |place| floor(self.widths.get(place).mean).max(0) as usize;
        let place = match form.pulses {
            Pulses::None => return levels.get(1..end(keying.widths.len().saturating_sub(1))),
            Pulses::One(place) => place,
            Pulses::Two { .. } => return None,
        };
        let tail = levels.get(end(place) + 2..end(place + 1))?;
        (place + 1 < keying.widths.len() && !tail.is_empty()).then_some(tail)
    }

    /// Whether the line goes back to the level of a pulse for long, after those of `form` have ended. Long is over
    /// half the distance between two widths, since elsewhere in a second that could make another symbol.
    fn has_burst(&self, keying: &Keying, form: &Form, levels: &[i8]) -> bool {
        let [first, second, ..] = keying.widths else { return false };
        let end = match form.pulses {
            Pulses::None => 0,
            Pulses::One(place) | Pulses::Two { second: place, .. } => floor(self.widths.get(place).mean),
        };
        let middle = (self.pulse.level() + self.rest.level()) / 2;
        let long = usize::from(second.buckets - first.buckets) / 2 + 1;
        let mut from = end.max(0) as usize + 1;
        while let Some(span) = levels.get(from..from + long) {
            match span.iter().rposition(|&level| i32::from(level) <= middle) {
                Some(at_rest) => from += at_rest + 1,
                None => return true,
            }
        }
        false
    }

    /// Finds the `fits` of the symbols, and learns from the pulse's end. Gives the likeliest and the least shortfall.
    fn fit_all(&mut self, keying: &Keying, levels: &[i8], fits: &mut [Fit]) -> Option<(&'static Form, Nats)> {
        let (noise, mut ends) = (Noise::new(&self.pulse, &self.rest)?, Ends::NONE);
        ends.score(levels, &noise, &self.pulse, &self.rest);
        let (mut likeliest, mut best) = (None, Fit::NONE);
        for (fit, form) in fits.iter_mut().zip(keying.forms) {
            *fit = match form.pulses {
                Pulses::None => Fit::exactly(ends.get(0)),
                Pulses::One(place) => ends.fit(self.widths.get(place), 1..BUCKETS),
                Pulses::Two { first, restart_ms, second } => {
                    // The second pulse may begin a bucket early or late.
                    let restart = usize::from(restart_ms / BUCKET_MS);
                    let starts = (restart - 1..restart + 2)
                        .map(|start| (ends.late_start(levels, &noise, start), start));
                    let (late_start, start) = starts.max()?;
                    let first = ends.fit(self.widths.get(first), 1..start);
                    first
                        .and(ends.fit(self.widths.get(second), start + 1..BUCKETS))
                        .and(Fit::exactly(late_start))
                }
            };
            if fit.likelihood > best.likelihood {
                (likeliest, best.likelihood) = (Some(form), fit.likelihood);
            }
            best.shortfall = best.shortfall.min(fit.shortfall);
        }
        match ends.sharp_end() {
            Some(end) => self.widths.learn(keying, end),
            None => self.widths.relax(keying),
        }
        Some((likeliest.or(keying.forms.last())?, best.shortfall))
    }
}

/// What a second says of one bit.
#[derive(Clone, Copy, Debug)]
struct Verdict {
    /// For its being 1.
    evidence: Nats,
    /// The least of the symbols that tell of it.
    shortfall: Nats,
}

impl Verdict {
    /// That on a `bit`, where 0 is A and 1 is B, from the `fits` of the keying's symbols.
    fn new(keying: &Keying, fits: &[Fit], bit: usize) -> Self {
        let (mut zero, mut one, mut shortfall) = (None, None, Fit::NONE.shortfall);
        for (form, fit) in keying.forms.iter().zip(fits) {
            if let (Some(true), Some(&is_one)) = (form.tells.get(bit), form.bits.get(bit)) {
                // Two symbols that have one value share its chance.
                let value = if is_one { &mut one } else { &mut zero };
                *value =
                    Some(value.map_or(fit.likelihood, |other| either(other, fit.likelihood) - Nats::LN_2));
                shortfall = shortfall.min(fit.shortfall);
            }
        }
        Self { evidence: one.zip(zero).map_or(Nats::ZERO, |(one, zero)| one - zero), shortfall }
    }
}

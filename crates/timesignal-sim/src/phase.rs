//! The phase codes of DCF77 and WWVB: by what angle they turn the carrier at each moment.

use num_complex::Complex64;
use timesignal_core::{Leap, Utc};
use timesignal_longwave::{Dcf77, MinuteFrame, Symbol, Symbols, Wwvb};
use timesignal_phase::{dcf77, wwvb};

use crate::random::{Purpose, Random};
use crate::station::{Minute, Rules};
use crate::{Station, Transmitter};

/// The word that opens a message of WWVB.
const MESSAGE_SYNC: &[u8] = b"1101000111010";

/// What a transmitter may do in its own way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Habits {
    pub(crate) chip_degrees: f64,
    pub(crate) message_minutes: u8,
}

impl Habits {
    pub(crate) const USUAL: Self = Self { chip_degrees: 15.6, message_minutes: 0 };
}

/// From `start_s` into each second, its bit is sent as chips of `chip_s`. Between them the carrier rests.
#[derive(Debug)]
pub struct PhaseCode {
    start_s: f64,
    chip_s: f64,
    /// The chips of a 0. A 1 sends their complement.
    chip: fn(usize) -> Option<bool>,
    /// By how much a chip that is set advances the phase, and any other retards it.
    degrees: fn(Habits) -> f64,
    bits: fn(&Minute, Habits) -> Symbols,
}

pub(crate) const DCF77: PhaseCode = {
    let cycle_s = 1.0 / <Dcf77 as timesignal_longwave::Station>::CARRIER as f64;
    PhaseCode {
        start_s: dcf77::FIRST_CYCLE as f64 * cycle_s,
        chip_s: dcf77::CYCLES_IN_CHIP as f64 * cycle_s,
        chip: dcf77::chip,
        degrees: |habits| habits.chip_degrees,
        bits: |minute, _| dcf77::Frame::beside(Dcf77::frame(minute)).emit(),
    }
};

pub(crate) const WWVB: PhaseCode =
    PhaseCode { start_s: 0.1, chip_s: 1.0, chip: |_| Some(false), degrees: |_| 90.0, bits: wwvb_bits };

fn wwvb_bits(minute: &Minute, habits: Habits) -> Symbols {
    let pulses = Wwvb::frame(minute);
    let is_summer = if minute.sent.hour() > 10 { pulses.summer_at_end } else { pulses.summer_at_start };
    if let Some((frame, part)) = wwvb::LongFrame::during(minute.sent, is_summer)
        && let Some(&bits) = frame.emit().get(part)
    {
        return bits;
    }
    if minute.sent.minute().checked_rem(habits.message_minutes) == Some(0) {
        let mut random = Random::new(minute.sent.minutes_since(Utc::MIN) as u64, Purpose::PhaseCode);
        return Symbols::from_fn(Leap::Absent, |second| {
            let sync = MESSAGE_SYNC.get(usize::from(second)).map(|&bit| bit == b'1');
            if sync.unwrap_or(second < 59 && random.uniform() < 0.5) { Symbol::One } else { Symbol::Zero }
        });
    }
    let mut frame = wwvb::Frame::new(minute.sent, pulses.summer_at_start, pulses.summer_at_end);
    frame.leap = minute.leap;
    frame.emit()
}

#[derive(Clone, Debug)]
pub(crate) struct Modulator<S> {
    transmitter: Transmitter<S>,
    /// The turn of a chip that is set.
    advance: Complex64,
    /// The number of the present bit, and whether it is 1.
    bit: (u64, bool),
}

impl<S: Station> Modulator<S> {
    pub(crate) fn new(transmitter: Transmitter<S>) -> Self {
        let degrees = S::PHASE_CODE.map_or(0.0, |code| (code.degrees)(transmitter.phase));
        let (sin, cos) = libm::sincos(degrees.to_radians());
        Self { transmitter, advance: Complex64::new(cos, sin), bit: (u64::MAX, false) }
    }

    /// The turn that the code gives the carrier, so many true seconds after the start.
    #[inline]
    pub(crate) fn turn(&mut self, seconds: f64) -> Complex64 {
        let Some(code) = S::PHASE_CODE else { return Complex64::ONE };
        let timeline = self.transmitter.timeline;
        let place = seconds + f64::from(timeline.start.nanosecond()) * 1e-9 + 1.0 - code.start_s;
        let (number, into_bit_s) = (place as u64, place - place as u64 as f64);
        if self.bit.0 != number {
            // The middle of the bit's second is safe from rounding.
            let middle = timeline.utc(((seconds - into_bit_s - code.start_s + 0.5) * 1e9) as u64);
            let sent = middle.minute_start(0);
            let minute = Minute { sent, leap: timeline.leap_in_month(sent), dut1_tenths: 0, random_bits: 0 };
            let bits = (code.bits)(&minute, self.transmitter.phase);
            self.bit = (number, bits.get(usize::from(middle.second())) == Some(&Symbol::One));
        }
        match (code.chip)((into_bit_s / code.chip_s) as usize) {
            Some(chip) if chip != self.bit.1 => self.advance,
            Some(_) => self.advance.conj(),
            None => Complex64::ONE,
        }
    }
}

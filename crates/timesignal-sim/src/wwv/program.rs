//! What one station sends: its modulation, with a tick's amplitude as 1.

use num_complex::Complex32;
use timesignal_wwv::{MinuteFrame, Symbol};

use super::detector::Passband;
use super::voice::Voice;
use super::{Broadcast, Station};
use crate::timeline::SECOND;

/// The minutes without a steady tone, at WWV and at WWVH.
const QUIET_WWV: [(u8, u8); 8] = [(0, 0), (3, 4), (8, 10), (16, 16), (18, 18), (29, 30), (43, 51), (59, 59)];
const QUIET_WWVH: [(u8, u8); 8] = [(0, 0), (3, 4), (7, 11), (14, 19), (29, 30), (45, 45), (47, 52), (59, 59)];
const TONE: f32 = 0.5;
const VOICE: f32 = 0.75;

/// What is sent in one second. Times are in seconds from its start.
#[derive(Clone, Copy, Debug, Default)]
struct Plan {
    tick_hz: f64,
    tick_until: f64,
    is_doubled: bool,
    /// Outside these, all but the ticks is muted.
    open_from: f64,
    open_until: f64,
    pulse_until: f64,
    tone_hz: Option<f64>,
    has_voice: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    station: Station,
    /// The number of the second that `plan` is for, from the start of the first minute.
    second: i64,
    plan: Plan,
    voice: Voice,
}

impl Program {
    pub(super) fn new(station: Station, voice: Voice) -> Self {
        Self { station, second: i64::MIN, plan: Plan::default(), voice }
    }

    /// What `band` passes of the next sample, which is taken `position` seconds after the start of the first minute.
    pub(super) fn sample(&mut self, broadcast: &Broadcast, band: Passband, position: f64) -> Complex32 {
        let second = position as i64 - i64::from(position < 0.0);
        if second != self.second {
            (self.second, self.plan) = (second, self.plan(broadcast, second));
        }
        let (t, plan) = (position - second as f64, self.plan);
        let tone = |size: f32, hz: f64| if size > 0.0 { size * band.tone(hz, t) } else { Complex32::ZERO };
        if t < plan.tick_until || (plan.is_doubled && (0.1..0.105).contains(&t)) {
            return tone(1.0, plan.tick_hz);
        }
        if !(plan.open_from..plan.open_until).contains(&t) {
            return Complex32::ZERO;
        }
        let harmonic = |hz: f64| tone(broadcast.harmonics, hz);
        let mut sum = plan.tone_hz.map_or(Complex32::ZERO, |hz| tone(TONE, hz) + harmonic(2.0 * hz));
        if t < plan.pulse_until {
            sum += tone(broadcast.subcarrier, 100.0) + harmonic(1000.0) + harmonic(1200.0);
        }
        if plan.has_voice { sum + VOICE * band.speech_gain() * self.voice.sample() } else { sum }
    }

    fn plan(&self, broadcast: &Broadcast, second: i64) -> Plan {
        let timeline = broadcast.calendar.timeline;
        let elapsed = (second.max(0) as u64 + 1).saturating_mul(SECOND) - 1;
        let Some(elapsed) = elapsed.checked_sub(timeline.lead()).filter(|_| second >= 0) else {
            return Plan::default();
        };
        let utc = timeline.utc(elapsed);
        let (frame, minute, second) = (broadcast.frame(utc), utc.minute(), utc.second());
        let tick_hz = self.station.tick_hz().into();
        if second == 0 {
            return Plan {
                tick_hz: if minute == 0 { 1500.0 } else { tick_hz },
                tick_until: 0.8,
                ..Plan::default()
            };
        }
        let has_tick = |second: u8| !matches!(second, 29 | 59 | 60);
        let first_double = if frame.dut1_tenths < 0 { 9 } else { 1 };
        let is_wwv = self.station == Station::Wwv;
        let is_quiet =
            if is_wwv { QUIET_WWV } else { QUIET_WWVH }.iter().any(|&(a, b)| (a..=b).contains(&minute));
        let tone_hz = match (minute + u8::from(!is_wwv), minute % 2 == u8::from(is_wwv)) {
            (2, _) if utc.hour() != 0 => 440.0,
            (_, true) => 600.0,
            (_, false) => 500.0,
        };
        let names_itself = minute % 30 == if is_wwv { 0 } else { 29 };
        Plan {
            tick_hz,
            tick_until: if has_tick(second) { 0.005 } else { 0.0 },
            is_doubled: (first_double..first_double + frame.dut1_tenths.unsigned_abs()).contains(&second),
            open_from: if has_tick(second) { 0.03 } else { 0.0 },
            open_until: if matches!(second, 28 | 58) { 1.0 } else { 0.99 },
            pulse_until: match frame.emit().get(usize::from(second)) {
                Some(Symbol::Marker) => 0.8,
                Some(Symbol::One) => 0.5,
                _ => 0.2,
            },
            tone_hz: (second < 45 && !is_quiet).then_some(tone_hz),
            has_voice: if is_wwv { 52..60 } else { 45..52 }.contains(&second)
                || (names_itself && second < 40),
        }
    }
}

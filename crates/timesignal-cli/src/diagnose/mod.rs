//! Says why a signal gave no time, and what to try.

mod reception;
pub(crate) mod rehearsal;
mod rhythm;
mod spur;
mod tape;
mod ticks;

use timesignal::{Obstacle, Rate, Status};

use self::reception::Trouble;
use self::rhythm::Rhythm;
pub(crate) use self::tape::Tape;
use crate::input::Timing;
use crate::listen::{Extras, Panel, Settings};
use crate::signal::{Cutter, Form};
use crate::station::StationName;

/// The longwave receivers follow a clock that is off by this share.
const FOLLOWED: f64 = 0.006;
/// A rate that is worked out is taken for a round one if the two differ by this many cycles over the whole tape.
const ROUNDING_CYCLES: f64 = 0.3;
/// As a share of the rate, that is at least a poor clock's error, and less than sets 1000 apart from 1024.
const ROUNDING: (f64, f64) = (0.002, 0.01);
/// The periods of mains hum and of its ripple, in seconds.
const MAINS_S: [f64; 4] = [1.0 / 50.0, 1.0 / 60.0, 1.0 / 100.0, 1.0 / 120.0];
/// A receiver finds any rhythm that it can follow in this many seconds, and CHU's in a minute.
const RHYTHM_S: f64 = 20.0;
/// A signal of at least this quality, in percent, locks within [`FAIR_S`] seconds.
const FAIR: u8 = 75;
const FAIR_S: f64 = 300.0;
/// A tape is tried for other stations for this many seconds at most.
const LONGEST_TRIAL_S: u64 = 3600;

/// What is known of a signal that gave no fix.
pub(crate) struct Case<'a> {
    pub(crate) panel: &'a Panel,
    pub(crate) settings: &'a Settings,
    pub(crate) tape: &'a Tape,
    /// The levels of a longwave carrier, if one was listened for in audio or IQ.
    pub(crate) carrier: Option<&'a Tape>,
    pub(crate) seconds: f64,
    /// Whether the station that was given or found has had a valid frame.
    pub(crate) has_frame: bool,
}

impl Case<'_> {
    pub(crate) fn explain(&self) -> String {
        if self.seconds == 0.0 {
            return "no time found: the input is empty, or has only one edge".to_owned();
        }
        let cause = self.twins().unwrap_or_else(|| match self.trouble() {
            Some(Trouble::Lasting(cause)) => cause,
            Some(Trouble::Slowing(cause)) => self.other_fault(Some(cause)),
            None => self.other_fault(None),
        });
        format!("no time found in {:.0} s of signal: {cause}", self.seconds)
    }

    /// The `trouble` of the reception is the reason, unless there is a better one.
    fn other_fault(&self, trouble: Option<String>) -> String {
        let fault = self.wrong_call(trouble.is_some()).or_else(|| self.wrong_carrier());
        fault.unwrap_or_else(|| self.poor_signal(trouble))
    }

    fn status(&self) -> Status {
        self.panel.leader().listener.receiver().status()
    }

    fn is_audio(&self) -> bool {
        matches!(self.tape.form, Form::Audio { .. })
    }

    fn twins(&self) -> Option<String> {
        let is_in_doubt = self.panel.chosen().is_none()
            && self.panel.candidates().iter().any(|candidate| candidate.has_unproven_fix());
        is_in_doubt.then(|| {
            "the code is that of WWV and WWVH, and no minute tone tells which; give --station".to_owned()
        })
    }

    /// A fault in the wiring or the options, which no amount of signal would mend. If the reception
    /// `is_troubled`, a rhythm is no sign of one by itself.
    fn wrong_call(&self, is_troubled: bool) -> Option<String> {
        let leader = self.panel.leader();
        let has_bursts = leader.station == StationName::Chu && leader.has_rhythm();
        let rival = leader.listener.hears_instead().filter(|_| self.settings.station.is_some());
        if has_bursts || self.has_frame && self.seconds < FAIR_S && rival.is_none() {
            return None;
        }
        let has_rhythm = match self.rhythm() {
            Rhythm::Flat(height)
                if !self.is_audio()
                    || height == 0.0
                    || self.status().obstacle() == Some(Obstacle::FlatLine) =>
            {
                return Some(self.flat_line(if height > 0.5 { "stays high" } else { "stays low" }));
            }
            Rhythm::Period(period_s) if (period_s - 1.0).abs() > FOLLOWED => {
                match self.wrong_rate(period_s, is_troubled) {
                    Some(cause) => return Some(cause),
                    None => false,
                }
            }
            Rhythm::Period(_) => true,
            _ => leader.has_rhythm(),
        };
        let given = self.settings.station.filter(|_| has_rhythm)?;
        let heard = self.station_in(self.tape.form).or(rival).filter(|&heard| heard != given)?;
        Some(format!("the signal is that of another station; try --station {heard}"))
    }

    /// A weak carrier's rhythm shows only in its own levels.
    fn rhythm(&self) -> Rhythm {
        match (rhythm::of(self.tape), self.carrier.filter(|_| self.panel.carrier_hz().is_some())) {
            (Rhythm::None, Some(carrier)) => match rhythm::of(carrier) {
                Rhythm::Flat(_) => Rhythm::None,
                rhythm => rhythm,
            },
            (rhythm, _) => rhythm,
        }
    }

    fn flat_line(&self, behaviour: &str) -> String {
        if self.is_audio() {
            "a flat line, as the audio is silent; check --channel, the cable and the volume".to_owned()
        } else {
            format!(
                "a flat line, which {behaviour}; check --channel, and the module's power, enable pin and wiring"
            )
        }
    }

    /// A true second takes `period_s` of the input's seconds, and so that many times the samples that were said.
    fn wrong_rate(&self, period_s: f64, is_troubled: bool) -> Option<String> {
        let digits = (2.0 - period_s.log10().floor()).clamp(0.0, 9.0) as usize;
        let period = format!("{period_s:.digits$}");
        let period = period.strip_suffix('0').filter(|_| digits > 1).unwrap_or(&period);
        let rhythm = format!("a rhythm of {period} s instead of 1 s");
        let tolerance = (ROUNDING_CYCLES * period_s / self.tape.seconds()).clamp(ROUNDING.0, ROUNDING.1);
        let rate = self.tape.form.rate().map(|rate| round_rate(rate.as_f64() * period_s, tolerance));
        let form = rate.map(|hz| match self.tape.form {
            Form::Audio { is_iq, .. } => Form::Audio { rate: Rate::hz(hz), is_iq },
            Form::Logic(_) => Form::Logic(Timing::Sampled(Rate::hz(hz))),
        });
        let is_possible = rate.is_none_or(|hz| f64::from(hz) >= crate::values::SLOWEST_HZ);
        let station = form.filter(|_| is_possible).and_then(|form| self.station_in(form));
        let is_hum = MAINS_S.iter().any(|mains_s| (period_s / mains_s - 1.0).abs() < FOLLOWED);
        Some(match (rate, station) {
            (Some(hz), Some(station)) => {
                format!(
                    "{rhythm}, so the true rate is {period} times the one used; try --rate {hz}, which gives {station}"
                )
            }
            // A receiver may be following the station under a stronger rhythm.
            _ if is_troubled || self.has_frame || self.is_audio() && self.panel.leader().has_rhythm() => {
                return None;
            }
            _ if is_hum => {
                format!("{rhythm}, as of mains hum; check the wiring, and try another power supply")
            }
            (Some(hz), _) if is_possible => {
                format!("{rhythm}, so the true rate is probably {period} times the one used; try --rate {hz}")
            }
            (Some(hz), _) => format!("{rhythm}: interference, or a rate of about {hz} Hz, which is too low"),
            (None, _) => format!(
                "{rhythm}, so the times are probably {period} times what they should be; check --time-unit, or \
                 for samples multiply --rate by that"
            ),
        })
    }

    /// The station that the tape proves to be, when it is read in this form.
    fn station_in(&self, form: Form) -> Option<StationName> {
        let mut settings = self.settings.clone();
        settings.station = None;
        self.trial(form, &settings)?.chosen().map(|chosen| chosen.station)
    }

    /// The receivers after they have heard the tape in this form, up to where it proves a station that was not given.
    fn trial(&self, form: Form, settings: &Settings) -> Option<Panel> {
        let mut panel = Panel::new(form, settings, &Extras::default()).ok()?;
        let mut cutter = Cutter::new(form);
        for piece in self.tape.play() {
            let mut rest = Some(piece);
            while let Some(cut) = cutter.cut(&mut rest) {
                panel.hear(cut, |_, _| {});
                if settings.station.is_none() && panel.chosen().is_some()
                    || cutter.seconds() > LONGEST_TRIAL_S
                {
                    return Some(panel);
                }
            }
        }
        panel.finish(cutter.instant(), |_, _| {});
        Some(panel)
    }

    fn poor_signal(&self, trouble: Option<String>) -> String {
        let (status, station) = (self.status(), self.panel.chosen().map(|chosen| chosen.station));
        let (rhythm_s, lock_s, need) = match station {
            Some(StationName::Chu) => (60.0, 70.0, "a clean signal needs seconds 31 to 40 of one minute"),
            _ => (RHYTHM_S, 130.0, "a clean signal needs one or two minutes"),
        };
        if let Some(cause) = trouble.filter(|_| self.seconds >= lock_s || !self.panel.leader().has_rhythm()) {
            return cause;
        }
        let is_fair = status.quality() >= FAIR;
        match status.obstacle() {
            // Audio that is silent throughout has been named so. Here it holds nothing in the station's band.
            Some(Obstacle::FlatLine) if self.seconds >= rhythm_s && self.is_audio() => {
                format!("silence where the station should be; {}", self.remedy(station))
            }
            Some(Obstacle::FlatLine) if self.seconds >= rhythm_s => self.flat_line("stopped changing"),
            Some(Obstacle::NoRhythm) if self.seconds >= rhythm_s => {
                format!(
                    "no one-second rhythm, as with too much noise or no station; {}",
                    self.remedy(station)
                )
            }
            _ if self.seconds < lock_s => format!("the input is too short; {need}, and a noisy one more"),
            // One clean minute would have locked it.
            _ if self.panel.leader().station == StationName::Chu && is_fair => {
                format!(
                    "there are bursts, but they give no time ({status}); {}",
                    self.remedy(Some(StationName::Chu))
                )
            }
            Some(Obstacle::Misfit) if is_fair => {
                "the signal is clear but fits no time, as when it was cut or looped; check --first-year"
                    .to_owned()
            }
            _ if is_fair && self.seconds < FAIR_S => {
                format!("the input is too short ({status}); record for longer")
            }
            _ if is_fair => {
                format!(
                    "the signal is clear, but not a code that is known ({status}); check its source, and --first-year"
                )
            }
            _ => format!("too much noise ({status}); record for longer, or {}", self.remedy(station)),
        }
    }

    fn remedy(&self, station: Option<StationName>) -> String {
        match (station, self.panel.carrier_hz()) {
            _ if !self.is_audio() => "turn the antenna, and move it away from electronics".to_owned(),
            (Some(StationName::Chu), _) => "try another frequency, in AM or USB within 75 Hz".to_owned(),
            (Some(StationName::Wwv | StationName::Wwvh), _) => {
                "try another frequency, with a radio that passes 100 Hz; for IQ, give the offset as --carrier"
                    .to_owned()
            }
            (None, _) if self.settings.carrier.is_none() => {
                "check the tuning and the antenna; a weak longwave carrier needs --carrier".to_owned()
            }
            (_, Some(0.0)) if !matches!(self.tape.form, Form::Audio { is_iq: true, .. }) => {
                "check the antenna, the tuning and the volume".to_owned()
            }
            (_, Some(hz)) => format!("check the antenna, and that the carrier is within 24 Hz of {hz:.0} Hz"),
            (_, None) => "give --carrier, since no carrier with a pulse each second was found".to_owned(),
        }
    }
}

/// The usual or round rate that is within this share of `hz`.
fn round_rate(hz: f64, tolerance: f64) -> u32 {
    let audio = (0..6).map(|doublings| f64::from(11_025 << doublings));
    let binary = (6..24).map(|doublings| f64::from(1 << doublings));
    let decimal = (0..10).rev().map(|zeros| 10_f64.powi(zeros)).map(|step| (hz / step).round() * step);
    audio
        .chain(binary)
        .chain(decimal)
        .find(|round| (round / hz - 1.0).abs() < tolerance)
        .unwrap_or(hz.round()) as u32
}

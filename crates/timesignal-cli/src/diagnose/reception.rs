//! The troubles that a path or a radio brings to audio and IQ.

use super::{Case, spur, ticks};
use crate::signal::Form;
use crate::station::StationName;

/// The WWV receiver finds the code of a radio that is this many hertz off tune.
const FOLLOWED_HZ: f64 = 55.0;

#[derive(Clone, Debug)]
pub(super) enum Trouble {
    /// More of the same signal would not give the time.
    Lasting(String),
    /// It slows a lock, so another fault, or too little signal, is the better reason.
    Slowing(String),
}

impl Case<'_> {
    pub(super) fn trouble(&self) -> Option<Trouble> {
        let station = self.panel.chosen().map(|chosen| chosen.station);
        let shortwave = station.is_none_or(StationName::is_wwv) && self.is_audio();
        shortwave.then(|| self.shortwave_trouble()).flatten().or_else(|| self.spur())
    }

    fn shortwave_trouble(&self) -> Option<Trouble> {
        let ticks = ticks::of(self.tape)?;
        let (hz, off_hz) = ((ticks.hz / 10.0).round() * 10.0, ticks.mistuning_hz());
        let is_followed = self
            .panel
            .candidates()
            .iter()
            .any(|one| one.station.is_wwv() && one.listener.receiver().status().quality() >= super::FAIR);
        if off_hz.abs() > FOLLOWED_HZ && !(ticks.has_code && is_followed) {
            Some(Trouble::Lasting(format!(
                "the radio is mistuned, as the ticks are at about {hz} Hz and not at WWV's 1000 or WWVH's 1200; \
                 use AM, or set a sideband radio's dial to the carrier"
            )))
        } else if !ticks.has_code {
            Some(Trouble::Lasting(
                "there are ticks, but a filter has taken the 100 Hz code away; let the radio and the recording pass \
                 100 Hz, check the dial, or use upper sideband with the dial 1 kHz low"
                    .to_owned(),
            ))
        } else {
            let advice = "the signal fades deeply; record for longer, or try another frequency";
            ticks.are_fading.then(|| Trouble::Slowing(advice.to_owned()))
        }
    }

    fn spur(&self) -> Option<Trouble> {
        let carrier_hz = self.panel.carrier_hz()?;
        let off_hz = spur::beside(self.tape, carrier_hz)?;
        Some(Trouble::Slowing(format!(
            "a spur, which is a steady tone with no pulses, lies at {:.1} Hz; move the antenna away from switching \
             supplies and screens",
            carrier_hz + off_hz
        )))
    }

    /// Where a longwave carrier is found by a search, if none is heard where it was said to be.
    pub(super) fn wrong_carrier(&self) -> Option<String> {
        let given =
            self.settings.carrier.filter(|_| self.carrier.is_some() && !self.panel.leader().has_rhythm())?;
        let mut settings = self.settings.clone();
        settings.carrier = None;
        let panel = self.trial(self.tape.form, &settings)?;
        let leader = panel.leader();
        let hz =
            panel.carrier_hz().filter(|_| leader.station.carrier_hz().is_some() && leader.has_rhythm())?;
        let is_real = matches!(self.tape.form, Form::Audio { is_iq: false, .. });
        Some(match hz == 0.0 && is_real {
            true => "the carrier has been detected already, as by a radio in AM mode; leave out --carrier"
                .to_owned(),
            false => format!(
                "the radio is mistuned, as the carrier is at about {hz:.0} Hz and not at {given} Hz; leave out --carrier"
            ),
        })
    }
}

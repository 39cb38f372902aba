//! The options for the phase codes of DCF77 and WWVB.

use anyhow::{Context, Result, ensure};
use clap::Args;
use timesignal_sim::{Radio, Station, Transmitter};

use crate::station::StationName;

/// What the carrier's phase carries.
#[derive(Args, Debug)]
#[command(next_help_heading = "Phase codes")]
pub(super) struct Code {
    /// Send no phase code, like a home-made transmitter (DCF77 and WWVB)
    #[arg(long)]
    no_phase_code: bool,
    /// By how much the chips turn the carrier; negative is a mirrored spectrum (DCF77) [default: 15.6]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = degrees)]
    #[arg(conflicts_with = "no_phase_code")]
    deviation: Option<f64>,
}

fn degrees(text: &str) -> Result<f64> {
    text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= 45.0).context("expected -45 to 45")
}

impl Code {
    pub(super) fn is_asked_for(&self) -> bool {
        self.no_phase_code || self.deviation.is_some()
    }

    /// Refuses what `station` does not have.
    pub(super) fn check(&self, station: StationName) -> Result<()> {
        ensure!(self.deviation.is_none() || station == StationName::DCF77, "--deviation is for DCF77");
        let has_code = matches!(station, StationName::DCF77 | StationName::WWVB);
        ensure!(!self.no_phase_code || has_code, "--no-phase-code is for DCF77 and WWVB");
        Ok(())
    }

    pub(super) fn radio(&self, radio: Radio) -> Radio {
        radio.with_phase_code(!self.no_phase_code)
    }

    pub(super) fn transmitter<S: Station>(&self, transmitter: Transmitter<S>) -> Transmitter<S> {
        self.deviation.map_or(transmitter, |degrees| transmitter.with_chip_degrees(degrees))
    }
}

//! The simulator's faults, as flags.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use timesignal::Level;
use timesignal_sim::Module;

use crate::values;

/// What is wrong with the simulated module.
#[derive(Args, Debug)]
#[command(next_help_heading = "Faults")]
pub(super) struct Faults {
    /// Start from a common module with fair reception, not from an ideal one
    #[arg(long)]
    typical: bool,
    /// Make the line low, not high, while the carrier is reduced
    #[arg(long)]
    invert: bool,
    /// Make every edge late, as in 50ms
    #[arg(long, value_name = "SPAN", value_parser = values::delay)]
    delay: Option<Duration>,
    /// Make every pulse longer or shorter, as in 30ms or -30ms
    #[arg(long, value_name = "SPAN", allow_hyphen_values = true, value_parser = stretch_ms)]
    stretch: Option<i16>,
    /// Move each edge at random, with this standard deviation
    #[arg(long, value_name = "SPAN", value_parser = values::delay)]
    jitter: Option<Duration>,
    /// Add spikes, this far apart on average
    #[arg(long, value_name = "SPAN", value_parser = values::span)]
    spikes: Option<Duration>,
    /// The longest spike
    #[arg(long, value_name = "SPAN", default_value = "30ms", requires = "spikes", value_parser = values::span)]
    spike_length: Duration,
    /// Hold the line at a random level for this share of the time, as in 0.4 or 40%
    #[arg(long, value_name = "SHARE", value_parser = share)]
    bursts: Option<f64>,
    /// The length of a burst
    #[arg(long, value_name = "SPAN", default_value = "30ms", requires = "bursts", value_parser = values::span)]
    burst_length: Duration,
    /// Turn over this share of the samples
    #[arg(long, value_name = "SHARE", value_parser = share)]
    flips: Option<f64>,
    /// Take the station away and leave the line low, as in 10min..1h
    #[arg(long, value_name = "FROM..TO", value_parser = dropout)]
    dropout: Option<(Duration, Duration)>,
    /// Leave the line high in the dropout
    #[arg(long, requires = "dropout")]
    dropout_high: bool,
    /// Give random levels for this long at the start
    #[arg(long, value_name = "SPAN", value_parser = values::span)]
    startup_junk: Option<Duration>,
    /// Make the sampling clock fast, or slow if negative, in parts per million
    #[arg(long, value_name = "PPM", default_value_t = 0, allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(i32).range(-100_000..=100_000))]
    pub(super) clock_ppm: i32,
    /// Choose the draw of all that is random
    #[arg(long, default_value_t = 0)]
    pub(super) seed: u64,
}

impl Faults {
    pub(super) fn has_flips(&self) -> bool {
        self.flips.is_some()
    }

    /// Whether there is a fault that only a receiver module has.
    pub(super) fn needs_module(&self) -> bool {
        self.module() != Module::ideal().with_seed(self.seed).with_clock_ppm(self.clock_ppm)
    }

    pub(super) fn module(&self) -> Module {
        let base = if self.typical { Module::typical() } else { Module::ideal() };
        let mut module = base.with_seed(self.seed).with_inversion(self.invert).with_clock_ppm(self.clock_ppm);
        module = self.delay.map_or(module, |delay| module.with_delay(delay));
        module = self.stretch.map_or(module, |millis| module.with_stretch_ms(millis));
        module = self.jitter.map_or(module, |deviation| module.with_jitter(deviation));
        module = self.spikes.map_or(module, |gap| module.with_spikes(gap, self.spike_length));
        module = self.bursts.map_or(module, |share| module.with_bursts(share, self.burst_length));
        module = self.flips.map_or(module, |share| module.with_flips(share));
        module = self.startup_junk.map_or(module, |length| module.with_startup_junk(length));
        let level = Level::from(self.dropout_high);
        self.dropout.map_or(module, |(start, length)| module.with_dropout(start, length, level))
    }
}

fn stretch_ms(text: &str) -> Result<i16> {
    let (sign, size) = values::signed(text);
    Ok(sign * (values::delay(size)?.as_secs_f64() * 1e3).round() as i16)
}

fn share(text: &str) -> Result<f64> {
    values::quantity(text, &[("%", 0.01)])
        .filter(|&share| share <= 1.0)
        .context("expected 0 to 1, or 0% to 100%")
}

/// The start and the length.
fn dropout(text: &str) -> Result<(Duration, Duration)> {
    let (from, to) = text.split_once("..").context("expected two times, as in 10min..1h")?;
    let (from, to) = (values::span(from)?, values::span(to)?);
    ensure!(from <= to, "it ends before it starts");
    Ok((from, to - from))
}

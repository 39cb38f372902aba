//! Counts how many readings of a recorded pin are wrong, for each size of evidence that they claim.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use timesignal::{Event, Fix, Rate, Receiver, Second, Soft, Station, each_station};
use timesignal_timecode::Slot;

/// A second is labelled if the receiver's clock has its start to within this.
const NEAR: Duration = Duration::from_millis(150);

/// Prints a Markdown table of the readings of the time's bits, and the share of them that is wrong.
///
/// The receiver's own time labels them, so a second counts only from the first lock on, and while holdover keeps the
/// clock within 150 ms. That includes hours of noise.
#[derive(Debug, Parser)]
struct Options {
    #[arg(long, value_parser = each_station!(S => S::NAME))]
    station: String,
    /// Samples a second
    #[arg(long, value_parser = clap::value_parser!(u32).range(40..))]
    rate: u32,
    /// Recordings with eight samples in a byte, the first in its top bit
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

/// For each size of evidence, the readings and those of them that are wrong.
type Counts = BTreeMap<u32, (u64, u64)>;

fn count<S: Station>(rate: Rate, bytes: &[u8], counts: &mut Counts) {
    let mut receiver = Receiver::<S>::new(rate);
    for is_high in bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)) {
        if let Some(Event::Second(second)) = receiver.push(is_high)
            && let Some(fix) = receiver.clock().at(second.start + NEAR)
            && fix.uncertainty() < NEAR
            && u128::from(fix.utc().nanosecond()) < 2 * NEAR.as_nanos()
        {
            label::<S>(&second, &fix, counts);
        }
    }
}

fn label<S: Station>(second: &Second, fix: &Fix, counts: &mut Counts) {
    let Some(is_summer) = fix.notices().summer_time.or(S::CODE.summer.is_none().then_some(false)) else {
        return;
    };
    let (expected, number) = (S::CODE.pattern(fix.utc(), is_summer), fix.utc().second());
    for (slot, evidence) in [(Slot::a(number), second.soft.a()), (Slot::b(number), second.soft.b())] {
        if let Some(bit) = expected.get(slot).filter(|_| evidence != 0 && S::CODE.fixed.get(slot).is_none()) {
            let (all, wrong) = counts.entry(evidence.unsigned_abs()).or_default();
            (*all, *wrong) = (*all + 1, *wrong + u64::from(bit != (evidence > 0)));
        }
    }
}

fn main() -> Result<(), String> {
    let options = Options::parse();
    let runs = each_station!(S => (S::NAME == options.station).then_some::<fn(_, &_, &mut _)>(count::<S>));
    let run = runs.into_iter().flatten().next().ok_or("there is no such station")?;
    let mut counts = Counts::new();
    for path in &options.files {
        let bytes =
            std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        run(Rate::hz(options.rate), &bytes, &mut counts);
    }
    println!("| Claim, nats | Readings | Wrong, % | Wrong if honest, % |\n|--:|--:|--:|--:|");
    for (size, (all, wrong)) in counts {
        let nats = f64::from(size) / f64::from(Soft::NAT);
        println!(
            "| {nats:.1} | {all} | {:.3} | {:.3} |",
            100.0 * wrong as f64 / all as f64,
            100.0 / (1.0 + nats.exp())
        );
    }
    Ok(())
}

//! Tells the time from WWV. Run it with `cargo run -p timesignal-host-example --bin wwv`.

use std::error::Error;
use std::time::Duration;

use timesignal::wwv::{Event, Receiver, Station};
use timesignal::{Clock, Rate};
use timesignal_sim::wwv::Broadcast;

const RATE: Rate = Rate::hz(8_000);

/// Four minutes of a simulated radio that hears both stations. Replace it with your ADC or sound card.
fn audio() -> Result<impl Iterator<Item = f32>, Box<dyn Error>> {
    let broadcast = Broadcast::new(Station::Wwv, "2026-12-20T05:57:20Z".parse()?);
    Ok(broadcast.with_other_station(-6.0, 17_000).with_snr_db(10.0).samples(RATE, Duration::from_secs(240)))
}

fn main() -> Result<(), Box<dyn Error>> {
    // The signal takes about 3.5 ms for each 1000 km.
    let clock = Clock::new().with_delay(Duration::from_millis(5));
    let mut receiver = Receiver::new(Station::Wwv, RATE)?.with_clock(clock);
    for sample in audio()? {
        match receiver.push(sample) {
            Some(Event::Fix(fix)) => println!("{}, within {:?}", fix.utc(), fix.uncertainty()),
            Some(Event::Minute(quality)) => println!("grade {:?}; {}", quality.grade(), receiver.status()),
            Some(Event::Tones(tones)) => {
                if let Some(nanos) = tones.differential_delay_nanos() {
                    println!("WWV arrives {:+.1} ms from WWVH", nanos as f64 / 1e6);
                }
            }
            _ => {}
        }
    }
    Ok(())
}

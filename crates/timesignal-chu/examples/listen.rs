//! Listens to a simulated CHU through a leap second, and prints the monitor lines and the fixes.

use std::time::Duration;

use timesignal_chu::{Event, HOLDOVER_LIMIT, Receiver};
use timesignal_core::{Clock, Leap, Rate};
use timesignal_sim::chu::Broadcast;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = Rate::hz(8_000);
    let broadcast = Broadcast::new("2016-12-31T23:58:20Z".parse()?).with_leap(Leap::Insert).with_snr_db(3.0);

    // A real path takes a millisecond for every 300 km from Ottawa. The simulator's takes none.
    let clock = Clock::new().with_delay(Duration::ZERO).with_holdover_limit(HOLDOVER_LIMIT);
    let mut receiver = Receiver::new(rate)?.with_clock(clock);
    for sample in broadcast.with_mistuning_hz(40.0).samples(rate, Duration::from_secs(150)) {
        match receiver.push(sample) {
            Some(Event::Fix(fix)) => {
                println!("{:.4} ± {:.1?}, {}", fix.utc(), fix.uncertainty(), receiver.status());
            }
            Some(Event::Minute(clockstats)) => println!("{clockstats}"),
            Some(Event::Burst(trace)) => println!("{trace}"),
            _ => {}
        }
    }
    Ok(())
}

//! Tells the time from a DCF77 module. Run it with `cargo run -p timesignal-host-example`.

use std::time::Duration;

use timesignal::{Clock, Dcf77, Event, Level, Rate, Receiver, UtcError};
use timesignal_sim::{Module, Transmitter};

const RATE: Rate = Rate::hz(100);

/// Six minutes of a simulated module. Replace it with your pin, read at `RATE`; a `bool` will do.
fn pin() -> Result<impl Iterator<Item = Level>, UtcError> {
    let station = Transmitter::<Dcf77>::new("2026-12-20T05:57:20Z".parse()?);
    Ok(Module::typical().receive(station).samples(RATE, Duration::from_secs(360)))
}

fn main() -> Result<(), UtcError> {
    let clock = Clock::new().with_delay(Duration::from_millis(50));
    let mut receiver = Receiver::<Dcf77>::new(RATE).with_clock(clock);
    let mut obstacle = None;

    for level in pin()? {
        let Some(event) = receiver.push(level) else { continue };
        let (seconds, status) = (receiver.instant().as_secs_f64(), receiver.status());
        match event {
            Event::Fix(fix) => {
                println!("{seconds:3.0} s  {:.2} ± {:.0?}, {status}", fix.utc(), fix.uncertainty());
            }
            Event::Lost => println!("{seconds:3.0} s  the time is lost"),
            _ if status.obstacle() != obstacle => println!("{seconds:3.0} s  {status}"),
            _ => {}
        }
        obstacle = status.obstacle();
    }
    Ok(())
}

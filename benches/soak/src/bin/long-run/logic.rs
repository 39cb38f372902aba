//! Runs on a module's samples and edges, and on a modem's bytes. The station is away for six hours in every nine days.

use std::time::Duration;

use timesignal::{Counter, Event, Instant, Leap, Level, Rate, Receiver, Utc, chu};
use timesignal_sim::chu::Broadcast;
use timesignal_sim::{Module, Signal, Station, Transmitter};

use crate::ledger::Ledger;

/// At this rate a 32-bit count of the samples wraps after 388 days.
const SAMPLE_RATE: Rate = Rate::hz(128);
/// A 32-bit counter at this rate wraps after 72 minutes.
const STAMP_RATE: Rate = Rate::hz(1_000_000);
const CLOCK_PPM: i32 = 37;
const DELAY: Duration = Duration::from_millis(50);
const DAY_S: u64 = 86_400;
/// The hours of every nine days in which the station is away.
const OUTAGE_HOURS: std::ops::Range<u64> = 100..106;

fn is_out(at: Instant) -> bool {
    OUTAGE_HOURS.contains(&(at.as_nanos() / 3_600_000_000_000 % (9 * 24)))
}

fn signal<S: Station>(start: Utc) -> Signal<S> {
    let module = Module::typical().with_delay(DELAY).with_clock_ppm(CLOCK_PPM);
    module.receive(Transmitter::new(start).with_leap(Leap::Insert))
}

fn enter<S: Station>(ledger: &mut Ledger, signal: &Signal<S>, event: Event) {
    match event {
        Event::Fix(fix) => ledger.fix(&fix, signal.error_s(fix.at(), fix.utc())),
        Event::Lost => ledger.lose(),
        _ => {}
    }
}

/// In an outage the line is flat.
pub(crate) fn samples<S: Station, const HISTORY: usize, const RATES: usize>(
    start: Utc,
    days: u64,
    new: fn(Rate) -> Receiver<S, HISTORY, RATES>,
) -> Ledger {
    let (signal, mut ledger) = (signal::<S>(start), Ledger::default());
    let (mut receiver, mut is_flat) = (new(SAMPLE_RATE).with_delay(DELAY), false);
    for level in signal.samples(SAMPLE_RATE, Duration::from_secs(days * DAY_S)) {
        if let Some(event) = receiver.push(if is_flat { Level::LOW } else { level }) {
            enter(&mut ledger, &signal, event);
            is_flat = is_out(receiver.instant());
        }
    }
    ledger
}

/// In an outage the receiver sleeps, and only the counter is read.
pub(crate) fn edges<S: Station>(start: Utc, days: u64) -> Ledger {
    let (signal, mut ledger) = (signal::<S>(start), Ledger::default());
    let mut receiver = Receiver::<S>::for_edges().with_delay(DELAY);
    let (mut counter, mut was_out) = (Counter::new(STAMP_RATE, 32), false);
    counter.instant(0);
    for run in signal.runs(Duration::from_secs(days * DAY_S)) {
        let until = counter.instant(STAMP_RATE.tick(run.until) % (1 << 32));
        if !is_out(until) {
            while let Some(event) =
                if was_out { receiver.skip(until) } else { receiver.hold(run.level, until) }
            {
                enter(&mut ledger, &signal, event);
            }
        }
        was_out = is_out(until);
    }
    ledger
}

/// In an outage no bytes come.
pub(crate) fn characters(start: Utc, days: u64) -> Ledger {
    let broadcast = Broadcast::new(start).with_leap(Leap::Insert).with_clock_ppm(CLOCK_PPM);
    let mut characters = broadcast.characters(Duration::from_secs(days * DAY_S)).peekable();
    let (mut receiver, mut ledger) = (chu::SerialReceiver::new(), Ledger::default());
    let mut enter = |event: chu::Event| match event {
        chu::Event::Fix(fix) => ledger.fix(&fix, broadcast.error_s(fix.at(), fix.utc())),
        chu::Event::Lost => ledger.lose(),
        _ => {}
    };
    for now in (0..days * DAY_S * 1000).step_by(250).map(Instant::from_millis) {
        while let Some(character) = characters.next_if(|character| character.at <= now) {
            if !is_out(now) {
                receiver.push(character).into_iter().for_each(&mut enter);
            }
        }
        std::iter::from_fn(|| receiver.poll(now)).for_each(&mut enter);
    }
    ledger
}

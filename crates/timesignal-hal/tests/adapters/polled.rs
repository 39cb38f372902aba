use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use timesignal::{Instant, Obstacle};
use timesignal_hal::Polled;

use crate::*;

pub(crate) fn reading(&is_high: &bool) -> Transaction {
    Transaction::get(if is_high { State::High } else { State::Low })
}

#[test]
fn a_pin_gives_the_events_of_its_samples() {
    let levels = levels(RATE, 200);
    let mut input = Polled::new(Mock::new(&levels.iter().map(reading).collect::<Vec<_>>()));
    let (mut receiver, mut events) = (Receiver::<Dcf77>::new(RATE), Vec::new());
    for _ in &levels {
        input.poll(&mut receiver, |event| events.push(event)).unwrap();
    }
    assert_eq!(events, plain_events(&levels));
    input.release().done();
}

#[test]
fn pin_errors_are_passed_up_and_cost_no_time() {
    let mut readings: Vec<_> = levels(RATE, 500).iter().map(reading).collect();
    let fails = |tick: usize| tick.is_multiple_of(97) || (20_000..32_000).contains(&tick);
    for tick in (0..readings.len()).filter(|&tick| fails(tick)) {
        readings[tick] = reading(&true).with_error(BROKEN);
    }
    let (mut input, mut receiver) = (Polled::new(Mock::new(&readings)), Receiver::<Dcf77>::new(RATE));
    for tick in 0..readings.len() {
        assert_eq!(input.poll(&mut receiver, check).err(), fails(tick).then_some(BROKEN));
        assert_eq!(receiver.instant(), RATE.instant(tick as u64));
        if tick == 31_999 {
            assert_eq!(receiver.status().obstacle(), Some(Obstacle::FlatLine));
            assert_right(receiver.now().unwrap());
        }
    }
    assert_locked(&receiver);
    input.release().done();
}

#[test]
fn missed_ticks_are_counted_from_the_first_on() {
    let mut input = Polled::new(Mock::new(&[]));
    for ticks in [1, 2, 3, 1000, u32::MAX] {
        let mut receiver = Receiver::<Dcf77>::new(RATE);
        input.miss(&mut receiver, 0, check);
        input.miss(&mut receiver, ticks, check);
        assert_eq!(receiver.instant(), Instant::from_millis(10 * u64::from(ticks - 1)));
    }
    input.release().done();
}

#[test]
fn the_time_survives_a_sleep_at_an_uneven_rate() {
    let rate = Rate::ratio(32_768, 327);
    let levels = levels(rate, 1000);
    let (before, after) = (&levels[..20_000], &levels[80_037..]);
    let mut input = Polled::new(Mock::new(&before.iter().chain(after).map(reading).collect::<Vec<_>>()));
    let mut receiver = Receiver::<Dcf77>::new(rate);
    before.iter().for_each(|_| input.poll(&mut receiver, check).unwrap());
    input.miss(&mut receiver, 60_037, check);
    assert!(receiver.instant().nanos_since(rate.instant(80_036)).abs() <= 60_037);
    assert_eq!(receiver.status().lock(), Some(Lock::Holdover));
    after.iter().for_each(|_| input.poll(&mut receiver, check).unwrap());
    assert_locked(&receiver);
    input.release().done();
}

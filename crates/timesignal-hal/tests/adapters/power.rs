use embassy_futures::block_on;
use embedded_hal::digital::PinState;
use embedded_hal_mock::eh1::delay::{CheckedDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use timesignal_hal::Power;

use crate::*;

#[test]
fn waking_waits_for_the_warm_up() {
    let pin = Mock::new(&[Transaction::set(State::Low), Transaction::set(State::High)]);
    let (mut power, mut delay) =
        (Power::new(pin, PinState::Low), CheckedDelay::new(&[Delay::delay_ms(3000)]));
    power.wake(&mut delay).unwrap();
    power.sleep().unwrap();
    power.release().done();
    delay.done();
}

#[test]
fn the_level_and_the_warm_up_can_be_chosen() {
    let pin = Mock::new(&[Transaction::set(State::High), Transaction::set(State::Low)]);
    let mut power = Power::new(pin, PinState::High).with_warm_up(Duration::from_millis(800));
    let mut delay = CheckedDelay::new(&[Delay::async_delay_ms(800)]);
    block_on(power.wake_async(&mut delay)).unwrap();
    power.sleep().unwrap();
    power.release().done();
    delay.done();
}

#[test]
fn pin_errors_are_passed_up_without_a_wait() {
    let pin =
        Mock::new(&[State::Low, State::Low, State::High].map(|to| Transaction::set(to).with_error(BROKEN)));
    let (mut power, mut delay) = (Power::new(pin, PinState::Low), CheckedDelay::new(&[]));
    assert_eq!(power.wake(&mut delay), Err(BROKEN));
    assert_eq!(block_on(power.wake_async(&mut delay)), Err(BROKEN));
    assert_eq!(power.sleep(), Err(BROKEN));
    power.release().done();
    delay.done();
}

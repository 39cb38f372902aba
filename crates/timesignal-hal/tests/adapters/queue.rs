use embedded_hal_mock::eh1::digital::Mock;
use timesignal_hal::Queue;

use crate::polled::reading;
use crate::*;

#[test]
fn a_queue_that_is_drained_in_time_changes_nothing() {
    let (levels, mut queue) = (levels(RATE, 200), Queue::<64>::new());
    let (mut sampler, mut decoder) = queue.split();
    let (mut receiver, mut events) = (Receiver::<Dcf77>::new(RATE), Vec::new());
    for burst in levels.chunks(63) {
        burst.iter().for_each(|&level| sampler.push(level));
        decoder.drain(&mut receiver, |event| events.push(event)).unwrap();
    }
    assert_eq!(events, plain_events(&levels));
}

#[test]
fn an_overrun_is_reported_and_leaves_the_receiver_on_the_grid() {
    for stall in [64, 65, 66, 137, 1234, 9001] {
        let (levels, mut queue) = (levels(RATE, 450), Queue::<64>::new());
        let (mut sampler, mut decoder) = queue.split();
        let (mut receiver, mut overruns) = (Receiver::<Dcf77>::new(RATE), Vec::new());
        for (tick, &level) in levels.iter().enumerate() {
            sampler.push(level);
            if !(20_000..20_000 + stall - 1).contains(&tick) {
                overruns.extend(decoder.drain(&mut receiver, check).err().map(|overrun| overrun.samples()));
                assert_eq!(receiver.instant(), RATE.instant(tick as u64));
            }
        }
        assert_eq!(overruns, [stall as u32 - 63]);
        assert_locked(&receiver);
    }
}

#[test]
fn gaps_between_samples_and_across_the_wrap_are_counted() {
    let mut queue = Queue::<32>::new();
    let (mut sampler, _) = queue.split();
    sampler.push(true);
    sampler.miss(u32::MAX - 3);
    let (mut sampler, mut decoder) = queue.split();
    let mut receiver = Receiver::<Dcf77>::new(RATE);
    for _ in 0..3 {
        sampler.push(true);
        sampler.miss(5);
    }
    let overrun = decoder.drain(&mut receiver, check).unwrap_err();
    assert_eq!(overrun.to_string(), "the sample queue lost 15 of its samples");
    assert_eq!(receiver.instant(), RATE.instant(17));
    assert_eq!(decoder.drain(&mut receiver, check), Ok(()));
}

#[test]
fn a_pin_error_is_passed_up_and_is_no_overrun() {
    let mut pin = Mock::new(&[reading(&true), reading(&true).with_error(BROKEN), reading(&false)]);
    let (mut queue, mut receiver) = (Queue::<4>::new(), Receiver::<Dcf77>::new(RATE));
    let (mut sampler, mut decoder) = queue.split();
    assert_eq!([(); 3].map(|()| sampler.poll(&mut pin)), [Ok(()), Err(BROKEN), Ok(())]);
    assert_eq!(decoder.drain(&mut receiver, check), Ok(()));
    assert_eq!(receiver.instant(), RATE.instant(2));
    pin.done();
}

#[test]
fn no_tick_is_lost_or_doubled_between_threads() {
    let (mut queue, mut receiver) = (Queue::<8>::new(), Receiver::<Dcf77>::new(RATE));
    let (mut sampler, mut decoder) = queue.split();
    std::thread::scope(|scope| {
        let interrupt = scope.spawn(move || (0..=500_000).for_each(|_| sampler.push(false)));
        while !interrupt.is_finished() {
            let _ = decoder.drain(&mut receiver, check);
        }
    });
    let _ = decoder.drain(&mut receiver, check);
    assert_eq!(receiver.instant(), RATE.instant(500_000));
}

#[test]
fn a_miss_of_more_than_the_queue_holds_replays_no_old_samples() {
    let (mut queue, mut receiver) = (Queue::<8>::new(), Receiver::<Dcf77>::new(RATE));
    let (mut sampler, mut decoder) = queue.split();
    (0..7).for_each(|_| sampler.push(true));
    assert_eq!(decoder.drain(&mut receiver, check), Ok(()));
    sampler.miss(1_000_003);
    sampler.push(true);
    assert_eq!(decoder.drain(&mut receiver, check).unwrap_err().samples(), 1_000_003);
    assert_eq!(receiver.instant(), RATE.instant(1_000_010));
}

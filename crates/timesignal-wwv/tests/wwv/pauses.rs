//! Input that is missed for hours.

use std::time::Duration;

use timesignal_core::{Lock, Rate, Stage, Utc};
use timesignal_sim::wwv::Broadcast;
use timesignal_wwv::{Event, Receiver, Station};

#[test]
fn seconds_are_not_read_on_a_grid_that_may_have_drifted_off_them() {
    let (rate, start): (_, Utc) = (Rate::hz(8000), "2027-07-29T11:21:00Z".parse().unwrap());
    let mut receiver = Receiver::new(Station::Wwv, rate).unwrap();
    let mut sink = |event| assert_ne!(event, Event::Lost);
    // Eight minutes in every six hours. In the last pause the grid drifts by 240 ms.
    for (turn, seconds) in [(0, 480), (1, 480), (2, 60)] {
        let start = start.checked_add(Duration::from_secs(21_600 * turn)).unwrap();
        let broadcast = Broadcast::new(Station::Wwv, start).with_snr_db(3.0).with_seed(155 + turn);
        receiver.miss(8000 * 21_120, &mut sink);
        receiver
            .process(&broadcast.samples(rate, Duration::from_secs(seconds)).collect::<Vec<f32>>(), &mut sink);
    }
    assert_eq!(receiver.now().map(|fix| fix.lock()), Some(Lock::Locked));
}

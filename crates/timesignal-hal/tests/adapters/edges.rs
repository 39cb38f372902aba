use std::cell::Cell;
use std::convert::Infallible;
use std::future::poll_fn;
use std::task::Poll;

use embassy_futures::select::select;
use embassy_futures::{block_on, poll_once};
use embedded_hal::digital::ErrorType;
use embedded_hal_async::{delay::DelayNs, digital::Wait};
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use timesignal::{Counter, Instant, Obstacle};
use timesignal_hal::Edges;

use crate::*;

/// A pin, a delay and a counter in virtual time. After the last level the line is flat.
struct Board {
    millis: Cell<usize>,
    levels: Vec<bool>,
}

impl Board {
    fn new(seconds: u64) -> Self {
        Self { millis: Cell::new(0), levels: levels(Rate::hz(1000), seconds) }
    }

    /// Its counter has 20 bits, and first wraps after 48 s.
    fn edges(&self) -> Edges<&Self, &Self, impl FnMut() -> u64> {
        let clock = || (1_000_000 + self.millis.get() as u64) & 0xF_FFFF;
        Edges::new(self, self, Counter::new(Rate::hz(1000), 20), clock)
    }

    fn run_until(&self, seconds: usize, task: impl Future) {
        let mut task = std::pin::pin!(task);
        while self.millis.get() < 1000 * seconds {
            assert!(poll_once(&mut task).is_pending());
            self.millis.set(self.millis.get() + 1);
        }
    }

    async fn until(&self, is_due: impl Fn(usize) -> bool) {
        poll_fn(|_| if is_due(self.millis.get()) { Poll::Ready(()) } else { Poll::Pending }).await;
    }

    async fn level(&self, is_high: bool) -> Result<(), Infallible> {
        self.until(|now| self.levels.get(now).copied().unwrap_or(true) == is_high).await;
        Ok(())
    }
}

impl ErrorType for &Board {
    type Error = Infallible;
}

impl Wait for &Board {
    async fn wait_for_high(&mut self) -> Result<(), Infallible> {
        self.level(true).await
    }
    async fn wait_for_low(&mut self) -> Result<(), Infallible> {
        self.level(false).await
    }
    async fn wait_for_rising_edge(&mut self) -> Result<(), Infallible> {
        self.level(false).await.and(self.level(true).await)
    }
    async fn wait_for_falling_edge(&mut self) -> Result<(), Infallible> {
        self.level(true).await.and(self.level(false).await)
    }
    async fn wait_for_any_edge(&mut self) -> Result<(), Infallible> {
        self.level(self.levels.get(self.millis.get()) == Some(&false)).await
    }
}

impl DelayNs for &Board {
    async fn delay_ns(&mut self, nanos: u32) {
        let end = self.millis.get() + nanos as usize / 1_000_000;
        self.until(|now| now >= end).await;
    }
}

async fn listen(input: &mut Edges<&Board, &Board, impl FnMut() -> u64>, receiver: &mut Receiver<Dcf77>) {
    loop {
        input.wait(receiver, check).await.unwrap();
    }
}

#[test]
fn edges_lock_and_a_flat_line_leads_to_holdover() {
    let (board, mut receiver) = (Board::new(180), Receiver::<Dcf77>::for_edges());
    let mut input = board.edges();
    board.run_until(180, listen(&mut input, &mut receiver));
    assert_locked(&receiver);
    board.run_until(310, listen(&mut input, &mut receiver));
    assert_eq!(receiver.status().obstacle(), Some(Obstacle::FlatLine));
    assert!(receiver.instant() >= Instant::from_millis(309_000));
    assert_eq!(input.instant(), Instant::from_millis(310_000));
    assert_right(receiver.clock().at(input.instant()).unwrap());
}

#[test]
fn spans_feed_a_shared_receiver() {
    let (board, shared) = (Board::new(180), std::cell::RefCell::new(Receiver::<Dcf77>::for_edges()));
    let mut input = board.edges();
    board.run_until(180, async {
        loop {
            let span = input.watch().await.unwrap();
            span.feed(&mut shared.borrow_mut(), check);
        }
    });
    assert_locked(&shared.borrow());
}

#[test]
fn a_sleep_is_skipped() {
    let (board, mut receiver) = (Board::new(900), Receiver::<Dcf77>::for_edges());
    let mut input = board.edges();
    board.run_until(200, listen(&mut input, &mut receiver));
    board.millis.set(700_321);
    board.run_until(701, listen(&mut input, &mut receiver));
    assert!(receiver.instant() >= Instant::from_millis(700_321));
    assert_eq!(receiver.status().lock(), Some(Lock::Holdover));
    board.run_until(900, listen(&mut input, &mut receiver));
    assert_locked(&receiver);
}

#[test]
fn waits_that_are_dropped_lose_nothing() {
    let (board, mut receiver) = (Board::new(180), Receiver::<Dcf77>::for_edges());
    let (mut input, mut delay) = (board.edges(), &board);
    board.run_until(180, async {
        loop {
            select(input.wait(&mut receiver, check), delay.delay_ms(37)).await;
        }
    });
    assert_locked(&receiver);
}

#[test]
fn a_pin_error_is_passed_up_and_is_no_edge() {
    let wait = Transaction::wait_for_state;
    let pin = Mock::new(&[wait(State::High), wait(State::Low).with_error(BROKEN), wait(State::Low)]);
    let (mut receiver, mut millis) = (Receiver::<Dcf77>::for_edges(), (0..).step_by(100));
    let mut input = Edges::new(pin, NoopDelay, Counter::new(Rate::hz(1000), 32), || millis.next().unwrap());
    assert_eq!(block_on(input.wait(&mut receiver, check)), Ok(()));
    assert_eq!(block_on(input.wait(&mut receiver, check)), Err(BROKEN));
    assert_eq!(receiver.instant(), Instant::from_millis(300));
    assert_eq!(block_on(input.wait(&mut receiver, check)), Ok(()));
    input.release().0.done();
}

//! The tuning of a radio over CI-V, on a bus that may say anything.

use std::cell::RefCell;
use std::collections::VecDeque;

use arbitrary::Arbitrary;
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use timesignal::Instant;
use timesignal::chu::civ::{Error, Model, Radio};

const PREAMBLE: u8 = 0xfe;
const END: u8 = 0xfd;
const DONE: u8 = 0xfb;
const CONTROLLER: u8 = 0xe0;
const PATIENCE_NS: i64 = 500_000_000;

#[derive(Arbitrary, Debug)]
pub struct Case {
    address: u8,
    has_four_bytes: bool,
    steps: Vec<Step>,
}

#[derive(Arbitrary, Debug)]
enum Step {
    Tune { hz: u32 },
    Poll { after_ms: u8 },
    Message { to: Option<u8>, from: Option<u8>, what: Option<u8> },
    Babble { byte: u8, count: u8 },
    Break { is_broken: bool },
}

impl Case {
    pub fn check(&self) {
        let Some(model) = Model::new(self.address) else { return };
        let model = if self.has_four_bytes { model.with_four_bytes() } else { model };
        let bus = RefCell::new(Bus::default());
        let mut radio = Radio::new(Port(&bus), model);
        let (mut now, mut asked) = (Instant::ZERO, None);
        for step in &self.steps {
            match *step {
                Step::Tune { hz } => match radio.tune(hz, now) {
                    Ok(()) => {
                        self.check_command(&bus.borrow().sent, hz);
                        asked = Some(now);
                    }
                    Err(Error::Frequency) => assert!(self.has_four_bytes && hz >= 100_000_000),
                    Err(_) => {
                        assert!(bus.borrow().is_broken);
                        asked = None;
                    }
                },
                Step::Poll { after_ms } => {
                    now = now.offset(i64::from(after_ms) * 1_000_000);
                    let Some(outcome) = radio.poll(now) else {
                        assert!(asked.is_none_or(|asked| now.nanos_since(asked) < PATIENCE_NS), "no outcome");
                        continue;
                    };
                    assert!(asked.take().is_some(), "an outcome without a command");
                    let read = &bus.borrow().read;
                    let is_answered = read.windows(3).any(|head| head == [CONTROLLER, self.address, DONE]);
                    assert!(outcome.is_err() || is_answered && read.last() == Some(&END), "{read:x?}");
                }
                Step::Message { to, from, what } => {
                    let (to, from) = (to.unwrap_or(CONTROLLER), from.unwrap_or(self.address));
                    bus.borrow_mut().waiting.extend([
                        PREAMBLE,
                        PREAMBLE,
                        to,
                        from,
                        what.unwrap_or(DONE),
                        END,
                    ]);
                }
                Step::Babble { byte, count } => {
                    bus.borrow_mut().waiting.extend(vec![byte; usize::from(count >> (count % 8))])
                }
                Step::Break { is_broken } => bus.borrow_mut().is_broken = is_broken,
            }
        }
    }

    /// The digits of a command are the frequency, from the lowest pair up.
    fn check_command(&self, sent: &[u8], hz: u32) {
        let digits = sent.strip_prefix(&[PREAMBLE, PREAMBLE, self.address, CONTROLLER, 5]).unwrap();
        let digits = digits.strip_suffix(&[END]).unwrap();
        assert_eq!(digits.len(), if self.has_four_bytes { 4 } else { 5 });
        assert_eq!(digits.iter().rev().map(|pair| format!("{pair:02x}")).collect::<String>().parse(), Ok(hz));
    }
}

#[derive(Default)]
struct Bus {
    is_broken: bool,
    waiting: VecDeque<u8>,
    /// The last command, and what has been read since.
    sent: Vec<u8>,
    read: Vec<u8>,
}

struct Port<'a>(&'a RefCell<Bus>);

impl ErrorType for Port<'_> {
    type Error = ErrorKind;
}

impl ReadReady for Port<'_> {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        let bus = self.0.borrow();
        if bus.is_broken { Err(ErrorKind::BrokenPipe) } else { Ok(!bus.waiting.is_empty()) }
    }
}

impl Read for Port<'_> {
    fn read(&mut self, out: &mut [u8]) -> Result<usize, ErrorKind> {
        let mut bus = self.0.borrow_mut();
        out[0] = bus.waiting.pop_front().expect("a read would wait");
        bus.read.push(out[0]);
        Ok(1)
    }
}

impl Write for Port<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let mut bus = self.0.borrow_mut();
        (bus.sent, bus.read) = (bytes.to_vec(), Vec::new());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

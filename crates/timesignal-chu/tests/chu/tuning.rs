//! The hopping policy and CI-V, against a simulated radio.

use std::cell::RefCell;
use std::collections::VecDeque;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use timesignal_chu::Autotune;
use timesignal_chu::civ::{Error, Model, Radio};
use timesignal_core::Instant;

/// A bus with at most one radio on it, which covers up to 30 MHz.
#[derive(Default)]
struct Bus {
    /// The radio's address, and the bytes of its frequencies.
    radio: Option<(u8, usize)>,
    has_echo: bool,
    is_broken: bool,
    babbles: bool,
    /// What others send between the command and its answer.
    traffic: Vec<u8>,
    hz: u32,
    command: Vec<u8>,
    waiting: VecDeque<u8>,
}

struct Port<'a>(&'a RefCell<Bus>);

impl ErrorType for Port<'_> {
    type Error = ErrorKind;
}

impl ReadReady for Port<'_> {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        let bus = self.0.borrow();
        if bus.is_broken { Err(ErrorKind::Other) } else { Ok(bus.babbles || !bus.waiting.is_empty()) }
    }
}

impl Read for Port<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let bus = &mut *self.0.borrow_mut();
        buffer[0] = if bus.babbles { 0x55 } else { bus.waiting.pop_front().expect("this read would block") };
        Ok(1)
    }
}

impl Write for Port<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let bus = &mut *self.0.borrow_mut();
        bus.command.push(bytes[0]);
        bus.waiting.extend(bus.has_echo.then_some(bytes[0]));
        if let [0xFE, 0xFE, to, 0xE0, 0x05, data @ .., 0xFD] = &bus.command[..] {
            bus.waiting.extend(&bus.traffic);
            if let Some((address, length)) = bus.radio.filter(|(address, _)| address == to) {
                let hz =
                    data.iter().rev().map(|byte| format!("{byte:02x}")).collect::<String>().parse().unwrap();
                let is_done = data.len() == length && hz <= 30_000_000;
                bus.hz = if is_done { hz } else { bus.hz };
                bus.waiting.extend([0xFE, 0xFE, 0xE0, address, if is_done { 0xFB } else { 0xFA }, 0xFD]);
            }
            bus.command.clear();
        }
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

fn bus(address: u8, length: usize) -> Bus {
    Bus { radio: Some((address, length)), has_echo: true, ..Bus::default() }
}

fn tune(bus: &RefCell<Bus>, model: Model, hz: u32) -> Result<(), Error<ErrorKind>> {
    let mut radio = Radio::new(Port(bus), model);
    radio.tune(hz, Instant::ZERO)?;
    let outcome = (0..=5).find_map(|tenths| radio.poll(Instant::from_millis(100 * tenths)));
    assert_eq!(radio.poll(Instant::from_millis(600)), None);
    outcome.expect("half a second settles it")
}

#[test]
fn every_known_radio_is_tuned_with_and_without_echo() {
    let addresses = [40, 48, 4, 28, 30, 44, 70, 38, 26, 50, 8, 52, 74, 42];
    assert_eq!(Model::KNOWN.len(), addresses.len());
    for (&(name, model), address) in Model::KNOWN.iter().zip(addresses) {
        for has_echo in [true, false] {
            let bus = RefCell::new(Bus { has_echo, ..bus(address, if name == "IC-735" { 4 } else { 5 }) });
            assert_eq!((tune(&bus, model, 14_670_123), bus.borrow().hz), (Ok(()), 14_670_123), "{name}");
        }
    }
    assert_eq!(Model::R72.command(10_000_000).unwrap().as_bytes()[5..10], [0, 0, 0, 0x10, 0]);
    assert_eq!(
        (Model::new(0), Model::new(0xE0), Model::new(4).map(Model::with_four_bytes)),
        (None, None, Some(Model::IC735))
    );
}

#[test]
fn each_failure_is_named() {
    let others = vec![0xFE, 0xFE, 0xE0, 0x28, 0xFB, 0xFD, 0xFE, 0xFE, 0x00, 0x4A, 0x00, 0x00, 0x50, 0xFD];
    for (bus, hz, expected) in [
        (Bus { traffic: others.clone(), ..bus(0x4A, 5) }, 3_330_000, Ok(())),
        (bus(0x4A, 5), 31_000_000, Err(Error::Refused)),
        (bus(0x4A, 4), 3_330_000, Err(Error::Refused)),
        (Bus { traffic: others, ..bus(0x28, 5) }, 3_330_000, Err(Error::Mute)),
        (
            Bus { waiting: [0xFE, 0xFE, 0xE0, 0x4A, 0xFB, 0xFD].into(), ..bus(1, 5) },
            3_330_000,
            Err(Error::Mute),
        ),
        (Bus { traffic: vec![0xFC; 5], ..bus(0x4A, 5) }, 3_330_000, Err(Error::Collision)),
        (Bus::default(), 3_330_000, Err(Error::NoBus)),
        (Bus { babbles: true, ..Bus::default() }, 3_330_000, Err(Error::NoBus)),
        (Bus { is_broken: true, ..Bus::default() }, 3_330_000, Err(Error::Port(ErrorKind::Other))),
    ] {
        assert_eq!(tune(&RefCell::new(bus), Model::R8500, hz), expected);
    }
    assert_eq!(tune(&RefCell::new(bus(4, 4)), Model::IC735, 100_000_000), Err(Error::Frequency));
}

#[test]
fn silence_is_searched_in_turn() {
    let mut autotune = Autotune::wwv();
    let megahertz: Vec<u32> = (0..6).map(|_| autotune.next_minute(0) / 1_000_000).collect();
    assert_eq!(megahertz, [5, 10, 15, 20, 2, 5]);
    assert!(Autotune::new(&[]).is_none() && Autotune::new(&[1; 7]).is_none());
}

#[test]
fn the_radio_follows_the_band_that_is_open() {
    let (bus, mut autotune) = (RefCell::new(bus(0x4A, 5)), Autotune::chu());
    // By day the highest band is best and the middle one fair. At night only the lowest is heard.
    for (best, fair) in [(14_670_000, 7_850_000), (3_330_000, 0), (7_850_000, 3_330_000)] {
        let mut minutes = Vec::new();
        for _ in 0..50 {
            let hz = bus.borrow().hz;
            minutes.push(hz);
            let quality = if hz == best { 80 } else { 30 * u8::from(hz == fair) };
            tune(&bus, Model::R8500, autotune.next_minute(quality)).unwrap();
        }
        assert_eq!(minutes[30..].iter().filter(|&&hz| hz == best).count(), 16, "{minutes:?}");
    }
}

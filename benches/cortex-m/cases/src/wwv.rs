//! The WWV receiver on 16-bit audio at 8 kHz, in blocks of 10 ms.

use timesignal::wwv::{Event, Health, Receiver, Station};
use timesignal::{Fix, Rate, Stage, Status};

use crate::{Budget, Case};

const HZ: u32 = 8_000;
const BLOCK: usize = 80;
/// Instructions for each sample.
const WORK: u64 = 180;

pub struct Wwv(Receiver<i16>);

impl Case for Wwv {
    type Input = [[i16; 8]; BLOCK / 8];
    type Output = Event;
    type Report = (Option<Fix>, Status, Health);

    const CALLS_PER_SECOND: usize = HZ as usize / BLOCK;
    const BUDGET: Budget =
        Budget { state: 28 * 1024, locked: WORK * HZ as u64, acquiring: WORK * HZ as u64, ..Budget::NONE };

    #[inline(always)]
    fn new() -> Self {
        Self(Receiver::new(Station::Wwv, Rate::hz(HZ)).expect("8 kHz is a rate for audio"))
    }

    #[inline(always)]
    fn feed(&mut self, block: &Self::Input) -> Option<Event> {
        let mut last = None;
        self.0.process(block.as_flattened(), |event| last = Some(event));
        last
    }

    #[inline(always)]
    fn report(&self) -> Self::Report {
        (self.0.now(), self.0.status(), self.0.health())
    }

    fn now(&self) -> Option<Fix> {
        self.0.now()
    }

    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Self::Input>> {
        vec![signal("clean", 10.0, 200, Some(150)), signal("noise", -100.0, 70, None)]
    }
}

#[cfg(feature = "host")]
fn signal(
    name: &'static str,
    snr_db: f64,
    seconds: u64,
    lock_within: Option<usize>,
) -> crate::Signal<<Wwv as Case>::Input> {
    let start = "2026-06-30T23:27:41.370Z".parse().expect("a valid time");
    let broadcast =
        timesignal_sim::wwv::Broadcast::new(Station::Wwv, start).with_clock_ppm(30).with_snr_db(snr_db);
    let samples = broadcast.samples(Rate::hz(HZ), core::time::Duration::from_secs(seconds));
    let audio: Vec<i16> = samples.map(timesignal::wwv::Sample::convert).collect();
    let is_right =
        move |fix: &Fix| broadcast.error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64();
    crate::Signal {
        name,
        inputs: bytemuck::cast_slice(&audio).to_vec(),
        is_right: Box::new(is_right),
        lock_within,
    }
}

//! The CHU receiver on audio at 8 kHz, in blocks of 20 ms.

use timesignal::chu::{Event, Receiver};
use timesignal::{Fix, Rate, Status};

use crate::{Budget, Case};

const HZ: usize = 8_000;
const BLOCK: usize = 160;
const RATE: Rate = Rate::hz(HZ as u32);
/// The instructions that a sample may take.
const PER_SAMPLE: u64 = 150;

pub struct Audio(Receiver<i16>);

impl Case for Audio {
    type Input = [[i16; 32]; BLOCK / 32];
    type Output = Event;
    type Report = (Option<Fix>, Status);

    const CALLS_PER_SECOND: usize = HZ / BLOCK;
    const BUDGET: Budget = Budget {
        state: 8 * 1024,
        locked: PER_SAMPLE * HZ as u64,
        acquiring: PER_SAMPLE * HZ as u64,
        slowest_call: 200_000,
        ..Budget::NONE
    };

    #[inline(always)]
    fn new() -> Self {
        Self(Receiver::new(RATE).expect("8 kHz is a valid rate"))
    }

    #[inline(always)]
    fn feed(&mut self, block: &Self::Input) -> Option<Event> {
        // Events come 27 ms apart at least, so a block has one at most.
        let mut samples = block.as_flattened();
        let event = self.0.next_event(&mut samples);
        event.or(self.0.next_event(&mut samples))
    }

    #[inline(always)]
    fn report(&self) -> Self::Report {
        (self.0.now(), self.0.status())
    }

    fn now(&self) -> Option<Fix> {
        self.0.now()
    }

    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Self::Input>> {
        vec![
            signal("clean", 20.0, 160, Some(45)),
            signal("weak", -7.0, 280, Some(280)),
            signal("noise", -60.0, 60, None),
        ]
    }
}

#[cfg(feature = "host")]
fn signal(
    name: &'static str,
    snr_db: f64,
    seconds: u64,
    lock_within: Option<usize>,
) -> crate::Signal<<Audio as Case>::Input> {
    let start = "2025-05-23T11:29:00.370Z".parse().expect("a valid time");
    let broadcast = timesignal_sim::chu::Broadcast::new(start).with_snr_db(snr_db).with_clock_ppm(30);
    let samples = broadcast.samples(RATE, core::time::Duration::from_secs(seconds));
    let samples: Vec<i16> = samples.map(|sample| (sample * 32_767.0) as i16).collect();
    let is_right =
        move |fix: &Fix| broadcast.error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64();
    let inputs = bytemuck::cast_slice(&samples).to_vec();
    crate::Signal { name, inputs, is_right: Box::new(is_right), lock_within }
}

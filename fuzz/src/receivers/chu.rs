//! The receiver for the audio of CHU.

use arbitrary::Arbitrary;
use timesignal::chu::{self, Event, Receiver};
use timesignal::{Rate, TimeSource};
use timesignal_sim::chu::Broadcast;

use super::{ENDLESS, News, Sample, Script, Signal, Subject};

#[derive(Arbitrary, Debug)]
pub struct Case {
    is_float: bool,
    /// How far the rate is above the lowest, which makes a case cheapest.
    extra_hz: u8,
    clock_ppm: i16,
    mistuning_hz: i8,
    noise: Option<Noise>,
    script: Script,
}

#[derive(Arbitrary, Debug)]
struct Noise {
    seed: u8,
    snr_db: i8,
    fading: Option<u8>,
}

impl Case {
    pub fn check(&self) {
        if self.is_float { self.run::<f32>() } else { self.run::<i16>() }
    }

    fn run<T: chu::Sample + Sample>(&self) {
        let rate = Rate::hz(6000 + u32::from(self.extra_hz));
        self.script.play(Receiver::<T>::new(rate).unwrap(), rate, self.noise.is_none(), &|start| {
            let clean = (Broadcast::new(start.utc).with_leap(start.leap))
                .with_clock_ppm(i32::from(self.clock_ppm % 2001))
                .with_mistuning_hz(f64::from(self.mistuning_hz % 76));
            let broadcast = self.noise.iter().fold(clean, |broadcast, noise| noise.disturb(broadcast));
            Signal::new(broadcast.samples(rate, ENDLESS), move |at, utc| broadcast.error_s(at, utc))
        });
    }
}

impl Noise {
    fn disturb(&self, broadcast: Broadcast) -> Broadcast {
        let broadcast =
            broadcast.with_seed(self.seed.into()).with_snr_db(f64::from(self.snr_db) / 10.0 + 3.0);
        self.fading.map_or(broadcast, |spread| broadcast.with_fading_hz(f64::from(spread) / 255.0))
    }
}

impl<T: chu::Sample + Sample> Subject for Receiver<T> {
    type Sample = T;
    const LONGEST_S: f64 = 180.0;
    const HAS_SECONDS: bool = false;

    fn next_news(&mut self, block: &mut &[T]) -> Option<News> {
        Some(if let Event::Fix(fix) = self.next_event(block)? { News::Fix(fix) } else { News::Other })
    }

    fn receiver(&mut self) -> &mut dyn TimeSource {
        self
    }
}

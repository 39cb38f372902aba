//! The receiver for the audio of WWV and WWVH.

use arbitrary::Arbitrary;
use timesignal::wwv::{self, Event, Receiver, Station};
use timesignal::{Rate, TimeSource};
use timesignal_sim::wwv::{Broadcast, Ionosphere};

use super::{ENDLESS, News, Sample, Script, Signal, Subject};
use crate::pick;

#[derive(Arbitrary, Debug)]
pub struct Case {
    station: u8,
    is_float: bool,
    /// How far the rate is above the lowest, which makes a case cheapest.
    extra_hz: u8,
    clock_ppm: i8,
    noise: Option<Noise>,
    script: Script,
}

#[derive(Arbitrary, Debug)]
struct Noise {
    seed: u8,
    snr_db: i8,
    has_fading: bool,
    /// Its level, and how much later it comes.
    other_station: Option<(i8, i16)>,
    bpm: Option<(i8, i16)>,
    ionosphere: Option<u8>,
    /// Where the carrier is in the audio of a sideband radio, in 16ths of a hertz.
    sideband: Option<i16>,
}

impl Case {
    pub fn check(&self) {
        if self.is_float { self.run::<f32>() } else { self.run::<i16>() }
    }

    fn run<T: wwv::Sample + Sample>(&self) {
        let (station, rate) =
            (pick(&[Station::Wwv, Station::Wwvh], self.station), Rate::hz(4000 + u32::from(self.extra_hz)));
        self.script.play(Receiver::<T>::new(station, rate).unwrap(), rate, self.noise.is_none(), &|start| {
            let clean = Broadcast::new(station, start.utc)
                .with_leap(start.leap)
                .with_clock_ppm(self.clock_ppm.into());
            let broadcast = self.noise.iter().fold(clean, |broadcast, noise| noise.disturb(broadcast));
            let error_s = move |at, utc| broadcast.error_s(at, utc);
            match self.noise.as_ref().and_then(|noise| noise.sideband) {
                Some(hz) => Signal::new(broadcast.sideband(rate, f64::from(hz) / 16.0, ENDLESS), error_s),
                None => Signal::new(broadcast.samples(rate, ENDLESS), error_s),
            }
        });
    }
}

impl Noise {
    fn disturb(&self, broadcast: Broadcast) -> Broadcast {
        let broadcast =
            broadcast.with_seed(self.seed.into()).with_snr_db(f64::from(self.snr_db) / 6.0 + 10.0);
        let broadcast = if self.has_fading { broadcast.with_fading() } else { broadcast };
        let kinds = [Ionosphere::Good, Ionosphere::Moderate, Ionosphere::Poor];
        let broadcast =
            self.ionosphere.map_or(broadcast, |kind| broadcast.with_ionosphere(pick(&kinds, kind)));
        let broadcast =
            self.bpm.map_or(broadcast, |(db, us)| broadcast.with_bpm(f64::from(db) / 8.0, us.into()));
        let Some((db, later_us)) = self.other_station else { return broadcast };
        broadcast.with_other_station(f64::from(db) / 8.0, later_us.into())
    }
}

impl From<Event> for News {
    fn from(event: Event) -> Self {
        match event {
            Event::Fix(fix) => Self::Fix(fix),
            Event::Second(second) => Self::Second(second),
            _ => Self::Other,
        }
    }
}

impl<T: wwv::Sample + Sample> Subject for Receiver<T> {
    type Sample = T;
    const LONGEST_S: f64 = 240.0;

    fn next_news(&mut self, block: &mut &[T]) -> Option<News> {
        self.next_event(block).map(News::from)
    }

    fn receiver(&mut self) -> &mut dyn TimeSource {
        self
    }
}

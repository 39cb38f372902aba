//! The longwave receiver for samples of the carrier, real or IQ.

use std::time::Duration;

use arbitrary::Arbitrary;
use num_complex::Complex;
use timesignal::carrier::Input;
use timesignal::{CarrierReceiver, Dcf77, Jjy, Msf, Rate, TimeSource, Wwvb};
use timesignal_sim::{Radio, Station, coupled};

use super::longwave::transmitter;
use super::{ENDLESS, News, Sample, Script, Signal, Subject};
use crate::pick;

#[derive(Arbitrary, Debug)]
pub struct Case {
    kind: u8,
    /// Low rates make a case cheap, and the blocks as short and uneven as they get.
    rate_hz: u16,
    carrier_hz: u16,
    clock_ppm: i8,
    noise: Option<Noise>,
    script: Script,
}

#[derive(Arbitrary, Debug)]
pub(super) struct Noise {
    seed: u8,
    snr_db: i8,
    fading_s: Option<u8>,
    static_s: Option<u8>,
    /// Its level, and how far from the carrier it lies.
    spur: Option<(i8, i8)>,
}

impl Case {
    /// The front end knows no station, and the rest no type of sample, so one station for each type will do.
    pub fn check(&self) {
        match self.kind % 5 {
            0 => self.run::<Dcf77, i16>(false),
            1 => self.run::<Wwvb, f32>(false),
            2 => self.run::<Msf, u8>(false),
            3 => self.run::<Jjy, Complex<i16>>(true),
            _ => self.run::<Dcf77, Complex<f32>>(true),
        }
    }

    fn run<S: Station, X: Input + Sample>(&self, is_iq: bool) {
        let rate = Rate::hz(100 + u32::from(self.rate_hz % 1000));
        let hz = f64::from(self.carrier_hz) * pick(&[0.01, -0.01], self.kind / 5 * u8::from(is_iq));
        let Ok(receiver) = CarrierReceiver::<S, X>::tuned(rate, hz) else { return };
        let radio = self.noise.iter().fold(Radio::new(rate, hz), |radio, noise| noise.disturb(radio));
        self.script.play(receiver, rate, self.noise.is_none(), &|start| {
            let wave = radio.with_clock_ppm(self.clock_ppm.into()).receive(transmitter::<S>(start));
            let keying = *wave.keying();
            let error_s = move |at, utc| keying.error_s(at, utc);
            if is_iq {
                Signal::new(wave.iq(ENDLESS), error_s)
            } else if hz == 0.0 {
                Signal::new(coupled(wave.envelope(ENDLESS), rate, f64::from(self.kind / 10)), error_s)
            } else {
                Signal::new(wave.samples(ENDLESS), error_s)
            }
        });
    }
}

impl Noise {
    pub(super) fn disturb(&self, radio: Radio) -> Radio {
        let span = |seconds: u8| Duration::from_secs(u64::from(seconds) + 1);
        let radio = radio.with_seed(self.seed.into()).with_snr_db(f64::from(self.snr_db) / 6.0 + 5.0);
        let radio = self.fading_s.map_or(radio, |seconds| radio.with_fading(span(seconds)));
        let radio =
            self.spur.map_or(radio, |(db, hz)| radio.with_spur(f64::from(db) / 4.0, f64::from(hz) / 3.0));
        self.static_s.map_or(radio, |seconds| radio.with_static(span(seconds)))
    }
}

impl<S: Station, X: Input + Sample> Subject for CarrierReceiver<S, X> {
    type Sample = X;
    const LONGEST_S: f64 = 400.0;

    fn next_news(&mut self, block: &mut &[X]) -> Option<News> {
        self.next_event(block).map(News::from)
    }

    fn receiver(&mut self) -> &mut dyn TimeSource {
        self
    }
}

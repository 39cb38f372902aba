//! The receiver of both codes of DCF77 and WWVB.

use arbitrary::Arbitrary;
use num_complex::Complex;
use timesignal::phase::{Input, PhaseCoded};
use timesignal::{Dcf77, PhaseReceiver, Rate, TimeSource, Wwvb};
use timesignal_sim::{Radio, Station};

use super::carrier::Noise;
use super::longwave::transmitter;
use super::{ENDLESS, News, Sample, Script, Signal, Subject};

#[derive(Arbitrary, Debug)]
pub struct Case {
    kind: u8,
    /// Low rates make a case cheap. For DCF77 they lie on both sides of the least that holds its chips.
    rate_hz: u16,
    carrier_hz: u16,
    /// In tenths of a hertz, by which the carrier is not where it is said to be.
    mistuning: i8,
    clock_ppm: i8,
    /// In eighths of a degree, and so from none to 16 in either sense.
    deviation: i8,
    message_minutes: u8,
    noise: Option<Noise>,
    script: Script,
}

impl Case {
    pub fn check(&self) {
        match self.kind % 4 {
            0 => self.run::<Dcf77, i16>(false, 2_600),
            1 => self.run::<Dcf77, Complex<f32>>(true, 1_200),
            2 => self.run::<Wwvb, f32>(false, 300),
            _ => self.run::<Wwvb, Complex<i16>>(true, 100),
        }
    }

    fn run<S: Station + PhaseCoded, X: Input + Sample>(&self, is_iq: bool, least_hz: u32) {
        let rate = Rate::hz(least_hz + u32::from(self.rate_hz % 800));
        // Real samples have the chips' whole band on one side of zero and of half the rate.
        let share = f64::from(self.carrier_hz) / 65_536.0 - 0.5;
        let hz = rate.as_f64() * if is_iq { share / 8.0 } else { 0.25 + share / 50.0 };
        let Ok(receiver) = PhaseReceiver::<S, X>::tuned(rate, hz + f64::from(self.mistuning) / 10.0) else {
            return;
        };
        let radio = self.noise.iter().fold(Radio::new(rate, hz), |radio, noise| noise.disturb(radio));
        self.script.play(receiver, rate, self.noise.is_none(), &|start| {
            let sender = transmitter::<S>(start).with_chip_degrees(f64::from(self.deviation) / 8.0);
            let sender = sender.with_phase_messages(self.message_minutes);
            let wave = radio.with_clock_ppm(self.clock_ppm.into()).receive(sender);
            let keying = *wave.keying();
            let error_s = move |at, utc| keying.error_s(at, utc);
            if is_iq {
                Signal::new(wave.iq(ENDLESS), error_s)
            } else {
                Signal::new(wave.samples(ENDLESS), error_s)
            }
        });
    }
}

impl<S: PhaseCoded, X: Input + Sample> Subject for PhaseReceiver<S, X> {
    type Sample = X;
    const LONGEST_S: f64 = 400.0;

    fn next_news(&mut self, block: &mut &[X]) -> Option<News> {
        self.next_event(block).map(News::from)
    }

    fn receiver(&mut self) -> &mut dyn TimeSource {
        self
    }
}

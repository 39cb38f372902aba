//! ALS162 straight from an ADC at 22.05 kHz, whose DMA buffer holds about 10 ms.

use timesignal::{Als162Receiver, Event, Fix, Rate, Stage, Status};

use crate::{Budget, Case, phase};

const HZ: u32 = 22_050;
const BUFFER: usize = 210;

pub struct Adc(Option<Als162Receiver<i16>>);

impl Case for Adc {
    type Input = [i16; BUFFER];
    type Output = Event;
    type Report = Option<(Option<Fix>, Status)>;

    const PROFILE: &str = "speed";
    const CALLS_PER_SECOND: usize = HZ as usize / BUFFER;
    /// That of the other phase code at this rate.
    const BUDGET: Budget = phase::Wwvb::BUDGET;

    #[inline(always)]
    fn new() -> Self {
        Self(Als162Receiver::new(Rate::hz(HZ)).ok())
    }

    #[inline(always)]
    fn feed(&mut self, buffer: &Self::Input) -> Option<Event> {
        let mut last = None;
        self.0.as_mut()?.process(buffer, |event| last = Some(event));
        last
    }

    #[inline(always)]
    fn report(&self) -> Self::Report {
        self.0.as_ref().map(|receiver| (receiver.now(), receiver.status()))
    }

    fn now(&self) -> Option<Fix> {
        self.0.as_ref()?.now()
    }

    /// In noise, the carrier is searched for throughout.
    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Self::Input>> {
        vec![signal("strong", 36.0, 210, Some(140)), signal("noise", -20.0, 70, None)]
    }
}

#[cfg(feature = "host")]
fn signal(
    name: &'static str,
    dbhz: f64,
    seconds: u64,
    lock_within: Option<usize>,
) -> crate::Signal<[i16; BUFFER]> {
    use core::time::Duration;

    use timesignal_dsp::Sample;
    use timesignal_sim::{Radio, als162::Transmitter};

    let start: timesignal::Utc = "2026-06-30T23:27:41Z".parse().expect("a valid time");
    let radio = Radio::new(Rate::hz(HZ), timesignal::als162::Als162::CARRIER.into())
        .with_snr_db(dbhz - 10.0 * (f64::from(HZ) / 2.0).log10());
    let samples: Vec<i16> =
        Transmitter::new(start).samples(radio, Duration::from_secs(seconds)).map(Sample::convert).collect();
    let is_right = move |fix: &Fix| {
        let claimed_s = (fix.utc().unix() - start.unix()) as f64 + f64::from(fix.utc().nanosecond()) * 1e-9;
        (claimed_s - fix.at().as_secs_f64()).abs() <= fix.uncertainty().as_secs_f64()
    };
    crate::Signal { name, inputs: samples.as_chunks().0.to_vec(), is_right: Box::new(is_right), lock_within }
}

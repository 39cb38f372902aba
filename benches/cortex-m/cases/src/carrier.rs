//! DCF77 straight from an ADC at 24 kHz, whose DMA buffer holds 10 ms.

use timesignal::carrier::Complex;
use timesignal::{CarrierReceiver, Dcf77, Event, Fix, Rate, Stage, Station, Status};
use timesignal_dsp::{Goertzel, I4F28};

use crate::{Budget, Case};

const HZ: u32 = 24_000;
const RATE: Rate = Rate::hz(HZ);
const BUFFER: usize = 240;

type Buffer = [i16; BUFFER];

/// The fixed-point Goertzel filter alone.
pub struct Bin(Option<Goertzel<i16>>);

impl Case for Bin {
    type Input = Buffer;
    type Output = Complex<I4F28>;
    type Report = ();

    const PROFILE: &str = "speed";
    const CALLS_PER_SECOND: usize = HZ as usize / BUFFER;
    const BUDGET: Budget = Budget { acquiring: 8 * HZ as u64, ..Budget::NONE };

    fn new() -> Self {
        Self(Goertzel::new(RATE, Dcf77::CARRIER.into(), BUFFER).ok())
    }

    #[inline(always)]
    fn feed(&mut self, buffer: &Buffer) -> Option<Self::Output> {
        last_output(self.0.as_mut()?, buffer)
    }

    fn report(&self) {}

    fn now(&self) -> Option<Fix> {
        None
    }

    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Buffer>> {
        vec![signal("noisy", -5.0, 5, None)]
    }
}

/// The whole receiver.
pub struct Adc(Option<CarrierReceiver<Dcf77, i16>>);

impl Case for Adc {
    type Input = Buffer;
    type Output = Event;
    type Report = Option<(Option<Fix>, Status)>;

    const PROFILE: &str = "speed";
    const CALLS_PER_SECOND: usize = HZ as usize / BUFFER;
    const BUDGET: Budget =
        Budget { state: 6 * 1024, locked: 20 * HZ as u64, acquiring: 20 * HZ as u64, ..Budget::NONE };

    #[inline(always)]
    fn new() -> Self {
        Self(CarrierReceiver::new(RATE).ok())
    }

    #[inline(always)]
    fn feed(&mut self, buffer: &Buffer) -> Option<Event> {
        last_output(self.0.as_mut()?, buffer)
    }

    #[inline(always)]
    fn report(&self) -> Self::Report {
        self.0.as_ref().map(|receiver| (receiver.now(), receiver.status()))
    }

    fn now(&self) -> Option<Fix> {
        self.0.as_ref()?.now()
    }

    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Buffer>> {
        vec![signal("noisy", -5.0, 200, Some(130)), signal("noise", -100.0, 180, None)]
    }
}

/// A buffer is no longer than a block, so it gives one output at most.
#[inline(always)]
fn last_output<S: Stage<Input = i16>>(stage: &mut S, buffer: &Buffer) -> Option<S::Output> {
    let mut last = None;
    stage.process(buffer, |output| last = Some(output));
    last
}

#[cfg(feature = "host")]
fn signal(
    name: &'static str,
    snr_db: f64,
    seconds: u64,
    lock_within: Option<usize>,
) -> crate::Signal<Buffer> {
    use timesignal_dsp::Sample;
    use timesignal_sim::{Radio, Transmitter};

    let transmitter = Transmitter::<Dcf77>::new("2026-06-30T23:27:41.370Z".parse().expect("a valid time"));
    let radio = Radio::new(RATE, Dcf77::CARRIER.into()).with_snr_db(snr_db).with_clock_ppm(30);
    let waveform = radio.receive(transmitter);
    let samples: Vec<i16> =
        waveform.samples(core::time::Duration::from_secs(seconds)).map(Sample::convert).collect();
    let is_right = move |fix: &Fix| {
        waveform.keying().error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64()
    };
    crate::Signal { name, inputs: samples.as_chunks().0.to_vec(), is_right: Box::new(is_right), lock_within }
}

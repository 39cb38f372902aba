//! Both codes of DCF77 and of WWVB straight from an ADC, whose DMA buffer holds about 10 ms.

use timesignal::phase::PhaseCoded;
use timesignal::{Event, Fix, PhaseReceiver, Rate, Stage, Status};

use crate::{Budget, Case};

/// DCF77 at 24 kHz, and WWVB at 22.05 kHz.
pub type Dcf77 = Adc<timesignal::Dcf77, 24_000, 240>;
pub type Wwvb = Adc<timesignal::Wwvb, 22_050, 210>;

pub struct Adc<S: PhaseCoded, const HZ: u32, const BUFFER: usize>(Option<PhaseReceiver<S, i16>>);

#[cfg(not(feature = "host"))]
use timesignal::Station as Simulated;
#[cfg(feature = "host")]
use timesignal_sim::Station as Simulated;

impl<S: PhaseCoded + Simulated, const HZ: u32, const BUFFER: usize> Case for Adc<S, HZ, BUFFER> {
    type Input = [i16; BUFFER];
    type Output = Event;
    type Report = Option<(Option<Fix>, Status)>;

    const PROFILE: &str = "speed";
    const CALLS_PER_SECOND: usize = HZ as usize / BUFFER;
    const BUDGET: Budget = Budget {
        state: 24 * 1024,
        locked: 60 * HZ as u64,
        acquiring: 150 * HZ as u64,
        slowest_call: 200_000,
        ..Budget::NONE
    };

    #[inline(always)]
    fn new() -> Self {
        Self(PhaseReceiver::new(Rate::hz(HZ)).ok())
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

    /// The weak signal keeps each search at work for longest. Without its phase code, a carrier is searched for ever.
    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<Self::Input>> {
        use timesignal_sim::Radio;

        let radio = |dbhz: f64| {
            let snr_db = dbhz - 10.0 * (f64::from(HZ) / 2.0).log10();
            Radio::new(Rate::hz(HZ), S::CARRIER.into()).with_snr_db(snr_db).with_clock_ppm(30)
        };
        vec![
            Self::signal("strong", radio(36.0), 150, Some(80)),
            Self::signal("weak", radio(if S::CARRIER == 60_000 { 6.0 } else { 14.0 }), 330, Some(300)),
            Self::signal("plain", radio(36.0).with_phase_code(false), 190, Some(130)),
        ]
    }
}

#[cfg(feature = "host")]
impl<S: PhaseCoded + Simulated, const HZ: u32, const BUFFER: usize> Adc<S, HZ, BUFFER> {
    fn signal(
        name: &'static str,
        radio: timesignal_sim::Radio,
        seconds: u64,
        lock_within: Option<usize>,
    ) -> crate::Signal<[i16; BUFFER]> {
        use timesignal_dsp::Sample;

        let start = "2026-06-30T23:27:41.370Z".parse().expect("a valid time");
        let waveform = radio.receive(timesignal_sim::Transmitter::<S>::new(start));
        let samples: Vec<i16> =
            waveform.samples(core::time::Duration::from_secs(seconds)).map(Sample::convert).collect();
        let is_right = move |fix: &Fix| {
            waveform.keying().error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64()
        };
        crate::Signal {
            name,
            inputs: samples.as_chunks().0.to_vec(),
            is_right: Box::new(is_right),
            lock_within,
        }
    }
}

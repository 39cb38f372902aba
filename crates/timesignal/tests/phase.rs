//! The receiver of both codes, on simulated IQ.

use std::time::Duration;

use timesignal::phase::{Complex, PhaseCoded};
use timesignal::{
    CarrierReceiver, Century, Clock, Codes, Dcf77, Event, Fix, Leap, Lock, PhaseReceiver, Rate, Schedule,
    Stage, Wwvb,
};
use timesignal_sim::{Radio, Signal, Station, Transmitter};

const START: &str = "2026-07-04T17:20:21.400Z";

struct Air<S> {
    rate: Rate,
    samples: Vec<Complex<f32>>,
    truth: Signal<S>,
}

impl<S: Station + PhaseCoded> Air<S> {
    /// The carrier's mean power is `dbhz` over the noise in 1 Hz.
    fn new(transmitter: Transmitter<S>, hz: u32, dbhz: f64, seconds: u64, has_code: bool) -> Self {
        let (rate, snr_db) = (Rate::hz(hz), dbhz - 10.0 * f64::from(hz).log10());
        let radio = Radio::new(rate, 1.3).with_snr_db(snr_db).with_clock_ppm(17).with_phase_code(has_code);
        let waveform = radio.receive(transmitter);
        Self { rate, samples: waveform.iq(Duration::from_secs(seconds)).collect(), truth: *waveform.keying() }
    }

    fn receiver(&self) -> PhaseReceiver<S, Complex<f32>> {
        PhaseReceiver::tuned(self.rate, 0.0).unwrap()
    }

    fn events(&self, mut receiver: impl Stage<Input = Complex<f32>, Output = Event>) -> Vec<Event> {
        let mut events = Vec::new();
        receiver.process(&self.samples, |event| events.push(event));
        events
    }

    /// The fixes, which must all keep their bounds.
    fn fixes(&self, receiver: impl Stage<Input = Complex<f32>, Output = Event>) -> Vec<Fix> {
        let fixes = fixes(&self.events(receiver));
        fixes
            .iter()
            .for_each(|fix| assert!(self.error_s(fix).abs() <= fix.uncertainty().as_secs_f64(), "{fix:?}"));
        fixes
    }

    fn error_s(&self, fix: &Fix) -> f64 {
        self.truth.error_s(fix.at(), fix.utc())
    }

    /// Takes the samples from `from_s` on from another signal.
    fn splice(&mut self, from_s: usize, other: &Self) {
        let from = from_s * self.rate.as_f64() as usize;
        self.samples[from..].copy_from_slice(&other.samples[from..]);
    }
}

fn from<S: Station>(start: &str) -> Transmitter<S> {
    Transmitter::new(start.parse().unwrap())
}

fn fixes(events: &[Event]) -> Vec<Fix> {
    events.iter().filter_map(|event| if let Event::Fix(fix) = event { Some(*fix) } else { None }).collect()
}

#[test]
fn dcf77_sets_the_clock_to_microseconds_and_its_rate_to_a_tenth_of_a_ppm() {
    let air = Air::<Dcf77>::new(from(START), 8_000, 50.0, 200, true);
    let mut receiver = air.receiver().with_clock(Clock::new().with_wander_ppm(0));
    let fixes = air.fixes(&mut receiver);
    assert!(fixes[0].at().as_secs_f64() < 75.0);
    for fix in fixes {
        assert_eq!((fix.codes(), fix.lock()), (Codes::MainAndPhase, Lock::Locked));
        assert!(air.error_s(&fix).abs() < 8e-6 && fix.uncertainty() < Duration::from_micros(40), "{fix:?}");
    }
    let later = receiver.clock().at(receiver.instant() + Duration::from_secs(3_600)).unwrap();
    assert!(
        air.error_s(&later).abs() < 360e-6 && later.uncertainty() < Duration::from_millis(2),
        "{later:?}"
    );
}

#[test]
fn every_second_comes_once_as_the_chips_come_and_go() {
    let mut air = Air::<Dcf77>::new(from(START), 2_000, 35.0, 300, true);
    let (coded, plain) =
        (Air::new(from(START), 2_000, 35.0, 300, true), Air::new(from(START), 2_000, 35.0, 300, false));
    air.splice(110, &plain);
    air.splice(230, &coded);
    let events = air.events(air.receiver());
    let seconds: Vec<_> = events
        .iter()
        .filter_map(|event| if let Event::Second(one) = event { Some(one) } else { None })
        .collect();
    for pair in seconds[5..].windows(2) {
        assert!(
            pair[1].follows && (pair[1].start.nanos_since(pair[0].start) - 1_000_000_000).abs() < 20_000_000,
            "{pair:?}"
        );
    }
    let fixes = air.fixes(air.receiver());
    assert!(fixes.iter().all(|fix| fix.lock() == Lock::Locked));
    let codes: Vec<Codes> = fixes[fixes.len() - 4..].iter().map(Fix::codes).collect();
    assert_eq!(codes, [Codes::MainAndPhase, Codes::Main, Codes::Main, Codes::MainAndPhase]);
}

#[test]
fn without_a_phase_code_it_is_a_carrier_receiver() {
    fn compare<S: Station + PhaseCoded>(hz: u32, has_code: bool) {
        let air = Air::<S>::new(from(START), hz, 22.0, 400, has_code);
        let plain = air.fixes(CarrierReceiver::<S, _>::tuned(air.rate, 0.0).unwrap());
        assert!(!plain.is_empty() && plain[0].codes() == Codes::Main);
        assert_eq!(air.fixes(air.receiver()), plain);
    }
    compare::<Dcf77>(2_000, false);
    compare::<Dcf77>(1_000, true);
    compare::<Wwvb>(500, false);
}

#[test]
fn wwvb_locks_where_its_amplitude_alone_does_not_and_stays_locked_through_a_long_frame() {
    let air = Air::<Wwvb>::new(from("2026-07-04T17:31:21.400Z"), 200, 3.0, 1_080, true);
    assert_eq!(air.fixes(CarrierReceiver::<Wwvb, _>::tuned(air.rate, 0.0).unwrap()), []);
    let mut receiver = air.receiver();
    let fixes = air.fixes(&mut receiver);
    assert!(fixes[0].at().as_secs_f64() < 400.0 && fixes.iter().all(|fix| fix.lock() == Lock::Locked));
    let notices = fixes[6].notices();
    assert_eq!((notices.summer_time, notices.leap), (Some(true), Some(Leap::Absent)));
    assert_eq!(notices.summer_time_schedule, Some(Schedule::Ends { month: 11, day: 1, hour: 2 }));
    assert!(receiver.status().quality() > 30);
}

#[test]
fn a_weak_leap_second_of_either_sign_is_followed() {
    for leap in [Leap::Insert, Leap::Delete] {
        let air = Air::<Wwvb>::new(from("2016-12-31T23:53:30Z").with_leap(leap), 200, 6.0, 720, true);
        let fixes = air.fixes(air.receiver());
        assert!(fixes.iter().all(|fix| air.error_s(fix).abs() < 0.1));
        assert_eq!(fixes.last().map(Fix::lock), Some(Lock::Locked));
    }
}

#[test]
fn there_is_no_lock_while_the_two_codes_name_different_times() {
    let mut air = Air::<Wwvb>::new(from(START), 200, 90.0, 400, false);
    let other = from("2031-02-03T04:20:21.400Z");
    let (coded, plain) =
        (Air::<Wwvb>::new(other, 200, 90.0, 400, true), Air::new(other, 200, 90.0, 400, false));
    for (sample, (coded, plain)) in air.samples.iter_mut().zip(coded.samples.iter().zip(&plain.samples)) {
        *sample *= coded / plain;
    }
    // The amplitude's time may stand, since it is right for all that the receiver can tell.
    assert!(fixes(&air.events(air.receiver())).iter().all(|fix| fix.utc().date().year() == 2026));
}

#[test]
fn a_jump_of_a_weak_signal_by_whole_minutes_is_followed() {
    let (mut air, later) =
        (Air::<Wwvb>::new(from(START), 200, 8.0, 900, true), from("2026-07-04T19:17:21.400Z"));
    let later = Air::new(later, 200, 8.0, 900, true);
    air.splice(400, &later);
    let fixes = fixes(&air.events(air.receiver()));
    let after: Vec<&Fix> = fixes.iter().filter(|fix| fix.at().as_secs_f64() > 700.0).collect();
    assert!(!after.is_empty() && after.iter().all(|fix| later.error_s(fix).abs() < 0.1), "{after:?}");
}

#[test]
fn the_century_and_the_time_outlast_a_new_tuning() {
    let air = Air::<Wwvb>::new(from("2126-07-04T17:20:21.400Z"), 500, 10.0, 200, true);
    let mut receiver = PhaseReceiver::<Wwvb, _>::tuned(air.rate, 120.0)
        .unwrap()
        .with_century(Century::starting(2100).unwrap());
    receiver.process(&air.samples[..5_123], |_| {});
    receiver.retune(0.0).unwrap();
    receiver.process(&air.samples[5_123..], |_| {});
    assert!(receiver.now().is_some_and(|fix| air.error_s(&fix).abs() < 0.03));
}

//! Runs on waveforms. Those are slow to simulate, so the station is on for the last minutes of every six hours only.

use std::time::Duration;

use timesignal::{CarrierReceiver, Dcf77, Event, Fix, Rate, Stage, Utc, chu, wwv};
use timesignal_sim::{Radio, Transmitter};

use crate::ledger::Ledger;

const ADC_HZ: u32 = 24_000;
const AUDIO_HZ: u32 = 8_000;
const PERIOD_S: u64 = 6 * 3600;
const ON_AIR: Duration = Duration::from_secs(8 * 60);
const OFF_AIR_S: u64 = PERIOD_S - ON_AIR.as_secs();
const SNR_DB: f64 = 3.0;

/// When the station comes on, after each of its silences.
fn turns(start: Utc, days: u64) -> impl Iterator<Item = Utc> {
    let seconds = (OFF_AIR_S..days * 86_400).step_by(PERIOD_S as usize);
    seconds.map(move |seconds| Utc::from_unix(start.unix() + seconds as i64).expect("every turn is a time"))
}

/// The sample clock is exact, and there is no leap second.
fn enter(ledger: &mut Ledger, start: Utc, fix: &Fix) {
    let elapsed_s = (fix.utc().unix() - start.unix()) as f64 + f64::from(fix.utc().nanosecond()) / 1e9;
    ledger.fix(fix, fix.at().as_secs_f64() - elapsed_s);
}

/// Gives `receiver` a silence at `hz`, and then the `signal`.
fn feed<R: Stage<Input = f32>>(
    receiver: &mut R,
    hz: u32,
    signal: impl Iterator<Item = f32>,
    mut sink: impl FnMut(R::Output),
) {
    let second = vec![0.0; hz as usize];
    (0..OFF_AIR_S).for_each(|_| receiver.process(&second, &mut sink));
    receiver.process(&signal.collect::<Vec<_>>(), sink);
}

pub(crate) fn carrier(start: Utc, days: u64) -> Ledger {
    let (rate, mut ledger) = (Rate::hz(ADC_HZ), Ledger::default());
    let mut receiver = CarrierReceiver::<Dcf77, f32>::new(rate).expect("the rate suits DCF77");
    for (seed, utc) in (0..).zip(turns(start, days)) {
        let radio = Radio::new(rate, 77_500.0).with_snr_db(SNR_DB).with_seed(seed);
        let signal = radio.receive(Transmitter::<Dcf77>::new(utc)).samples(ON_AIR);
        feed(&mut receiver, ADC_HZ, signal, |event| match event {
            Event::Fix(fix) => enter(&mut ledger, start, &fix),
            Event::Lost => ledger.lose(),
            _ => {}
        });
    }
    ledger
}

pub(crate) fn chu(start: Utc, days: u64) -> Ledger {
    let (rate, mut ledger) = (Rate::hz(AUDIO_HZ), Ledger::default());
    let mut receiver = chu::Receiver::new(rate).expect("the rate suits CHU");
    for (seed, utc) in (0..).zip(turns(start, days)) {
        let broadcast = timesignal_sim::chu::Broadcast::new(utc).with_snr_db(SNR_DB).with_seed(seed);
        feed(&mut receiver, AUDIO_HZ, broadcast.samples(rate, ON_AIR), |event| match event {
            chu::Event::Fix(fix) => enter(&mut ledger, start, &fix),
            chu::Event::Lost => ledger.lose(),
            _ => {}
        });
    }
    ledger
}

/// The silences are missed samples here, which cost less.
pub(crate) fn wwv(start: Utc, days: u64) -> Ledger {
    let (rate, mut ledger) = (Rate::hz(AUDIO_HZ), Ledger::default());
    let mut receiver = wwv::Receiver::new(wwv::Station::Wwv, rate).expect("the rate suits WWV");
    let mut sink = |event: wwv::Event| match event {
        wwv::Event::Fix(fix) => enter(&mut ledger, start, &fix),
        wwv::Event::Lost => ledger.lose(),
        _ => {}
    };
    for (seed, utc) in (0..).zip(turns(start, days)) {
        let broadcast = timesignal_sim::wwv::Broadcast::new(wwv::Station::Wwv, utc);
        let signal = broadcast.with_snr_db(SNR_DB).with_seed(seed).samples(rate, ON_AIR);
        receiver.miss(OFF_AIR_S * u64::from(AUDIO_HZ), &mut sink);
        receiver.process(&signal.collect::<Vec<_>>(), &mut sink);
    }
    ledger
}

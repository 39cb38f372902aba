//! Prints how the receiver does on simulated signals, as a Markdown table.
//!
//! `wwv-figures [RUNS [PATTERN]]` makes so many cold starts of each row whose name contains the pattern.

use std::time::Duration;

use timesignal::MinuteFrame;
use timesignal::wwv::{Demodulator, Event, Receiver, Sample, Second, Station, Symbol, Tick, Tone, ToneKind};
use timesignal::{Instant, Rate, Stage, Utc};
use timesignal_sim::Losses;
use timesignal_sim::wwv::Broadcast;
use timesignal_sim::wwv::Ionosphere::{Good, Moderate, Poor};

const RATE: Rate = Rate::hz(8_000);

/// How the signal becomes audio.
#[derive(Clone, Copy)]
enum Radio {
    /// An AM radio, with this gain before the rounding to 16 bits.
    Am(f32),
    /// IQ and a `Demodulator`.
    Iq,
    /// A sideband radio, whose carrier lies between these pitches.
    Sideband(f64, f64),
    /// An AM radio that loses so many milliseconds after each so many seconds.
    Losing(u64, u64),
}

const AM: Radio = Radio::Am(1.0);

/// A name, the seconds of each run, the radio, and the signal.
type Row = (&'static str, u64, Radio, fn(Broadcast) -> Broadcast);

const ROWS: &[Row] = &[
    ("30 dB", 300, AM, |b| b.with_snr_db(30.0)),
    ("10 dB", 300, AM, |b| b.with_snr_db(10.0)),
    ("0 dB", 300, AM, |b| b.with_snr_db(0.0)),
    ("0 dB, gain -20 dB", 300, Radio::Am(0.1), |b| b.with_snr_db(0.0)),
    ("0 dB, gain -40 dB", 300, Radio::Am(0.01), |b| b.with_snr_db(0.0)),
    ("-10 dB", 600, AM, |b| b.with_snr_db(-10.0)),
    ("-15 dB", 900, AM, |b| b.with_snr_db(-15.0)),
    ("-20 dB", 1800, AM, |b| b.with_snr_db(-20.0)),
    ("0 dB, fading", 600, AM, |b| b.with_snr_db(0.0).with_fading()),
    ("10 dB, speech at 0 dB", 300, AM, |b| b.with_snr_db(10.0).with_speech_db(0.0)),
    ("30 dB, harmonics at -15 dB", 300, AM, |b| b.with_snr_db(30.0).with_harmonics_db(-15.0)),
    ("0 dB, harmonics at -15 dB", 300, AM, |b| b.with_snr_db(0.0).with_harmonics_db(-15.0)),
    ("10 dB, code cut by 20 dB", 600, AM, |b| b.with_snr_db(10.0).with_subcarrier_db(-26.0)),
    ("10 dB, 50 Hz hum at 0 dB", 300, AM, |b| b.with_snr_db(10.0).with_hum(0.0, 50.02)),
    ("10 dB, 60 Hz hum at 0 dB", 300, AM, |b| b.with_snr_db(10.0).with_hum(0.0, 59.98)),
    ("10 dB, other station at -6 dB, 17 ms later", 300, AM, |b| {
        b.with_snr_db(10.0).with_other_station(-6.0, 17_000)
    }),
    ("10 dB, other station at +6 dB, 15 ms earlier", 300, AM, |b| {
        b.with_snr_db(10.0).with_other_station(6.0, -15_000)
    }),
    ("10 dB, other station at 0 dB, 3 ms later", 300, AM, |b| {
        b.with_snr_db(10.0).with_other_station(0.0, 3_000)
    }),
    ("10 dB, both stations fading", 600, AM, |b| {
        b.with_snr_db(10.0).with_other_station(0.0, 8_000).with_fading()
    }),
    ("10 dB, clock 1000 ppm fast", 300, AM, |b| b.with_snr_db(10.0).with_clock_ppm(1000)),
    ("noise alone", 3600, AM, |b| b.with_snr_db(-100.0)),
    ("20 dB, CCIR good", 600, AM, |b| b.with_snr_db(20.0).with_ionosphere(Good)),
    ("20 dB, CCIR moderate", 600, AM, |b| b.with_snr_db(20.0).with_ionosphere(Moderate)),
    ("20 dB, CCIR poor", 600, AM, |b| b.with_snr_db(20.0).with_ionosphere(Poor)),
    ("20 dB, CCIR poor, IQ", 600, Radio::Iq, |b| b.with_snr_db(20.0).with_ionosphere(Poor)),
    ("5 dB, CCIR moderate", 900, AM, |b| b.with_snr_db(5.0).with_ionosphere(Moderate)),
    ("20 dB, CCIR good, other station at -3 dB", 600, AM, |b| {
        b.with_snr_db(20.0).with_ionosphere(Good).with_other_station(-3.0, 17_000)
    }),
    ("15 dB, sideband within 50 Hz", 300, Radio::Sideband(-50.0, 50.0), |b| b.with_snr_db(15.0)),
    ("15 dB, sideband 50 to 1900 Hz off", 300, Radio::Sideband(50.0, 1900.0), |b| b.with_snr_db(15.0)),
    ("-5 dB, sideband within 50 Hz", 600, Radio::Sideband(-50.0, 50.0), |b| b.with_snr_db(-5.0)),
    ("15 dB, sideband 1 kHz off, CCIR moderate", 600, Radio::Sideband(950.0, 1050.0), |b| {
        b.with_snr_db(15.0).with_ionosphere(Moderate)
    }),
    ("15 dB, BPM at 0 dB, 20 ms earlier", 300, AM, |b| b.with_snr_db(15.0).with_bpm(0.0, -20_000)),
    ("15 dB, 11 ms lost every 10 s", 600, Radio::Losing(11, 10), |b| b.with_snr_db(15.0)),
    ("15 dB, 100 ms lost every 90 s", 600, Radio::Losing(100, 90), |b| b.with_snr_db(15.0)),
];

/// So many of so many.
#[derive(Default)]
struct Share(u32, u32);

impl Share {
    fn add(&mut self, is_hit: bool) {
        (self.0, self.1) = (self.0 + u32::from(is_hit), self.1 + 1);
    }

    fn percent(&self) -> f64 {
        100.0 * f64::from(self.0) / f64::from(self.1.max(1))
    }
}

/// Errors in seconds, and how many lay past the bound that came with them.
#[derive(Default)]
struct Errors {
    values: Vec<f64>,
    past_bound: u32,
}

impl Errors {
    fn add(&mut self, error: f64, bound: Duration) {
        self.values.push(error);
        self.past_bound += u32::from(error.abs() > bound.as_secs_f64());
    }

    fn rms_ms(&self) -> f64 {
        1e3 * (self.values.iter().map(|error| error * error).sum::<f64>() / self.values.len() as f64).sqrt()
    }
}

#[derive(Default)]
struct Tally {
    locks_s: Vec<f64>,
    fixes: Errors,
    ticks: Share,
    false_ticks: u32,
    bits: Share,
    tones: Share,
    false_tones: u32,
    onsets: Errors,
}

/// One cold start.
struct Run<'a> {
    tally: &'a mut Tally,
    broadcast: Broadcast,
    station: Station,
    has_both: bool,
    losses: Losses,
}

impl Run<'_> {
    /// The second that begins nearest to `at`, and the error of saying that it began then.
    fn nearest(&self, at: Instant) -> (Utc, f64) {
        let at = self.losses.unbroken(at);
        let utc = self.broadcast.utc_at(at + Duration::from_millis(500));
        let utc = utc.with_nanosecond(0).unwrap_or(utc);
        (utc, self.broadcast.error_s(at, utc))
    }

    fn tick(&mut self, tick: &Tick) {
        let (utc, error) = self.nearest(tick.at);
        let is_true = error.abs() < 0.005 && !matches!(utc.second(), 0 | 29 | 59);
        self.tally.ticks.0 += u32::from(is_true);
        self.tally.false_ticks += u32::from(!is_true);
    }

    fn second(&mut self, second: &Second) {
        let (utc, _) = self.nearest(second.start);
        let sent = self.broadcast.frame(utc).emit()[usize::from(utc.second())];
        if second.follows && matches!(sent, Symbol::Zero | Symbol::One) {
            self.tally.bits.add(second.soft.a().signum() == if sent == Symbol::One { 1 } else { -1 });
        }
    }

    fn tone(&mut self, tone: &Tone) {
        let (utc, error) = self.nearest(tone.onset);
        let is_own = match (utc.second(), utc.minute(), tone.kind) {
            (0, 0, ToneKind::Hour) => true,
            (0, 1.., ToneKind::Wwv | ToneKind::Wwvh) if tone.kind.name() == self.station.name() => true,
            (0, 1.., ToneKind::Wwv | ToneKind::Wwvh) if self.has_both => false,
            _ => return self.tally.false_tones += 1,
        };
        if is_own {
            self.tally.tones.0 += 1;
        }
        // The hour tone is that of both stations.
        if is_own && !(self.has_both && tone.kind == ToneKind::Hour) {
            self.tally.onsets.add(error, tone.uncertainty);
        }
    }

    /// The audio, and its delay. `place`, from 0 to 1, sets a sideband radio's dial.
    fn audio(&self, radio: Radio, length: Duration, place: f64) -> (Vec<f32>, Duration) {
        let samples = self.broadcast.samples(RATE, length);
        let audio = match radio {
            Radio::Am(gain) => samples.map(|sample| gain * sample).collect(),
            Radio::Losing(..) => self.losses.apply(samples).collect(),
            Radio::Sideband(low, high) => {
                self.broadcast.sideband(RATE, low + place * (high - low), length).collect()
            }
            Radio::Iq => {
                let mut demodulator = Demodulator::<f32>::new(RATE).expect("8 kHz is a rate for IQ");
                let audio =
                    self.broadcast.iq(RATE, 300.0, length).filter_map(|iq| demodulator.push(iq)).collect();
                return (audio, demodulator.delay());
            }
        };
        (audio, Duration::ZERO)
    }

    fn listen(&mut self, seconds: u64, radio: Radio, place: f64) {
        let (audio, delay) = self.audio(radio, Duration::from_secs(seconds), place);
        let audio: Vec<i16> = audio.into_iter().map(Sample::convert).collect();
        let receiver = Receiver::<i16>::new(self.station, RATE).expect("8 kHz is a rate for audio");
        let (mut receiver, mut lock_s) = (receiver.with_input_delay(delay), f64::INFINITY);
        let mut rest = audio.as_slice();
        while let Some(event) = receiver.next_event(&mut rest) {
            match event {
                Event::Fix(fix) => {
                    lock_s = lock_s.min(receiver.instant().as_secs_f64());
                    self.tally.fixes.add(
                        self.broadcast.error_s(self.losses.unbroken(fix.at()), fix.utc()),
                        fix.uncertainty(),
                    );
                }
                Event::Tick(tick) => self.tick(&tick),
                Event::Second(second) => self.second(&second),
                Event::Tones(tones) => tones.iter().for_each(|tone| self.tone(tone)),
                _ => {}
            }
        }
        self.tally.locks_s.push(lock_s);
        for second in (1..seconds).map(|n| self.broadcast.utc_at(Instant::from_millis(1000 * n)).second()) {
            self.tally.ticks.1 += u32::from(!matches!(second, 0 | 29 | 59));
            self.tally.tones.1 += u32::from(second == 0);
        }
    }
}

fn measure(&(name, seconds, radio, disturb): &Row, runs: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in 0..runs {
        // Each run begins in seconds 5 to 55, so that it holds a whole number of tones.
        let scattered = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let minute =
            Utc::from_unix(1_704_067_200 + (scattered >> 36) as i64).expect("a time in this century");
        let start = minute
            .with_second(5 + (scattered % 51) as u8)
            .and_then(|utc| utc.with_nanosecond((scattered % 999_999_937) as u32));
        let station = if seed % 2 == 0 { Station::Wwv } else { Station::Wwvh };
        let broadcast = Broadcast::new(station, start.unwrap_or(minute))
            .with_seed(seed)
            .with_clock_ppm((scattered % 101) as i32 - 50)
            .with_dut1_tenths((scattered % 15) as i8 - 7);
        let has_both = name.contains("station");
        let (lost_ms, every_s) = if let Radio::Losing(ms, every_s) = radio { (ms, every_s) } else { (0, 1) };
        let losses = Losses::new(RATE, Duration::from_millis(lost_ms), Duration::from_secs(every_s));
        let mut run = Run { tally: &mut tally, broadcast: disturb(broadcast), station, has_both, losses };
        run.listen(seconds, radio, (seed as f64 + 0.5) / runs as f64);
    }
    tally.locks_s.sort_by(f64::total_cmp);
    tally
}

fn main() {
    let mut args = std::env::args().skip(1);
    let Ok(runs @ 1..) = args.next().map_or(Ok(20), |text| text.parse::<u64>()) else {
        eprintln!("usage: wwv-figures [RUNS [PATTERN]]");
        std::process::exit(2);
    };
    let pattern = args.next().unwrap_or_default();
    println!(
        "| Signal | Locked | Median, s | Slowest, s | Fix rms, ms | Ticks, % | False | Bits, % | Tones, % | False | Onset rms, ms | Past bound |"
    );
    println!("|{}", "---|".repeat(12));
    for row in ROWS.iter().filter(|row| row.0.contains(&pattern)) {
        let Tally { locks_s, fixes, ticks, false_ticks, bits, tones, false_tones, onsets } =
            measure(row, runs);
        let line = format!(
            "| {} | {} | {:.0} | {:.0} | {:.2} | {:.1} | {false_ticks} | {:.1} | {:.1} | {false_tones} | {:.2} | {} + {} |",
            row.0,
            locks_s.iter().filter(|seconds| seconds.is_finite()).count(),
            locks_s[locks_s.len() / 2],
            locks_s[locks_s.len() - 1],
            fixes.rms_ms(),
            ticks.percent(),
            bits.percent(),
            tones.percent(),
            onsets.rms_ms(),
            fixes.past_bound,
            onsets.past_bound,
        );
        println!("{}", line.replace("NaN", "-").replace(" inf ", " - "));
    }
}

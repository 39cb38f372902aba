//! The receivers for a module's pin, of both sizes, fed with samples or with edges.

use std::time::Duration;

use arbitrary::Arbitrary;
use timesignal::{Event, Leap, Level, Rate, Receiver, SmallReceiver, TimeSource, each_station};
use timesignal_sim::{Module, Station, Transmitter};

use super::{ENDLESS, News, Script, Signal, Subject};
use crate::pick;
use crate::start::Start;

const RATES: [Rate; 5] =
    [Rate::hz(50), Rate::hz(40), Rate::ratio(125, 2), Rate::ratio(32_768, 327), Rate::hz(250)];

#[derive(Arbitrary, Debug)]
pub struct Case {
    station: u8,
    is_small: bool,
    has_edges: bool,
    rate: u8,
    is_inverted: bool,
    delay_ms: u8,
    stretch_ms: i8,
    clock_ppm: i16,
    noise: Option<Noise>,
    /// How many seconds wrong a hint is.
    hint: Option<i16>,
    script: Script,
}

#[derive(Arbitrary, Debug)]
struct Noise {
    seed: u8,
    jitter_ms: u8,
    flips: u8,
    bursts: u8,
    burst_ms: u16,
}

impl Case {
    pub fn check(&self) {
        let stations = each_station!(S => Self::run::<S> as fn(&Self));
        pick(&stations, self.station)(self);
    }

    fn run<S: Station + 'static>(&self) {
        let rate = pick(&RATES, self.rate);
        if self.is_small {
            self.play(SmallReceiver::<S>::new(rate), rate)
        } else {
            self.play(Receiver::<S>::new(rate), rate)
        }
    }

    fn play<S: Station, const HISTORY: usize, const RATES: usize>(
        &self,
        receiver: Receiver<S, HISTORY, RATES>,
        rate: Rate,
    ) {
        let delay = Duration::from_millis(u64::from(self.delay_ms % 101));
        let mut receiver = receiver.with_delay(delay);
        if let Some(seconds) = self.hint {
            receiver.hint(
                timesignal::Utc::from_unix(self.script.start.utc.unix() + i64::from(seconds / 32)).unwrap(),
            );
        }
        let module = self.module().with_delay(delay);
        let pin = Pin { receiver, rate, has_edges: self.has_edges, count: 0 };
        self.script.play(pin, rate, self.noise.is_none(), &|start| {
            let signal = module.receive(transmitter::<S>(start));
            let samples = signal.samples(rate, ENDLESS).map(|level| f32::from(level.get().signum()));
            Signal::new(samples, move |at, utc| signal.error_s(at, utc))
        });
    }

    /// Stretch and clock stay within what the manual allows. The noise goes up to pure noise.
    fn module(&self) -> Module {
        let module = (Module::ideal().with_inversion(self.is_inverted))
            .with_stretch_ms(i16::from(self.stretch_ms % 61))
            .with_clock_ppm(i32::from(self.clock_ppm % 5001));
        let Some(noise) = &self.noise else { return module };
        (module.with_seed(noise.seed.into()))
            .with_jitter(Duration::from_millis(u64::from(noise.jitter_ms % 32)))
            .with_flips(f64::from(noise.flips) / 510.0)
            .with_bursts(
                f64::from(noise.bursts) / 255.0,
                Duration::from_millis(5 + u64::from(noise.burst_ms >> (noise.burst_ms % 12))),
            )
    }
}

/// DCF77 has no way to announce a deleted second, so it is given none.
pub(super) fn transmitter<S: Station>(start: Start) -> Transmitter<S> {
    let is_undefined = S::NAME == "dcf77" && start.leap == Leap::Delete;
    Transmitter::new(start.utc).with_leap(if is_undefined { Leap::Absent } else { start.leap })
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

struct Pin<S, const HISTORY: usize, const RATES: usize> {
    receiver: Receiver<S, HISTORY, RATES>,
    rate: Rate,
    has_edges: bool,
    /// The samples so far, missed ones included.
    count: u64,
}

impl<S: Station, const HISTORY: usize, const RATES: usize> Subject for Pin<S, HISTORY, RATES> {
    type Sample = Level;
    const LONGEST_S: f64 = 1500.0;
    const CAN_SLEEP: bool = true;

    fn next_news(&mut self, block: &mut &[Level]) -> Option<News> {
        while let Some(&level) = block.first() {
            let (event, used) = if self.has_edges {
                let run = block.iter().take_while(|&&next| next == level).count();
                let until = self.rate.instant(self.count + run as u64) - self.half_period();
                self.receiver.hold(level, until).map_or((None, run), |event| (Some(event), 0))
            } else {
                (self.receiver.push(level), 1)
            };
            (*block, self.count) = (&block[used..], self.count + used as u64);
            if event.is_some() {
                return event.map(News::from);
            }
        }
        None
    }

    fn pass_over(&mut self, count: u64) {
        self.count += count;
    }

    fn receiver(&mut self) -> &mut dyn TimeSource {
        &mut self.receiver
    }
}

impl<S, const HISTORY: usize, const RATES: usize> Pin<S, HISTORY, RATES> {
    /// An edge is put halfway between two samples.
    fn half_period(&self) -> Duration {
        Duration::from_nanos(self.rate.instant(1).as_nanos() / 2)
    }
}

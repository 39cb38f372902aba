//! Draws the phase of the carrier of DCF77 or WWVB, and the peak by which its code is held.

use std::collections::VecDeque;
use std::time::Duration;

use num_complex::Complex32;
use timesignal::phase::{Front, PhaseCoded, Second};
use timesignal::{Dcf77, Rate, Wwvb};

use super::canvas::{self, Area, Canvas, Colour, LETTER};
use super::picture::{BARS, LEFT, LINE, SIGNAL, heading};
use crate::input::Samples;
use crate::listen::Heard;
use crate::signal::Form;
use crate::station::StationName;

const HEIGHT: usize = 128;
const PHASE_WIDTH: usize = 600;
const PEAK_WIDTH: usize = 240;
const GAP: usize = 66;

/// How one station's code is shown.
struct Look {
    /// The part of the signal that is drawn, in seconds before the end of the last second that was heard.
    shown_s: (f64, f64),
    /// The angles at the top and at the bottom.
    degrees: (f32, f32),
    phase_title: &'static str,
    peak_title: &'static str,
    /// The unit of the lags, and how many make a second.
    unit: (&'static str, f32),
}

const DCF77: Look = Look {
    shown_s: (0.82, 0.7),
    degrees: (45.0, -45.0),
    phase_title: "The carrier's phase from 180 to 300 ms of one second, where the chips begin",
    peak_title: "Correlation with the chips",
    unit: ("ms", 1000.0),
};

const WWVB: Look = Look {
    shown_s: (30.0, 0.0),
    degrees: (270.0, -90.0),
    phase_title: "The carrier's phase over 30 s",
    peak_title: "Correlation with the sync word",
    unit: ("s", 1.0),
};

/// What was seen as the last second with a peak ended.
struct Sight {
    /// The recovered carrier, as [`PHASE_WIDTH`] points at most.
    carrier: Vec<Complex32>,
    peak: Vec<(f32, f32)>,
    bound: Duration,
}

/// Follows the phase code of one station.
pub(super) trait Watch: Send {
    fn hear(&mut self, heard: &Heard<'_>);

    /// Draws from `top` down, if the code was found, and says where it ends.
    fn draw(&self, canvas: &mut Canvas, top: usize) -> usize;
}

/// There is none unless the station has a phase code and the signal is audio.
pub(super) fn watch(station: StationName, form: Form) -> Option<Box<dyn Watch>> {
    let Form::Audio { rate, .. } = form else { return None };
    match station {
        StationName::DCF77 => Some(Box::new(Watcher::<Dcf77>::new(rate, &DCF77))),
        StationName::WWVB => Some(Box::new(Watcher::<Wwvb>::new(rate, &WWVB))),
        _ => None,
    }
}

struct Watcher<S: PhaseCoded> {
    look: &'static Look,
    rate: Rate,
    /// The front, and the frequency that it listens at. Its time begins anew with each tuning.
    front: Option<(Front<S, Complex32>, f64)>,
    /// The latest bins of the recovered carrier, and how many there have been.
    bins: VecDeque<Complex32>,
    count: usize,
    sight: Option<Sight>,
}

impl<S: PhaseCoded> Watcher<S> {
    const BIN_HZ: f64 = Front::<S, Complex32>::BIN_HZ as f64;

    fn new(rate: Rate, look: &'static Look) -> Self {
        Self { look, rate, front: None, bins: VecDeque::new(), count: 0, sight: None }
    }

    fn take(&mut self, samples: &[Complex32]) {
        let Some((front, _)) = &mut self.front else { return };
        let mut latest = None;
        let watch = |bin| {
            self.bins.push_back(bin);
            self.count += 1;
        };
        front.process_watched(samples, watch, |second| latest = Some(second));
        if let Some(second) = latest.filter(|second| second.is_heard && front.correlation().next().is_some())
        {
            let peak = front.correlation().collect();
            self.sight = Some(Sight { peak, carrier: self.shown(&second), bound: second.uncertainty });
        }
        let kept = ((self.look.shown_s.0 + 1.0) * Self::BIN_HZ) as usize;
        self.bins.drain(..self.bins.len().saturating_sub(kept));
    }

    fn shown(&self, second: &Second) -> Vec<Complex32> {
        let place = |before_s: f64| {
            let bin = ((second.end.as_secs_f64() - before_s) * Self::BIN_HZ) as usize;
            self.bins.len().saturating_sub(self.count.saturating_sub(bin))
        };
        let bins: Vec<Complex32> =
            self.bins.range(place(self.look.shown_s.0)..place(self.look.shown_s.1)).copied().collect();
        // Sums of three bins take out most of the image that real audio has.
        let bins: Vec<Complex32> = bins.windows(3).map(|bins| bins.iter().sum()).collect();
        bins.chunks(bins.len().div_ceil(PHASE_WIDTH).max(1)).map(|bins| bins.iter().sum()).collect()
    }
}

impl<S: PhaseCoded> Watch for Watcher<S> {
    fn hear(&mut self, heard: &Heard<'_>) {
        for &(hz, samples) in heard.tuned {
            if self.front.as_ref().is_none_or(|&(_, tuned)| tuned != hz) {
                self.front = Front::new(self.rate, hz).ok().map(|front| (front, hz));
                (self.bins, self.count) = (VecDeque::new(), 0);
            }
            let samples: Vec<Complex32> = match samples {
                Samples::Iq(samples) => samples.to_vec(),
                // A carrier that has been detected has no phase.
                Samples::Real(_) if hz == 0.0 => continue,
                Samples::Real(samples) => samples.iter().map(Complex32::from).collect(),
            };
            // Under a second at a time, so that what is shown of a second is still there.
            samples.chunks((self.rate.as_f64() / 2.0) as usize).for_each(|samples| self.take(samples));
        }
    }

    fn draw(&self, canvas: &mut Canvas, top: usize) -> usize {
        let Some(sight) = &self.sight else { return top };
        let phase = Area { x: LEFT, y: top + 2 * LINE, width: PHASE_WIDTH, height: HEIGHT };
        draw_phase(canvas, phase, self.look, sight);
        draw_peak(
            canvas,
            Area { x: phase.x + phase.width + GAP, width: PEAK_WIDTH, ..phase },
            self.look,
            sight,
        );
        phase.y + phase.height + LINE
    }
}

fn draw_phase(canvas: &mut Canvas, area: Area, look: &Look, sight: &Sight) {
    heading(canvas, area, look.phase_title);
    let (top, bottom) = look.degrees;
    let row = |degrees: f32| {
        (((top - degrees) / (top - bottom)).clamp(0.0, 1.0) * (area.height - 2) as f32) as usize
    };
    for degrees in [0.75 * top + 0.25 * bottom, 0.25 * top + 0.75 * bottom] {
        label(canvas, area, row(degrees), &format!("{degrees} deg"));
    }
    // The angle of a reduced carrier is mostly noise, so it is drawn pale.
    let full = sight.carrier.iter().map(|bin| bin.norm()).fold(f32::MIN_POSITIVE, f32::max);
    let mut last = None;
    for (n, bin) in sight.carrier.iter().enumerate() {
        let degrees = bin.arg().to_degrees();
        let degrees = if degrees < bottom && degrees + 360.0 <= top { degrees + 360.0 } else { degrees };
        let (x, y) = (area.x + n * (area.width - 1) / sight.carrier.len(), area.y + row(degrees));
        let from = last.replace(y).unwrap_or(y);
        canvas.fill(
            Area { x, y: y.min(from), width: 2, height: 2 + y.abs_diff(from) },
            Colour::PANEL.towards(SIGNAL, 0.2 + bin.norm() / full),
        );
    }
    let bound = format!("by its phase code, that second began within {:.1?}", sight.bound).replace('µ', "u");
    canvas.text(area.x, area.y + area.height + 2, Colour::FAINT, &bound);
}

fn draw_peak(canvas: &mut Canvas, area: Area, look: &Look, sight: &Sight) {
    heading(canvas, area, look.peak_title);
    let top = sight.peak.iter().map(|(_, value)| value.abs()).fold(f32::MIN_POSITIVE, f32::max);
    // There is room below zero for two thirds of the peak.
    let row = |value: f32| ((0.6 * (1.0 - value / top)).min(1.0) * area.height as f32) as usize;
    label(canvas, area, 0, &format!("{top:.2}"));
    label(canvas, area, row(0.0), "0");
    let step = area.width / sight.peak.len();
    let left = area.x + area.width % sight.peak.len() / 2;
    for (n, &(_, value)) in sight.peak.iter().enumerate() {
        let (from, to) = (row(value.max(0.0)), row(value.min(0.0)));
        canvas.fill(
            Area { x: left + n * step, y: area.y + from, width: step - 1, height: (to - from).max(1) },
            BARS,
        );
    }
    let (name, in_second) = look.unit;
    for n in [0, sight.peak.len() / 2, sight.peak.len() - 1] {
        let text = format!("{:.1} {name}", sight.peak[n].0 * in_second).replace(".0 ", " ");
        let x = (left + n * step + step / 2 - canvas::width(&text) / 2)
            .min(area.x + area.width - canvas::width(&text));
        canvas.text(x, area.y + area.height + 2, Colour::FAINT, &text);
    }
}

/// Writes a label that ends just left of a row of the area.
fn label(canvas: &mut Canvas, area: Area, row: usize, text: &str) {
    let y = area.y + row;
    canvas.text(area.x.saturating_sub(canvas::width(text) + 8), y - LETTER.1 / 2, Colour::FAINT, text);
    canvas.fill(Area { x: area.x - 4, y, width: 4, height: 1 }, Colour::FAINT);
}

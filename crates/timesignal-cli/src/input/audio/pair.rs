//! Tells IQ from stereo.

use num_complex::Complex64;
use timesignal::Rate;

use super::Take;

/// IQ pairs turn in circles, and measure 0. Stereo pairs of one sound lie on a line, and measure 1.
const FLATTEST_IQ: f64 = 0.7;
/// What a mean over this long lets through is below the range of audio.
const SLOW_SECONDS: f64 = 0.05;
/// A keyed carrier at 0 Hz need not turn, but at least this share of its variance is slow.
const LEAST_SLOW_SHARE: f64 = 0.25;

/// IQ, or else the louder channel.
pub(super) fn judge(frames: &[[f32; 2]], rate: Rate) -> Take {
    let complex = |&[i, q]: &[f32; 2]| Complex64::new(i.into(), q.into());
    let mean = |frames: &[[f32; 2]]| frames.iter().map(complex).sum::<Complex64>() / frames.len() as f64;
    let offset = mean(frames);
    let swings = || frames.iter().map(|frame| complex(frame) - offset);
    let power: f64 = swings().map(|swing| swing.norm_sqr()).sum();
    let square: Complex64 = swings().map(|swing| swing * swing).sum();
    let span = (rate.as_f64() * SLOW_SECONDS).ceil() as usize;
    let slow: f64 =
        frames.chunks_exact(span).map(|part| (mean(part) - offset).norm_sqr() * span as f64).sum();
    if square.norm() < FLATTEST_IQ * power || slow > LEAST_SLOW_SHARE * power {
        Take::Iq
    } else {
        Take::Channel(usize::from(square.re < 0.0))
    }
}

//! Finds how far a sideband radio has moved the audio, from where the 100 Hz code is.
//!
//! The code is the one line of the spectrum that is keyed once a second. It is watched for around 100 Hz, and 100 Hz
//! above the steadiest tone, which may be the carrier. The ticks have no say, so a shift cannot turn one station's
//! into the other's. One probe of the bank serves the three jobs in turn, a frame for each.

mod spectrum;
mod sweep;
mod watch;

use timesignal_dsp::math::{Phasor, ZERO};

use self::spectrum::POINTS;
use self::sweep::Sweep;
use self::watch::{Line, TENTHS, Watch};
use crate::bank::{CODE_HZ, PERIOD};

/// A watch sums this many slices into a point.
const POINT_MS: usize = PERIOD as usize / POINTS;
/// The jobs share no factor with the tenths, so each watch sees every tenth once in a round of so many frames.
const ROUND: u32 = 3 * TENTHS as u32;
/// The code's power over the carrier's is 1/16 as sent. Its pulses fill the frames only in part, and a radio's filter
/// may take either down.
const CODE_SHARE: core::ops::Range<f32> = 0.005..0.5;
/// With a carrier near 200 Hz, the line near 100 Hz is the lower sideband. The upper one has at least this share of it.
const TWIN_SHARE: f32 = 0.25;

#[derive(Clone, Copy, Debug)]
enum Job {
    Sweep,
    Near,
    Far,
}

#[derive(Clone, Debug)]
pub(crate) struct Scout {
    points: [Phasor; POINTS],
    filled: usize,
    /// Whether a slice of this frame was missing or passed over.
    is_cut: bool,
    /// Whether this round is passed over, which saves most of the work.
    pub(crate) is_resting: bool,
    /// Frames so far in this round.
    frame: u32,
    sweep: Sweep,
    near: Watch,
    far: Watch,
}

impl Scout {
    pub(crate) const NEW: Self = Self {
        points: [ZERO; POINTS],
        filled: 0,
        is_cut: false,
        is_resting: false,
        frame: 0,
        sweep: Sweep::NEW,
        near: Watch::new(CODE_HZ),
        far: Watch::new(CODE_HZ),
    };

    /// Where the probe must listen during this frame.
    pub(crate) fn probe_hz(&self) -> f32 {
        match self.job() {
            Job::Sweep => self.sweep.probe_hz(),
            Job::Near => self.near.centre_hz,
            Job::Far => self.far.centre_hz,
        }
    }

    /// Takes a slice of the probe. Gives whether it is time to [end the frame](Self::end_frame).
    #[inline]
    pub(crate) fn push(&mut self, probe: Phasor, is_blank: bool) -> bool {
        if self.is_resting {
            self.is_cut = true;
        } else if matches!(self.job(), Job::Sweep) {
            self.add(self.filled, probe);
        } else {
            // A slice is shared between two points. Plain sums would fold the carrier's image onto the code.
            let (point, share) = (self.filled / POINT_MS, (self.filled % POINT_MS) as f32 / POINT_MS as f32);
            self.add(point, probe * (1.0 - share));
            self.add(point + 1, probe * share);
        }
        self.is_cut |= is_blank;
        self.filled += 1;
        self.filled == PERIOD as usize
    }

    /// Gives whether the frame ends a round, after which there may be a new [shift](Self::find_shift_hz).
    pub(crate) fn end_frame(&mut self) -> bool {
        let (job, points, tenth) = (self.job(), &mut self.points, self.frame as usize % TENTHS);
        match job {
            _ if self.is_cut => {}
            Job::Sweep => self.sweep.add(&spectrum::levels(points, 1)),
            Job::Near => self.near.add(tenth, &spectrum::levels(points, POINT_MS)),
            Job::Far => self.far.add(tenth, &spectrum::levels(points, POINT_MS)),
        }
        if let Some(hz) = self.sweep.take_new_carrier() {
            self.far.move_to(hz + CODE_HZ);
        }
        (self.points, self.filled, self.is_cut) = ([ZERO; POINTS], 0, false);
        self.frame = (self.frame + 1) % ROUND;
        self.frame == 0
    }

    /// By how much the audio is too high, if the code has been found.
    pub(crate) fn find_shift_hz(&mut self) -> Option<f32> {
        let near = self.near.find();
        // That may be the lower sideband, and WWV's ticks would then pass for WWVH's. So the upper one is looked for.
        self.sweep.suspect(near.map(|near| (near.hz + CODE_HZ, near.power / CODE_SHARE.end)));
        let is_code = |far: &Line| {
            CODE_SHARE.contains(&(far.power / self.sweep.carrier_power()))
                && near.is_none_or(|near| far.power > TWIN_SHARE * near.power)
        };
        self.far.find().filter(is_code).or(near).map(|line| line.hz - CODE_HZ)
    }

    #[inline]
    fn add(&mut self, point: usize, value: Phasor) {
        if let Some(point) = self.points.get_mut(point) {
            *point += value;
        }
    }

    #[inline]
    fn job(&self) -> Job {
        match self.frame % 3 {
            0 => Job::Sweep,
            1 => Job::Near,
            _ => Job::Far,
        }
    }
}

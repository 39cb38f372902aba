//! False pulses that come at one place in every second, as from a clock's own motor.

use timesignal_sos::BUCKETS;

/// No station has a pulse at one place, after its shortest, for this many seconds running; or if it has, the bucket
/// before has it too.
const RUN_S: u8 = 12;

/// For how many seconds each bucket has not been at rest.
#[derive(Clone, Debug)]
pub(crate) struct Blips([u8; BUCKETS]);

impl Blips {
    pub(crate) const NONE: Self = Self([0; BUCKETS]);

    /// Gives each bucket that is always above `threshold` the level of the one before. Those before bucket `first`
    /// are so lawfully, unless the station leaves out a pulse once in `gap_period_s`.
    pub(crate) fn bridge(
        &mut self,
        levels: &mut [i8; BUCKETS],
        threshold: i32,
        first: usize,
        gap_period_s: Option<u32>,
    ) {
        let longest_lawful_s = gap_period_s.unwrap_or(u8::MAX.into());
        let (mut before, mut lawful_left) = (levels[0], first);
        for (level, run) in levels.iter_mut().zip(&mut self.0) {
            *run = if i32::from(*level) > threshold { run.saturating_add(1) } else { 0 };
            if *run >= RUN_S && (lawful_left == 0 || u32::from(*run) > longest_lawful_s) {
                *level = before;
            }
            (before, lawful_left) = (*level, lawful_left.saturating_sub(1));
        }
    }
}

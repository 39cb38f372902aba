//! Tells a live signal from a recording or a backlog, and takes the waits of a pipe out of it.
//!
//! Each piece of signal gives a *lead*: UTC at its end, less the raw clock when it was captured or came. A wait only
//! ever lowers it, so the greatest lead of a second is the truest. For a live signal that hardly changes.

use std::time::Duration;

/// The greatest lead is taken of so many nanoseconds.
const WINDOW_NS: i128 = 900_000_000;
/// A lead is trusted when it has held for this long, and for this many windows.
const PROOF_NS: i128 = 8_000_000_000;
const PROOF_WINDOWS: u32 = 4;
/// A lead that was trusted rules out others for this long. After samples were lost, a receiver needs up to 150 s to
/// notice that its time is behind.
const MEMORY_NS: i128 = 300_000_000_000;
/// Two leads agree if they are this near, beyond the receiver's own uncertainty.
const JITTER_NS: i128 = 25_000_000;
/// The raw clock is off by one part in this many at most.
const WORST_CLOCK: i128 = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Wait,
    Unsteady,
    /// UTC in Unix nanoseconds is this far ahead of the raw clock.
    Lead(i128),
}

#[derive(Default)]
pub(super) struct Steady {
    /// When the window opened, and its greatest lead.
    window: Option<(i128, i128)>,
    run: Option<Run>,
}

/// Windows whose leads agree.
struct Run {
    first: i128,
    latest: i128,
    windows: u32,
    /// It follows theirs no faster than a clock can drift, so that a backlog cannot creep up on it.
    lead: i128,
}

impl Run {
    fn is_proven(&self) -> bool {
        self.latest - self.first >= PROOF_NS && self.windows >= PROOF_WINDOWS
    }
}

impl Steady {
    /// Forgets the leads of this window.
    pub(super) fn pause(&mut self) {
        self.window = None;
    }

    /// Takes the `lead` at `raw` nanoseconds.
    pub(super) fn take(&mut self, raw: i128, lead: i128, uncertainty: Duration) -> Verdict {
        let (opened, greatest) = self.window.get_or_insert((raw, lead));
        *greatest = lead.max(*greatest);
        if raw - *opened < WINDOW_NS {
            return Verdict::Wait;
        }
        let lead = *greatest;
        self.window = None;
        let fresh = Run { first: raw, latest: raw, windows: 1, lead };
        let Some(run) = self.run.as_mut().filter(|run| raw - run.latest < MEMORY_NS) else {
            self.run = Some(fresh);
            return Verdict::Wait;
        };
        let drift = (raw - run.latest).max(0) / WORST_CLOCK;
        if (lead - run.lead).abs() > JITTER_NS + uncertainty.as_nanos() as i128 + drift {
            if !run.is_proven() {
                *run = fresh;
            }
            return Verdict::Unsteady;
        }
        run.lead += (lead - run.lead).clamp(-drift, drift);
        (run.latest, run.windows) = (raw, run.windows.saturating_add(1));
        if run.is_proven() { Verdict::Lead(lead) } else { Verdict::Wait }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: i128 = 1_000_000;

    /// The seconds at which a lead is given, and that lead in ms, for ten pieces a second with these leads.
    fn sent(seconds: i128, lead_ms: impl Fn(i128) -> i128) -> Vec<(i128, i128)> {
        let mut steady = Steady::default();
        let verdict = |ms| match steady.take(ms * MS, lead_ms(ms) * MS, Duration::from_millis(1)) {
            Verdict::Lead(lead) => Some((ms / 1000, lead / MS)),
            _ => None,
        };
        (0..10 * seconds).map(|tenths| 100 * tenths).filter_map(verdict).collect()
    }

    #[test]
    fn the_least_wait_of_each_second_counts() {
        let sent = sent(20, |ms| 700 - ms % 500);
        assert_eq!(sent, (8..20).map(|second| (second, 700)).collect::<Vec<_>>());
    }

    #[test]
    fn a_recording_that_is_played_too_fast_or_too_slowly_gives_nothing() {
        for percent in [-50, -1, 1, 10_000] {
            assert_eq!(sent(600, |ms| ms * percent / 100), [], "{percent} %");
        }
        assert!(sent(600, |ms| ms / 5000).len() > 590, "a raw clock that is 200 ppm off");
    }

    #[test]
    fn a_backlog_or_lost_samples_give_nothing_until_the_receiver_has_had_time_to_notice() {
        let mended = sent(200, |ms| if (20_000..170_000).contains(&ms) { -1000 } else { 0 });
        assert!(mended.iter().all(|&(_, lead)| lead == 0) && mended.contains(&(170, 0)));
        let lasting = sent(400, |ms| if ms >= 20_000 { -1000 } else { 0 });
        assert_eq!(lasting.iter().find(|&&(_, lead)| lead != 0), Some(&(327, -1000)));
    }

    #[test]
    fn a_creeping_backlog_is_not_followed() {
        assert!(sent(300, |ms| -(ms - 20_000).max(0) / 100).iter().all(|&(_, lead)| lead > -200));
    }
}

//! Whether a candidate that beats its rivals also explains the signal.
//!
//! A lead alone says little: even random data has a best reading. So the window is played again, through the same
//! verifier that follows a lock.

use crate::Code;
use crate::evidence::{FINE_BIT, FINE_NAT, NAT, cost};
use crate::history::History;
use crate::search::{Candidate, Setback};
use crate::verify::Verifier;

/// This many seconds make one step.
const SECONDS_PER_STEP: u8 = 20;
/// The bits of the time must gain as much as this many tenths of a flawless frame. One frame of random data is
/// valid once in a thousand.
const GAIN_TENTHS: i32 = 18;
/// With a hint that agrees, chance has one time to hit instead of any.
const HINTED_GAIN_TENTHS: i32 = 9;
/// The cost may be twice what the noise explains, and this much more: one sure reading that is wrong.
const SLACK: i32 = 8 * FINE_NAT;

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// The number of the second to come.
    next: u32,
    /// The gain that is still missing.
    missing: i32,
    /// The cost beyond what the noise explains.
    excess: i32,
}

impl Trial {
    /// Puts `verifier` at the start of the candidate's window.
    pub(crate) fn begin(
        code: &Code,
        verifier: &mut Verifier,
        candidate: &Candidate,
        is_hinted: bool,
    ) -> Self {
        verifier.start(code, candidate.minute, candidate.window.second, Some(candidate.is_summer));
        let tenths = if is_hinted { HINTED_GAIN_TENTHS } else { GAIN_TENTHS };
        Self {
            next: candidate.window.start,
            missing: code.time_bits() as i32 * (FINE_BIT * tenths / 10),
            excess: 0,
        }
    }

    /// Gives `true` once the verifier has reached the present and the candidate has passed.
    pub(crate) fn step(
        &mut self,
        code: &Code,
        history: &History,
        verifier: &mut Verifier,
    ) -> Result<bool, Setback> {
        for _ in 0..SECONDS_PER_STEP {
            if self.next == history.end() {
                return self.verdict(code, verifier).map(|()| true);
            }
            let soft = history.get(self.next);
            self.next = self.next.wrapping_add(1);
            for (bit, is_b) in verifier.time_bits(code).into_iter().zip([false, true]) {
                if let Some(bit) = bit {
                    let evidence = soft.bit(is_b);
                    self.missing -= evidence.gain(bit);
                    self.excess +=
                        cost(evidence.value(), bit) * (FINE_NAT / NAT) - 2 * evidence.expected_cost();
                }
            }
            verifier.push(code, soft).map_err(|_| Setback::MISFIT)?;
        }
        Ok(false)
    }

    fn verdict(&self, code: &Code, verifier: &Verifier) -> Result<(), Setback> {
        if self.excess > SLACK || verifier.has_dissent(code) {
            Err(Setback::MISFIT)
        } else if self.missing > 0 || !verifier.is_confirmed() {
            Err(Setback::NEARLY)
        } else {
            Ok(())
        }
    }
}

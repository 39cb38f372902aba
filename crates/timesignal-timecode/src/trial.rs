//! Whether a candidate that beats its rivals also explains the signal.
//!
//! A lead alone says little: even random data has a best reading. So the window is played again, through the same
//! verifier that follows a lock.

use crate::Code;
use crate::evidence::{FINE_BIT, FINE_NAT};
use crate::history::History;
use crate::search::Setback;
use crate::verify::Verifier;

/// This many seconds make one step.
const SECONDS_PER_STEP: u8 = 20;
/// The bits of the time must gain as much as this many tenths of a flawless frame. One frame of random data is
/// valid once in a thousand.
const GAIN_TENTHS: i32 = 18;
/// With a hint that agrees, chance has one time to hit instead of any.
const HINTED_GAIN_TENTHS: i32 = 9;
/// The cost may be twice what the noise explains, and this much more: less than one sure reading that is wrong.
const SLACK: i32 = 6 * FINE_NAT;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// How many of the history's latest seconds the verifier has yet to take.
    pub(crate) behind: u16,
    pub(crate) is_hinted: bool,
}

impl Trial {
    /// Gives `true` once the verifier has reached the present and the candidate has passed.
    pub(crate) fn step<const SECONDS: usize>(
        &mut self,
        code: &Code,
        history: &History<SECONDS>,
        verifier: &mut Verifier,
    ) -> Result<bool, Setback> {
        for _ in 0..SECONDS_PER_STEP {
            if self.behind == 0 {
                return self.verdict(code, verifier).map(|()| true);
            }
            verifier
                .push(code, history.get(history.place(self.behind.into())))
                .map_err(|_| Setback::MISFIT)?;
            self.behind -= 1;
        }
        Ok(false)
    }

    fn verdict(&self, code: &Code, verifier: &Verifier) -> Result<(), Setback> {
        let tenths = if self.is_hinted { HINTED_GAIN_TENTHS } else { GAIN_TENTHS };
        if verifier.fit.excess > SLACK {
            Err(Setback::MISFIT)
        } else if 10 * verifier.fit.gain < tenths * FINE_BIT * code.time_bits() as i32
            || !verifier.is_confirmed()
        {
            Err(Setback::NEARLY)
        } else {
            Ok(())
        }
    }
}

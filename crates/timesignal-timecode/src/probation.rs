//! How long the search's winner has stood, and so how much may be forgiven it.
//!
//! A margin is only as good as the evidence is honest, and a burst of noise can look like a clean pulse. A wrong winner
//! loses its lead as more is heard, so where there is cause for doubt the engine waits.

/// A winner whose zone the law does not expect waits this long. MSF's zone is one bit without parity.
const ODD_ZONE_S: u16 = 600;
/// This long a wait clears any other doubt.
const FULL_TERM_S: u16 = 150;
/// Two readings of each bit take this long, and no winner rests on less.
const TWO_READINGS_S: usize = 130;
/// More blunders than this are no accident, unless the noise explains them.
const FEW: u8 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Probation {
    /// The low bits of the present second, by the latest winner.
    winner: u16,
    stood_s: u16,
}

impl Probation {
    pub(crate) const NONE: Self = Self { winner: 0, stood_s: 0 };

    pub(crate) fn pass_second(&mut self) {
        self.winner = self.winner.wrapping_add(1);
        self.stood_s += u16::from(self.stood_s < ODD_ZONE_S);
    }

    /// Takes a winner, by the low bits of its count of the present second. Tells whether it may be tried.
    pub(crate) fn admits(&mut self, winner: u16, has_odd_zone: bool) -> bool {
        if winner != self.winner {
            *self = Self { winner, stood_s: 0 };
        }
        !has_odd_zone || self.stood_s == ODD_ZONE_S
    }

    /// Whether the winner need wait no longer, after so many `blunders` in a window of `window_s`.
    pub(crate) fn clears(&self, window_s: usize, blunders: u8, is_surprising: bool) -> bool {
        // One blunder asks for a third reading of each bit, and more ask for a fourth.
        let heard_s = window_s.max(TWO_READINGS_S + usize::from(self.stood_s));
        let is_heard_out = heard_s >= TWO_READINGS_S + 60 * usize::from(blunders.min(2));
        self.stood_s >= FULL_TERM_S || (is_heard_out && (blunders <= FEW || !is_surprising))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The wait of a winner that wins a window of `window_s` in every second.
    fn wait_s(window_s: usize, blunders: u8, is_surprising: bool, has_odd_zone: bool) -> usize {
        let mut probation = Probation::NONE;
        // Another has stood for long.
        (0..1000).for_each(|_| probation.pass_second());
        let refusals = (0..).map(|n| u16::MAX.wrapping_add(n)).take_while(|&winner| {
            let is_cleared =
                probation.admits(winner, has_odd_zone) && probation.clears(window_s, blunders, is_surprising);
            probation.pass_second();
            !is_cleared
        });
        refusals.count()
    }

    #[test]
    fn the_wait_grows_with_the_doubt() {
        assert_eq!([0, 1, 2, 9].map(|blunders| wait_s(120, blunders, false, false)), [0, 60, 120, 120]);
        assert_eq!([0, 1, 2, 9].map(|blunders| wait_s(250, blunders, false, false)), [0; 4]);
        assert_eq!([4, 5].map(|blunders| wait_s(2000, blunders, true, false)), [0, 150]);
        assert_eq!(wait_s(2000, 0, false, true), 600);
    }
}

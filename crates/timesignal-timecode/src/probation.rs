//! How long the search's winner must stand before it is tried.

/// Of two winners one is a lie, so the evidence can lie by a whole margin. The second waits until a short window holds
/// none of the seconds that first spoke for it.
const OUSTER_S: i16 = 180;
/// A winner whose zone the law does not expect waits longer. MSF's zone is one bit without parity.
const ODD_ZONE_S: i16 = 600;
/// A winner is mature when each of its bits has been read four times: in a window this long,
const MATURE_WINDOW_S: usize = 250;
/// or in the shortest one and this much after it.
const MATURE_S: i16 = 120;
const NO_WINNER: i16 = i16::MIN;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Probation {
    /// The low bits of the present second, by the latest winner.
    winner: u16,
    /// The seconds for which it has stood. An ouster begins below zero.
    stood_s: i16,
}

impl Probation {
    pub(crate) const NONE: Self = Self { winner: 0, stood_s: NO_WINNER };

    pub(crate) fn pass_second(&mut self) {
        self.winner = self.winner.wrapping_add(1);
        self.stood_s += i16::from((-OUSTER_S..ODD_ZONE_S).contains(&self.stood_s));
    }

    /// Takes a winner, by the low bits of its count of the present second. Tells whether it has stood long enough.
    pub(crate) fn admits(&mut self, winner: u16, has_odd_zone: bool) -> bool {
        if self.stood_s == NO_WINNER {
            self.stood_s = 0;
        } else if winner != self.winner {
            self.stood_s = -OUSTER_S;
        }
        self.winner = winner;
        self.stood_s >= if has_odd_zone { ODD_ZONE_S } else { 0 }
    }

    /// Whether the winner is mature, now that it has won a window of `window_s`.
    pub(crate) fn is_mature(&self, window_s: usize) -> bool {
        window_s >= MATURE_WINDOW_S || self.stood_s >= MATURE_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds for which a winner is refused, if it wins in each of them.
    fn wait(probation: &mut Probation, first: u16, has_odd_zone: bool) -> usize {
        let refusals = (0..).map(|n| first.wrapping_add(n)).take_while(|&winner| {
            let is_refused = !probation.admits(winner, has_odd_zone);
            probation.pass_second();
            is_refused
        });
        refusals.count()
    }

    #[test]
    fn a_first_winner_waits_only_in_an_odd_zone() {
        assert_eq!(wait(&mut { Probation::NONE }, 7, false), 0);
        assert_eq!(wait(&mut { Probation::NONE }, u16::MAX, true), 600);
    }

    #[test]
    fn a_winner_waits_that_ousts_another() {
        let mut probation = Probation::NONE;
        assert_eq!(wait(&mut probation, 7, false), 0);
        assert_eq!(wait(&mut probation, 8, false), 0);
        assert_eq!(wait(&mut probation, 3609, false), 180);
    }
}

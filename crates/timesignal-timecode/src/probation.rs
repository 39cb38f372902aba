//! How long the search's winner must stand before it is tried.

/// A winner that ousts another shows that the evidence can lie by a whole margin, as it does in noise that looks like
/// clean pulses. It waits until a short window holds none of the seconds that first spoke for it.
const OUSTER_S: u16 = 180;
/// A winner whose zone the law does not expect waits longer. MSF's zone is one bit without parity.
const ODD_ZONE_S: u16 = 600;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Probation {
    /// The low bits of the present second, by the latest winner.
    winner: u16,
    /// One more than the seconds that it has yet to wait; 0 before there is one.
    wait_s: u16,
}

impl Probation {
    pub(crate) const NONE: Self = Self { winner: 0, wait_s: 0 };

    pub(crate) fn pass_second(&mut self) {
        self.winner = self.winner.wrapping_add(1);
        self.wait_s -= u16::from(self.wait_s > 1);
    }

    /// Takes a winner, by the low bits of its count of the present second. Tells whether it has stood long enough.
    pub(crate) fn admits(&mut self, winner: u16, has_odd_zone: bool) -> bool {
        if self.wait_s == 0 || winner != self.winner {
            let ouster_s = if self.wait_s == 0 { 0 } else { OUSTER_S };
            *self = Self { winner, wait_s: 1 + if has_odd_zone { ODD_ZONE_S } else { ouster_s } };
        }
        self.wait_s == 1
    }
}

//! When to search, and how much of the history.

/// The shortest window that is cut from a longer history: two readings of every bit, and a little more.
const SHORT_WINDOW_S: usize = 128;
/// The oldest seconds of the history are left out of a window, so a search may run this long before it is dropped.
pub(crate) const SEARCH_TIME_S: usize = 8;
/// After a search the engine rests, so that it takes this many steps a second on average.
const STEPS_PER_SECOND: u8 = 3;
/// It takes more until the history is this long, since most signals lock by then.
const EAGER_S: usize = 400;
const EAGER_STEPS_PER_SECOND: u8 = 7;

#[derive(Clone, Debug)]
pub(crate) struct Pace {
    searches: u8,
    /// Steps taken that no second has paid for yet.
    debt: u8,
}

impl Pace {
    pub(crate) const NEW: Self = Self { searches: 0, debt: 0 };

    pub(crate) fn count_step(&mut self) {
        self.debt = self.debt.saturating_add(1);
    }

    /// Lets a second pass, and tells whether a search is due in a history of `len` seconds.
    pub(crate) fn pass_second(&mut self, len: usize) -> bool {
        self.debt =
            self.debt.saturating_sub(if len < EAGER_S { EAGER_STEPS_PER_SECOND } else { STEPS_PER_SECOND });
        self.debt == 0
    }

    /// The length of the next search's window.
    ///
    /// Every other one is the `longest`. The rest find a good signal behind a bad past, in short windows: those of
    /// twice the length come half as often.
    pub(crate) fn next_window(&mut self, longest: usize) -> usize {
        self.searches = self.searches.wrapping_add(1);
        let factor = usize::from(self.searches & self.searches.wrapping_neg()) / 2;
        let len = SHORT_WINDOW_S * factor;
        if factor == 0 || len + len / 2 >= longest { longest } else { len }
    }
}

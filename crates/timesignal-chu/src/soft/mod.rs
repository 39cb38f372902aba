//! The path that fixes come from. It keeps every bit as a log-likelihood, and decides once a minute.
//!
//! `finder` spots the steady mark before a burst, `reader` turns the burst into a `reading`, `gather` lines up the
//! readings of a minute, `timing` fits a line to their times, and `history` weighs the minutes together.

mod bits;
mod finder;
mod gather;
mod history;
mod reader;
mod reading;
mod timing;
mod windows;

pub(crate) use finder::Finder;
pub(crate) use gather::{Gatherer, Summary};
pub(crate) use history::History;
pub(crate) use reading::Reading;
pub(crate) use timing::Timing;

/// Log-likelihoods are counted in quarters of a nat.
const NAT: i32 = 4;

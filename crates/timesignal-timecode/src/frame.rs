//! One minute's code, read on its own.

use core::fmt::Debug;

use timesignal_core::{Century, Notices, Utc};

use crate::{ParseError, Symbol, Symbols};

/// The checked content of one minute.
///
/// Implement it for a station of your own. Items that later versions add will have defaults.
pub trait MinuteFrame: Copy + Debug + PartialEq + Send + Sync + 'static {
    /// The seconds that show where a minute lies and carry no data, each with its symbol. A negative second counts
    /// from the minute's end.
    const LANDMARKS: &'static [(i8, Symbol)];

    /// Reads the symbols of one minute, from second 0 to its last second.
    ///
    /// A frame that passes is not yet a time to trust: a misread bit can make another valid frame.
    ///
    /// # Errors
    ///
    /// The first check that fails.
    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError>;

    /// The symbols that the station sends for this frame.
    fn emit(&self) -> Symbols;

    /// The start of the UTC minute during which the frame is sent, if the frame tells it.
    fn sent(&self) -> Option<Utc>;

    /// What the frame says besides the time.
    fn notices(&self) -> Notices;
}

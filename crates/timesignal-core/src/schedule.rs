//! When summer time next begins or ends.

/// The next change of summer time in the United States, as WWVB's phase code announces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Schedule {
    /// Summer time begins when that date next comes.
    Begins {
        /// The month, 3 or 4.
        month: u8,
        /// The day of the month, which is a Sunday.
        day: u8,
        /// The hour by local clocks before the change, 1 to 3.
        hour: u8,
    },
    /// Summer time ends when that date next comes.
    Ends {
        /// The month, 10 or 11.
        month: u8,
        /// The day of the month, which is a Sunday.
        day: u8,
        /// The hour by local clocks before the change, 1 to 3.
        hour: u8,
    },
    /// The change comes at a time that the code has no word for.
    Unlisted,
    /// There is no summer time this year.
    NoSummer,
    /// Summer time holds all year.
    AlwaysSummer,
}

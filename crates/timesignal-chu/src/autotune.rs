//! Chooses the frequency that is heard best.

/// The most frequencies that any station has.
const MOST: usize = 6;
/// A frequency is judged by so many of its latest minutes, so that one fade does not condemn it.
const REMEMBERED: usize = 3;
/// The minutes on the best frequency between two looks at another.
const DWELL: u8 = 4;

#[derive(Clone, Copy, Debug)]
struct Channel {
    /// The latest first.
    qualities: [u8; REMEMBERED],
    /// How many of them have been measured.
    heard: u8,
    minutes_away: u16,
}

impl Channel {
    /// The mean quality in sixths, so that a frequency with one good minute can beat one with three poor ones.
    fn merit(&self) -> u16 {
        self.qualities.iter().map(|&quality| u16::from(quality)).sum::<u16>() * 6
            / u16::from(self.heard.max(1))
    }
}

/// Hops between a station's frequencies as the ionosphere changes.
///
/// While nothing is heard, each frequency gets a minute in turn. After that the best gets four minutes of five, and
/// the fifth goes to the one that has waited longest. A silent minute on the best frequency brings that look forward.
/// It only names frequencies: give them to a [`Radio`](crate::civ::Radio), or to any other.
///
/// ```
/// use timesignal_chu::Autotune;
///
/// let mut autotune = Autotune::chu();
/// assert_eq!(autotune.hz(), 3_330_000);
/// assert_eq!(autotune.next_minute(0), 7_850_000);
/// assert_eq!(autotune.next_minute(80), 7_850_000);
/// ```
#[derive(Clone, Debug)]
pub struct Autotune {
    frequencies: &'static [u32],
    channels: [Channel; MOST],
    current: usize,
    /// The minutes on the best frequency since the last look at another.
    dwelt: u8,
}

impl Autotune {
    /// For 3330, 7850 and 14 670 kHz.
    pub const fn chu() -> Self {
        Self::on(&[3_330_000, 7_850_000, 14_670_000])
    }

    /// For 2.5, 5, 10, 15 and 20 MHz.
    pub const fn wwv() -> Self {
        Self::on(&[2_500_000, 5_000_000, 10_000_000, 15_000_000, 20_000_000])
    }

    /// For 2.5, 5, 10 and 15 MHz.
    pub const fn wwvh() -> Self {
        Self::on(&[2_500_000, 5_000_000, 10_000_000, 15_000_000])
    }

    /// For one to six frequencies of your own, in hertz. There is none for any other number.
    pub const fn new(frequencies: &'static [u32]) -> Option<Self> {
        if matches!(frequencies.len(), 1..=MOST) { Some(Self::on(frequencies)) } else { None }
    }

    const fn on(frequencies: &'static [u32]) -> Self {
        let unheard = Channel { qualities: [0; REMEMBERED], heard: 0, minutes_away: 0 };
        Self { frequencies, channels: [unheard; MOST], current: 0, dwelt: 0 }
    }

    /// The carrier to listen to now, in hertz.
    pub fn hz(&self) -> u32 {
        self.frequencies.get(self.current).copied().unwrap_or_default()
    }

    /// Its number from 0, as [`Clockstats::channel`](crate::Clockstats::channel) takes it.
    pub const fn channel(&self) -> u8 {
        self.current as u8
    }

    /// Takes the [quality](timesignal_core::Status::quality) of the minute on [`hz`](Self::hz), and gives the next
    /// frequency.
    ///
    /// Call it once a minute. For CHU, call it on each fix, which follows the bursts, and by a timer while none come.
    pub fn next_minute(&mut self, quality: u8) -> u32 {
        for (number, channel) in self.channels.iter_mut().enumerate() {
            channel.minutes_away = channel.minutes_away.saturating_add(1);
            if number == self.current {
                channel.qualities.rotate_right(1);
                channel.qualities[0] = quality;
                (channel.heard, channel.minutes_away) = ((channel.heard + 1).min(REMEMBERED as u8), 0);
            }
        }
        // Of equals the last is taken, so count down to favour the lowest.
        let channels = self.channels.iter().take(self.frequencies.len()).enumerate().rev();
        let best =
            channels.clone().max_by_key(|&(number, channel)| (channel.merit(), number == self.current));
        let is_worth_it = |&(number, channel): &(usize, &Channel)| {
            channel.merit() > 0 && self.dwelt < DWELL && (quality > 0 || number != self.current)
        };
        let best = best.filter(is_worth_it);
        self.dwelt = if best.is_some() { self.dwelt + 1 } else { 0 };
        let next = best.or_else(|| channels.max_by_key(|(_, channel)| channel.minutes_away));
        self.current = next.map_or(0, |(number, _)| number);
        self.hz()
    }
}

//! Turns the bits of the chips into evidence about the amplitude code.
//!
//! They repeat that code only in seconds 15 to 58, and a radio may have inverted them. So the chance of each second of
//! the minute is kept, in either sense, from the ten ones and six zeros that mark the minute and from how the two
//! codes agree. A bit counts as far as it is likely to be a repeat.

use libm::logf;
use timesignal_dsp::math::peak;

use super::frame::{DATA, ONES};
use super::pulses::Pulse;
use crate::odds::{chance, evidence, within};

const SECONDS: usize = 60;
/// The chance that a second is any other than the next. It lets a leap second or a splice be followed.
const SLIP: f32 = 1e-9;
/// The most evidence that one second gives for the end of the minute.
const MOST_NATS: f32 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Marks {
    /// For each second that the next may be: its chance with the bits as they are, and with them inverted,
    chances: [[f32; 2]; SECONDS],
    /// and the evidence that has been given for it.
    given: [f32; SECONDS],
}

impl Marks {
    pub(super) const fn new() -> Self {
        Self { chances: [[0.5 / SECONDS as f32; 2]; SECONDS], given: [0.0; SECONDS] }
    }

    /// Adds what the `bit` of the chips says to what the `pulse` of the same second does.
    pub(super) fn join(&mut self, pulse: Pulse, bit: f32) -> Pulse {
        let (one, long) = (chance(bit), chance(pulse.is_long));
        let repeats = self.chances.iter().take(DATA.end).skip(DATA.start);
        let [plain, inverted] =
            repeats.fold([0.0; 2], |sum, chance| [sum[0] + chance[0], sum[1] + chance[1]]);
        let repeated = evidence(
            plain * one + inverted * (1.0 - one),
            plain * (1.0 - one) + inverted * one,
            (1.0 - plain - inverted).max(0.0) / 2.0,
        );

        for (second, [plain, inverted]) in self.chances.iter_mut().enumerate() {
            let expected =
                if DATA.contains(&second) { long } else { f32::from(u8::from(ONES.contains(&second))) };
            let agreement = one * expected + (1.0 - one) * (1.0 - expected);
            (*plain, *inverted) = (*plain * agreement + SLIP, *inverted * (1.0 - agreement) + SLIP);
        }
        let total: f32 = self.chances.as_flattened().iter().sum();
        self.chances.as_flattened_mut().iter_mut().for_each(|chance| *chance /= total);

        let is_last = self.news_of_last();
        self.chances.rotate_right(1);
        self.given.rotate_right(1);
        Pulse { is_long: pulse.is_long + repeated, is_missing: pulse.is_missing + is_last }
    }

    /// The evidence that this second is the minute's last, less what was given for that in earlier minutes. So the
    /// engine, which sums over the minutes, counts each mark once.
    fn news_of_last(&mut self) -> f32 {
        let [others @ .., last] = self.chances.map(|[plain, inverted]| plain + inverted);
        let lead = logf(last / peak(others).1).max(0.0);
        let [.., given] = &mut self.given;
        let news = within(lead - *given, -MOST_NATS, MOST_NATS);
        *given += news;
        news
    }
}

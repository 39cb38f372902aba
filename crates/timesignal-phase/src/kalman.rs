//! A Kalman filter for a value and its rate. It serves the carrier's phase and the start of the second.

/// How well a value and its change in one step are known. The owner keeps the two, and applies each [`Correction`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kalman {
    value: f32,
    both: f32,
    rate: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Correction {
    pub(crate) value: f32,
    pub(crate) rate: f32,
}

impl Kalman {
    /// The variances of the value and of the rate at the start.
    pub(crate) const fn new(value: f32, rate: f32) -> Self {
        Self { value, both: 0.0, rate }
    }

    /// The variance of the value, `steps` from now.
    pub(crate) fn variance(&self, steps: f32) -> f32 {
        (self.value + steps * (2.0 * self.both + steps * self.rate)).max(0.0)
    }

    pub(crate) const fn rate_variance(&self) -> f32 {
        self.rate
    }

    /// Goes a step on, in which the value and the rate wander with these variances.
    pub(crate) fn step(&mut self, value_wander: f32, rate_wander: f32) {
        *self = Self {
            value: self.variance(1.0) + value_wander,
            both: self.both + self.rate,
            rate: self.rate + rate_wander,
        };
    }

    /// Takes it that the value `steps` from now is larger than expected by `error`, measured with this `variance`.
    pub(crate) fn measure(&mut self, steps: f32, error: f32, variance: f32) -> Correction {
        let total = self.variance(steps) + variance;
        let (with_value, with_rate) = (self.value + steps * self.both, self.both + steps * self.rate);
        let (value_gain, rate_gain) = (with_value / total, with_rate / total);
        self.value = (self.value - value_gain * with_value).max(0.0);
        self.both -= value_gain * with_rate;
        self.rate = (self.rate - rate_gain * with_rate).max(0.0);
        Correction { value: value_gain * error, rate: rate_gain * error }
    }

    /// Multiplies all variances, because the measurements show that they are too small.
    pub(crate) fn doubt(&mut self, factor: f32) {
        *self = Self { value: self.value * factor, both: self.both * factor, rate: self.rate * factor };
    }
}

//! The temperature of an annealer.

use super::Meter;

/// Geometric cooling, in cycles. A cycle takes a number of steps, or what is left of the budget if that is less; so a
/// small instance is annealed many times, and a large one once.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    hot: f64,
    cold: f64,
    steps: f64,
    first_step: u64,
    /// The shares of the budget at which this cycle began, and by which all must end.
    began: f64,
    end: f64,
    is_last: bool,
    cycle: u64,
}

impl Cooling {
    /// Cycles of this many steps from `hot` to `cold`.
    pub fn new(hot: f64, cold: f64, steps: f64) -> Self {
        let [hot, cold] = [hot, cold].map(|temperature| temperature.max(1e-9));
        Self { hot, cold, steps: steps.max(1.0), first_step: 0, began: 0.0, end: 1.0, is_last: false, cycle: 0 }
    }

    /// The same, but cold by this share of the budget.
    pub fn ending_at(self, end: f64) -> Self {
        Self { end, ..self }
    }

    /// The same, but hot now rather than at the first step.
    pub fn starting_at(self, meter: &Meter) -> Self {
        Self { first_step: meter.taken(), began: meter.used(), ..self }
    }

    /// The temperature now.
    pub fn temperature(&mut self, meter: &Meter) -> f64 {
        let by_steps = (meter.taken() - self.first_step) as f64 / self.steps;
        let by_budget = (meter.used() - self.began) / (self.end - self.began).max(1e-9);
        self.is_last = by_budget > by_steps;
        if by_steps >= 1.0 {
            (self.first_step, self.began, self.cycle) = (meter.taken(), meter.used(), self.cycle + 1);
            return self.hot;
        }
        self.hot * (self.cold / self.hot).powf(by_steps.max(by_budget).min(1.0))
    }

    /// How many cycles have ended.
    pub fn cycle(&self) -> u64 {
        self.cycle
    }

    /// Changes the first temperature of this cycle and later ones.
    pub fn reheat_to(&mut self, hot: f64) {
        self.hot = hot.max(1e-9);
    }

    /// Whether the budget will end this cycle.
    pub fn is_last(&self) -> bool {
        self.is_last
    }
}

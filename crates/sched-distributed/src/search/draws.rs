//! Draws: of a job's machine, and of a search's settings.

use sched_core::Time;
use sched_core::toolkit::Random;

pub(super) const DRAWS: usize = 16;

/// A machine is drawn about `e` times less often for each `spread` that it is slower.
pub(super) fn draws(options: &[(usize, Time)], spread: f64) -> [(usize, Time); DRAWS] {
    let weight = |option: &(usize, Time)| (1.0 + (option.1 - options[0].1) as f64 / (4.0 * spread).max(1.0)).powi(-4);
    let total: f64 = options.iter().map(weight).sum();
    std::array::from_fn(|draw| {
        let mut rest = total * (draw as f64 + 0.5) / DRAWS as f64;
        let is_drawn = |option: &&(usize, Time)| {
            rest -= weight(option);
            rest < 0.0
        };
        *options.iter().find(is_drawn).unwrap_or(&options[0])
    })
}

/// A setting between `middle / factor` and `middle * factor`, even on a logarithmic scale.
pub(super) fn about(middle: f64, factor: f64, random: &mut Random) -> f64 {
    middle * factor.powf(2.0 * random.unit() - 1.0)
}

//! Weighted draws: of a job's machine, and of the members of a population.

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

/// Gives each member copies in proportion to `exp(-pressure * energy)`, rounded by one shared draw.
pub(super) fn select<T: Clone>(members: &mut Vec<T>, energies: &[f64], pressure: f64, random: &mut Random) {
    let least = energies.iter().copied().fold(f64::MAX, f64::min);
    let weights: Vec<f64> = energies.iter().map(|energy| (pressure * (least - energy)).exp()).collect();
    let (scale, mut owed) = (members.len() as f64 / weights.iter().sum::<f64>(), random.unit());
    for (member, weight) in std::mem::take(members).into_iter().zip(weights) {
        owed += weight * scale;
        members.extend(std::iter::repeat_n(member, owed as usize));
        owed = owed.fract();
    }
}

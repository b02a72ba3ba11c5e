//! A smooth makespan. Each path through a plan weighs `exp(length / softness)`, and the logarithm of their total
//! is a little above the longest. Sums and products take the place of maxima and sums, so the total costs no more
//! to find than the makespan does; but it also falls when any nearly critical path gets shorter.

use sched_core::Time;

use crate::shop::Shop;

const TABLE: usize = 2048;
/// The most softnesses in a makespan, which keeps every weight within a float's range.
const MOST_SOFTNESSES: f64 = 900.0;

/// The weights of lengths of time.
pub(super) struct Growth {
    pub(super) softness: f64,
    /// The weight with which paths start and end, so that their total is near 1.
    pub(super) seed: f64,
    shift: u32,
    table: Box<[f64; TABLE]>,
}

impl Growth {
    /// `longest` is the most that a task and its setup can take.
    pub(super) fn new(softness: f64, makespan: Time, longest: Time) -> Self {
        let (softness, shift) =
            (softness.max(makespan as f64 / MOST_SOFTNESSES), (longest / TABLE as Time * 2 + 1).ilog2());
        let table = Box::new(std::array::from_fn(|index| (((index as Time) << shift) as f64 / softness).exp()));
        Self { softness, seed: (-0.5 * makespan as f64 / softness).exp(), shift, table }
    }

    #[inline(always)]
    fn of(&self, length: Time) -> f64 {
        self.table[(length >> self.shift) as usize % TABLE]
    }
}

/// A product at one stage, or with `N = 2` at the last stage of both lines.
#[derive(Clone, Copy)]
pub(super) struct Visit<const N: usize> {
    pub(super) product: u32,
    pub(super) machines: [u32; N],
    /// The weight of the paths up to its parts' arrival, and of those from its end through later stages.
    pub(super) arrivals: [f64; N],
    pub(super) onward: f64,
}

/// A machine after some visits: the weight of the paths to its last end, and its row of setups.
#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    weight: f64,
    row: usize,
}

/// A machine's next visit: the weights of the paths up to its arrival, and from its end.
#[derive(Clone, Copy, Default)]
pub(super) struct Ahead {
    product: usize,
    arrival: f64,
    onward: f64,
}

/// The weights of one shop's paths.
#[derive(Clone, Copy)]
pub(super) struct Paths<'a> {
    pub(super) shop: &'a Shop,
    pub(super) growth: &'a Growth,
}

impl Paths<'_> {
    /// Runs a visit next. Returns the weight of the paths to its end, and its machine time.
    #[inline(always)]
    pub(super) fn forward<const N: usize>(self, visit: &Visit<N>, reached: &mut [Reached]) -> (f64, Time) {
        let (product, mut weight, mut busy) = (visit.product as usize, 0.0, 0);
        for (&machine, arrival) in visit.machines.iter().zip(visit.arrivals) {
            let (own, state) = (&self.shop.machines[machine as usize], reached[machine as usize]);
            let length = own.setups[state.row + product] + own.times[product];
            (weight, busy) = (weight + (state.weight + arrival) * self.growth.of(length), busy + length);
        }
        for machine in visit.machines.map(|machine| machine as usize) {
            reached[machine] = Reached { weight, row: self.shop.machines[machine].row_after(product) };
        }
        (weight, busy)
    }

    /// The weight of the paths from the start of a machine's next visit, after this row of setups; and its setup.
    #[inline(always)]
    fn entering(self, machine: usize, row: usize, next: &Ahead) -> (f64, Time) {
        let own = &self.shop.machines[machine];
        let setup = if next.onward > 0.0 { own.setups[row + next.product] } else { 0 };
        (next.onward * self.growth.of(setup + own.times[next.product].max(0)), setup)
    }

    /// The weight of the paths that enter a machine's next visit, and its setup.
    #[inline(always)]
    pub(super) fn across(self, machine: usize, reached: Reached, next: &Ahead) -> (f64, Time) {
        let (onward, setup) = self.entering(machine, reached.row, next);
        ((reached.weight + next.arrival) * onward, setup)
    }

    /// Goes back through a stage's visits. `ahead` is left with each machine's first, and `displaced` with what each
    /// visit took its place from, the first visit's last. `entered` is told a product, the index of one of its
    /// machines, and the weight of the paths from that start.
    pub(super) fn backward<const N: usize>(
        self,
        visits: &[Visit<N>],
        ahead: &mut [Ahead],
        displaced: &mut Vec<Ahead>,
        mut entered: impl FnMut(usize, usize, f64),
    ) {
        ahead.fill(Ahead::default());
        displaced.clear();
        for visit in visits.iter().rev() {
            let (product, mut onward) = (visit.product as usize, visit.onward);
            for machine in visit.machines.map(|machine| machine as usize) {
                if ahead[machine].onward > 0.0 {
                    let through =
                        self.entering(machine, self.shop.machines[machine].row_after(product), &ahead[machine]).0;
                    entered(ahead[machine].product, machine, through);
                    onward += through;
                }
            }
            for (&machine, arrival) in visit.machines.iter().zip(visit.arrivals).rev() {
                displaced.push(std::mem::replace(&mut ahead[machine as usize], Ahead { product, arrival, onward }));
            }
        }
        for (machine, first) in ahead.iter().enumerate().filter(|(_, first)| first.onward > 0.0) {
            entered(first.product, machine, self.entering(machine, 0, first).0);
        }
    }
}

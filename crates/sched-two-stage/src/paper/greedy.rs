//! Rules that append, again and again, the job of least index.

use sched_core::toolkit::Budget;

use crate::shop::{Shop, State};

/// A job as it would run if it came next.
struct Next<'a> {
    job: usize,
    state: &'a State,
    /// When its parts are ready, and when an assembly machine is free.
    ready: f64,
    free: f64,
    /// The number of jobs left, and the sums of their times on each part machine and then in assembly. It is among them.
    left: usize,
    sums: &'a [i64],
}

impl Next<'_> {
    fn start(&self) -> f64 {
        self.ready.max(self.free)
    }

    fn idle(&self) -> f64 {
        self.start() - self.free
    }
}

/// When the time is up, the jobs that are left follow by their assembly shares and longest parts.
fn construct<K: PartialOrd>(shop: &Shop, budget: &Budget, index: impl Fn(&Next<'_>) -> K) -> Vec<usize> {
    let (mut state, mut order, mut left) = (State::new(shop), Vec::new(), (0..shop.jobs()).collect::<Vec<_>>());
    let times = |job: usize| shop.parts_of(job).iter().chain([&shop.assembly[job]]);
    let mut sums = vec![0; shop.part_machines + 1];
    left.iter().for_each(|&job| sums.iter_mut().zip(times(job)).for_each(|(sum, time)| *sum += time));
    while !budget.is_over() {
        let (free, count) = (state.free[0] as f64, left.len());
        let next = |&job: &usize| Next {
            job,
            state: &state,
            ready: state.ready(shop, job) as f64,
            free,
            left: count,
            sums: &sums,
        };
        let indexes = left.iter().map(|job| index(&next(job))).enumerate();
        let Some((place, _)) = indexes.reduce(|least, other| if other.1 < least.1 { other } else { least }) else {
            break;
        };
        let job = left.remove(place);
        sums.iter_mut().zip(times(job)).for_each(|(sum, time)| *sum -= time);
        state.append(shop, job);
        order.push(job);
    }
    left.sort_by_cached_key(|&job| shop.longest_part(job) + shop.assembly_share(job) as i64);
    [order, left].concat()
}

pub(super) fn a1(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| next.ready)
}

pub(super) fn a2(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| next.ready + shop.assembly_share(next.job))
}

pub(super) fn ect(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| next.start() + shop.assembly[next.job] as f64)
}

pub(super) fn g2(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| next.start())
}

pub(super) fn g3(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| (next.ready - next.free).abs())
}

pub(super) fn g4(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| (next.start() + shop.assembly[next.job] as f64, next.ready))
}

pub(crate) fn new_ect(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| next.ready + shop.part_sum(next.job) as f64 / shop.part_machines as f64)
}

pub(crate) fn ch_mma(shop: &Shop, budget: &Budget) -> Vec<usize> {
    let mean_part = |job: usize| shop.part_sum(job) as f64 / shop.part_machines as f64;
    construct(shop, budget, |next| 7.0 * next.idle() + shop.assembly_share(next.job) + 0.25 * mean_part(next.job))
}

/// It looks ahead through one artificial job, the mean of the others that are left.
pub(super) fn fap(shop: &Shop, budget: &Budget) -> Vec<usize> {
    construct(shop, budget, |next| {
        let (parts, others) = (shop.parts_of(next.job), (next.left - 1).max(1) as f64);
        let with_mean = |machine: usize| {
            (next.state.loads[machine] + parts[machine]) as f64 + (next.sums[machine] - parts[machine]) as f64 / others
        };
        let mean_ready = (0..parts.len()).map(with_mean).fold(0.0, f64::max);
        let mean_share =
            (next.sums[parts.len()] - shop.assembly[next.job]) as f64 / others / shop.assembly_machines as f64;
        let ahead = next.left as f64 / shop.jobs() as f64 * (mean_ready + mean_share);
        next.start() + next.idle() + shop.assembly_share(next.job) + ahead
    })
}

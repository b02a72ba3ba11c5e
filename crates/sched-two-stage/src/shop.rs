//! The instance as the methods see it, and the schedule of a job order.
//!
//! Every part machine follows the order, and each job takes the assembly machine that is free first. Some optimal
//! schedule is always of this kind.

use sched_core::Time;

/// A valid instance, in ticks.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub part_machines: usize,
    /// No more than there are jobs.
    pub assembly_machines: usize,
    /// A row for each job.
    pub(crate) parts: Vec<Time>,
    pub assembly: Vec<Time>,
    /// No job of any order ends later.
    pub horizon: Time,
}

impl Shop {
    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.assembly.len()
    }

    /// A job's time on each part machine.
    #[inline]
    pub fn parts_of(&self, job: usize) -> &[Time] {
        &self.parts[job * self.part_machines..][..self.part_machines]
    }

    /// The related customer order problem, in which assembly takes no time.
    pub fn without_assembly(&self) -> Self {
        Self { assembly: vec![0; self.jobs()], assembly_machines: 1, ..self.clone() }
    }

    pub(crate) fn part_sum(&self, job: usize) -> Time {
        self.parts_of(job).iter().sum()
    }

    pub(crate) fn longest_part(&self, job: usize) -> Time {
        self.parts_of(job).iter().copied().max().unwrap_or(0)
    }

    /// The job's assembly time, spread over the assembly machines.
    pub(crate) fn assembly_share(&self, job: usize) -> f64 {
        self.assembly[job] as f64 / self.assembly_machines as f64
    }

    /// The jobs by rising key, ties to the lower index.
    pub(crate) fn sorted_by(&self, key: impl Fn(usize) -> f64) -> Vec<usize> {
        let mut keyed: Vec<(f64, usize)> = (0..self.jobs()).map(|job| (key(job), job)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|(_, job)| job).collect()
    }

    /// The total completion time of these jobs in this order.
    pub fn total(&self, order: &[usize]) -> Time {
        let mut state = State::new(self);
        order.iter().for_each(|&job| _ = state.append(self, job));
        state.total
    }
}

/// The machines after some jobs.
#[derive(Debug)]
pub(crate) struct State {
    pub(crate) loads: Vec<Time>,
    /// When the assembly machines are free, earliest first.
    pub(crate) free: Vec<Time>,
    pub(crate) total: Time,
}

/// By hand, so that `clone_from` reuses the buffers.
impl Clone for State {
    fn clone(&self) -> Self {
        Self { loads: self.loads.clone(), free: self.free.clone(), total: self.total }
    }

    fn clone_from(&mut self, source: &Self) {
        self.loads.clone_from(&source.loads);
        self.free.clone_from(&source.free);
        self.total = source.total;
    }
}

impl State {
    pub(crate) fn new(shop: &Shop) -> Self {
        Self { loads: vec![0; shop.part_machines], free: vec![0; shop.assembly_machines], total: 0 }
    }

    /// When the job's parts would be ready if it came next.
    #[inline]
    pub(crate) fn ready(&self, shop: &Shop, job: usize) -> Time {
        self.loads.iter().zip(shop.parts_of(job)).map(|(load, part)| load + part).fold(0, Time::max)
    }

    /// Returns the job's completion time.
    #[inline]
    pub(crate) fn append(&mut self, shop: &Shop, job: usize) -> Time {
        let end = assemble(&mut self.free, make_parts(&mut self.loads, shop.parts_of(job)), shop.assembly[job]);
        self.total += end;
        end
    }
}

/// Adds a job's parts to the loads, and returns when the last is ready.
#[inline]
pub(crate) fn make_parts(loads: &mut [Time], parts: &[Time]) -> Time {
    let add = |(load, part): (&mut Time, &Time)| {
        *load += part;
        *load
    };
    loads.iter_mut().zip(parts).map(add).fold(0, Time::max)
}

/// Gives a job the first free machine, keeps `free` sorted without a branch, and returns the job's end.
#[inline]
pub(crate) fn assemble(free: &mut [Time], ready: Time, length: Time) -> Time {
    let (end, last) = (free[0].max(ready) + length, free.len() - 1);
    for place in 0..last {
        free[place] = free[place].max(end).min(free[place + 1]);
    }
    free[last] = free[last].max(end);
    end
}

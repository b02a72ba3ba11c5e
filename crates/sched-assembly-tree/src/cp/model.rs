//! The variables and constraints. An operation's end in the model is its start plus its least length, so under a
//! relaxed rule it is no later than the true one.

use std::collections::{BTreeMap, BTreeSet};

use aries_solver::prelude::{
    IntCst, Interval, LinSum, Lit, Model, Solution, Var, VarCst, alternative, leq, no_overlap, or,
};
use sched_core::Time;

use crate::bound::{Bounds, Paths};
use crate::goal::Cost;
use crate::shop::{Batch, Mode, NEVER, Shop};

/// The engine's integers end at about 7e8, and it adds a few of them up.
const MOST_TIME: Time = 100_000_000;
const MOST_SUM: i128 = 500_000_000;
/// The windows of downtime that a mode is kept out of. Later ones are relaxed.
const MOST_WINDOWS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Objective {
    Tardiness,
    /// Among the schedules that are no later than the best.
    Makespan,
}

impl Objective {
    pub(crate) fn of(self, cost: Cost) -> i64 {
        if self == Self::Tardiness { cost.tardiness } else { cost.makespan }
    }
}

struct Task {
    start: Var,
    end: VarCst,
    /// Each mode, with the literal of its use.
    modes: Vec<(usize, Lit)>,
}

/// What ties a model's solutions to plans.
pub(super) struct Variables {
    pub(super) objective: Var,
    tasks: Vec<Task>,
}

struct Encoder<'a> {
    shop: &'a Shop,
    paths: Paths,
    bounds: &'a Bounds,
    horizon: Time,
    model: Model,
    queues: Vec<Vec<Interval>>,
}

/// A model of the schedules that are no worse than `best`; of all, if that misses a deadline. `None` if its numbers
/// would not fit the engine's.
pub(super) fn build(shop: &Shop, bounds: &Bounds, objective: Objective, best: Cost) -> Option<(Model, Variables)> {
    let best = (best.overrun == 0).then_some(best);
    let horizon = best.filter(|_| objective == Objective::Makespan).map_or(shop.horizon, |best| best.makespan);
    if horizon > MOST_TIME || shop.operations.iter().any(|op| op.due < -MOST_TIME) {
        return None;
    }
    let queues = vec![Vec::new(); shop.calendars.len()];
    let mut encoder = Encoder { shop, paths: Paths::new(shop), bounds, horizon, model: Model::new(), queues };
    let tasks: Vec<Task> = (0..shop.operations.len()).map(|op| encoder.task(op)).collect();
    encoder.link(&tasks);
    encoder.pool_split_operations(&tasks);
    let tardiness = encoder.tardiness(&tasks, best.map(|best| best.tardiness))?;
    let model = &mut encoder.model;
    let objective = match objective {
        Objective::Tardiness => tardiness,
        Objective::Makespan => {
            let makespan = model.new_variable(0, horizon as IntCst);
            tasks.iter().for_each(|task| model.enforce(leq(task.end, makespan)));
            makespan
        }
    };
    for queue in encoder.queues.into_iter().filter(|queue| queue.len() > 1) {
        model.enforce(no_overlap(queue));
    }
    Some((encoder.model, Variables { objective, tasks }))
}

impl Encoder<'_> {
    /// A time as the engine's integer. All that lie past the horizon are as good as one another.
    fn time(&self, time: Time) -> IntCst {
        time.min(self.horizon + 1) as IntCst
    }

    fn task(&mut self, op: usize) -> Task {
        let (shop, operation) = (self.shop, &self.shop.operations[op]);
        let opens = shop.modes_of(op).iter().map(|mode| shop.openings[mode.machine as usize].free).min();
        let (head, limit) = (self.time(self.bounds.heads[op].max(opens.unwrap_or(0))), self.time(self.horizon));
        let start = self.model.new_variable(head.min(limit), limit);
        self.model.enforce(start.geq(head));
        if operation.pin.is_some() {
            self.model.enforce(start.leq(self.time(operation.release)));
        }
        let (end, modes) = match operation.modes.len() {
            _ if operation.can_split() => {
                let end = self.model.new_variable(head.min(limit), limit);
                self.model.enforce(leq(start + self.time(self.bounds.lengths[op]), end));
                (end.into(), vec![(operation.modes.start, Lit::TRUE)])
            }
            1 => (self.batch(op, operation.modes.start, start, Lit::TRUE), vec![(operation.modes.start, Lit::TRUE)]),
            _ => self.choice(op, start, [head.min(limit), limit]),
        };
        self.model.enforce(end.le_lit(self.time(operation.deadline.min(self.horizon).max(-1))));
        Task { start, end, modes }
    }

    /// An operation with several modes, of which each has a start of its own that exists only if it is used.
    fn choice(&mut self, op: usize, start: Var, [head, limit]: [IntCst; 2]) -> (VarCst, Vec<(usize, Lit)>) {
        let (mut modes, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for mode in self.shop.operations[op].modes.clone() {
            let is_used = self.model.new_presence_variable(Lit::TRUE, "").true_lit();
            let own = self.model.new_optional_variable(head, limit, is_used);
            ends.push(self.batch(op, mode, own, is_used));
            starts.push(own);
            modes.push((mode, is_used));
        }
        let end = self.model.new_variable(head, limit);
        self.model.enforce(alternative(start, starts));
        self.model.enforce(alternative(end, ends));
        let least = self.time(self.bounds.lengths[op]);
        self.model.enforce(leq(start + least, end));
        (end.into(), modes)
    }

    /// Puts the whole operation on a mode's machine, and returns its end.
    fn batch(&mut self, op: usize, index: usize, start: Var, is_used: Lit) -> VarCst {
        let (shop, mode) = (self.shop, &self.shop.modes[index]);
        let (machine, head) = (mode.machine as usize, self.bounds.heads[op]);
        let length = self.time(self.paths.setups[index] + mode.work(shop.operations[op].quantity));
        self.model.enforce_scoped(start.geq(self.time(shop.openings[machine].free)), [is_used]);
        if !shop.is_unlimited(mode) {
            self.queues[machine].push(Interval::new_fixed_duration(start, length));
        }
        if length > 0 && !shop.demand(mode).pauses {
            let windows = shop.calendars[machine].windows_from(head).take_while(|window| window[0] < self.horizon);
            for [from, to] in windows.take(MOST_WINDOWS).collect::<Vec<_>>() {
                let sides = [start.leq(self.time(from) - length), start.geq(self.time(to))];
                self.model.enforce_scoped(or(sides), [is_used]);
            }
        }
        start + length
    }

    /// Operations that split over the same machines share them as one fast machine. From their first head on, that can
    /// run them one after another in the order of their ends, and end none later.
    fn pool_split_operations(&mut self, tasks: &[Task]) {
        let (shop, mut pools) = (self.shop, BTreeMap::<Vec<u32>, Vec<usize>>::new());
        let is_pooled = |&op: &usize| {
            shop.operations[op].can_split() && shop.modes_of(op).iter().all(|mode| !shop.is_unlimited(mode))
        };
        for op in (0..tasks.len()).filter(is_pooled) {
            let machines: BTreeSet<u32> = shop.modes_of(op).iter().map(|mode| mode.machine).collect();
            pools.entry(machines.into_iter().collect()).or_default().push(op);
        }
        for (machines, members) in pools.into_iter().filter(|pool| pool.1.len() > 1) {
            let modes = |op: usize| shop.operations[op].modes.clone().map(|index| (index, &shop.modes[index]));
            // Any weights give a true bound. These make the machines about equally good.
            let speed = |machine: u32| {
                let own = members.iter().flat_map(|&op| modes(op).map(move |(_, mode)| (op, mode)));
                let own = own.filter(|(_, mode)| mode.machine == machine);
                1.0 / own.map(|(op, mode)| shop.divisible_work(op, mode) as f64).sum::<f64>().max(1.0)
            };
            let speeds: BTreeMap<u32, f64> = machines.iter().map(|&machine| (machine, speed(machine))).collect();
            let total: f64 = speeds.values().sum();
            let first = self.time(members.iter().map(|&op| self.bounds.heads[op]).min().unwrap_or(0));
            let mut queue = Vec::new();
            for &op in &members {
                let least = |time: &dyn Fn(usize, &Mode) -> Time| {
                    modes(op)
                        .map(|(index, mode)| speeds[&mode.machine] * time(index, mode) as f64)
                        .fold(f64::MAX, f64::min)
                };
                let load =
                    least(&|_, mode| shop.divisible_work(op, mode)) + least(&|index, _| self.paths.setups[index]);
                let length = self.time((load / total * (1.0 - 1e-9)) as Time);
                let start = self.model.new_variable(first, self.time(NEVER));
                self.model.enforce(leq(start + length, tasks[op].end));
                queue.push(Interval::new_fixed_duration(start, length));
            }
            self.queues.push(queue);
        }
    }

    fn link(&mut self, tasks: &[Task]) {
        for (op, task) in tasks.iter().enumerate() {
            let operation = &self.shop.operations[op];
            let ready = if operation.transfer > 0 { task.start.into() } else { task.end } + self.time(operation.wait);
            for &next in self.shop.precedence.after(op) {
                self.model.enforce(leq(ready, tasks[next as usize].start));
            }
        }
    }

    /// The weighted tardiness, which is at most `most`.
    fn tardiness(&mut self, tasks: &[Task], most: Option<i64>) -> Option<Var> {
        let (mut sum, mut largest) = (LinSum::zero(), 0);
        for (op, task) in self.shop.operations.iter().zip(tasks).filter(|(op, _)| op.weight > 0 && op.due < NEVER) {
            let longest = (self.horizon - op.due).clamp(0, most.map_or(Time::MAX, |most| most / op.weight));
            largest += i128::from(longest) * i128::from(op.weight);
            if largest > MOST_SUM {
                return None;
            }
            let delay = self.model.new_variable(0, longest as IntCst);
            self.model.enforce(leq(task.end, delay + self.time(op.due)));
            if longest > 0 {
                sum += delay * op.weight as IntCst;
            }
        }
        let total = self.model.new_variable(0, largest.min(most.unwrap_or(i64::MAX).into()) as IntCst);
        self.model.enforce(leq(sum, total));
        Some(total)
    }
}

impl Variables {
    /// The solution's machines, with its operations in the order of their times.
    pub(super) fn plan(&self, shop: &Shop, solution: &Solution) -> Vec<Batch> {
        let mut order: Vec<usize> = shop.precedence.order().collect();
        order.sort_by_key(|&op| (solution.eval(self.tasks[op].start), solution.eval(self.tasks[op].end)));
        let batch = |op: usize| {
            let used = self.tasks[op].modes.iter().find(|(_, is_used)| solution.eval(*is_used) == Some(true));
            Batch::new(op, used.map_or(shop.operations[op].modes.start, |used| used.0), shop.operations[op].quantity)
        };
        in_precedence_order(shop, order).into_iter().map(batch).collect()
    }
}

/// The same order, with each operation held back until after its predecessors.
fn in_precedence_order(shop: &Shop, order: Vec<usize>) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &op)| ranks[op] = rank);
    let mut sorted: Vec<usize> = shop.precedence.order().collect();
    for &op in &sorted {
        ranks[op] = shop.precedence.before(op).iter().map(|&input| ranks[input as usize]).fold(ranks[op], usize::max);
    }
    sorted.sort_by_key(|&op| ranks[op]);
    sorted
}

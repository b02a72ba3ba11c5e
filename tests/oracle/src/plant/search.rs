//! Tries every batch at every whole start time, in the order of their starts, and walks the clock a tick at a time.
//!
//! Starting each batch as early as it can would not do: a batch may have to start late so that it pauses at the right
//! time, or leaves a person to another.

use super::{Batch, Machine, Mode, Operation, Plant};

/// Weighted tardiness, then makespan.
type Cost = [i64; 2];

struct Search<'a> {
    plant: &'a Plant,
    /// From then on, no calendar or capacity changes, and nothing is released or pinned.
    steady: i64,
    placed: Vec<Batch>,
    best: Option<(Cost, Vec<Batch>)>,
}

pub(super) fn optimum(plant: &Plant) -> Option<(Cost, Vec<Batch>)> {
    let downtime = plant.machines.iter().flat_map(|machine| &machine.downtime).map(|window| window[1]);
    let changes = plant.resources.iter().flat_map(|resource| &resource.changes).map(|change| change[1]);
    let dates = plant.operations.iter().map(|op| op.release.max(op.pinned_start.unwrap_or(0)));
    let steady = downtime.chain(changes).chain(dates).fold(0, i64::max);
    let mut search = Search { plant, steady, placed: Vec::new(), best: None };
    search.extend();
    search.best
}

impl Search<'_> {
    fn batches_of(&self, op: usize) -> impl Iterator<Item = &Batch> {
        self.placed.iter().filter(move |batch| batch.op == op)
    }

    fn mode(&self, batch: &Batch) -> &Mode {
        &self.plant.operations[batch.op].modes[batch.mode]
    }

    fn left(&self, op: usize) -> i64 {
        self.plant.operations[op].quantity - self.batches_of(op).map(|batch| batch.size).sum::<i64>()
    }

    fn extend(&mut self) {
        let (operations, now) = (&self.plant.operations, self.placed.last().map_or(0, |batch| batch.start));
        if (0..operations.len()).all(|op| self.left(op) == 0) {
            if let Some(cost) = self.promising_cost(now) {
                self.best = Some((cost, self.placed.clone()));
            }
            return;
        }
        // After that, all that is left could move earlier together.
        let last = self.placed.iter().map(|batch| batch.end + operations[batch.op].wait).fold(self.steady, i64::max);
        for start in now..=last {
            if self.promising_cost(start).is_none() {
                break;
            }
            for batch in (0..operations.len()).flat_map(|op| self.candidates(op, start)).collect::<Vec<_>>() {
                self.placed.push(batch);
                if self.has_inputs_in_time() && self.has_resources() {
                    self.extend();
                }
                self.placed.pop();
            }
        }
    }

    /// The least cost if nothing more starts before `now`, unless that breaks a date or cannot beat the best.
    fn promising_cost(&self, now: i64) -> Option<Cost> {
        let (mut ends, mut cost) = (Vec::<i64>::new(), [0, 0]);
        for (index, op) in self.plant.operations.iter().enumerate() {
            let mut end = self.batches_of(index).map(|batch| batch.end).fold(0, i64::max);
            if self.left(index) > 0 {
                let (mut start, least) =
                    (now.max(op.release).max(op.pinned_start.unwrap_or(0)), self.least_size(index));
                for (&input, source) in op.after.iter().map(|input| (input, &self.plant.operations[*input])) {
                    end = end.max(ends[input] + source.wait);
                    start = start.max(if source.transfer.is_none() { ends[input] + source.wait } else { 0 });
                }
                if op.pinned_start.is_some_and(|pinned| pinned < start) {
                    return None;
                }
                end = end.max(start + op.modes.iter().map(|mode| mode.work(least)).min()?);
            }
            if op.deadline.is_some_and(|deadline| end > deadline) {
                return None;
            }
            cost = [cost[0] + op.due.map_or(0, |(due, weight)| weight * (end - due).max(0)), cost[1].max(end)];
            ends.push(end);
        }
        self.best.as_ref().is_none_or(|(best, _)| cost < *best).then_some(cost)
    }

    fn least_size(&self, index: usize) -> i64 {
        let (plant, op) = (self.plant, &self.plant.operations[index]);
        let has_lots = op.after.iter().chain([&index]).any(|&op| plant.operations[op].transfer.is_some());
        let stays_whole = !plant.splits || has_lots || op.pinned_machine.is_some() || op.pinned_start.is_some();
        if stays_whole { op.quantity } else { (op.quantity * plant.share_percent + 99) / 100 }
    }

    /// The batches of an operation that their machines could start at this time.
    fn candidates(&self, index: usize, start: i64) -> Vec<Batch> {
        let (op, left, least) = (&self.plant.operations[index], self.left(index), self.least_size(index));
        let mut found = Vec::new();
        if left == 0 || start < op.release || op.pinned_start.is_some_and(|pinned| pinned != start) {
            return found;
        }
        let has_inputs = op.after.iter().all(|&input| self.left(input) == 0);
        for (number, mode) in op.modes.iter().enumerate() {
            let machine = &self.plant.machines[mode.machine];
            let is_there = |batch: &&Batch| self.mode(batch).machine == mode.machine;
            let previous = self.placed.iter().rfind(is_there).filter(|_| !machine.is_unlimited);
            if op.pinned_machine.is_some_and(|pinned| pinned != mode.machine)
                || previous.is_some_and(|batch| batch.end > start)
                || self.batches_of(index).any(|batch| is_there(&batch))
            {
                continue;
            }
            let previous = previous.map(|batch| &self.plant.operations[batch.op]);
            let changeover = changeover(machine, previous, op);
            // Skipping is allowed, not required.
            let may_skip =
                self.plant.skips && op.product.is_some() && previous.is_some_and(|p| p.product == op.product);
            let setups = [Some(mode.setup), (may_skip && mode.setup > 0).then_some(0)].into_iter().flatten();
            for setup in setups {
                let sizes = (least..=left).filter(|&size| size == left || left - size >= least);
                let timed = sizes.filter_map(|size| self.timed(index, number, size, start, setup + changeover));
                // Only a batch of no length can be listed before its input and not start before that ends.
                found.extend(timed.filter(|batch| has_inputs || batch.end == start));
            }
        }
        found
    }

    fn timed(&self, op: usize, number: usize, size: i64, start: i64, setup: i64) -> Option<Batch> {
        let (plant, operation) = (self.plant, &self.plant.operations[op]);
        let mode = &operation.modes[number];
        let mut batch = Batch { op, mode: number, size, start, end: start, setup_ticks: vec![], work_ticks: vec![] };
        while ((batch.setup_ticks.len() + batch.work_ticks.len()) as i64) < setup + mode.work(size) {
            let (tick, is_setup) = (batch.end, (batch.setup_ticks.len() as i64) < setup);
            let is_down = plant.machines[mode.machine].downtime.iter().any(|&[from, to]| (from..to).contains(&tick));
            let mut needs = mode.needs.iter().filter(|need| is_setup || !need.setup_only);
            if !is_down && needs.all(|need| plant.resources[need.resource].capacity_at(tick) > 0) {
                if is_setup { &mut batch.setup_ticks } else { &mut batch.work_ticks }.push(tick);
            } else if tick == start || tick >= self.steady || !(plant.pauses && operation.may_pause) {
                return None;
            }
            batch.end += 1;
        }
        Some(batch)
    }

    /// Whether the newest batch keeps its links to those placed before it.
    fn has_inputs_in_time(&self) -> bool {
        let Some((new, earlier)) = self.placed.split_last() else { return true };
        let keeps = |made: &Batch, used: &Batch| {
            !self.plant.operations[used.op].after.contains(&made.op) || self.is_fed(made, used)
        };
        earlier.iter().all(|old| keeps(old, new) && keeps(new, old))
    }

    fn is_fed(&self, made: &Batch, used: &Batch) -> bool {
        let (source, maker, user) = (&self.plant.operations[made.op], self.mode(made), self.mode(used));
        let Some(lot) = source.transfer.filter(|_| user.fixed_time == 0) else {
            return used.start >= made.end + source.wait;
        };
        // When this many of the source's units have arrived.
        let arrival = |units: i64| {
            let work = maker.work(((units + lot - 1) / lot * lot).min(made.size)) as usize;
            source.wait + if work == 0 { made.end } else { made.work_ticks[work - 1] + 1 }
        };
        let has_its_units = |(count, &tick): (usize, &i64)| {
            let units = ((count as i64 / user.unit_time + 1) * user.load).min(used.size);
            tick >= arrival((units * made.size + used.size - 1) / used.size)
        };
        used.start >= arrival(1)
            && used.end >= arrival(made.size)
            && used.work_ticks.iter().enumerate().all(has_its_units)
    }

    /// Whether there is enough of each resource while the newest batch runs.
    fn has_resources(&self) -> bool {
        let Some(new) = self.placed.last() else { return true };
        self.mode(new).needs.iter().map(|need| need.resource).all(|index| {
            let resource = &self.plant.resources[index];
            let held = |batch: &Batch, tick: i64| {
                let need = self.mode(batch).needs.iter().find(|need| need.resource == index)?;
                let mut ticks = batch.setup_ticks.iter().chain(batch.work_ticks.iter().filter(|_| !need.setup_only));
                let holds = ticks.any(|&own| own == tick || resource.is_tool && batch.start <= tick && tick < own);
                holds.then_some(need.amount)
            };
            (new.start..new.end).all(|tick| {
                let in_use: i64 = self.placed.iter().filter_map(|batch| held(batch, tick)).sum();
                resource.capacity_at(tick) == 0 || in_use <= resource.capacity_at(tick)
            })
        })
    }
}

fn changeover(machine: &Machine, previous: Option<&Operation>, op: &Operation) -> i64 {
    let Some(before) = previous.map(Operation::family).or(machine.initial_family.as_ref()) else { return 0 };
    let fits =
        |name: &Option<String>, family: &String| name.as_ref().map_or(before != op.family(), |own| own == family);
    let rows = machine.changeovers.iter().filter(|(from, to, _)| fits(from, before) && fits(to, op.family()));
    rows.max_by_key(|(from, to, _)| (to.is_some(), from.is_some())).map_or(0, |row| row.2)
}

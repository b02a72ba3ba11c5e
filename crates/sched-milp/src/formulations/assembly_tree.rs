//! Constraints C1-C8 of Maghiar et al. (2023), section III-C, under the rules in [`UNDERSTOOD`].
//!
//! C1 holds because only eligible pairs of operation j and machine i have variables. The paper leaves the
//! disjunctions C4 and C8 to its solver; here binaries decide them.

use sched_assembly_tree::Instance;
use sched_assembly_tree::internal::{
    Batch, Bounds, Cost, Mode, NEVER, Placed, Rule, Shop, Timeline, plan_of, tasks_of,
};
use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, Problem, SolveError, Task, Time};

use crate::driver::{Driver, Formulation, Purpose, START};
use crate::{Expression, Milp, Model, Solution, Variable};

const UNDERSTOOD: &[Rule] = &[
    Rule::Releases,
    Rule::DueTimes,
    Rule::Deadlines,
    Rule::Downtime,
    Rule::SharedSetups,
    Rule::Splitting,
    Rule::FixedTimes,
];

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[Method::new(
        "milp",
        "the paper's model (C1-C8) on HiGHS; stops after an hour unless limited",
        &[START],
        solve,
    )];

    fn model(&self) -> Result<Model, InputError> {
        admit(self)?;
        Purpose::Writing.admit(size(self.shop()), self.shop().horizon)?;
        Ok(formulate(self, Bounds::new(self).ok().as_ref(), None, first_goal(self.shop())).model)
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Tardiness,
    /// With at most this weighted tardiness.
    Makespan(i64),
}

fn admit(instance: &Instance) -> Result<(), InputError> {
    instance.require_no_progress()?;
    instance.shop().require_only(UNDERSTOOD, "the MILP")
}

fn first_goal(shop: &Shop) -> Goal {
    if shop.has_due_dates() { Goal::Tardiness } else { Goal::Makespan(0) }
}

fn size(shop: &Shop) -> u128 {
    let mut eligible = vec![0_u128; shop.calendars.len()];
    shop.modes.iter().for_each(|mode| eligible[mode.machine as usize] += 1);
    eligible
        .iter()
        .zip(&shop.calendars)
        .map(|(count, calendar)| count * (count + 4 + 4 * calendar.windows().len() as u128))
        .sum()
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    admit(instance)?;
    let (shop, mut driver) = (instance.shop(), Driver::new(instance, run)?);
    Purpose::Solving.admit(size(shop), shop.horizon)?;
    let bounds = match Bounds::new(instance) {
        Ok(bounds) => bounds,
        Err(reason) => return Ok(Outcome::Infeasible(reason)),
    };
    driver.find_start()?;
    let first = driver.attempt(&formulate(instance, Some(&bounds), driver.best_tasks(), first_goal(shop)))?;
    if !shop.has_due_dates() {
        return Ok(driver.finish(&first, first.bound.map(|bound| instance.clock().decimal(bound)), true));
    }
    let cost = |driver: &Driver<'_, Instance>| driver.best_tasks().map(|tasks| Start::new(instance, tasks).cost);
    let mut is_makespan_proved = false;
    if let Some(Cost { tardiness, .. }) = cost(&driver).filter(|cost| Some(cost.tardiness) == first.bound) {
        let second =
            driver.attempt(&formulate(instance, Some(&bounds), driver.best_tasks(), Goal::Makespan(tardiness)))?;
        is_makespan_proved = second.bound == cost(&driver).map(|cost| cost.makespan);
    }
    Ok(driver.finish(&first, first.bound.map(|bound| instance.tardiness(bound)), is_makespan_proved))
}

/// A schedule by mode: each batch's size, times, and the mode before it on its machine.
struct Start {
    batches: Vec<Option<(i64, Placed, Option<usize>)>>,
    cost: Cost,
}

impl Start {
    fn new(instance: &Instance, tasks: &[Task]) -> Self {
        let (shop, plan) = (instance.shop(), plan_of(instance, tasks));
        let (mut timeline, mut last) = (Timeline::new(shop), vec![None; shop.calendars.len()]);
        let mut batches = vec![None; shop.modes.len()];
        for &batch in &plan {
            let Batch { mode, size, .. } = batch;
            let previous = last[shop.modes[mode as usize].machine as usize].replace(mode as usize);
            batches[mode as usize] = Some((size, timeline.place(shop, batch), previous));
        }
        Self { batches, cost: timeline.evaluate(shop, plan) }
    }
}

/// The variables of operation j on machine i.
struct Slot {
    op: usize,
    mode: usize,
    name: String,
    assigned: Variable,
    size: Expression,
    start: Variable,
    end: Variable,
    /// Until when it keeps its machine: past its end, if the next batch is to skip its setup.
    held: Variable,
    skips_setup: Expression,
}

struct Builder<'a> {
    shop: &'a Shop,
    model: Model,
    start: Option<Start>,
    /// Each operation's earliest start and latest end.
    spans: Vec<[Time; 2]>,
}

fn formulate<'a>(
    instance: &'a Instance,
    bounds: Option<&Bounds>,
    start: Option<&[Task]>,
    goal: Goal,
) -> Formulation<'a> {
    let (shop, start) = (instance.shop(), start.map(|tasks| Start::new(instance, tasks)));
    let horizon = match (goal, &start) {
        (Goal::Makespan(_), Some(start)) => start.cost.makespan,
        _ => shop.horizon,
    };
    let span = |op: usize| {
        let (head, tail) =
            bounds.map_or((shop.operations[op].release, 0), |bounds| (bounds.heads[op], bounds.tails[op]));
        [head, (horizon - tail).min(shop.operations[op].deadline).max(head)]
    };
    let mut builder =
        Builder { shop, model: Model::new(), start, spans: (0..shop.operations.len()).map(span).collect() };
    builder.model.comment(&format!(
        "Assembly tree. One unit of time here is {} of the instance's.",
        instance.clock().decimal(1)
    ));
    (0..shop.operations.len())
        .for_each(|op| builder.model.comment(&format!("operation {op}: {}", instance.operation_id(op))));
    (0..shop.calendars.len()).for_each(|i| builder.model.comment(&format!("machine {i}: {}", instance.machine_id(i))));
    let makespan = builder.model.continuous("Cmax", 0..=horizon);
    let mut machines: Vec<Vec<Slot>> = shop.calendars.iter().map(|_| Vec::new()).collect();
    let tardiness = builder.operations(makespan, &mut machines);
    let ancestors = ancestors(shop);
    for (machine, slots) in machines.iter_mut().enumerate() {
        builder.skipped_setups(slots, &ancestors);
        let load: Expression = slots.iter().map(|slot| builder.length(slot, machine)).sum();
        builder.disjunctions(slots, &ancestors);
        let head = slots.iter().map(|slot| builder.spans[slot.op][0]).min().unwrap_or(0);
        let tail = slots.iter().map(|slot| bounds.map_or(0, |bounds| bounds.tails[slot.op])).min().unwrap_or(0);
        builder.model.require(format!("load_{machine}"), (load + head + tail).at_most(makespan));
    }
    let mut model = builder.model;
    match goal {
        Goal::Tardiness => model.minimise(tardiness),
        Goal::Makespan(most) => {
            model.require_unless("tardiness", tardiness.at_most(most), 0);
            model.minimise(makespan);
        }
    }
    Formulation { model, decode: Box::new(move |solution| decode(instance, &machines, solution)) }
}

fn decode(instance: &Instance, machines: &[Vec<Slot>], solution: &Solution) -> Vec<Task> {
    let slots = machines.iter().enumerate().flat_map(|(machine, slots)| slots.iter().map(move |slot| (machine, slot)));
    let task = |(machine, slot): (usize, &Slot)| {
        let (start, end) = (solution.whole(slot.start), solution.whole(slot.end));
        let task = Task::new(instance.operation_id(slot.op), instance.machine_id(machine), start, end);
        task.with_quantity(solution.whole(&slot.size) as u64)
    };
    let rough: Vec<Task> = slots.filter(|(_, slot)| solution.is_set(slot.assigned)).map(task).collect();
    tasks_of(instance, &plan_of(instance, &rough))
}

/// Whether `b` must end before `a`, as bit b of row a.
fn ancestors(shop: &Shop) -> Vec<Vec<u64>> {
    let mut rows = vec![vec![0_u64; shop.operations.len().div_ceil(64)]; shop.operations.len()];
    for op in shop.precedence.order() {
        for input in shop.precedence.before(op).iter().map(|&input| input as usize) {
            rows[op] = rows[op].iter().zip(&rows[input]).map(|(own, inherited)| own | inherited).collect();
            rows[op][input / 64] |= 1 << (input % 64);
        }
    }
    rows
}

impl Slot {
    fn work(&self, mode: &Mode) -> Expression {
        let by_units = mode.unit_time * &self.size;
        if mode.fixed_time > 0 { by_units + mode.fixed_time * self.assigned } else { by_units }
    }
}

fn precedes(ancestors: &[Vec<u64>], earlier: &Slot, later: &Slot) -> bool {
    ancestors[later.op][earlier.op / 64] >> (earlier.op % 64) & 1 == 1
}

impl Builder<'_> {
    /// A binary that the starting schedule sets if `slot` has a batch there that passes `test`.
    fn binary(&mut self, name: String, mode: usize, test: impl Fn(Placed, Option<usize>) -> bool) -> Variable {
        let is_set = |start: &Start| start.batches[mode].is_some_and(|(_, placed, previous)| test(placed, previous));
        self.model.binary(name, self.start.as_ref().map(is_set))
    }

    /// C2, C3, C6 and C7. Returns the weighted tardiness.
    fn operations(&mut self, makespan: Variable, machines: &mut [Vec<Slot>]) -> Expression {
        let (shop, mut tardiness) = (self.shop, Expression::default());
        let times = |(j, &[head, limit]): (usize, &[Time; 2])| {
            ["S", "C"].map(|kind| self.model.continuous(format!("{kind}_{j}"), head..=limit))
        };
        let times: Vec<[Variable; 2]> = self.spans.iter().enumerate().map(times).collect();
        for (j, operation) in shop.operations.iter().enumerate() {
            let (mut made, mut shortest) = (Expression::default(), Expression::default());
            for mode in operation.modes.clone() {
                let slot = self.slot(j, mode, times[j]);
                made = made + if operation.can_split() { slot.size.clone() } else { slot.assigned.into() };
                shortest = shortest + slot.work(&shop.modes[mode]);
                machines[shop.modes[mode].machine as usize].push(slot);
            }
            self.model
                .require(format!("C6_{j}"), made.equals(if operation.can_split() { operation.quantity } else { 1 }));
            if !operation.can_split() {
                self.model.require(format!("span_{j}"), (times[j][0] + shortest).at_most(times[j][1]));
            }
            for &input in shop.precedence.before(j) {
                self.model.require(format!("C3_{input}_{j}"), times[input as usize][1].at_most(times[j][0]));
            }
            if shop.precedence.after(j).is_empty() {
                self.model.require(format!("last_{j}"), times[j][1].at_most(makespan));
            }
            self.model.require_unless(format!("C7_{j}"), times[j][1].at_most(operation.deadline), 0);
            if operation.due < NEVER {
                let delay = self.model.continuous(format!("T_{j}"), 0..=(self.spans[j][1] - operation.due).max(0));
                self.model.require(format!("due_{j}"), delay.at_least(times[j][1] - operation.due));
                tardiness = tardiness + operation.weight * delay;
            }
        }
        tardiness
    }

    /// An unassigned slot has no length, and lies anywhere in its operation's span.
    fn slot(&mut self, op: usize, mode: usize, [op_start, op_end]: [Variable; 2]) -> Slot {
        let (operation, name) = (&self.shop.operations[op], format!("{op}_{}", self.shop.modes[mode].machine));
        let assigned = self.binary(format!("A_{name}"), mode, |_, _| true);
        let mut size = operation.quantity * assigned;
        if operation.can_split() {
            let units = self.start.as_ref().map(|start| start.batches[mode].map_or(0, |batch| batch.0));
            let units = self.model.integer(format!("B_{name}"), 0..=operation.quantity, units);
            self.model.require(format!("C2_least_{name}"), units.at_least(operation.min_batch * assigned));
            self.model.require(format!("C2_most_{name}"), units.at_most(size));
            size = units.into();
        }
        let [start, end] = ["S", "C"]
            .map(|kind| self.model.continuous(format!("{kind}_{name}"), self.spans[op][0]..=self.spans[op][1]));
        self.model.require(format!("from_{name}"), start.at_least(op_start));
        self.model.require(format!("to_{name}"), end.at_most(op_end));
        Slot { op, mode, name, assigned, size, start, end, held: end, skips_setup: Expression::default() }
    }

    /// A batch skips its setup if one of its product ends before it, and holds the machine until it starts.
    fn skipped_setups(&mut self, slots: &mut [Slot], ancestors: &[Vec<u64>]) {
        let (modes, horizon) = (&self.shop.modes, self.spans.iter().map(|span| span[1]).max().unwrap_or(0));
        for a in 0..slots.len() {
            let may_follow =
                |b: &Slot| modes[b.mode].product == modes[slots[a].mode].product && modes[b.mode].setup > 0;
            let followers: Vec<usize> = (0..slots.len())
                .filter(|&b| b != a && may_follow(&slots[b]) && !precedes(ancestors, &slots[b], &slots[a]))
                .collect();
            if followers.is_empty() {
                continue;
            }
            let held = self.model.continuous(format!("H_{}", slots[a].name), self.spans[slots[a].op][0]..=horizon);
            self.model.require(format!("hold_{}", slots[a].name), held.at_least(slots[a].end));
            let (mut hands_over, first_mode) = (Expression::default(), slots[a].mode);
            for b in followers {
                let pair = format!("{}_{}", slots[a].op, slots[b].name);
                let follows =
                    self.binary(format!("K_{pair}"), slots[b].mode, |_, previous| previous == Some(first_mode));
                self.model.require_unless(format!("after_{pair}"), slots[a].end.at_most(slots[b].start), 1 - follows);
                self.model.require_unless(format!("until_{pair}"), held.at_least(slots[b].start), 1 - follows);
                slots[b].skips_setup = &slots[b].skips_setup + follows;
                hands_over = hands_over + follows;
            }
            self.model.require(format!("one_next_{}", slots[a].name), hands_over.at_most(slots[a].assigned));
            slots[a].held = held;
        }
        for slot in slots.iter().filter(|slot| !slot.skips_setup.terms.is_empty()) {
            self.model.require(format!("one_before_{}", slot.name), slot.assigned.at_least(&slot.skips_setup));
        }
    }

    /// C5 and C8. Returns the batch's setup and work.
    fn length(&mut self, slot: &Slot, machine: usize) -> Expression {
        let (mode, [head, limit]) = (self.shop.modes[slot.mode], self.spans[slot.op]);
        let pays_setup = slot.assigned - &slot.skips_setup;
        let length = mode.setup * &pays_setup + slot.work(&mode);
        // A batch of no length never meets downtime.
        let has_work = mode.unit_time > 0 || mode.fixed_time > 0;
        let is_empty = if has_work { 1 - slot.assigned } else { 1 - mode.setup.min(1) * pays_setup };
        let mut paused = Expression::default();
        for (w, [from, to]) in
            self.shop.calendars[machine].windows().enumerate().filter(|(_, w)| w[1] > head && w[0] < limit)
        {
            let name = format!("{}_{w}", slot.name);
            let starts_after = self.binary(format!("Z_{name}"), slot.mode, |placed, _| placed.start >= to);
            let mut ends_after = starts_after;
            if self.shop.pauses {
                ends_after = self.binary(format!("W_{name}"), slot.mode, |placed, _| placed.end >= to);
                self.model.require(format!("C8_order_{name}"), ends_after.at_least(starts_after));
                self.model.require_unless(
                    format!("C8_before_{name}"),
                    slot.start.at_most(from),
                    starts_after + &is_empty,
                );
                paused = paused + (to - from) * (ends_after - starts_after);
            }
            self.model.require_unless(
                format!("C8_after_{name}"),
                slot.start.at_least(to),
                1 - starts_after + &is_empty,
            );
            self.model.require_unless(format!("C8_ends_{name}"), slot.end.at_most(from), ends_after + &is_empty);
        }
        self.model.require(format!("C5_{}", slot.name), slot.end.equals(slot.start + &length + paused));
        length
    }

    /// C4.
    fn disjunctions(&mut self, slots: &[Slot], ancestors: &[Vec<u64>]) {
        for (index, a) in slots.iter().enumerate() {
            for b in &slots[index + 1..] {
                let (pair, apart) = (format!("{}_{}", a.op, b.name), 2 - (a.assigned + b.assigned));
                let is_a_first: Expression = if precedes(ancestors, a, b) || precedes(ancestors, b, a) {
                    i64::from(precedes(ancestors, a, b)).into()
                } else {
                    let other =
                        self.start.as_ref().and_then(|start| start.batches[b.mode]).map(|(_, b, _)| (b.start, b.end));
                    self.binary(format!("Y_{pair}"), a.mode, |a, _| Some((a.start, a.end)) < other).into()
                };
                for (side, first, second, is_off) in [("a", a, b, 1 - &is_a_first), ("b", b, a, is_a_first)] {
                    let is_implied = is_off.terms.is_empty() && (is_off.constant == 1 || first.held == first.end);
                    if !is_implied {
                        self.model.require_unless(
                            format!("C4{side}_{pair}"),
                            first.held.at_most(second.start),
                            is_off + &apart,
                        );
                    }
                }
            }
        }
    }
}

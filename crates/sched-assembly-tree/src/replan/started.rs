//! What has started by now. The floor's reports come first. For the rest, the plant is taken to have followed the old
//! plan, but that new downtime holds up a task that it meets, and a late input or machine the tasks behind it. What is
//! pushed to now or later has not started.

use std::collections::HashMap;

use sched_core::toolkit::{Calendar, Faults};
use sched_core::{Decimal, InputError, Problem, Task, Time};

use crate::builder::Fact;
use crate::instance::Instance;
use crate::shop::{Batch, NEVER};
use crate::tasks::task_of;
use crate::timing::{Placed, Span, Timeline};

/// The stated windows inside one task that are tried as the cause of its lost time.
const MOST_WINDOWS: usize = 12;

/// A batch that may have started: by the old plan, by a report, or both.
#[derive(Clone, Copy)]
struct Claim<'a> {
    batch: Batch,
    old: Option<&'a Task>,
    fact: Option<&'a Fact>,
}

/// How an operation stands against the old plan.
#[derive(Clone, Copy, Default)]
struct Standing {
    made: i64,
    /// The last end of its tasks in the old plan, if it is there.
    old_end: Option<Time>,
    /// Whether a batch runs at other times than planned, and whether one has not started after all.
    has_moved: bool,
    is_held_up: bool,
}

pub(super) struct Started<'a> {
    instance: &'a Instance,
    pub(super) now: Time,
    /// The shop after the batches that stay.
    pub(super) timeline: Timeline,
    /// Each with whether it had its setup from a task that has since left the instance.
    pub(super) batches: Vec<(Batch, Span, bool)>,
    standings: Vec<Standing>,
    faults: Faults,
}

impl<'a> Started<'a> {
    pub(super) fn new(instance: &'a Instance, plan: &'a [Task], now: Decimal) -> Result<Self, InputError> {
        let mut started = Self {
            instance,
            now: instance.clock().ticks(now).min(NEVER / 4),
            timeline: Timeline::without_pins(&instance.shop),
            batches: Vec::new(),
            standings: vec![Standing::default(); instance.operation_count()],
            faults: Faults::default(),
        };
        let claims = started.claims(plan, now);
        for &claim in &claims {
            match claim
                .fact
                .map_or_else(|| started.planned_span(claim), |fact| Some(started.reported_span(claim, fact)))
            {
                Some(span) => started.keep(claim, span),
                None => started.standings[claim.batch.op as usize].is_held_up = true,
            }
        }
        claims
            .iter()
            .filter(|claim| claim.fact.is_some())
            .for_each(|claim| started.require_inputs(claim.batch.op as usize));
        started.faults.finish().map(|()| started)
    }

    pub(super) fn tasks(&self) -> Vec<Task> {
        let mut batches = self.batches.clone();
        batches.sort_by_key(|(_, span, _)| (span.start, span.end));
        let task = |(batch, span, inherits_setup): (Batch, Span, bool)| {
            let mut task = task_of(self.instance, batch, span.placed());
            task.inherits_setup = inherits_setup;
            task
        };
        batches.into_iter().map(task).collect()
    }

    pub(super) fn made(&self, op: usize) -> i64 {
        self.standings[op].made
    }

    fn ticks(&self, time: Decimal) -> Time {
        self.instance.clock().ticks(time).clamp(0, NEVER / 4)
    }

    /// In the order in which the machines were to take them.
    fn claims(&mut self, plan: &'a [Task], now: Decimal) -> Vec<Claim<'a>> {
        let (instance, index, machines) =
            (self.instance, self.instance.operation_index(), self.instance.machine_index());
        let mut by_operation = vec![Vec::new(); instance.operation_count()];
        for (listed, task) in plan.iter().enumerate() {
            let Some(&op) = index.get(task.id.as_str()) else { continue };
            by_operation[op].push((listed, Some(task), None));
            self.standings[op].old_end = self.standings[op].old_end.max(Some(self.ticks(task.end)));
        }
        for fact in &instance.stated.progress {
            self.attach(fact, &mut by_operation[index[fact.operation.as_str()]], now);
        }
        let mut claims = Vec::new();
        for (op, own) in by_operation.iter().enumerate() {
            for &(listed, old, fact) in own {
                let start = old.map(|task| task.start).into_iter().chain(fact.map(|fact: &Fact| fact.start)).min();
                if fact.is_some() || start < Some(now) {
                    let batch = self.batch_of(op, (old, fact), own, &machines);
                    let key = (start, old.map(|task| task.end), listed);
                    claims.extend(batch.map(|batch| (key, Claim { batch, old, fact })));
                }
            }
        }
        claims.sort_by_key(|claim| claim.0);
        claims.into_iter().map(|claim| claim.1).collect()
    }

    /// Pairs a report with the task of the old plan that it is about.
    fn attach(&mut self, fact: &'a Fact, own: &mut Vec<Entry<'a>>, now: Decimal) {
        let place = format_args!("progress of `{}`", fact.operation);
        let [start, at] = [fact.start, now].map(|time| self.instance.clock().moment(time));
        if fact.start > now {
            return self.faults.add(
                place,
                format!("it starts at {start}, after --now ({at})"),
                "correct it, or pin it",
            );
        }
        if fact.end.is_some_and(|end| end < fact.start) {
            return self.faults.add(place, format!("it ends before its start at {start}"), "correct its end");
        }
        let is_on_its_machine = |entry: &Entry<'_>| entry.1.map(|task| &task.machine) == fact.machine.as_ref();
        match own.len() {
            0 => own.push((usize::MAX, None, Some(fact))),
            count => match own.iter_mut().find(|entry| count == 1 || is_on_its_machine(entry)) {
                Some(entry) if entry.2.is_none() => entry.2 = Some(fact),
                Some(_) => self.faults.add(place, "it is reported twice", "keep the latest report"),
                None => {
                    let remedy = "report each batch with the machine that the plan gives it";
                    self.faults.add(place, format!("the plan has it in {count} batches"), remedy);
                }
            },
        }
    }

    fn batch_of(
        &mut self,
        op: usize,
        (old, fact): (Option<&Task>, Option<&Fact>),
        own: &[Entry<'_>],
        machines: &HashMap<&str, u32>,
    ) -> Option<Batch> {
        let (instance, operation) = (self.instance, &self.instance.shop.operations[op]);
        let modes = instance.shop.modes_of(op);
        let only = modes
            .iter()
            .all(|mode| mode.machine == modes[0].machine)
            .then(|| instance.machine_id(modes[0].machine as usize));
        let machine = fact.and_then(|fact| fact.machine.as_deref()).or(old.map(|task| task.machine.as_str())).or(only);
        let id = instance.operation_id(op);
        let place =
            if fact.is_some() { format!("progress of `{id}`") } else { format!("the plan, `{id}` on `{}`", machine?) };
        let mut refuse = |cause: String, remedy: &str| {
            self.faults.add(&place, cause, remedy);
            None
        };
        let Some(machine) = machine else { return refuse("several machines can do it".into(), "name its machine") };
        let number = old.filter(|task| task.machine == machine).and_then(|task| task.mode);
        let Some(mode) = machines.get(machine).and_then(|&machine| instance.mode_named(op, machine, number)) else {
            return refuse(
                format!("it has started, but there is no `{machine}`"),
                "correct the machine, or keep it in the plant",
            );
        };
        if fact.map(|fact| fact.start).or(old.map(|task| task.start))? < Decimal::ZERO {
            return refuse("it started before the new plan does".into(), "give an earlier --start, or the old plan's");
        }
        let planned: u128 = own.iter().filter_map(|entry| entry.1).map(|task| u128::from(task.quantity)).sum();
        let is_whole = fact.is_some() && own.len() == 1;
        if !is_whole && planned != operation.quantity as u128 {
            let cause = format!("it has started as {planned} units, but is now {}", operation.quantity);
            return refuse(cause, "restore the quantity, and order any more units separately");
        }
        let size = old.filter(|_| !is_whole).map_or(operation.quantity, |task| task.quantity as i64);
        let n_here = own.iter().filter(|entry| entry.1.is_some_and(|task| task.machine == machine)).count();
        if size < operation.min_batch || n_here > 1 {
            return refuse("it has started as a batch that the rules forbid".into(), "give the plan's own --variant");
        }
        if let Some(done) = fact.and_then(|fact| fact.done).filter(|done| done.0 > size as u64) {
            return refuse(format!("{} units are done, of {size}", done.0), "correct the units that are done");
        }
        Some(Batch::new(op, mode, size))
    }

    fn reported_span(&self, Claim { batch, old, .. }: Claim<'_>, fact: &Fact) -> Span {
        let (shop, start) = (&self.instance.shop, self.ticks(fact.start));
        let mode = &shop.modes[batch.mode as usize];
        let (demand, machine) = (shop.demand(mode), &self.timeline.machines[mode.machine as usize]);
        let planned = old.filter(|task| task.machine == self.instance.machine_id(mode.machine as usize));
        let setup = planned.map_or(shop.setup_on(machine, mode), |task| self.ticks(task.setup));
        let end = fact.end.map(|end| self.ticks(end)).unwrap_or_else(|| {
            let done = fact.done.map_or(0, |done| done.0 as i64);
            let elapsed = demand.setup_calendar.room(start, self.now, true);
            let (setup_left, work_left) = match done {
                0 => ((setup - elapsed).max(0), mode.work(batch.size)),
                _ => (0, mode.work(batch.size - done) - mode.fixed_time),
            };
            // What is running cannot wait for an unbroken stretch.
            let set_up = demand.setup_calendar.earliest(self.now, setup_left, true)[1];
            demand.work_calendar.earliest(set_up, work_left, true)[1]
        });
        demand.span_of(Placed { start, setup: setup.min(end - start), end })
    }

    /// `None` if it has not started after all.
    fn planned_span(&self, Claim { batch, old, .. }: Claim<'_>) -> Option<Span> {
        let (shop, old) = (&self.instance.shop, old?);
        let [start, setup, end] = [old.start, old.setup, old.end.max(old.start)].map(|time| self.ticks(time));
        let mode = &shop.modes[batch.mode as usize];
        let ready = self.inputs_ready(batch, start, setup)?.max(self.timeline.machines[mode.machine as usize].free);
        let placed = Placed { start, setup, end };
        if ready <= start && !self.is_interrupted(batch, placed) {
            return Some(shop.demand(mode).span_of(placed));
        }
        let span = self.timeline.plant.earliest(shop, mode, ready.max(start), [setup, mode.work(batch.size)]);
        (span.start < self.now).then_some(span)
    }

    /// When the inputs that the old plan knew were there. A wait or an input that a routing has gained since does not
    /// count, so that it reopens no work.
    fn inputs_ready(&self, batch: Batch, start: Time, setup: Time) -> Option<Time> {
        let (shop, mut ready) = (&self.instance.shop, 0);
        for input in shop.precedence.before(batch.op as usize).iter().map(|&input| input as usize) {
            let (standing, source) = (self.standings[input], &shop.operations[input]);
            if standing.made < source.quantity {
                if standing.is_held_up || standing.old_end > Some(start) {
                    return None;
                }
            } else if standing.has_moved {
                ready = ready.max(self.timeline.arrival_for(shop, input, batch, setup));
            } else if source.transfer == 0 {
                ready = ready.max(self.timeline.ends[input]);
            }
        }
        Some(ready)
    }

    /// Whether the task has too little open time for its work because of downtime that the old plan did not know. If
    /// no windows account for exactly the time that it lacks, its routing has changed instead.
    fn is_interrupted(&self, batch: Batch, Placed { start, setup, end }: Placed) -> bool {
        let shop = &self.instance.shop;
        let mode = &shop.modes[batch.mode as usize];
        let (demand, work) = (shop.demand(mode), mode.work(batch.size));
        let set_up = demand.setup_calendar.earliest(start, setup, true)[1];
        if start == end || demand.setup_calendar.room(start, end, true) == end - start {
            return false;
        }
        let due = demand.work_calendar.earliest(set_up, work, true)[1];
        let is_closed = |time: Time| demand.work_calendar.next_stop(time) <= time;
        if !demand.pauses && end - start == setup + work {
            return demand.earliest(start, setup, work).start > start;
        }
        let lacks = setup + work - demand.work_calendar.room(start, end, true);
        due > end
            && (lacks <= 0 || is_closed(start) || is_closed(end - 1) || self.may_have_lost(batch, [start, end], lacks))
    }

    /// Whether the task would have exactly this much more open time without some of the stated windows.
    fn may_have_lost(&self, batch: Batch, [start, end]: [Time; 2], time: Time) -> bool {
        let (shop, stated) = (&self.instance.shop, &self.instance.stated);
        let mode = &shop.modes[batch.mode as usize];
        let downtime =
            stated.machines[mode.machine as usize].downtime.iter().map(|window| window.map(|t| self.ticks(t)));
        let absences = shop.demand(mode).needs.iter().filter(|need| need.in_work > 0);
        let absences = absences.flat_map(|need| shop.resources[need.resource as usize].absences.windows());
        let windows: Vec<[Time; 2]> = downtime.chain(absences).filter(|&[from, to]| from < end && start < to).collect();
        let open = |is_left_out: &dyn Fn(usize) -> bool| {
            let others = windows.iter().enumerate().filter(|(index, _)| !is_left_out(*index));
            Calendar::new(others.map(|(_, window)| *window).collect()).room(start, end, true)
        };
        let wanted = open(&|_| false) + time;
        match windows.len() {
            count @ ..=MOST_WINDOWS => (1..1_usize << count).any(|set| open(&|index| set >> index & 1 == 1) == wanted),
            count => (0..count).any(|one| open(&|index| index == one) == wanted),
        }
    }

    fn keep(&mut self, Claim { batch, old, .. }: Claim<'_>, span: Span) {
        let (instance, shop, op) = (self.instance, &self.instance.shop, batch.op as usize);
        let mode = &shop.modes[batch.mode as usize];
        let skips_alone =
            mode.setup_after(self.timeline.machines[mode.machine as usize].product) > 0 && span.setup == 0;
        self.batches.push((batch, span, skips_alone && instance.rules().skip_repeat_setup && !shop.is_unlimited(mode)));
        self.timeline.record(shop, batch, span);
        self.standings[op].made += batch.size;
        self.standings[op].has_moved |= old.is_none_or(|task| self.ticks(task.end) != span.end);
        let stated = [instance.stated.operations[op].deadline, instance.stated.horizon];
        if stated.into_iter().flatten().any(|limit| span.end > self.ticks(limit)) {
            let place = format!(
                "the plan, `{}` on `{}`",
                instance.operation_id(op),
                instance.machine_id(mode.machine as usize)
            );
            let end = instance.clock().moment(instance.clock().decimal(span.end));
            self.faults.add(place, format!("it has started, and ends at {end}"), "move its deadline");
        }
    }

    /// Work that is reported cannot have had inputs that are still to be made.
    fn require_inputs(&mut self, op: usize) {
        let instance = self.instance;
        let mut inputs = instance.shop.precedence.before(op).iter().map(|&input| input as usize);
        if let Some(input) = inputs.find(|&input| self.standings[input].made == 0) {
            let (id, input) = (instance.operation_id(op), instance.operation_id(input));
            let cause = format!("it has started, but nothing says that its input `{input}` has");
            self.faults.add(
                format_args!("progress of `{id}`"),
                cause,
                format!("report `{input}` too, with its start and end"),
            );
        }
    }
}

/// A task's place in the old plan's list, the task, and the report on it.
type Entry<'a> = (usize, Option<&'a Task>, Option<&'a Fact>);

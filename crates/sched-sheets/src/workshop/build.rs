//! From the exploded orders to an assembly tree.

use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_assembly_tree::{Builder, Instance, Machine, Mode, Operation, Resource, Rules, TimeUnit, Variant};
use sched_core::toolkit::Faults;
use sched_core::{InputError, Table, Task};

use super::calendar::Calendars;
use super::changeovers::{self, Changeovers};
use super::explode::{self, Job, Work};
use super::horizon::Demand;
use super::model::{Choice, Pin, Subject};
use super::period::{Period, milliseconds_between, seconds};
use super::supply::Supply;
use super::{Workshop, pins, progress};

/// Where an order ends that has only to wait.
const NO_MACHINE: &str = "(no machine)";

/// What exploding a workshop's orders found, beside their operations.
#[derive(Clone, Debug, Default)]
pub struct Explosion {
    notes: Vec<String>,
    supply: Supply,
}

impl Explosion {
    /// What the user should know: shortages, rounded quantities, and orders that need no work.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// For a plan of its instance: which order got which stock or delivery, and what to buy and by when.
    pub fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        self.supply.tables(tasks)
    }
}

struct Plant<'a> {
    shop: &'a Workshop,
    start: DateTime,
    jobs: &'a [Job],
    pins: HashMap<usize, &'a Pin>,
    changeovers: &'a Changeovers,
}

pub(super) fn instance(shop: &Workshop, period: &Period<'_>) -> Result<(Instance, Explosion), InputError> {
    let (mut exploded, start) = (explode::explode(shop, None)?, period.start);
    let mut notes = std::mem::take(&mut exploded.notes);
    let (jobs, supply) = (&exploded.jobs, Supply::new(shop, &exploded, period, &mut notes));
    let (calendars, changeovers) = (Calendars::new(shop), Changeovers::new(shop, jobs)?);
    let plant =
        Plant { shop, start, jobs, pins: pins::of_jobs(shop, jobs, start, &mut notes)?, changeovers: &changeovers };
    let mut demand = Demand::new(shop, &calendars, &changeovers);
    jobs.iter().enumerate().for_each(|(at, job)| demand.add(job, plant.pins.get(&at).and_then(|pin| pin.machine)));
    demand.faults.finish()?;
    let arrivals = supply.arrivals();
    let last_arrival = arrivals
        .values()
        .map(|arrival| arrival.1)
        .max()
        .map(|last| start.saturating_add(jiff::SignedDuration::from_millis(last)));
    let dates =
        shop.orders.iter().filter_map(|order| order.release).chain(plant.pins.values().filter_map(|pin| pin.start));
    let dues = shop.orders.iter().filter(|order| period.is_just_in_time && order.is_open());
    let dates = dates.chain(dues.filter_map(|order| Some(order.due?.or_end_of_day())));
    let horizon =
        demand.horizon(start, dates.chain(period.busy_until).chain(last_arrival).fold(start, DateTime::max))?;
    let builder =
        Instance::builder().time_unit(TimeUnit::Seconds).start(start).rules(Rules::default().variant(Variant::Msc));
    let mut builder = plant.with_calendars(
        horizon.into_iter().map(seconds).fold(builder, Builder::horizon),
        &calendars,
        horizon.unwrap_or(0),
    );
    for (at, job) in jobs.iter().enumerate().filter(|(_, job)| job.is_planned()) {
        builder = builder.operation(plant.operation(at, job, arrivals.get(&at).copied()));
    }
    builder = progress::facts(shop, jobs, period, &mut notes)?.into_iter().fold(builder, Builder::progress);
    notes.extend(plant.whole_batches());
    let instance = builder.build().map_err(|error| plant.placed(&error))?;
    Ok((instance, Explosion { notes, supply }))
}

impl Plant<'_> {
    fn at(&self, date: DateTime) -> i64 {
        milliseconds_between(self.start, date)
    }

    fn with_calendars(&self, mut builder: Builder, calendars: &Calendars<'_>, horizon: i64) -> Builder {
        let (shop, family) = (self.shop, |family: usize| self.shop.families.list[family].as_str());
        for (at, own) in shop.machines.iter().enumerate() {
            let (subject, rows) = (Subject::Machine(at), self.changeovers.of(at));
            let mut machine = Machine::new(shop.machine_name(at)).unlimited(own.is_unlimited);
            machine = calendars
                .changes(subject, self.start, horizon, false)
                .into_iter()
                .fold(machine, |machine, (from, to, _)| machine.downtime(seconds(from), seconds(to)));
            machine = calendars
                .stops(subject, self.start)
                .fold(machine, |machine, ([from, to], reason)| machine.stop(seconds(from), seconds(to), reason));
            machine = rows.iter().fold(machine, |machine, (&[from, to], &time)| {
                machine.changeover(from.map(family), to.map(family), seconds(time))
            });
            builder = builder.machine(
                own.family.filter(|_| !rows.is_empty()).map(family).into_iter().fold(machine, Machine::initial_family),
            );
        }
        if self.jobs.iter().any(|job| job.is_planned() && job.step(shop).is_none() && self.kit_machines(job).is_empty())
        {
            builder = builder.machine(Machine::new(NO_MACHINE).unlimited(true));
        }
        for (at, hours) in calendars.resources.iter().enumerate().filter(|(_, hours)| hours.most() > 0) {
            let resource = Resource::new(shop.resource_name(at), hours.full).tool(shop.resources[at].is_tool);
            let changes = calendars.changes(Subject::Resource(at), self.start, horizon, true);
            builder = builder.resource(
                changes
                    .into_iter()
                    .fold(resource, |resource, (from, to, count)| resource.change(seconds(from), seconds(to), count)),
            );
        }
        builder
    }

    /// A kit ends on the machine of its last part, unless that would cost a changeover.
    fn kit_machines(&self, job: &Job) -> Vec<usize> {
        let steps =
            job.inputs.iter().filter(|_| job.work == Work::Kit).filter_map(|&input| self.jobs[input].step(self.shop));
        let mut machines: Vec<usize> = steps.flat_map(|step| &step.choices).map(|choice| choice.machine).collect();
        machines.sort_unstable();
        machines.dedup();
        if machines.iter().all(|&machine| self.changeovers.of(machine).is_empty()) { machines } else { Vec::new() }
    }

    fn mode(&self, job: &Job, choice: &Choice) -> Mode {
        let (run_time, is_whole) = (choice.run_time(job.quantity), job.quantity.fract() == 0.0);
        // A time for many units seldom divides into whole milliseconds. What is left over goes to the batch, except
        // where a fixed time would make it wait for all its transfer lots.
        let each =
            if is_whole { (choice.unit_time as f64 / choice.base_quantity + 1e-6).floor() } else { run_time.round() };
        let is_fed = || {
            job.inputs.iter().any(|&input| self.jobs[input].step(self.shop).is_some_and(|step| step.transfer.is_some()))
        };
        let rest = if is_whole && choice.base_quantity != 1.0 && !is_fed() {
            (run_time - each * job.quantity).round().max(0.0)
        } else {
            0.0
        };
        let mode = Mode::new(self.shop.machine_name(choice.machine), seconds(choice.setup), seconds(each as i64));
        let mode = mode.fixed_time(seconds(choice.fixed_time.saturating_add(rest as i64))).load(if is_whole {
            choice.load
        } else {
            1
        });
        choice.needs.iter().fold(mode, |mode, need| match need.is_setup_only {
            true => mode.setup_needs(self.shop.resource_name(need.resource), need.amount),
            false => mode.needs(self.shop.resource_name(need.resource), need.amount),
        })
    }

    /// `arrival` is the item that it waits for longest, and until when.
    fn operation(&self, at: usize, job: &Job, arrival: Option<(&str, i64)>) -> Operation {
        let (shop, order) = (self.shop, &self.shop.orders[job.order]);
        // A quantity with decimals is one batch.
        let quantity = if job.quantity.fract() == 0.0 { job.quantity as u64 } else { 1 };
        let release = order.release.map_or(0, |release| self.at(release).max(0));
        let mut operation = Operation::new(&job.id).order(&order.id).quantity(quantity).release(seconds(release));
        operation =
            arrival.into_iter().fold(operation, |operation, (item, time)| operation.delivery(item, seconds(time)));
        operation = job.inputs.iter().fold(operation, |operation, &input| operation.after(&self.jobs[input].id));
        if let Some(due) = order.due.filter(|_| job.ends_order) {
            operation = order
                .priority
                .into_iter()
                .fold(operation.due(seconds(self.at(due.or_end_of_day()))), Operation::weight);
        }
        if let Some(pin) = self.pins.get(&at) {
            operation = pin
                .machine
                .map(|machine| shop.machine_name(machine))
                .into_iter()
                .fold(operation, Operation::pin_machine);
            operation =
                pin.start.map(|start| seconds(self.at(start))).into_iter().fold(operation, Operation::pin_start);
        }
        let Some(step) = job.step(shop) else {
            let machines: Vec<&str> =
                self.kit_machines(job).into_iter().map(|machine| shop.machine_name(machine)).collect();
            return machines
                .iter()
                .chain(machines.is_empty().then_some(&NO_MACHINE))
                .fold(operation, |operation, &machine| operation.mode(machine, 0, 0));
        };
        if step.choices.iter().any(|choice| !self.changeovers.of(choice.machine).is_empty()) {
            operation = changeovers::family(shop, job)
                .map(|family| &shop.families.list[family])
                .into_iter()
                .fold(operation, Operation::family);
        }
        operation = operation
            .product(job.name(shop))
            .wait(seconds(step.wait.unwrap_or(0)))
            .may_pause(step.may_pause != Some(false));
        operation =
            step.transfer.filter(|_| job.quantity.fract() == 0.0).into_iter().fold(operation, Operation::transfer);
        step.choices.iter().map(|choice| self.mode(job, choice)).fold(operation, Operation::with_mode)
    }

    fn whole_batches(&self) -> Option<String> {
        let (job, step) = self
            .jobs
            .iter()
            .filter(|job| job.quantity.fract() != 0.0)
            .find_map(|job| Some((job, job.step(self.shop).filter(|step| step.transfer.is_some())?)))?;
        let place = self.shop.place("Routings", "Transfer", step.choices.first()?.row);
        Some(format!("{place}: `{}` has a quantity with decimals, so it moves on as one batch", job.id))
    }

    /// The tree's faults name operations, and a planner needs cells.
    fn placed(&self, error: &InputError) -> InputError {
        let (index, mut faults): (HashMap<&str, usize>, _) =
            (self.jobs.iter().map(|job| job.id.as_str()).zip(0..).collect(), Faults::default());
        for fault in error.faults() {
            let named = fault.place.strip_prefix("operation `").and_then(|rest| {
                rest.rmatch_indices('`').find_map(|(end, _)| Some((*index.get(&rest[..end])?, &rest[end..])))
            });
            let Some((at, field)) = named else {
                faults.add(&fault.place, &fault.cause, &fault.remedy);
                continue;
            };
            let (job, says) = (&self.jobs[at], |word: &str| {
                field.contains(word) || fault.cause.split('`').step_by(2).any(|text| text.contains(word))
            });
            let place = match (
                self.pins.get(&at).filter(|_| says("pin")),
                job.step(self.shop).and_then(|step| step.choices.first()),
            ) {
                (Some(pin), _) => {
                    self.shop.place("Pins", if pin.start.is_some() { "Start" } else { "Machine" }, pin.row)
                }
                (_, Some(choice)) if !says("quantity") && !says("release") => {
                    self.shop.place("Routings", if says("pause") { "May pause" } else { "Machine" }, choice.row)
                }
                _ => self.shop.place("Orders", "Order", self.shop.orders[job.order].row),
            };
            faults.add(format_args!("{place}, `{}`", job.id), &fault.cause, &fault.remedy);
        }
        faults.finish().err().unwrap_or_else(|| error.clone())
    }
}

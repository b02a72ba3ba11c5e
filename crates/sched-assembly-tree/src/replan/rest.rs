//! The model of what has not started, with the releases, machines and resources that the started batches leave it.

use sched_core::toolkit::{Calendar, Faults, Precedence, from_micros, micros};
use sched_core::{Decimal, InputError, Problem};

use super::started::Started;
use crate::instance::{Instance, Past};
use crate::shop::{NEVER, Opening, Operation, Resource, Shop};

/// `as_run` is `stated` on a finer clock, with the modes that the started batches took against the rules.
pub(super) fn instance(stated: &Instance, as_run: &Instance, started: &Started<'_>) -> Result<Instance, InputError> {
    let (whole, clock, ends) = (&as_run.shop, as_run.clock(), &started.timeline.ends);
    let (mut shop, mut faults) = (opened(whole, started), Faults::default());
    let mut begun = vec![Vec::new(); whole.operations.len()];
    started.batches.iter().for_each(|&(batch, span, _)| begun[batch.op as usize].push((batch, span)));
    let (mut numbers, mut names, mut mode_numbers, mut tardiness) = (Vec::new(), Vec::new(), Vec::new(), 0_i128);
    for (op, (operation, own)) in whole.operations.iter().zip(&stated.stated.operations).enumerate() {
        let is_late = !begun[op].is_empty() && ends[op] > operation.due;
        let delay = if is_late { micros(clock.decimal(ends[op] - operation.due)) } else { 0 };
        tardiness += delay * micros(own.weight.unwrap_or(Decimal::ONE));
        let quantity = operation.quantity - started.made(op);
        numbers.push((quantity > 0).then_some(shop.operations.len() as u32));
        if quantity == 0 {
            continue;
        }
        let first_mode = shop.modes.len();
        for index in operation.modes.clone() {
            let (mode, number) = (whole.modes[index], as_run.mode_numbers[index]);
            let is_taken = begun[op].iter().any(|(batch, _)| whole.modes[batch.mode as usize].machine == mode.machine);
            let machine = own.modes.get(number as usize).map(|mode| &mode.machine);
            if !is_taken && machine.is_some() && own.pin.machine.as_ref().is_none_or(|pinned| Some(pinned) == machine) {
                shop.modes.push(mode);
                mode_numbers.push(number);
            }
        }
        if shop.modes.len() == first_mode {
            let cause = format!("it has started in part, and no machine is left for the other {quantity} units");
            faults.add(format_args!("operation `{}`", own.id), cause, "keep the plan's other machine in its routing");
        }
        let stays_whole = own.pin.machine.is_some() || own.pin.start.is_some();
        let limit = own.deadline.into_iter().chain(stated.stated.horizon).min();
        shop.operations.push(Operation {
            quantity,
            min_batch: if stays_whole { quantity } else { operation.min_batch.min(quantity) },
            release: operation.release.max(started.now),
            deadline: limit.map_or(NEVER, |limit| clock.ticks(limit)),
            due: if is_late { ends[op] } else { operation.due },
            modes: first_mode..shop.modes.len(),
            ..*operation
        });
        names.push(own.clone());
    }
    let mut arcs = Vec::new();
    for (op, number) in numbers.iter().enumerate().filter_map(|(op, number)| Some((op, (*number)?))) {
        for input in whole.precedence.before(op).iter().map(|&input| input as usize) {
            arcs.extend(numbers[input].map(|input| (input, number)));
            let (source, operation) = (&whole.operations[input], &mut shop.operations[number as usize]);
            for &(batch, span) in &begun[input] {
                let mut arrival = span.end + source.wait;
                if source.transfer > 0 && arrival > started.now {
                    let feed = whole.feed_ending(batch, span.end);
                    arrival = feed.first_arrival(whole);
                    shop.feeds.push((number, feed));
                }
                if operation.pin.is_some() && arrival > operation.release {
                    let (id, input) = (stated.operation_id(op), stated.operation_id(input));
                    let cause =
                        format!("its input `{input}` is not ready before {}", clock.moment(clock.decimal(arrival)));
                    faults.add(format_args!("operation `{id}`, pin"), cause, "pin it later, or remove the pin");
                }
                operation.release = operation.release.max(arrival);
            }
        }
    }
    shop.precedence = Precedence::new(shop.operations.len(), arcs).unwrap_or_default();
    let weights = shop.operations.iter().map(|op| i128::from(op.weight)).sum();
    // The instance itself was within the limit.
    faults.require_horizon(shop.latest_end(), weights, clock, [("the option", "now", 1.0)].into_iter());
    faults.finish()?;
    shop.complete();
    let past = Past {
        tardiness: from_micros(tardiness / micros(Decimal::ONE)),
        end: clock.decimal(ends.iter().copied().max().unwrap_or(0)),
        setup: clock.decimal(started.timeline.setup),
    };
    let (header, weight_scale, has_due_dates) = (as_run.header.clone(), stated.weight_scale, stated.has_due_dates);
    let mut stated = stated.to_builder();
    (stated.operations, stated.progress) = (names, Vec::new());
    Ok(Instance { stated, shop, mode_numbers, has_due_dates, past, header, weight_scale })
}

/// A shop without operations, whose machines and resources are as the started batches leave them.
fn opened(whole: &Shop, started: &Started<'_>) -> Shop {
    let (machines, profiles) = (&started.timeline.machines, &started.timeline.plant.profiles);
    // The bounds on load see a busy machine only through its calendar.
    let calendars = whole.calendars.iter().zip(machines).map(|(own, machine)| match machine.free {
        0 => own.clone(),
        free => Calendar::new(own.windows().chain([[0, free]]).collect()),
    });
    let resources = whole.resources.iter().zip(profiles);
    Shop {
        operations: Vec::new(),
        modes: Vec::new(),
        calendars: calendars.collect(),
        machines: whole.machines.clone(),
        openings: machines
            .iter()
            .map(|own| Opening { free: own.free, product: own.product, family: own.family })
            .collect(),
        resources: resources
            .map(|(own, profile)| Resource { in_use: profile.steps().to_vec(), ..own.clone() })
            .collect(),
        demands: whole.demands.clone(),
        pins: Vec::new(),
        feeds: Vec::new(),
        precedence: Precedence::default(),
        ..*whole
    }
}

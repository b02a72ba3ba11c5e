//! The Gantt chart of an assembly tree.

mod critical;
mod lanes;

use sched_core::{BarKind, Chart, Problem, Task};

use crate::Instance;
use crate::builder::Need;
use crate::orders::{Ledger, Timed, most_urgent_finals, order_labels};

/// Its first lanes are the machines, and its first bars are the tasks.
pub(crate) fn chart(instance: &Instance, tasks: &[Task]) -> Chart {
    let (ledger, stated, clock) = (Ledger::new(instance, tasks), &instance.stated, instance.clock());
    let mut chart = Chart::of_tasks(clock, "order", stated.machines.iter().map(|m| ("", m.id.as_str())), &[]);
    let mut order_numbers = vec![None; stated.operations.len()];
    for last in ledger.orders().filter(|_| instance.has_orders()) {
        let due = stated.operations[last.op].due;
        order_numbers[last.op] = Some(chart.add_order(instance.order_name(last.op), last.task.end, due));
    }
    let has_products = stated.operations.iter().any(|op| op.product.is_some());
    let has_families = stated.operations.iter().any(|op| op.family.is_some());
    chart.colourings.extend(has_products.then_some("product").into_iter().chain(has_families.then_some("family")));
    let (labels, finals) = (order_labels(instance), most_urgent_finals(instance));
    let dues: Vec<_> = chart.orders.iter().map(|order| order.due.map(|due| clock.due(due))).collect();
    for timed @ &Timed { task, op, machine, span, .. } in &ledger.tasks {
        let (operation, bar) =
            (&stated.operations[op], chart.add_bar(BarKind::Work, machine, &task.id, [task.start, task.end]));
        if span.setup > 0 {
            bar.work_start = clock.decimal(span.set_up).min(task.end);
        }
        bar.order = order_numbers[finals[op]];
        bar.groups = vec![labels[op].to_owned()];
        bar.groups.extend(has_products.then(|| operation.product.clone().unwrap_or_default()));
        bar.groups.extend(has_families.then(|| operation.family_name().to_owned()));
        if task.quantity != operation.quantity {
            bar.details.push(("units", format!("{} of {}", task.quantity, operation.quantity)));
        } else if task.quantity > 1 {
            bar.details.push(("units", task.quantity.to_string()));
        }
        bar.details.extend(needs(instance, timed).map(|needs| ("needs", needs)));
        bar.details.extend(operation.transfer.map(|lot| ("moves on in lots of", lot.0.to_string())));
        bar.details.extend(operation.awaits.as_ref().map(|awaited| ("awaits", awaited.item.clone())));
        bar.details.extend(bar.order.and_then(|order| dues[order].clone()).map(|due| ("due", due)));
        bar.details.extend(operation.deadline.map(|deadline| ("deadline", clock.moment(deadline))));
        bar.details.extend(operation.pin.start.map(|start| ("pinned at", clock.moment(start))));
    }
    mark_changeovers(&mut chart, &ledger);
    critical::mark(&mut chart, &ledger);
    lanes::describe_machines(&mut chart, instance);
    lanes::add_resources(&mut chart, &ledger);
    lanes::add_waits(&mut chart, &ledger);
    chart
}

/// Who and what a task needs: `2 Fitter, Jig, Setter (setup)`.
fn needs(instance: &Instance, timed: &Timed<'_>) -> Option<String> {
    let mode = &instance.stated.operations[timed.op].modes[instance.mode_numbers[timed.mode?] as usize];
    let text = |Need { resource, amount, setup_only }: &Need| {
        let count = if *amount > 1 { format!("{amount} ") } else { String::new() };
        format!("{count}{resource}{}", if *setup_only { " (setup)" } else { "" })
    };
    let needs: Vec<String> =
        mode.needs.iter().filter(|need| !need.setup_only || timed.span.setup > 0).map(text).collect();
    (!needs.is_empty()).then(|| needs.join(", "))
}

fn mark_changeovers(chart: &mut Chart, ledger: &Ledger<'_>) {
    let (shop, stated, clock) = (&ledger.instance.shop, &ledger.instance.stated, chart.clock);
    for (machine, row) in ledger.rows.iter().enumerate().filter(|&(machine, _)| !shop.machines[machine].is_unlimited) {
        let (mut family, mut name) =
            (shop.openings[machine].family, stated.machines[machine].initial_family.as_deref());
        for &task in row {
            let (timed, bar) = (&ledger.tasks[task], &mut chart.bars[task]);
            let Some(mode) = timed.mode.map(|mode| &shop.modes[mode]) else { continue };
            let time = shop.machines[machine].changeovers.between(family, mode.family).min(timed.span.setup);
            let own_name = stated.operations[timed.op].family_name();
            if let Some(name) = name.filter(|_| time > 0) {
                let end = ledger.calendars(timed)[0].earliest(timed.span.start, time, true)[1];
                bar.changeover_end = clock.decimal(end).min(bar.work_start);
                bar.details.push(("changeover", format!("{name} to {own_name}, {}", clock.span(clock.decimal(time)))));
            }
            (family, name) = (mode.family, Some(own_name));
        }
    }
}

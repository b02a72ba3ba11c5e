//! The Gantt chart of an assembly tree.

use sched_core::{Chart, Problem, Task};

use crate::Instance;

pub(crate) fn chart(instance: &Instance, tasks: &[Task]) -> Chart {
    let (stated, shop, clock) = (&instance.stated, &instance.shop, instance.clock());
    let index = instance.operation_index();
    let machines: std::collections::HashSet<&str> = stated.machines.iter().map(|machine| machine.id.as_str()).collect();
    let is_known = |task: &&Task| index.contains_key(task.id.as_str()) && machines.contains(task.machine.as_str());
    let tasks: Vec<Task> = tasks.iter().filter(is_known).cloned().collect();
    let mut chart = Chart::of_tasks(clock, "order", stated.machines.iter().map(|m| ("", m.id.as_str())), &tasks);
    let end = clock.ticks(chart.end());
    for (lane, calendar) in chart.lanes.iter_mut().zip(&shop.calendars) {
        lane.downtime = calendar.windows().take_while(|w| w[0] <= end).map(|w| w.map(|t| clock.decimal(t))).collect();
    }
    let has_products = stated.operations.iter().any(|op| op.product.is_some());
    chart.colourings.extend(has_products.then_some("product"));
    let (orders, mut bars_of) = (order_labels(instance), vec![Vec::new(); shop.operations.len()]);
    for (number, (bar, task)) in chart.bars.iter_mut().zip(&tasks).enumerate() {
        let op = index[task.id.as_str()];
        let operation = &stated.operations[op];
        bars_of[op].push(number);
        if shop.pauses {
            let setup = shop.calendars[bar.lane].earliest(clock.ticks(task.start), clock.ticks(task.setup), true);
            bar.work_start = clock.decimal(setup[1]);
        }
        bar.groups = vec![orders[op].to_owned()];
        bar.groups.extend(has_products.then(|| operation.product.clone().unwrap_or_default()));
        if task.quantity != operation.quantity {
            bar.details.push(("units", format!("{} of {}", task.quantity, operation.quantity)));
        } else if task.quantity > 1 {
            bar.details.push(("units", task.quantity.to_string()));
        }
        bar.details.extend(operation.due.map(|due| ("due", clock.moment(due))));
        bar.details.extend(operation.deadline.map(|deadline| ("deadline", clock.moment(deadline))));
    }
    let op_of = |bar: usize| index[tasks[bar].id.as_str()];
    chart.mark_critical_chain(
        |bar| shop.precedence.before(op_of(bar)).iter().flat_map(|&input| &bars_of[input as usize]).copied().collect(),
        |bar, link_end| stated.operations[op_of(bar)].release > link_end,
    );
    chart
}

/// For each operation, its order: as stated, or else the first operation with a due time or the final one that it
/// feeds. Under a single root with no due time, the orders are the branches of the first fork.
pub(crate) fn order_labels(instance: &Instance) -> Vec<&str> {
    let (graph, stated) = (&instance.shop.precedence, &instance.stated.operations);
    let mut is_trunk = vec![false; stated.len()];
    let roots: Vec<u32> = graph.order().filter(|&op| graph.after(op).is_empty()).map(|op| op as u32).collect();
    let mut level = roots.as_slice();
    while let (&[only], false) = (level, instance.has_due_dates) {
        is_trunk[only as usize] = true;
        level = graph.before(only as usize);
    }
    let mut labels: Vec<&str> = (0..stated.len()).map(|op| instance.order_name(op)).collect();
    for op in graph.order().rev().filter(|&op| stated[op].order.is_none() && stated[op].due.is_none()) {
        if let Some(&next) = graph.after(op).first().filter(|&&next| is_trunk[op] || !is_trunk[next as usize]) {
            labels[op] = labels[next as usize];
        }
    }
    labels
}

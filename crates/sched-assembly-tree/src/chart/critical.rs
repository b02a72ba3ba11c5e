//! The chain of tasks that sets the last end.

use sched_core::Chart;

use crate::orders::Ledger;

/// From the last task back, each link is what let the task go last: the task before it on its machine, an input, or a
/// task that held a resource which it needs. The chain ends at a task that waited for its release or its pin.
pub(super) fn mark(chart: &mut Chart, ledger: &Ledger<'_>) {
    let (shop, tasks, inputs) = (&ledger.instance.shop, &ledger.tasks, ledger.last_inputs());
    let mut previous = vec![None; tasks.len()];
    for (_, row) in ledger.rows.iter().enumerate().filter(|&(machine, _)| !shop.machines[machine].is_unlimited) {
        row.windows(2).for_each(|pair| previous[pair[1]] = Some((tasks[pair[0]].span.end, pair[0])));
    }
    let mut next = (0..tasks.len()).max_by_key(|&task| (tasks[task].span.end, tasks[task].span.start));
    while let Some(task) = next {
        chart.bars[task].critical = true;
        let (timed, start) = (&tasks[task], tasks[task].span.start);
        let is_new = |&(_, link): &(_, usize)| !chart.bars[link].critical;
        // An input that arrives in lots may end after the task starts, and then counts only if the machine was free.
        let input = inputs[timed.op].map(|(arrival, link)| (if arrival > start { start - 1 } else { arrival }, link));
        let mut link = previous[task].into_iter().chain(input).filter(is_new).max_by_key(|link| link.0);
        let release = shop.operations[timed.op].release;
        let free = link.map_or(release, |link| link.0.max(release));
        if shop.open_time(timed.machine, free, start) > 0 {
            let last_hold = |resource: u32| {
                let holds = &ledger.holds[resource as usize];
                holds[..holds.partition_point(|hold| hold.to <= start)].last().map(|hold| (hold.to, hold.task))
            };
            let holders = ledger
                .demand(timed)
                .into_iter()
                .flat_map(|demand| &demand.needs)
                .filter_map(|need| last_hold(need.resource));
            link = holders.filter(|hold| hold.0 > free).filter(is_new).max().or(link);
        }
        next = link.filter(|link| link.0 >= release).map(|link| link.1);
    }
}

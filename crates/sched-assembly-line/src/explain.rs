//! A schedule for people: the chart with its fixtures, and why each order is left out.

use std::collections::{BTreeMap, HashSet};

use sched_core::{BarKind, Chart, Problem, Table, Task};

use crate::Instance;

pub(crate) fn chart(instance: &Instance, tasks: &[Task]) -> Chart {
    let (stated, shop, clock, index) = (&instance.stated, &instance.shop, instance.clock(), instance.order_index());
    let mut chart = Chart::of_tasks(clock, "model", stated.lines.iter().map(|line| ("Lines", line.id.as_str())), tasks);
    let mut uses = BTreeMap::<_, Vec<_>>::new();
    for (fixture, copy) in shop
        .fixtures
        .iter()
        .enumerate()
        .flat_map(|(index, own)| (1..=own.copies.len() as u32).map(move |copy| (index, copy)))
    {
        uses.entry((fixture, copy)).or_default();
    }
    let on_lines = tasks.iter().filter(|task| stated.lines.iter().any(|line| line.id == task.machine));
    for (bar, task) in chart.bars.iter_mut().zip(on_lines) {
        let Some(&order) = index.get(task.id.as_str()) else { continue };
        let own = &stated.orders[order];
        bar.groups = vec![own.model.clone()];
        bar.details.push((
            "window",
            format!("{} to {}", clock.moment(own.release), clock.moment(own.due.unwrap_or(stated.horizon))),
        ));
        bar.details.extend(own.trial.clone().map(|trial| ("trial", trial)));
        if let Some(key) = shop.orders[order].fixture.zip(task.fixture_copy) {
            bar.details.push(("fixture", format!("{} #{}", stated.fixtures[key.0].id, key.1)));
            uses.entry(key).or_default().push(([bar.work_start, bar.end], own));
        }
    }
    for ((fixture, copy), mut holds) in uses {
        let lane = chart.add_lane("Fixtures", &format!("{} #{copy}", stated.fixtures[fixture].id));
        holds.sort_by_key(|hold| hold.0);
        for (at, &([begin, end], order)) in holds.iter().enumerate() {
            chart.add_bar(BarKind::Hold, lane, &order.id, [begin, end]).groups = vec![order.model.clone()];
            let cool = clock.decimal((clock.ticks(end) + shop.fixtures[fixture].cooling).min(shop.horizon));
            if holds.get(at + 1).is_none_or(|next| next.0[0] > end) && cool > end {
                chart.add_bar(BarKind::Cooling, lane, &order.id, [end, cool]).groups = vec![order.model.clone()];
            }
        }
    }
    chart
}

pub(crate) fn left_out(instance: &Instance, tasks: &[Task]) -> Table {
    let (stated, clock) = (&instance.stated, instance.clock());
    let done: HashSet<&str> = tasks.iter().map(|task| task.id.as_str()).collect();
    let reason = |(order, indexed): (&crate::Order, &crate::shop::Order)| {
        let Some(&least) = order.times.iter().flatten().min() else { return "no line can make it".to_owned() };
        let (needs, fixture) = (clock.span(least), indexed.fixture.map(|fixture| &stated.fixtures[fixture]));
        let room = |from: i64| clock.span(clock.decimal((indexed.due - from).max(0)));
        match (fixture, &order.trial) {
            _ if clock.ticks(order.release) + clock.ticks(least) > indexed.due => {
                format!("it cannot fit its window: it takes {needs}, and has {}", room(clock.ticks(order.release)))
            }
            (Some(fixture), _) if fixture.copies == 0 => format!("its fixture `{}` has no copies", fixture.id),
            (Some(fixture), _) if least > fixture.max_use => {
                format!(
                    "it outlasts its fixture: it takes {needs}, and `{}` runs for at most {}",
                    fixture.id,
                    clock.span(fixture.max_use)
                )
            }
            (_, Some(trial)) if !done.contains(trial.as_str()) => format!("its trial `{trial}` is left out"),
            _ if indexed.least_time().is_none() => {
                format!(
                    "it cannot fit its window: it takes {needs}, and has {} once its trial is inspected",
                    room(indexed.release)
                )
            }
            _ => "capacity went to other orders".to_owned(),
        }
    };
    let missing =
        stated.orders.iter().zip(&instance.shop.orders).filter(|(order, _)| !done.contains(order.id.as_str()));
    Table::new(
        "Orders left out",
        &["Order", "Reason"],
        missing.map(|pair| vec![pair.0.id.as_str().into(), reason(pair).as_str().into()]),
    )
}

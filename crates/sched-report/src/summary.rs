//! A schedule's figures in words, for the terminal, the report and the workbook alike.

use std::collections::HashMap;

use sched_core::toolkit::{counted, from_micros, micros};
use sched_core::{Changes, Chart, ChartOrder, Clock, Decimal, Goal, Objective, Schedule, Status};

use crate::tables::{Load, loads};

const BUSIEST_SHOWN: usize = 3;
const TARDINESS: &str = "weighted_tardiness";
const MAKESPAN: &str = "makespan";
const SETUP: &str = "setup";

/// Without dates, a length is also given exactly, in the unit of the user's own numbers.
fn length(value: Decimal, clock: Clock) -> String {
    match clock.start() {
        _ if value.is_zero() => "0".into(),
        Some(_) => clock.span(value),
        None => clock.exact_span(value),
    }
}

fn value_text(name: &str, value: Decimal, clock: Clock) -> String {
    match name {
        "tardy_products" | "completed_orders" => value.to_string(),
        MAKESPAN => clock.moment(value),
        _ => length(value, clock),
    }
}

/// Each objective's name and value, as people read them.
pub fn objective_lines(objective: &Objective, clock: Clock) -> Vec<(String, String)> {
    let label = |name: &str| match name {
        MAKESPAN if clock.start().is_some() => "last end".into(),
        TARDINESS if clock.start().is_some() => "weighted lateness".into(),
        _ => name.replace('_', " "),
    };
    objective.iter().map(|(name, value)| (label(name), value_text(name, value, clock))).collect()
}

/// How many of a chart's orders are on time and how many late, if it has orders.
pub fn orders_line(chart: &Chart) -> Option<String> {
    Lateness::of(chart).text(chart.clock)
}

/// Labels and values: the orders on time and late, the objective, what is proved, the busiest machines and the time.
/// `chart` is of the schedule's tasks.
pub fn summary(schedule: &Schedule, chart: &Chart) -> Vec<(String, String)> {
    figures(schedule, chart, None, schedule.seconds())
}

pub(crate) fn figures(schedule: &Schedule, chart: &Chart, change: Option<&str>, seconds: f64) -> Vec<(String, String)> {
    let (clock, mut lines) = (chart.clock, Vec::new());
    let mut add = |label: &str, value: Option<String>| lines.extend(value.map(|value| (label.to_owned(), value)));
    let (orders, has_dates) = (Lateness::of(chart), clock.start().is_some() && schedule.reason().is_none());
    add("orders", orders.text(clock));
    let weighted = schedule.objective().get(TARDINESS);
    let is_weighted = weighted.is_some_and(|weighted| weighted != orders.total);
    if has_dates {
        add("last end", Some(clock.moment(chart.end())));
        let weighted = weighted.filter(|_| is_weighted).map(|value| format!("; {} {WEIGHTED}", length(value, clock)));
        add(
            "lateness",
            (orders.late > 0).then(|| clock.span(orders.total) + " in all" + &weighted.unwrap_or_default()),
        );
    } else {
        objective_lines(schedule.objective(), clock).into_iter().for_each(|(label, value)| add(&label, Some(value)));
    }
    add("replanned", schedule.now().map(|now| clock.moment(now)));
    add("change", change.map(str::to_owned));
    let setups = from_micros(schedule.tasks().iter().map(|task| micros(task.setup)).sum());
    let shows_setups = has_dates || !chart.orders.is_empty() || bounded_name(schedule) == Some(SETUP);
    add("setups", (shows_setups && !setups.is_zero()).then(|| length(setups, clock)));
    add("busiest", busiest(chart));
    let proved = proof(schedule, clock, is_weighted).map(|proof| format!(": {proof}"));
    add("status", Some(schedule.status().to_string() + &proved.unwrap_or_default()));
    add("reason", schedule.reason().map(str::to_owned));
    let (method, seed) = (schedule.method(), schedule.seed());
    add("time", (!method.is_empty()).then(|| format!("{seconds:.2} s ({method}, seed {seed})")));
    lines
}

const WEIGHTED: &str = "weighted by priority";

/// How the orders fare. One with several lines is as late as its latest.
pub(crate) struct Lateness<'a> {
    count: usize,
    undated: usize,
    late: usize,
    /// Of all lines, unweighted.
    total: Decimal,
    worst: Option<&'a ChartOrder>,
}

impl<'a> Lateness<'a> {
    pub(crate) fn of(chart: &'a Chart) -> Self {
        let mut by_name = HashMap::<&str, [bool; 2]>::new();
        for order in &chart.orders {
            let [is_dated, is_late] = by_name.entry(&order.name).or_default();
            *is_dated |= order.due.is_some();
            *is_late |= order.delay().is_some();
        }
        Self {
            count: by_name.len(),
            undated: by_name.values().filter(|[is_dated, _]| !is_dated).count(),
            late: by_name.values().filter(|[_, is_late]| *is_late).count(),
            total: from_micros(chart.orders.iter().filter_map(ChartOrder::delay).map(micros).sum()),
            worst: chart.orders.iter().rev().max_by_key(|order| order.delay()),
        }
    }

    fn text(&self, clock: Clock) -> Option<String> {
        let on_time = self.count - self.undated - self.late;
        let mut parts = Vec::from_iter((self.undated < self.count).then(|| format!("{on_time} on time")));
        parts.extend(match self.worst.and_then(|order| Some((&order.name, clock.span(order.delay()?)))) {
            Some((name, delay)) if self.late == 1 => Some(format!("1 late ({name}, by {delay})")),
            Some((name, delay)) => Some(format!("{} late (most of all {name}, by {delay})", self.late)),
            None => (on_time > 0).then(|| "none late".into()),
        });
        parts.extend((self.undated > 0).then(|| format!("{} with no due date", self.undated)));
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

fn busiest(chart: &Chart) -> Option<String> {
    let text = |Load { name, busy, share, .. }| {
        let share = share.filter(|_| !busy.is_zero())?;
        Some(format!("{name} {:.0}% ({})", 100.0 * share, chart.clock.span(busy)))
    };
    let busiest: Vec<String> = loads(chart).into_iter().filter_map(text).take(BUSIEST_SHOWN).collect();
    (!busiest.is_empty()).then(|| busiest.join(", "))
}

/// What the bound speaks of.
fn bounded_name(schedule: &Schedule) -> Option<&str> {
    let name = |goal: &Goal| match goal {
        Goal::Tardiness => schedule.objective().get(TARDINESS).map(|_| TARDINESS),
        Goal::Makespan => Some(MAKESPAN),
        _ => Some(SETUP),
    };
    schedule.goals().iter().find_map(name).or_else(|| Some(schedule.objective().iter().next()?.0))
}

/// What the bound proves, as a sentence.
fn proof(schedule: &Schedule, clock: Clock, is_weighted: bool) -> Option<String> {
    let (name, bound, gap) = (bounded_name(schedule)?, schedule.bound()?, schedule.gap()?);
    let plan = if schedule.now().is_some() { "no plan from now on" } else { "no plan" };
    let (limit, words) = (value_text(name, bound, clock), name.replace('_', " "));
    let weighting = if is_weighted { format!(", {WEIGHTED}") } else { String::new() };
    let mut sentence = match (name, gap == 0.0) {
        (TARDINESS, true) if bound.is_zero() && !is_weighted => "no order is late".into(),
        (TARDINESS, true) => format!("{plan} is less late{weighting}"),
        (TARDINESS, false) if bound.is_zero() => "a plan that is less late was neither found nor ruled out".into(),
        (_, false) if bound.is_zero() => "a better plan was neither found nor ruled out".into(),
        (TARDINESS, false) => format!("{plan} is less than {limit} late{weighting}"),
        (MAKESPAN, true) => format!("{plan} ends sooner"),
        (MAKESPAN, false) => format!("{plan} ends before {limit}"),
        (SETUP, true) => format!("{plan} has less setup time"),
        (SETUP, false) => format!("{plan} has less than {limit} of setups"),
        ("completed_orders", true) => format!("{plan} completes more orders"),
        ("completed_orders", false) => format!("{plan} completes more than {limit} orders"),
        (_, true) if schedule.front().len() > 1 => format!("{plan} has a lower {words} than the front's last point"),
        (_, true) => format!("{plan} has a lower {words}"),
        (_, false) => format!("{plan} has a {words} below {limit}"),
    };
    let ranks_makespan_next = name == TARDINESS && schedule.goals().is_empty() && schedule.now().is_none();
    if gap == 0.0 && ranks_makespan_next && schedule.status() != Status::Optimal {
        sentence += "; a plan that also ends sooner was not ruled out";
    }
    // A share of a lateness, or of the time since an arbitrary date, says nothing to a planner.
    if 0.0 < gap && gap < 0.995 && clock.start().is_none() && name != TARDINESS {
        let subject = if schedule.front().len() > 1 { "the front's last point" } else { "this one" };
        sentence += &format!(", so {subject} is within {:.2}% of the best", (1e4 * gap).ceil() / 100.0);
    }
    Some(sentence)
}

/// What moved, and what that bought against `kept`, which is the old plan's order of work under today's facts.
pub(crate) fn change(changes: &Changes, new: (&Schedule, &Chart), kept: Option<(&Schedule, &Chart)>) -> String {
    let mut sentence = match changes.moved {
        0 => "nothing moved".into(),
        moved => counted(moved, "operation") + " moved",
    };
    if changes.added > 0 {
        sentence += &format!(", {} new", changes.added);
    }
    let Some(kept) = kept.filter(|_| changes.moved > 0) else { return sentence };
    let clock = new.1.clock;
    let [after, before] = [new, kept].map(|(schedule, chart)| {
        let orders = Lateness::of(chart);
        let weighted = schedule.objective().get(TARDINESS).unwrap_or_default();
        let setups = schedule.tasks().iter().map(|task| micros(task.setup)).sum();
        [orders.late as i128, micros(orders.total), micros(weighted), micros(chart.end()), setups]
    });
    let [late, total, weighted, end, setups] = std::array::from_fn(|figure| after[figure] - before[figure]);
    let by = |change: i128, [less, more]: [&str; 2]| {
        let word = if change < 0 { less } else { more };
        (change != 0).then(|| format!("{} {word}", clock.span(from_micros(change.abs()))))
    };
    let orders = if late.abs() == 1 { "late order" } else { "late orders" };
    let mut effects = Vec::from_iter(
        (late != 0).then(|| format!("{} {} {orders}", late.abs(), if late < 0 { "fewer" } else { "more" })),
    );
    effects.extend(by(total, ["less lateness", "more lateness"]));
    // The plain sum may grow where an urgent order gains.
    let weighted = by(weighted, ["less", "more"]).filter(|_| weighted.signum() != total.signum());
    effects.extend(weighted.map(|change| format!("{change} lateness {WEIGHTED}")));
    if effects.is_empty() {
        effects.extend(by(end, ["sooner", "later"]).map(|change| format!("the last end {change}")));
        effects.extend(by(setups, ["less setup", "more setup"]));
    }
    let effects = if effects.is_empty() { "the same lateness and last end".into() } else { effects.join(", ") };
    format!("{sentence}; {effects}, against keeping the old order of work")
}

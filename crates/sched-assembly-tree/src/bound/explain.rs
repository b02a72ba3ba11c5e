//! Why deadlines cannot be kept, in words.

use sched_core::{Problem, Time};

use super::bottleneck::Bottleneck;
use super::paths::Paths;
use crate::Instance;

const MOST_NAMED: usize = 8;

/// The chain of operations that ends furthest past its deadline.
pub(super) fn late_chain(instance: &Instance, paths: &Paths) -> String {
    let (shop, clock) = (&instance.shop, instance.clock());
    let (span, moment) =
        (|ticks: Time| clock.span(clock.decimal(ticks)), |ticks: Time| clock.moment(clock.decimal(ticks)));
    let overrun = |op: usize| paths.ends[op] - shop.operations[op].deadline;
    let late = (0..paths.ends.len()).max_by_key(|&op| overrun(op)).unwrap_or(0);
    let last_predecessor = |&op: &usize| {
        shop.precedence
            .before(op)
            .iter()
            .map(|&predecessor| predecessor as usize)
            .find(|&predecessor| paths.arrival(shop, predecessor, op) == paths.heads[op])
    };
    let mut chain: Vec<usize> = std::iter::successors(Some(late), last_predecessor).collect();
    chain.reverse();
    let step = |&op: &usize| {
        let wait = paths.ends[op] - paths.heads[op] - paths.lengths[op];
        let wait = if wait > 0 { format!(" and waits {}", span(wait)) } else { String::new() };
        let rest = Some(shop.operations[op].wait).filter(|&rest| rest > 0 && op != late);
        let rest = rest.map(|rest| format!(", with a wait of {} after it", span(rest))).unwrap_or_default();
        format!("`{}` takes at least {}{wait}{rest}", instance.operation_id(op), span(paths.lengths[op]))
    };
    let mut reason = format!(
        "`{}` cannot end before {}, which is {} past its deadline of {}{}: ",
        instance.operation_id(late),
        moment(paths.ends[late]),
        span(overrun(late)),
        moment(shop.operations[late].deadline),
        instance.pin_behind_deadline(late),
    );
    if paths.heads[chain[0]] > 0 {
        reason += &format!("from its release at {}, ", moment(paths.heads[chain[0]]));
    }
    reason += &abridged(chain.iter().map(step).collect(), ", then ");
    let unfit = chain.iter().find_map(|&op| too_long_for_windows(instance, paths, op, shop.operations[late].deadline));
    reason + &unfit.unwrap_or_else(|| "; move the deadline, or shorten this chain".into())
}

/// Says so if the operation would fit before `deadline` but for the gaps between downtime being too short.
fn too_long_for_windows(instance: &Instance, paths: &Paths, op: usize, deadline: Time) -> Option<String> {
    let (shop, clock) = (&instance.shop, instance.clock());
    let machines = || shop.modes_of(op).iter().map(|mode| mode.machine as usize);
    let room = |pauses: bool| machines().map(|m| shop.calendars[m].room(paths.heads[op], deadline, pauses)).max();
    let (longest, in_all) = (room(false)?, room(true)?);
    (!shop.pauses && longest < paths.lengths[op] && longest < in_all).then(|| {
        format!(
            "; no window on {} is long enough for `{}` (the longest is {}), so allow `pause_for_downtime`",
            abridged(machines().map(|machine| format!("`{}`", instance.machine_id(machine))).collect(), " or "),
            instance.operation_id(op),
            clock.span(clock.decimal(longest)),
        )
    })
}

pub(super) fn overload(instance: &Instance, bottleneck: &Bottleneck, missing: Time) -> String {
    let shop = &instance.shop;
    let is_bound_to =
        |&&op: &&usize| shop.modes_of(op).iter().all(|m| bottleneck.machines.contains(&(m.machine as usize)));
    let operations =
        bottleneck.operations.iter().filter(is_bound_to).map(|&op| format!("`{}`", instance.operation_id(op)));
    let machines = bottleneck.machines.iter().map(|&machine| format!("`{}`", instance.machine_id(machine)));
    format!(
        "there is too much work for {} ({}): some deadline is missed by at least {}; move deadlines, or add capacity",
        abridged(machines.collect(), ", "),
        abridged(operations.collect(), ", "),
        instance.clock().span(instance.clock().decimal(missing)),
    )
}

pub(super) fn shortage(instance: &Instance, resource: usize, missing: Time) -> String {
    format!(
        "there is too much work for `{}`: some deadline is missed by at least {}; move deadlines, or add capacity",
        instance.stated.resources[resource].id,
        instance.clock().span(instance.clock().decimal(missing)),
    )
}

fn abridged(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MOST_NAMED {
        let left_out = MOST_NAMED / 2..items.len() + 1 - MOST_NAMED / 2;
        let note = format!("{} more", left_out.len());
        items.splice(left_out, [note]);
    }
    items.join(separator)
}

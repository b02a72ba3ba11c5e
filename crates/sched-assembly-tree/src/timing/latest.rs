//! Starting work as late as it can, in the same order on every machine.

use sched_core::Time;

use super::sizing::first_time;
use super::state::{Span, Timeline};
use crate::shop::{Batch, NEVER, Shop};

/// The plan's batches, each as late as those after it allow while every order ends `buffer` before it is due. An order
/// that ends later than that, or has no due time, keeps its end.
pub(crate) fn just_in_time(shop: &Shop, plan: &[Batch], buffer: Time) -> Vec<(Batch, Span)> {
    let mut timeline = Timeline::new(shop);
    let mut spans = timeline.trace(shop, plan);
    let mut places = vec![Vec::new(); shop.operations.len()];
    spans.iter().enumerate().for_each(|(at, (batch, _))| places[batch.op as usize].push(at));
    let mut next_starts = vec![NEVER; shop.calendars.len()];
    for at in (0..spans.len()).rev() {
        let (batch, span) = spans[at];
        let (op, mode) = (batch.op as usize, &shop.modes[batch.mode as usize]);
        let (operation, successors) = (&shop.operations[op], shop.precedence.after(op));
        let is_last = operation.due < NEVER || successors.is_empty();
        let target = if operation.due < NEVER { operation.due - buffer } else { 0 };
        let limit = if is_last { target.max(timeline.ends[op]) } else { NEVER };
        let successor_spans = || successors.iter().flat_map(|&next| &places[next as usize]).map(|&at| spans[at]);
        let last_use = successor_spans().map(|(_, successor)| successor.end).min().unwrap_or(NEVER);
        let limit = limit.min(operation.deadline).min(last_use).min(next_starts[mode.machine as usize]);
        let is_in_time = |span: Span| {
            let needed_from = |(successor, used): (Batch, Span)| match operation.transfer {
                0 => span.end + operation.wait,
                _ => {
                    let feed = shop.feed(op, batch.mode as usize, [span.set_up, span.end]);
                    feed.earliest_start(shop, &shop.modes[successor.mode as usize], successor.size, used.setup)
                }
            };
            span.end <= limit
                && shop.excess(mode, span) == 0
                && successor_spans().all(|successor| needed_from(successor) <= successor.1.start)
        };
        if operation.pin.is_none() {
            let plant = &mut timeline.plant;
            plant.hold(shop, mode, span, -1);
            let from = |ready: Time| plant.earliest(shop, mode, ready, [span.setup, mode.work(batch.size)]);
            let later = from(first_time(span.start + 1, limit + 1, |ready| !is_in_time(from(ready))) - 1);
            let later = if later.start > span.start && is_in_time(later) { later } else { span };
            plant.hold(shop, mode, later, 1);
            spans[at].1 = later;
        }
        if !shop.is_unlimited(mode) {
            next_starts[mode.machine as usize] = spans[at].1.start;
        }
    }
    spans
}

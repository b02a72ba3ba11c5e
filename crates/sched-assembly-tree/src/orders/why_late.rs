//! The chain of operations that sets a late order's end, and where its time went.

use sched_core::{Clock, Decimal, Problem, Time};

use super::alone::AloneTest;
use super::causes::{Causes, Link, totals};
use super::{ChainLink, LateOrder, Ledger, TimeSpent, Timed, lateness};

/// The tasks that are looked at, over all links, to name the orders that were in the way.
const HOLDERS_LOOKED_AT: usize = 150_000;

/// A task, the input that it follows on the chain, and that input's end or else a release.
type Step<'a> = (&'a Timed<'a>, Option<&'a Timed<'a>>, Time);

/// From the first task to `last`.
fn chain<'a>(ledger: &'a Ledger<'a>, last_inputs: &[Option<(Time, usize)>], last: &'a Timed<'a>) -> Vec<Step<'a>> {
    let (mut steps, mut next) = (Vec::new(), Some(last));
    while let Some(timed) = next {
        let stated = &ledger.instance.stated.operations[timed.op];
        let release = ledger.ticks(stated.awaits.as_ref().map_or(stated.release, |awaited| awaited.since));
        let input =
            last_inputs[timed.op].filter(|&(arrival, _)| arrival >= release).map(|(_, task)| &ledger.tasks[task]);
        // A fact may have ended before its input did.
        next = input.filter(|input| input.span.end <= timed.span.end);
        steps.push((timed, next, next.map_or(release.min(timed.span.start), |input| input.span.end)));
    }
    steps.reverse();
    steps
}

fn spent(causes: &Causes<'_>, links: &[Link<'_>], clock: Clock) -> TimeSpent {
    let waits = totals(links.iter().flat_map(|link| &link.waits).copied().collect());
    let (held_by, is_whole) = waits.first().map_or((Vec::new(), true), |wait| causes.holders(wait.0, links));
    let [work, setup, closed, waiting] =
        [0, 1, 2, 3].map(|part| clock.decimal(links.iter().map(|link| link.parts[part]).sum::<Time>()));
    let causes = waits.into_iter().map(|(blocker, time)| causes.cause(blocker, time)).collect();
    TimeSpent { work, setup, closed, waiting, causes, held_by, is_held_by_others: !is_whole }
}

/// Explains orders until their chains have `most_links` in all, and gives the chains until they have `most_listed`.
pub(super) fn explain<'a>(
    ledger: &'a Ledger<'a>,
    late: &[&'a Timed<'a>],
    now: Option<Decimal>,
    [most_links, most_listed]: [usize; 2],
) -> Vec<LateOrder> {
    if late.is_empty() {
        return Vec::new();
    }
    let (instance, last_inputs, mut chains, mut length) = (ledger.instance, ledger.last_inputs(), Vec::new(), 0);
    while let Some(last) = late.get(chains.len()).filter(|_| length < most_links) {
        chains.push(chain(ledger, &last_inputs, last));
        length += chains[chains.len() - 1].len();
    }
    let mut causes = Causes::new(ledger, (HOLDERS_LOOKED_AT / length).max(4));
    let (mut alone, clock, mut listed) = (AloneTest::new(ledger, now), instance.clock(), 0);
    let explain = |(last, chain): (&&Timed<'_>, Vec<Step<'a>>)| {
        let links: Vec<_> = chain.into_iter().map(|(timed, input, from)| causes.link(timed, input, from)).collect();
        let link = |own: &[Link<'_>]| ChainLink {
            operation: own[0].timed.task.id.clone(),
            machine: own[0].timed.task.machine.clone(),
            ready: clock.decimal(own[0].from),
            end: own[0].timed.task.end,
            spent: spent(&causes, own, clock),
        };
        let chain: Vec<_> = links.chunks(1).filter(|_| listed < most_listed).map(link).collect();
        listed += chain.len();
        LateOrder {
            order: instance.order_name(last.op).to_owned(),
            late_by: lateness(instance, last).unwrap_or_default(),
            spent: spent(&causes, &links, clock),
            alone: alone.verdict(last),
            chain,
        }
    };
    late.iter().zip(chains).map(explain).collect()
}

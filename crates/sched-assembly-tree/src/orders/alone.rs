//! Whether an order would be late with the plant to itself.

use std::borrow::Cow;

use sched_core::toolkit::Random;
use sched_core::{Decimal, Problem, Time};

use super::{Alone, Ledger, Timed};
use crate::bound::{Bounds, Paths};
use crate::search::quick_makespan;
use crate::shop::Shop;

/// The operations that may be placed for all orders together. A hundredth of a second places about 50,000.
const EFFORT: usize = 250_000;
/// About how many plans [`quick_makespan`] builds when it fails.
const SEARCH: usize = 26;

pub(super) struct AloneTest<'a> {
    ledger: &'a Ledger<'a>,
    shop: Cow<'a, Shop>,
    /// What each mode's setup takes even after the most helpful batch of another order, which a proof must allow for.
    least_setups: Vec<Time>,
    now: Option<Decimal>,
    effort_left: usize,
}

impl<'a> AloneTest<'a> {
    pub(super) fn new(ledger: &'a Ledger<'a>, now: Option<Decimal>) -> Self {
        let shop = now.map_or(Cow::Borrowed(&ledger.instance.shop), |now| Cow::Owned(with_the_past_fixed(ledger, now)));
        Self { ledger, least_setups: Paths::new(&shop).setups, shop, now, effort_left: EFFORT }
    }

    /// On the late order that this task ends.
    pub(super) fn verdict(&mut self, last: &Timed<'_>) -> Alone {
        if let Some(now) = self.now.filter(|&now| last.task.start < now) {
            return if last.task.end <= now { Alone::Ended } else { Alone::Running };
        }
        if self.effort_left == 0 {
            return Alone::NotTried;
        }
        let (shop, clock) = (&*self.shop, self.ledger.instance.clock());
        let (own, due) = (shop.needed_for(last.op, |mode| shop.modes[mode].setup), shop.operations[last.op].due);
        let capacities: usize = shop.resources.iter().map(|resource| resource.capacity.len()).sum();
        let (bounds, size) = (Bounds::quick(&own), own.modes.len() + shop.calendars.len() + capacities / 8);
        let helped = shop.needed_for(last.op, |mode| self.least_setups[mode]);
        let (verdict, plans) = match Bounds::quick(&helped).cost.makespan - due {
            least @ 1.. => (Alone::Late(clock.decimal(least)), 4),
            _ if SEARCH * size > self.effort_left => (Alone::NotTried, SEARCH),
            _ => match quick_makespan(&own, &bounds, due, &mut Random::new(0, 0)) - due {
                found @ 1.. => (Alone::ProbablyLate(clock.decimal(found)), SEARCH),
                _ => (Alone::OnTime, SEARCH / 4),
            },
        };
        self.effort_left = self.effort_left.saturating_sub(plans * (size + 8));
        verdict
    }
}

/// The shop in which an operation that has wholly started ends when it does, and one that has not starts after `now`.
fn with_the_past_fixed(ledger: &Ledger<'_>, now: Decimal) -> Shop {
    let mut shop = ledger.instance.shop.clone();
    let mut batches = vec![[0, 0]; shop.operations.len()];
    ledger.tasks.iter().for_each(|timed| batches[timed.op][usize::from(timed.task.start < now)] += 1);
    for (op, operation) in shop.operations.iter_mut().enumerate() {
        match (batches[op], ledger.last(op)) {
            ([_, 0], _) => operation.release = operation.release.max(ledger.ticks(now)),
            ([0, _], Some(last)) => {
                // A running operation's first lots are already there, so only its start is certain to hold others up.
                let sends_lots = operation.transfer > 0 && last.task.end > now;
                operation.release = if sends_lots { last.span.start } else { last.span.end };
                for mode in &mut shop.modes[operation.modes.clone()] {
                    (mode.setup, mode.unit_time, mode.fixed_time) = (0, 0, 0);
                }
            }
            _ => {}
        }
    }
    shop
}

//! Whether an order would be late with the plant to itself.

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::bound::Bounds;
use crate::search::quick_makespan;
use crate::shop::Shop;

pub(super) enum Alone {
    OnTime,
    /// Proved: by at least this much.
    Late(Time),
    /// The best plan found is late by this much, but none that is on time was ruled out.
    Unproved(Time),
}

/// The verdict on the order that `last` ends, and its number of operations.
pub(super) fn alone(shop: &Shop, last: usize) -> (Alone, usize) {
    let (own, due) = (shop.needed_for(last, |mode| shop.modes[mode].setup), shop.operations[last].due);
    let bounds = Bounds::quick(&own);
    let verdict = match bounds.cost.makespan - due {
        least @ 1.. => Alone::Late(least),
        _ => match quick_makespan(&own, &bounds, due, &mut Random::new(0, 0)) - due {
            found @ 1.. => Alone::Unproved(found),
            _ => Alone::OnTime,
        },
    };
    (verdict, own.operations.len())
}

//! Transfer lots: a successor works on no unit before the lot that feeds it has arrived.
//!
//! There may be far too many lots to visit. But while neither batch pauses, the successor's lead over lot k is a sum
//! of rounded multiples of k, whose greatest value Euclid's algorithm finds.

use sched_core::Decimal;
use sched_core::toolkit::{Audit, Micros, from_micros, micros};

use super::closed::Stretch;
use super::{Batch, Timing, work};
use crate::builder::{Mode, Operation};

pub(super) fn check(audit: &mut Audit, operations: [&Operation; 2], lot: u64, made: &Batch<'_>, used: &Batch<'_>) {
    // Of a fact, only the end is known.
    if made.is_fact {
        return check_end(audit, made, used, from_micros(micros(made.task.end) + micros(operations[0].wait)));
    }
    let (Some(maker), Some(user)) = (&made.timing, &used.timing) else { return };
    if [made.task.quantity, used.task.quantity] != operations.map(|operation| operation.quantity) {
        return;
    }
    let flow = Flow {
        maker: Progress::new(maker, made.task.quantity),
        user: Progress::new(user, used.task.quantity),
        lot: lot.clamp(1, made.task.quantity).into(),
        wait: micros(operations[0].wait),
        maker_end: micros(made.task.end),
    };
    let (source, id) = (&made.task.id, &used.task.id);
    let [first, last] = [0, flow.last_lot()].map(|lot| from_micros(flow.arrival(lot).0));
    let message = if used.task.start < first {
        let [start, first] = [used.task.start, first].map(|time| audit.at(time));
        format!("`{id}` starts at {start}, before the first lot of `{source}` arrives at {first}")
    } else if used.task.end < last {
        return check_end(audit, made, used, last);
    } else {
        let lead @ 1.. = flow.greatest_lead() else { return };
        format!("`{id}` works on units before their lot arrives from `{source}`: it is {} ahead", audit.span(lead))
    };
    audit.report("transfer", message);
}

fn check_end(audit: &mut Audit, made: &Batch<'_>, used: &Batch<'_>, last_arrival: Decimal) {
    if used.task.end < last_arrival {
        let (id, source, [end, last]) =
            (&used.task.id, &made.task.id, [used.task.end, last_arrival].map(|t| audit.at(t)));
        audit.report("transfer", format!("`{id}` ends at {end}, before the last lot of `{source}` arrives at {last}"));
    }
}

/// A batch's work against the clock.
struct Progress<'a> {
    mode: &'a Mode,
    quantity: i128,
    load: i128,
    unit_time: Micros,
    /// Each stretch of work, and the work done by its end.
    stretches: Vec<(Stretch, Micros)>,
}

impl<'a> Progress<'a> {
    fn new(timing: &Timing<'a>, quantity: u64) -> Self {
        let (mode, mut done) = (timing.mode, 0);
        let with_total = |&[from, to]: &Stretch| {
            done += to - from;
            ([from, to], done)
        };
        let stretches = timing.work.iter().map(with_total).collect();
        let (load, unit_time) = (mode.load.clamp(1, quantity).into(), micros(mode.unit_time));
        Self { mode, quantity: quantity.into(), load, unit_time, stretches }
    }
}

/// The lots between two batches, numbered from 0.
struct Flow<'a> {
    maker: Progress<'a>,
    user: Progress<'a>,
    lot: i128,
    wait: Micros,
    maker_end: Micros,
}

impl Flow<'_> {
    fn last_lot(&self) -> i128 {
        (self.maker.quantity - 1) / self.lot
    }

    /// When a lot arrives, and for how much longer its maker then works without a pause.
    fn arrival(&self, lot: i128) -> (Micros, Micros) {
        let needed = work(self.maker.mode, ((lot + 1) * self.lot).min(self.maker.quantity) as u64);
        let stretches = &self.maker.stretches;
        match stretches.get(stretches.partition_point(|&(_, done)| done < needed)) {
            Some(&([_, to], done)) => (to - (done - needed) + self.wait, done - needed),
            None => (self.maker_end + self.wait, 0),
        }
    }

    /// The most work that the user has done, when a lot arrives, beyond what the earlier lots feed.
    fn greatest_lead(&self) -> Micros {
        let Self { maker, user, lot: size, .. } = self;
        let (mut lot, last, mut greatest) = (1, self.last_lot(), 0);
        // Lots that are a period apart are made a whole number of loads apart.
        let period = maker.load / greatest_common_divisor(maker.load, *size);
        let time_per_period = period * size / maker.load * maker.unit_time;
        let (fed_per_lot, per_load) = (size * user.quantity, maker.quantity * user.load);
        let loads_until = |lot: i128| ((lot + 1) * size + maker.load - 1) / maker.load;
        while lot <= last {
            let (arrival, maker_runs) = self.arrival(lot);
            let next = user.stretches.partition_point(|&([_, to], _)| to < arrival);
            let Some(&([from, to], done_by_end)) = user.stretches.get(next) else { break };
            let done = done_by_end - (to - arrival.max(from));
            greatest = greatest.max(done - lot * fed_per_lot / per_load * user.unit_time);
            if maker.unit_time == 0 {
                break;
            }
            // The lots up to `until` arrive before either batch pauses or resumes. The last lot may be short, so it
            // stands alone, and a few loads are quicker visited one by one.
            let is_working = from <= arrival;
            let loads = maker_runs.min(if is_working { to } else { from } - arrival) / maker.unit_time;
            let loads = if loads < period { 0 } else { loads };
            let until = ((loads_until(lot) + loads) * maker.load / size - 1).min(last - 1).max(lot);
            if is_working && loads > 0 {
                for first in lot..=until.min(lot + period - 1) {
                    let done = done + (loads_until(first) - loads_until(lot)) * maker.unit_time;
                    let fed = Staircase { slope: period * fed_per_lot, offset: first * fed_per_lot, divisor: per_load };
                    let lead = done + fed.maximum((until - first) / period, time_per_period, -user.unit_time);
                    greatest = greatest.max(lead);
                }
            }
            lot = until + 1;
        }
        greatest
    }
}

/// y = floor((slope x + offset) / divisor), with no negative term.
struct Staircase {
    slope: i128,
    offset: i128,
    divisor: i128,
}

impl Staircase {
    /// The greatest `per_x * x + per_y * y` for x from 0 to `last`.
    fn maximum(&self, last: i128, per_x: i128, per_y: i128) -> i128 {
        let (divisor, base) = (self.divisor, per_y * (self.offset / self.divisor));
        if last == 0 {
            return base;
        }
        let (per_x, slope, offset) =
            (per_x + per_y * (self.slope / divisor), self.slope % divisor, self.offset % divisor);
        let top = (slope * last + offset) / divisor;
        if top == 0 {
            return base + (per_x * last).max(0);
        }
        // The best x of each step is one of its ends, and those form a staircase in y.
        let step_ends = |shift| Self { slope: divisor, offset: divisor - offset - 1 + shift, divisor: slope };
        base + if per_x >= 0 {
            step_ends(0).maximum(top - 1, per_y, per_x).max(per_x * last + per_y * top)
        } else {
            (per_y + step_ends(slope).maximum(top - 1, per_y, per_x)).max(0)
        }
    }
}

fn greatest_common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::Random;

    use super::*;

    fn random_timing<'a>(random: &mut Random, mode: &'a Mode, quantity: u64) -> Timing<'a> {
        let (mut time, mut left, mut stretches) = (0, work(mode, quantity), Vec::new());
        while left > 0 {
            time += micros(random.between(1, 40).into());
            let length = left.min(micros(random.between(1, 300).into()));
            stretches.push([time, time + length]);
            (time, left) = (time + length, left - length);
        }
        Timing { mode, setup: Vec::new(), work: stretches }
    }

    #[test]
    fn the_greatest_lead_is_that_of_visiting_every_lot() {
        let (mut random, mut leading) = (Random::new(1, 0), 0);
        for _ in 0..20_000 {
            let quantities = [(); 2].map(|()| random.between(1, 120) as u64);
            let modes = [(); 2].map(|()| Mode::new("M", 0, random.between(1, 6)).load(random.pick(&[1, 1, 2, 3, 7])));
            let [made, used] = [0, 1].map(|side| random_timing(&mut random, &modes[side], quantities[side]));
            let flow = Flow {
                maker: Progress::new(&made, quantities[0]),
                user: Progress::new(&used, quantities[1]),
                lot: random.between(1, 5).min(quantities[0] as i64).into(),
                wait: micros(random.between(0, 3).into()),
                maker_end: 0,
            };
            if used.work.last().is_none_or(|last| last[1] < flow.arrival(flow.last_lot()).0) {
                continue;
            }
            let lead = |lot: i128| {
                let arrival = flow.arrival(lot).0;
                let done: Micros = used.work.iter().map(|&[from, to]| (to.min(arrival) - from).max(0)).sum();
                done - lot * flow.lot * flow.user.quantity / flow.maker.quantity / flow.user.load * flow.user.unit_time
            };
            let expected = (1..=flow.last_lot()).map(lead).fold(0, Micros::max);
            assert_eq!(flow.greatest_lead(), expected);
            leading += usize::from(expected > 0);
        }
        assert!(leading > 1000);
    }
}

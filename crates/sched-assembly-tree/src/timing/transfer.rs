//! How early a batch may start when its units arrive in transfer lots.

use sched_core::Time;
use sched_core::toolkit::Calendar;

use crate::shop::{Feed, Mode, Shop};

/// The lots that are looked at one by one where their sizes and the loads do not divide evenly. Beyond these, the
/// successor may start up to two loads' time later than it could.
const MOST_LOTS: u32 = 512;

impl Feed {
    /// The index of its last lot.
    fn last(&self) -> i64 {
        (self.quantity - 1) / self.lot
    }

    fn work_until(&self, lot: i64) -> Time {
        self.mode.work(((lot + 1) * self.lot).min(self.quantity))
    }

    #[inline]
    fn arrival(&self, shop: &Shop, lot: i64) -> Time {
        let made = || shop.demand(&self.mode).work_calendar.earliest(self.set_up, self.work_until(lot), true)[1];
        self.wait + if (lot + 1) * self.lot >= self.quantity { self.end } else { made().min(self.end) }
    }

    /// When a successor in this mode may start at the earliest, whatever its own speed.
    pub(crate) fn first_arrival(&self, shop: &Shop) -> Time {
        self.arrival(shop, 0)
    }

    /// The earliest start of a successor that never has to stop for a lot.
    pub(crate) fn earliest_start(&self, shop: &Shop, mode: &Mode, quantity: i64, setup: Time) -> Time {
        let (demand, all_arrived) = (shop.demand(mode), self.end + self.wait);
        if mode.fixed_time > 0 {
            return all_arrived;
        }
        let first = self.first_arrival(shop);
        let set_up = if mode.unit_time == 0 {
            all_arrived
        } else {
            let calendar = &demand.work_calendar;
            let least_worked = Pace { shop, feed: self, mode, quantity, calendar }.least_worked();
            calendar.earliest(first, (least_worked - calendar.worked(first)).max(0), true)[1]
        };
        first.max(demand.start_for(set_up, setup))
    }
}

impl Mode {
    /// The work on a batch of `quantity` that can be done with the first `arrived` of a predecessor's `sent` units.
    fn work_fed_by(&self, quantity: i64, arrived: i64, sent: i64) -> Time {
        let units = if quantity == sent {
            arrived
        } else {
            (i128::from(arrived) * i128::from(quantity) / i128::from(sent)) as i64
        };
        self.unit_time * if self.load == 1 { units } else { units / self.load }
    }
}

impl Shop {
    /// The work of `op` in this mode that has to wait for the last transfer lot of `input`.
    pub(crate) fn work_after(&self, input: usize, op: usize, mode: &Mode) -> Time {
        let (source, quantity) = (&self.operations[input], self.operations[op].quantity);
        let before_last = (source.quantity - 1) / source.transfer * source.transfer;
        mode.work(quantity)
            - if mode.fixed_time > 0 { 0 } else { mode.work_fed_by(quantity, before_last, source.quantity) }
    }
}

/// A successor's work against the lots that feed it, in the working time of the successor's calendar.
struct Pace<'a> {
    shop: &'a Shop,
    feed: &'a Feed,
    mode: &'a Mode,
    quantity: i64,
    calendar: &'a Calendar,
}

#[derive(Clone, Copy)]
struct Lot {
    index: i64,
    arrival: Time,
    /// The successor's working time up to the arrival, and the work that the earlier lots allow it.
    worked: Time,
    allowed: Time,
}

impl Lot {
    fn least_worked(self) -> Time {
        self.worked - self.allowed
    }
}

impl Pace<'_> {
    fn lot(&self, index: i64) -> Lot {
        let arrival = self.feed.arrival(self.shop, index);
        let allowed = self.mode.work_fed_by(self.quantity, index * self.feed.lot, self.feed.quantity);
        Lot { index, arrival, worked: self.calendar.worked(arrival), allowed }
    }

    /// The working time before which the successor's work may not begin.
    fn least_worked(&self) -> Time {
        let last = self.feed.last();
        let mut least = self.lot(last).least_worked();
        if last > 0 {
            // The last lot may be short, and so out of step with the rest.
            let ends = [self.lot(0), self.lot(last - 1)];
            least = least.max(ends[0].least_worked()).max(ends[1].least_worked());
            self.raise_between(ends, &mut least, &mut { MOST_LOTS });
        }
        least
    }

    /// Branch and bound over the lots between two. Where neither batch pauses, what they ask is linear but for
    /// rounding to loads, so the two decide.
    fn raise_between(&self, [low, high]: [Lot; 2], least: &mut Time, effort: &mut u32) {
        if high.index - low.index < 2 || high.worked - low.allowed <= *least {
            return;
        }
        let (feed, elapsed) = (self.feed, high.arrival - low.arrival);
        let made = feed.work_until(high.index) - feed.work_until(low.index);
        if elapsed == made && elapsed == high.worked - low.worked {
            if feed.quantity == self.quantity && feed.mode.load == 1 && self.mode.load == 1 {
                return;
            }
            let whole_loads = i128::from(feed.quantity) * i128::from(self.mode.load);
            let is_even =
                feed.lot % feed.mode.load == 0 && i128::from(feed.lot) * i128::from(self.quantity) % whole_loads == 0;
            let most = low.least_worked().max(high.least_worked()) + feed.mode.unit_time + self.mode.unit_time;
            if is_even || most <= *least {
                return;
            }
            if *effort == 0 {
                *least = most;
                return;
            }
            *effort -= 1;
        }
        let middle = self.lot(low.index.midpoint(high.index));
        *least = middle.least_worked().max(*least);
        self.raise_between([low, middle], least, effort);
        self.raise_between([middle, high], least, effort);
    }
}

//! One batch: its setup and work, and its place on its machine's calendar, forward and backward.

use sched_core::Time;

use crate::shop::{Mode, Shop};

impl Mode {
    /// The setup on a machine that last made `product`.
    #[inline]
    pub(crate) fn setup_after(&self, product: u32) -> Time {
        if product == self.product { 0 } else { self.setup }
    }

    /// The time that so many units take, after the setup.
    #[inline]
    pub(crate) fn work(&self, units: i64) -> Time {
        let loads = if self.load == 1 { units } else { (units + self.load - 1) / self.load };
        self.fixed_time + loads * self.unit_time
    }

    /// The most units, up to `wanted`, whose work fits in `time`.
    #[inline]
    pub(crate) fn units_within(&self, time: Time, wanted: i64) -> i64 {
        if time < self.fixed_time {
            return 0;
        }
        let loads = (time - self.fixed_time).checked_div(self.unit_time);
        loads.map_or(wanted, |loads| loads.saturating_mul(self.load).min(wanted))
    }
}

impl Shop {
    /// The time that the whole operation takes in each of its modes, with its full setup.
    pub(crate) fn lengths(&self, op: usize) -> impl Iterator<Item = Time> {
        self.modes_of(op).iter().map(move |mode| mode.setup + mode.work(self.operations[op].quantity))
    }

    /// The operation's work in this mode, such that a batch with some share of its units takes at least that share.
    pub(crate) fn divisible_work(&self, op: usize, mode: &Mode) -> Time {
        let operation = &self.operations[op];
        match operation.can_split() && mode.load > 1 {
            true => mode.fixed_time + operation.quantity / mode.load * mode.unit_time,
            false => mode.work(operation.quantity),
        }
    }

    /// The earliest `[start, end]` from `ready` on of a batch whose setup and work take `length`. It is no later than
    /// the true one where a resource is in use, or absent for the setup alone.
    #[inline]
    pub(crate) fn earliest(&self, mode: &Mode, ready: Time, length: Time) -> [Time; 2] {
        let demand = self.demand(mode);
        demand.work_calendar.earliest(ready, length, demand.pauses)
    }

    /// The latest time from which such a batch can end by `end`.
    #[inline]
    pub(crate) fn latest_start(&self, mode: &Mode, end: Time, length: Time) -> Time {
        let demand = self.demand(mode);
        demand.work_calendar.latest_start(end, length, demand.pauses)
    }

    /// The most units, up to `wanted`, that a batch with this setup can make between `from` and `to`.
    pub(crate) fn capacity(&self, mode: &Mode, setup: Time, [from, to]: [Time; 2], wanted: i64) -> i64 {
        let room = self.demand(mode).work_calendar.room(from, to, self.demand(mode).pauses);
        if to < from { 0 } else { mode.units_within(room - setup, wanted) }
    }

    /// For how long the machine is open between `from` and `to`.
    pub(crate) fn open_time(&self, machine: usize, from: Time, to: Time) -> Time {
        self.calendars[machine].room(from, to, true)
    }

    /// When the machine has been open for `time` in all.
    pub(crate) fn open_for(&self, machine: usize, time: Time) -> Time {
        self.calendars[machine].earliest(0, time, true)[1]
    }

    /// A schedule without needless waiting ends at a sum of the shop's times, so at a multiple of this divisor.
    pub(crate) fn time_divisor(&self) -> Time {
        use crate::shop::Rule::{Deadlines, Downtime, DueTimes, Releases, SharedSetups, Splitting};
        fn gcd(a: Time, b: Time) -> Time {
            if b == 0 { a } else { gcd(b, a % b) }
        }
        if !self.has_only(&[Releases, DueTimes, Deadlines, Downtime, SharedSetups, Splitting]) {
            return 1;
        }
        let downtime = self.calendars.iter().flat_map(|calendar| calendar.windows().flatten());
        let work = self.operations.iter().flat_map(|op| {
            let units = if op.can_split() { 1 } else { op.quantity };
            self.modes[op.modes.clone()].iter().flat_map(move |mode| [mode.setup, mode.work(units)]).chain([op.release])
        });
        work.chain(downtime).fold(0, gcd).max(1)
    }

    /// After the last release and the last change in any calendar, some batch runs or waits at every moment.
    pub(crate) fn latest_end(&self) -> i128 {
        let downtime_ends = self.calendars.iter().filter_map(|calendar| calendar.windows().next_back()).map(|w| w[1]);
        let changes = self.resources.iter().flat_map(|resource| {
            let absence = resource.absences.windows().next_back().map_or(0, |window| window[1]);
            [absence, resource.last_step().from, resource.in_use[resource.in_use.len() - 1].from]
        });
        let arrivals = self.feeds.iter().map(|(_, feed)| feed.end + feed.wait);
        let releases = self.operations.iter().map(|op| op.release);
        let last_wait = downtime_ends.chain(changes).chain(arrivals).chain(releases).max().unwrap_or(0);
        let longest = self.operations.iter().map(|op| {
            let modes = self.modes[op.modes.clone()].iter();
            let changeover = |mode: &Mode| self.machines[mode.machine as usize].changeovers.longest();
            let setups = modes.clone().map(|mode| i128::from(mode.setup + mode.fixed_time + changeover(mode)));
            let setup = if op.can_split() { setups.sum() } else { setups.max().unwrap_or(0) };
            let loads = |mode: &Mode| if op.can_split() { op.quantity } else { (op.quantity - 1) / mode.load + 1 };
            let work = modes.map(|mode| i128::from(loads(mode)) * i128::from(mode.unit_time)).max().unwrap_or(0);
            setup + work + i128::from(op.wait)
        });
        longest.fold(last_wait.into(), i128::saturating_add)
    }
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;
    use sched_core::toolkit::Random;

    use crate::{Instance, Rules};

    #[test]
    fn forward_and_backward_timing_agree() {
        let (mut random, mut delayed) = (Random::new(0, 0), 0);
        for seed in 0..20 {
            let instance = Instance::generate(&[("depth", "3"), ("maintenances-max", "40")], seed).unwrap();
            let rules = Rules::default().pause_for_downtime(seed % 2 == 0);
            let shop = instance.to_builder().rules(rules).build().unwrap().shop;
            let last_stop = shop.calendars.iter().flat_map(|calendar| calendar.windows().flatten()).max().unwrap();
            for _ in 0..500 {
                let mode = &shop.modes[random.below(shop.modes.len())];
                let (ready, units) = (random.between(0, last_stop), random.between(1, 30));
                let length = mode.setup + mode.work(units);
                let [start, end] = shop.earliest(mode, ready, length);
                let latest = shop.latest_start(mode, end, length);
                assert!(ready <= start && start <= latest);
                assert_eq!(shop.earliest(mode, latest, length)[1], end);
                assert!(shop.earliest(mode, latest + 1, length)[1] > end);
                assert!(shop.latest_start(mode, end - 1, length) < ready);
                assert_eq!(shop.open_time(mode.machine as usize, start, end), length);
                assert_eq!(shop.capacity(mode, mode.setup, [ready, end], units), units);
                assert!(shop.capacity(mode, mode.setup, [ready, end - 1], units) < units);
                delayed += usize::from(end > ready + length);
            }
        }
        assert!(delayed > 500, "too few batches met downtime: {delayed}");
    }
}

//! The order in which a shop floor takes up operations: whichever machine is free first takes the most urgent one
//! that is waiting for it. No machine then idles while there is work, however far off that work is due.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sched_core::Time;

use crate::shop::Shop;
use crate::timing::Timeline;

type Queue = BinaryHeap<Reverse<(Time, u32)>>;

pub(super) struct Dispatcher {
    /// How long a machine waits for an operation that is on its way.
    patience: Time,
    /// The operations that have not arrived, by when they will; and by urgency, those at each machine.
    coming: Queue,
    queues: Vec<Queue>,
    /// The machines with a queue, by a time that is no later than when they are free.
    machines: Queue,
    clock: Time,
}

impl Dispatcher {
    pub(super) fn new(shop: &Shop, patience: Time) -> Self {
        let queues = vec![Queue::new(); shop.calendars.len()];
        Self { patience, coming: Queue::new(), queues, machines: Queue::new(), clock: 0 }
    }

    pub(super) fn announce(&mut self, op: usize, ready: Time) {
        self.coming.push(Reverse((ready, op as u32)));
    }

    /// The next operation, which may be one that another machine has taken already.
    pub(super) fn next(&mut self, shop: &Shop, timeline: &Timeline, latest_starts: &[Time]) -> Option<usize> {
        loop {
            let first = self.machines.peek().map(|top| top.0);
            let has_arrived = |ready: Time| first.is_none_or(|(free, _)| ready <= free.max(self.clock) + self.patience);
            if let Some(&Reverse((ready, op))) = self.coming.peek().filter(|top| has_arrived(top.0.0)) {
                self.coming.pop();
                self.clock = self.clock.max(ready - self.patience);
                for machine in shop.modes_of(op as usize).iter().map(|mode| mode.machine) {
                    let queue = &mut self.queues[machine as usize];
                    self.machines.extend(queue.is_empty().then_some(Reverse((0, machine))));
                    queue.push(Reverse((latest_starts[op as usize], op)));
                }
                continue;
            }
            let Reverse((listed, machine)) = self.machines.pop()?;
            let (free, queue) = (timeline.machines[machine as usize].free, &mut self.queues[machine as usize]);
            let taken = (listed >= free).then(|| queue.pop()).flatten();
            self.machines.extend((!queue.is_empty()).then_some(Reverse((free, machine))));
            if let Some(Reverse((_, op))) = taken {
                return Some(op as usize);
            }
        }
    }
}

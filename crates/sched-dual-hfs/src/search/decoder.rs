//! Two ways to decode a product order: as a permutation schedule, or first come, first served after the first stage.

use sched_core::Time;

use crate::plan::{MachineState, NONE, Node, Solution, Timeline, in_order};
use crate::shop::{Shop, Stage};

/// The most machines of a stage that takes the quick path.
const PLAIN_WIDTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decoding {
    /// Whether later stages take parts as they arrive. If not, every stage keeps the order, and so its setups.
    pub(super) takes_arrivals: bool,
    /// See [`Timeline::best_machine`].
    pub(super) work_weight: Time,
}

pub(super) struct Decoder<'a> {
    shop: &'a Shop,
    pub(super) decoding: Decoding,
    lines: &'a [usize],
    timeline: Timeline,
    /// The machines before each place of the order, as stored and as last tried.
    prefixes: [Vec<MachineState>; 2],
    queue: Vec<(Time, usize)>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(shop: &'a Shop, decoding: Decoding, lines: &'a [usize]) -> Self {
        let cells = if decoding.takes_arrivals { 0 } else { (shop.routes.len() + 1) * shop.machines.len() };
        let prefixes = [(); 2].map(|()| vec![MachineState::default(); cells]);
        Self { shop, decoding, lines, timeline: Timeline::new(shop), prefixes, queue: Vec::new() }
    }

    /// The makespan on the lines that count, and the mean time at which their machines end, for an order that is the
    /// stored one before `from`.
    pub(super) fn trial(&mut self, order: &[usize], from: usize) -> (Time, f64) {
        let width = self.shop.machines.len();
        if self.decoding.takes_arrivals {
            self.by_arrival(order, self.lines, drop);
        } else {
            self.timeline.machines.copy_from_slice(&self.prefixes[0][from * width..][..width]);
            for (&product, prefix) in
                order[from..].iter().zip(self.prefixes[1][(from + 1) * width..].chunks_exact_mut(width))
            {
                self.timeline.append(self.shop, product, self.decoding.work_weight, drop);
                prefix.copy_from_slice(&self.timeline.machines);
            }
        }
        let ends = self.timeline.machines.iter().map(|machine| machine.free).filter(|&end| end > 0);
        (ends.clone().max().unwrap_or(0), ends.clone().sum::<Time>() as f64 / ends.count().max(1) as f64)
    }

    /// Stores the order last tried.
    pub(super) fn commit(&mut self, from: usize) {
        let ([stored, tried], start) = (&mut self.prefixes, (from + 1) * self.shop.machines.len());
        if !self.decoding.takes_arrivals {
            stored[start..].copy_from_slice(&tried[start..]);
        }
    }

    /// The plan for both lines.
    pub(super) fn solution(&mut self, order: &[usize]) -> Solution {
        if !self.decoding.takes_arrivals {
            return in_order(self.shop, order, self.decoding.work_weight);
        }
        let mut plan = Vec::new();
        self.by_arrival(order, &[0, 1], |node| plan.push(node));
        (self.timeline.makespan(self.shop, &plan), plan)
    }

    #[inline]
    fn by_arrival(&mut self, order: &[usize], lines: &[usize], mut record: impl FnMut(Node)) {
        let (shop, timeline, queue, work_weight) =
            (self.shop, &mut self.timeline, &mut self.queue, self.decoding.work_weight);
        timeline.reset();
        for &line in lines {
            queue.clear();
            queue.extend(order.iter().map(|&product| (0, product)));
            for stage in (0..shop.stages.len()).filter(|&stage| shop.stages[stage].line == line) {
                // With one line there is nothing to wait for, so a last task is like any other.
                let waiting =
                    queue.iter_mut().filter(|entry| lines.len() == 1 || stage < shop.last_stage(entry.1, line));
                if shop.stages[stage].is_plain && shop.stages[stage].machines.len() <= PLAIN_WIDTH {
                    run_plain_stage(shop, stage, waiting, timeline, &mut record);
                    sort_nearly_sorted(queue);
                    continue;
                }
                for (ready, product) in waiting {
                    let (machine, end) = timeline.best_machine(shop, stage, *product, *ready, work_weight);
                    if shop.stages[stage].machines.contains(&machine) && shop.machines[machine].times[*product] >= 0 {
                        timeline.machines[machine] =
                            MachineState { free: end, row: shop.machines[machine].row_after(*product) };
                        record(Node::single(*product, line, machine));
                        *ready = end;
                    }
                }
                sort_nearly_sorted(queue);
            }
            queue.iter().for_each(|&(ready, product)| timeline.ready[product][line] = ready);
        }
        if lines.len() == 1 {
            return;
        }
        queue.clear();
        queue
            .extend(order.iter().map(|&product| (timeline.ready[product][0].max(timeline.ready[product][1]), product)));
        sort_nearly_sorted(queue);
        for &(_, product) in queue.iter() {
            let mut last = Node { product: product as u32, machines: [NONE; 2] };
            for &line in lines {
                last.machines[line] = timeline
                    .best_machine(
                        shop,
                        shop.last_stage(product, line),
                        product,
                        timeline.ready[product][line],
                        work_weight,
                    )
                    .0 as u32;
            }
            timeline.place(shop, last);
            record(last);
        }
    }
}

/// On machines that are all alike, each part takes the first that is free. Their free times stay sorted without a
/// branch, each with its machine's number in the lowest bits.
#[inline]
fn run_plain_stage<'q>(
    shop: &Shop,
    stage: usize,
    waiting: impl Iterator<Item = &'q mut (Time, usize)>,
    timeline: &mut Timeline,
    record: &mut impl FnMut(Node),
) {
    const WIDTH: u64 = PLAIN_WIDTH as u64;
    let Stage { line, machines, .. } = &shop.stages[stage];
    let mut free: [u64; PLAIN_WIDTH + 1] =
        std::array::from_fn(|number| if number < machines.len() { number as u64 } else { u64::MAX });
    let (times, width) = (&shop.machines[machines.start].times, machines.len().min(PLAIN_WIDTH));
    for (ready, product) in waiting.filter(|entry| times[entry.1] >= 0) {
        let number = free[0] % WIDTH;
        *ready = ((free[0] / WIDTH) as Time).max(*ready) + times[*product];
        let key = *ready as u64 * WIDTH + number;
        (0..width).for_each(|place| free[place] = free[place].max(key).min(free[place + 1]));
        record(Node::single(*product, *line, machines.start + number as usize));
    }
    free[..width]
        .iter()
        .for_each(|key| timeline.machines[machines.start + (key % WIDTH) as usize].free = (key / WIDTH) as Time);
}

/// A stable insertion sort by time: a part overtakes only a few others at a stage.
#[inline]
fn sort_nearly_sorted(queue: &mut [(Time, usize)]) {
    for next in 1..queue.len() {
        let (entry, mut place) = (queue[next], next);
        while place > 0 && queue[place - 1].0 > entry.0 {
            queue[place] = queue[place - 1];
            place -= 1;
        }
        queue[place] = entry;
    }
}

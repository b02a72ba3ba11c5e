//! Random plants, small and crowded, so that the rules meet.

use sched_core::toolkit::Random;

use super::{Machine, Mode, Need, Operation, Plant, Resource, Rule};

struct Generator {
    random: Random,
    rules: Vec<Rule>,
    machines: usize,
    resources: Vec<Resource>,
    has_due_dates: bool,
}

pub(super) fn plant(seed: u64, allowed: &[Rule]) -> Plant {
    let mut random = Random::new(seed, 1);
    // A few rules at a time leave each room to decide the optimum.
    let share = f64::max(random.pick(&[0.3, 0.6, 1.0]), 1.5 / allowed.len() as f64);
    let rules = allowed.iter().copied().filter(|_| random.chance(share)).collect();
    let (splits, machines, has_due_dates) = (seed & 1 > 0, random.pick(&[1, 2, 2, 2, 3]), random.chance(0.4));
    let count = if splits { random.pick(&[2, 3, 3]) } else { random.pick(&[2, 3, 4, 4]) };
    let mut generator = Generator { random, rules, machines, resources: Vec::new(), has_due_dates };
    if generator.uses(Rule::Resources, 1.0) {
        generator.resources = (0..generator.random.between(1, 2)).map(|_| generator.resource()).collect();
    }
    let operations: Vec<_> = (0..count).map(|index| generator.operation(index)).collect();
    Plant {
        machines: (0..machines).map(|_| generator.machine(&operations)).collect(),
        operations,
        splits,
        skips: seed & 2 > 0,
        pauses: seed & 4 > 0,
        share_percent: generator.random.pick(&[10, 40]),
        resources: generator.resources,
    }
}

impl Generator {
    fn uses(&mut self, rule: Rule, probability: f64) -> bool {
        self.rules.contains(&rule) && self.random.chance(probability)
    }

    fn resource(&mut self) -> Resource {
        let random = &mut self.random;
        let (capacity, mut end) = (random.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 3]), 0);
        let count = if capacity == 0 { 2 } else { random.pick(&[0, 0, 1, 2]) };
        let change = |_| {
            let (length, count) = if capacity == 0 { (8..=14, 1..=2) } else { (1..=4, 0..=2) };
            let from = end + random.between(0, 5);
            end = from + random.within(&length);
            [from, end, random.within(&count)]
        };
        Resource { capacity, changes: (0..count).map(change).collect(), is_tool: random.chance(0.4) }
    }

    fn machine(&mut self, operations: &[Operation]) -> Machine {
        let (is_unlimited, mut changeovers, mut initial_family) = (self.uses(Rule::Vendors, 0.35), Vec::new(), None);
        if !is_unlimited && self.uses(Rule::Changeovers, 0.8) {
            let mut names: Vec<_> = operations.iter().map(|op| Some(op.family().clone())).chain([None]).collect();
            names.sort();
            names.dedup();
            for (from, to) in names.iter().flat_map(|from| names.iter().map(move |to| (from, to))) {
                if self.random.chance(0.4) {
                    changeovers.push((from.clone(), to.clone(), self.random.between(0, 4)));
                }
            }
            initial_family = names[self.random.below(names.len())].clone();
        }
        let random = &mut self.random;
        let count = random.pick(&[0, 0, 1, 2]);
        let windows = (0..count).map(|_| [random.between(0, 12), random.between(0, 4)]);
        let downtime = windows.map(|[from, length]| [from, from + length]).collect();
        Machine { downtime, is_unlimited, changeovers, initial_family }
    }

    fn operation(&mut self, index: usize) -> Operation {
        let mut machines = self.random.permutation(self.machines);
        machines.truncate(1 + self.random.below(2));
        let mut modes: Vec<_> = machines.iter().map(|&machine| self.mode(machine)).collect();
        if self.uses(Rule::Resources, 0.25) {
            let twin = self.mode(machines[0]);
            let resources = |mode: &Mode| mode.needs.iter().map(|need| need.resource).collect::<Vec<_>>();
            if resources(&twin) != resources(&modes[0]) {
                modes.push(twin);
            }
        }
        let (has_family, has_wait) = (self.uses(Rule::Changeovers, 0.4), self.uses(Rule::Waits, 0.5));
        let (has_lots, is_unbroken) = (self.uses(Rule::Transfers, 0.6), self.uses(Rule::Unbroken, 0.4));
        let [pins_machine, pins_start] = [0.2, 0.2].map(|probability| self.uses(Rule::Pins, probability));
        let random = &mut self.random;
        Operation {
            id: format!("O{index}"),
            product: random.chance(0.7).then(|| format!("P{}", random.below(2))),
            family: has_family.then(|| format!("F{}", random.below(2))),
            quantity: random.between(1, 4),
            after: (0..index).filter(|_| random.chance(0.4)).collect(),
            release: if random.chance(0.15) { random.between(0, 6) } else { 0 },
            deadline: random.chance(0.12).then(|| random.between(6, 28)),
            due: (self.has_due_dates && random.chance(0.7)).then(|| (random.between(2, 16), random.between(1, 3))),
            wait: if has_wait { random.between(1, 4) } else { 0 },
            transfer: has_lots.then(|| random.pick(&[1, 1, 2, 3])),
            may_pause: !is_unbroken,
            pinned_machine: pins_machine.then(|| random.pick(&machines)),
            pinned_start: pins_start.then(|| random.between(0, 6) + 3 * index as i64),
            modes,
        }
    }

    fn mode(&mut self, machine: usize) -> Mode {
        let (is_instant, is_fixed) = (self.uses(Rule::ZeroLengths, 0.25), self.uses(Rule::Loads, 0.3));
        let (has_load, random) = (self.uses(Rule::Loads, 0.4), &mut self.random);
        let need = |(index, resource): (usize, &Resource)| {
            let most = resource.changes.iter().map(|change| change[2]).fold(resource.capacity, i64::max);
            let amount = random.pick(&[1, 1, 2]).min(most);
            random.chance(0.6).then(|| Need { resource: index, amount, setup_only: random.chance(0.3) })
        };
        Mode {
            machine,
            needs: self.resources.iter().enumerate().filter_map(need).collect(),
            setup: if is_instant { random.pick(&[0, 0, 1]) } else { random.between(0, 2) },
            unit_time: if is_instant { 0 } else { random.pick(&[1, 1, 2, 2, 3]) },
            fixed_time: if is_fixed { random.between(1, 2) } else { 0 },
            load: if has_load { random.between(2, 3) } else { 1 },
        }
    }
}

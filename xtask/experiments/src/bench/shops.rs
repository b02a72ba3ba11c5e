//! Two kinds of assembly tree that the paper's generator does not make.

use sched_assembly_tree::{Instance, Machine, Operation, Rules, TimeUnit};
use sched_core::InputError;
use sched_core::toolkit::Random;

const DAY: i64 = 24 * 60;
/// Two shifts from Monday to Friday, in minutes after midnight.
const SHIFTS: [i64; 2] = [6 * 60, 22 * 60];
const MACHINES: usize = 12;
const STEPS: usize = 10;

fn machine_name(machine: usize) -> String {
    format!("M{}", machine + 1)
}

/// Chains of operations, each with up to four machines to choose from, like Brandimarte's.
pub(super) fn job_shop(jobs: usize, steps: usize) -> Result<Instance, InputError> {
    let mut random = Random::new(1, 0);
    let mut builder = (0..MACHINES).map(machine_name).fold(Instance::builder(), |b, m| b.machine(Machine::new(m)));
    for (job, step) in (1..=jobs).flat_map(|job| (1..=steps).map(move |step| (job, step))) {
        let mut operation = Operation::new(format!("{job}.{step}"));
        if step > 1 {
            operation = operation.after(format!("{job}.{}", step - 1));
        }
        for machine in random.permutation(MACHINES).into_iter().take(1 + random.below(4)) {
            operation = operation.mode(machine_name(machine), 0, random.between(5, 20));
        }
        builder = builder.operation(operation);
    }
    builder.build()
}

/// Orders of ten operations with due dates and weights, in a plant that works shifts. All are due within 60% of the
/// time that the work needs even when it is spread perfectly, so many must be late.
pub(super) fn dated_orders(orders: usize) -> Result<Instance, InputError> {
    let (mut random, mut operations, mut least_work) = (Random::new(1, orders as u64), Vec::new(), 0);
    for order in 1..=orders {
        let quantity = random.between(5, 30);
        // Step 0 makes the product, and every other feeds one of the three before it.
        let parents: Vec<usize> = (0..STEPS).map(|step| step.saturating_sub(1 + random.below(3))).collect();
        for step in 0..STEPS {
            let mut operation = Operation::new(format!("O{order}.{step}")).quantity(quantity as u64);
            for input in (1..STEPS).filter(|&input| parents[input] == step) {
                operation = operation.after(format!("O{order}.{input}"));
            }
            let mut shortest = i64::MAX;
            for machine in random.permutation(MACHINES).into_iter().take(1 + random.below(3)) {
                let (setup, unit_time) = (random.between(10, 60), random.between(2, 12));
                shortest = shortest.min(setup + quantity * unit_time);
                operation = operation.mode(machine_name(machine), setup, unit_time);
            }
            least_work += shortest;
            operations.push(operation);
        }
    }
    let least_span = least_work / MACHINES as i64 * 7 * DAY / (5 * (SHIFTS[1] - SHIFTS[0]));
    let days = 3 * least_span / DAY + 7;
    let mut builder = Instance::builder().time_unit(TimeUnit::Minutes).rules(Rules::default().pause_for_downtime(true));
    for machine in 0..MACHINES {
        let closed = (0..days).flat_map(|day| {
            let [opens, closes] = if day % 7 < 5 { SHIFTS } else { [DAY / 2; 2] };
            [[day * DAY, day * DAY + opens], [day * DAY + closes, (day + 1) * DAY]]
        });
        builder =
            builder.machine(closed.fold(Machine::new(machine_name(machine)), |m, [from, to]| m.downtime(from, to)));
    }
    for (number, mut operation) in operations.into_iter().enumerate() {
        if number % STEPS == 0 {
            operation =
                operation.due(random.between(least_span / 10, least_span * 6 / 10)).weight(random.between(1, 5));
        }
        builder = builder.operation(operation);
    }
    builder.build()
}

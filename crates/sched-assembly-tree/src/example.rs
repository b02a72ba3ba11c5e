//! The mill-tube case of Maghiar et al. (2023): Tables I and II, with the authors' maintenance windows.

use sched_core::TimeUnit;

use crate::{Instance, Machine, Operation};

/// A product, its units to a tube, its inputs, and its modes as machine, setup and unit time in seconds.
type Step = (&'static str, u64, &'static [&'static str], &'static [[i64; 3]]);

const STEPS: [Step; 10] = [
    ("A", 1, &["B"], &[[1, 600, 2]]),
    ("B", 1, &["C", "D", "F"], &[[2, 600, 40], [3, 600, 40], [4, 500, 40], [5, 600, 40], [6, 500, 40]]),
    ("C", 2, &[], &[[7, 600, 4], [19, 600, 4]]),
    ("D", 1, &["E"], &[[8, 800, 1], [9, 800, 1], [10, 800, 1], [11, 700, 2], [12, 700, 2]]),
    // Table I prints a setup of 1000 s; the authors ran 100 s.
    ("E", 1, &["IT", "OT"], &[[13, 100, 5]]),
    ("IT", 1, &[], &[[14, 900, 2]]),
    ("OT", 1, &[], &[[15, 900, 2]]),
    ("F", 1, &["G"], &[[16, 900, 12], [17, 900, 12]]),
    ("G", 1, &["H"], &[[18, 900, 30]]),
    ("H", 10, &[], &[[7, 600, 4], [19, 600, 4]]),
];
/// A machine, and the hours from and to which it is down.
const MAINTENANCE: [[i64; 3]; 5] = [[4, 11, 16], [5, 11, 16], [7, 6, 12], [17, 13, 15], [18, 14, 19]];
const ORDERS: [u64; 3] = [800, 320, 160];

pub(crate) fn mill_tube() -> Instance {
    let mut builder = Instance::builder().name("mill tube").time_unit(TimeUnit::Seconds);
    for number in 1..=19 {
        let stops = MAINTENANCE.iter().filter(|stop| stop[0] == number);
        let machine = Machine::new(format!("M{number}"));
        builder =
            builder.machine(stops.fold(machine, |machine, [_, from, to]| machine.downtime(from * 3600, to * 3600)));
    }
    for (tubes, (product, units, inputs, modes)) in ORDERS.iter().flat_map(|tubes| STEPS.map(|step| (tubes, step))) {
        let op = Operation::new(format!("{tubes}/{product}")).product(product).quantity(tubes * units);
        let op = inputs.iter().fold(op, |op, input| op.after(format!("{tubes}/{input}")));
        builder =
            builder.operation(modes.iter().fold(op, |op, &[m, setup, unit]| op.mode(format!("M{m}"), setup, unit)));
    }
    builder.build().expect("the example is valid")
}

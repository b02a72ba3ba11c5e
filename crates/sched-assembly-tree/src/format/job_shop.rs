//! The `fjsp` and `dag` text formats.

use std::collections::BTreeSet;

use sched_core::InputError;
use sched_core::toolkit::Words;

use crate::{Builder, Machine, Operation};

const MOST: usize = 10_000_000;

pub(super) fn read_fjsp(text: &str) -> Result<Builder, InputError> {
    let mut words = Words::new(text);
    let has_flexibility = words.on_next_line() > 2;
    let jobs = words.whole("the number of jobs", 0, MOST)?;
    let mut shop = JobShop::new(1, words.whole("the number of machines", 1, MOST)?);
    if has_flexibility {
        words.number("the mean flexibility")?;
    }
    for job in 1..=jobs {
        for step in 1..=words.whole("a job's number of operations", 0, MOST)? {
            let op = Operation::new(format!("{job}.{step}"));
            shop.read_modes(if step > 1 { op.after(format!("{job}.{}", step - 1)) } else { op }, &mut words)?;
        }
    }
    words.finish().map(|()| shop.finish())
}

pub(super) fn read_dag(text: &str) -> Result<Builder, InputError> {
    let mut words = Words::new(text);
    let count = words.whole("the number of operations", 1, MOST)?;
    let arc_count = words.whole("the number of arcs", 0, MOST)?;
    let mut shop = JobShop::new(0, words.whole("the number of machines", 1, MOST)? - 1);
    let mut end = || words.whole("an arc's operation", 0, count - 1);
    let arcs = (0..arc_count).map(|_| Ok((end()?, end()?))).collect::<Result<Vec<_>, InputError>>()?;
    for op in 0..count {
        shop.read_modes(Operation::new(op.to_string()), &mut words)?;
    }
    for (before, after) in arcs {
        shop.operations[after].after.push(before.to_string());
    }
    words.finish().map(|()| shop.finish())
}

struct JobShop {
    first_machine: usize,
    last_machine: usize,
    used: BTreeSet<usize>,
    operations: Vec<Operation>,
}

impl JobShop {
    fn new(first_machine: usize, last_machine: usize) -> Self {
        Self { first_machine, last_machine, used: BTreeSet::new(), operations: Vec::new() }
    }

    fn read_modes(&mut self, mut op: Operation, words: &mut Words<'_>) -> Result<(), InputError> {
        let machines = self.last_machine + 1 - self.first_machine;
        for _ in 0..words.whole("an operation's number of machines", 1, machines)? {
            let machine = words.whole("a machine", self.first_machine, self.last_machine)?;
            self.used.insert(machine);
            op = op.mode(machine.to_string(), 0, words.number("a processing time")?);
        }
        self.operations.push(op);
        Ok(())
    }

    fn finish(self) -> Builder {
        let mut builder = Builder::new();
        builder.machines = self.used.iter().map(|machine| Machine::new(machine.to_string())).collect();
        builder.operations = self.operations;
        builder
    }
}

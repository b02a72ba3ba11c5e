//! What the job shops' text formats share: numbered machines and operations, title lines, and collections.

use std::collections::BTreeSet;

use sched_core::toolkit::Words;
use sched_core::{Decimal, InputError};

use crate::{Builder, Machine, Operation};

pub(super) const MOST: usize = 10_000_000;

/// How strong a claim a format has on a text that it can read. The formats are bare numbers, so several may.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    /// The numbers fit, but perhaps by chance: the format must be named.
    Weak,
    Fair,
    /// Users rely on this reading, so it stands whatever else fits.
    Overriding,
}

pub(super) struct Reading {
    pub(super) shop: Builder,
    pub(super) claim: Claim,
    pub(super) note: Option<String>,
}

pub(super) type Reader = fn(&mut Words<'_>) -> Result<Reading, InputError>;

/// The shop read so far. Machines keep the numbers that the file gives them.
pub(super) struct JobShop {
    pub(super) machine_count: usize,
    /// Whether the format's machines usually count from 0 or from 1.
    usual_first: usize,
    used: BTreeSet<usize>,
    pub(super) operations: Vec<Operation>,
}

impl JobShop {
    /// Reads the number of machines.
    pub(super) fn new(words: &mut Words<'_>, usual_first: usize) -> Result<Self, InputError> {
        let machine_count = words.whole("the number of machines", 1, MOST)?;
        Ok(Self { machine_count, usual_first, used: BTreeSet::new(), operations: Vec::new() })
    }

    /// Reads a machine. A file may count from 0 or from 1, and the first number that fits only one way settles it.
    pub(super) fn machine(&mut self, words: &mut Words<'_>) -> Result<usize, InputError> {
        let next = words.next_line().next().and_then(|word| word.parse().ok());
        let mut telling = self.used.first().into_iter().chain(self.used.last()).copied().chain(next);
        let first = telling.find(|machine| [0, self.machine_count].contains(machine));
        let first = first.map_or(self.usual_first, |machine| machine.min(1));
        let machine = words.whole("a machine", first, first + self.machine_count - 1)?;
        self.used.insert(machine);
        Ok(machine)
    }

    pub(super) fn counts_as_usual(&self) -> bool {
        !self.used.contains(&if self.usual_first == 0 { self.machine_count } else { 0 })
    }

    pub(super) fn finish(self, claim: Claim) -> Reading {
        let mut shop = Builder::empty();
        shop.machines = self.used.iter().map(|machine| Machine::new(machine.to_string())).collect();
        shop.operations = self.operations;
        Reading { shop, claim, note: None }
    }
}

/// An operation that follows its job's previous one. Both numbers count from 1.
pub(super) fn chained(job: usize, step: usize) -> Operation {
    let op = Operation::new(format!("{job}.{step}"));
    if step > 1 { op.after(format!("{job}.{}", step - 1)) } else { op }
}

/// Whether the next line is text. Lines of data open with numbers, and a title may open with one.
pub(super) fn at_title(words: &Words<'_>) -> bool {
    words.next_line().take(2).any(|word| word.parse::<Decimal>().is_err())
}

pub(super) fn skip_titles(words: &mut Words<'_>) {
    while at_title(words) {
        words.skip_line();
    }
}

/// An error if words are left, with `words` at the first of them.
pub(super) fn require_end(words: &mut Words<'_>) -> Result<(), InputError> {
    words.clone().finish().inspect_err(|_| words.skip_line())
}

/// Reads the one instance that stands among title lines. OR-Library and Taillard publish many to a file.
pub(super) fn sole_instance(words: &mut Words<'_>, read: Reader) -> Result<Reading, InputError> {
    skip_titles(words);
    let mut header = words.clone();
    let reading = read(words)?;
    let mut rest = words.clone();
    skip_titles(&mut rest);
    // Other text after the jobs may be data that we would miss, such as due dates.
    if rest.remaining() == 0 && words.next_line().next().is_none_or(|word| word.starts_with("++")) {
        return Ok(reading);
    }
    let mut count = 1;
    while read(&mut rest).is_ok() {
        count += 1;
        skip_titles(&mut rest);
    }
    if count == 1 {
        return require_end(words).map(|()| reading);
    }
    header.skip_line();
    let remedy =
        format!("copy the one you want to a file of its own: the first is lines {} to {}", header.line(), words.line());
    Err(InputError::new("", format!("the file holds {count} instances"), remedy))
}

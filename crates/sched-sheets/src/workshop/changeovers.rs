//! Each machine's changeovers: its own rows and those for any machine, between the families that it can meet.

use std::collections::{BTreeMap, HashSet};

use sched_core::InputError;

use super::Workshop;
use super::explode::Job;
use super::model::Changeover;

const MOST_ROWS: usize = 5_000_000;

/// From and to; `None` is any family.
type Pair = [Option<usize>; 2];

pub(super) struct Changeovers {
    tables: Vec<BTreeMap<Pair, i64>>,
    longest: Vec<i64>,
}

/// The family of a job's step: its own, else its product.
pub(super) fn family(shop: &Workshop, job: &Job) -> Option<usize> {
    shop.families.find(job.step(shop)?.family.as_deref().unwrap_or(shop.product_name(job.product)))
}

impl Changeovers {
    pub(super) fn new(shop: &Workshop, jobs: &[Job]) -> Result<Self, InputError> {
        let mut met = vec![HashSet::new(); shop.machines.len()];
        for job in jobs.iter().filter(|job| job.is_planned() && !shop.changeovers.is_empty()) {
            let own = family(shop, job);
            job.step(shop).iter().flat_map(|step| &step.choices).for_each(|choice| _ = met[choice.machine].insert(own));
        }
        let busy: Vec<usize> = (0..met.len())
            .filter(|&machine| !met[machine].is_empty() && !shop.machines[machine].is_unlimited)
            .collect();
        let (common, named): (Vec<&Changeover>, Vec<&Changeover>) =
            shop.changeovers.iter().partition(|row| row.machine.is_none());
        if common.len().saturating_mul(busy.len()) > MOST_ROWS {
            return Err(InputError::new(
                "Changeovers",
                "the rows for * come to more than 5 million over all the machines",
                "name the machines that have changeovers",
            ));
        }
        let mut tables = vec![BTreeMap::new(); met.len()];
        let rows = busy.iter().flat_map(|&machine| common.iter().map(move |&row| (machine, row)));
        for (machine, row) in rows.chain(named.into_iter().filter_map(|row| Some((row.machine?, row)))) {
            let ([from, to], can_meet) =
                (row.families, |family: Option<usize>| family.is_none() || met[machine].contains(&family));
            if !met[machine].is_empty() && can_meet(to) && (can_meet(from) || from == shop.machines[machine].family) {
                tables[machine].insert(row.families, row.time);
            }
        }
        let longest = tables.iter().map(|table| table.values().copied().max().unwrap_or(0)).collect();
        Ok(Self { tables, longest })
    }

    pub(super) fn of(&self, machine: usize) -> &BTreeMap<Pair, i64> {
        &self.tables[machine]
    }

    pub(super) fn longest(&self, machine: usize) -> i64 {
        self.longest[machine]
    }
}

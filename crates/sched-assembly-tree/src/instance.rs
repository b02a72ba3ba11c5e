//! A valid instance: as it was stated, and compiled.

use std::collections::HashMap;

use sched_core::toolkit::{Header, from_micros, micros};
use sched_core::{Decimal, Problem};

use crate::builder::{Builder, Rules};
use crate::shop::{Operation, Shop};

/// What the tasks that have started add to the objectives of the rest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Past {
    pub(crate) tardiness: Decimal,
    pub(crate) end: Decimal,
    pub(crate) setup: Decimal,
}

/// Machines, and operations that wait for one another. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    /// For each of the shop's modes, its index among those that its operation states.
    pub(crate) mode_numbers: Vec<u32>,
    pub(crate) has_due_dates: bool,
    pub(crate) past: Past,
    pub(crate) header: Header,
    /// The shop's weights are the stated ones times this.
    pub(crate) weight_scale: i128,
}

impl Instance {
    /// An empty builder.
    pub fn builder() -> Builder {
        Builder::empty()
    }

    /// A builder that holds this instance, to add to it or change its rules.
    pub fn to_builder(&self) -> Builder {
        self.stated.clone()
    }

    /// Its rules.
    pub fn rules(&self) -> Rules {
        self.stated.rules
    }

    /// The number of operations.
    pub fn operation_count(&self) -> usize {
        self.shop.operations.len()
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    #[doc(hidden)]
    pub fn operation_id(&self, op: usize) -> &str {
        &self.stated.operations[op].id
    }

    #[doc(hidden)]
    pub fn machine_id(&self, machine: usize) -> &str {
        &self.stated.machines[machine].id
    }

    /// The shop's weighted tardiness in the user's units.
    #[doc(hidden)]
    pub fn tardiness(&self, weighted_ticks: i64) -> Decimal {
        from_micros(micros(self.clock().decimal(weighted_ticks)) / self.weight_scale)
    }

    pub(crate) fn operation_index(&self) -> HashMap<&str, usize> {
        self.stated.operations.iter().map(|op| op.id.as_str()).zip(0..).collect()
    }

    /// The operation's mode on this machine; of several, that with a task's `mode` number if there is one.
    pub(crate) fn mode_named(&self, op: usize, machine: u32, number: Option<u32>) -> Option<usize> {
        let named = self.shop.modes_on(op, machine).find(|&mode| Some(self.mode_numbers[mode] + 1) == number);
        named.or_else(|| self.shop.mode_on(op, machine))
    }

    pub(crate) fn machine_index(&self) -> HashMap<&str, u32> {
        self.stated.machines.iter().map(|machine| machine.id.as_str()).zip(0..).collect()
    }

    /// The words that say so, if the operation's deadline comes from the pin of a successor.
    pub(crate) fn pin_behind_deadline(&self, op: usize) -> String {
        let (shop, own) = (&self.shop, &self.shop.operations[op]);
        let sets_it = |next: &Operation| next.pin.is_some() && next.release - own.wait == own.deadline;
        let pinned = shop.precedence.after(op).iter().find(|&&next| sets_it(&shop.operations[next as usize]));
        pinned.map(|&next| format!(" (for the pin of `{}`)", self.operation_id(next as usize))).unwrap_or_default()
    }

    /// The name of the order that this operation ends.
    pub(crate) fn order_name(&self, op: usize) -> &str {
        self.stated.operations[op].order.as_deref().unwrap_or(self.operation_id(op))
    }
}

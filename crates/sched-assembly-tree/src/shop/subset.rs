//! The shop of one order.

use std::collections::HashMap;

use sched_core::Time;
use sched_core::toolkit::Precedence;

use super::{Mode, NEVER, NO_FAMILY, Opening, Operation, Shop};

impl Shop {
    /// A shop of this operation and all that it needs, with this `setup` for each mode. It has no due times,
    /// deadlines or changeovers, and a pinned start is only a release.
    pub(crate) fn needed_for(&self, last: usize, setup: impl Fn(usize) -> Time) -> Self {
        let (mut members, mut numbers, mut arcs) = (vec![last], HashMap::from([(last, 0)]), Vec::new());
        let (mut operations, mut modes, mut products) = (Vec::new(), Vec::new(), HashMap::new());
        while let Some(&op) = members.get(operations.len()) {
            let number = operations.len() as u32;
            for predecessor in self.precedence.before(op).iter().map(|&predecessor| predecessor as usize) {
                let predecessor = *numbers.entry(predecessor).or_insert_with(|| {
                    members.push(predecessor);
                    members.len() as u32 - 1
                });
                arcs.push((predecessor, number));
            }
            let first = modes.len();
            for index in self.operations[op].modes.clone() {
                let product = *products.entry(self.modes[index].product).or_insert(number);
                modes.push(Mode { product, family: NO_FAMILY, setup: setup(index), ..self.modes[index] });
            }
            operations.push(Operation {
                modes: first..modes.len(),
                due: NEVER,
                deadline: NEVER,
                weight: 0,
                pin: None,
                ..self.operations[op]
            });
        }
        Self {
            precedence: Precedence::new(operations.len(), arcs).unwrap_or_default(),
            operations,
            modes,
            calendars: self.calendars.clone(),
            machines: self.machines.clone(),
            openings: vec![Opening::IDLE; self.calendars.len()],
            resources: self.resources.clone(),
            demands: self.demands.clone(),
            pins: Vec::new(),
            feeds: Vec::new(),
            ..*self
        }
    }
}

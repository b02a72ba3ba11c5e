//! Which order each operation belongs to.

use crate::Instance;

impl Instance {
    /// The operations that end an order: those with a due time, and those that nothing waits for.
    pub(crate) fn order_finals(&self) -> impl Iterator<Item = usize> {
        let is_final =
            |&op: &usize| self.stated.operations[op].due.is_some() || self.shop.precedence.after(op).is_empty();
        (0..self.operation_count()).filter(is_final)
    }

    /// Whether a plan is worth showing order by order.
    pub(crate) fn has_orders(&self) -> bool {
        self.has_due_dates || self.stated.operations.iter().any(|op| op.order.is_some())
    }
}

/// For each operation, the final operation that is due first among those that need it.
pub(crate) fn most_urgent_finals(instance: &Instance) -> Vec<usize> {
    let (shop, mut finals) = (&instance.shop, vec![0; instance.operation_count()]);
    for op in shop.precedence.order().rev() {
        let own = instance.stated.operations[op].due.map(|_| op);
        let later = shop.precedence.after(op).iter().map(|&next| finals[next as usize]);
        finals[op] = own.into_iter().chain(later).min_by_key(|&last| shop.operations[last].due).unwrap_or(op);
    }
    finals
}

/// For each operation, its order: as stated, or else the first operation with a due time or the final one that it
/// feeds. Under a single root with no due time, the orders are the branches of the first fork.
pub(crate) fn order_labels(instance: &Instance) -> Vec<&str> {
    let (graph, stated) = (&instance.shop.precedence, &instance.stated.operations);
    let mut is_trunk = vec![false; stated.len()];
    let roots: Vec<u32> = graph.order().filter(|&op| graph.after(op).is_empty()).map(|op| op as u32).collect();
    let mut level = roots.as_slice();
    while let (&[only], false) = (level, instance.has_due_dates) {
        is_trunk[only as usize] = true;
        level = graph.before(only as usize);
    }
    let mut labels: Vec<&str> = (0..stated.len()).map(|op| instance.order_name(op)).collect();
    for op in graph.order().rev().filter(|&op| stated[op].order.is_none() && stated[op].due.is_none()) {
        if let Some(&next) = graph.after(op).first().filter(|&&next| is_trunk[op] || !is_trunk[next as usize]) {
            labels[op] = labels[next as usize];
        }
    }
    labels
}

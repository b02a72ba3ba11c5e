//! Reading an instance back, in the names and numbers that it was stated in. A getter starts with `get_` because the
//! builders have the plain names.

use crate::{Changeover, Decimal, Fact, Instance, Machine, Mode, Need, Operation, Resource, Rules};

impl Instance {
    /// Its machines.
    pub fn machines(&self) -> &[Machine] {
        &self.stated.machines
    }

    /// Its people and tools.
    pub fn resources(&self) -> &[Resource] {
        &self.stated.resources
    }

    /// Its operations.
    pub fn operations(&self) -> &[Operation] {
        &self.stated.operations
    }

    /// What the floor reports.
    pub fn progress(&self) -> &[Fact] {
        &self.stated.progress
    }

    /// The time up to which its downtime is stated.
    pub fn horizon(&self) -> Option<Decimal> {
        self.stated.horizon
    }
}

impl Operation {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// The order that it belongs to.
    pub fn get_order(&self) -> Option<&str> {
        self.order.as_deref()
    }

    /// What it makes.
    pub fn get_product(&self) -> Option<&str> {
        self.product.as_deref()
    }

    /// The number of units.
    pub fn get_quantity(&self) -> u64 {
        self.quantity
    }

    /// The operations that it waits for.
    pub fn get_after(&self) -> &[String] {
        &self.after
    }

    /// Its earliest start.
    pub fn get_release(&self) -> Decimal {
        self.release
    }

    /// The time by which it must end.
    pub fn get_deadline(&self) -> Option<Decimal> {
        self.deadline
    }

    /// The time by which it should end.
    pub fn get_due(&self) -> Option<Decimal> {
        self.due
    }

    /// The cost of each unit of time past that.
    pub fn get_weight(&self) -> Decimal {
        self.weight.unwrap_or(Decimal::ONE)
    }

    /// Its family for changeovers.
    pub fn get_family(&self) -> &str {
        self.family_name()
    }

    /// How long its successors wait after it.
    pub fn get_wait(&self) -> Decimal {
        self.wait
    }

    /// The size of the lots in which it sends its units on.
    pub fn get_transfer(&self) -> Option<u64> {
        self.transfer.map(|lot| lot.0)
    }

    /// Whether it may pause where the rules allow that.
    pub fn get_may_pause(&self) -> bool {
        self.may_pause != Some(false)
    }

    /// The machine that it is pinned to.
    pub fn get_pin_machine(&self) -> Option<&str> {
        self.pin.machine.as_deref()
    }

    /// The time that it is pinned to.
    pub fn get_pin_start(&self) -> Option<Decimal> {
        self.pin.start
    }

    /// The ways in which it can run.
    pub fn get_modes(&self) -> &[Mode] {
        &self.modes
    }
}

impl Mode {
    /// Its machine.
    pub fn get_machine(&self) -> &str {
        &self.machine
    }

    /// The setup of a batch.
    pub fn get_setup(&self) -> Decimal {
        self.setup
    }

    /// The time for each load.
    pub fn get_unit_time(&self) -> Decimal {
        self.unit_time
    }

    /// The time that every batch takes, whatever its size.
    pub fn get_fixed_time(&self) -> Decimal {
        self.fixed_time
    }

    /// The units in a load.
    pub fn get_load(&self) -> u64 {
        self.load
    }

    /// The people and tools that it needs.
    pub fn get_needs(&self) -> &[Need] {
        &self.needs
    }
}

impl Need {
    /// The resource's id.
    pub fn get_resource(&self) -> &str {
        &self.resource
    }

    /// How many.
    pub fn get_amount(&self) -> u64 {
        self.amount
    }

    /// Whether they are needed for the setup alone.
    pub fn get_setup_only(&self) -> bool {
        self.setup_only
    }
}

impl Machine {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// The windows in which it cannot work, its stops among them.
    pub fn get_downtime(&self) -> &[[Decimal; 2]] {
        &self.downtime
    }

    /// Whether it takes any number of batches at once.
    pub fn get_unlimited(&self) -> bool {
        self.unlimited
    }

    /// Its changeovers.
    pub fn get_changeovers(&self) -> &[Changeover] {
        &self.changeovers
    }

    /// The family that it is set up for at the start.
    pub fn get_initial_family(&self) -> Option<&str> {
        self.initial_family.as_deref()
    }
}

impl Changeover {
    /// The family before, or any.
    pub fn get_from(&self) -> Option<&str> {
        self.from.as_deref()
    }

    /// The family after, or any.
    pub fn get_to(&self) -> Option<&str> {
        self.to.as_deref()
    }

    /// Its length.
    pub fn get_time(&self) -> Decimal {
        self.time
    }
}

impl Resource {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// How many there usually are.
    pub fn get_capacity(&self) -> u64 {
        self.capacity
    }

    /// The windows in which there is another number, with that number.
    pub fn get_changes(&self) -> impl Iterator<Item = (Decimal, Decimal, u64)> {
        self.changes.iter().map(|&(from, to, count)| (from, to, count.0))
    }

    /// Whether it is a tool, and not people.
    pub fn get_tool(&self) -> bool {
        self.tool
    }
}

impl Fact {
    /// The operation's id.
    pub fn get_operation(&self) -> &str {
        &self.operation
    }

    /// Its machine, if the report names one.
    pub fn get_machine(&self) -> Option<&str> {
        self.machine.as_deref()
    }

    /// When it started.
    pub fn get_start(&self) -> Decimal {
        self.start
    }

    /// When it ended.
    pub fn get_end(&self) -> Option<Decimal> {
        self.end
    }

    /// The units that are made, if it is running.
    pub fn get_done(&self) -> Option<u64> {
        self.done.map(|units| units.0)
    }
}

impl Rules {
    /// Whether an operation may run on several machines.
    pub fn get_split(&self) -> bool {
        self.split
    }

    /// The least share of its operation that a batch makes.
    pub fn get_min_batch_share(&self) -> Decimal {
        self.min_batch_share
    }

    /// Whether a setup is left out after a batch of the same product.
    pub fn get_skip_repeat_setup(&self) -> bool {
        self.skip_repeat_setup
    }

    /// Whether a batch may stop for downtime and then go on.
    pub fn get_pause_for_downtime(&self) -> bool {
        self.pause_for_downtime
    }
}

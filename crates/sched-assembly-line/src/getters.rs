//! Reading an instance back, in the names and numbers that it was stated in. A getter starts with `get_` because the
//! builders have the plain names.

use crate::{Decimal, Fixture, Instance, Line, Order};

impl Instance {
    /// The time by which all work ends.
    pub fn horizon(&self) -> Decimal {
        self.stated.horizon
    }

    /// The least time between a trial and the orders that wait for it.
    pub fn inspection(&self) -> Decimal {
        self.stated.inspection
    }

    /// The names of its models.
    pub fn models(&self) -> &[String] {
        &self.stated.models
    }

    /// Its lines.
    pub fn lines(&self) -> &[Line] {
        &self.stated.lines
    }

    /// Its fixtures.
    pub fn fixtures(&self) -> &[Fixture] {
        &self.stated.fixtures
    }

    /// Its orders.
    pub fn orders(&self) -> &[Order] {
        &self.stated.orders
    }
}

impl Line {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its setups, by the model before and the model after.
    pub fn get_setups(&self) -> Option<&[Vec<Decimal>]> {
        self.setups.as_deref()
    }
}

impl Fixture {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// How many there are.
    pub fn get_copies(&self) -> u64 {
        self.copies
    }

    /// The longest that a copy runs on end.
    pub fn get_max_use(&self) -> Decimal {
        self.max_use
    }

    /// The shortest pause in its use.
    pub fn get_cooling(&self) -> Decimal {
        self.cooling
    }
}

impl Order {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its model.
    pub fn get_model(&self) -> &str {
        &self.model
    }

    /// Its time on each line that can take it.
    pub fn get_times(&self) -> &[Option<Decimal>] {
        &self.times
    }

    /// The fixture that it holds.
    pub fn get_fixture(&self) -> Option<&str> {
        self.fixture.as_deref()
    }

    /// Its number of units.
    pub fn get_quantity(&self) -> Option<Decimal> {
        self.quantity
    }

    /// Its earliest start.
    pub fn get_release(&self) -> Decimal {
        self.release
    }

    /// The time by which it must end.
    pub fn get_due(&self) -> Option<Decimal> {
        self.due
    }

    /// The order that it waits for.
    pub fn get_trial(&self) -> Option<&str> {
        self.trial.as_deref()
    }
}

//! Reading an instance back, in the names and numbers that it was stated in. A getter starts with `get_` because the
//! builders have the plain names.

use crate::{Decimal, Instance, Line, Machine, Stage};

impl Instance {
    /// The ids of its products.
    pub fn products(&self) -> &[String] {
        &self.stated.products
    }

    /// Its two lines. They are built anew, since the setups are kept in another form.
    pub fn lines(&self) -> Vec<Line> {
        self.to_builder().lines
    }
}

impl Line {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its stages, in order.
    pub fn get_stages(&self) -> &[Stage] {
        &self.stages
    }
}

impl Stage {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its machines.
    pub fn get_machines(&self) -> &[Machine] {
        &self.machines
    }
}

impl Machine {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its time for each product that it can take.
    pub fn get_times(&self) -> &[Option<Decimal>] {
        &self.times
    }

    /// Its setups, by the product before and the product after.
    pub fn get_setups(&self) -> Option<Vec<Vec<Decimal>>> {
        self.setups.as_ref().map(|rows| rows.iter().cloned().map(Into::into).collect())
    }

    /// The setup of each product when it comes first.
    pub fn get_first_setups(&self) -> Option<&[Decimal]> {
        self.first_setups.as_deref()
    }
}

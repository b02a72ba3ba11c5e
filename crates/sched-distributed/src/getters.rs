//! Reading an instance back, in the names and numbers that it was stated in. A getter starts with `get_` because the
//! builders have the plain names.

use crate::{Decimal, Factory, Instance, Job, Product};

impl Instance {
    /// Its factories.
    pub fn factories(&self) -> &[Factory] {
        &self.stated.factories
    }

    /// Its products.
    pub fn products(&self) -> &[Product] {
        &self.stated.products
    }
}

impl Factory {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// The ids of its machines.
    pub fn get_machines(&self) -> &[String] {
        &self.machines
    }
}

impl Product {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its assembly time.
    pub fn get_assembly(&self) -> Decimal {
        self.assembly
    }

    /// Its due time.
    pub fn get_due(&self) -> Decimal {
        self.due
    }

    /// Its jobs.
    pub fn get_jobs(&self) -> &[Job] {
        &self.jobs
    }
}

impl Job {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Each machine that can make it, with its time there.
    pub fn get_times(&self) -> &[(String, Decimal)] {
        &self.times
    }
}

//! Reading an instance back, in the names and numbers that it was stated in. A getter starts with `get_` because the
//! builders have the plain names.

use crate::{Decimal, Instance, Job};

impl Instance {
    /// Its jobs.
    pub fn jobs(&self) -> &[Job] {
        &self.stated.jobs
    }
}

impl Job {
    /// Its id.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// Its time on each part machine.
    pub fn get_parts(&self) -> &[Decimal] {
        &self.parts
    }

    /// Its assembly time.
    pub fn get_assembly(&self) -> Decimal {
        self.assembly
    }
}

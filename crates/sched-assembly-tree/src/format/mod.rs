//! Readers of the published benchmark formats.

mod bom;
mod job_shop;

use sched_core::InputError;

use crate::Instance;

impl Instance {
    /// Reads the nested JSON of Maghiar et al.
    pub fn from_bom(text: &str) -> Result<Self, InputError> {
        bom::read(text)?.build()
    }

    /// Reads a flexible job shop in the FJSPLIB format. Operation `2.3` is the third of job 2.
    pub fn from_fjsp(text: &str) -> Result<Self, InputError> {
        job_shop::read_fjsp(text)?.build()
    }

    /// Reads a flexible job shop with a precedence graph, in the format of Birgin et al.
    pub fn from_dag(text: &str) -> Result<Self, InputError> {
        job_shop::read_dag(text)?.build()
    }
}

//! Readers of the published benchmark formats.

mod bom;
mod flexible;
mod job_shop;
mod or_library;
mod recognise;
mod taillard;

use sched_core::InputError;

use self::recognise::Form;
use crate::Instance;

impl Instance {
    /// Reads the nested JSON of Maghiar et al.
    pub fn from_bom(text: &str) -> Result<Self, InputError> {
        bom::read(text)?.build()
    }

    /// Reads a flexible job shop in the FJSPLIB format, with machines from 1 or from 0. Operation `2.3` is the third
    /// of job 2.
    pub fn from_fjsp(text: &str) -> Result<Self, InputError> {
        recognise::named(text, &[Form::Fjsp])
    }

    /// Reads a flexible job shop with a precedence graph, in the format of Birgin et al. Arcs may name their job in a
    /// third number.
    pub fn from_dag(text: &str) -> Result<Self, InputError> {
        recognise::named(text, &[Form::Dag, Form::DagWithJobs])
    }

    /// Reads a job shop in the format of OR-Library and JSPLib: a line of `machine time` pairs for each job.
    /// Operation `2.3` is the third of job 2.
    pub fn from_jsp(text: &str) -> Result<Self, InputError> {
        recognise::named(text, &[Form::Jsp])
    }

    /// Reads a job shop in Taillard's format: a matrix of times, then one of machines. Operation `2.3` is the third
    /// of job 2.
    pub fn from_taillard(text: &str) -> Result<Self, InputError> {
        recognise::named(text, &[Form::Taillard])
    }

    /// Reads a job shop in whichever of the formats `fjsp`, `dag`, `jsp` and `taillard` the text is, and returns it
    /// with notes that the user should see.
    ///
    /// A text that reads in two ways is an error, unless one of them is `fjsp` with machines from 1 or `dag` with
    /// arcs of two numbers. That one is taken, and a note names the other.
    pub fn from_job_shop(text: &str) -> Result<(Self, Vec<String>), InputError> {
        recognise::by_content(text)
    }
}

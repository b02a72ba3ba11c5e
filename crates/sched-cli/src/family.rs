//! The table of families: what the command adds to each, and the way from a name to its type.

use anyhow::{Result, bail};
use clap::ValueEnum;
use sched_assembly_tree::Variant;
use sched_core::{InputError, Method, Problem};
use sched_milp::Milp;

use crate::input::Format;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FamilyName {
    /// Bills of materials on flexible machines
    AssemblyTree,
}

/// Evaluates `$body` with `$P` as the instance type of the family `$name`.
macro_rules! with_family {
    ($name:expr, $P:ident => $body:expr) => {
        match $name {
            $crate::family::FamilyName::AssemblyTree => {
                type $P = sched_assembly_tree::Instance;
                $body
            }
        }
    };
}
pub(crate) use with_family;

pub(crate) trait Family: Milp {
    /// Reads a text that is known to be of this family.
    fn read(text: &str, _format: Format) -> Result<Self, InputError> {
        Self::from_json(text)
    }

    fn varied(self, _variant: Variant) -> Result<Self> {
        bail!("--variant sets the rules of an assembly tree, and this is {}; leave it out", Self::NAME)
    }

    fn all_methods() -> Vec<Method<Self>> {
        [Self::METHODS, Self::MILP_METHODS].concat()
    }
}

impl Family for sched_assembly_tree::Instance {
    fn read(text: &str, format: Format) -> Result<Self, InputError> {
        match format {
            Format::Bom => Self::from_bom(text),
            Format::Fjsp => Self::from_fjsp(text),
            Format::Dag => Self::from_dag(text),
            _ => Self::from_json(text),
        }
    }

    fn varied(self, variant: Variant) -> Result<Self> {
        Ok(self.with_variant(variant)?)
    }
}

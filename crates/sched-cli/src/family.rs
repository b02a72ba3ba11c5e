//! The table of families: what the command adds to each, and the way from a name to its type.

use anyhow::{Result, bail};
use clap::ValueEnum;
use jiff::civil::DateTime;
use sched_assembly_tree::Variant;
use sched_core::{InputError, Method, Problem};
use sched_milp::Milp;

use crate::source::Format;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FamilyName {
    /// Bills of materials on flexible machines
    AssemblyTree,
    /// Dedicated part machines, then parallel assembly
    TwoStage,
    /// Distributed factories and one assembly machine, with two objectives
    Distributed,
    /// Two hybrid flow shops whose parts end together
    DualHfs,
    /// Assembly lines with fixtures and trial orders
    AssemblyLine,
}

/// Evaluates `$body` with `$P` as the instance type of the family `$name`.
macro_rules! with_family {
    ($name:expr, $P:ident => $body:expr) => {
        match $name {
            $crate::family::FamilyName::AssemblyTree => {
                type $P = sched_assembly_tree::Instance;
                $body
            }
            $crate::family::FamilyName::TwoStage => {
                type $P = sched_two_stage::Instance;
                $body
            }
            $crate::family::FamilyName::Distributed => {
                type $P = sched_distributed::Instance;
                $body
            }
            $crate::family::FamilyName::DualHfs => {
                type $P = sched_dual_hfs::Instance;
                $body
            }
            $crate::family::FamilyName::AssemblyLine => {
                type $P = sched_assembly_line::Instance;
                $body
            }
        }
    };
}
pub(crate) use with_family;

pub(crate) trait Family: Milp {
    const INSTANCE_EXTENSIONS: &'static [&'static str] = &["json", "xlsx"];

    /// The instance as a file with one of those extensions.
    fn written(&self, _extension: &str) -> String {
        self.to_json()
    }

    /// Reads a text that is known to be of this family.
    fn read(text: &str, _format: Format) -> Result<Self, InputError> {
        Self::from_json(text)
    }

    fn varied(self, _variant: Variant) -> Result<Self> {
        bail!("--variant sets the rules of an assembly tree, and this is {}; leave it out", Self::NAME)
    }

    fn starting(self, _start: DateTime) -> Result<Self> {
        bail!("--start gives an assembly tree dates, and this is {}; leave it out", Self::NAME)
    }

    fn of_tree(_tree: sched_assembly_tree::Instance) -> Result<Self> {
        bail!("a planner's workbook is an assembly tree, not {}", Self::NAME)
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
            Format::Jsp => Self::from_jsp(text),
            Format::Taillard => Self::from_taillard(text),
            _ => Self::from_json(text),
        }
    }

    fn varied(self, variant: Variant) -> Result<Self> {
        Ok(self.with_variant(variant)?)
    }

    fn starting(self, start: DateTime) -> Result<Self> {
        Ok(self.to_builder().start(start).build()?)
    }

    fn of_tree(tree: Self) -> Result<Self> {
        Ok(tree)
    }
}

impl Family for sched_two_stage::Instance {
    const INSTANCE_EXTENSIONS: &'static [&'static str] = &["json", "xlsx", "talens"];

    fn read(text: &str, format: Format) -> Result<Self, InputError> {
        if format == Format::Talens { Self::from_talens(text) } else { Self::from_json(text) }
    }

    fn written(&self, extension: &str) -> String {
        if extension == "talens" { self.to_talens() } else { self.to_json() }
    }
}

impl Family for sched_distributed::Instance {}

impl Family for sched_dual_hfs::Instance {}

impl Family for sched_assembly_line::Instance {}

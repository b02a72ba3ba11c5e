//! The five families, and the one way from a name to a type.

use std::fmt;
use std::str::FromStr;

use sched_core::toolkit::did_you_mean;
use sched_core::{InputError, Method, Parameter, Problem};

use crate::problem::methods;
use crate::{Error, Instance};

/// A kind of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Bills of materials on flexible machines.
    AssemblyTree,
    /// Dedicated part machines, then parallel assembly.
    TwoStage,
    /// Distributed factories and one assembly machine, with two objectives.
    Distributed,
    /// Two hybrid flow shops whose parts end together.
    DualHfs,
    /// Assembly lines with fixtures and trial orders.
    AssemblyLine,
}

/// Evaluates `$body` with `$P` as the instance type of the family.
macro_rules! with_family {
    ($family:expr, $P:ident => $body:expr) => {
        with_family!($family, $P, $body; AssemblyTree assembly_tree, TwoStage two_stage, Distributed distributed,
            DualHfs dual_hfs, AssemblyLine assembly_line)
    };
    ($family:expr, $P:ident, $body:expr; $($variant:ident $module:ident),*) => {
        match $family {
            $(Family::$variant => {
                type $P = crate::$module::Instance;
                $body
            })*
        }
    };
}

/// A way to solve a family.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MethodInfo {
    /// What [`SolveOptions::method`](crate::SolveOptions::method) takes.
    pub name: &'static str,
    /// What it is, in a line.
    pub about: &'static str,
    /// What [`SolveOptions::set`](crate::SolveOptions::set) can change.
    pub parameters: &'static [Parameter],
    /// Whether it needs the feature `highs`.
    pub needs_highs: bool,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] =
        &[Self::AssemblyTree, Self::TwoStage, Self::Distributed, Self::DualHfs, Self::AssemblyLine];

    /// The `problem` field of its files.
    pub fn name(self) -> &'static str {
        with_family!(self, P => P::NAME)
    }

    /// Whether its schedules hold a Pareto front.
    pub fn has_front(self) -> bool {
        with_family!(self, P => P::HAS_FRONT)
    }

    /// Whether a larger first objective is better.
    pub fn maximises(self) -> bool {
        with_family!(self, P => P::MAXIMISES)
    }

    /// Its methods, `auto` first.
    pub fn methods(self) -> Vec<MethodInfo> {
        fn info<P: Problem>((index, method): (usize, Method<P>)) -> MethodInfo {
            let (name, about, parameters) = (method.name(), method.about(), method.parameters());
            MethodInfo { name, about, parameters, needs_highs: index >= P::METHODS.len() }
        }
        with_family!(self, P => methods::<P>().enumerate().map(info).collect())
    }

    /// The parameters of [`generate`](Self::generate).
    pub fn generator(self) -> &'static [Parameter] {
        with_family!(self, P => P::GENERATOR)
    }

    /// A random instance by the paper's recipe.
    pub fn generate(self, settings: &[(impl AsRef<str>, impl AsRef<str>)], seed: u64) -> Result<Instance, Error> {
        let settings: Vec<(&str, &str)> = settings.iter().map(|(key, value)| (key.as_ref(), value.as_ref())).collect();
        Ok(with_family!(self, P => P::generate(&settings, seed)?.into()))
    }

    /// A small built-in instance.
    pub fn example(self) -> Instance {
        with_family!(self, P => P::example().into())
    }

    /// The JSON Schema of its instance files.
    pub fn json_schema(self) -> String {
        with_family!(self, P => P::json_schema())
    }

    pub(crate) fn read_json(self, text: &str) -> Result<Instance, InputError> {
        Ok(with_family!(self, P => P::from_json(text)?.into()))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        Self::ALL.iter().copied().find(|family| family.name() == name).ok_or_else(|| {
            let remedy = did_you_mean(name, Self::ALL.iter().map(|family| family.name()));
            InputError::new("problem", format!("unknown family `{name}`"), remedy)
        })
    }
}

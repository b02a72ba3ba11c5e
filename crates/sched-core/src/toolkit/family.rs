//! What every family's builder and [`Problem`](crate::Problem) implementation have in common.

/// Declares a family's `Builder`: the fields that open every instance file, and then the family's own.
#[doc(hidden)]
#[macro_export]
macro_rules! builder {
    ($problem:literal, { $($(#[$attribute:meta])* $field:ident: $type:ty,)* }) => {
        /// The family's name in files.
        pub(crate) const FAMILY: &str = $problem;

        /// Collects an [`Instance`](crate::Instance). Nothing is checked until [`build`](Self::build).
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct Builder {
            problem: String,
            version: $crate::toolkit::json::Version,
            #[serde(skip_serializing_if = "Option::is_none")]
            pub(crate) name: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            pub(crate) time_unit: Option<$crate::TimeUnit>,
            $($(#[$attribute])* pub(crate) $field: $type,)*
        }

        impl Builder {
            pub(crate) fn empty() -> Self {
                let (problem, version) = (FAMILY.into(), Default::default());
                Self { problem, version, name: None, time_unit: None, $($field: Default::default(),)* }
            }

            /// Names the instance.
            pub fn name(self, name: impl Into<String>) -> Self {
                Self { name: Some(name.into()), ..self }
            }

            /// Says what the times count.
            pub fn time_unit(self, unit: $crate::TimeUnit) -> Self {
                Self { time_unit: Some(unit), ..self }
            }
        }
    };
}

/// The items of a `Problem` implementation that only lead to the family's builder, generator and header.
#[doc(hidden)]
#[macro_export]
macro_rules! problem_basics {
    ($builder:ident, $generate:ident) => {
        const NAME: &'static str = $builder::FAMILY;
        const GENERATOR: &'static [$crate::Parameter] = $generate::PARAMETERS;

        type Builder = $builder::Builder;

        fn from_builder(builder: Self::Builder) -> Result<Self, $crate::InputError> {
            builder.build()
        }

        fn generate_from(settings: &$crate::Settings, seed: u64) -> Result<Self, $crate::InputError> {
            $generate::generate(settings, seed)
        }

        fn header(&self) -> &$crate::toolkit::Header {
            &self.header
        }
    };
}

/// Re-exports what the users of any family's crate need from this one.
#[doc(hidden)]
#[macro_export]
macro_rules! export_core {
    () => {
        pub use $crate::{
            Chart, Clock, Completion, Decimal, Fault, InputError, Method, Objective, Options, Parameter, Point,
            Problem, Progress, Schedule, SolveError, Status, Stop, Table, Task, TimeUnit, Violation,
        };
    };
}

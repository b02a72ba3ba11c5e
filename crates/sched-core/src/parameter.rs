//! Named, checked parameters of methods and generators.

use crate::InputError;
use crate::toolkit::{Faults, did_you_mean};

#[derive(Clone, Copy, Debug)]
enum Domain {
    Whole(u64, u64),
    Real(f64, f64),
    Choice(&'static [&'static str]),
}

/// A value that `--set NAME=VALUE` can change.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    name: &'static str,
    default: &'static str,
    about: &'static str,
    domain: Domain,
}

impl Parameter {
    #[doc(hidden)]
    pub const fn whole(name: &'static str, default: &'static str, range: [u64; 2], about: &'static str) -> Self {
        Self { name, default, about, domain: Domain::Whole(range[0], range[1]) }
    }

    #[doc(hidden)]
    pub const fn real(name: &'static str, default: &'static str, range: [f64; 2], about: &'static str) -> Self {
        Self { name, default, about, domain: Domain::Real(range[0], range[1]) }
    }

    /// The first of `choices` is the default.
    #[doc(hidden)]
    pub const fn choice(name: &'static str, choices: &'static [&'static str], about: &'static str) -> Self {
        Self { name, default: choices[0], about, domain: Domain::Choice(choices) }
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its value unless it is set.
    pub fn default_value(&self) -> &'static str {
        self.default
    }

    /// What it does.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// The values that it takes, in words.
    pub fn allowed(&self) -> String {
        match self.domain {
            Domain::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Domain::Real(low, high) => format!("a number from {low} to {high}"),
            Domain::Choice(choices) => format!("one of {}", choices.join(", ")),
        }
    }

    fn allows(&self, value: &str) -> bool {
        match self.domain {
            Domain::Whole(low, high) => value.parse().is_ok_and(|value: u64| (low..=high).contains(&value)),
            Domain::Real(low, high) => value.parse().is_ok_and(|value: f64| (low..=high).contains(&value)),
            Domain::Choice(choices) => choices.contains(&value),
        }
    }
}

/// A checked value for each [`Parameter`] of one method or generator.
#[derive(Clone, Debug)]
pub struct Settings(Vec<(&'static str, String)>);

impl Settings {
    /// The defaults of `parameters`, overridden by the `given` names and values.
    pub fn new(parameters: &[Parameter], given: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self, InputError> {
        let mut values: Vec<_> = parameters.iter().map(|p| (p.name, p.default.to_owned())).collect();
        let mut faults = Faults::default();
        for (name, value) in given {
            let (name, value) = (name.as_ref().trim(), value.as_ref().trim());
            let place = format!("{name}={value}");
            match parameters.iter().position(|p| p.name.replace('_', "-") == name.replace('_', "-")) {
                Some(index) if parameters[index].allows(value) => values[index].1 = value.to_owned(),
                Some(index) => {
                    faults.add(place, "the value is out of range", format!("give {}", parameters[index].allowed()))
                }
                None if parameters.is_empty() => faults.add(place, "this method has no parameters", "leave it out"),
                None => faults.add(place, "unknown parameter", did_you_mean(name, parameters.iter().map(|p| p.name))),
            }
        }
        faults.finish().map(|()| Self(values))
    }

    /// The value of a parameter as text.
    #[doc(hidden)]
    pub fn text(&self, name: &str) -> &str {
        let found = self.0.iter().find(|(own, _)| *own == name);
        debug_assert!(found.is_some(), "the parameter {name} is not declared");
        found.map_or("", |(_, value)| value)
    }

    #[doc(hidden)]
    pub fn whole(&self, name: &str) -> usize {
        self.text(name).parse().unwrap_or(usize::MAX)
    }

    #[doc(hidden)]
    pub fn real(&self, name: &str) -> f64 {
        self.text(name).parse().unwrap_or_default()
    }

    /// The values of `NAME-min` and `NAME-max`.
    #[doc(hidden)]
    pub fn range(&self, name: &str) -> Result<std::ops::RangeInclusive<i64>, InputError> {
        let (low, high) = (self.whole(&format!("{name}-min")), self.whole(&format!("{name}-max")));
        if low > high {
            let remedy = format!("raise {name}-max to at least {low}");
            return Err(InputError::new(format!("{name}-min={low}"), format!("it is above {name}-max={high}"), remedy));
        }
        Ok(low as i64..=high as i64)
    }
}

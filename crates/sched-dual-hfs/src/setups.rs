//! Setup matrices, in 16 bits where they fit. They grow with the square of the products, and are nearly all of a large
//! instance's memory.

use sched_core::{Decimal, Time};
use serde::{Deserialize, Serialize};

/// A row as the user states it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Decimal>", into = "Vec<Decimal>")]
pub(crate) enum Row {
    Whole(Vec<u16>),
    Any(Vec<Decimal>),
}

impl Row {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Whole(row) => row.len(),
            Self::Any(row) => row.len(),
        }
    }

    /// Its entries, unless they are all whole: those have no say in the length of a tick.
    pub(crate) fn decimals(&self) -> &[Decimal] {
        if let Self::Any(row) = self { row } else { &[] }
    }
}

impl From<Vec<Decimal>> for Row {
    fn from(row: Vec<Decimal>) -> Self {
        let whole = |setup: &Decimal| setup.whole_ticks(0).and_then(|whole| u16::try_from(whole).ok());
        if row.iter().all(|setup| whole(setup).is_some()) {
            Self::Whole(row.iter().map(|setup| whole(setup).unwrap_or(0)).collect())
        } else {
            Self::Any(row)
        }
    }
}

impl From<Row> for Vec<Decimal> {
    fn from(row: Row) -> Self {
        match row {
            Row::Whole(row) => row.into_iter().map(|setup| i64::from(setup).into()).collect(),
            Row::Any(row) => row,
        }
    }
}

/// A machine's rows in ticks, one after another.
#[derive(Clone, Debug)]
pub(crate) enum Setups {
    Narrow(Vec<u16>),
    Wide(Vec<Time>),
}

impl Setups {
    pub(crate) fn new(setups: Vec<Time>) -> Self {
        if setups.iter().all(|&setup| u16::try_from(setup).is_ok()) {
            Self::Narrow(setups.iter().map(|&setup| setup as u16).collect())
        } else {
            Self::Wide(setups)
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, index: usize) -> Time {
        match self {
            Self::Narrow(setups) => setups[index].into(),
            Self::Wide(setups) => setups[index],
        }
    }

    pub(crate) fn longest(&self) -> Time {
        match self {
            Self::Narrow(setups) => setups.iter().copied().max().map_or(0, Time::from),
            Self::Wide(setups) => setups.iter().copied().max().unwrap_or(0),
        }
    }
}

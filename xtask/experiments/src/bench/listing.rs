//! The table of records: public job shops, their best known values, and other solvers' published results.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::named::Named;

pub(super) const SOLVERS: [&str; 3] = ["CP-SAT", "CP Optimizer", "OptalCP"];
const FILE: &str = "records.csv";
/// The set of the instances that only `fjsp/bounds.csv` lists.
const OTHER_FLEXIBLE: &str = "other-flexible";

#[derive(Default, Deserialize)]
pub(super) struct Listed {
    #[serde(rename = "family")]
    pub(super) set: String,
    pub(super) instance: String,
    #[serde(rename = "target")]
    pub(super) best: f64,
    pub(super) lower_bound: Option<f64>,
    cp_sat: Option<f64>,
    cp_optimizer: Option<f64>,
    optalcp: Option<f64>,
}

impl Listed {
    /// One for each of [`SOLVERS`].
    pub(super) fn published(&self) -> [Option<f64>; 3] {
        [self.cp_sat, self.cp_optimizer, self.optalcp]
    }
}

#[derive(Default)]
pub(super) struct Listing {
    /// Each set's rows stand together.
    pub(super) rows: Vec<(Listed, Named)>,
    /// The sets with an instance that cannot be built. A mean over the rest of such a set would mislead.
    pub(super) left_out: Vec<String>,
}

/// The table in `data`, or else in a folder beside it.
pub(super) fn find(data: &Path) -> Result<Option<PathBuf>> {
    if data.join(FILE).is_file() {
        return Ok(Some(data.join(FILE)));
    }
    let beside = data.join("..").read_dir().into_iter().flatten().flatten();
    let mut found: Vec<_> = beside.map(|folder| folder.path().join(FILE)).filter(|path| path.is_file()).collect();
    if let [first, second, ..] = &found[..] {
        bail!("both {} and {} lie beside --data; name one with --records", first.display(), second.display());
    }
    Ok(found.pop())
}

pub(super) fn read(table: &Path, data: &Path) -> Result<Listing> {
    let mut rows: Vec<Listed> = rows_of(table)?;
    if let Some(row) = rows.iter().find(|row| !(row.best > 0.0 && row.best.is_finite())) {
        bail!("{}: the target of {} is {}; a gap needs one above 0", table.display(), row.instance, row.best);
    }
    rows.extend(other_flexible(data, &rows)?);
    let sets: Vec<String> = rows.iter().map(|row| row.set.clone()).collect();
    rows.sort_by_key(|row| sets.iter().position(|set| *set == row.set));
    let mut left_out =
        Vec::from_iter(rows.iter().filter(|row| Named::parse(&row.instance).is_none()).map(|row| row.set.clone()));
    left_out.dedup();
    rows.retain(|row| !left_out.contains(&row.set));
    let rows = rows.into_iter().filter_map(|row| Named::parse(&row.instance).map(|named| (row, named))).collect();
    Ok(Listing { rows, left_out })
}

fn other_flexible(data: &Path, listed: &[Listed]) -> Result<Vec<Listed>> {
    #[derive(Deserialize)]
    struct Bounds {
        name: String,
        lower: f64,
        upper: f64,
    }
    let table = data.join("fjsp/bounds.csv");
    let rows = if table.exists() { rows_of(&table)? } else { Vec::new() };
    let rows = rows.into_iter().map(|Bounds { name, lower, upper }| Listed {
        set: OTHER_FLEXIBLE.into(),
        instance: format!("fjsp:{name}"),
        best: upper,
        lower_bound: Some(lower),
        ..Listed::default()
    });
    Ok(rows.filter(|row| listed.iter().all(|other| other.instance != row.instance)).collect())
}

fn rows_of<R: DeserializeOwned>(table: &Path) -> Result<Vec<R>> {
    let read = || {
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_path(table)?;
        let rows: Vec<R> = reader.deserialize().collect::<Result<_, _>>()?;
        ensure!(!rows.is_empty(), "it has no rows");
        Ok(rows)
    };
    read().with_context(|| format!("cannot read {}, whose columns docs/benchmarks.md describes", table.display()))
}

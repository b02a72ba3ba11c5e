//! The means of the authors' result files, which `published.csv` collects.

use std::path::PathBuf;

use anyhow::{Context, Result};
use sched_assembly_tree::Variant;
use serde::Deserialize;

pub(super) const FILE: &str = "published.csv";

#[derive(Deserialize)]
struct Row {
    file: String,
    algorithm: String,
    msc: String,
    mean_seconds: f64,
    results_file: String,
}

/// Its figures are in seconds, and not numbers where the authors have none.
pub(super) struct Published(Vec<Row>);

impl Published {
    /// Empty if the table is not among the files.
    pub(super) fn read(files: &[PathBuf]) -> Result<Self> {
        let Some(path) = files.iter().find(|path| path.ends_with(FILE)) else { return Ok(Self(Vec::new())) };
        let rows = csv::Reader::from_path(path).and_then(|mut table| table.deserialize().collect());
        Ok(Self(rows.with_context(|| path.display().to_string())?))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn find(&self, file: &str, algorithm: &str, test: impl Fn(&Row) -> bool) -> f64 {
        let row = self.0.iter().find(|row| row.file == file && row.algorithm == algorithm && test(row));
        row.map_or(f64::NAN, |row| row.mean_seconds)
    }

    /// On a wide BOM, in the standard variant.
    pub(super) fn standard(&self, file: &str, method: &str) -> f64 {
        let algorithm = match method {
            "milp" => "LS_MZN_CPLEX32_1h".into(),
            "letsa" => "LETSA".into(),
            search => format!("LS_{}_3min", search.to_uppercase()),
        };
        self.find(file, &algorithm, |row| row.msc != "ON")
    }

    /// Of a search that starts from LETSA.
    pub(super) fn seeded(&self, file: &str, method: &str, variant: Variant) -> f64 {
        let suffix = match variant {
            Variant::Bs => "_BS",
            Variant::Msc => "_opt",
            Variant::BsMsc => "_BS_opt",
            _ => "",
        };
        self.find(file, &(method.to_uppercase() + suffix), |row| row.results_file.contains("letsa"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(rows: &str) -> Result<Published> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(FILE);
        std::fs::write(&path, format!("file,algorithm,msc,runs,best_seconds,mean_seconds,results_file\n{rows}"))?;
        Published::read(&[path])
    }

    #[test]
    fn a_figure_is_the_mean_of_its_own_variant_and_start() {
        let rows =
            "a,LS_TS_3min,ON,2,1,2,r\na,LS_TS_3min,OFF,2,3,4,r\na,GA_BS,OFF,2,5,6,r\na,GA_BS,OFF,2,7,8,r_letsa\n";
        let published = read(rows).unwrap();
        assert_eq!([published.standard("a", "ts"), published.seeded("a", "ga", Variant::Bs)], [4.0, 8.0]);
        assert!(published.standard("b", "ts").is_nan() && published.standard("a", "auto").is_nan());
    }

    #[test]
    fn a_bad_number_is_refused_with_its_line() {
        let message = format!("{:#}", read("a,LETSA,,1,1,soon,r\n").err().unwrap());
        assert!(message.contains(FILE) && message.contains("line: 2"), "{message}");
    }
}

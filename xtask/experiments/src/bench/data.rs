//! The instances under `--data`: public sets with their published values, and our own files.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use sched_assembly_tree::{Instance as Tree, Variant};
use sched_core::decode_text;
use sched_two_stage::Instance as TwoStage;
use serde_json::Value;

use super::suite::{Entry, Family};
use crate::papers::is_talens_file;
use crate::subject::files_in;

/// Every file of ours, and `per_set` of each public set, or else its two largest.
pub(super) fn find(folder: &Path, per_set: Option<usize>) -> Result<Vec<Entry>> {
    let (mut entries, mut sets) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for path in files_in(folder, |_| true)? {
        let label = path.strip_prefix(folder)?.with_extension("").display().to_string();
        let length = path.metadata()?.len();
        match read(&path, &label).with_context(|| path.display().to_string())? {
            File::Ours(entry) => entries.push(entry),
            File::Public(set, found) => sets.entry(set).or_default().push((length, found)),
            File::Other => {}
        }
    }
    ensure!(
        !(entries.is_empty() && sets.is_empty()),
        "{} holds no instances; it may hold our JSON, bom_*.json, files of Talens et al., and job shops",
        folder.display()
    );
    for mut files in sets.into_values() {
        files.sort_by_key(|file| file.0);
        let count = files.len();
        let is_chosen = |place: usize| match per_set.map(|wanted| wanted.min(count)) {
            // The largest of each of that many equal slices.
            Some(wanted) => (place + 1) * wanted / count > place * wanted / count,
            None => place + 2 >= count,
        };
        entries.extend(files.into_iter().enumerate().filter(|file| is_chosen(file.0)).flat_map(|file| file.1.1));
    }
    Ok(entries)
}

enum File {
    Ours(Entry),
    /// The name of its set, and its variants.
    Public(&'static str, Vec<Entry>),
    Other,
}

fn read(path: &Path, label: &str) -> Result<File> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let text = || anyhow::Ok(decode_text(std::fs::read(path)?, None)?);
    Ok(match path.extension().and_then(|extension| extension.to_str()) {
        Some("json") => read_json(path, label, &text()?)?,
        Some("fjs") => job_shop("fjsp", path, label, &Tree::from_fjsp(&text()?)?)?,
        Some("txt") => match (Tree::from_fjsp(&text()?), Tree::from_dag(&text()?)) {
            (Ok(shop), _) => job_shop("fjsp", path, label, &shop)?,
            (_, Ok(shop)) => job_shop("dag", path, label, &shop)?,
            _ => Tree::from_job_shop(&text()?)
                .map_or(Ok(File::Other), |(shop, _)| job_shop("jsp", path, label, &shop))?,
        },
        None if is_talens_file(&name) => {
            File::Public("talens", vec![Entry::new(Family::TwoStage, label, &TwoStage::from_talens(&text()?)?)])
        }
        _ => {
            if name.contains(".tar") {
                eprintln!("{} is passed over; unpack it to use its files", path.display());
            }
            File::Other
        }
    })
}

fn read_json(path: &Path, label: &str, text: &str) -> Result<File> {
    if text.contains("\"operationid\"") {
        return bom(path, label, text);
    }
    let json: Value = serde_json::from_str(text)?;
    let is_schedule = json.get("status").is_some() || json.get("tasks").is_some();
    let Some(problem) = json["problem"].as_str().filter(|_| !is_schedule) else { return Ok(File::Other) };
    let has_due_dates = json["operations"].as_array().is_some_and(|all| all.iter().any(|op| !op["due"].is_null()));
    let Ok(family) = clap::ValueEnum::from_str(problem, false) else {
        bail!("`{problem}` is no family; `sched methods` lists them")
    };
    let family = if has_due_dates { Family::DueDates } else { family };
    Ok(File::Ours(Entry::new(family, label, &sched::Instance::from_json(text)?)))
}

fn job_shop(set: &'static str, path: &Path, label: &str, shop: &Tree) -> Result<File> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let published = least(&path.with_file_name("bounds.csv"), "upper", |cell| cell("name") == stem)?;
    Ok(File::Public(set, vec![Entry { published, ..Entry::new(Family::JobShop, label, shop) }]))
}

/// In the paper's first variant and its last. A schedule of any variant is one of the last too.
fn bom(path: &Path, label: &str, text: &str) -> Result<File> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let entry = |variant: Variant| {
        let table = path.with_file_name("published.csv");
        let applies = |cell: &dyn Fn(&str) -> String| {
            let is_standard = !cell("algorithm").contains("BS") && cell("msc") != "ON";
            cell("file") == name && (is_standard || variant == Variant::BsMsc)
        };
        let published = least(&table, "best_seconds", applies)?;
        let authors = least(&table, "mean_seconds", |cell| applies(cell) && cell("results_file").contains("_3min"))?;
        let (tree, label) = (Tree::from_bom(text)?.with_variant(variant)?, format!("{label}:{}", variant.name()));
        anyhow::Ok(Entry { published, authors, ..Entry::new(Family::AssemblyTree, &label, &tree) })
    };
    Ok(File::Public("bom", vec![entry(Variant::Standard)?, entry(Variant::BsMsc)?]))
}

/// The least value of a column in the rows that pass `test`, if the table exists.
fn least(table: &Path, column: &str, test: impl Fn(&dyn Fn(&str) -> String) -> bool) -> Result<Option<f64>> {
    if !table.exists() {
        return Ok(None);
    }
    let mut values = Vec::new();
    for (row, line) in csv::Reader::from_path(table)?.deserialize::<HashMap<String, String>>().zip(2..) {
        let place = || format!("{}, line {line}: `{column}` should be a number", table.display());
        let row = row.with_context(place)?;
        let cell = |name: &str| row.get(name).cloned().unwrap_or_default();
        if test(&cell) {
            values.push(cell(column).parse::<f64>().with_context(place)?);
        }
    }
    Ok(values.into_iter().reduce(f64::min))
}

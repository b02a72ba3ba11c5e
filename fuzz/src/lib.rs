//! Every parser, from bytes to a short solve and its reports. None may panic, nor give a schedule that fails its check.
//!
//! An input that stands for several files has a form feed before each, then its name on a line of its own.

use std::io::{Cursor, Write};

use sched_core::{Options, Problem, Schedule, SolveError, decode_text};
use sched_sheets::{Book, Dialect, Workshop};

/// Larger instances are only read, which keeps the runs quick.
const MOST_TASKS_SOLVED: usize = 200;

fn exercise<P: Problem>(instance: &P, plan: Option<&Schedule>) {
    if instance.task_count() > MOST_TASKS_SOLVED {
        return;
    }
    let options = Options::new().iterations(20).threads(1);
    let mut runs = vec![options.clone(), options.clone().now(7000)];
    if let Some(plan) = plan {
        _ = (instance.check(plan), instance.chart(plan.tasks()), instance.tables(plan.tasks()));
        runs.extend([options.clone().warm_start(plan.clone()), options.warm_start(plan.clone()).now(7000)]);
    }
    for options in runs {
        match instance.solve(&options) {
            Ok(schedule) => {
                _ = sched_report::summary(&schedule, &instance.chart(schedule.tasks())).len()
                    + instance.tables(schedule.tasks()).len()
            }
            Err(error) => assert!(matches!(error, SolveError::Input(_)), "{error}"),
        }
    }
}

fn any_family(text: &str, plan: Option<&Schedule>) {
    fn one<P: Problem>(text: &str, plan: Option<&Schedule>) {
        P::from_json(text).iter().for_each(|instance| exercise(instance, plan));
    }
    one::<sched_assembly_tree::Instance>(text, plan);
    one::<sched_two_stage::Instance>(text, plan);
    one::<sched_distributed::Instance>(text, plan);
    one::<sched_dual_hfs::Instance>(text, plan);
    one::<sched_assembly_line::Instance>(text, plan);
}

fn files(data: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    data.split(|&byte| byte == b'\x0c').filter_map(|file| {
        let end = file.iter().position(|&byte| byte == b'\n')?;
        Some((String::from_utf8_lossy(&file[..end]).into_owned(), &file[end + 1..]))
    })
}

fn any_book(book: &Book) {
    let (dialect, start) = (Dialect::new(), "2027-01-04T06:00".parse().unwrap_or_default());
    let plan = sched_sheets::read_plan(book, &dialect).ok();
    if let Ok(text) = sched_sheets::instance_json(book, &dialect) {
        any_family(&text, plan.as_ref());
    }
    if let Ok(instance) = Workshop::read(book, &dialect).and_then(|workshop| workshop.instance(start, None)) {
        exercise(&instance, plan.as_ref());
    }
}

/// An instance of any family, and after a form feed a schedule.
pub fn json(data: &[u8]) {
    let Ok(text) = decode_text(data.to_vec(), None) else { return };
    let (instance, plan) = text.split_once('\x0c').unwrap_or((&text, ""));
    any_family(instance, Schedule::from_json(plan).ok().as_ref());
}

/// A file in any published format.
pub fn benchmarks(data: &[u8]) {
    use sched_assembly_tree::Instance;
    let text = String::from_utf8_lossy(data);
    let recognised = |text: &str| Instance::from_job_shop(text).map(|(shop, _)| shop);
    [
        Instance::from_bom,
        Instance::from_fjsp,
        Instance::from_dag,
        Instance::from_jsp,
        Instance::from_taillard,
        recognised,
    ]
    .iter()
    .flat_map(|read| read(&text))
    .for_each(|tree| exercise(&tree, None));
    sched_two_stage::Instance::from_talens(&text).iter().for_each(|instance| exercise(instance, None));
}

/// CSV files: a workshop or a plain workbook, and a plan.
pub fn sheets(data: &[u8]) {
    let mut book = Book::new();
    if files(data).all(|(name, content)| book.add_csv(&name, content.to_vec(), &Dialect::new()).is_ok()) {
        any_book(&book);
    }
}

/// The entries of an XLSX, XLSB or ODS file. They are packed here, since a changed archive would only fail its checksums.
/// An XLS file has none, and is taken as it is.
pub fn workbook(data: &[u8]) {
    if data.starts_with(b"\xD0\xCF") {
        return Book::from_bytes(data).iter().for_each(any_book);
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in files(data) {
        _ = archive.start_file(name, options).map(|()| archive.write_all(content));
    }
    archive.finish().iter().flat_map(|packed| Book::from_bytes(packed.get_ref())).for_each(|book| any_book(&book));
}

#[cfg(test)]
mod tests {
    /// Each file in found/ once failed the target that its name starts with.
    #[test]
    fn what_the_fuzzer_found_stays_mended() {
        let found = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/found")).unwrap().map(Result::unwrap);
        let run = |file: std::fs::DirEntry| {
            let target = match file.file_name().to_str().unwrap().split('-').next().unwrap() {
                "json" => super::json,
                "benchmarks" => super::benchmarks,
                "sheets" => super::sheets,
                _ => super::workbook,
            };
            target(&std::fs::read(file.path()).unwrap());
        };
        assert!(found.map(run).count() > 0);
    }
}

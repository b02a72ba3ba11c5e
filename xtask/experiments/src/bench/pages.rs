//! The benchmark's output: its report, and the tables of it that the project's pages hold.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::report::{Report, Table};

const PAGES: [&str; 2] = ["README.md", "docs/benchmarks.md"];
pub(super) const SCHEDULES: &str = "docs/schedules";
const END: &str = "<!-- end -->";

pub(super) struct Output {
    pub(super) report: Report,
    /// Each table's Markdown, by the name of its place.
    tables: Vec<(&'static str, String)>,
}

impl Output {
    pub(super) fn new(report: Report) -> Self {
        Self { report, tables: Vec::new() }
    }

    pub(super) fn for_pages(&mut self, place: &'static str, table: &Table) {
        self.tables.push((place, table.markdown()));
    }

    pub(super) fn table(&mut self, place: &'static str, table: &Table) {
        self.for_pages(place, table);
        self.report.table(table);
    }

    /// A table that the terminal shows too.
    pub(super) fn main_table(&mut self, place: &'static str, table: Table) {
        self.for_pages(place, &table);
        self.report.main_table(table);
    }

    /// Puts each table between `<!-- bench: PLACE -->` and the next `<!-- end -->`, and leaves all else as it is.
    pub(super) fn publish(&self, root: &Path) -> Result<()> {
        let mut pages = read(root)?;
        for (place, table) in &self.tables {
            let mark = format!("<!-- bench: {place} -->");
            let missing = || format!("no page has `{mark}` and then `{END}`; put them where the table belongs");
            let page = pages.iter_mut().find(|page| page.contains(&mark)).with_context(missing)?;
            let (before, rest) = page.split_once(&mark).with_context(missing)?;
            let (old, after) = rest.split_once(END).with_context(missing)?;
            ensure!(!old.contains("<!-- bench:"), missing());
            *page = format!("{before}{mark}\n{table}\n{END}{after}");
        }
        let write =
            |(name, page)| std::fs::write(root.join(name), page).with_context(|| format!("cannot write {name}"));
        PAGES.into_iter().zip(pages).try_for_each(write)
    }
}

pub(super) fn read(root: &Path) -> Result<Vec<String>> {
    let missing = |path: &Path| format!("cannot read {}; give --publish the project's root", path.display());
    let paths = PAGES.iter().map(|name| root.join(name));
    paths.map(|path| std::fs::read_to_string(&path).with_context(|| missing(&path))).collect()
}

//! A report: Markdown, the same as HTML, and its main tables for the terminal.

use std::path::Path;

use anyhow::{Context, Result};
use pulldown_cmark::{Event, Options, Parser};

pub(crate) use crate::statistics::fixed;
use crate::verdict::Verdict;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#1d2733;max-width:1100px;margin:24px auto;padding:0 20px}\
    table{border-collapse:collapse;margin:12px 0;font-size:13.5px;font-variant-numeric:tabular-nums}\
    th,td{padding:3px 10px;border-bottom:1px solid #e3e7ec;vertical-align:top}th{border-bottom-color:#8793a0}\
    img{max-width:100%}h2{margin-top:1.8em}code{background:#f1f3f6;padding:0 3px}";
const VERDICTS: &str = "*Held* passed a check that it could have failed. *Not held* is refuted by a proof or a sound test. \
    *Inconclusive* says what the result depends on. In the evidence, ± gives a 95% confidence interval.";
const TERMINAL_WIDTH: usize = 110;

/// Our figure, with the paper's in brackets.
pub(crate) fn beside(ours: impl AsRef<str>, printed: impl std::fmt::Display) -> String {
    format!("{} ({printed})", ours.as_ref())
}

pub(crate) struct Table {
    title: String,
    /// The heading first.
    rows: Vec<Vec<String>>,
    /// How many columns are aligned to the left.
    text_columns: usize,
}

impl Table {
    pub(crate) fn new(title: impl Into<String>, heading: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { title: title.into(), rows: vec![heading.into_iter().map(Into::into).collect()], text_columns: 1 }
    }

    pub(crate) fn row(&mut self, name: impl ToString, cells: impl IntoIterator<Item = String>) {
        self.rows.push(std::iter::once(name.to_string()).chain(cells).collect());
    }

    /// The aligned rows, with a rule under the heading.
    fn lines(&self, [open, between, close]: [&str; 3], rule: impl Fn(usize, bool) -> String) -> String {
        let width = |column: usize| {
            self.rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().max(3)).max()
        };
        let widths: Vec<usize> = (0..).map_while(width).collect();
        let pad = |(column, cell): (usize, &String)| match widths[column] {
            width if column < self.text_columns => format!("{cell:width$}"),
            width => format!("{cell:>width$}"),
        };
        let mut rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().enumerate().map(pad).collect()).collect();
        rows.insert(
            1,
            widths.iter().enumerate().map(|(column, &width)| rule(width, column < self.text_columns)).collect(),
        );
        rows.iter().map(|row| format!("{open}{}{close}", row.join(between)).trim_end().to_owned() + "\n").collect()
    }

    pub(crate) fn markdown(&self) -> String {
        let rule = |width: usize, is_text: bool| {
            if is_text { format!("{:-<width$}", ":") } else { format!("{:->width$}", ":") }
        };
        format!("**{}**\n\n{}", self.title, self.lines(["| ", " | ", " |"], rule))
    }
}

struct Claim {
    text: String,
    verdict: Verdict,
    evidence: String,
}

impl Claim {
    fn markdown(&self) -> String {
        let cause = self.verdict.cause().map(|cause| format!(": {cause}")).unwrap_or_default();
        format!("| {} | **{}**{cause} | {} |\n", self.text, self.verdict.name(), self.evidence)
    }

    fn for_terminal(&self) -> String {
        let cause = self.verdict.cause().map(|cause| format!("Cause: {cause}. ")).unwrap_or_default();
        let [text, evidence] = [&self.text, &(cause + &self.evidence)].map(|text| wrapped(text, 16));
        format!("  {:14}{text}\n{:16}{evidence}\n", self.verdict.name(), "")
    }
}

pub(crate) struct Report {
    title: String,
    /// How this run departs from the paper's protocol.
    protocol: String,
    claims: Vec<Claim>,
    body: Vec<String>,
    main_tables: Vec<Table>,
    files: Vec<(String, String)>,
}

impl Report {
    pub(crate) fn new(title: &str, protocol: String) -> Self {
        Self {
            title: title.into(),
            protocol,
            claims: Vec::new(),
            body: Vec::new(),
            main_tables: Vec::new(),
            files: Vec::new(),
        }
    }

    pub(crate) fn section(&mut self, heading: &str, text: &str) {
        self.body.push(format!("## {heading}\n"));
        self.text(text);
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.body.extend((!text.is_empty()).then(|| format!("{text}\n")));
    }

    pub(crate) fn table(&mut self, table: &Table) {
        self.body.push(table.markdown());
    }

    /// A table that the terminal shows too.
    pub(crate) fn main_table(&mut self, table: Table) {
        self.table(&table);
        self.main_tables.push(table);
    }

    pub(crate) fn file(&mut self, name: &str, content: String) {
        self.files.push((name.into(), content));
    }

    pub(crate) fn figure(&mut self, name: &str, caption: &str, svg: String) {
        self.body.push(format!("![{caption}]({name}.svg)\n"));
        self.file(&format!("{name}.svg"), svg);
    }

    pub(crate) fn claim(&mut self, text: &str, verdict: Verdict, evidence: impl Into<String>) {
        self.claims.push(Claim { text: text.into(), verdict, evidence: evidence.into() });
    }

    fn markdown(&self) -> String {
        if self.claims.is_empty() {
            return format!("# {}\n\n{}\n\n{}", self.title, self.protocol, self.body.join("\n"));
        }
        let claims = self.claims.iter().map(Claim::markdown);
        format!(
            "# {}\n\n{}\n\nFigures in brackets are the paper's. Every schedule passed the checker; `runs.csv` lists each run.\n\n\
             ## Claims\n\n{VERDICTS}\n\n| The paper says | Verdict | Evidence |\n|:--|:--|:--|\n{}\n{}",
            self.title,
            self.protocol,
            claims.collect::<String>(),
            self.body.join("\n"),
        )
    }

    pub(crate) fn for_terminal(&self) -> String {
        let mut text = format!("\n{}\n\n{}\n", wrapped(&self.title, 0), wrapped(&self.protocol, 0));
        for table in &self.main_tables {
            text += &format!(
                "\n{}\n{}",
                wrapped(&table.title, 0),
                table.lines(["  ", "  ", ""], |width, _| "─".repeat(width))
            );
        }
        if !self.claims.is_empty() {
            text += "\nClaims (figures in brackets above are the paper's; ± below gives a 95% confidence interval)\n";
        }
        text.extend(self.claims.iter().map(Claim::for_terminal));
        text
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<()> {
        let markdown = self.markdown();
        let events = Parser::new_ext(&markdown, Options::ENABLE_TABLES).map(|event| match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            other => other,
        });
        let title = sched_report::escape(&self.title);
        let mut html = format!(
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{title}</title><style>{STYLE}</style>\n"
        );
        pulldown_cmark::html::push_html(&mut html, events);
        let files = self.files.iter().map(|(name, content)| (name.as_str(), content));
        for (name, content) in files.chain([("report.md", &markdown), ("report.html", &html)]) {
            std::fs::write(folder.join(name), content)
                .with_context(|| format!("cannot write {}", folder.join(name).display()))?;
        }
        Ok(())
    }
}

/// The text in lines that fit a terminal, those after the first indented.
fn wrapped(text: &str, indent: usize) -> String {
    let (mut lines, mut column) = (String::new(), indent);
    for word in text.split_whitespace() {
        if column > indent {
            let fits = column + word.chars().count() < TERMINAL_WIDTH;
            lines += &if fits { " ".into() } else { format!("\n{:indent$}", "") };
            column = if fits { column + 1 } else { indent };
        }
        lines += word;
        column += word.chars().count();
    }
    lines
}

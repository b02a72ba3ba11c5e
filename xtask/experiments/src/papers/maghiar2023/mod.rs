//! Maghiar et al. (2023), section VII: Tables III and IV, and Figures 5 and 6.

mod claims;
mod published;

use std::sync::Arc;

use anyhow::{Context, Result};
use sched_assembly_tree::{Instance, Problem, Variant};

use self::published::Published;
use super::Paper;
use crate::job::{Job, Limit};
use crate::lab::{Lab, Scale};
use crate::plot::Plot;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{deviation, mean, percent_above};
use crate::subject::{Subject, read_file};

pub(super) const PAPER: Paper = Paper {
    name: "maghiar2023",
    reproduce,
    is_data_file: |name| name.starts_with("bom_") && name.ends_with(".json") || name == published::FILE,
    data_hint: "bom_compus.json, bom_SET3_50_2_50_5.json and the fifteen bom_SET2_2_*_10_5.json are needed",
};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const MILL: &str = "Table III";
const DEEP: &str = "Table IV";
const LETSA_FASTEST: &str = "letsa, fastest machines";
const WIDE: &str = "Figure 6";
const METHODS: [&str; 5] = ["milp", "letsa", "ts", "ga", "auto"];
/// A search, and its label when it starts from LETSA.
const SEEDED: [[&str; 2]; 2] = [["ts", "ts from letsa"], ["ga", "ga from letsa"]];
const DEEP_FILE: &str = "bom_SET3_50_2_50_5.json";
/// A row for each variant, and a column for each of the paper's methods.
type Printed = [[&'static str; 4]; 4];
const TABLE_III: Printed = [
    ["38.47", "40.53", "38.47 ± 0", "37.42 ± 0.01"],
    ["21.87", "31.23", "22.07 ± 0", "24.20 ± 0.75"],
    ["38.30", "35.22", "38.30 ± 0", "32.98 ± 0"],
    ["21.69", "30.37", "21.31 ± 0.15", "21.71 ± 0.52"],
];
const TABLE_IV: Printed = [
    ["-", "36.67", "36.48 ± 0.87", "37.41 ± 0"],
    ["-", "34.06", "27.28 ± 0.46", "36.43 ± 0.11"],
    ["-", "35.22", "35.47 ± 0.23", "36.65 ± 0.19"],
    ["-", "32.51", "25.79 ± 0.35", "35.17 ± 0.20"],
];
const DEEP_RECIPE: &str = "depth=50 children-min=1 children-max=2 width=10 machines=50 quantity=500 units-max=1";
const WIDE_RECIPE: &str = "depth=3 machines=10 quantity=10 units-min=10 units-max=10";

struct Design {
    /// In each variant.
    mill: Vec<Arc<Subject>>,
    deep: Vec<Arc<Subject>>,
    wide: Vec<Wide>,
}

struct Wide {
    file: String,
    operations: usize,
    standard: Arc<Subject>,
    split: Arc<Subject>,
}

impl Design {
    fn new(lab: &Lab) -> Result<Self> {
        let load = |file: &str, own: Arc<Subject>| -> Result<Instance> {
            if lab.data.is_empty() {
                return own.instance();
            }
            let path = lab.data.iter().find(|path| path.ends_with(file));
            read_file(path.with_context(|| format!("{file} is missing: {}", PAPER.data_hint))?, Instance::from_bom)
        };
        let variants = |name: &str, instance: Instance| -> Result<Vec<_>> {
            Variant::ALL
                .iter()
                .map(|&v| Ok(Subject::of(format!("{name} {v}"), &instance.clone().with_variant(v)?)))
                .collect()
        };
        let wide = |fan: usize| -> Result<_> {
            let recipe = format!("{WIDE_RECIPE} children-min={fan} children-max={fan}");
            let file = format!("bom_SET2_2_{fan}_10_5.json");
            let instance = load(&file, Subject::generated::<Instance>("", &recipe, fan as u64))?;
            let (operations, standard) = (instance.operation_count(), Subject::of(format!("wide {fan}"), &instance));
            let split = Subject::of(format!("wide {fan} bs"), &instance.with_variant(Variant::Bs)?);
            Ok(Wide { file, operations, standard, split })
        };
        Ok(Self {
            mill: variants("mill tube", load("bom_compus.json", Subject::example::<Instance>(""))?)?,
            deep: variants("deep", load(DEEP_FILE, Subject::generated::<Instance>("", DEEP_RECIPE, 0))?)?,
            wide: (2..=lab.scale.pick(6, 16, 16)).map(wide).collect::<Result<_>>()?,
        })
    }

    fn jobs(&self, scale: Scale) -> Vec<Job> {
        let mut jobs = Vec::new();
        // Seconds at the quick scale, for the MILP and for a search; and a search's runs there.
        let mut add = |part: &str,
                       subject: &Arc<Subject>,
                       [milp_seconds, seconds]: [f64; 2],
                       runs: u64,
                       has_smoke_milp: bool| {
            let job = |method: &str, limit: Limit| Job::new(part, subject, method, limit);
            if scale.is_timed() || has_smoke_milp {
                jobs.push(job("milp", scale.limit(1_000_000, milp_seconds, 3600.0)).with("start=none"));
            }
            jobs.push(job("letsa", Limit::Own));
            for [method, seeded] in SEEDED {
                let searches = if method == "ts" { scale.pick(1, 1, 32) } else { 1 };
                let settings =
                    if method == "ts" { scale.pick("searches=1", "searches=1", "searches=32 restart=0") } else { "" };
                let search = job(method, scale.limit(40, seconds, 180.0 * f64::from(searches)));
                if part == DEEP {
                    let from_letsa = search.clone().labelled(seeded).with(format!("{settings} start=letsa"));
                    jobs.extend(from_letsa.seeds(scale.pick(1, 1, 3)));
                }
                let search = if part == MILL { search.keeping_details() } else { search };
                jobs.extend(search.with(settings).seeds(scale.pick(2, runs, 30)));
            }
            jobs.extend(job("auto", scale.limit(20_000, seconds, 180.0)).seeds(scale.pick(1, 1, 30)));
        };
        self.mill.iter().zip(0..).for_each(|(subject, row)| add(MILL, subject, [15.0, 1.0], 6, row == 0));
        self.deep.iter().for_each(|subject| add(DEEP, subject, [2.0, 3.0], 3, false));
        for Wide { operations, standard, .. } in &self.wide {
            add(WIDE, standard, [4.0, 0.3 + *operations as f64 / 100.0], 2, *operations < 10);
        }
        let letsa = |wide: &Wide| Job::new(WIDE, &wide.standard, "letsa", Limit::Own);
        jobs.extend(self.wide.iter().map(|wide| letsa(wide).labelled(LETSA_FASTEST).with("machines=fastest")));
        jobs.extend(self.wide.iter().map(|wide| Job::new(WIDE, &wide.split, "letsa", Limit::Own)));
        jobs
    }
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let (design, published) = (Design::new(lab)?, Published::read(&lab.data)?);
    let results = lab.run("all runs", design.jobs(lab.scale))?;
    let title = "maghiar2023: Comparative Analysis of Exact, Heuristic and Metaheuristic Algorithms for Flexible Assembly Scheduling";
    let mut report = Report::new(title, protocol(lab));
    report.section(
        "The mill tube",
        "A star marks a proved optimum, and ± a standard deviation. `bound` is the best that any run proved.",
    );
    report.main_table(variant_table(
        &results,
        MILL,
        &design.mill,
        "Table III. Makespan of the mill tube, in hours",
        HOUR,
        &TABLE_III,
    ));
    for (subject, variant) in design.mill.iter().zip(Variant::ALL).take(2) {
        let runs = results.runs(MILL, subject, "ts").iter();
        let best = runs.min_by_key(|run| run.value().map(|value| value as i64)).context("no tabu search ran")?;
        let caption = format!("Figure 5. The mill tube by tabu search, {variant}");
        let svg = sched_report::svg(&subject.instance::<Instance>()?.chart(&best.tasks), &caption);
        report.figure(&format!("figure-5-{variant}"), &caption, svg);
    }
    report.section("The deep BOM", "A dash is a run that found no schedule, or was not made.");
    report.main_table(variant_table(
        &results,
        DEEP,
        &design.deep,
        "Table IV. Makespan of the deep BOM, in days",
        DAY,
        &TABLE_IV,
    ));
    report.table(&seeded_table(&results, &design, &published));
    scaling(&mut report, &results, &design, &published)?;
    claims::report(&mut report, &results, &design, lab.scale);
    Ok(report)
}

fn protocol(lab: &Lab) -> String {
    let scale = lab.scale.pick(
        "Scale smoke: 2 runs of 40 iterations, 5 of the 15 wide BOMs, and the MILP on two small instances. It shows that the \
         experiment runs; its verdicts carry no weight.",
        "Scale quick: 2 to 6 runs of 0.4 to 3 s on one core, where the paper has 30 runs of 3 minutes, and 32 processes for TS. \
         The MILP has 2 to 15 s, where the paper has an hour on 32 threads. `auto` has one run of the same time as TS.",
        "Scale full: 30 runs of 3 minutes. The 32 searches of TS share one core for 96 minutes, and the MILP has an hour on one core.",
    );
    let data = match lab.data.is_empty() {
        true => {
            "The mill tube is the paper's; the other instances follow its recipe, so only their proportions compare with its figures."
        }
        false => "The instances are the authors' files.",
    };
    format!("{scale} The exact solver is HiGHS with no starting schedule, where the paper has CPLEX. {data}")
}

fn best_bound(results: &Results, part: &str, subject: &Subject) -> f64 {
    METHODS
        .iter()
        .flat_map(|method| results.runs(part, subject, method))
        .filter_map(|run| run.bound)
        .fold(0.0, f64::max)
}

fn cell(results: &Results, part: &str, subject: &Subject, method: &str, unit: f64) -> String {
    let (runs, values) = (results.runs(part, subject, method), results.values(part, subject, method));
    let star = if !runs.is_empty() && runs.iter().all(|run| run.is_optimal()) { "*" } else { "" };
    let spread = if values.len() > 1 { format!(" ± {}", fixed(deviation(&values) / unit, 2)) } else { String::new() };
    format!("{}{star}{spread}", fixed(mean(values) / unit, 2))
}

fn variant_table(
    results: &Results,
    part: &str,
    subjects: &[Arc<Subject>],
    title: &str,
    unit: f64,
    printed: &Printed,
) -> Table {
    let mut table = Table::new(title, ["variant", "MILP", "LETSA", "TS", "GA", "auto", "bound"]);
    for ((subject, variant), printed) in subjects.iter().zip(Variant::ALL).zip(printed) {
        let ours = |method: &str| cell(results, part, subject, method, unit);
        let theirs = METHODS.iter().zip(printed).map(|(method, printed)| beside(ours(method), printed));
        table.row(variant, theirs.chain([ours("auto"), fixed(best_bound(results, part, subject) / unit, 2)]));
    }
    table
}

/// Ours, with the authors' figure if they have one.
fn with_published(ours: String, theirs: f64) -> String {
    if theirs.is_finite() { beside(ours, fixed(theirs / DAY, 2)) } else { ours }
}

fn seeded_table(results: &Results, design: &Design, published: &Published) -> Table {
    let title = "The deep BOM when the searches start from LETSA, as section VIII proposes, in days";
    let mut table = Table::new(title, ["variant", "TS", "GA"]);
    for (subject, &variant) in design.deep.iter().zip(Variant::ALL) {
        let cell = |[method, label]: [&str; 2]| {
            with_published(cell(results, DEEP, subject, label, DAY), published.seeded(DEEP_FILE, method, variant))
        };
        table.row(variant, SEEDED.map(cell));
    }
    table
}

fn scaling(report: &mut Report, results: &Results, design: &Design, published: &Published) -> Result<()> {
    let source = match published.is_empty() {
        true => "With `published.csv` under `--data`, the means of the authors' result files stand beside ours.",
        false => {
            "In brackets are the means of the authors' result files, for CPLEX in an hour and the searches in 3 minutes. \
                  Their LETSA counts from its first start and ours from 0, so theirs can be below our bound."
        }
    };
    report.section("Scaling over the wide BOMs", &format!("The paper gives these results as a plot alone. {source}"));
    let title = "Figure 6. Makespan of the wide BOMs in the standard variant, in days";
    let mut table = Table::new(title, ["operations", "MILP", "LETSA", "TS", "GA", "auto", "bound", "LETSA, splitting"]);
    for Wide { file, operations, standard, split } in &design.wide {
        let cells = METHODS.map(|m| with_published(cell(results, WIDE, standard, m, DAY), published.standard(file, m)));
        let more = [fixed(best_bound(results, WIDE, standard) / DAY, 2), cell(results, WIDE, split, "letsa", DAY)];
        table.row(operations, cells.into_iter().chain(more));
    }
    report.table(&table);
    let ours = |wide: &Wide, method: &str| results.mean(WIDE, &wide.standard, method);
    let theirs = |wide: &Wide, method: &str| published.standard(&wide.file, method);
    let mut plot = Plot::new("Figure 6. Makespan of the wide BOMs", "operations", "days");
    for method in METHODS {
        plot.line(method, design.wide.iter().map(|wide| (wide.operations as f64, ours(wide, method) / DAY)));
    }
    if !published.is_empty() {
        let mut brief = Table::new(
            "The wide BOMs: our makespan over the authors', in per cent",
            ["method", "instances", "mean", "largest"],
        );
        for method in &METHODS[..4] {
            plot.dashed(
                method,
                "authors",
                design.wide.iter().map(|wide| (wide.operations as f64, theirs(wide, method) / DAY)),
            );
            let excess = design.wide.iter().map(|wide| percent_above(ours(wide, method), theirs(wide, method)));
            let excess: Vec<f64> = excess.filter(|excess| excess.is_finite()).collect();
            let figures =
                [mean(excess.clone()), excess.iter().copied().fold(f64::NAN, f64::max)].map(|own| fixed(own, 1));
            brief.row(method, [excess.len().to_string()].into_iter().chain(figures));
        }
        report.main_table(brief);
    }
    report.figure("figure-6", title, plot.svg()?);
    Ok(())
}

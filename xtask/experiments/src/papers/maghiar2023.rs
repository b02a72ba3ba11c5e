//! Maghiar et al. (2023), section VII: Tables III and IV, and Figures 5 and 6.

use std::sync::Arc;

use anyhow::{Context, Result};
use sched_assembly_tree::{Instance, Problem, Variant};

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
    is_data_file: |name| name.starts_with("bom_") && name.ends_with(".json"),
    data_hint: "bom_compus.json, bom_SET3_50_2_50_5.json and the fifteen bom_SET2_2_*_10_5.json are needed",
};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const MILL: &str = "Table III";
const DEEP: &str = "Table IV";
const WIDE: &str = "Figure 6";
const METHODS: [&str; 5] = ["milp", "letsa", "ts", "ga", "auto"];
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
    /// With their numbers of operations.
    wide: Vec<(usize, Arc<Subject>)>,
}

impl Design {
    fn new(lab: &Lab) -> Result<Self> {
        let load = |file: &str, own: Arc<Subject>| -> Result<Instance> {
            if lab.data.is_empty() {
                return Ok(own.instance()?);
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
            let instance =
                load(&format!("bom_SET2_2_{fan}_10_5.json"), Subject::generated::<Instance>("", &recipe, fan as u64))?;
            Ok((instance.operation_count(), Subject::of(format!("wide {fan}"), &instance)))
        };
        Ok(Self {
            mill: variants("mill tube", load("bom_compus.json", Subject::example::<Instance>(""))?)?,
            deep: variants(
                "deep",
                load("bom_SET3_50_2_50_5.json", Subject::generated::<Instance>("", DEEP_RECIPE, 0))?,
            )?,
            wide: (2..=lab.scale.pick(6, 16, 16)).map(wide).collect::<Result<_>>()?,
        })
    }

    fn jobs(&self, scale: Scale) -> Vec<Job> {
        let mut jobs = Vec::new();
        // Seconds at the quick scale, for the MILP and for a search.
        let mut add = |part: &str, subject: &Arc<Subject>, milp_seconds: f64, seconds: f64, has_smoke_milp: bool| {
            let job = |method: &str, limit: Limit| Job::new(part, subject, method, limit);
            if scale.is_timed() || has_smoke_milp {
                jobs.push(job("milp", scale.limit(1_000_000, milp_seconds, 3600.0)).with("start=none"));
            }
            jobs.push(job("letsa", Limit::Own));
            let searches = scale.pick(1, 1, 32);
            let tabu = job("ts", scale.limit(40, seconds, 180.0 * 32.0)).with(format!("searches={searches}"));
            let tabu = if part == MILL { tabu.keeping_details() } else { tabu };
            jobs.extend(tabu.seeds(scale.pick(2, 3, 30)));
            jobs.extend(job("ga", scale.limit(40, seconds, 180.0)).seeds(scale.pick(2, 3, 30)));
            jobs.extend(job("auto", scale.limit(20_000, seconds, 180.0)).seeds(scale.pick(1, 1, 30)));
        };
        self.mill.iter().zip(0..).for_each(|(subject, row)| add(MILL, subject, 15.0, 0.5, row == 0));
        self.deep.iter().for_each(|subject| add(DEEP, subject, 5.0, 3.0, false));
        self.wide.iter().for_each(|(size, subject)| add(WIDE, subject, 6.0, 0.3 + *size as f64 / 100.0, *size < 10));
        jobs
    }
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let design = Design::new(lab)?;
    let results = lab.run("all runs", design.jobs(lab.scale))?;
    let title = "maghiar2023: Comparative Analysis of Exact, Heuristic and Metaheuristic Algorithms for Flexible Assembly Scheduling";
    let mut report = Report::new(title, protocol(lab));
    report.section("The mill tube", "A star marks a proved optimum. `bound` is the best that any run proved.");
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
    scaling(&mut report, &results, &design)?;
    mill_claims(&mut report, &results, &design);
    size_claims(&mut report, &results, &design);
    Ok(report)
}

fn protocol(lab: &Lab) -> String {
    let scale = lab.scale.pick(
        "Scale smoke: 2 runs of 40 iterations, 5 of the 15 wide BOMs, and the MILP on two small instances. It shows that the \
         experiment runs; its verdicts carry no weight.",
        "Scale quick: 3 runs of 0.4 to 3 s on one core, where the paper has 30 runs of 3 minutes, and 32 processes for TS. \
         The MILP has 5 to 15 s, where the paper has an hour on 32 threads. `auto` has one run of the same time as TS.",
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

fn scaling(report: &mut Report, results: &Results, design: &Design) -> Result<()> {
    report.section("Scaling over the wide BOMs", "The paper gives these results as a plot alone.");
    let title = "Figure 6. Makespan of the wide BOMs in the standard variant, in days";
    let mut table = Table::new(title, ["operations", "MILP", "LETSA", "TS", "GA", "auto", "bound"]);
    let mut plot = Plot::new("Figure 6. Makespan of the wide BOMs", "operations", "days");
    for (size, subject) in &design.wide {
        let cells = METHODS.map(|method| cell(results, WIDE, subject, method, DAY));
        table.row(size, cells.into_iter().chain([fixed(best_bound(results, WIDE, subject) / DAY, 2)]));
    }
    for method in METHODS {
        plot.line(
            method,
            design.wide.iter().map(|(size, subject)| (*size as f64, results.mean(WIDE, subject, method) / DAY)),
        );
    }
    report.table(&table);
    report.figure("figure-6", title, plot.svg()?);
    Ok(())
}

/// By how many per cent the variant in row `to` shortens the makespan of the one in row `from`.
fn gain(results: &Results, part: &str, subjects: &[Arc<Subject>], method: &str, [from, to]: [usize; 2]) -> f64 {
    -percent_above(results.mean(part, &subjects[to], method), results.mean(part, &subjects[from], method))
}

fn mill_claims(report: &mut Report, results: &Results, design: &Design) {
    let (standard, gain) = (&design.mill[0], |method: &str, rows| gain(results, MILL, &design.mill, method, rows));
    let bound = best_bound(results, MILL, standard);
    let reached =
        ["milp", "ts", "ga"].map(|method| results.values(MILL, standard, method).into_iter().fold(f64::MAX, f64::min));
    let [milp, ts, ga] = reached.map(|value| fixed(value / HOUR, 2));
    let evidence = format!("Their best runs give {milp}, {ts} and {ga} h; the bound is {} h.", fixed(bound / HOUR, 2));
    report.claim(
        "Without splitting, the MILP, TS and GA reach the mill tube's optimum.",
        reached.iter().all(|&v| v <= bound),
        evidence,
    );
    let evidence = format!("No schedule of that variant is shorter than {} h.", fixed(bound / HOUR, 2));
    report.claim("The GA reaches 37.42 h in the standard variant (Table III).", bound <= 37.425 * HOUR, evidence);
    let gains: Vec<f64> = ["milp", "ts", "ga"].iter().map(|method| gain(method, [0, 1])).collect();
    let evidence = format!(
        "By {}%, {}% and {}%; we take 35 to 45% to agree.",
        fixed(gains[0], 1),
        fixed(gains[1], 1),
        fixed(gains[2], 1)
    );
    let held = gains.iter().filter(|gain| gain.is_finite()).all(|gain| (35.0..=45.0).contains(gain));
    report.claim("Splitting shortens the mill tube by about 40% for the MILP, TS and GA.", held, evidence);
    let letsa = gain("letsa", [0, 1]);
    let evidence = format!("By {}%; we take 15 to 25% to agree.", fixed(letsa, 1));
    report.claim("Splitting shortens it by about 20% for LETSA.", (15.0..=25.0).contains(&letsa), evidence);
    let (alone, split) = (gain("auto", [0, 2]), gain("auto", [1, 3]));
    let evidence = format!(
        "They take {}% off `auto`'s schedule, and {}% with splitting; we take under 5% as slight.",
        fixed(alone, 1),
        fixed(split, 1)
    );
    report.claim("Pauses and skipped setups (MSC) help only slightly.", alone.max(split) < 5.0, evidence);
}

fn size_claims(report: &mut Report, results: &Results, design: &Design) {
    let [letsa, ts, ga] = ["letsa", "ts", "ga"].map(|method| gain(results, DEEP, &design.deep, method, [0, 1]));
    let evidence =
        format!("It takes {}% off LETSA, {}% off TS and {}% off the GA.", fixed(letsa, 1), fixed(ts, 1), fixed(ga, 1));
    report.claim(
        "Splitting helps on the deep BOM, TS most of all.",
        letsa.min(ga) > 0.0 && ts > letsa.max(ga),
        evidence,
    );
    let wins = design
        .deep
        .iter()
        .filter(|subject| results.mean(DEEP, subject, "ts") < results.mean(DEEP, subject, "ga"))
        .count();
    report.claim(
        "On the deep BOM the GA does worse than TS.",
        wins >= 3,
        format!("It does in {wins} of the 4 variants."),
    );
    let above = |method: &str, reference: &str| {
        mean(
            design
                .wide
                .iter()
                .map(|(_, s)| percent_above(results.mean(WIDE, s, method), results.mean(WIDE, s, reference))),
        )
    };
    let (ts, ga) = (above("letsa", "ts"), above("letsa", "ga"));
    let evidence = format!(
        "LETSA's makespan is on average {}% above that of TS, and {}% above the GA's.",
        fixed(ts, 1),
        fixed(ga, 1)
    );
    report.claim("On the wide BOMs, TS and the GA beat LETSA.", ts.min(ga) > 0.0, evidence);
    let excess = above("ga", "ts");
    let evidence =
        format!("The GA's makespan is on average {}% above that of TS; we take up to 5% as slight.", fixed(excess, 1));
    report.claim("There, TS is slightly better than the GA.", (0.0..=5.0).contains(&excess), evidence);
    let solved = design.wide.iter().filter(|(_, subject)| !results.values(WIDE, subject, "milp").is_empty());
    let deep = design.deep.iter().filter(|subject| !results.values(DEEP, subject, "milp").is_empty()).count();
    let why = format!(
        "It needs CPLEX. HiGHS found schedules for up to {} operations of the wide BOMs, and in {deep} variants of the deep one.",
        solved.map(|(size, _)| *size).max().unwrap_or(0)
    );
    report.untestable("In an hour, CPLEX finds schedules for up to 183 operations, and none for the deep BOM.", why);
}

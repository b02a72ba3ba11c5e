//! Talens et al. (2021): which instances are adequate, which are hard, and how the heuristics do on them.

mod adequacy;
mod claims;
mod hardness;
mod heuristics;
mod printed;
mod scores;

use anyhow::Result;
use sched_two_stage::{Instance, Problem};

use super::Paper;
use crate::job::{Job, Limit};
use crate::lab::Lab;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::subject::Subject;
use crate::verdict::{ASSUMED, Verdict};

pub(super) const PAPER: Paper = Paper {
    name: "talens2021",
    reproduce,
    is_data_file: is_talens_file,
    data_hint: "it should hold the authors' B1 and B2, whose files have names like 50_4_1_11",
};

pub(crate) fn is_talens_file(name: &str) -> bool {
    name.split('_').count() == 4 && name.split('_').all(|part| part.parse::<u32>().is_ok())
}

/// Leaves out the slowest of the bounds, where none is looked at.
const NO_BOUND: &str = "bound-rounds=0";
const EXAMPLE: &str = "Table 3";
/// Label, method, settings and the paper's total.
const EXAMPLE_ORDERS: [(&str, &str, &str, f64); 3] = [
    ("optimal for both stages (MA)", "exact", "", 136.0),
    ("optimal for the parts alone (CO)", "exact", "form=customer-order", 138.0),
    ("optimal for assembly alone (PM)", "spt-ect", "", 142.0),
];

/// Jobs, part machines and assembly machines.
type Size = [usize; 3];

fn sizes(jobs: &[usize], parts: &[usize], assemblers: &[usize]) -> Vec<Size> {
    jobs.iter().flat_map(|&n| parts.iter().flat_map(move |&m1| assemblers.iter().map(move |&m2| [n, m1, m2]))).collect()
}

fn drawn([n, m1, m2]: Size, alpha: usize, replicate: usize) -> std::sync::Arc<Subject> {
    let settings = format!("jobs={n} part-machines={m1} assembly-machines={m2} alpha={alpha}");
    let seed = [n, m1, m2, alpha, replicate].iter().fold(0, |seed, &part| seed * 1009 + part as u64);
    Subject::generated::<Instance>(format!("{n}_{m1}_{m2} alpha {alpha} draw {replicate}"), &settings, seed)
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let example = Subject::example::<Instance>("four jobs");
    let (study, pool) = (adequacy::Study::new(lab.scale), hardness::Pool::new(lab.scale));
    let example_job = |(label, method, settings, _): (&str, &str, &str, f64)| {
        Job::new(EXAMPLE, &example, method, Limit::Own).labelled(label).with(settings).keeping_details()
    };
    let jobs = EXAMPLE_ORDERS.map(example_job).into_iter().chain(study.jobs()).chain(pool.jobs(lab.scale)).collect();
    let first = lab.run("stage 1 of 2, adequacy and hardness", jobs)?;
    let gaps = pool.gaps(&first)?;
    let instances = if lab.data.is_empty() { gaps.hardest() } else { heuristics::authors_instances(lab)? };
    let benchmark = heuristics::Benchmark::new(instances, lab.scale);
    let second = lab.run("stage 2 of 2, the heuristics", benchmark.jobs())?;
    let title = "talens2021: New hard benchmark for the 2-stage multi-machine assembly scheduling problem";
    let mut report = Report::new(title, protocol(lab, &benchmark));
    worked_example(&mut report, &first, &example)?;
    study.report(&mut report, &first);
    gaps.report(&mut report);
    benchmark.report(&mut report, &second)?;
    Ok(report)
}

fn protocol(lab: &Lab, benchmark: &heuristics::Benchmark) -> String {
    let scale = lab.scale.pick(
        "Scale smoke: a few small sizes and no timings. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: the adequacy study is whole. Hardness takes the top 1% of 100 or 200 draws of each size, where the paper \
         has 1,000, and measures them with CH_MMA in place of the iterated greedy. The long runs of section 4.3 are left out. \
         `auto` has 0.5 s on one core, on one instance of each size.",
        "Scale full: the paper's protocol, with `auto` given 1 s on one core beside it.",
    );
    let [b1, b2] = benchmark.counts();
    let source = if lab.data.is_empty() { "the hardest of our own draws" } else { "the authors' files" };
    format!(
        "{scale} Table 8 is over {b1} instances of B1 (240) and {b2} of B2 (960), from {source}. The paper only names its \
             heuristics; many of ours are reconstructions that were fitted to Table 8 (docs/two-stage.md), so their \
             agreement with it is no evidence."
    )
}

fn worked_example(report: &mut Report, results: &Results, example: &Subject) -> Result<()> {
    report.section("The worked example", "The best order of each related problem, scheduled for the whole problem. Several orders are optimal for the parts alone, and they differ on the whole.");
    let (mut table, mut agrees) = (Table::new("Table 3. Total completion time of four jobs", ["order", "total"]), true);
    for ((label, _, _, printed), letter) in EXAMPLE_ORDERS.into_iter().zip('a'..) {
        let total = results.mean(EXAMPLE, example, label);
        agrees &= total == printed;
        table.row(label, [beside(fixed(total, 0), printed)]);
        let (caption, tasks) =
            (format!("Figure 2{letter}. The order that is {label}"), &results.runs(EXAMPLE, example, label)[0].tasks);
        report.figure(
            &format!("figure-2{letter}"),
            &caption,
            sched_report::svg(&example.instance::<Instance>()?.chart(tasks), &caption),
        );
    }
    report.table(&table);
    let totals = EXAMPLE_ORDERS.map(|(label, ..)| fixed(results.mean(EXAMPLE, example, label), 0)).join(", ");
    // Another of the orders that are optimal for the parts could give another total.
    report.claim(
        "The three orders of Table 3 give 136, 138 and 142.",
        Verdict::held_if(agrees, ASSUMED),
        format!("They give {totals}."),
    );
    let pair = Instance::builder(1).job("1", [1, 2], 1).job("2", [2, 1], 1).build()?;
    let optimum = pair.solve_with("exact", &sched_core::Options::new())?.objective().first().unwrap_or_default();
    let evidence = format!(
        "For parts (1, 2) and (2, 1) with assembly times of 1 it gives {}, and the optimum is {optimum}. \
         The cause is its rounding up, which is small beside the gaps of Tables 5 and 7.",
        pair.printed_bound()
    );
    report.claim(
        "Equation (1), as printed, is a lower bound.",
        Verdict::held_if(pair.printed_bound() <= optimum, Verdict::NotHeld),
        evidence,
    );
    Ok(())
}

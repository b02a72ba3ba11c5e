//! Muñoz-Sánchez et al. (2024), section 3: Tables 2 and 3, and Figure 2.

mod brkga;
mod parameters;

use std::sync::Arc;

use anyhow::Result;
use sched_dual_hfs::{Instance, Problem};

use super::Paper;
use crate::job::{Job, Limit};
use crate::lab::{Lab, Scale};
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, mean, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, OVER_BUDGET, Verdict};

pub(super) const PAPER: Paper = Paper {
    name: "munoz2024",
    reproduce,
    is_data_file: |_| false,
    data_hint: "the format of the authors' instances is unknown to us; leave out --data",
};

const TABLE: &str = "Table 3";
const FIGURE: &str = "Figure 2";
const METHODS: [&str; 4] = ["milp", "pull", "grasp", "brkga"];
/// The means of Table 3's "Dif." for each type: the matheuristic, GRASP and BRKGA.
const PRINTED_DIFFERENCES: [[f64; 3]; 4] = [[0.2, 4.2, 0.8], [42.6, 0.2, 0.0], [26.0, 0.0, 1.6], [161.0, 0.0, 28.0]];

/// The instances of each type.
struct Design {
    types: Vec<Vec<Arc<Subject>>>,
    scale: Scale,
}

/// `kind` and `number` count from 0; `more` has further settings of the generator.
fn instance(kind: usize, number: usize, more: &str) -> Arc<Subject> {
    let (kind, number) = (kind as u64 + 1, number as u64 + 1);
    let label = format!("{kind}.{number} {more}");
    Subject::generated::<Instance>(label.trim_end(), &format!("type={kind} {more}"), 10 * kind + number)
}

impl Design {
    fn jobs(&self) -> Vec<Job> {
        let (scale, mut jobs) = (self.scale, Vec::new());
        for (subject, kind) in
            self.types.iter().zip(0..).flat_map(|(own, kind)| own.iter().map(move |subject| (subject, kind)))
        {
            let job = |method: &str, limit: Limit| Job::new(TABLE, subject, method, limit);
            if scale == Scale::Full || scale == Scale::Quick && kind < 2 {
                jobs.push(job("milp", scale.limit(0, 6.0, 3600.0)).with("start=none"));
                jobs.extend(job("pull", scale.limit(0, 6.0, 10_800.0)).seeds(scale.pick(1, 1, 20)));
            }
            for (method, steps) in [("grasp", 20), ("brkga", 3)] {
                let own = job(method, if scale.is_timed() { Limit::Own } else { Limit::Steps(steps) });
                jobs.extend(own.expecting(0.02 * 5_f64.powi(kind)).seeds(scale.pick(
                    2,
                    if kind < 3 { 3 } else { 1 },
                    20,
                )));
            }
            jobs.extend(job("auto", scale.limit(3000, 1.0, 1.0)).seeds(scale.pick(1, 1, 20)));
        }
        jobs
    }
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let types =
        (0..4).map(|kind| (0..lab.scale.pick(1, 5, 5)).map(|number| instance(kind, number, "")).collect()).collect();
    let (design, example) = (Design { types, scale: lab.scale }, Subject::example::<Instance>("two lines"));
    let results = lab.run(
        "all runs",
        [
            design.jobs(),
            brkga::jobs(&design),
            parameters::jobs(&design),
            vec![Job::new(FIGURE, &example, "grasp", Limit::Own).keeping_details()],
        ]
        .concat(),
    )?;
    let scale = lab.scale.pick(
        "Scale smoke: one instance of each type, a few iterations, and no HiGHS. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: 3 runs of GRASP and BRKGA with Table 2's parameters (one on type 4), where the paper has 20. The MILP and the matheuristic have \
         one run of 6 s on types 1 and 2, where the paper gives CPLEX an hour and three hours. `auto` has 1 s on one core.",
        "Scale full: 20 runs; an hour for the MILP and three for the matheuristic, on HiGHS. `auto` has 1 s on one core.",
    );
    let protocol = format!(
        "{scale} The instances are generated from our reading of Table 1, and most end sooner than Table 3's, so only \
         differences and rankings compare with the paper's. Their rates of eligibility and skipping are ours."
    );
    let mut report = Report::new(
        "munoz2024: Two hybrid flow shop scheduling lines with assembly stage and compatibility constraints",
        protocol,
    );
    comparison(&mut report, &results, &design);
    brkga::report(&mut report, &results, &design);
    claims(&mut report, &results, &design);
    let caption = "Figure 2. Nine products on two lines of four stages, by GRASP";
    report.section("A schedule", "Dashed lines join the two parts of a product where they end together.");
    report.figure(
        "figure-2",
        caption,
        sched_report::svg(
            &example.instance::<Instance>()?.chart(&results.runs(FIGURE, &example, "grasp")[0].tasks),
            caption,
        ),
    );
    parameters::report(&mut report, &results, &design)?;
    Ok(report)
}

/// Not a number if no run found a schedule.
fn best(results: &Results, subject: &Subject, methods: &[&str]) -> f64 {
    methods.iter().flat_map(|method| results.values(TABLE, subject, method)).fold(f64::NAN, f64::min)
}

fn seconds(results: &Results, design: &Design, subject: &Subject, method: &str) -> f64 {
    mean(results.runs(TABLE, subject, method).iter().filter(|_| design.scale.is_timed()).map(|run| run.seconds))
}

fn milp_gap(results: &Results, subject: &Subject) -> f64 {
    mean(results.runs(TABLE, subject, "milp").iter().filter_map(|run| Some(-percent_above(run.bound?, run.value()?))))
}

fn comparison(report: &mut Report, results: &Results, design: &Design) {
    report.section(
        "The methods",
        "Dif. is the per cent by which a method's best is above the best of the paper's four. A dash is no schedule.",
    );
    let difference = |subject: &Subject, method: &str| {
        percent_above(best(results, subject, &[method]), best(results, subject, &METHODS))
    };
    let compared = ["pull", "grasp", "brkga", "auto"];
    let heading =
        compared.iter().flat_map(|method| [format!("{method} Obj."), "Ave.".into(), "T.".into(), "Dif.".into()]);
    let mut whole =
        Table::new("Table 3", ["instance", "milp Obj.", "T.", "Gap"].map(String::from).into_iter().chain(heading));
    let mut brief = Table::new(
        "Table 3 in brief. Mean Dif. by type, over the instances solved",
        ["type", "milp", "pull", "grasp", "brkga", "auto"],
    );
    let by_type = |kind: usize, method: &str| {
        mean(design.types[kind].iter().map(|s| difference(s, method)).filter(|d| d.is_finite()))
    };
    for (kind, subjects) in design.types.iter().enumerate() {
        for subject in subjects {
            let time = |method: &str| fixed(seconds(results, design, subject, method), 1);
            let own = |method: &str| fixed(best(results, subject, &[method]), 0);
            let cells = compared.iter().flat_map(|m| {
                [own(m), fixed(results.mean(TABLE, subject, m), 1), time(m), fixed(difference(subject, m), 1)]
            });
            whole.row(
                &subject.label,
                [own("milp"), time("milp"), fixed(milp_gap(results, subject), 0)].into_iter().chain(cells),
            );
        }
        let theirs = compared
            .iter()
            .zip(PRINTED_DIFFERENCES[kind])
            .map(|(method, printed)| beside(fixed(by_type(kind, method), 1), fixed(printed, 1)));
        brief.row(
            kind + 1,
            [fixed(by_type(kind, "milp"), 1)].into_iter().chain(theirs).chain([fixed(by_type(kind, "auto"), 1)]),
        );
    }
    report.main_table(brief);
    report.table(&whole);
}

fn claims(report: &mut Report, results: &Results, design: &Design) {
    // By how many per cent the best run of one method is above that of another, as Table 3 compares them.
    let excess = |kind: usize, method: &str, reference: &str| {
        let best = |subject: &Subject, method: &str| best(results, subject, &[method]);
        Estimate::new(design.types[kind].iter().map(|own| percent_above(best(own, method), best(own, reference))))
    };
    let [third, fourth] = [2, 3].map(|kind| excess(kind, "brkga", "grasp"));
    report.claim(
        "GRASP finds better schedules than BRKGA on types 3 and 4.",
        Verdict::held_if_positive([third, fourth], ASSUMED),
        format!(
            "BRKGA's best is {third}% and {fourth}% above GRASP's. The size of that lead depends on our instances."
        ),
    );
    let second = excess(1, "brkga", "grasp");
    report.claim(
        "BRKGA does as well as GRASP on type 2 (Table 3).",
        Verdict::held_within(second, &(f64::NEG_INFINITY..=1.0), ASSUMED),
        format!(
            "Its best is {second}% above GRASP's, and we take 1% as equal. {}",
            brkga::kindest_change(results, design, 1)
        ),
    );
    let first = excess(0, "brkga", "grasp");
    report.claim(
        "BRKGA finds better schedules than GRASP on type 1 (Table 3).",
        Verdict::held_within(first, &(f64::NEG_INFINITY..=-f64::MIN_POSITIVE), ASSUMED),
        format!("Its best is {first}% above GRASP's. {}", brkga::kindest_change(results, design, 0)),
    );
    let solved = ["pull", "milp"]
        .map(|method| design.types[0].iter().filter(|own| best(results, own, &[method]).is_finite()).count());
    let lead = excess(0, "milp", "pull");
    report.claim(
        "On type 1 the matheuristic does better than the MILP.",
        if design.scale == Scale::Full { Verdict::held_if_positive([lead], ASSUMED) } else { OVER_BUDGET },
        format!(
            "The paper runs CPLEX for 20 to 60 minutes on each. Here they find schedules for {} and {} of the {} instances{}.",
            solved[0],
            solved[1],
            design.types[0].len(),
            if lead.mean.is_finite() { format!(", and the MILP's are {lead}% longer") } else { String::new() }
        ),
    );
    let gap = mean(design.types[0].iter().map(|subject| milp_gap(results, subject)).filter(|gap| gap.is_finite()));
    report.claim(
        "The MILP's mean gap on type 1 is under 61% after an hour.",
        Verdict::NotTestable,
        format!("It needs CPLEX and the authors' model. Ours is corrected and has load constraints; where it finds a schedule here, its mean gap is {}%.", fixed(gap, 0)),
    );
    let [grasp, brkga] = ["grasp", "brkga"]
        .map(|method| fixed(mean(design.types[3].iter().map(|subject| seconds(results, design, subject, method))), 1));
    report.claim(
        "On type 4, BRKGA is quicker than GRASP.",
        Verdict::NotTestable,
        format!("That compares the authors' two programs, at 113 s and 360 s. Ours take {brkga} s and {grasp} s."),
    );
}

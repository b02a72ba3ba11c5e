//! Muñoz-Sánchez et al. (2024), section 3: Tables 2 and 3, and Figure 2.

use std::sync::Arc;

use anyhow::Result;
use sched_dual_hfs::{Instance, Problem};

use super::Paper;
use crate::job::{Job, Limit};
use crate::lab::{Lab, Scale};
use crate::plot::Plot;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{mean, percent_above};
use crate::subject::Subject;

pub(super) const PAPER: Paper = Paper {
    name: "munoz2024",
    reproduce,
    is_data_file: |_| false,
    data_hint: "the format of the authors' instances is unknown to us; leave out --data",
};

const TABLE: &str = "Table 3";
const STUDY: &str = "Table 2";
const FIGURE: &str = "Figure 2";
const METHODS: [&str; 4] = ["milp", "pull", "grasp", "brkga"];
/// The means of Table 3's "Dif." for each type: the matheuristic, GRASP and BRKGA.
const PRINTED_DIFFERENCES: [[&str; 3]; 4] =
    [["0.2", "4.2", "0.8"], ["42.6", "0.2", "0"], ["26.0", "0", "1.6"], ["161", "0", "28.0"]];
/// A method's parameter and five levels over Table 2's range; then which of them is the paper's choice.
const LEVELS: [(&str, &str, [&str; 5], usize); 7] = [
    ("grasp", "alpha", ["0", "0.1", "0.3", "0.6", "1"], 2),
    ("grasp", "constructions", ["100", "250", "500", "763", "1000"], 3),
    ("brkga", "population", ["100", "250", "500", "887", "1000"], 3),
    ("brkga", "mutants", ["0", "0.05", "0.1", "0.2", "0.3"], 4),
    ("brkga", "elite", ["0.05", "0.2", "0.4", "0.6", "0.7"], 3),
    ("brkga", "rho", ["0.5", "0.6", "0.75", "0.9", "1"], 3),
    ("brkga", "generations", ["10", "25", "50", "78", "100"], 3),
];

/// The instances of each type.
struct Design {
    types: Vec<Vec<Arc<Subject>>>,
    scale: Scale,
}

impl Design {
    fn studied(&self) -> impl Iterator<Item = &Arc<Subject>> + Clone {
        self.types.iter().take(self.scale.pick(1, 3, 4)).flat_map(|own| own.iter().take(self.scale.pick(1, 2, 5)))
    }

    fn jobs(&self) -> Vec<Job> {
        let (scale, mut jobs) = (self.scale, Vec::new());
        for (subject, kind) in
            self.types.iter().zip(0..).flat_map(|(own, kind)| own.iter().map(move |subject| (subject, kind)))
        {
            let job = |method: &str, limit: Limit| Job::new(TABLE, subject, method, limit);
            if scale == Scale::Full || scale == Scale::Quick && kind < 3 {
                jobs.push(job("milp", scale.limit(0, 6.0, 3600.0)).with("start=none"));
                jobs.extend(job("pull", scale.limit(0, 6.0, 10_800.0)).seeds(scale.pick(1, 1, 20)));
            }
            for (method, steps) in [("grasp", 20), ("brkga", 3)] {
                let own = job(method, if scale.is_timed() { Limit::Own } else { Limit::Steps(steps) });
                jobs.extend(own.expecting(0.02 * 5_f64.powi(kind)).seeds(scale.pick(2, 3, 20)));
            }
            jobs.extend(job("auto", scale.limit(3000, 1.0, 1.0)).seeds(scale.pick(1, 2, 20)));
        }
        for (subject, (method, name, levels, _)) in self.studied().flat_map(|subject| LEVELS.map(|own| (subject, own)))
        {
            let job = |level| {
                Job::new(STUDY, subject, method, Limit::Own)
                    .labelled(format!("{name}={level}"))
                    .with(format!("{name}={level}"))
            };
            jobs.extend(levels.into_iter().flat_map(|level| job(level).expecting(0.2).seeds(scale.pick(1, 2, 10))));
        }
        jobs
    }
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let instance = |kind: u64, number: u64| {
        Subject::generated::<Instance>(format!("{kind}.{number}"), &format!("type={kind}"), 10 * kind + number)
    };
    let types =
        (1..=4).map(|kind| (1..=lab.scale.pick(1, 5, 5)).map(|number| instance(kind, number)).collect()).collect();
    let (design, example) = (Design { types, scale: lab.scale }, Subject::example::<Instance>("two lines"));
    let results = lab.run(
        "all runs",
        [design.jobs(), vec![Job::new(FIGURE, &example, "grasp", Limit::Own).keeping_details()]].concat(),
    )?;
    let scale = lab.scale.pick(
        "Scale smoke: one instance of each type, a few iterations, and no HiGHS. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: 3 runs of GRASP and BRKGA with Table 2's parameters, where the paper has 20. The MILP and the matheuristic have \
         one run of 6 s on types 1 to 3, where the paper gives CPLEX an hour and three hours. `auto` has 1 s on one core.",
        "Scale full: 20 runs; an hour for the MILP and three for the matheuristic, on HiGHS. `auto` has 1 s on one core.",
    );
    let protocol = format!(
        "{scale} The instances are generated from Table 1, whose ranges cannot give makespans as large as Table 3's, so only \
         differences and rankings compare with the paper's."
    );
    let mut report = Report::new(
        "munoz2024: Two hybrid flow shop scheduling lines with assembly stage and compatibility constraints",
        protocol,
    );
    comparison(&mut report, &results, &design);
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
    parameter_study(&mut report, &results, &design)?;
    Ok(report)
}

/// Not a number if no run found a schedule.
fn best(results: &Results, subject: &Subject, methods: &[&str]) -> f64 {
    methods.iter().flat_map(|method| results.values(TABLE, subject, method)).fold(f64::NAN, f64::min)
}

fn comparison(report: &mut Report, results: &Results, design: &Design) {
    report.section(
        "The methods",
        "Dif. is the per cent by which a method's best is above the best of the paper's four. A dash is no schedule.",
    );
    let difference = |subject: &Subject, method: &str| {
        percent_above(best(results, subject, &[method]), best(results, subject, &METHODS))
    };
    let seconds =
        |subject: &Subject, method: &str| mean(results.runs(TABLE, subject, method).iter().map(|run| run.seconds));
    let gap = |subject: &Subject| {
        mean(
            results
                .runs(TABLE, subject, "milp")
                .iter()
                .filter_map(|run| Some(-percent_above(run.bound?, run.value()?))),
        )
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
            let time =
                |method: &str| fixed(if design.scale.is_timed() { seconds(subject, method) } else { f64::NAN }, 1);
            let own = |method: &str| fixed(best(results, subject, &[method]), 0);
            let cells = compared.iter().flat_map(|m| {
                [own(m), fixed(results.mean(TABLE, subject, m), 1), time(m), fixed(difference(subject, m), 1)]
            });
            whole.row(&subject.label, [own("milp"), time("milp"), fixed(gap(subject), 0)].into_iter().chain(cells));
        }
        let theirs = compared
            .iter()
            .zip(PRINTED_DIFFERENCES[kind])
            .map(|(method, printed)| beside(fixed(by_type(kind, method), 1), printed));
        brief.row(
            kind + 1,
            [fixed(by_type(kind, "milp"), 1)].into_iter().chain(theirs).chain([fixed(by_type(kind, "auto"), 1)]),
        );
    }
    report.main_table(brief);
    report.table(&whole);
    let pair = |kind: usize| {
        format!(
            "on type {}, {} for GRASP and {} for BRKGA",
            kind + 1,
            fixed(by_type(kind, "grasp"), 1),
            fixed(by_type(kind, "brkga"), 1)
        )
    };
    let held = [2, 3].iter().all(|&kind| by_type(kind, "grasp") < by_type(kind, "brkga"));
    report.claim(
        "GRASP finds the best schedules on types 3 and 4.",
        held,
        format!("Mean Dif. is, {}; {}.", pair(2), pair(3)),
    );
    report.claim(
        "BRKGA does as well as GRASP on type 2.",
        by_type(1, "brkga") <= by_type(1, "grasp") + 0.5,
        format!("Mean Dif. is, {}.", pair(1)),
    );
    let (claim, evidence) = (
        "On type 1 the matheuristic beats the MILP, GRASP and BRKGA.",
        METHODS.map(|m| format!("{m} {}", fixed(by_type(0, m), 1))).join(", "),
    );
    match design.scale {
        Scale::Full => report.claim(
            claim,
            METHODS.iter().all(|method| by_type(0, "pull") <= by_type(0, method)),
            format!("Mean Dif.: {evidence}."),
        ),
        _ => report.untestable(claim, format!("It needs the hours of the full scale. Mean Dif. here: {evidence}.")),
    }
    let why = format!(
        "It needs CPLEX and the printed model. Ours is corrected and has load constraints; its mean gap here is {}%.",
        fixed(mean(design.types[0].iter().map(|s| gap(s)).filter(|g| g.is_finite())), 0)
    );
    report.untestable("The MILP's gap on type 1 stays near 60% after an hour.", why);
    if design.scale.is_timed() {
        let [grasp, brkga] =
            ["grasp", "brkga"].map(|method| mean(design.types[3].iter().map(|subject| seconds(subject, method))));
        report.claim(
            "On type 4, BRKGA is quicker than GRASP.",
            brkga < grasp,
            format!("Ours take {} s and {} s; the paper's, 113 s and 360 s.", fixed(brkga, 1), fixed(grasp, 1)),
        );
    }
}

fn parameter_study(report: &mut Report, results: &Results, design: &Design) -> Result<()> {
    report.section("Parameters", "One parameter at a time over Table 2's range, the others at the paper's values: the mean per cent above the paper's setting.");
    let mut table = Table::new(
        "Table 2. Each level and its effect; the paper's level is starred",
        ["parameter", "1", "2", "3", "4", "5"],
    );
    let (mut plot, mut gains) = (
        Plot::new("Effect of each parameter", "level", "per cent above the paper's setting").categories(1..=5),
        Vec::new(),
    );
    for (method, name, levels, chosen) in LEVELS {
        let value = |subject: &Subject, level: &str| results.mean(STUDY, subject, &format!("{name}={level}"));
        let effects = levels
            .map(|level| mean(design.studied().map(|s| percent_above(value(s, level), value(s, levels[chosen])))));
        let cell = |level: usize| {
            format!("{}{}: {}", levels[level], if level == chosen { "\\*" } else { "" }, fixed(effects[level], 2))
        };
        table.row(format!("{method} {name}"), (0..5).map(cell));
        plot.line(name, effects.iter().zip(0..).map(|(&effect, level)| (f64::from(level), effect)));
        gains.extend(
            (0..5)
                .filter(|&level| effects[level] < -0.5)
                .min_by(|&a, &b| effects[a].total_cmp(&effects[b]))
                .map(|level| format!("{name}={} gains {}%", levels[level], fixed(-effects[level], 1))),
        );
    }
    report.table(&table);
    report.figure("parameters", "Effect of each parameter", plot.svg()?);
    let evidence =
        if gains.is_empty() { "No other level gains more than 0.5%.".into() } else { format!("{}.", gains.join(", ")) };
    report.claim("Table 2's values are the best in their ranges.", gains.is_empty(), evidence);
    Ok(())
}

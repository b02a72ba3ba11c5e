//! Mao et al. (2024), sections 3.4, 4.1 and 5: Tables 5 and 7-10, and Figures 5-11.

mod comparison;
mod convergence;
mod design;
mod sensitivity;
mod starts;
mod tuning;

use anyhow::Result;

use self::tuning::Searches;
use super::Paper;
use crate::lab::Lab;
use crate::report::Report;

pub(super) const PAPER: Paper = Paper {
    name: "mao2024",
    reproduce,
    is_data_file: |_| false,
    data_hint: "the authors published no instances; leave out --data",
};

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let scale = lab.scale;
    let trials = lab.run("stage 1 of 2, the parameters", tuning::jobs(scale))?;
    let searches = Searches::tuned(&trials, scale);
    let jobs = [starts::jobs, comparison::jobs, convergence::jobs, sensitivity::jobs].map(|jobs| jobs(&searches));
    let results = lab.run("stage 2 of 2, the tables", jobs.concat())?;
    let own = scale.pick(
        "Scale smoke: three scenarios, 200 evaluations, and HiGHS on no instance. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: all 81 instances. HiGHS has 3 s on each small instance and 10 s on three medium ones, where the paper gives Gurobi 1,800 s on all. \
         `auto` has 0.5 s on one core.",
        "Scale full: all 81 instances, with 1,800 s for HiGHS, where the paper has Gurobi. `auto` has 1 s on one core.",
    );
    let protocol = format!(
        "{own} IALNS, TS and the GA have the same number of evaluations, and each the best of a few settings. The instances follow \
         Table 6 as printed, with our own releases, due times, quantities and longest runs. They do not give the counts of Tables 7 \
         to 9, so compare gaps and rankings."
    );
    let mut report = Report::new("mao2024: parallel assembly lines with fixture constraints", protocol);
    starts::report(&mut report, &results);
    convergence::report(&mut report, &results, scale)?;
    comparison::report(&mut report, &results, scale);
    sensitivity::report(&mut report, &results, scale)?;
    tuning::report(&mut report, &trials, &searches);
    Ok(report)
}

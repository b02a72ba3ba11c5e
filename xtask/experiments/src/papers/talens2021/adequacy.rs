//! Tables 4 and 6: for which alpha does an order that is best for one stage alone do worse on the whole problem?

use std::sync::Arc;

use super::printed::NOT_REJECTED;
use super::{NO_BOUND, Size, drawn, sizes};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Anova, Estimate, SIGNIFICANCE, mean, percent_above, show_p, tukey};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, TOO_FEW, Verdict};

const ALPHAS: [usize; 3] = [1, 2, 3];
/// For each table: the whole problem, the part machines alone, the assembly stage alone.
const PROBLEMS: [[&str; 3]; 2] = [["SA", "CO", "SM"], ["MA", "CO", "PM"]];

/// A row of the tables: a set of instances, and a method with its settings for each problem.
struct Row {
    name: String,
    methods: [(&'static str, &'static str); 3],
    sizes: Vec<Size>,
    replicates: usize,
}

impl Row {
    fn subjects(&self, size: Size, alpha: usize) -> impl Iterator<Item = Arc<Subject>> {
        (0..self.replicates).map(move |replicate| drawn(size, alpha, replicate))
    }
}

pub(super) struct Study([[Row; 3]; 2]);

/// One row at one alpha.
struct Test {
    anova: Anova,
    /// For the two related problems: each instance's excess in per cent, and Tukey's p-value.
    excess: [Vec<f64>; 2],
    p: [f64; 2],
}

impl Study {
    pub(super) fn new(scale: Scale) -> Self {
        let (small, medium): (&[usize], &[usize]) =
            if scale.is_timed() { (&[8, 10, 12], &[30, 40, 50, 60, 70]) } else { (&[8], &[30]) };
        let rows = |number: usize, heuristic: &'static str, few: &[usize], many: &[usize]| {
            let approximate = [(heuristic, ""), ("new-ect", ""), ("spt", "")];
            let row = |name: &str, methods, sizes, replicates| Row {
                name: format!("{name}{number}"),
                methods,
                sizes,
                replicates,
            };
            [
                row(
                    "exact, S",
                    [("exact", ""), ("exact", "form=customer-order"), ("spt", "")],
                    sizes(small, &[2, 4], few),
                    scale.pick(5, 30, 30),
                ),
                row("approximate, S", approximate, sizes(small, &[2, 4], few), scale.pick(5, 30, 30)),
                row("approximate, M", approximate, sizes(medium, &[2, 4, 6, 8], many), scale.pick(2, 10, 10)),
            ]
        };
        Self([rows(1, "fap", &[1], &[1]), rows(2, "ch-mma", &[2, 3], &[2, 4, 6, 8])])
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (row, problems) in
            self.0.iter().zip(PROBLEMS).flat_map(|(rows, problems)| rows.iter().map(move |row| (row, problems)))
        {
            for subject in
                row.sizes.iter().flat_map(|&size| ALPHAS.into_iter().flat_map(move |alpha| row.subjects(size, alpha)))
            {
                jobs.extend(row.methods.iter().zip(problems).map(|(&(method, settings), problem)| {
                    let job = Job::new(&row.name, &subject, method, Limit::Own).expecting(if method == "exact" {
                        0.005
                    } else {
                        0.0005
                    });
                    job.labelled(problem).with(format!("{settings} {NO_BOUND}"))
                }));
            }
        }
        jobs
    }

    /// The response is the total completion time less the mean of its size, which takes out the factors n, m1 and m2.
    fn test(results: &Results, row: &Row, problems: [&str; 3], alpha: usize) -> Test {
        let (mut groups, mut excess) = ([const { Vec::new() }; 3], [Vec::new(), Vec::new()]);
        for &size in &row.sizes {
            let totals = |subject: Arc<Subject>| problems.map(|problem| results.mean(&row.name, &subject, problem));
            let totals: Vec<[f64; 3]> = row.subjects(size, alpha).map(totals).collect();
            let centre = mean(totals.as_flattened().iter().copied());
            for own in totals {
                groups.iter_mut().zip(own).for_each(|(group, total)| group.push(total - centre));
                excess.iter_mut().zip(&own[1..]).for_each(|(excess, &total)| excess.push(percent_above(total, own[0])));
            }
        }
        let groups = groups.each_ref().map(Vec::as_slice);
        Test { anova: Anova::new(&groups), excess, p: [1, 2].map(|related| tukey(&groups, 0, related)) }
    }

    pub(super) fn report(&self, report: &mut Report, results: &Results) {
        report.section(
            "Adequacy",
            "Each cell has the mean excess of the related problem's order, Tukey's p-value, and R if equality is rejected at 0.05. \
             The response is the total completion time, less the mean of its size. The paper's \"Sig.\" is no p-value, so only its R is shown.",
        );
        let (mut rejected, mut falls) = (ALPHAS.map(|_| 0), Vec::new());
        let mut anova = Table::new(
            "Analysis of variance for the factor \"problem\": F and p",
            ["method, instances", "α = 1", "α = 2", "α = 3"],
        );
        for (number, (rows, problems)) in self.0.iter().zip(PROBLEMS).enumerate() {
            let tests = rows.each_ref().map(|row| ALPHAS.map(|alpha| Self::test(results, row, problems, alpha)));
            // The exact row, which owes nothing to our reconstructions.
            let [low, middle, high] = &tests[0];
            falls.extend([(0, low), (1, high)].map(|(related, unbalanced)| {
                Estimate::new(middle.excess[related].iter().zip(&unbalanced.excess[related]).map(|(a, b)| a - b))
            }));
            let title = format!("Table {}. Tukey's tests for {}", 4 + 2 * number, problems[0]);
            let mut table = Table::new(title, ["hypothesis: method, instances", "α = 1", "α = 2", "α = 3"]);
            for (related, place) in [1, 2].into_iter().flat_map(|related| (0..3).map(move |place| (related, place))) {
                let cells = tests[place].iter().zip(ALPHAS).map(|(test, alpha)| {
                    let (p, printed) = (test.p[related - 1], !NOT_REJECTED.contains(&[number, related, place, alpha]));
                    rejected[alpha - 1] += usize::from(p < SIGNIFICANCE);
                    let mark = |is_rejected: bool| if is_rejected { "R" } else { "-" };
                    beside(
                        format!(
                            "{}%, p {}, {}",
                            fixed(mean(test.excess[related - 1].clone()), 1),
                            show_p(p),
                            mark(p < SIGNIFICANCE)
                        ),
                        mark(printed),
                    )
                });
                table.row(format!("{} = {}: {}", problems[0], problems[related], rows[place].name), cells);
            }
            report.table(&table);
            for (row, tests) in rows.iter().zip(&tests) {
                anova.row(
                    &row.name,
                    tests.iter().map(|test| format!("{}, p {}", fixed(test.anova.f, 1), show_p(test.anova.p))),
                );
            }
        }
        report.table(&anova);
        let [one, two, three] = rejected;
        report.claim(
            "With α = 2, every related problem's order does significantly worse.",
            Verdict::held_if(two == 12, TOO_FEW),
            format!(
                "Tukey's test rejects {two} of the 12 hypotheses; {one} at α = 1 (the paper 10), and {three} at α = 3 (10). \
                 Four of the 12 are on exact solutions, and the others on our reconstructed heuristics."
            ),
        );
        report.claim(
            "α = 1 brings the problem nearer to customer orders, and α = 3 nearer to assembly alone.",
            Verdict::held_if_positive(falls.iter().copied(), ASSUMED),
            format!(
                "On exact solutions, the excess of CO's order is {} points less than at α = 2 for SA, and {} for MA; that of \
                 SM's is {} less, and PM's {}.",
                falls[0], falls[2], falls[1], falls[3]
            ),
        );
    }
}

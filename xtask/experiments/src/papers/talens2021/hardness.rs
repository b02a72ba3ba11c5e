//! Tables 5 and 7: the gap to equation (1), by which the paper selects its instances, and the gap to a valid bound.

use std::sync::Arc;

use anyhow::Result;
use sched_two_stage::Instance;

use super::printed::{MEAN_HARDNESS, hardness};
use super::{NO_BOUND, Size, drawn, sizes};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, mean, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, Verdict};

const PART: &str = "hardness";
/// The draws of each size over which the gap to the valid bound is averaged, since that bound is the slow part.
const BOUNDED_DRAWS: usize = 5;
/// How many points a gap may be from the paper's, and still agree.
const TOLERANCE: f64 = 5.0;

pub(super) struct Pool(Vec<(Size, Vec<Arc<Subject>>)>);

/// One size. Each pair is for the selected instances, then for all.
struct Cell {
    size: Size,
    /// A tenth of the draws, and at most the paper's ten.
    hardest: Vec<Arc<Subject>>,
    to_printed: [f64; 2],
    to_valid: [f64; 2],
}

pub(super) struct Gaps(Vec<Cell>);

impl Pool {
    pub(super) fn new(scale: Scale) -> Self {
        let all = match scale {
            Scale::Smoke => sizes(&[20, 30], &[2, 4], &[1, 2]),
            _ => sizes(&[50, 100, 150, 200, 250, 300], &[2, 4, 6, 8], &[1, 2, 4, 6, 8]),
        };
        let draws = |size: Size| scale.pick(10, if size[2] == 1 { 200 } else { 100 }, 1000);
        // Past the draws of the adequacy study, which shares some sizes.
        Self(
            all.into_iter()
                .map(|size| (size, (0..draws(size)).map(|draw| drawn(size, 2, 100 + draw)).collect()))
                .collect(),
        )
    }

    pub(super) fn jobs(&self, scale: Scale) -> impl Iterator<Item = Job> {
        self.0.iter().flat_map(move |&([n, m1, _], ref subjects)| {
            subjects.iter().map(move |subject| {
                let job = match scale {
                    Scale::Full => Job::new(PART, subject, "ig", Limit::Seconds((n * (m1 + 1)) as f64 * 0.045)),
                    _ => Job::new(PART, subject, "ch-mma", Limit::Own).expecting((n * m1) as f64 * 2e-6),
                };
                job.labelled("judge").with(NO_BOUND)
            })
        })
    }

    pub(super) fn gaps(&self, results: &Results) -> Result<Gaps> {
        let cell = |(size, subjects): &(Size, Vec<Arc<Subject>>)| -> Result<Cell> {
            let value = |subject: &Subject| results.mean(PART, subject, "judge");
            let to_printed = |subject: &Arc<Subject>| {
                Ok((
                    percent_above(value(subject), Subject::instance::<Instance>(subject)?.printed_bound().to_f64()),
                    Arc::clone(subject),
                ))
            };
            let mut ranked: Vec<(f64, Arc<Subject>)> = subjects.iter().map(to_printed).collect::<Result<_>>()?;
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let top = &ranked[..(ranked.len() / 100).max(1)];
            let hardest: Vec<_> =
                ranked.iter().take((ranked.len() / 10).min(10)).map(|own| Arc::clone(&own.1)).collect();
            let to_valid = |subjects: &[Arc<Subject>]| -> Result<f64> {
                let gap = |subject: &Arc<Subject>| {
                    Ok(percent_above(value(subject), subject.instance::<Instance>()?.lower_bound().to_f64()))
                };
                Ok(mean(subjects.iter().map(gap).collect::<Result<Vec<_>>>()?))
            };
            let to_valid = [to_valid(&hardest[..top.len()])?, to_valid(&subjects[..BOUNDED_DRAWS])?];
            Ok(Cell {
                size: *size,
                hardest,
                to_printed: [top, &ranked].map(|gaps| mean(gaps.iter().map(|gap| gap.0))),
                to_valid,
            })
        };
        Ok(Gaps(self.0.iter().map(cell).collect::<Result<_>>()?))
    }
}

impl Gaps {
    pub(super) fn hardest(&self) -> Vec<(Size, Arc<Subject>)> {
        self.0.iter().flat_map(|cell| cell.hardest.iter().map(|subject| (cell.size, Arc::clone(subject)))).collect()
    }

    pub(super) fn report(&self, report: &mut Report) {
        let text = format!(
            "ARPD over equation (1), by number of jobs. The last column has the same schedules over our valid bound; for all \
             instances it is over {BOUNDED_DRAWS} draws of each size. These instances are always generated, since the authors published only their selection. \
             Table 7's overall average for the selected instances, 70.60, is that of its rows without the first; with it, they give 72.43."
        );
        report.section("Hardness", &text);
        let mut summary = Table::new(
            "Tables 5 and 7 in brief. Mean gap in per cent",
            ["instances", "to equation (1)", "to a valid bound"],
        );
        let (mut valid, mut distances) = (Vec::new(), Vec::new());
        for (set, printed) in MEAN_HARDNESS.into_iter().enumerate() {
            let cells: Vec<&Cell> = self.0.iter().filter(|cell| (cell.size[2] > 1) == (set == 1)).collect();
            report.table(&table(&cells, set));
            for (kind, name) in ["selected", "all"].into_iter().enumerate() {
                let pair = [
                    mean(cells.iter().map(|cell| cell.to_printed[kind])),
                    mean(cells.iter().map(|cell| cell.to_valid[kind])),
                ];
                summary.row(
                    format!("L{}, {name}", set + 1),
                    [beside(fixed(pair[0], 2), fixed(printed[kind], 2)), fixed(pair[1], 2)],
                );
                valid.push(fixed(pair[1], 1));
                distances.push(distance(&cells, kind));
            }
        }
        report.main_table(summary);
        let agreement = distances.iter().map(|&own| Verdict::held_within(own, &(-TOLERANCE..=TOLERANCE), ASSUMED));
        let listed = distances.iter().map(Estimate::to_string).collect::<Vec<_>>().join(", ");
        report.claim(
            "The gaps to equation (1) are those of Tables 5 and 7.",
            Verdict::all(agreement),
            format!("Row by row, ours less the paper's are {listed} points, in the order of the brief table; we take {TOLERANCE} to agree."),
        );
        let harder = Estimate::new(self.0.iter().map(|cell| cell.to_valid[0] - cell.to_valid[1]));
        report.claim(
            "The selected instances are the hardest.",
            Verdict::held_if_positive([harder], ASSUMED),
            format!(
                "By the paper's measure, the gap to equation (1), they are so by construction. By ours, the gap to a tighter \
                 bound, they are at {}% (L1) and {}% (L2), and unselected draws at {}% and {}%: a difference of {harder:.2} points.",
                valid[0], valid[2], valid[1], valid[3]
            ),
        );
    }
}

/// Our average less the paper's, over the rows of its table.
fn distance(cells: &[&Cell], kind: usize) -> Estimate {
    Estimate::new(cells.iter().filter(|cell| cell.size[0] == cells[0].size[0]).map(|first| {
        let row = cells.iter().filter(|cell| cell.size[1..] == first.size[1..]);
        mean(row.map(|cell| cell.to_printed[kind])) - hardness(first.size[1], first.size[2])[kind]
    }))
}

fn table(cells: &[&Cell], set: usize) -> Table {
    let mut jobs: Vec<usize> = cells.iter().map(|cell| cell.size[0]).collect();
    jobs.dedup();
    let heading = ["instances, m1, m2".into()].into_iter().chain(jobs.iter().map(usize::to_string));
    let mut table = Table::new(
        format!("Table {}. ARPD in L{}", 5 + 2 * set, set + 1),
        heading.chain(["average".into(), "valid bound".into()]),
    );
    for (kind, name) in ["selected", "all"].into_iter().enumerate() {
        for [_, m1, m2] in cells.iter().map(|cell| cell.size).filter(|size| size[0] == jobs[0]) {
            let row = cells.iter().filter(|cell| cell.size[1..] == [m1, m2]);
            let average =
                beside(fixed(mean(row.clone().map(|cell| cell.to_printed[kind])), 2), fixed(hardness(m1, m2)[kind], 2));
            let valid = fixed(mean(row.clone().map(|cell| cell.to_valid[kind])), 2);
            table.row(
                format!("{name}, {m1}, {m2}"),
                row.map(|cell| fixed(cell.to_printed[kind], 2)).chain([average, valid]),
            );
        }
    }
    table
}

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
use crate::statistics::{mean, percent_above};
use crate::subject::Subject;

const PART: &str = "hardness";
/// The draws of each size over which the gap to the valid bound is averaged, since that bound is the slow part.
const BOUNDED_DRAWS: usize = 5;

pub(super) struct Pool(Vec<(Size, Vec<Arc<Subject>>)>);

/// One size. Each pair is for the selected instances, then for all.
struct Cell {
    size: Size,
    selected: Vec<Arc<Subject>>,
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
            let to_printed = |subject| {
                Ok((
                    percent_above(value(subject), Subject::instance::<Instance>(subject)?.printed_bound().to_f64()),
                    subject,
                ))
            };
            let mut ranked: Vec<(f64, &Subject)> =
                subjects.iter().map(|subject| to_printed(&**subject)).collect::<Result<_>>()?;
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let top = &ranked[..(ranked.len() / 100).max(1)];
            let selected: Vec<_> =
                subjects.iter().filter(|s| top.iter().any(|kept| kept.1.digest == s.digest)).cloned().collect();
            let to_valid = |subjects: &[Arc<Subject>]| -> Result<f64> {
                let gap = |subject: &Arc<Subject>| {
                    Ok(percent_above(value(subject), subject.instance::<Instance>()?.lower_bound().to_f64()))
                };
                Ok(mean(subjects.iter().map(gap).collect::<Result<Vec<_>>>()?))
            };
            let to_valid = [to_valid(&selected)?, to_valid(&subjects[..BOUNDED_DRAWS])?];
            Ok(Cell {
                size: *size,
                selected,
                to_printed: [top, &ranked].map(|gaps| mean(gaps.iter().map(|gap| gap.0))),
                to_valid,
            })
        };
        Ok(Gaps(self.0.iter().map(cell).collect::<Result<_>>()?))
    }
}

impl Gaps {
    pub(super) fn selected(&self) -> Vec<(Size, Arc<Subject>)> {
        self.0.iter().flat_map(|cell| cell.selected.iter().map(|subject| (cell.size, Arc::clone(subject)))).collect()
    }

    pub(super) fn report(&self, report: &mut Report) {
        let text = format!(
            "ARPD over equation (1), by number of jobs. The last column has the same schedules over our valid bound; for all \
             instances it is over {BOUNDED_DRAWS} draws of each size. These instances are always generated, since the authors published only their selection."
        );
        report.section("Hardness", &text);
        let mut summary = Table::new(
            "Tables 5 and 7 in brief. Mean gap in per cent",
            ["instances", "to equation (1)", "to a valid bound"],
        );
        let mut means = Vec::new();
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
                means.push((pair, printed[kind]));
            }
        }
        report.main_table(summary);
        let distance = means.iter().map(|(ours, printed)| (ours[0] - printed).abs()).fold(0.0, f64::max);
        let evidence =
            format!("Our four averages are within {} points of the paper's; we take 5 to agree.", fixed(distance, 1));
        report.claim("The gaps to equation (1) are those of Tables 5 and 7.", distance <= 5.0, evidence);
        let [b1, b2] = [0, 2].map(|row| means[row].0[1]);
        let evidence = format!(
            "Over a valid bound their gaps are {}% (B1) and {}% (B2), against {}% and {}% for unselected draws: the selection measures the weakness of equation (1).",
            fixed(b1, 1),
            fixed(b2, 1),
            fixed(means[1].0[1], 1),
            fixed(means[3].0[1], 1)
        );
        let held = b1 > 2.0 * means[1].0[1] && b2 > 2.0 * means[3].0[1];
        let evidence = if held { evidence.split(':').next().unwrap_or_default().to_owned() + "." } else { evidence };
        report.claim("The selected instances are much harder than the rest.", held, evidence);
    }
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

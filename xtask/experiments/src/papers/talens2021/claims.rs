//! The verdicts on Tables 8 and 9.
//!
//! Our reconstructions were chosen to behave like their rows of Table 8. Whatever rests on one is inconclusive, whether
//! it agrees or not.

use super::printed::{PARETO_SETS, TABLE_8, TABLE_9};
use super::scores::{Scores, find};
use crate::report::{Report, beside, fixed};
use crate::statistics::Estimate;
use crate::verdict::{ASSUMED, Verdict};

/// The one row whose heuristic the paper defines in full.
const DEFINED: &str = "ECT";
/// It has no row of its own in the paper, and its key is ours.
const UNPRINTED: &str = "SMPT";

fn row_of(label: &str) -> usize {
    TABLE_8.iter().position(|row| row.label == label).unwrap_or(0)
}

pub(super) fn averages(report: &mut Report, scores: &[Vec<Scores>; 2]) {
    let printed = TABLE_8[row_of(DEFINED)].printed.map(|own| own[0]);
    let ours = scores.each_ref().map(|scores| Estimate::new(find(scores, DEFINED).rpd.iter().copied()));
    report.claim(
        &format!("{DEFINED}'s ARPD is {:.2} on B1 and {:.2} on B2 (Table 8).", printed[0], printed[1]),
        Verdict::all([0, 1].map(|set| Verdict::held_within(ours[set], &(printed[set] - 1.0..=printed[set] + 1.0), ASSUMED))),
        format!("It is {:.2} and {:.2}; we take 1 point to agree. The paper defines this rule, so nothing in it was fitted.", ours[0], ours[1]),
    );
    let (mut near, mut outside) = (0, Vec::new());
    for (set, scores) in scores.iter().enumerate() {
        for (row, own) in TABLE_8.iter().zip(scores).filter(|(row, _)| row.label != DEFINED) {
            let (printed, tolerance) =
                (row.printed[set][0], if row.width.is_some() || row.label == "CH_MMA" { 0.5 } else { 2.5 });
            if (own.arpd - printed).abs() <= tolerance {
                near += 1;
            } else if printed.is_finite() {
                outside.push(format!(
                    "{} on B{} {}",
                    row.label,
                    set + 1,
                    beside(fixed(own.arpd, 2), fixed(printed, 2))
                ));
            }
        }
    }
    let unprinted: Vec<_> = TABLE_8.iter().filter(|row| row.printed[0][0].is_nan()).map(|row| row.label).collect();
    let others = if outside.is_empty() { String::new() } else { format!(" Outside: {}.", outside.join(", ")) };
    report.claim(
        "The other ARPDs are those of Table 8.",
        ASSUMED,
        format!(
            "{near} of {} are within 2.5 points (0.5 for CH_MMA and the beams), but those heuristics are recalled or fitted to \
             that table.{others} Our copy has no separate, readable row for {}.",
            near + outside.len(),
            unprinted.join(" or ")
        ),
    );
}

pub(super) fn winners(report: &mut Report, scores: &[Vec<Scores>; 2]) {
    for (claim, rows) in [
        ("FAP is the best of the heuristics designed for one assembly machine.", 0..row_of("ECT")),
        ("SHIFT_kOPT is the best of those designed for customer orders.", row_of("ECT")..row_of("SAK")),
        ("A beam search is the best of all the heuristics.", 0..TABLE_8.len()),
    ] {
        let [b1, b2] = scores.each_ref().map(|scores| {
            let printed = scores[rows.clone()].iter().filter(|own| own.label != UNPRINTED && own.arpd.is_finite());
            let best = printed.min_by(|a, b| a.arpd.total_cmp(&b.arpd));
            best.map_or("none".into(), |best| format!("{} at {}", best.label, fixed(best.arpd, 2)))
        });
        report.claim(
            claim,
            ASSUMED,
            format!("Leaving out SMPT, whose key is ours, our best are {b1} on B1 and {b2} on B2, but the claimed winner is a fitted reconstruction."),
        );
    }
}

pub(super) fn pairs(report: &mut Report, rejected: [usize; 2], instances: [usize; 2]) {
    let [b1, b2] = [0, 1].map(|set| {
        format!("{} of {} on {} instances of B{}", rejected[set], TABLE_9[set].len(), instances[set], set + 1)
    });
    report.claim(
        "The pairs of Table 9 differ significantly.",
        ASSUMED,
        format!("Holm's procedure rejects {b1}, and {b2}. Every pair has a heuristic that is recalled or fitted."),
    );
}

pub(super) fn efficient(report: &mut Report, set: usize, ours: &[&str]) {
    report.claim(
        &format!("On B{} the efficient heuristics are {}.", set + 1, PARETO_SETS[set].join(", ")),
        Verdict::NotTestable,
        format!("That rests on the times of the authors' programs. With those of ours, they are {}.", ours.join(", ")),
    );
}

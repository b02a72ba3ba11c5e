//! The verdicts on section VII-D.

use std::sync::Arc;

use super::{DEEP, Design, HOUR, LETSA_FASTEST, MILL, TABLE_III, WIDE, best_bound};
use crate::lab::Scale;
use crate::report::{Report, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, OVER_BUDGET, Verdict};

pub(super) fn report(report: &mut Report, results: &Results, design: &Design, scale: Scale) {
    // Even with the paper's time, the searches have steps that we filled in.
    let otherwise = scale.pick(OVER_BUDGET, OVER_BUDGET, ASSUMED);
    optima(report, results, &design.mill, otherwise);
    variants(report, results, &design.mill, otherwise);
    deep(report, results, &design.deep, otherwise);
    wide(report, results, design, otherwise);
}

/// Seed by seed, by how many per cent the variant in row `to` shortens the makespan of the one in row `from`.
fn gains(results: &Results, part: &str, subjects: &[Arc<Subject>], method: &str, [from, to]: [usize; 2]) -> Vec<f64> {
    let [before, after] = [from, to].map(|row| results.values(part, &subjects[row], method));
    before.into_iter().zip(after).map(|(before, after)| -percent_above(after, before)).collect()
}

/// The mill tube's makespan by the MILP; not a number unless it is proved least.
fn proved(results: &Results, subject: &Subject) -> f64 {
    let run = results.runs(MILL, subject, "milp").first().filter(|run| run.is_optimal());
    run.and_then(|run| run.value()).unwrap_or(f64::NAN)
}

fn optima(report: &mut Report, results: &Results, mill: &[Arc<Subject>], otherwise: Verdict) {
    let optima = [0, 1].map(|row| proved(results, &mill[row]) / HOUR);
    let agrees = |row: usize| match optima[row].is_finite() {
        true => Verdict::held_if(fixed(optima[row], 2) == TABLE_III[row][0], Verdict::NotHeld),
        false => OVER_BUDGET,
    };
    let [whole, split] =
        optima.map(|hours| if hours.is_finite() { format!("{} h", fixed(hours, 2)) } else { "nothing".into() });
    report.claim(
        "The mill tube's optimum is 38.47 h, and 21.87 h with splitting.",
        Verdict::all([0, 1].map(agrees)),
        format!("HiGHS proves {whole}, and {split} with splitting."),
    );
    let bound = best_bound(results, MILL, &mill[0]);
    let [ts, ga] = ["ts", "ga"].map(|method| results.values(MILL, &mill[0], method));
    let reached = [&ts, &ga].map(|values| values.iter().filter(|&&value| value <= bound).count());
    report.claim(
        "Without splitting, TS and the GA reach that optimum.",
        Verdict::held_if(reached == [ts.len(), ga.len()], otherwise),
        format!(
            "TS meets the proved bound in {} of {} runs, and the GA in {} of {}.",
            reached[0],
            ts.len(),
            reached[1],
            ga.len()
        ),
    );
    report.claim(
        "The GA reaches 37.42 h in the standard variant (Table III).",
        if bound > 37.425 * HOUR { Verdict::NotHeld } else { OVER_BUDGET },
        format!(
            "Counted from 0, as in equation (13), no schedule of that variant ends before {} h. The paper's text, too, has the GA at the optimum, so the cell may be misprinted or measured otherwise.",
            fixed(bound / HOUR, 2)
        ),
    );
}

fn variants(report: &mut Report, results: &Results, mill: &[Arc<Subject>], otherwise: Verdict) {
    let gains = |method: &str, rows| gains(results, MILL, mill, method, rows);
    let milp = Estimate::exact(-percent_above(proved(results, &mill[1]), proved(results, &mill[0])));
    let [ts, ga] = ["ts", "ga"].map(|method| Estimate::new(gains(method, [0, 1])));
    let about_40 = |gain: Estimate| match gain.mean.is_finite() {
        true => Verdict::held_within(gain, &(35.0..=45.0), otherwise),
        false => OVER_BUDGET,
    };
    report.claim(
        "Splitting shortens the mill tube by about 40% for the MILP, TS and the GA.",
        Verdict::all([milp, ts, ga].map(about_40)),
        format!("By {milp}%, {ts}% and {ga}%; we take 35 to 45% to agree."),
    );
    let mean_gain = |method: &str, rows| fixed(Estimate::new(gains(method, rows)).mean, 1);
    report.claim(
        "Splitting shortens it by about 20% for LETSA.",
        ASSUMED,
        format!("By {}% with our rule for splitting; the paper does not give its own.", mean_gain("letsa", [0, 1])),
    );
    report.claim(
        "Pauses and skipped setups (MSC) help less than splitting, and not significantly.",
        ASSUMED,
        format!(
            "Under our reading of MSC they take {}% off `auto`'s schedule, and {}% with splitting, which takes {}%. Table III's row \
             runs from 32.98 to 38.30 h, so the paper's methods may not share one reading.",
            mean_gain("auto", [0, 2]),
            mean_gain("auto", [1, 3]),
            mean_gain("auto", [0, 1])
        ),
    );
}

/// Searches that are stopped far from their end say nothing of where they would end, for or against.
fn at_full_length(verdict: Verdict, otherwise: Verdict) -> Verdict {
    if otherwise == OVER_BUDGET { OVER_BUDGET } else { verdict }
}

fn deep(report: &mut Report, results: &Results, deep: &[Arc<Subject>], otherwise: Verdict) {
    let [letsa, ts, ga] = ["letsa", "ts", "ga"].map(|method| gains(results, DEEP, deep, method, [0, 1]));
    let lead = Estimate::new(ts.iter().zip(&ga).map(|(ts, ga)| ts - ga));
    let [letsa, ts, ga] = [letsa, ts, ga].map(Estimate::new);
    report.claim(
        "Splitting helps on the deep BOM, particularly TS.",
        at_full_length(Verdict::held_if_positive([ts, lead], otherwise), otherwise),
        format!("It takes {ts}% off TS and {ga}% off the GA; and {letsa}% off LETSA, by our own rule."),
    );
    let behind: Vec<Estimate> = (deep.iter())
        .map(|subject| {
            let [ts, ga] = ["ts", "ga"].map(|method| results.values(DEEP, subject, method));
            Estimate::new(ga.into_iter().zip(ts).map(|(ga, ts)| percent_above(ga, ts)))
        })
        .collect();
    let listed = behind.iter().map(|own| format!("{own}%")).collect::<Vec<_>>().join(", ");
    report.claim(
        "On the deep BOM the GA does worse than TS.",
        at_full_length(Verdict::held_if_positive(behind, otherwise), otherwise),
        format!(
            "In the four variants it is {listed} above TS. The paper puts its lag down to the speed of its crossover."
        ),
    );
}

fn wide(report: &mut Report, results: &Results, design: &Design, otherwise: Verdict) {
    let above = |method: &str, reference: &str| {
        let value = |subject: &Subject, method: &str| results.mean(WIDE, subject, method);
        // On its fastest machines LETSA misses some deadlines. Leaving those BOMs out can only favour it.
        let counts = |own: &&super::Wide| method != LETSA_FASTEST || value(&own.standard, method).is_finite();
        Estimate::new(
            design
                .wide
                .iter()
                .filter(counts)
                .map(|own| percent_above(value(&own.standard, method), value(&own.standard, reference))),
        )
    };
    let leads = ["letsa", LETSA_FASTEST].map(|letsa| ["ts", "ga"].map(|search| above(letsa, search)));
    let [[ts, ga], [ts_fastest, ga_fastest]] = leads;
    report.claim(
        "On the wide BOMs, TS and the GA beat LETSA.",
        Verdict::under_each(&leads.map(|own| Verdict::held_if_positive(own, otherwise))),
        format!("LETSA's makespan is {ts}% above that of TS, and {ga}% above the GA's; {ts_fastest}% and {ga_fastest}% if it keeps to the fastest machines, as in the paper."),
    );
    let excess = above("ga", "ts");
    report.claim(
        "There, TS is slightly better than the GA.",
        at_full_length(Verdict::held_within(excess, &(f64::MIN_POSITIVE..=5.0), otherwise), otherwise),
        format!("The GA's makespan is {excess}% above that of TS; we take up to 5% as slight."),
    );
    let solved = design.wide.iter().filter(|wide| !results.values(WIDE, &wide.standard, "milp").is_empty());
    let deep = design.deep.iter().filter(|subject| !results.values(DEEP, subject, "milp").is_empty()).count();
    report.claim(
        "In an hour, CPLEX finds schedules for up to 183 operations, and none for the deep BOM.",
        Verdict::NotTestable,
        format!(
            "It needs CPLEX. HiGHS found schedules for up to {} operations of the wide BOMs, and in {deep} variants of the deep one.",
            solved.map(|wide| wide.operations).max().unwrap_or(0)
        ),
    );
}

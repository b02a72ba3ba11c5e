//! A week on the template: a replan each day at noon, with overruns, a breakdown and a rush order.

use jiff::ToSpan;
use jiff::civil::{DateTime, datetime};
use sched_assembly_tree::{Instance, Options, Problem, Schedule};
use sched_core::toolkit::Random;
use sched_core::{Decimal, Task};
use sched_sheets::{Book, Dialect, Period, Workshop};

const START: DateTime = datetime(2027, 1, 4, 6, 0, 0, 0);
const ITERATIONS: u64 = 150_000;

/// The template as it stands on a day of the week, from 0, with that day's reports and Monday's purchase.
fn workbook(day: i64, progress: &str) -> Workshop {
    let mut book = Book::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/template")).unwrap() {
        let path = file.unwrap().path();
        let (name, Ok(mut text)) = (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path)) else {
            continue;
        };
        text += match name {
            "Guide" => continue,
            "Downtime" if day >= 1 => "Sander,2027-01-05 11:00,2027-01-06 09:00,Breakdown\n",
            "Stock" => "Runner,64,2027-01-11 06:00,\n",
            "Orders" if day >= 2 => "RUSH,Dining table,10,2027-01-06 12:00,2027-01-08,5\n",
            _ => "",
        };
        book.add_csv(name, text.into(), &Dialect::new()).unwrap();
    }
    book.add_csv("Progress", format!("Operation,Start,End,Done\n{progress}").into(), &Dialect::new()).unwrap();
    Workshop::read(&book, &Dialect::new()).unwrap()
}

/// Of the work of the last two hours, a third is behind: it ended late, or it still runs with half its units done.
fn overruns(instance: &Instance, plan: &Schedule, now: DateTime, random: &mut Random) -> String {
    let date = |time: Decimal| instance.clock().exact_date(time).unwrap();
    let is_recent = |task: &&Task| {
        date(task.start) < now - 30.minutes()
            && (now - 2.hours()..=now).contains(&date(task.end))
            && task.machine != "Sander"
    };
    let mut rows = String::new();
    let mut machines = Vec::new();
    for task in plan.tasks().iter().filter(is_recent) {
        if machines.contains(&&task.machine) || !random.chance(1.0 / 3.0) {
            continue;
        }
        machines.push(&task.machine);
        let (start, end) = (date(task.start), date(task.end) + random.between(15, 90).minutes());
        rows += &match end <= now {
            true => format!("{},{start},{end},\n", task.id),
            false => format!("{},{start},,{}\n", task.id, task.quantity / 2),
        };
    }
    rows
}

/// For each day, the operations that moved and the weighted hours of lateness.
fn week(first: &Schedule, reoptimises: bool) -> Vec<(usize, f64)> {
    let (mut plan, mut random) = (first.clone(), Random::new(1, 0));
    let mut instance = workbook(0, "").instance(START, None).unwrap();
    let replan = |day: i64| {
        let now = START + (24 * day + 6).hours();
        let reports = overruns(&instance, &plan, now, &mut random);
        let period = Period::new(START).busy_until(Some(now)).now(Some(now)).plan(Some(&plan));
        instance = workbook(day, &reports).explode(&period).unwrap().0;
        let moment = instance.clock().moment_of(now).unwrap();
        let options = Options::new().iterations(ITERATIONS).warm_start(plan.clone()).now(moment);
        let next = instance.solve(&options.reoptimise(reoptimises)).unwrap();
        assert!(instance.check(&Schedule::from_json(&next.to_json()).unwrap()).is_ok(), "day {day}");
        let was_finished = |task: &&Task| plan.now().is_some_and(|then| task.end <= then);
        for task in plan.tasks().iter().filter(was_finished) {
            let is_same = |own: &Task| {
                (&own.id, &own.machine, own.start, own.end) == (&task.id, &task.machine, task.start, task.end)
            };
            assert!(next.tasks().iter().any(is_same), "day {day}: {task:?} moved");
        }
        let moved = instance.compare(plan.tasks(), next.tasks(), next.now()).unwrap().moved;
        plan = next;
        (moved, plan.objective().first().unwrap().to_f64() / 3600.0)
    };
    (0..5).map(replan).collect()
}

#[test]
fn five_daily_replans_check_keep_finished_work_and_move_far_less_than_a_free_search() {
    let first = workbook(0, "").instance(START, None).unwrap().solve(&Options::new().iterations(ITERATIONS)).unwrap();
    let [steady, free] = [false, true].map(|reoptimises| week(&first, reoptimises));
    let moved = |days: &[(usize, f64)]| days.iter().map(|day| day.0).sum::<usize>();
    assert!(2 * moved(&steady) < moved(&free), "{steady:?} {free:?}");
    // The guide has this table.
    let row = |(steady, free): (&(usize, f64), &(usize, f64))| {
        format!("{} moved, {:.0} h late | {} moved, {:.0} h late\n", steady.0, steady.1, free.0, free.1)
    };
    insta::assert_snapshot!(steady.iter().zip(&free).map(row).collect::<String>());
}

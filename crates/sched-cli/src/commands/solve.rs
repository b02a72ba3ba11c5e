//! `sched solve`.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::Result;
use sched::{FileKind, Output, Plan, Report, SolveOptions, StoredPlan};

use crate::arguments::Solve;
use crate::progress::LiveLine;
use crate::{DONE, NO_SCHEDULE, signals, terminal};

const MOST_ROWS_SHOWN: usize = 12;
/// Tables that are too wide for a terminal.
const FILES_ONLY: [&str; 1] = ["Chains of late orders"];

pub(super) fn run(arguments: &Solve, started: Instant) -> Result<u8> {
    let (stop, input) = (signals::install(), &arguments.input);
    let output = |path: &PathBuf| signals::shielded(|| Output::new(path, FileKind::PLANS, Some(&input.file)));
    let outputs = arguments.outputs.iter().map(output).collect::<Result<Vec<_>, _>>()?;
    // The summary has the same tables as CSV does.
    let kinds = outputs.iter().map(Output::kind).chain((!arguments.json).then_some(FileKind::Csv));
    let options = options(arguments)?.started_at(started).stop(stop).leave_time_for(kinds);
    let live = Arc::new(OnceLock::new());
    let shown = Arc::clone(&live);
    let options =
        options.on_progress(move |progress, clock| shown.get_or_init(|| LiveLine::start(clock)).show(progress));
    let solved = input.open()?.solve(&options);
    live.get().into_iter().for_each(LiveLine::finish);
    let (plan, signal) = (solved?, signals::received());
    if let Some(signal) = signal {
        terminal::note(&format!("{signal} cut the search short; this is the best that it had found"));
    }
    let report = plan.report();
    // One output that fails must not cost the others, nor the summary.
    let written: Vec<Result<()>> = outputs.iter().map(|output| write(&plan, &report, output)).collect();
    if arguments.json {
        report.change().into_iter().for_each(terminal::note);
        terminal::emit(&report.render(FileKind::Json)?)?;
    } else {
        terminal::show(&summary(&plan, &report, signal))?;
    }
    written.into_iter().collect::<Result<()>>()?;
    Ok(if plan.schedule().reason().is_some() { NO_SCHEDULE } else { DONE })
}

fn options(arguments: &Solve) -> Result<SolveOptions> {
    let Solve { input, method, settings, seed, threads, goals, .. } = arguments;
    let mut options = SolveOptions::new().method(method).seed(*seed).threads(threads.unwrap_or(0) as usize);
    options = settings.iter().fold(options, |options, (key, value)| options.set(key, value));
    options = arguments.time_limit.into_iter().fold(options, SolveOptions::time_limit);
    options = arguments.iterations.into_iter().fold(options, SolveOptions::iterations);
    if let Some(path) = &arguments.from {
        options = options.previous(StoredPlan::open(path, &input.options()?)?);
    }
    options = input.now(arguments.now.as_deref())?.into_iter().fold(options, SolveOptions::now);
    options = arguments.just_in_time.into_iter().fold(options, SolveOptions::just_in_time);
    options = arguments.point.into_iter().fold(options, |options, number| options.point(number as usize));
    Ok(options.reoptimise(arguments.reoptimise).goals(goals.clone()))
}

fn write(plan: &Plan, report: &Report<'_>, output: &Output) -> Result<()> {
    let path = output.path().display();
    if plan.schedule().reason().is_some() && ![FileKind::Json, FileKind::Html].contains(&output.kind()) {
        terminal::tell(&format!("{path} was not written: there is no schedule"));
    } else {
        signals::shielded(|| output.write_with(|kind| report.render(kind)))?;
        terminal::tell(&format!("wrote {path}"));
    }
    Ok(())
}

fn summary(plan: &Plan, report: &Report<'_>, signal: Option<&str>) -> String {
    let (instance, clock) = (plan.instance(), plan.clock());
    let front = sched_report::front_table(plan.schedule()).map(|table| terminal::table(&table, clock, usize::MAX));
    let shown = report.tables().iter().filter(|table| !FILES_ONLY.contains(&table.title.as_str()));
    let tables: String = shown.map(|table| terminal::table(table, clock, MOST_ROWS_SHOWN)).collect();
    // The figures come last, so that their time covers the rest.
    let mut figures = report.figures();
    figures.extend(signal.map(|signal| ("cut short".into(), format!("by {signal}"))));
    terminal::heading(instance.title(), instance) + &terminal::labelled(figures) + &front.unwrap_or_default() + &tables
}

//! `sched solve`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use sched_core::toolkit::{counted, did_you_mean};
use sched_core::{Method, Options, Problem, Schedule, Status};
use sched_report::Report;

use crate::arguments::Solve;
use crate::dates::{Now, Reach};
use crate::family::{Family, with_family};
use crate::files::PlanFile;
use crate::output::Output;
use crate::progress::LiveLine;
use crate::source::{Findings, Source};
use crate::{NO_SCHEDULE, files, interrupt, results, terminal};

/// The tasks on a wrong machine that a replan names.
const MOST_NAMED: usize = 20;

pub(super) fn run(arguments: &Solve, started: Instant) -> Result<ExitCode> {
    let (stop, input) = (interrupt::install(), &arguments.input);
    let output = |path: &PathBuf| Output::new(path, &results::EXTENSIONS, Some(&input.file));
    let outputs = arguments.outputs.iter().map(output).collect::<Result<Vec<_>>>()?;
    let plan = arguments.from.as_ref().map(|path| files::read_plan(path, &input.conventions)).transpose()?;
    let now = arguments.now.as_ref().map(|text| Now::parse(text, &input.conventions)).transpose()?;
    let threads = arguments.threads.unwrap_or(0) as usize;
    let mut options = Options::new().started_at(started).stop(stop).seed(arguments.seed).threads(threads);
    options = arguments.iterations.into_iter().fold(options, Options::iterations);
    options = arguments.settings.iter().fold(options, |options, (key, value)| options.set(key, value));
    let (source, is_just_in_time) = (Source::open(input)?, arguments.just_in_time.is_some());
    let reach = Reach { plan: plan.as_ref().map(|plan| &plan.schedule), now, is_just_in_time };
    with_family!(source.family, P => solve(&source.into_instance_and_findings::<P>(input, reach)?, arguments, options, plan, now, &outputs, started))
}

fn method<P: Family>(name: &str) -> Result<Method<P>> {
    let methods = P::all_methods();
    methods.iter().find(|method| method.name().eq_ignore_ascii_case(name)).copied().ok_or_else(|| {
        anyhow!("{} has no method `{name}`; {}", P::NAME, did_you_mean(name, methods.iter().map(Method::name)))
    })
}

fn solve<P: Family>(
    (instance, findings): &(P, Findings),
    arguments: &Solve,
    mut options: Options,
    plan: Option<PlanFile>,
    now: Option<Now>,
    outputs: &[Output],
    started: Instant,
) -> Result<ExitCode> {
    ensure!(
        P::HAS_FRONT || arguments.point.is_none(),
        "--point picks from a Pareto front, and {} has none; leave it out",
        P::NAME
    );
    let method = method::<P>(&arguments.method)?;
    let takes_a_plan = ["auto", "milp"].contains(&method.name())
        || P::NAME == sched_assembly_tree::Instance::NAME && ["cp", "ts", "ga"].contains(&method.name());
    ensure!(
        takes_a_plan || plan.is_none(),
        "`{}` builds its own start; leave out --from, or use `auto`",
        method.name()
    );
    let old = plan.map(|plan| plan.for_instance(instance).on_clock(instance.clock()));
    options = old.iter().cloned().fold(options, Options::warm_start);
    let now = now.map(|now| now.on(instance.clock())).transpose()?;
    options =
        now.into_iter().fold(options, Options::now).reoptimise(arguments.reoptimise).goals(arguments.goals.clone());
    let buffer = arguments.just_in_time.map(|buffer| buffer.on(instance.clock())).transpose()?;
    options = buffer.into_iter().fold(options, Options::just_in_time);
    if let Some(Err(broken)) = old.as_ref().zip(now).map(|(old, now)| instance.check_replanned(old.tasks(), Some(now)))
    {
        for misplaced in broken.iter().filter(|violation| violation.rule == "eligibility").take(MOST_NAMED) {
            terminal::tell(&format!("note: {}; it keeps its place in time, on a machine that can", misplaced.message));
        }
    }
    if let Some(Err(broken)) = old.as_ref().filter(|_| now.is_none()).map(|old| instance.check(old)) {
        let count = counted(broken.len(), "rule");
        terminal::tell(&format!(
            "note: the starting plan is mended, since it breaks {count}; the first is {}",
            broken[0]
        ));
    }
    if let Some(limit) = arguments.time_limit {
        let writing: Duration = results::writing_time(instance.task_count(), outputs, arguments.json && old.is_none());
        options = options.time_limit(limit - writing.min(limit / 2));
    }
    // What a change bought is measured against the old order of work under today's facts.
    let keeps_order = P::NAME == sched_assembly_tree::Instance::NAME && old.is_some() && method.name() == "auto";
    let kept = keeps_order.then(|| method.solve(instance, &options.clone().iterations(0))).transpose()?;
    let live = LiveLine::start(instance.clock());
    let solved = method.solve(instance, &options.on_progress(live.listener()));
    live.finish();
    let schedule = chosen_point(solved?, arguments.point);
    let file_name = arguments.input.file.file_name().unwrap_or(arguments.input.file.as_os_str()).to_string_lossy();
    let mut report = Report::new(instance, &schedule, instance.name().unwrap_or(&file_name))
        .started_at(started)
        .adding(findings.tables(schedule.tasks()))
        .noting(findings.notes());
    if let Some(old) = &old {
        report = report.compared_with(old, kept.as_ref());
    }
    // One output that fails must not cost the others, nor the summary.
    let written: Vec<Result<()>> = outputs.iter().map(|output| results::write(&report, output)).collect();
    if arguments.json {
        report.change().into_iter().for_each(|change| terminal::tell(&format!("note: {change}")));
        terminal::emit(schedule.to_json().as_bytes())?;
    } else {
        terminal::show(&results::text(&report))?;
    }
    written.into_iter().collect::<Result<()>>()?;
    Ok(if schedule.reason().is_some() { NO_SCHEDULE.into() } else { ExitCode::SUCCESS })
}

/// The front's length is known only after the search, so a number past its end must not lose the result.
fn chosen_point(schedule: Schedule, number: Option<u32>) -> Schedule {
    let (Some(number), length @ 1..) = (number.map(|number| number as usize), schedule.front().len()) else {
        return schedule;
    };
    if number > length {
        terminal::tell(&format!("note: the front has no point {number}, so its last, {length}, is kept"));
    } else if length > 1 {
        terminal::tell(&format!("note: point {number} of {length} is kept"));
    }
    if length > 1 && schedule.status() == Status::Optimal {
        terminal::tell("note: the front is proved, so no plan beats this point on both objectives");
    }
    schedule.point(number.min(length) - 1).unwrap_or(schedule)
}

//! `sched solve`.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use sched_core::toolkit::did_you_mean;
use sched_core::{Method, Options, Problem, Schedule, Stop};

use crate::arguments::Solve;
use crate::family::{Family, with_family};
use crate::input::{Source, read_schedule};
use crate::output::Output;
use crate::progress::LiveLine;
use crate::{NO_SCHEDULE, interrupt, terminal};

const MOST_ROWS_SHOWN: usize = 12;

pub(super) fn run(arguments: &Solve, started: Instant) -> Result<ExitCode> {
    let stop = interrupt::install();
    let output =
        |path: &std::path::PathBuf| Output::new(path, &["json", "csv", "svg", "html"], Some(&arguments.input.file));
    let outputs = arguments.outputs.iter().map(output).collect::<Result<Vec<_>>>()?;
    let options = options(arguments, started, stop)?;
    let source = Source::open(&arguments.input)?;
    with_family!(source.family, P => solve(&source.into_instance::<P>(&arguments.input)?, arguments, options, &outputs))
}

fn options(arguments: &Solve, started: Instant, stop: Stop) -> Result<Options> {
    let threads = arguments.threads.unwrap_or(0) as usize;
    let mut options = Options::new().started_at(started).stop(stop).seed(arguments.seed).threads(threads);
    options = arguments.time_limit.into_iter().fold(options, Options::time_limit);
    options = arguments.iterations.into_iter().fold(options, Options::iterations);
    if let Some(path) = &arguments.from {
        options = options.warm_start(read_schedule(path, arguments.input.encoding.as_deref())?);
    }
    Ok(arguments.settings.iter().fold(options, |options, (key, value)| options.set(key, value)))
}

fn method<P: Family>(name: &str) -> Result<Method<P>> {
    let methods = P::all_methods();
    methods.iter().find(|method| method.name().eq_ignore_ascii_case(name)).copied().ok_or_else(|| {
        anyhow!("{} has no method `{name}`; {}", P::NAME, did_you_mean(name, methods.iter().map(Method::name)))
    })
}

fn solve<P: Family>(instance: &P, arguments: &Solve, options: Options, outputs: &[Output]) -> Result<ExitCode> {
    ensure!(
        P::HAS_FRONT || arguments.point.is_none(),
        "--point picks from a Pareto front, and {} has none; leave it out",
        P::NAME
    );
    let (method, live) = (method::<P>(&arguments.method)?, LiveLine::start());
    let takes_a_plan = ["auto", "milp"].contains(&method.name());
    ensure!(
        takes_a_plan || arguments.from.is_none(),
        "`{}` builds its own start; leave out --from, or use `auto`",
        method.name()
    );
    let solved = method.solve(instance, &options.on_progress(live.listener()));
    live.finish();
    let schedule = chosen_point(solved?, arguments.point);
    let file_name = arguments.input.file.file_name().unwrap_or_default().to_string_lossy();
    let title = instance.name().unwrap_or(&file_name);
    // One output that fails must not cost the others, nor the summary.
    let written: Vec<Result<()>> = outputs.iter().map(|output| write(instance, &schedule, title, output)).collect();
    if arguments.json {
        terminal::emit(schedule.to_json().as_bytes())?;
    } else {
        terminal::show(&summary(instance, &schedule, title))?;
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
    }
    schedule.point(number.min(length) - 1).unwrap_or(schedule)
}

fn summary<P: Problem>(instance: &P, schedule: &Schedule, title: &str) -> String {
    let lines = terminal::labelled(sched_report::summary(schedule, &instance.chart(schedule.tasks())));
    let own = if schedule.reason().is_some() { Vec::new() } else { instance.tables(schedule.tasks()) };
    let front = sched_report::front_table(schedule).map(|table| terminal::table(&table, instance.clock(), usize::MAX));
    let tables: String = own.iter().map(|table| terminal::table(table, instance.clock(), MOST_ROWS_SHOWN)).collect();
    format!("{title}: {}\n{lines}{}{tables}", instance.describe(), front.unwrap_or_default())
}

fn write<P: Problem>(instance: &P, schedule: &Schedule, title: &str, output: &Output) -> Result<()> {
    let content = match output.extension {
        "json" => schedule.to_json(),
        "html" => sched_report::html(instance, schedule, title),
        _ if schedule.reason().is_some() => {
            terminal::tell(&format!("{} was not written: there is no schedule", output.path.display()));
            return Ok(());
        }
        "csv" => sched_sheets::tasks_csv(schedule.tasks(), instance.clock()),
        _ => sched_report::svg(&instance.chart(schedule.tasks()), title),
    };
    output.write(content.as_bytes())?;
    terminal::tell(&format!("wrote {}", output.path.display()));
    Ok(())
}

//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand};
use sched::{
    Buffer, DateOrder, DateTime, DecimalMark, Dialect, Family, Format, Goal, Moment, ReadOptions, Source, TimeUnit,
    Variant,
};

use crate::terminal;

/// Schedules assembly production.
#[derive(Parser)]
#[command(
    name = "sched",
    version,
    after_help = "Start with: sched example workshop -o shop.xlsx; sched solve shop.xlsx -o plan.html"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Log to standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub(crate) verbose: u8,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a schedule
    Solve(Solve),
    /// Open a planning board in the browser: drag operations, ask what if, and download the plan
    Serve(Serve),
    /// List every rule that a schedule breaks, or give its objective
    Check {
        #[command(flatten)]
        input: Input,
        /// The schedule as JSON, or a plan as XLSX, ODS or CSV
        schedule: PathBuf,
        /// Take what started before this date (or number) as fact [default: the moment of the plan's own replanning]
        #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
        now: Option<String>,
    },
    /// Show what is understood of a workbook, without planning: its columns, an order's tree and the machines' load
    Inspect {
        #[command(flatten)]
        input: Input,
        /// The order whose tree is shown [default: the first]
        #[arg(long, value_name = "ID")]
        order: Option<String>,
    },
    /// Write any readable instance as .json or .xlsx
    Convert {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        target: Target,
    },
    /// Write an instance's MILP as .lp or .mps; this needs no HiGHS
    Model {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        target: Target,
    },
    /// Make a random instance by a paper's recipe
    Generate {
        #[arg(value_parser = family())]
        family: Family,
        /// Set one of the generator's parameters, which `sched methods FAMILY` lists
        #[arg(long = "set", value_name = "KEY=VALUE", value_parser = setting)]
        settings: Vec<(String, String)>,
        /// The same seed gives the same instance
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// An assembly tree's rules: standard, bs, msc or bs-msc
        #[arg(long, value_name = "V")]
        variant: Option<Variant>,
        #[command(flatten)]
        target: Target,
    },
    /// Write a built-in sample: of a family, or a planner's workbook
    Example {
        #[arg(value_parser = example())]
        family: Example,
        /// Move a planner's workbook on by whole weeks, until none of its dates is before this [default: tomorrow]
        #[arg(long, value_name = "DATE")]
        start: Option<String>,
        #[command(flatten)]
        target: Target,
    },
    /// List each family's methods and parameters
    Methods {
        /// List this family alone, with its generator's parameters
        #[arg(value_parser = family())]
        family: Option<Family>,
    },
    /// Print the JSON Schema of a family's instances, or with none of schedules
    Schema {
        #[arg(value_parser = family())]
        family: Option<Family>,
    },
    /// Print a shell's script that completes commands and flags
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy)]
pub(crate) enum Example {
    Workshop,
    Minimal,
    Family(Family),
}

const FAMILIES: [(&str, &str); 5] = [
    ("assembly-tree", "Bills of materials on flexible machines"),
    ("two-stage", "Dedicated part machines, then parallel assembly"),
    ("distributed", "Distributed factories and one assembly machine, with two objectives"),
    ("dual-hfs", "Two hybrid flow shops whose parts end together"),
    ("assembly-line", "Assembly lines with fixtures and trial orders"),
];
const TEMPLATES: [(&str, &str); 2] = [
    ("workshop", "A planner's workbook to fill in; write it with -o FILE.xlsx"),
    ("minimal", "The least such workbook: orders and routings"),
];
const FORMATS: [(&str, &str); 7] = [
    ("json", "Our own"),
    ("bom", "The nested bills of materials of Maghiar et al"),
    ("talens", "The two-stage instances of Talens et al"),
    ("fjsp", "FJSPLIB"),
    ("dag", "The job shops with precedence graphs of Birgin et al"),
    ("jsp", "The job shops of OR-Library and JSPLib: a line of machine and time pairs for each job"),
    ("taillard", "Taillard's job shops: a matrix of times, then one of machines"),
];

fn one_of(choices: &[(&'static str, &'static str)]) -> PossibleValuesParser {
    PossibleValuesParser::new(choices.iter().map(|&(name, help)| PossibleValue::new(name).help(help)))
}

fn family() -> impl TypedValueParser<Value = Family> {
    one_of(&FAMILIES).try_map(|name| name.parse::<Family>())
}

fn example() -> impl TypedValueParser<Value = Example> {
    one_of(&[&TEMPLATES[..], &FAMILIES].concat()).try_map(|name| match name.as_str() {
        "workshop" => Ok(Example::Workshop),
        "minimal" => Ok(Example::Minimal),
        family => family.parse().map(Example::Family),
    })
}

#[derive(Args)]
pub(crate) struct Input {
    /// The instance: a file, a workbook or a folder with a file for each sheet; `-` is standard input
    pub(crate) file: PathBuf,
    /// The instance's format, if its content does not tell
    #[arg(long, value_parser = one_of(&FORMATS).try_map(|name| name.parse::<Format>()))]
    pub(crate) format: Option<Format>,
    /// The date and time at which the plan starts [default for a workbook: its earliest release, else now]
    #[arg(long, value_name = "DATE")]
    pub(crate) start: Option<String>,
    /// Override an assembly tree's rules: standard, bs, msc or bs-msc
    #[arg(long, value_name = "V")]
    pub(crate) variant: Option<Variant>,
    #[command(flatten)]
    pub(crate) conventions: Conventions,
}

impl Input {
    pub(crate) fn options(&self) -> anyhow::Result<ReadOptions> {
        let options =
            self.format.into_iter().fold(self.conventions.options(self.start.as_deref())?, ReadOptions::format);
        Ok(self.variant.into_iter().fold(options, ReadOptions::variant))
    }

    pub(crate) fn open(&self) -> anyhow::Result<Source> {
        Ok(Source::open(&self.file, &self.options()?)?)
    }

    pub(crate) fn now(&self, text: Option<&str>) -> anyhow::Result<Option<Moment>> {
        text.map(|text| Moment::parse(text, &self.conventions.dialect())).transpose().context("--now")
    }
}

/// What settles a file that can be read in two ways.
#[derive(Args)]
pub(crate) struct Conventions {
    /// The code page of a file that is neither UTF-8 nor UTF-16, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = AMBIGUOUS)]
    pub(crate) encoding: Option<String>,
    /// Whether 03/04/2027 has its day or its month first
    #[arg(long, value_parser = ["dmy", "mdy"], help_heading = AMBIGUOUS)]
    date_order: Option<String>,
    /// The mark before the decimals of numbers such as 1,234
    #[arg(long, value_parser = ["point", "comma"], help_heading = AMBIGUOUS)]
    decimal: Option<String>,
    /// The unit of durations that have none in their cell or their header: s, min, h or d
    #[arg(long, value_name = "UNIT", help_heading = AMBIGUOUS)]
    duration_unit: Option<TimeUnit>,
    /// The header of one of a planner's columns, as in 'Orders.Due=Ship date'; with none, it is left out
    #[arg(long = "column", value_name = "SHEET.COLUMN=HEADER", value_parser = setting, help_heading = AMBIGUOUS)]
    columns: Vec<(String, String)>,
    /// The name of one of a planner's sheets, as in 'Orders=Backlog'; with none, it is left out
    #[arg(long = "sheet", value_name = "SHEET=NAME", value_parser = setting, help_heading = AMBIGUOUS)]
    sheets: Vec<(String, String)>,
}

const AMBIGUOUS: &str = "Where a file is ambiguous";

impl Conventions {
    pub(crate) fn date(&self, flag: &'static str, text: Option<&str>) -> anyhow::Result<Option<DateTime>> {
        text.map(|text| Moment::parse_date(text, &self.dialect())).transpose().context(flag)
    }

    pub(crate) fn options(&self, start: Option<&str>) -> anyhow::Result<ReadOptions> {
        let options = ReadOptions::new().dialect(self.dialect()).command_line(terminal::note);
        Ok(self.date("--start", start)?.into_iter().fold(options, ReadOptions::start))
    }

    pub(crate) fn dialect(&self) -> Dialect {
        let order = self
            .date_order
            .as_ref()
            .map(|order| if order == "dmy" { DateOrder::DayFirst } else { DateOrder::MonthFirst });
        let mark =
            self.decimal.as_ref().map(|mark| if mark == "point" { DecimalMark::Point } else { DecimalMark::Comma });
        let dialect =
            mark.into_iter().fold(order.into_iter().fold(Dialect::new(), Dialect::date_order), Dialect::decimal_mark);
        let dialect = self.columns.iter().fold(dialect, |dialect, (column, header)| dialect.column(column, header));
        let dialect = self.sheets.iter().fold(dialect, |dialect, (sheet, name)| dialect.sheet(sheet, name));
        self.encoding
            .iter()
            .fold(self.duration_unit.into_iter().fold(dialect, Dialect::duration_unit), Dialect::encoding)
    }
}

#[derive(Args)]
pub(crate) struct Target {
    /// The file to write, by its extension; standard output by default
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) input: Input,
    /// One of the methods that `sched methods` lists
    #[arg(short, long, value_name = "NAME", default_value = "auto")]
    pub(crate) method: String,
    /// Set one of the method's parameters
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = setting)]
    pub(crate) settings: Vec<(String, String)>,
    /// Wall time, reading and writing included [default: 3 for auto; a published method's own rule]
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    /// Steps of the method. Without a time limit, a seed then gives the same tasks on any number of threads
    #[arg(long, value_name = "N")]
    pub(crate) iterations: Option<u64>,
    /// Threads to search on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) threads: Option<u32>,
    /// Seeds the random streams
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Start `auto`, `cp`, `milp`, `ts` or `ga` from this plan: .json, .xlsx or .csv
    #[arg(long, value_name = "PLAN")]
    pub(crate) from: Option<PathBuf>,
    /// Replan: keep what --from has started by this date (or number, or `now`), and start nothing else before it
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub(crate) now: Option<String>,
    /// With --now, search freely, however many operations move
    #[arg(long, requires = "now")]
    pub(crate) reoptimise: bool,
    /// Rank the goals of an assembly tree [default: tardiness,makespan,setup]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub(crate) goals: Vec<Goal>,
    /// Start work as late as it can while each order ends this long before it is due: 1d, 4h, 30min, 0
    #[arg(long, value_name = "BUFFER", allow_negative_numbers = true)]
    pub(crate) just_in_time: Option<Buffer>,
    /// Keep only this point of a Pareto front, counting from 1 (the fewest tardy products)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) point: Option<u32>,
    /// Print the schedule as JSON, in place of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the schedule as .json, .csv, .xlsx, .svg or .html; may be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub(crate) outputs: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Serve {
    /// A planner's workbook, or a folder with a file for each sheet; it is never written [default: choose on the page]
    pub(crate) file: Option<PathBuf>,
    /// Start from this plan: .json, .xlsx or .csv
    #[arg(long, value_name = "PLAN")]
    pub(crate) from: Option<PathBuf>,
    /// Keep what the plan has started by this date (or `now`), and start nothing else before it
    #[arg(long, value_name = "DATE")]
    pub(crate) now: Option<String>,
    /// The date and time at which the plan starts [default: the earliest release, else now]
    #[arg(long, value_name = "DATE")]
    pub(crate) start: Option<String>,
    /// The longest that a search runs, unless it is stopped
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    pub(crate) time_limit: Duration,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    pub(crate) port: Option<u16>,
    /// The .json file that keeps the board's changes [default: FILE.board.json]
    #[arg(long, value_name = "FILE")]
    pub(crate) state: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) conventions: Conventions,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write it as KEY=VALUE")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("give a number of seconds, such as 10 or 0.5")
}

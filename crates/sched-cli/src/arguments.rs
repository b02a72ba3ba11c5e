//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand};
use sched_assembly_tree::Variant;

use crate::family::FamilyName;
use crate::input::Format;

/// Schedules assembly production.
#[derive(Parser)]
#[command(
    name = "sched",
    version,
    after_help = "Start with: sched example assembly-tree -o shop.json; sched solve shop.json -o plan.html"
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
    /// List every rule that a schedule breaks, or give its objective
    Check {
        #[command(flatten)]
        input: Input,
        /// The schedule, as JSON
        schedule: PathBuf,
    },
    /// Write any readable instance in our own format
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
        family: FamilyName,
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
    /// Write a built-in sample instance
    Example {
        family: FamilyName,
        #[command(flatten)]
        target: Target,
    },
    /// List each family's methods and parameters
    Methods {
        /// List this family alone, with its generator's parameters
        family: Option<FamilyName>,
    },
}

#[derive(Args)]
pub(crate) struct Input {
    /// The instance; `-` is standard input
    pub(crate) file: PathBuf,
    /// The instance's format, if its content does not tell
    #[arg(long)]
    pub(crate) format: Option<Format>,
    /// The code page of a file that is neither UTF-8 nor UTF-16, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// Override an assembly tree's rules: standard, bs, msc or bs-msc
    #[arg(long, value_name = "V")]
    pub(crate) variant: Option<Variant>,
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
    /// Start `auto` or `milp` from this schedule
    #[arg(long, value_name = "PLAN")]
    pub(crate) from: Option<PathBuf>,
    /// Keep only this point of a Pareto front, counting from 1 (the fewest tardy products)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) point: Option<u32>,
    /// Print the schedule as JSON, in place of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the schedule as .json, .csv, .svg or .html; may be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub(crate) outputs: Vec<PathBuf>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write it as KEY=VALUE")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("give a number of seconds, such as 10 or 0.5")
}

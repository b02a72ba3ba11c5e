//! `cargo xtask reproduce`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;

use crate::cluster::Cluster;
use crate::lab::{Lab, Scale, Shard, Unfinished};
use crate::papers::{PAPERS, Paper};
use crate::store::{Store, default_folder};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(value_parser = PossibleValuesParser::new(PAPERS.iter().map(|paper| paper.name).chain(["all"])))]
    paper: String,
    #[arg(long, default_value = "quick")]
    scale: Scale,
    /// A folder of the authors' instance files; without it, instances follow the paper's recipe
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Where results and the report go. A run that was stopped goes on from what is there [default: under target/reproduce]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Do only share I of N of the runs, counting from 1, and write no report
    #[arg(long, value_name = "I/N", requires = "out")]
    shard: Option<Shard>,
    /// Send the runs to the Dask scheduler at this address; `local` starts one here, with a worker for each core
    #[arg(long, value_name = "ADDRESS")]
    cluster: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let chosen = PAPERS.iter().filter(|paper| [paper.name, "all"].contains(&arguments.paper.as_str()));
    chosen.into_iter().try_for_each(|paper| reproduce(paper, arguments).with_context(|| paper.name))
}

fn reproduce(paper: &Paper, arguments: &Arguments) -> Result<()> {
    let is_one_of_all = arguments.paper == "all";
    let mut data = Vec::new();
    if let Some(folder) = &arguments.data {
        data = crate::subject::files_in(folder, paper.is_data_file)?;
        ensure!(is_one_of_all || !data.is_empty(), "{} holds none of its files: {}", folder.display(), paper.data_hint);
    }
    let settings = format!("{}-{}{}", paper.name, arguments.scale.name(), if data.is_empty() { "" } else { "-data" });
    let folder = match &arguments.out {
        Some(out) if is_one_of_all => out.join(paper.name),
        Some(out) => out.clone(),
        None => default_folder("reproduce").join(&settings),
    };
    let store = Store::open(&folder, &settings, arguments.out.is_none())?;
    let cluster = arguments.cluster.as_ref().map(|address| Cluster::connect(address, arguments.scale.is_timed()));
    let mut lab = Lab::new(arguments.scale, data, store, arguments.shard, cluster.transpose()?);
    eprintln!("{}, at scale {}", paper.name, arguments.scale.name());
    let report = match (paper.reproduce)(&mut lab) {
        Err(error) if error.is::<Unfinished>() => {
            eprintln!("{error}");
            return Ok(());
        }
        report => report?,
    };
    if arguments.shard.is_some() {
        eprintln!("every run is done; the same command without --shard writes the report");
        return Ok(());
    }
    report.write(&folder)?;
    std::fs::write(folder.join("runs.csv"), lab.runs_csv()?)?;
    // A reader that closed the pipe has lost nothing: the report is written.
    _ = writeln!(
        std::io::stdout(),
        "{}\nThe whole report: {}",
        report.for_terminal(),
        folder.join("report.html").display()
    );
    Ok(())
}

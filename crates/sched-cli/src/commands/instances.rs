//! `sched convert`, `generate` and `example`, which all end by writing an instance.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use sched_assembly_tree::Variant;
use sched_core::Problem;
use sched_sheets::{Dialect, Workshop};

use crate::arguments::{Example, Input, Target};
use crate::dates::{self, Reach};
use crate::family::{Family, with_family};
use crate::output::Output;
use crate::source::Source;
use crate::{files, terminal};

pub(super) fn generate<P: Family>(settings: &[(String, String)], seed: u64, variant: Option<Variant>) -> Result<P> {
    let settings: Vec<(&str, &str)> = settings.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
    let instance = P::generate(&settings, seed)?;
    variant.into_iter().try_fold(instance, P::varied)
}

pub(super) fn write<P: Family>(instance: &P, target: &Target, input: Option<&Path>) -> Result<()> {
    let Some(path) = &target.output else { return terminal::emit(instance.to_json().as_bytes()) };
    let output = Output::new(path, P::INSTANCE_EXTENSIONS, input)?;
    output.write(&match output.extension {
        "xlsx" => sched_sheets::instance_xlsx(instance).with_context(|| path.display().to_string())?,
        extension => instance.written(extension).into(),
    })?;
    terminal::tell(&format!("wrote {}: {}", path.display(), instance.describe()));
    Ok(())
}

/// The path, if the target is a workbook.
fn workbook(target: &Target) -> Option<&Path> {
    target.output.as_deref().filter(|path| files::has_extension(path, &["xlsx"]))
}

fn write_workshop(workshop: &Workshop, path: &Path, input: Option<&Path>) -> Result<()> {
    Output::new(path, &["xlsx"], input)?.write(&workshop.to_xlsx()?)?;
    terminal::tell(&format!("wrote {}: a planner's workbook", path.display()));
    Ok(())
}

pub(super) fn convert(input: &Input, target: &Target) -> Result<()> {
    let source = Source::open(input)?;
    // A planner's workbook has no place for a start or for rules.
    if let (Some(workshop), Some(path), None, None) = (source.workshop(), workbook(target), &input.start, input.variant)
    {
        return write_workshop(workshop, path, Some(&input.file));
    }
    with_family!(source.family, P => write(&source.into_instance::<P>(input, Reach::default())?, target, Some(&input.file)))
}

pub(super) fn example(example: Example, start: Option<&str>, target: &Target) -> Result<()> {
    let workshop = match example {
        Example::Workshop => Workshop::example(),
        Example::Minimal => Workshop::minimal_example(),
        Example::Family(family) => {
            ensure!(start.is_none(), "--start dates a planner's workbook; leave it out");
            return with_family!(family, P => write(&P::example(), target, None));
        }
    };
    let start = start.map(|text| Dialect::new().date(text).context("--start")).transpose()?;
    let workshop =
        workshop.not_before(start.map_or_else(|| dates::this_minute().date().tomorrow(), |start| Ok(start.date()))?);
    match workbook(target) {
        Some(path) => write_workshop(&workshop, path, None),
        None => {
            write(&workshop.instance(Reach::default().start(workshop.first_moment().or(start)), None)?, target, None)
        }
    }
}

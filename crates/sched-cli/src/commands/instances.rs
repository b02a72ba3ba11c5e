//! `sched convert`, `generate`, `example` and `model`, which all end by writing an instance or its model.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use sched::{Dialect, FileKind, Instance, Moment, Output, Workshop};

use crate::arguments::{Example, Input, Target};
use crate::terminal;

pub(super) fn write(instance: &Instance, target: &Target, input: Option<&Path>) -> Result<()> {
    let Some(path) = &target.output else { return terminal::emit(instance.to_json().as_bytes()) };
    Output::new(path, instance.file_kinds(), input)?.write_with(|kind| instance.render(kind))?;
    terminal::tell(&format!("wrote {}: {}", path.display(), instance.describe()));
    Ok(())
}

pub(super) fn model(instance: &Instance, target: &Target) -> Result<()> {
    let Some(path) = &target.output else { return terminal::emit(&instance.render(FileKind::Lp)?) };
    let (output, model) = (Output::new(path, FileKind::MODELS, None)?, instance.model()?);
    output.write_with(|kind| Ok(if kind == FileKind::Lp { model.to_lp() } else { model.to_mps() }.into()))?;
    terminal::tell(&format!("wrote {}: {}", path.display(), model.describe()));
    Ok(())
}

/// The path, if the target is a workbook.
fn workbook(target: &Target) -> Option<&Path> {
    target.output.as_deref().filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("xlsx")))
}

fn write_workshop(workshop: &Workshop, path: &Path, input: Option<&Path>) -> Result<()> {
    Output::new(path, &[FileKind::Xlsx], input)?.write_with(|_| Ok(workshop.to_xlsx()?))?;
    terminal::tell(&format!("wrote {}: a planner's workbook", path.display()));
    Ok(())
}

pub(super) fn convert(input: &Input, target: &Target) -> Result<()> {
    let source = input.open()?;
    // A planner's workbook has no place for a start or for rules.
    match (source.workshop(), workbook(target), &input.start, input.variant) {
        (Some(workshop), Some(path), None, None) => write_workshop(workshop, path, Some(&input.file)),
        _ => write(&source.instance()?, target, Some(&input.file)),
    }
}

pub(super) fn example(example: Example, start: Option<&str>, target: &Target) -> Result<()> {
    let workshop = match example {
        Example::Workshop => Workshop::example(),
        Example::Minimal => Workshop::minimal_example(),
        Example::Family(family) => {
            ensure!(start.is_none(), "--start dates a planner's workbook; leave it out");
            return write(&family.example(), target, None);
        }
    };
    let start = start.map(|text| Dialect::new().date(text).context("--start")).transpose()?;
    let now = Moment::parse_date("now", &Dialect::new())?;
    let workshop = workshop.not_before(start.map_or_else(|| now.date().tomorrow(), |start| Ok(start.date()))?);
    match workbook(target) {
        Some(path) => write_workshop(&workshop, path, None),
        None => write(&workshop.instance(workshop.first_moment().or(start).unwrap_or(now), None)?.into(), target, None),
    }
}

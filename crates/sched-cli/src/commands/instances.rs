//! `sched convert`, `generate` and `example`, which all end by writing an instance.

use std::path::Path;

use anyhow::Result;
use sched_assembly_tree::Variant;

use crate::arguments::Target;
use crate::family::Family;
use crate::output::Output;
use crate::terminal;

pub(super) fn generate<P: Family>(settings: &[(String, String)], seed: u64, variant: Option<Variant>) -> Result<P> {
    let settings: Vec<(&str, &str)> = settings.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
    let instance = P::generate(&settings, seed)?;
    variant.into_iter().try_fold(instance, P::varied)
}

pub(super) fn write<P: Family>(instance: &P, target: &Target, input: Option<&Path>) -> Result<()> {
    let Some(path) = &target.output else { return terminal::emit(instance.to_json().as_bytes()) };
    let output = Output::new(path, P::INSTANCE_EXTENSIONS, input)?;
    output.write(instance.written(output.extension).as_bytes())?;
    terminal::tell(&format!("wrote {}: {}", path.display(), instance.describe()));
    Ok(())
}

//! `sched model`.

use anyhow::Result;
use sched_milp::Milp;

use crate::arguments::Target;
use crate::output::Output;
use crate::terminal;

pub(super) fn run<P: Milp>(instance: &P, target: &Target) -> Result<()> {
    let Some(path) = &target.output else { return terminal::emit(instance.model()?.to_lp().as_bytes()) };
    let (output, model) = (Output::new(path, &["lp", "mps"], None)?, instance.model()?);
    output.write(if output.extension == "lp" { model.to_lp() } else { model.to_mps() }.as_bytes())?;
    terminal::tell(&format!("wrote {}: {}", path.display(), model.describe()));
    Ok(())
}

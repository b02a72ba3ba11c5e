//! `sched methods`.

use anyhow::Result;
use clap::ValueEnum;
use sched_core::Parameter;

use crate::family::{Family, FamilyName, with_family};
use crate::terminal;

pub(super) fn run(only: Option<FamilyName>) -> Result<()> {
    let families = FamilyName::value_variants().iter().filter(|&&family| only.is_none_or(|only| only == family));
    let sections: Vec<String> =
        families.map(|&family| with_family!(family, P => section::<P>(only.is_some()))).collect();
    let hint =
        if only.is_some() { "" } else { "\n`sched methods FAMILY` adds the parameters of `sched generate FAMILY`.\n" };
    terminal::show(&(sections.join("\n") + hint))
}

fn section<P: Family>(with_generator: bool) -> String {
    let row = |parameter: &Parameter| {
        vec![format!("  --set {}={}", parameter.name(), parameter.default_value()), parameter.about().to_owned()]
    };
    let mut rows = Vec::new();
    for method in P::all_methods() {
        rows.push(vec![method.name().to_owned(), method.about().to_owned()]);
        rows.extend(method.parameters().iter().map(row));
    }
    let mut text = format!("{}\n{}", P::NAME, terminal::columns(&rows, |_| false));
    if with_generator {
        let rows: Vec<_> = P::GENERATOR.iter().map(row).collect();
        text += &format!("\nsched generate {}\n{}", P::NAME, terminal::columns(&rows, |_| false));
    }
    text
}

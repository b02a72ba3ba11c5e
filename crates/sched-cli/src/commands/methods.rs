//! `sched methods`.

use anyhow::Result;
use sched::{Family, Parameter};

use crate::terminal;

pub(super) fn run(only: Option<Family>) -> Result<()> {
    let families = Family::ALL.iter().filter(|&&family| only.is_none_or(|only| only == family));
    let sections: Vec<String> = families.map(|&family| section(family, only.is_some())).collect();
    let hint =
        if only.is_some() { "" } else { "\n`sched methods FAMILY` adds the parameters of `sched generate FAMILY`.\n" };
    terminal::show(&(sections.join("\n") + hint))
}

fn section(family: Family, with_generator: bool) -> String {
    let row = |parameter: &Parameter| {
        vec![format!("  --set {}={}", parameter.name(), parameter.default_value()), parameter.about().to_owned()]
    };
    let mut rows = Vec::new();
    for method in family.methods() {
        rows.push(vec![method.name.to_owned(), method.about.to_owned()]);
        rows.extend(method.parameters.iter().map(row));
    }
    let mut text = format!("{family}\n{}", terminal::columns(&rows, |_| false));
    if with_generator {
        let rows: Vec<_> = family.generator().iter().map(row).collect();
        text += &format!("\nsched generate {family}\n{}", terminal::columns(&rows, |_| false));
    }
    text
}

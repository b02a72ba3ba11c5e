//! Names this build by its sources, so that results of different builds are never mixed.

use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

fn add_sources(path: &Path, hasher: &mut Sha256) -> io::Result<()> {
    if path.is_file() {
        hasher.update(std::fs::read(path)?);
        return Ok(());
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| add_sources(entry, hasher))
}

fn main() -> io::Result<()> {
    // A package of this crate has no workspace around it, and its own lock file names the other crates.
    let crates = Path::new("../../crates").read_dir().into_iter().flatten().map(|entry| Ok(entry?.path().join("src")));
    let mut sources = crates.collect::<io::Result<Vec<_>>>()?;
    sources.sort();
    sources.extend(["src".into(), "../python".into(), "../../Cargo.lock".into(), "Cargo.lock".into()]);
    let mut hasher = Sha256::new();
    for source in sources.iter().filter(|source| source.exists()) {
        println!("cargo::rerun-if-changed={}", source.display());
        add_sources(source, &mut hasher)?;
    }
    let digest: String = hasher.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect();
    println!("cargo::rustc-env=SCHED_BUILD={digest}");
    Ok(())
}

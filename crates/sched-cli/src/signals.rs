//! Ctrl-C and its kin. The first signal ends the search and keeps its result; the second ends the process, but never in
//! mid-write. A signal that the process was started to ignore, as under `nohup`, stays ignored.

use std::sync::{Mutex, OnceLock, PoisonError};

use sched::Stop;

const INTERRUPTED: i32 = 130;

static WRITING: Mutex<()> = Mutex::new(());
static RECEIVED: OnceLock<&str> = OnceLock::new();

/// The switch that the first signal throws.
pub(crate) fn install() -> Stop {
    let stop = Stop::new();
    let thrown = stop.clone();
    let installed = listen(move |name| {
        if RECEIVED.set(name).is_err() {
            shielded(|| std::process::exit(INTERRUPTED));
        }
        thrown.request();
    });
    if let Err(error) = installed {
        tracing::warn!(%error, "Ctrl-C will not keep the best schedule");
    }
    stop
}

/// The first signal, in words.
pub(crate) fn received() -> Option<&'static str> {
    RECEIVED.get().copied()
}

/// Runs `work` to its end even if a second signal comes meanwhile.
pub(crate) fn shielded<T>(work: impl FnOnce() -> T) -> T {
    let _guard = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    work()
}

#[cfg(unix)]
fn listen(handler: impl Fn(&'static str) + Send + 'static) -> anyhow::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // Asking the system takes `unsafe`. Where /proc does not tell, a hangup is left as it is.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_heeded = |signal: i32| mask.map_or(signal != SIGHUP, |ignored| ignored >> (signal - 1) & 1 == 0);
    let names = [(SIGINT, "Ctrl-C"), (SIGTERM, "SIGTERM"), (SIGHUP, "a hangup")];
    let mut signals = signal_hook::iterator::Signals::new(names.iter().map(|own| own.0).filter(|&own| is_heeded(own)))?;
    let name = move |signal: i32| names.iter().find(|own| own.0 == signal).map(|own| own.1);
    std::thread::Builder::new().spawn(move || signals.forever().filter_map(name).for_each(handler))?;
    Ok(())
}

#[cfg(not(unix))]
fn listen(handler: impl Fn(&'static str) + Send + 'static) -> anyhow::Result<()> {
    Ok(ctrlc::set_handler(move || handler("Ctrl-C"))?)
}

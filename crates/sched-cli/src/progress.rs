//! The live line: best, bound and time left. It shows only on a terminal.

use std::fmt::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use sched::{Clock, Decimal, Progress};

pub(crate) struct LiveLine {
    bar: ProgressBar,
    latest: Arc<Mutex<Progress>>,
}

impl LiveLine {
    pub(crate) fn start(clock: Clock) -> Self {
        let latest = Arc::new(Mutex::new(Progress::default()));
        let shown = Arc::clone(&latest);
        let write = move |state: &ProgressState, line: &mut dyn Write| {
            let progress = *shown.lock().unwrap_or_else(PoisonError::into_inner);
            let value = |value: Option<Decimal>| match value {
                Some(value) if clock.start().is_some() => clock.span(value),
                Some(value) => value.to_string(),
                None => "-".to_owned(),
            };
            let time = match progress.deadline {
                Some(deadline) => {
                    format!("{:.1} s left", deadline.saturating_duration_since(Instant::now()).as_secs_f64())
                }
                None => format!("{:.1} s so far", state.elapsed().as_secs_f64()),
            };
            _ = write!(
                line,
                "best {}  bound {}  {time}  (Ctrl-C keeps the best)",
                value(progress.best),
                value(progress.bound)
            );
        };
        let style = ProgressStyle::with_template("{spinner} {search}")
            .expect("the template is valid")
            .with_key("search", write);
        // Logs would tear the line.
        let bar =
            if tracing::enabled!(tracing::Level::INFO) { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self { bar, latest }
    }

    pub(crate) fn show(&self, progress: Progress) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    pub(crate) fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

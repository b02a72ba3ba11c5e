//! What a caller can say about a file.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use jiff::civil::DateTime;
use sched_assembly_tree::Variant;
use sched_core::InputError;
use sched_core::toolkit::did_you_mean;
use sched_sheets::Dialect;

use crate::moment::this_minute;
use crate::wording::without_flags;

/// The format of a text file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own.
    Json,
    /// The nested bills of materials of Maghiar et al.
    Bom,
    /// The two-stage instances of Talens et al.
    Talens,
    /// FJSPLIB.
    Fjsp,
    /// The job shops with precedence graphs of Birgin et al.
    Dag,
    /// The job shops of OR-Library and JSPLib.
    Jsp,
    /// Taillard's job shops.
    Taillard,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Json, Self::Bom, Self::Talens, Self::Fjsp, Self::Dag, Self::Jsp, Self::Taillard];

    /// What it is parsed from.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Bom => "bom",
            Self::Talens => "talens",
            Self::Fjsp => "fjsp",
            Self::Dag => "dag",
            Self::Jsp => "jsp",
            Self::Taillard => "taillard",
        }
    }
}

impl FromStr for Format {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let remedy = did_you_mean(name, Self::ALL.iter().map(|format| format.name()));
            InputError::new("--format", format!("unknown format `{name}`"), remedy)
        })
    }
}

type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// How to read a file. Each option is needed only where the file itself does not tell.
#[derive(Clone, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) start: Option<DateTime>,
    pub(crate) variant: Option<Variant>,
    pub(crate) dialect: Dialect,
    pub(crate) today: Option<DateTime>,
    command_line: Option<Listener>,
}

impl ReadOptions {
    /// Nothing is said.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the format of a text file.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Gives an assembly tree's time 0 a date. A workbook otherwise starts at its earliest release, or else now.
    pub fn start(self, start: DateTime) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Overrides an assembly tree's rules.
    pub fn variant(self, variant: Variant) -> Self {
        Self { variant: Some(variant), ..self }
    }

    /// Settles the `encoding`, `date_order`, `decimal` mark, `duration_unit`, `columns` and `sheets` of a workbook.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Takes this for the present, in place of the wall clock.
    pub fn today(self, today: DateTime) -> Self {
        Self { today: Some(today), ..self }
    }

    /// For the command: notes name flags, and `listener` is told each as it comes up, even if a fault follows.
    #[doc(hidden)]
    pub fn command_line(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { command_line: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn present(&self) -> DateTime {
        self.today.unwrap_or_else(this_minute)
    }

    /// Passes a note on, and returns it as the caller is to see it.
    pub(crate) fn tell(&self, note: &str) -> String {
        let Some(listener) = &self.command_line else { return without_flags(note) };
        listener(note);
        note.to_owned()
    }
}

impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadOptions").field("format", &self.format).field("start", &self.start).finish_non_exhaustive()
    }
}

//! Telling the job shops' text formats apart, by reading a text in each.

use std::cmp::Reverse;

use sched_core::InputError;
use sched_core::toolkit::Words;

use super::job_shop::{Claim, Reading, skip_titles};
use super::{flexible, or_library, taillard};
use crate::Instance;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Fjsp,
    Dag,
    DagWithJobs,
    Jsp,
    Taillard,
}

impl Form {
    const ALL: [Self; 5] = [Self::Fjsp, Self::Dag, Self::DagWithJobs, Self::Jsp, Self::Taillard];

    /// As `--format` spells it.
    fn name(self) -> &'static str {
        match self {
            Self::Fjsp => "fjsp",
            Self::Dag | Self::DagWithJobs => "dag",
            Self::Jsp => "jsp",
            Self::Taillard => "taillard",
        }
    }

    fn read(self, words: &mut Words<'_>) -> Result<Reading, InputError> {
        match self {
            Self::Fjsp => flexible::read_fjsp(words),
            Self::Dag => flexible::read_dag(words, false),
            Self::DagWithJobs => flexible::read_dag(words, true),
            Self::Jsp => or_library::read(words),
            Self::Taillard => taillard::read(words),
        }
    }

    /// The form that the first two lines of numbers suggest, or none if the text has no such start.
    fn likeliest(mut words: Words<'_>) -> Option<Self> {
        skip_titles(&mut words);
        let header: Vec<&str> = words.next_line().collect();
        let machines = header.get(1)?.parse().unwrap_or(0);
        words.skip_line();
        Some(match (header.len(), words.on_next_line()) {
            (3, 2) => Self::Dag,
            (3, 3) => Self::DagWithJobs,
            (2, length) if length % 2 == 0 && length / 2 == machines => Self::Jsp,
            (2, length) if length == machines => Self::Taillard,
            (5 | 6, _) => Self::Taillard,
            _ => Self::Fjsp,
        })
    }
}

struct Candidate {
    form: Form,
    instance: Instance,
    claim: Claim,
    note: Option<String>,
}

/// The readings in these forms, at least one, the strongest first. With none, the error of the form that came furthest.
fn candidates(words: &Words<'_>, forms: &[Form]) -> Result<Vec<Candidate>, (Form, InputError)> {
    let likeliest = Form::likeliest(words.clone());
    let (mut found, mut failures) = (Vec::new(), Vec::new());
    for &form in forms {
        let mut words = words.clone();
        let built = form
            .read(&mut words)
            .and_then(|Reading { shop, claim, note }| Ok(Candidate { form, instance: shop.build()?, claim, note }));
        match built {
            Ok(candidate) => found.push(candidate),
            // Either kind of arc can be misread as the other for many lines.
            Err(_) if form == if likeliest == Some(Form::DagWithJobs) { Form::Dag } else { Form::DagWithJobs } => {}
            Err(error) => failures.push((words.line(), form, error)),
        }
    }
    let is_unlikely = |form: Form| Some(form) != likeliest;
    found.sort_by_key(|candidate| (Reverse(candidate.claim), is_unlikely(candidate.form)));
    // A header of three numbers tells more than the distance does. One of two fits too many forms.
    let mut header = words.clone();
    skip_titles(&mut header);
    let is_ruled_out = |form: Form| header.on_next_line() == 3 && is_unlikely(form);
    match failures.into_iter().min_by_key(|&(line, form, _)| (is_ruled_out(form), Reverse(line), is_unlikely(form))) {
        Some((_, form, error)) if found.is_empty() => Err((form, error)),
        _ => Ok(found),
    }
}

/// Reads a text whose format is known, and has these forms.
pub(super) fn named(text: &str, forms: &[Form]) -> Result<Instance, InputError> {
    Ok(candidates(&Words::new(text), forms).map_err(|(_, error)| error)?.swap_remove(0).instance)
}

pub(super) fn by_content(text: &str) -> Result<(Instance, Vec<String>), InputError> {
    let words = Words::new(text);
    if Form::likeliest(words.clone()).is_none() {
        let cause = "this is neither JSON nor a known benchmark format";
        return Err(InputError::new("line 1", cause, "`sched example assembly-tree` prints a sample"));
    }
    let mut others = candidates(&words, &Form::ALL).map_err(|(form, error)| with_guess(form, error))?;
    let Candidate { form, instance, claim, note } = others.remove(0);
    // With many machines and short times, a damaged `fjsp` file still fits `jsp`, which has no counts to break.
    if form == Form::Jsp && flexible::has_job_lines(words.clone()) {
        candidates(&words, &[Form::Fjsp]).map_err(|(form, error)| with_guess(form, error))?;
    }
    let (name, mut notes) = (form.name(), Vec::from_iter(note));
    if claim == Claim::Weak {
        let cause = format!("the numbers fit `{name}`, but the file is not laid out as usual for that format");
        return Err(InputError::new("", cause, format!("if it is one, give --format {name}")));
    }
    for other in others.iter().filter(|other| other.claim > Claim::Weak).map(|other| other.form) {
        let (cause, remedy) = match other.name() {
            other if other == name => (
                "the arcs read both as `before after` and as `before after job`".to_owned(),
                "for the second, remove each arc's job".to_owned(),
            ),
            other => (
                format!("the file reads both as `{name}` and as `{other}`"),
                format!("say which with --format {name} or --format {other}"),
            ),
        };
        if claim != Claim::Overriding {
            return Err(InputError::new("", cause, remedy));
        }
        notes.push(format!("{cause}, and the first is taken; {remedy}"));
    }
    Ok((instance, notes))
}

/// A fault at a line makes sense only beside the format that was assumed.
fn with_guess(form: Form, error: InputError) -> InputError {
    match error.faults() {
        [fault] if fault.place.starts_with("line ") => {
            let remedy = format!("{} (read as `{}`; --format names another)", fault.remedy, form.name());
            InputError::new(&fault.place, &fault.cause, remedy)
        }
        _ => error,
    }
}

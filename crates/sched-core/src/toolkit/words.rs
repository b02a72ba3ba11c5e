//! Reading the plain-text benchmark formats: numbers between white space, with `#` comments.

use std::sync::Arc;

use crate::{Decimal, InputError};

/// The words of a text, each with its line. A clone is cheap, and reads on from the same place.
#[derive(Clone, Debug)]
pub struct Words<'a> {
    words: Arc<Vec<(usize, &'a str)>>,
    next: usize,
}

impl<'a> Words<'a> {
    /// Splits `text`.
    pub fn new(text: &'a str) -> Self {
        let lines = text.trim_start_matches('\u{feff}').lines().zip(1..).map(|(line, number)| {
            let content = line.split('#').next().unwrap_or_default();
            content
                .split(|c: char| c.is_whitespace() || c == '\u{1a}')
                .filter(|w| !w.is_empty())
                .map(move |w| (number, w))
        });
        Self { words: Arc::new(lines.flatten().collect()), next: 0 }
    }

    /// How many words are unread.
    pub fn remaining(&self) -> usize {
        self.words.len() - self.next
    }

    /// The unread words on the line of the next word.
    pub fn next_line(&self) -> impl Iterator<Item = &'a str> {
        let rest = &self.words[self.next..];
        rest.iter().take_while(|word| word.0 == rest[0].0).map(|word| word.1)
    }

    /// How many words are unread on the line of the next word.
    pub fn on_next_line(&self) -> usize {
        self.next_line().count()
    }

    /// Passes over those words.
    pub fn skip_line(&mut self) {
        self.next += self.on_next_line();
    }

    /// The line of the word last read.
    pub fn line(&self) -> usize {
        self.words.get(self.next.saturating_sub(1)).map_or(1, |word| word.0)
    }

    /// Whether the word last read is the last of its line.
    pub fn ends_line(&self) -> bool {
        self.words.get(self.next).is_none_or(|word| word.0 > self.line())
    }

    /// An error at the word last read.
    pub fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(format_args!("line {}", self.line()), cause, remedy)
    }

    /// The next word as a non-negative number, which is `what`.
    pub fn number(&mut self, what: &str) -> Result<Decimal, InputError> {
        let Some(&(_, word)) = self.words.get(self.next) else {
            let remedy = "it may have been cut off, or an earlier count is too high";
            return Err(self.fault(format!("the file ends where {what} should follow"), remedy));
        };
        self.next += 1;
        word.parse().ok().filter(|number| *number >= Decimal::ZERO).ok_or_else(|| {
            let shown: String = word.chars().take(40).collect();
            self.fault(format!("{what} is `{shown}`"), "give a non-negative number of up to 18 digits")
        })
    }

    /// The next word as a whole number from `least` to `most`, which is `what`.
    pub fn whole(&mut self, what: &str, least: usize, most: usize) -> Result<usize, InputError> {
        let number = self.number(what)?;
        let whole = number.to_integer().and_then(|whole| usize::try_from(whole).ok());
        whole.filter(|whole| (least..=most).contains(whole)).ok_or_else(|| {
            self.fault(format!("{what} is {number}"), format!("give a whole number from {least} to {most}"))
        })
    }

    /// An error if words are left.
    pub fn finish(mut self) -> Result<(), InputError> {
        if self.remaining() == 0 {
            return Ok(());
        }
        self.next += 1;
        Err(self.fault("there is more than the counts announce", "raise the count that is too low, or remove the rest"))
    }
}

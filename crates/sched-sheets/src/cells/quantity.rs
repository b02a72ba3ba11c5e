//! Units of quantity, such as `pcs`, `dozen` and `kg`.

use crate::text::folded;
use crate::vocabulary;

const PIECES: &str = "pcs";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    /// As it was written.
    pub(crate) name: String,
    /// Units of one kind can be converted.
    pub(crate) kind: String,
    pub(crate) size: f64,
    /// Whether a part of one can be made.
    pub(crate) is_divisible: bool,
}

impl Unit {
    pub(crate) fn known(name: &str) -> Option<Self> {
        let (size, kind) = vocabulary::meaning("unit", name)?.split_once(' ')?;
        Some(Self {
            name: name.to_owned(),
            kind: kind.to_owned(),
            size: size.parse().ok()?,
            is_divisible: kind != PIECES,
        })
    }

    /// Any other word, such as `box`, is a kind of its own.
    pub(crate) fn named(name: &str) -> Self {
        Self::known(name).unwrap_or_else(|| Self {
            name: name.to_owned(),
            kind: folded(name),
            size: 1.0,
            is_divisible: false,
        })
    }

    pub(crate) fn is_counted(&self) -> bool {
        self.kind == PIECES
    }

    /// The unit to keep an item in that is first met in this one: single pieces, and not dozens.
    pub(crate) fn base(self) -> Self {
        if self.is_counted() { Self { name: PIECES.into(), size: 1.0, ..self } } else { self }
    }
}

/// A cell such as `12.5 kg`, as its number and its unit. `10k` and `3 C` are left alone.
pub(crate) fn split(text: &str) -> Option<(&str, Unit)> {
    let (number, name) = text.split_at(text.find(char::is_alphabetic).filter(|&at| at > 0)?);
    Some((number.trim_end(), Unit::known(name).filter(|unit| !unit.is_counted() || unit.size <= 12.0)?))
}

//! What a time is for, as a header or a cell states it: `min`, `min/100`, `pcs/h`, `hours per batch`.

use super::{duration, quantity};
use crate::text::narrowed;
use crate::vocabulary;

/// The work that a number stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Per {
    /// It is the time for so many units.
    Units(f64),
    /// It is the time for a batch of any size.
    Batch,
    /// It counts units, in lots of this size, that are made in the unit of time.
    Rate(f64),
    /// It is none of these, such as `pcs/shift` or `1/100 h`.
    Unclear,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Measure {
    /// The seconds in its unit of time.
    pub(crate) unit: Option<f64>,
    pub(crate) per: Option<Per>,
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Word(String),
    Number(f64),
    Per,
    Bracket,
}

fn tokens(text: &str) -> Vec<Token> {
    let letters: Vec<char> = narrowed(text).chars().take(200).collect();
    let is_number = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let runs = letters.chunk_by(|&a, &b| a.is_alphabetic() && b.is_alphabetic() || is_number(a) && is_number(b));
    let token = |run: &[char]| {
        let text: String = run.iter().collect();
        match run[0] {
            '/' => Some(Token::Per),
            '(' | ')' | '[' | ']' => Some(Token::Bracket),
            c if c.is_alphabetic() => Some(if vocabulary::is("per", &text) { Token::Per } else { Token::Word(text) }),
            c if is_number(c) => {
                let digits = text.trim_matches(['.', ',']);
                let is_grouped =
                    !digits.starts_with('0') && digits.split(['.', ',']).skip(1).all(|group| group.len() == 3);
                if is_grouped { digits.replace(['.', ','], "") } else { digits.replace(',', ".") }
                    .parse()
                    .ok()
                    .map(Token::Number)
            }
            _ => None,
        }
    };
    let mut tokens: Vec<Token> = runs.filter_map(token).collect();
    // A space may group thousands, as in `1 000`.
    tokens.dedup_by(|next, first| match (next, first) {
        (Token::Number(0.0), Token::Number(first)) => {
            *first *= 1000.0;
            true
        }
        _ => false,
    });
    tokens
}

impl Token {
    fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    fn seconds(&self) -> Option<f64> {
        duration::unit(self.word()?)
    }

    /// The pieces in `dozen`, and 1 for any other unit of quantity.
    fn pieces(&self) -> Option<f64> {
        quantity::Unit::known(self.word()?).map(|unit| if unit.is_counted() { unit.size } else { 1.0 })
    }
}

/// What stands on both sides of a `/` or a `per`.
fn ratio(left: &[Token], right: &[Token]) -> Measure {
    let (number, right) = match right {
        [Token::Number(number), rest @ ..] => (Some(*number), rest),
        _ => (None, right),
    };
    let (unit, next) = (left.last().and_then(Token::seconds), right.first());
    let says = |words: &[&str]| {
        next.and_then(Token::word).is_some_and(|word| words.iter().any(|own| word.eq_ignore_ascii_case(own)))
    };
    let is_length = unit.is_some() && says(&["m", "mm"]);
    let per = match next.and_then(Token::seconds).filter(|_| !is_length) {
        // A day may be 24 hours or a shift; `min/h` and `1/100 h` are no rates; `h/M` may be for a metre or a thousand.
        Some(seconds) if seconds > 3600.0 => Per::Unclear,
        Some(_) if unit.is_some() && left.last().and_then(Token::pieces).is_none() => Per::Unclear,
        Some(_) if number.is_some() && matches!(left.last(), Some(Token::Number(_))) => Per::Unclear,
        Some(seconds) => {
            let lot = match left {
                [.., Token::Number(lot), Token::Word(_)] => *lot,
                _ => left.last().and_then(Token::pieces).unwrap_or(1.0),
            };
            return Measure { unit: Some(seconds * number.unwrap_or(1.0)), per: Some(Per::Rate(lot)) };
        }
        None if says(&["shift", "schicht", "poste", "turno"]) || next.and_then(Token::word) == Some("M") => {
            Per::Unclear
        }
        None if next.and_then(Token::word).is_some_and(|word| vocabulary::is("batch", word)) => Per::Batch,
        None => match (number, next.and_then(Token::pieces)) {
            (None, None) => return Measure { unit, per: None },
            (number, pieces) => Per::Units(number.unwrap_or(1.0) * pieces.unwrap_or(1.0)),
        },
    };
    Measure { unit, per: Some(if per == Per::Units(0.0) { Per::Unclear } else { per }) }
}

impl Measure {
    /// What a header, or the end of a cell, states. `plain_unit` is the unit that it has if it is no ratio.
    pub(crate) fn stated(text: &str, plain_unit: Option<f64>) -> Self {
        let tokens = tokens(text);
        if tokens.iter().filter_map(Token::word).any(|word| ["pph", "uph"].contains(&word.to_lowercase().as_str())) {
            return Self { unit: Some(3600.0), per: Some(Per::Rate(1.0)) };
        }
        let slashes = (0..tokens.len()).filter(|&at| tokens[at] == Token::Per);
        let ratios: Vec<Self> = slashes.map(|at| ratio(&tokens[..at], &tokens[at + 1..])).collect();
        let unit = plain_unit.or_else(|| ratios.iter().find_map(|ratio| ratio.unit));
        // In `Time per unit (min/100)`, the remark has the last word.
        let mut stated = ratios.iter().rev().filter(|ratio| ratio.per.is_some());
        match stated.clone().find(|ratio| ratio.per != Some(Per::Units(1.0))).or(stated.next()) {
            Some(rate @ Self { per: Some(Per::Rate(_)), .. }) => *rate,
            Some(ratio) => Self { unit, per: ratio.per },
            None => {
                let remark: Vec<&Token> = tokens.iter().skip_while(|token| **token != Token::Bracket).collect();
                let per = remark.windows(2).find_map(|pair| match pair {
                    [Token::Number(number), next]
                        if *number > 0.0 && next.seconds().is_none() && next.pieces().is_some() =>
                    {
                        Some(Per::Units(*number))
                    }
                    [Token::Number(_), _] => Some(Per::Unclear),
                    _ => None,
                });
                Self { unit: unit.or_else(|| per.and(remark.iter().find_map(|token| token.seconds()))), per }
            }
        }
    }

    /// Whether a header says nothing but its measure, as `Pieces per hour`, `Rate (pcs/h)` and `min/100` do.
    pub(crate) fn is_all_of(self, header: &str) -> bool {
        let is_plain = |token: &Token| {
            token.word().is_none_or(|word| {
                token.seconds().or(token.pieces()).is_some()
                    || ["rate", "quantity"].iter().any(|what| vocabulary::is(what, word))
                    || ["run", "production", "pph", "uph"].contains(&word.to_lowercase().as_str())
            })
        };
        let tokens = tokens(header);
        // `Rate per hour` is usually money.
        let names_its_units = !matches!(self.per, Some(Per::Rate(_)))
            || tokens.iter().any(|token| {
                token.word().is_some_and(|word| !word.eq_ignore_ascii_case("rate")) && token.seconds().is_none()
            });
        self.unit.is_some()
            && matches!(self.per, Some(Per::Units(_) | Per::Rate(_)))
            && tokens.iter().all(is_plain)
            && names_its_units
    }
}

/// A header up to its `per 100` or `/h`.
pub(crate) fn without_ratio(header: &str) -> String {
    let tokens = tokens(header);
    tokens.iter().map_while(Token::word).filter(|word| duration::unit(word).is_none()).collect()
}

/// A cell such as `48 min/100` or `30 pcs/h`, as its amount and the rest.
pub(crate) fn split(text: &str) -> Option<(&str, &str)> {
    let at = text.find(|c: char| c.is_alphabetic() || c == '/')?;
    let is_ratio = Measure::stated(&text[at..], None).per.is_some() || tokens(text).contains(&Token::Per);
    is_ratio.then(|| text.split_at(at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_a_time_for_some_units_or_a_rate() {
        let cases = [
            ("Unit time (min/pc)", 60.0, Per::Units(1.0)),
            ("Time per unit (min/100)", 60.0, Per::Units(100.0)),
            ("Hours per 1,000 pcs", 3600.0, Per::Units(1000.0)),
            ("Temps (h/1 000)", 3600.0, Per::Units(1000.0)),
            ("Run (min, 50 pcs)", 60.0, Per::Units(50.0)),
            ("s/dozen", 1.0, Per::Units(12.0)),
            ("min/m", 60.0, Per::Units(1.0)),
            ("min per batch", 60.0, Per::Batch),
            ("Unit time (pcs/h)", 3600.0, Per::Rate(1.0)),
            ("Leistung (Stk./Std.)", 3600.0, Per::Rate(1.0)),
            ("Speed (m/min)", 60.0, Per::Rate(1.0)),
            ("1000 pcs per 8 h", 28_800.0, Per::Rate(1000.0)),
        ];
        for (text, unit, per) in cases {
            assert_eq!(Measure::stated(text, None), Measure { unit: Some(unit), per: Some(per) }, "{text}");
        }
        for text in ["Time (pcs/day)", "Time (pcs/shift)", "Time (1/100 h)", "Time (0.01 h)", "Time (hrs/M)", "min/0"] {
            assert_eq!(Measure::stated(text, None).per, Some(Per::Unclear), "{text}");
        }
    }
}

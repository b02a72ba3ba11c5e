//! Numbers as text, with either decimal mark and any grouping of thousands.

use super::{Unreadable, unreadable};
use crate::DecimalMark;

/// What is known about the point and the comma in one column: whether each marks decimals.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks([Option<bool>; 2]);

impl Marks {
    pub(crate) fn stated(mark: DecimalMark) -> Self {
        Self([Some(mark == DecimalMark::Point), Some(mark == DecimalMark::Comma)])
    }

    /// What these texts show of the very marks that they use. A point is taken as decimal unless the file is of a
    /// kind that is saved where the comma is.
    pub(crate) fn shown_by<'a>(texts: impl Iterator<Item = &'a str>, suspects_point: bool) -> Self {
        let mut seen = [[false; 2]; 2];
        for digits in texts.map(|text| compact(text.trim_end_matches(|c: char| !c.is_ascii_digit()))) {
            if let ([Some(_), None], decimal) | ([None, Some(_)], decimal) =
                (readings(&digits), usize::from(readings(&digits)[0].is_none()))
            {
                seen[decimal][1] |= digits.contains(MARKS[decimal]);
                seen[1 - decimal][0] |= digits.contains(MARKS[1 - decimal]);
            }
        }
        let mut marks = seen.map(|[groups, is_decimal]| (groups != is_decimal).then_some(is_decimal));
        if !suspects_point && seen[0] == [false; 2] && !seen[1][1] {
            marks[0] = Some(true);
        }
        Self(marks)
    }
}

const MARKS: [char; 2] = ['.', ','];

/// Without the spaces and apostrophes that group thousands.
fn compact(text: &str) -> String {
    let text = crate::text::narrowed(text);
    let parts: Vec<&str> = text.trim().split([' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_group = |part: &&str| part.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if parts[1..].iter().all(is_group) { parts.concat() } else { text.clone() }.replace('−', "-")
}

/// The number if the point marks decimals, and if the comma does.
fn readings(text: &str) -> [Option<f64>; 2] {
    [0, 1].map(|decimal| {
        let (whole, fraction) = text.split_once(MARKS[decimal]).unwrap_or((text, ""));
        let groups: Vec<&str> = whole.trim_start_matches(['-', '+']).split(MARKS[1 - decimal]).collect();
        let is_first = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_grouped = groups.len() == 1 || is_first && groups[1..].iter().all(|group| group.len() == 3);
        let plain = whole.replace(MARKS[1 - decimal], "") + if fraction.is_empty() { "" } else { "." } + fraction;
        plain.parse().ok().filter(|number: &f64| is_grouped && number.is_finite())
    })
}

pub(crate) fn parse(text: &str, marks: Marks) -> Result<f64, Unreadable> {
    let digits = compact(text);
    match readings(&digits) {
        [Some(point), Some(comma)] if point != comma => {
            let used = usize::from(digits.contains(','));
            let is_decimal = marks.0[used].ok_or_else(|| {
                let remedy = format!("give --decimal point for {point}, or --decimal comma for {comma}");
                unreadable(format!("can be {point} or {comma}"), remedy)
            })?;
            Ok(if is_decimal == (used == 0) { point } else { comma })
        }
        [Some(number), _] | [_, Some(number)] => Ok(number),
        [None, None] => Err(unreadable("is not a number", "write it like 12 or 0.5")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_reading_needs_no_help() {
        let cases = [
            ("0,5", 0.5),
            ("0,125", 0.125),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1 234", 1234.0),
            ("1'234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1E+3", 1000.0),
            ("1234,567", 1234.567),
            ("-2", -2.0),
            ("０．５", 0.5),
        ];
        for (text, number) in cases {
            assert_eq!(parse(text, Marks::default()), Ok(number), "{text}");
        }
        for text in ["", "NaN", "inf", "1,2,3", "1 2", "ten"] {
            assert!(parse(text, Marks::default()).is_err(), "{text}");
        }
    }

    #[test]
    fn only_the_same_mark_in_its_column_settles_a_number_with_two() {
        let read = |text: &str, others: &[&str], suspects_point| {
            parse(text, Marks::shown_by(others.iter().copied(), suspects_point)).ok()
        };
        assert_eq!(read("1,234", &["0,5 h"], true), Some(1.234));
        assert_eq!(read("1,234", &["2,000,000"], false), Some(1234.0));
        assert_eq!(read("1,234", &["0.5"], false), None);
        assert_eq!(read("1.234", &["7"], false), Some(1.234));
        assert_eq!(read("1.234", &["7"], true), None);
        assert_eq!(parse("1.234", Marks::stated(DecimalMark::Comma)), Ok(1234.0));
    }
}

//! Keeping text in a CSV file from being run as a formula.
//!
//! A spreadsheet may split the file on another delimiter than ours, or at a line break within a field. So any part of a
//! text can come to open a cell, and each that would then be a formula gets an apostrophe before it.

const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
const SEPARATORS: [char; 5] = [';', '|', '\t', '\n', '\r'];

fn needs_apostrophe(text: &str, is_first: bool) -> bool {
    let is_passed_over =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '"' | '\'' | '\u{200b}' | '\u{feff}');
    // A spreadsheet drops the apostrophe that opens a field, so one of the text's own is doubled.
    is_first && text.trim_start_matches(' ').starts_with(['\'', '\t', '\r'])
        || text.trim_start_matches(is_passed_over).starts_with(FORMULA_STARTS)
}

fn parts(text: &str) -> impl Iterator<Item = (&str, bool)> {
    text.split_inclusive(SEPARATORS).enumerate().map(|(index, part)| (part, index == 0))
}

pub(crate) fn escaped(text: &str) -> String {
    parts(text).flat_map(|(part, is_first)| [if needs_apostrophe(part, is_first) { "'" } else { "" }, part]).collect()
}

pub(crate) fn unescaped(text: &str) -> String {
    parts(text)
        .map(|(part, is_first)| part.strip_prefix('\'').filter(|rest| needs_apostrophe(rest, is_first)).unwrap_or(part))
        .collect()
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::Random;

    use super::*;

    #[test]
    fn no_part_opens_a_formula_and_the_text_comes_back() {
        assert_eq!(escaped("a;=1+1;b\n\u{a0}@c;d-e"), "a;'=1+1;b\n'\u{a0}@c;d-e");
        let (mut random, letters) = (Random::new(0, 0), ['a', '=', '-', ';', '\n', '\t', '\'', '"', ' ', '\u{a0}']);
        for _ in 0..5000 {
            let text: String = (0..6).map(|_| random.pick(&letters)).collect();
            let safe = escaped(&text);
            let opens_formula = |cell: &str| cell.trim_start_matches(['"', ' ', '\u{a0}']).starts_with(['=', '-']);
            assert!(!safe.split([';', '\n', '\t']).any(opens_formula), "{safe:?}");
            assert_eq!(unescaped(&safe), text);
        }
    }
}

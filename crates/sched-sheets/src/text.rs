//! A cell's text without what does not matter to a comparison.

use unicode_normalization::UnicodeNormalization;

/// A text without the spaces around it, invisible ones included.
pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}' | '\0'))
}

/// A text with the full-width letters and digits of East Asian keyboards as plain ones.
pub(crate) fn narrowed(text: &str) -> String {
    text.chars()
        .map(|c| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xFEE0) as u8) } else { c })
        .collect()
}

/// The letters and digits of a sheet's name or a header, in lower case and without accents.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    text.replace('°', "o").nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

//! Sets of days of the week, such as `Mon-Fri`, `Sat, Sun` and `lundi au vendredi`.

use super::{Unreadable, unreadable};
use crate::text::folded;
use crate::vocabulary::{self, Term};

/// For each day from Monday, whether it is in the set.
pub(crate) type Weekdays = [bool; 7];

/// The day that a word of at least two letters names, from Monday as 0.
fn number_in(language: &[Term], word: &str) -> Option<usize> {
    let word = folded(word);
    language
        .iter()
        .position(|name| word.len() >= 2 && (name.key.starts_with(&word) || word.strip_suffix('s') == Some(&name.key)))
}

/// Whether a word names a day in any language.
pub(crate) fn is_day(word: &str) -> bool {
    vocabulary::languages("weekdays").any(|language| number_in(language, word).is_some())
}

fn named_set(text: &str) -> Option<Weekdays> {
    let marks = if text == "*" { "1111111" } else { vocabulary::meaning("days", text)? };
    Some(std::array::from_fn(|day| marks.as_bytes().get(day) == Some(&b'1')))
}

fn parse_in(language: &[Term], text: &str) -> Option<Weekdays> {
    let text = text
        .to_lowercase()
        .replace(['–', '—', '−'], "-")
        .replace("..", "-")
        .replace("every day", "daily")
        .replace('-', " - ");
    let words = text.split(|c: char| c.is_whitespace() || ",;/+&.".contains(c));
    let (mut days, mut last, mut is_range) = ([false; 7], None, false);
    for word in words.filter(|word| !word.is_empty() && !vocabulary::is("and", word) && !vocabulary::is("from", word)) {
        if word == "-" || vocabulary::is("until", word) {
            is_range = true;
        } else if let Some(set) = named_set(word) {
            days = std::array::from_fn(|day| days[day] || set[day]);
        } else {
            let day = number_in(language, word)?;
            let first = if std::mem::take(&mut is_range) { last? } else { day };
            (0..=(day + 7 - first) % 7).for_each(|step| days[(first + step) % 7] = true);
            last = Some(day);
        }
    }
    (!is_range && days != [false; 7]).then_some(days)
}

/// The `others` in its column tell the language of a `Do` or a `Di`, which are different days in different languages.
pub(crate) fn parse<'a>(text: &str, others: impl Iterator<Item = &'a str>) -> Result<Weekdays, Unreadable> {
    if let Some(set) = named_set(text.trim()) {
        return Ok(set);
    }
    let mut readings: Vec<_> =
        vocabulary::languages("weekdays").filter_map(|language| Some((language, parse_in(language, text)?))).collect();
    let agree = |readings: &[(_, Weekdays)]| readings.windows(2).all(|pair| pair[0].1 == pair[1].1);
    for other in others.take(200) {
        if agree(&readings) {
            break;
        }
        if readings.iter().any(|reading| parse_in(reading.0, other).is_some()) {
            readings.retain(|reading| parse_in(reading.0, other).is_some());
        }
    }
    match readings.first() {
        Some(reading) if agree(&readings) => Ok(reading.1),
        Some(_) => Err(unreadable("is another day in another language", "write three letters of each day")),
        None => Err(unreadable("names no days of the week", "write it like Mon-Fri, Sat or Mon, Wed, or as a date")),
    }
}

pub(crate) fn show(days: Weekdays) -> String {
    let name = |day: usize| &vocabulary::terms("weekdays")[day].text[..3];
    let listed: Vec<usize> = (0..7).filter(|&day| days[day]).collect();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", name(*first), name(*last)),
        _ => name(run[0]).to_owned(),
    };
    listed.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_may_wrap_around_the_week() {
        let cases = [
            ("MON – fri", "Mon-Fri"),
            ("Monday to Friday", "Mon-Fri"),
            ("Fri-Mon", "Mon, Fri-Sun"),
            ("Mo, We/Thurs", "Mon, Wed-Thu"),
            ("daily", "Mon-Sun"),
            ("Mo-Do", "Mon-Thu"),
            ("Montag bis Freitag", "Mon-Fri"),
            ("du lundi au vendredi", "Mon-Fri"),
            ("mié y sábado", "Wed, Sat"),
            ("L-V", "Mon-Fri"),
        ];
        for (text, shown) in cases {
            assert_eq!(show(parse(text, std::iter::empty()).unwrap()), shown);
        }
        assert!(["Mon-", "-Fri", "M-F", "Mon-Fry", "Do"].iter().all(|text| parse(text, std::iter::empty()).is_err()));
    }

    #[test]
    fn the_rest_of_its_column_tells_a_day_s_language() {
        assert_eq!(show(parse("Do", ["Sa", "Mo-Mi"].into_iter()).unwrap()), "Thu");
        assert_eq!(show(parse("Do", ["Lu-Vi"].into_iter()).unwrap()), "Sun");
    }
}

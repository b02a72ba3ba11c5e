//! Sets of days of the week, such as `Mon-Fri` and `Sat, Sun`.

use super::{Unreadable, unreadable};

const NAMES: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// For each day from Monday, whether it is in the set.
pub(crate) type Weekdays = [bool; 7];

/// The day that a word of at least two letters names, from Monday as 0.
pub(crate) fn number(word: &str) -> Option<usize> {
    NAMES.iter().position(|name| {
        word.len() >= 2 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    })
}

pub(crate) fn parse(text: &str) -> Result<Weekdays, Unreadable> {
    let text = text
        .to_lowercase()
        .replace(['–', '—', '−'], "-")
        .replace("..", "-")
        .replace("every day", "daily")
        .replace('-', " - ");
    let words =
        text.split(|c: char| c.is_whitespace() || ",;/+&.".contains(c)).filter(|word| !["", "and"].contains(word));
    let (mut days, mut last, mut is_range) = ([false; 7], None, false);
    let no_days = || unreadable("names no days of the week", "write it like Mon-Fri, Sat or Mon, Wed");
    for word in words {
        match word {
            "-" | "to" | "through" | "thru" => is_range = true,
            "*" | "all" | "daily" => days = [true; 7],
            "weekdays" => days[..5].fill(true),
            "weekend" | "weekends" => days[5..].fill(true),
            _ => {
                let day = number(word).ok_or_else(no_days)?;
                let first = if std::mem::take(&mut is_range) { last.ok_or_else(no_days)? } else { day };
                (0..=(day + 7 - first) % 7).for_each(|step| days[(first + step) % 7] = true);
                last = Some(day);
            }
        }
    }
    if is_range || days == [false; 7] { Err(no_days()) } else { Ok(days) }
}

pub(crate) fn show(days: Weekdays) -> String {
    let listed: Vec<usize> = (0..7).filter(|&day| days[day]).collect();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", &NAMES[*first][..3], &NAMES[*last][..3]),
        _ => NAMES[run[0]][..3].to_owned(),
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
        ];
        for (text, shown) in cases {
            assert_eq!(show(parse(text).unwrap()), shown);
        }
        assert!(["Mon-", "-Fri", "M-F", "Mon-Fry"].iter().all(|text| parse(text).is_err()));
    }
}

//! Messages for a caller who has no command line. The crates below name an option by its flag, and programs may match
//! those messages, so they are put into this crate's words here.

/// Each flag that is not its option's name with hyphens.
const RENAMED: [(&str, &str); 4] =
    [("from", "previous"), ("column", "columns"), ("sheet", "sheets"), ("output", "save")];
const COMMANDS: [(&str, &str); 5] = [
    ("`sched example assembly-tree` prints a sample", "each family has an `example`"),
    ("`sched example minimal` shows", "in the template"),
    ("`sched example` writes a sample", "an `example` that is saved as a workbook shows how"),
    ("with `sched model`", "by saving the instance as .lp or .mps"),
    ("`cargo build --release --features highs`", "the feature `highs`"),
];

/// The same message, with `--date-order` as `` `date_order` ``. What it quotes from the user's file stays.
pub(crate) fn without_flags(message: &str) -> String {
    let message = COMMANDS.iter().fold(message.to_owned(), |text, (command, words)| text.replace(command, words));
    let own_words = |text: &str| text.split(' ').map(reworded).collect::<Vec<_>>().join(" ");
    let part = |(index, text): (usize, &str)| if index % 2 == 0 { own_words(text) } else { text.to_owned() };
    message.split('`').enumerate().map(part).collect::<Vec<_>>().join("`")
}

fn reworded(word: &str) -> String {
    let Some(rest) = word.strip_prefix("--").filter(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase())) else {
        return word.to_owned();
    };
    let (flag, punctuation) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(rest.len()));
    let name = RENAMED.iter().find(|entry| entry.0 == flag).map_or(flag, |entry| entry.1);
    format!("`{}`{punctuation}", name.replace('-', "_"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_options_and_the_users_text_stays() {
        assert_eq!(
            without_flags("`a --now` is after --now, so give --date-order dmy or leave out --from; 3 -- 4"),
            "`a --now` is after `now`, so give `date_order` dmy or leave out `previous`; 3 -- 4"
        );
    }
}

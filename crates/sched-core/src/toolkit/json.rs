//! Reading and writing our JSON files.

use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::{self, DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::error::Category;

use super::did_you_mean;
use crate::{Decimal, InputError};

const VERSION: u64 = 1;
/// Lists and objects that are longer than this are written an entry to a line.
const LINE_WIDTH: usize = 200;

/// The `version` field of a file that this release writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(inline, extend("const" = VERSION), description = "The format's version.")]
pub struct Version(#[serde(deserialize_with = "count")] u64);

impl Default for Version {
    fn default() -> Self {
        Self(VERSION)
    }
}

/// The fields that tell what a JSON file is.
#[derive(Debug, Deserialize)]
#[serde(expecting = "an object")]
pub struct Identity {
    /// The family that it names.
    pub problem: Option<String>,
    version: Option<Version>,
    /// Present in the root of a published bill of materials.
    pub operationid: Option<IgnoredAny>,
    /// Present in a schedule.
    pub tasks: Option<IgnoredAny>,
}

/// Tells what a JSON text is, refusing a later version by name.
pub fn identify(text: &str) -> Result<Identity, InputError> {
    let identity: Identity = parse(text)?;
    match identity.version {
        Some(Version(version)) if version != VERSION => Err(InputError::new(
            "version",
            format!("this is a version {version} file, and this release reads version {VERSION}"),
            if version > VERSION { "upgrade sched" } else { "set it to 1" },
        )),
        _ => Ok(identity),
    }
}

/// Reads one of our files, which must name `problem` if that is given.
pub fn read<T: DeserializeOwned>(text: &str, problem: Option<&str>) -> Result<T, InputError> {
    match (identify(text)?.problem, problem) {
        (Some(found), Some(wanted)) if found != wanted => {
            Err(InputError::new("problem", format!("it is `{found}`, not `{wanted}`"), "read it as that family"))
        }
        _ => parse(text),
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, InputError> {
    let text = text.trim_start_matches('\u{feff}');
    serde_json::from_str(text).map_err(|error| {
        // Tracking the path slows reading, so it is only done once reading has failed.
        let tracked = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        explain(&error, &tracked.err().map_or_else(String::new, |tracked| tracked.path().to_string()))
    })
}

/// Gives a parser's error its place and a remedy.
pub fn explain(error: &serde_json::Error, path: &str) -> InputError {
    let mut place = format!("line {}, column {}", error.line(), error.column());
    if path.len() > 1 && error.classify() == Category::Data {
        place += &format!(" ({path})");
    }
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    if message.starts_with("unknown ")
        && let Some((cause, known)) = message.rsplit_once(", expected ")
    {
        let word = cause.split('`').nth(1).unwrap_or_default();
        return InputError::new(
            place,
            cause.replace("variant", "value"),
            did_you_mean(word, known.split('`').skip(1).step_by(2)),
        );
    }
    let (cause, remedy) = match error.classify() {
        Category::Eof => ("the file ends too early", "it may have been cut off: save or copy it again"),
        _ if message.contains("too large") || message.contains("out of range") => (message, "use a coarser unit"),
        Category::Syntax | Category::Io => (message, "correct the JSON there"),
        _ if message.starts_with("missing field") => (message, "add it"),
        _ if message.starts_with("duplicate field") => (message, "keep one"),
        _ if message.ends_with("expected a string") => (message, "put it in double quotes"),
        _ if message.contains("string \"") && message.ends_with("a number") => (message, "write it without quotes"),
        _ => (message, "correct the value"),
    };
    InputError::new(place, cause.replace("expected struct ", "expected an object: "), remedy)
}

/// The JSON Schema of a file.
pub fn schema<T: JsonSchema>(title: &str) -> serde_json::Value {
    let mut schema = schemars::schema_for!(T);
    schema.insert("title".into(), title.into());
    schema.remove("description");
    schema.to_value()
}

/// Writes JSON with each small list or object on one line.
pub fn write(value: &impl Serialize) -> String {
    let compact = serde_json::to_string(value).expect("our files have only strings as keys");
    let mut text = String::with_capacity(compact.len() * 5 / 4);
    let broken = brackets_to_break(&compact);
    let (mut opened, mut stack, mut copied) = (0, Vec::new(), 0);
    let new_line =
        |text: &mut String, depth: usize| text.extend(["\n"].into_iter().chain(std::iter::repeat_n("  ", depth)));
    for (at, mark) in punctuation(&compact) {
        text += &compact[copied..at];
        copied = at + 1;
        if matches!(mark, b']' | b'}') && stack.pop() == Some(true) {
            new_line(&mut text, stack.len());
        }
        text.push(mark.into());
        if matches!(mark, b'[' | b'{') {
            stack.push(broken[opened]);
            opened += 1;
        }
        match mark {
            b'[' | b'{' | b',' if stack.last() == Some(&true) => new_line(&mut text, stack.len()),
            b',' | b':' => text.push(' '),
            _ => {}
        }
    }
    text + &compact[copied..] + "\n"
}

/// For each opening bracket, whether it is the outermost, or holds a long text with brackets of its own.
fn brackets_to_break(compact: &str) -> Vec<bool> {
    let (mut broken, mut open) = (Vec::new(), Vec::new());
    for (at, mark) in punctuation(compact) {
        if matches!(mark, b'[' | b'{') {
            open.push((broken.len(), at));
            broken.push(false);
        } else if matches!(mark, b']' | b'}')
            && let Some((index, from)) = open.pop()
        {
            broken[index] = open.is_empty() || at - from > LINE_WIDTH && broken.len() > index + 1;
        }
    }
    broken
}

/// The brackets, commas and colons outside strings.
pub fn punctuation(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut in_string, mut escaped) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ => {}
        }
        !in_string && matches!(byte, b'[' | b']' | b'{' | b'}' | b',' | b':')
    })
}

/// The default of a count.
pub fn one() -> u64 {
    1
}

/// Whether a count has its default.
pub fn is_one(count: &u64) -> bool {
    *count == 1
}

/// Whether a field has its type's default, and so need not be written.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Reads a whole number, which spreadsheets and Python may have written as `3.0`.
pub fn count<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    let number = Decimal::deserialize(deserializer)?;
    let count = number.to_integer().and_then(|whole| whole.try_into().ok());
    count.ok_or_else(|| de::Error::custom(format_args!("{number} is not a whole, non-negative number")))
}

/// Reads `null`, which many programs write for an absent field, as the default.
pub fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(deserializer: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or_default())
}

/// Reads an object as pairs, keeping their order and any repeats.
pub fn pairs<'de, D: Deserializer<'de>, V: Deserialize<'de>>(deserializer: D) -> Result<Vec<(String, V)>, D::Error> {
    struct Pairs<V>(PhantomData<V>);

    impl<'de, V: Deserialize<'de>> de::Visitor<'de> for Pairs<V> {
        type Value = Vec<(String, V)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    deserializer.deserialize_map(Pairs(PhantomData))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_leaves_strings_alone() {
        let value =
            serde_json::json!({"a": ["x\\", "\"[,:]{"], "b": vec![serde_json::json!({"k": "v".repeat(150)}); 2]});
        let text = write(&value);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap(), value);
        assert_eq!(text.lines().count(), 7);
    }
}

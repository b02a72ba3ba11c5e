//! Turning what a user wrote into indexes and ticks, collecting every fault on the way.

use std::collections::HashMap;
use std::fmt::Display;

use jiff::civil::DateTime;

use crate::{Clock, Decimal, Fault, InputError, Time, TimeUnit};

/// The most ticks that any time may have. Floats hold every such number exactly, so files do too.
pub const MAX_TIME: Time = 4_000_000_000_000_000;
/// Past this many faults, finding more (and their nearest names) only costs time.
const MOST_FAULTS: usize = 200;
const MOST_LISTED: usize = 30;

/// The faults found so far.
#[derive(Debug, Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    /// Notes a fault.
    pub fn add(&mut self, place: impl Display, cause: impl Into<String>, remedy: impl Into<String>) {
        if !self.is_full() {
            self.0.push(Fault { place: place.to_string(), cause: cause.into(), remedy: remedy.into() });
        }
    }

    /// The value of `result`, or `None` with its faults noted.
    pub fn take<T>(&mut self, result: Result<T, InputError>) -> Option<T> {
        result.map_err(|error| error.faults.into_iter().for_each(|f| self.add(f.place, f.cause, f.remedy))).ok()
    }

    /// Whether no more faults are noted.
    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_FAULTS
    }

    /// Notes a fault if a schedule could last longer than times can count. `terms` is how many times an objective
    /// may add up. The fault's place is the largest of the `parts`, each a kind, an id and its share of the sum.
    pub fn require_horizon<'a>(
        &mut self,
        horizon: i128,
        terms: i128,
        clock: Clock,
        parts: impl Iterator<Item = (&'a str, &'a str, f64)>,
    ) {
        let most = i128::from(MAX_TIME).min(1_000_000_000_000_000_000 / terms.max(1));
        if horizon > most {
            let largest = parts.reduce(|largest, part| if part.2 > largest.2 { part } else { largest });
            let place = largest.map(|(kind, id, _)| format!("{kind} `{id}`")).unwrap_or_default();
            let most = clock.decimal(most);
            let cause =
                format!("the times add up to more than {most}, the most that can be counted, and this adds the most");
            self.add(place, cause, "use a coarser time unit, fewer decimals, or smaller quantities and weights");
        }
    }

    /// An error of all the faults, if there are any. None are left.
    pub fn finish(&mut self) -> Result<(), InputError> {
        if self.0.is_empty() { Ok(()) } else { Err(InputError { faults: std::mem::take(&mut self.0) }) }
    }
}

/// A count with its noun: `1 job`, `2 jobs`.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = match noun.strip_suffix('y') {
        _ if count == 1 => noun.to_owned(),
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with("ch") => format!("{noun}es"),
        None => format!("{noun}s"),
    };
    format!("{count} {plural}")
}

/// A remedy for the unknown name `word`: the nearest of `known`, or the list if none is near.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let fold = |name: &str| -> String { name.trim().chars().take(64).flat_map(char::to_lowercase).collect() };
    let word = fold(word);
    let likeness = |name: &str| {
        let name = fold(name);
        strsim::normalized_damerau_levenshtein(&word, &name) + strsim::jaro_winkler(&word, &name)
    };
    let nearest = known.iter().take(5000).rev().map(|&name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        None => "there are none to choose from".into(),
        Some((likeness, name)) if likeness > 1.2 || known.len() > MOST_LISTED => format!("did you mean `{name}`?"),
        Some((_, name)) => format!("use one of {} (the nearest is `{name}`)", known.join(", ")),
    }
}

/// The index of each id of one kind.
#[derive(Debug)]
pub struct Ids<'a> {
    kind: &'static str,
    ids: Vec<&'a str>,
    index: HashMap<&'a str, usize>,
}

impl<'a> Ids<'a> {
    /// Numbers `ids` in order, noting those that repeat.
    pub fn new(kind: &'static str, ids: impl IntoIterator<Item = &'a str>, faults: &mut Faults) -> Self {
        let places = |first: usize, second: usize| format!("numbers {} and {}", first + 1, second + 1);
        Self::numbered(kind, ids.into_iter().collect(), places, faults)
    }

    /// As [`new`](Self::new), for ids that each come after that of the `parent` which lists them.
    pub fn nested(
        kind: &'static str,
        parent: &str,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
        faults: &mut Faults,
    ) -> Self {
        let (parents, ids): (Vec<&str>, Vec<&str>) = pairs.into_iter().unzip();
        let places = |first: usize, second: usize| match (parents[first], parents[second]) {
            (first, second) if first == second => format!("in {parent} `{first}`"),
            (first, second) => format!("in {parent} `{first}` and {parent} `{second}`"),
        };
        Self::numbered(kind, ids, places, faults)
    }

    fn numbered(
        kind: &'static str,
        ids: Vec<&'a str>,
        places: impl Fn(usize, usize) -> String,
        faults: &mut Faults,
    ) -> Self {
        let mut index = HashMap::with_capacity(ids.len());
        for (position, &id) in ids.iter().enumerate() {
            let first = *index.entry(id).or_insert(position);
            if first != position {
                let cause = format!("the id is used twice ({})", places(first, position));
                faults.add(format_args!("{kind} `{id}`"), cause, format!("list each {kind} once, with its own id"));
            }
        }
        Self { kind, ids, index }
    }

    /// The index of `id`, or `None` with a fault noted at `place`.
    pub fn find(&self, id: &str, place: impl Display, faults: &mut Faults) -> Option<usize> {
        let found = self.index.get(id).copied();
        if found.is_none() && !faults.is_full() {
            let remedy = format!("declare it, or correct it: {}", did_you_mean(id, self.ids.iter().copied()));
            faults.add(place, format!("unknown {} `{id}`", self.kind), remedy);
        }
        found
    }
}

/// What every instance says about itself.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// Its name.
    pub name: Option<String>,
    /// The meaning of its ticks.
    pub clock: Clock,
    /// What reading changed.
    pub notes: Vec<String>,
}

impl Header {
    /// Chooses the coarsest tick in which all of `times` are whole.
    pub fn new(name: Option<String>, unit: Option<TimeUnit>, times: impl IntoIterator<Item = Decimal>) -> Self {
        let (mut decimals, mut rounded) = (0, 0);
        times.into_iter().for_each(|time| {
            decimals = decimals.max(time.decimals());
            rounded += usize::from(time.was_rounded());
        });
        let note = (rounded > 0).then(|| format!("{} with more than six decimals rounded", counted(rounded, "time")));
        Self { name, clock: Clock { decimals, unit, start: None }, notes: note.into_iter().collect() }
    }

    /// Gives time 0 a date.
    pub fn starting(mut self, start: Option<DateTime>) -> Self {
        self.clock.start = start;
        self
    }

    /// A converter to this header's ticks.
    pub fn scale(&self) -> Scale {
        Scale(self.clock)
    }
}

/// Converts a user's times to ticks.
#[derive(Clone, Copy, Debug)]
pub struct Scale(Clock);

impl Scale {
    /// `value` in ticks, or 0 with a fault noted at `place`.
    #[inline]
    pub fn time(self, value: Decimal, place: impl Display, faults: &mut Faults) -> Time {
        let ticks = value.whole_ticks(self.0.decimals).unwrap_or_else(|| self.0.ticks(value));
        if ticks < 0 {
            faults.add(place, format!("{value} is negative"), "times start at 0");
        } else if ticks > MAX_TIME {
            let cause = format!("{value} is above {}, the most that can be counted", self.0.decimal(MAX_TIME));
            faults.add(place, cause, "use a coarser time unit or fewer decimals");
        } else {
            return ticks;
        }
        0
    }
}

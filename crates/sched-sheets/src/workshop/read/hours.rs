//! The sheets Shifts, Downtime and Holidays.

use jiff::civil::Date;

use super::Loader;
use super::schema::Found;
use crate::book::{Row, Value};
use crate::cells::weekdays::{self, Weekdays};
use crate::cells::{Unreadable, unreadable};
use crate::column::Column;
use crate::reader::{Read, Reader};
use crate::text::trimmed;
use crate::vocabulary;
use crate::workshop::model::{Days, Downtime, Holiday, Shift, Subject};

const DAY: i64 = 86_400;
const MOST_DAYS: i64 = 3660;

/// A date, or two with a dash, `..`, a slash or a word such as `to` between them.
fn dates(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<[Date; 2], Unreadable> {
    let mut date = |value: &Value| reader.moment(value, column).map(|moment| moment.at.date());
    let (Value::Text(text), Err(mut error)) = (value, date(value)) else { return date(value).map(|day| [day; 2]) };
    let words: Vec<&str> =
        text.split_whitespace().take(20).map(|word| if vocabulary::is("until", word) { "–" } else { word }).collect();
    let text = words[usize::from(words.first().is_some_and(|word| vocabulary::is("from", word)))..]
        .join(" ")
        .replace("..", "–");
    for (at, mark) in text.match_indices(['–', '—', '-', '/']).take(20) {
        match [&text[..at], &text[at + mark.len()..]].map(|half| date(&Value::Text(trimmed(half).into()))) {
            [Ok(first), Ok(last)] if last < first => return Err(unreadable("ends before it starts", "correct it")),
            [Ok(first), Ok(last)] if last.duration_since(first).as_secs() > MOST_DAYS * DAY => {
                return Err(unreadable("spans more than ten years", "give weekdays for hours that always hold"));
            }
            [Ok(first), Ok(last)] => return Ok([first, last]),
            halves => {
                error = halves
                    .into_iter()
                    .filter_map(Result::err)
                    .find(|own| own.remedy.contains("--date-order"))
                    .unwrap_or(error)
            }
        }
    }
    Err(error)
}

fn days(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<Vec<Days>, Unreadable> {
    let text = value.shown();
    if text.bytes().filter(u8::is_ascii_digit).count() < 4 {
        return weekdays::parse(&text, column.texts()).map(|days| vec![Days::Weekly(days)]);
    }
    dates(reader, value, column).map(|range| vec![Days::Dates(range)]).or_else(|error| {
        let list = text.split([',', ';']).map(|part| dates(reader, &Value::Text(part.into()), column).map(Days::Dates));
        list.collect::<Result<_, _>>().map_err(|_| error)
    })
}

/// The length of a shift, in which a bare number counts hours.
fn hours(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<i64, Unreadable> {
    let seconds = match reader.signed(value, column) {
        Ok(hours) if column.measure.unit.is_none() => hours * 3600.0,
        _ => reader.duration(value, column)?,
    };
    Some(seconds.round() as i64)
        .filter(|seconds| (1..=DAY).contains(seconds))
        .ok_or_else(|| unreadable("is no length of a shift", "give more than 0 and up to 24 hours, or remove the row"))
}

impl Loader<'_> {
    pub(super) fn shifts(&mut self, found: &Found<'_>) {
        let [machine, when, from, to, count, length] = found.get(["Machine", "Days", "From", "To", "Count", "Hours"]);
        if to.is_present() && length.is_present() {
            self.reader.notes.push(format!(
                "{}: `{}` is not used, since the shifts have an end",
                length.place(length.header_row),
                length.header
            ));
        }
        for &row in &found.rows {
            let (subjects, listed) = (self.subjects(row, machine), self.reader.required(row, when, days));
            let first = self.reader.required(row, from, Reader::time_of_day);
            let last = match to.is_present() {
                true => self.reader.required(row, to, Reader::time_of_day),
                false => {
                    self.reader.required(row, length, hours).zip(first).map(|(length, first)| (first + length) % DAY)
                }
            };
            let is_for_people = subjects.iter().any(|subject| matches!(subject, Subject::Resource(_)));
            if count.is_filled(row) && !is_for_people && !subjects.is_empty() {
                self.tally(
                    "counted machine",
                    row,
                    count,
                    "Count is not used for a machine, but only for one of the Resources",
                );
            }
            let count = if is_for_people { self.reader.optional(row, count, Reader::count) } else { None };
            let (Some(listed), Some(from), Some(to)) = (listed, first, last) else { continue };
            for subject in subjects {
                let count = count.filter(|_| matches!(subject, Subject::Resource(_)));
                self.shop.shifts.extend(listed.iter().map(|&days| Shift {
                    subject,
                    days,
                    from,
                    to,
                    count,
                    row: row.number,
                }));
            }
        }
        self.doubt_shifts(when);
    }

    /// A machine's own weekdays replace those of `*`, which one who adds a Saturday does not expect.
    fn doubt_shifts(&mut self, column: &Column<'_>) {
        let (shop, mut notes) = (&self.shop, Vec::new());
        let mut weeks = std::collections::HashMap::<Subject, (Weekdays, u32)>::new();
        for shift in &shop.shifts {
            if let Days::Weekly(days) = shift.days {
                let own = &mut weeks.entry(shift.subject).or_insert(([false; 7], shift.row)).0;
                *own = std::array::from_fn(|day| own[day] || days[day]);
            }
        }
        let common = weeks.get(&Subject::Machines).map(|week| week.0);
        for machine in (0..shop.machines.len()).filter(|&machine| !shop.machines[machine].is_unlimited) {
            let Some((&(own, row), common)) = weeks.get(&Subject::Machine(machine)).zip(common) else { continue };
            let lost: Weekdays = std::array::from_fn(|day| day < 5 && common[day] && !own[day]);
            if lost.contains(&true) {
                let (name, lost) = (shop.machine_name(machine), weekdays::show(lost));
                notes.push(("lost weekdays", row, format!("`{name}` does not work {lost}, since its own rows replace those of *; give it rows for those days too, or give a date to add hours once")));
            }
        }
        for shift in shop.shifts.iter().filter(|shift| matches!(shift.days, Days::Dates(_))) {
            let has_week = weeks.contains_key(&shift.subject)
                || common.is_some()
                    && matches!(shift.subject, Subject::Machine(machine) if !shop.machines[machine].is_unlimited);
            if weeks.is_empty() {
                notes.push((
                    "dates alone",
                    shift.row,
                    "no row gives weekdays, so what is named here works on its dates alone".into(),
                ));
                break;
            } else if !has_week && shift.count.is_none() {
                notes.push((
                    "idle date",
                    shift.row,
                    "these hours add nothing, since with no weekdays of its own it is always there".into(),
                ));
            }
        }
        notes
            .into_iter()
            .for_each(|(kind, number, text)| self.tally(kind, &Row { number, cells: Vec::new() }, column, text));
    }

    pub(super) fn downtime(&mut self, found: &Found<'_>) {
        let [machine, from, to, reason] = found.get(["Machine", "From", "To", "Reason"]);
        for &row in &found.rows {
            let (subjects, first) = (self.subjects(row, machine), self.reader.date(row, from, true));
            let read = self.reader.read(row, to, Reader::moment);
            if matches!(read, Read::Blank) {
                self.reader.fault(row, to, "To is empty", "say when the machine will run again, or your best guess");
            }
            let (Some(first), Some(last)) = (first, read.optional()) else { continue };
            // A date cell cannot tell midnight from no time. After a time of day, midnight is the likelier.
            let is_midnight =
                first.has_time && last.at > first.at && !matches!(row.get(to.index), Some(Value::Text(_)));
            let end = if is_midnight { last.at } else { last.or_end_of_day() };
            if !last.has_time && first.has_time && last.at > first.at {
                self.note(
                    row,
                    to,
                    format_args!(
                        "this downtime was taken to end at {}; write its time to be sure",
                        end.strftime("%F %R")
                    ),
                );
            }
            if end < first.at {
                self.reader.fault(row, to, "the downtime ends before it starts", "correct From or To");
            }
            let reason = row.get(reason.index).map(|value| trimmed(&value.shown()).to_owned());
            self.shop.downtime.extend(subjects.into_iter().map(|subject| Downtime {
                subject,
                from: first.at,
                to: end,
                reason: reason.clone(),
            }));
        }
    }

    pub(super) fn holidays(&mut self, found: &Found<'_>) {
        let [date, to, name] = found.get(["Date", "To", "Name"]);
        for &row in &found.rows {
            let range = row
                .get(date.index)
                .and_then(|value| dates(&mut self.reader, value, date).ok())
                .filter(|[first, last]| first < last);
            let (from, last) = match range {
                Some([first, last]) => (Some(first.into()), Some(crate::cells::date::Moment::of_cell(last.into()))),
                None => (self.reader.date(row, date, true).map(|moment| moment.at), self.reader.date(row, to, false)),
            };
            let Some(from) = from else { continue };
            let holiday = Holiday { from, last, name: self.optional_name(row, name) };
            if holiday.end() <= from {
                self.reader.fault(row, to, "the holiday ends before it starts", "correct Date or To");
            }
            self.shop.holidays.push(holiday);
        }
        if let Some(first) = found.rows.first().filter(|_| self.shop.shifts.is_empty()) {
            self.note(first, date, "holidays close only what has shifts, and nothing has; add a sheet Shifts");
        }
    }
}

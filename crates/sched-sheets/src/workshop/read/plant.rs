//! The sheets Machines, Resources and Changeovers, and the cells elsewhere that list machines or resources.

use std::collections::HashMap;

use super::Loader;
use super::schema::Found;
use crate::book::Row;
use crate::column::Column;
use crate::phrases::row_name;
use crate::reader::{Read, Reader};
use crate::vocabulary;
use crate::workshop::model::{Changeover, Need, Resource, Subject};

const MOST_RESOURCES: usize = 10_000;
const MOST_CHANGEOVERS: usize = 1_000_000;

/// The parts of a list, between these marks or the words of `conjunction`.
fn parts(text: &str, marks: &[char], conjunction: &str) -> Vec<String> {
    let split = |part: &str| {
        let words: Vec<&str> = part.split_whitespace().collect();
        // A single letter, as in `Bay O`, joins only what stands on both sides of it.
        let joins = |at: usize| at > 0 && at + 1 < words.len() && vocabulary::is(conjunction, words[at]);
        let positions: Vec<usize> = (0..words.len()).collect();
        positions
            .split(|&at| joins(at))
            .map(|run| run.iter().map(|&at| words[at]).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    text.split(marks).flat_map(split).filter(|part| !part.is_empty()).collect()
}

/// Puts needs in order, with one for each resource and phase.
pub(super) fn merge(needs: &mut Vec<Need>) {
    needs.sort_unstable_by_key(|need| (need.resource, need.is_setup_only));
    needs.dedup_by(|next, first| {
        let is_same = (next.resource, next.is_setup_only) == (first.resource, first.is_setup_only);
        first.amount += if is_same { next.amount } else { 0 };
        is_same
    });
}

impl Loader<'_> {
    /// Collects the names that stand in a cell of their own, which tell a list of machines from a name with a comma.
    pub(super) fn learn_machines(&mut self, machines: Option<&Found<'_>>, others: [Option<&Found<'_>>; 5]) {
        for found in machines.into_iter().chain(others.into_iter().flatten()) {
            let column = found.column("Machine");
            for name in found.rows.iter().filter_map(|row| self.reader.name(row.get(column.index)?, column).ok()) {
                self.single_machines.add(&name);
                if found.schema.name == "Machines" {
                    self.listed_machines.add(&name);
                }
            }
        }
    }

    /// The machines that a cell names: several only if each is named on its own elsewhere.
    pub(super) fn machine_list(&mut self, row: &Row, column: &Column<'_>) -> Vec<String> {
        let Some(name) = self.name(row, column) else { return Vec::new() };
        let text = row.get(column.index).map(|value| value.shown()).unwrap_or_default();
        let is_known = |part: &String| self.single_machines.find(part).is_some();
        let ways = [parts(&text, &[',', ';', '|', '\n'], "or"), parts(&text, &[',', ';', '|', '\n', '/'], "or")];
        if ways[1].len() < 2 || self.listed_machines.find(&name).is_some() {
            return vec![name];
        }
        if let Some(list) = ways.iter().find(|list| list.len() > 1 && list.iter().all(is_known)) {
            if column.is_reported.set(()).is_ok() {
                self.note(row, column, format_args!("`{name}` is read as a list of machines; if it is one machine, give it a row on a sheet Machines"));
            }
            return list.clone();
        }
        if ways[0].len() > 1 || ways[1].iter().any(is_known) {
            self.tally(
                "unlisted machines",
                row,
                column,
                format_args!("`{name}` is taken as one machine; if it is several, give each a row on a sheet Machines"),
            );
        }
        vec![name]
    }

    /// The machines or resources that a cell of Shifts, Downtime or Changeovers is for.
    pub(super) fn subjects(&mut self, row: &Row, column: &Column<'_>) -> Vec<Subject> {
        let whole = row.get(column.index).and_then(|value| self.reader.name(value, column).ok());
        let is_whole =
            |name: &String| self.shop.machine_names.find(name).or(self.shop.resource_names.find(name)).is_some();
        let names = whole.filter(is_whole).map_or_else(|| self.machine_list(row, column), |name| vec![name]);
        let mut subjects = Vec::new();
        for name in names {
            match (self.shop.machine_names.find(&name), self.shop.resource_names.find(&name)) {
                (Some(machine), _) => {
                    self.machine_mentions.add(machine, String::new);
                    subjects.push(Subject::Machine(machine));
                }
                (_, Some(resource)) => subjects.push(Subject::Resource(resource)),
                _ if name == "*" => subjects.push(Subject::Machines),
                _ if self.listed_machines.find(&name).is_some() => {}
                _ => self.unknown(row, column, format!("no routing uses a machine `{name}`"), |shop| {
                    sched_core::toolkit::did_you_mean(
                        &name,
                        shop.machine_names.list.iter().chain(&shop.resource_names.list).map(String::as_str),
                    )
                }),
            }
        }
        subjects
    }

    pub(super) fn resources(&mut self, found: &Found<'_>) {
        let ([resource, count, tool], mut rows) = (found.get(["Resource", "Count", "Tool"]), Vec::new());
        for &row in &found.rows {
            let (name, count, is_tool) = (
                self.name(row, resource),
                self.reader.required(row, count, Reader::count),
                self.reader.optional(row, tool, Reader::switch),
            );
            let Some(name) = name else { continue };
            if rows.len() == MOST_RESOURCES {
                return self.reader.fault(
                    row,
                    resource,
                    "there are more than 10,000 resources",
                    "list people of one skill as one resource, with their Count",
                );
            }
            match rows.get(self.shop.resource_names.add(&name)) {
                Some(&first) => self.reader.fault(
                    row,
                    resource,
                    format!("row {} has `{name}` too", row_name(first)),
                    "give it one row, with the whole Count",
                ),
                None => {
                    rows.push(row.number);
                    self.shop
                        .resources
                        .push(Resource { count: count.unwrap_or(u64::MAX), is_tool: is_tool == Some(true) });
                }
            }
        }
    }

    /// One entry of a list of needs: `Jig`, `2 Fitters`, `2 x Fitter` or `Fitter (2)`.
    fn need(&self, text: &str) -> Option<(usize, u64)> {
        let names = &self.shop.resource_names;
        let find = |name: &str| names.find(name.trim()).or_else(|| names.find(name.trim().strip_suffix('s')?));
        let is_times = |c: char| matches!(c, 'x' | 'X' | '×' | '*' | ':' | '(');
        let is_digit = |c: char| c.is_ascii_digit();
        let leading = || {
            let name = text.trim_start_matches(is_digit);
            Some((
                find(name).or_else(|| find(name.trim_start().strip_prefix(is_times)?))?,
                text[..text.len() - name.len()].parse().ok()?,
            ))
        };
        let trailing = || {
            let text = text.trim_end_matches(')');
            let name = text.trim_end_matches(is_digit);
            Some((find(name.trim_end().strip_suffix(is_times)?)?, text[name.len()..].parse().ok()?))
        };
        find(text).map(|resource| (resource, 1)).or_else(leading).or_else(trailing)
    }

    pub(super) fn needs(&mut self, found: &Found<'_>, row: &Row) -> Vec<Need> {
        let mut needs = Vec::new();
        for (column, is_setup_only) in found.get(["Needs", "Setup needs"]).into_iter().zip([false, true]) {
            let Some(whole) = self.optional_name(row, column) else { continue };
            let text = row.get(column.index).map(|value| value.shown()).unwrap_or_default();
            let ways =
                [vec![whole], parts(&text, &[',', ';', '\n'], ""), parts(&text, &[',', ';', '\n', '+', '&'], "and")];
            let list = ways.iter().find(|list| list.iter().all(|part| self.need(part).is_some())).unwrap_or(&ways[2]);
            for part in list {
                match self.need(part) {
                    Some((resource, amount @ 1..=1_000_000_000)) => {
                        needs.push(Need { resource, amount, is_setup_only })
                    }
                    Some(_) => self.reader.fault(
                        row,
                        column,
                        format!("`{part}` is no amount that can be needed"),
                        "give one from 1, or remove it",
                    ),
                    None if parts(part, &['/', '|'], "or").len() > 1 => self.reader.fault(
                        row,
                        column,
                        format!("`{part}` is a choice"),
                        "give each alternative a row of its own, with the same Step",
                    ),
                    None => self.unknown(row, column, format!("there is no resource `{part}`"), |shop| {
                        format!(
                            "add it to Resources, or correct it: {}",
                            shop.resource_names.nearest(part.trim_start_matches(|c: char| c.is_ascii_digit()))
                        )
                    }),
                }
            }
        }
        merge(&mut needs);
        needs
    }

    /// Once the shifts are read, since they may bring more people in.
    pub(super) fn refuse_needs_above_counts(&mut self) {
        let (shop, mut last_row) = (&self.shop, None);
        let most = crate::workshop::calendar::most_present(shop);
        let mut is_needed = vec![false; most.len()];
        for choice in shop.products.iter().flat_map(|product| &product.steps).flat_map(|step| &step.choices) {
            if last_row.replace(choice.row) == Some(choice.row) {
                continue;
            }
            for own in choice.needs.chunk_by(|a, b| a.resource == b.resource) {
                let (resource, amount): (_, u64) = (own[0].resource, own.iter().map(|need| need.amount).sum());
                let (name, column) = (
                    shop.resource_name(resource),
                    if own[own.len() - 1].is_setup_only { "Setup needs" } else { "Needs" },
                );
                is_needed[resource] = true;
                if shop.machine_names.find(name).is_some() {
                    self.reader.faults.add(
                        shop.place("Routings", column, choice.row),
                        format!("`{name}` is both a machine and a resource"),
                        "give one of them another name",
                    );
                } else if amount > most[resource] {
                    let remedy = if own.len() > 1 {
                        "raise its Count, or lower this: Setup needs come on top of Needs"
                    } else {
                        "raise its Count, or lower this"
                    };
                    self.reader.faults.add(
                        shop.place("Routings", column, choice.row),
                        format!("this needs {amount} of `{name}`, and there are never more than {}", most[resource]),
                        remedy,
                    );
                }
            }
        }
        let idle: Vec<&str> = (0..most.len())
            .filter(|&resource| !is_needed[resource])
            .map(|resource| shop.resource_name(resource))
            .collect();
        if !idle.is_empty() {
            self.reader.notes.push(format!(
                "Resources: no row of Routings has {} under Needs or Setup needs",
                crate::phrases::listed(&idle, crate::phrases::MOST_NAMED_IN_NOTE)
            ));
        }
    }

    pub(super) fn learn_families(&mut self) {
        for (product, name) in self.shop.products.iter().zip(&self.shop.product_names.list) {
            product.steps.iter().for_each(|step| _ = self.shop.families.add(step.family.as_ref().unwrap_or(name)));
        }
    }

    fn unknown_family(&mut self, row: &Row, column: &Column<'_>, name: &str) {
        self.unknown(row, column, format!("no routing has the family `{name}`"), |shop| shop.families.nearest(name));
    }

    pub(super) fn machines(&mut self, found: &Found<'_>, changeovers: Option<&Found<'_>>) {
        let ([machine, unlimited, family], mut rows) = (found.get(["Machine", "Unlimited", "Family"]), HashMap::new());
        // A machine may start in a state that no product leaves, such as `clean`, if a changeover leads from it.
        let mut states = crate::names::Names::default();
        changeovers.iter().flat_map(|found| found.column("From").texts()).for_each(|name| _ = states.add(name.trim()));
        for &row in &found.rows {
            let (name, is_unlimited) =
                (self.name(row, machine), self.reader.optional(row, unlimited, Reader::switch) == Some(true));
            let (Some(name), state) = (name, self.optional_name(row, family)) else { continue };
            let Some(own) = self.shop.machine_names.find(&name) else {
                self.tally("unused machine", row, machine, format_args!("no routing uses `{name}`"));
                continue;
            };
            self.machine_mentions.declare(own);
            let state = match state {
                Some(_) if changeovers.is_none() => {
                    self.tally("idle family", row, family, "Family is not used, since there is no sheet Changeovers");
                    None
                }
                Some(state) if self.shop.families.find(&state).or(states.find(&state)).is_none() => {
                    self.unknown_family(row, family, &state);
                    None
                }
                state => state.map(|state| self.shop.families.find_or_add(&state)),
            };
            let stated = &mut self.shop.machines[own];
            if let Some(first) =
                rows.insert(own, row.number).filter(|_| (stated.is_unlimited, stated.family) != (is_unlimited, state))
            {
                self.reader.fault(
                    row,
                    machine,
                    format!("row {} says something else of `{name}`", row_name(first)),
                    "remove one",
                );
            }
            (stated.is_unlimited, stated.family) = (is_unlimited, state);
        }
    }

    pub(super) fn changeovers(&mut self, found: &Found<'_>) {
        let ([machine, from, to, time], mut rows) = (found.get(["Machine", "From", "To", "Time"]), HashMap::new());
        for &row in &found.rows {
            if let Some(blank) = [machine, from, to].into_iter().find(|column| !column.is_filled(row)) {
                self.reader.fault(row, blank, format!("{} is empty", blank.name), "fill it in; * stands for any");
                continue;
            }
            let subjects = self.subjects(row, machine);
            let families = [from, to].map(|column| match self.name(row, column)? {
                name if name == "*" => Some(None),
                name => self.shop.families.find(&name).map(Some).or_else(|| {
                    self.unknown_family(row, column, &name);
                    None
                }),
            });
            let read = self.reader.read(row, time, Reader::duration);
            if matches!(read, Read::Blank) {
                self.reader.fault(row, time, "Time is empty", "fill it in, with 0 for no changeover");
            }
            let (Some(seconds), [Some(before), Some(after)]) = (read.optional(), families) else { continue };
            let length = self.milliseconds(row, time, seconds);
            for subject in subjects {
                let own = match subject {
                    Subject::Machine(own) if !self.shop.machines[own].is_unlimited => Some(own),
                    Subject::Machines => None,
                    _ => {
                        self.reader.fault(
                            row,
                            machine,
                            "neither a resource nor an unlimited machine has changeovers",
                            "remove the row",
                        );
                        continue;
                    }
                };
                match rows.insert((own, before, after), (row.number, length)) {
                    None if rows.len() > MOST_CHANGEOVERS => {
                        return self.reader.fault(
                            row,
                            machine,
                            "there are more than a million changeovers",
                            "group the products into families, or use *",
                        );
                    }
                    None => {
                        self.shop.changeovers.push(Changeover { machine: own, families: [before, after], time: length })
                    }
                    Some((_, same)) if same == length => {}
                    Some((first, _)) => self.reader.fault(
                        row,
                        time,
                        format!("row {} gives this changeover another time", row_name(first)),
                        "remove one",
                    ),
                }
            }
        }
    }
}

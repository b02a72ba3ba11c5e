//! From a builder to an instance.

use sched_core::toolkit::{Faults, Header, Ids, Precedence, Scale, counted};
use sched_core::{Decimal, InputError, Time};

use crate::shop::{Fixture, Order, Shop};
use crate::{Builder, Instance, Line};

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        validate(self)
    }
}

fn validate(stated: Builder) -> Result<Instance, InputError> {
    let mut faults = Faults::default();
    let header = Header::new(stated.name.clone(), stated.time_unit, times(&stated));
    let scale = header.scale();
    let (horizon, inspection) =
        (scale.time(stated.horizon, "horizon", &mut faults), scale.time(stated.inspection, "inspection", &mut faults));
    Ids::new("line", stated.lines.iter().map(|line| line.id.as_str()), &mut faults);
    let setups = stated.lines.iter().map(|line| setups(line, stated.models.len(), scale, &mut faults)).collect();
    let mut orders = orders(&stated, horizon, scale, &mut faults);
    let (mut fixtures, mut users) = (Vec::<Fixture>::new(), vec![0; stated.fixtures.len()]);
    orders.iter().filter_map(|order| order.fixture).for_each(|fixture| users[fixture] += 1);
    for (fixture, users) in stated.fixtures.iter().zip(users) {
        let mut time = |time, field| scale.time(time, format_args!("fixture `{}`, {field}", fixture.id), &mut faults);
        let first = fixtures.last().map_or(0, |last| last.copies.end);
        let copies = first..first + fixture.copies.min(users) as usize;
        fixtures.push(Fixture {
            copies,
            max_use: time(fixture.max_use, "max_use"),
            cooling: time(fixture.cooling, "cooling"),
        });
    }
    let arcs = orders.iter().zip(0..).filter_map(|(order, index)| Some((order.trial? as u32, index))).collect();
    let precedence = Precedence::new(orders.len(), arcs).unwrap_or_else(|cycle| {
        let spelled = Precedence::spell_cycle(&cycle, |order| &stated.orders[order].id);
        faults.add("trial", format!("the trials form a cycle: {spelled}"), "remove one of these links");
        Precedence::default()
    });
    faults.finish()?;
    for index in precedence.order() {
        let inspected = |trial: &Order| {
            trial.least_time().map_or(horizon + 1, |time| (trial.release + time + inspection).min(horizon + 1))
        };
        let after_trial = orders[index].trial.map_or(0, |trial| inspected(&orders[trial]));
        let order = &mut orders[index];
        order.release = order.release.max(after_trial);
        if let Some(fixture) = order.fixture.map(|fixture| &fixtures[fixture]) {
            order
                .times
                .iter_mut()
                .filter(|time| **time > fixture.max_use || fixture.copies.is_empty())
                .for_each(|time| *time = -1);
        }
    }
    let shop = Shop { orders, fixtures, models: stated.models.len(), setups, precedence, inspection, horizon };
    Ok(Instance { stated, shop, header })
}

fn times(stated: &Builder) -> impl Iterator<Item = Decimal> {
    let setups = stated.lines.iter().flat_map(|line| line.setups.iter().flatten().flatten()).copied();
    let fixtures = stated.fixtures.iter().flat_map(|fixture| [fixture.max_use, fixture.cooling]);
    let orders = stated
        .orders
        .iter()
        .flat_map(|order| order.times.iter().flatten().copied().chain([order.release]).chain(order.due));
    setups.chain(fixtures).chain(orders).chain([stated.horizon, stated.inspection])
}

fn setups(line: &Line, models: usize, scale: Scale, faults: &mut Faults) -> Vec<Time> {
    let (Some(rows), place) = (&line.setups, format_args!("line `{}`, setups", line.id)) else { return Vec::new() };
    if rows.len() != models || rows.iter().any(|row| row.len() != models) {
        faults.add(place, format!("it is not {models} by {models}"), "give a row and a column for each model");
    }
    rows.iter().flatten().map(|&setup| scale.time(setup, place, faults)).collect()
}

fn orders(stated: &Builder, horizon: Time, scale: Scale, faults: &mut Faults) -> Vec<Order> {
    let models = Ids::new("model", stated.models.iter().map(String::as_str), faults);
    let fixtures = Ids::new("fixture", stated.fixtures.iter().map(|fixture| fixture.id.as_str()), faults);
    let ids = Ids::new("order", stated.orders.iter().map(|order| order.id.as_str()), faults);
    let order = |order: &crate::Order| {
        let place = format_args!("order `{}`", order.id);
        if order.times.len() != stated.lines.len() {
            let remedy = format!("give a time or null for each of the {}", counted(stated.lines.len(), "line"));
            faults.add(place, format!("`times` has {}", counted(order.times.len(), "entry")), remedy);
        }
        if order.quantity.is_some_and(|quantity| quantity < Decimal::ZERO) {
            faults.add(place, "its quantity is negative", "give its number of units");
        }
        let mut time = |time, field| scale.time(time, format_args!("{place}, {field}"), faults);
        Order {
            release: time(order.release, "release"),
            due: order.due.map_or(horizon, |due| time(due, "due").min(horizon)),
            times: order.times.iter().map(|own| own.map_or(-1, |own| time(own, "times"))).collect(),
            model: models.find(&order.model, place, faults).unwrap_or(0),
            fixture: order.fixture.as_ref().and_then(|fixture| fixtures.find(fixture, place, faults)),
            trial: order.trial.as_ref().and_then(|trial| ids.find(trial, format_args!("{place}, trial"), faults)),
        }
    };
    stated.orders.iter().map(order).collect()
}

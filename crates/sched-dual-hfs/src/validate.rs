//! From a builder to an instance.

use sched_core::toolkit::{Faults, Header, Ids, Scale, counted};
use sched_core::{Decimal, InputError, Time};

use crate::setups::{Row, Setups};
use crate::shop::{Machine, Shop, Stage};
use crate::{Builder, Instance, builder};

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        validate(self)
    }
}

fn validate(mut stated: Builder) -> Result<Instance, InputError> {
    let (mut faults, count) = (Faults::default(), stated.products.len());
    let times = stated.machines().flat_map(|machine| {
        let setups =
            machine.setups.iter().flatten().flat_map(Row::decimals).chain(machine.first_setups.iter().flatten());
        machine.times.iter().flatten().chain(setups).copied()
    });
    let header = Header::new(stated.name.clone(), stated.time_unit, times);
    Ids::new("product", stated.products.iter().map(String::as_str), &mut faults);
    let by_line = stated.lines.iter().flat_map(|line| {
        line.stages.iter().flat_map(|stage| &stage.machines).map(|machine| (line.id.as_str(), machine.id.as_str()))
    });
    Ids::nested("machine", "line", by_line, &mut faults);
    if stated.lines.len() != 2 {
        faults.add("lines", format!("there are {}", stated.lines.len()), "give exactly two");
    }
    stated.machines().for_each(|machine| check_shape(machine, count, &mut faults));
    faults.finish()?;
    let mut shop =
        Shop { machines: Vec::new(), stages: Vec::new(), routes: vec![Default::default(); count], horizon: 0 };
    let mut horizon = 0;
    for (line, own) in stated.lines.iter_mut().enumerate() {
        for stage in &mut own.stages {
            let (index, first) = (shop.stages.len(), shop.machines.len());
            shop.machines.extend(
                stage.machines.iter_mut().map(|machine| in_ticks(machine, [line, index], header.scale(), &mut faults)),
            );
            let machines = &shop.machines[first..];
            let is_plain = !machines.is_empty()
                && machines.iter().all(|m| m.times == machines[0].times && m.setups.longest() == 0);
            shop.stages.push(Stage { line, machines: first..shop.machines.len(), is_plain });
            let longest_setup =
                shop.machines[first..].iter().map(|machine| machine.setups.longest()).max().unwrap_or(0);
            for product in 0..count {
                if let Some(longest) =
                    shop.eligible(index, product).map(|machine| shop.machines[machine].times[product]).max()
                {
                    shop.routes[product][line].push(index);
                    horizon += i128::from(longest + longest_setup);
                }
            }
        }
        for (product, _) in stated.products.iter().zip(&shop.routes).filter(|(_, routes)| routes[line].is_empty()) {
            let remedy = "give it a time on at least one machine of each line";
            faults.add(format_args!("product `{product}`"), format!("it visits no stage of line `{}`", own.id), remedy);
        }
    }
    let longest = |product: usize| shop.machines.iter().map(|machine| machine.times[product]).max().unwrap_or(0);
    let shares = stated.products.iter().enumerate().map(|(index, id)| ("product", id.as_str(), longest(index) as f64));
    faults.require_horizon(horizon, shop.machines.len() as i128, header.clock, shares);
    faults.finish()?;
    shop.horizon = horizon as Time;
    Ok(Instance { stated, shop, header })
}

fn check_shape(machine: &builder::Machine, count: usize, faults: &mut Faults) {
    let rows = machine
        .setups
        .iter()
        .flatten()
        .zip(1..)
        .map(|(row, number)| (row.len(), format!("row {number} of `setups`"), "entry"));
    let lists = [
        Some((machine.times.len(), "`times`".to_owned(), "entry")),
        machine.first_setups.as_ref().map(|setups| (setups.len(), "`first_setups`".to_owned(), "entry")),
        machine.setups.as_ref().map(|rows| (rows.len(), "`setups`".to_owned(), "row")),
    ];
    for (length, name, noun) in lists.into_iter().flatten().chain(rows).filter(|list| list.0 != count).take(3) {
        let remedy = format!("give one for each of the {}, in their order", counted(count, "product"));
        faults.add(format_args!("machine `{}`", machine.id), format!("{name} has {}", counted(length, noun)), remedy);
    }
}

/// It takes the setup matrix out of `machine`, since a large instance has no room for two copies.
fn in_ticks(machine: &mut builder::Machine, [line, stage]: [usize; 2], scale: Scale, faults: &mut Faults) -> Machine {
    let count = machine.times.len();
    let mut time =
        |time: Decimal, field: &str| scale.time(time, format_args!("machine `{}`, {field}", machine.id), faults);
    let times = machine.times.iter().map(|own| own.map_or(-1, |own| time(own, "times"))).collect();
    let (stride, length) = if machine.setups.is_some() { (count, count * (count + 1)) } else { (0, 2 * count) };
    let mut setups = Vec::with_capacity(length);
    setups.extend(machine.first_setups.iter().flatten().map(|&setup| time(setup, "first_setups")));
    setups.resize(count, 0);
    machine
        .setups
        .take()
        .into_iter()
        .flatten()
        .for_each(|row| setups.extend(Vec::from(row).into_iter().map(|setup| time(setup, "setups"))));
    setups.resize(length, 0);
    Machine { line, stage, times, setups: Setups::new(setups), stride }
}

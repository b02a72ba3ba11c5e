//! The four types of the paper's Table 1. Its machine counts are read as totals for a line, and its setups as those
//! of both lines; it gives no rates of eligibility or skipping.

use std::ops::RangeInclusive;

use sched_core::toolkit::Random;
use sched_core::{InputError, Parameter, Settings};

use crate::{Instance, Line, Machine};

pub(crate) const PARAMETERS: &[Parameter] = &[
    Parameter::whole("type", "1", [1, 4], "the row of Table 1: stages, machines and times"),
    Parameter::whole("products", "0", [0, 1000], "0 draws their number from the type's range"),
    Parameter::real("eligibility", "0.8", [0.0, 1.0], "chance that a machine can take a product; one always can"),
    Parameter::real("skipping", "0.1", [0.0, 1.0], "chance that a product skips a stage other than the last"),
];

/// A line's stages, machines and processing times.
type Shape = (usize, usize, RangeInclusive<i64>);

const TYPES: [(RangeInclusive<i64>, [Shape; 2]); 4] = [
    (10..=12, [(2, 4, 40..=70), (2, 3, 10..=12)]),
    (29..=35, [(3, 5, 40..=70), (3, 5, 15..=25)]),
    (50..=60, [(5, 10, 60..=90), (6, 12, 20..=30)]),
    (90..=125, [(12, 25, 40..=65), (14, 29, 10..=12)]),
];
const SETUPS: RangeInclusive<i64> = 25..=45;

pub(crate) fn generate(settings: &Settings, seed: u64) -> Result<Instance, InputError> {
    let ((products, shapes), mut random) = (&TYPES[settings.whole("type") - 1], Random::new(seed, 0));
    let count =
        Some(settings.whole("products")).filter(|&count| count > 0).unwrap_or_else(|| random.within(products) as usize);
    draw(
        format!("dual-hfs-{seed}"),
        count,
        shapes,
        [settings.real("eligibility"), settings.real("skipping")],
        &mut random,
    )
}

/// Nine products and four stages on each line, like the paper's Figure 2, whose numbers are not printed.
pub(crate) fn example() -> Instance {
    draw("two lines".into(), 9, &[(4, 8, 40..=70), (4, 7, 15..=45)], [0.8, 0.1], &mut Random::new(2, 0))
        .expect("the example is valid")
}

fn draw(
    name: String,
    count: usize,
    shapes: &[Shape; 2],
    [eligibility, skipping]: [f64; 2],
    random: &mut Random,
) -> Result<Instance, InputError> {
    let mut builder = Instance::builder((1..=count).map(|product| format!("P{product}"))).name(name);
    for ((stages, machines, times), number) in shapes.iter().zip(1..) {
        let mut line = Line::new(format!("L{number}"));
        for stage in 1..=*stages {
            let width = machines / stages + usize::from(stage <= machines % stages);
            let mut columns = vec![vec![None; count]; width];
            for product in 0..count {
                if stage == *stages || !random.chance(skipping) {
                    columns
                        .iter_mut()
                        .for_each(|column| column[product] = random.chance(eligibility).then(|| random.within(times)));
                    if columns.iter().all(|column| column[product].is_none()) {
                        columns[random.below(width)][product] = Some(random.within(times));
                    }
                }
            }
            let machine = |(times, machine): (Vec<Option<i64>>, usize)| {
                let row = |from: usize| {
                    (0..count).map(|to| if from == to { 0 } else { random.within(&SETUPS) }).collect::<Vec<_>>()
                };
                Machine::new(format!("L{number}S{stage}M{machine}"), times).setups((0..count).map(row))
            };
            line = line.stage(format!("S{stage}"), columns.into_iter().zip(1..).map(machine));
        }
        builder = builder.line(line);
    }
    builder.build()
}

//! Random instances (section 5.2; the eligibility and the due times are our reading), and the example of section 3.

use sched_core::toolkit::Random;
use sched_core::{InputError, Parameter, Settings};

use crate::{Builder, Instance, Product};

pub(crate) const PARAMETERS: &[Parameter] = &[
    Parameter::whole("products", "10", [1, 100_000], "t"),
    Parameter::whole("jobs", "50", [2, 500_000], "n, in all; each product has at least two"),
    Parameter::whole("factories", "2", [1, 30], "f"),
    Parameter::whole("machines", "2", [1, 30], "m, in each factory"),
    Parameter::real("eligibility", "0.6", [0.01, 1.0], "chance that a factory can make a job"),
    Parameter::whole("time-min", "10", [0, 1_000_000], "shortest job"),
    Parameter::whole("time-max", "30", [0, 1_000_000], "longest job"),
    Parameter::whole("assembly-min", "30", [0, 1_000_000], "shortest assembly"),
    Parameter::whole("assembly-max", "50", [0, 1_000_000], "longest assembly"),
];

fn machine(factory: usize, number: usize) -> String {
    format!("F{factory}M{number}")
}

fn with_factories(count: usize, machines: usize) -> Builder {
    (1..=count)
        .fold(Instance::builder(), |builder, f| builder.factory(format!("F{f}"), (1..=machines).map(|m| machine(f, m))))
}

pub(crate) fn generate(settings: &Settings, seed: u64) -> Result<Instance, InputError> {
    let [count, jobs, factories, machines] =
        ["products", "jobs", "factories", "machines"].map(|name| settings.whole(name));
    if jobs < 2 * count {
        return Err(InputError::new(
            format!("jobs={jobs}"),
            "each product needs two",
            format!("give at least {}", 2 * count),
        ));
    }
    let (time, assembly, mut random) = (settings.range("time")?, settings.range("assembly")?, Random::new(seed, 0));
    let mut products: Vec<Product> =
        (1..=count).map(|s| Product::new(format!("P{s}"), random.within(&assembly), 0)).collect();
    let mut work = 0.0;
    for (place, job) in random.permutation(jobs).into_iter().enumerate() {
        let mut eligible: Vec<usize> = Vec::new();
        while eligible.is_empty() {
            eligible.extend((1..=factories).filter(|_| random.chance(settings.real("eligibility"))));
        }
        let times: Vec<_> = eligible
            .iter()
            .flat_map(|&f| (1..=machines).map(move |m| machine(f, m)))
            .map(|m| (m, random.within(&time)))
            .collect();
        let least = times.chunks(machines).map(|factory| factory.iter().map(|option| option.1).sum::<i64>()).min();
        work += least.unwrap_or(0) as f64 / (factories * machines * machines) as f64;
        let owner = &mut products[if place < 2 * count { place / 2 } else { random.below(count) }];
        owner.jobs.append(&mut Product::new("", 0, 0).job(format!("J{}", job + 1), times).jobs);
    }
    let assembling: f64 = products.iter().map(|product| product.assembly.to_f64()).sum();
    let horizon = (assembling + work / count as f64).max(work + assembling / count as f64);
    products.iter_mut().for_each(|product| {
        product.due = random.between((0.3 * horizon).ceil() as i64, (0.9 * horizon).ceil() as i64).into()
    });
    products
        .into_iter()
        .fold(with_factories(factories, machines).name(format!("distributed-{seed}")), Builder::product)
        .build()
}

/// The products, jobs and factories of the paper's example. Its times are lost, so these are made up, such that the
/// job-to-factory procedure gives the paper's three sequences.
pub(crate) fn example() -> Instance {
    /// For each job: its number, its best factory, and its times on that factory's two machines.
    type Jobs = &'static [[usize; 4]];
    const PRODUCTS: [(i64, i64, Jobs); 6] = [
        (14, 95, &[[9, 3, 11, 15], [10, 3, 20, 14]]),
        (30, 70, &[[7, 3, 12, 18], [12, 1, 22, 16], [13, 1, 17, 11], [14, 1, 19, 25]]),
        (12, 130, &[[8, 1, 10, 16], [15, 2, 9, 15]]),
        (8, 60, &[[6, 2, 18, 12]]),
        (10, 110, &[[5, 2, 13, 19]]),
        (26, 100, &[[1, 1, 14, 20], [2, 2, 19, 13], [3, 3, 17, 13], [4, 1, 15, 9], [11, 2, 18, 24]]),
    ];
    let products = PRODUCTS.into_iter().zip(1..).map(|((assembly, due, jobs), number)| {
        jobs.iter().fold(Product::new(format!("P{number}"), assembly, due), |product, &[job, best, first, second]| {
            // Odd jobs can also go to the next factory, which is slower.
            let factories = [(best, 0), (best % 3 + 1, 4)].into_iter().take(1 + job % 2);
            let times = factories.flat_map(|(f, extra)| {
                [(machine(f, 1), (first + extra) as i64), (machine(f, 2), (second + extra) as i64)]
            });
            product.job(format!("J{job}"), times)
        })
    });
    products.fold(with_factories(3, 2).name("three factories"), Builder::product).build().expect("the example is valid")
}

//! The cost of a step in each search, on one thread: `cargo bench -p sched-cli`.

use divan::counter::ItemsCount;
use divan::{Bencher, black_box};
use sched_assembly_tree::{Machine, Operation, Variant};
use sched_core::toolkit::{Calendar, Random};
use sched_core::{Options, Problem};

/// With a limit on iterations alone, this many islands take them.
const ISLANDS: u64 = 4;

fn steps<P: Problem>(bencher: Bencher<'_, '_>, instance: &P, iterations: u64) {
    let options = Options::new().iterations(iterations).threads(1);
    bencher.counter(ItemsCount::new(ISLANDS * iterations)).bench_local(|| instance.solve(&options));
}

fn generated<P: Problem>(settings: &[(&str, &str)]) -> P {
    P::generate(settings, 1).expect("the settings are valid")
}

/// Jobs of ten steps, each on any of three machines of twelve.
fn job_shop(jobs: usize, due_within: Option<i64>) -> sched_assembly_tree::Instance {
    let mut random = Random::new(1, 0);
    let mut builder = (0..12)
        .fold(sched_assembly_tree::Instance::builder(), |builder, m| builder.machine(Machine::new(m.to_string())));
    for (job, step) in (0..jobs).flat_map(|job| (0..10).map(move |step| (job, step))) {
        let op = (0..step)
            .last()
            .into_iter()
            .fold(Operation::new(format!("{job}.{step}")), |op, before| op.after(format!("{job}.{before}")));
        let op = random.permutation(12)[..3].iter().fold(op, |op, m| op.mode(m.to_string(), 0, random.between(5, 20)));
        builder = builder.operation(
            due_within.filter(|_| step == 9).into_iter().fold(op, |op, last| op.due(random.between(0, last))),
        );
    }
    builder.build().expect("the shop is valid")
}

#[divan::bench(args = Variant::ALL)]
fn tree_window(bencher: Bencher<'_, '_>, variant: Variant) {
    let tree = generated::<sched_assembly_tree::Instance>(&[("depth", "5"), ("machines", "6")]);
    steps(bencher, &tree.with_variant(variant).expect("any tree has every variant"), 100_000);
}

#[divan::bench]
fn tree_tabu(bencher: Bencher<'_, '_>) {
    steps(bencher, &job_shop(20, None), 10_000);
}

#[divan::bench]
fn tree_tardiness(bencher: Bencher<'_, '_>) {
    steps(bencher, &job_shop(200, Some(1500)), 50_000);
}

#[divan::bench]
fn two_stage(bencher: Bencher<'_, '_>) {
    steps(bencher, &generated::<sched_two_stage::Instance>(&[]), 200_000);
}

#[divan::bench]
fn distributed(bencher: Bencher<'_, '_>) {
    steps(bencher, &generated::<sched_distributed::Instance>(&[]), 300_000);
}

#[divan::bench]
fn dual_hfs(bencher: Bencher<'_, '_>) {
    steps(bencher, &generated::<sched_dual_hfs::Instance>(&[]), 30_000);
}

#[divan::bench]
fn assembly_line(bencher: Bencher<'_, '_>) {
    steps(bencher, &generated::<sched_assembly_line::Instance>(&[]), 50_000);
}

#[divan::bench(sample_count = 100, sample_size = 1000)]
fn year_of_shifts(bencher: Bencher<'_, '_>) {
    let (calendar, mut random) =
        (Calendar::new((0..730).map(|half_day| [720 * half_day, 720 * half_day + 240]).collect()), Random::new(1, 0));
    bencher.bench_local(|| calendar.earliest(black_box(random.between(0, 500_000)), 600, true));
}

fn main() {
    divan::Divan::default().sample_count(5).sample_size(1).config_with_args().main();
}

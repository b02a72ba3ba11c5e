//! Guards on what `auto` finds in a number of steps, on shops large enough for every part of the search to matter.
//! Each shop is cut from a known plan without idle time, so its optimum is known.

use sched_assembly_tree::{Builder, Instance, Machine, Operation, Options, Problem, Rules};
use sched_core::toolkit::Random;
use sched_oracle::{assert_same_on_any_threads, values};

const SHIFT: i64 = 240;

#[derive(Clone, Copy, Default)]
struct Shape {
    machines: usize,
    /// The working time of every machine in the known plan.
    length: i64,
    /// Each job is due when the known plan ends it.
    has_due_times: bool,
    /// Each operation may also run on another machine, in twice the time.
    is_flexible: bool,
    /// Machines close for as long after every shift.
    has_shifts: bool,
}

/// Cuts each machine's time into operations, and strings those that follow one another in time into jobs.
fn planted(shape: Shape, seed: u64) -> Builder {
    let (mut random, mut pieces) = (Random::new(seed, 0), Vec::new());
    let mut builder = Instance::builder().rules(Rules::default().pause_for_downtime(true));
    for machine in 0..shape.machines {
        let nights = (0..if shape.has_shifts { 3 * shape.length / SHIFT } else { 0 }).map(|day| (2 * day + 1) * SHIFT);
        builder =
            builder.machine(nights.fold(Machine::new(format!("M{machine}")), |m, from| m.downtime(from, from + SHIFT)));
        let mut start = 0;
        while start < shape.length {
            let end = shape.length.min(start + 2 * random.between(5, 45));
            pieces.push((std::mem::replace(&mut start, end), end, machine));
        }
    }
    pieces.sort_unstable();
    let mut before = vec![None; pieces.len()];
    let mut steps = vec![1; pieces.len()];
    for (index, &(start, end, machine)) in pieces.iter().enumerate() {
        let may_follow = |&next: &usize| pieces[next].0 >= end && pieces[next].2 != machine && before[next].is_none();
        let next =
            (index..pieces.len()).filter(may_follow).nth(random.below(3)).filter(|_| steps[index] < shape.machines);
        let mut op = Operation::new(index.to_string()).quantity(2).mode(format!("M{machine}"), 0, (end - start) / 2);
        if shape.is_flexible {
            op = op.mode(
                format!("M{}", (machine + 1 + random.below(shape.machines - 1)) % shape.machines),
                0,
                end - start,
            );
        }
        op = before[index].into_iter().fold(op, |op, earlier: usize| op.after(earlier.to_string()));
        match next {
            Some(next) => (before[next], steps[next]) = (Some(index), steps[index] + 1),
            None if shape.has_due_times => {
                op = op
                    .due(end + if shape.has_shifts { (end - 1) / SHIFT * SHIFT } else { 0 })
                    .weight(random.between(1, 4));
            }
            None => {}
        }
        builder = builder.operation(op);
    }
    builder
}

/// The first objective, summed over three shops: of the first plan, and after the search.
fn totals(shape: Shape, rules: impl Fn(Rules) -> Rules, iterations: u64) -> [i64; 2] {
    let shop = |seed| planted(shape, seed).rules(rules(Rules::default().pause_for_downtime(true))).build().unwrap();
    [0, iterations].map(|iterations| {
        (0..3).map(|seed| values(&shop(seed).solve(&Options::new().iterations(iterations)).unwrap())[0]).sum()
    })
}

const SMALL: Shape = Shape { machines: 8, length: 750, has_due_times: false, is_flexible: false, has_shifts: false };
const LARGE: Shape = Shape { machines: 20, length: 4000, ..SMALL };

fn assert_near_the_least_makespan(shape: Shape) {
    let ([first, found], least) = (totals(shape, |rules| rules, 20_000), 3 * shape.length);
    assert!(first > least + least / 10 && found <= least + least / 100, "{first} became {found}, not {least}");
}

#[test]
fn path_relinking_and_tabu_search_come_within_a_per_cent_of_the_optimum() {
    assert_near_the_least_makespan(SMALL);
    assert_near_the_least_makespan(Shape { is_flexible: true, ..SMALL });
}

#[test]
fn so_does_one_annealing_of_over_a_thousand_operations() {
    assert_near_the_least_makespan(LARGE);
}

#[test]
fn the_population_removes_nearly_all_tardiness() {
    let [first, found] = totals(Shape { has_due_times: true, ..SMALL }, |rules| rules, 40_000);
    assert!(found < first / 25, "{first} became {found}");
}

#[test]
fn it_removes_most_under_shifts_and_splitting() {
    let shape = Shape { has_due_times: true, is_flexible: true, has_shifts: true, ..SMALL };
    let [first, found] = totals(shape, |rules| rules.split(true), 40_000);
    assert!(found < first / 6, "{first} became {found}");
}

#[test]
fn two_hundred_sweeps_remove_a_third_of_a_large_shops_tardiness() {
    let [first, found] = totals(Shape { has_due_times: true, ..LARGE }, |rules| rules, 40_000);
    assert!(found < first / 3 * 2, "{first} became {found}");
}

#[test]
fn times_of_very_different_sizes_are_searched_without_overflow() {
    let far = Operation::new("far").release(1_000_000_000_000_i64).due(1_000_000_000_000_i64).mode("M0", 0, 0.001);
    let instance = planted(Shape { has_due_times: true, ..SMALL }, 0).operation(far).build().unwrap();
    let [first, found] = [0, 5000].map(|steps| instance.solve(&Options::new().iterations(steps)).unwrap());
    assert!(instance.check(&found).is_ok());
    assert!(found.objective().first() < first.objective().first());
}

#[test]
fn every_search_gives_the_same_tasks_on_any_number_of_threads() {
    let late = Shape { has_due_times: true, length: 400, ..SMALL };
    for shape in [SMALL, late, Shape { is_flexible: true, has_shifts: true, ..late }] {
        let instance = planted(shape, 7).build().unwrap();
        // The first budget is annealed once, and the second breeds a population.
        [500, 25_000].into_iter().for_each(|steps| assert_same_on_any_threads(&instance, "auto", steps));
    }
}

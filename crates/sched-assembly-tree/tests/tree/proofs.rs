//! The constraint engine, alone and inside `auto`.

use sched_assembly_tree::{Builder, Instance, Machine, Operation, Options, Problem, Schedule, Status};
use sched_core::toolkit::Random;
use sched_oracle::plant::{self, Rule};
use sched_oracle::{Case, assembly_tree, values};

fn by_cp(instance: &Instance) -> Schedule {
    instance.solve_with("cp", &Options::new().iterations(2_000_000)).unwrap()
}

/// The instance, unless it is refused, which only one without a schedule may be.
fn valid(case: &Case) -> Option<Instance> {
    let instance = Instance::from_json(&case.json).ok();
    assert!(instance.is_some() || case.optimum.is_none(), "{}", case.json);
    instance
}

#[test]
fn under_every_rule_it_claims_nothing_false() {
    let count = std::env::var("SCHED_CP_CASES").map_or(1000, |count| count.parse().unwrap());
    for seed in 0..count {
        let one = Rule::ALL[seed as usize / 8 % Rule::ALL.len()];
        for case in
            [plant::case(seed, Rule::ALL).0, plant::case(seed, &[one]).0, assembly_tree::case(seed, seed as i64 % 2)]
        {
            valid(&case).iter().for_each(|instance| case.assert_sound::<Instance>(&by_cp(instance)));
        }
    }
}

#[test]
fn under_the_rules_that_it_has_exactly_it_settles_every_case() {
    let mut infeasible = 0;
    // The lowest three bits of a seed allow splitting, skipped setups and pauses.
    for seed in (0..600).map(|seed| 8 * seed) {
        let case = plant::case(seed, &[Rule::Loads, Rule::Vendors, Rule::Waits]).0;
        let Some(instance) = valid(&case) else { continue };
        for plan in [by_cp(&instance), instance.solve(&Options::new().iterations(100_000).threads(1)).unwrap()] {
            case.assert_reached::<Instance>(&plan);
            let proved = if case.optimum.is_some() { Status::Optimal } else { Status::Infeasible };
            assert_eq!(plan.status(), proved, "{} on {}", plan.method(), case.json);
        }
        infeasible += usize::from(case.optimum.is_none());
    }
    assert!(infeasible > 5, "{infeasible}");
}

/// A job shop of seven jobs on seven machines, in units of `scale`.
fn job_shop(scale: i64, last: impl Fn(Operation) -> Operation) -> Instance {
    let (mut random, machines) = (Random::new(5, 0), (0..7).map(|m| Machine::new(m.to_string())));
    let mut builder = machines.fold(Instance::builder(), Builder::machine);
    for job in 0..7 {
        for (step, machine) in random.permutation(7).into_iter().enumerate() {
            let op =
                Operation::new(format!("{job}.{step}")).mode(machine.to_string(), 0, scale * random.between(1, 50));
            let op = if step > 0 { op.after(format!("{job}.{}", step - 1)) } else { op };
            builder = builder.operation(if step == 6 { last(op) } else { op });
        }
    }
    builder.build().unwrap()
}

#[test]
fn auto_proves_what_its_first_bound_does_not_and_settles_a_deadline_either_way() {
    let solved = |instance: &Instance, steps| instance.solve(&Options::new().iterations(steps)).unwrap();
    let (first, best) = (solved(&job_shop(1, |op| op), 0), solved(&job_shop(1, |op| op), 400_000));
    assert!(first.bound() < best.bound() && best.status() == Status::Optimal);
    for (deadline, status) in [(values(&best)[0], Status::Optimal), (values(&best)[0] - 1, Status::Infeasible)] {
        assert_eq!(solved(&job_shop(1, |op| op.deadline(deadline)), 400_000).status(), status);
    }
    sched_oracle::assert_same_on_any_threads(&job_shop(1, |op| op.due(200)), "auto", 100_000);
}

#[test]
fn times_beyond_the_engine_s_range_keep_the_first_bound() {
    let optimum = values(&by_cp(&job_shop(1, |op| op)))[0];
    for scale in [100_000, 10_000_000, 1 << 32] {
        for instance in [job_shop(scale, |op| op), job_shop(scale, |op| op.due(0).weight(3))] {
            let (first, plan) = (instance.solve(&Options::new().iterations(0)).unwrap(), by_cp(&instance));
            assert!(first.bound() <= plan.bound() && plan.bound() <= plan.objective().first());
            assert!(*values(&plan).last().unwrap() >= optimum * scale);
            assert_eq!(first.bound() < plan.bound(), scale == 100_000 && values(&plan).len() == 1, "{scale}");
        }
    }
}

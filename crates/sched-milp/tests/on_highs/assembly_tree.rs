use sched_assembly_tree::{Instance, Options, Problem, Status, Variant};
use sched_milp::Milp;
use sched_oracle::{assembly_tree::case, values};

use crate::{assert_files_agree, assert_proves};

#[test]
fn the_proved_optimum_is_brute_forces_under_every_rule() {
    (0..400).for_each(|seed| assert_proves::<Instance>(&case(seed, 1), seed / 8));
}

#[test]
fn batches_of_no_length_never_make_it_claim_too_much() {
    for case in (0..200).map(|seed| case(seed, 0)) {
        case.assert_sound::<Instance>(
            &case.instance::<Instance>().solve_milp(&Options::new().set("start", "none")).unwrap(),
        );
    }
}

#[test]
fn files_hold_the_model() {
    assert_files_agree((0..24).map(|seed| case(seed, 1).instance::<Instance>().model().unwrap()));
}

#[test]
fn the_mill_tubes_optima_are_proved() {
    for (variant, optimum) in [(Variant::Standard, 138_500), (Variant::Bs, 78_740)] {
        let schedule = Instance::example().with_variant(variant).unwrap().solve_milp(&Options::new()).unwrap();
        assert_eq!((schedule.status(), values(&schedule)), (Status::Optimal, vec![optimum]));
    }
}

#[test]
fn a_hopeless_model_is_refused_with_its_size() {
    let instance = Instance::generate(&[("children-min", "60"), ("children-max", "60")], 0).unwrap();
    let message = instance.solve_milp(&Options::new()).unwrap_err().to_string();
    assert!(
        message.starts_with("the MILP would have about ") && message.contains("use the method `auto`"),
        "{message}"
    );
}

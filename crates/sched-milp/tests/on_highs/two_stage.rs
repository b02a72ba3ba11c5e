use sched_milp::Milp;
use sched_oracle::{two_stage::case, values};
use sched_two_stage::{Instance, Options, Problem};

use crate::{assert_files_agree, assert_proves};

#[test]
fn the_proved_optimum_is_brute_forces() {
    (0..60).for_each(|seed| assert_proves::<Instance>(&case(seed), seed));
    assert_files_agree((0..6).map(|seed| case(seed).instance::<Instance>().model().unwrap()));
}

#[test]
fn exact_agrees_on_the_papers_smallest_size() {
    for (seed, assemblers) in [(0, "1"), (1, "1"), (2, "2")] {
        let instance = Instance::generate(&[("jobs", "8"), ("assembly-machines", assemblers)], seed).unwrap();
        let milp = instance.solve_milp(&Options::new().set("start", "none")).unwrap();
        assert_eq!(milp.bound(), instance.solve_with("exact", &Options::new()).unwrap().objective().first());
    }
}

#[test]
fn the_customer_order_form_proves_the_optimum_of_the_parts_alone() {
    let parts_alone = Instance::from_talens(
        "3 2
4
2 9 7 0
10 5 5 0
5 4 8 0
4 5 9 0
",
    )
    .unwrap();
    let optimum = values(&parts_alone.solve_with("exact", &Options::new()).unwrap())[0];
    let schedule = Instance::example().solve_milp(&Options::new().set("form", "customer-order")).unwrap();
    assert_eq!(schedule.bound(), Some((optimum + 3 + 18 + 25 + 17).into()));
}

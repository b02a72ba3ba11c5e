use sched_dual_hfs::{Instance, Options};
use sched_milp::Milp;
use sched_oracle::{dual_hfs::case, values};

use crate::{assert_files_agree, assert_proves};

#[test]
fn the_proved_optimum_is_brute_forces() {
    (0..100).for_each(|seed| assert_proves::<Instance>(&case(seed), seed));
    assert_files_agree((0..6).map(|seed| case(seed).instance::<Instance>().model().unwrap()));
}

#[test]
fn pull_always_finds_a_schedule_of_a_small_instance_and_mostly_the_best() {
    let mut optimal = 0;
    for case in (0..20).map(case) {
        let schedule = Instance::MILP_METHODS[1].solve(&case.instance(), &Options::new()).unwrap();
        case.assert_sound::<Instance>(&schedule);
        assert!(schedule.reason().is_none(), "{}", case.json);
        optimal += usize::from(Some(values(&schedule)) == case.optimum);
    }
    assert!(optimal > 10, "{optimal}");
}

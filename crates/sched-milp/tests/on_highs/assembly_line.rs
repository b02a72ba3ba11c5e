use sched_assembly_line::{Instance, Options, Problem};
use sched_milp::Milp;
use sched_oracle::assembly_line::case;

use crate::{assert_files_agree, assert_proves};

#[test]
fn the_proved_optimum_is_brute_forces() {
    (0..150).for_each(|seed| assert_proves::<Instance>(&case(seed, 1), seed));
    assert_files_agree((0..6).map(|seed| case(seed, 1).instance::<Instance>().model().unwrap()));
}

#[test]
fn the_relaxation_is_the_optimum_without_windows() {
    for case in (0..12).map(|seed| case(seed, 1)) {
        let instance: Instance = case.instance();
        let schedule = Instance::MILP_METHODS[1].solve(&instance, &Options::new()).unwrap();
        case.assert_sound::<Instance>(&schedule);
        assert_eq!(
            schedule.bound(),
            instance.without_windows().unwrap().solve(&Options::new().iterations(100_000)).unwrap().objective().first()
        );
    }
}

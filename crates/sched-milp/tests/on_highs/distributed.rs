use sched_distributed::{Instance, Options, Problem, Status};
use sched_milp::Milp;
use sched_oracle::distributed::{case, front_of};

use crate::assert_files_agree;

#[test]
fn the_proved_front_is_brute_forces() {
    for ((json, truth), start) in (0..80).map(case).zip(["none", "heuristic"].into_iter().cycle()) {
        let schedule = Instance::from_json(&json).unwrap().solve_milp(&Options::new().set("start", start)).unwrap();
        assert_eq!((schedule.status(), front_of(&schedule)), (Status::Optimal, truth), "{json}");
    }
    assert_files_agree((0..6).map(|seed| Instance::from_json(&case(seed).0).unwrap().model().unwrap()));
}

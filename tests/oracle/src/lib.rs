//! Seeded small instances, each with its optimum by brute force. The searches here work from the rules alone, and
//! share no code with any method.

pub mod assembly_line;
pub mod assembly_tree;
pub mod distributed;
pub mod dual_hfs;
pub mod plant;
pub mod two_stage;

use sched_core::{Options, Problem, Schedule, Status, Task};

/// An instance file and the best objective values of any schedule, in rank order; `None` if it has no schedule.
#[derive(Debug)]
pub struct Case {
    /// The instance file.
    pub json: String,
    /// The optimum.
    pub optimum: Option<Vec<i64>>,
}

impl Case {
    /// The instance.
    pub fn instance<P: Problem>(&self) -> P {
        P::from_json(&self.json).expect("the oracle writes valid instances")
    }

    /// Asserts that a schedule claims nothing false: no value and no bound beyond the optimum, and no wrong status.
    pub fn assert_sound<P: Problem>(&self, schedule: &Schedule) {
        let context = format!("{} on {}", schedule.method(), self.json);
        let Some(optimum) = &self.optimum else { return assert!(schedule.reason().is_some(), "{context}") };
        assert_ne!(schedule.status(), Status::Infeasible, "{context}");
        let sign = if P::MAXIMISES { -1.0 } else { 1.0 };
        assert!(
            schedule.bound().is_none_or(|bound| sign * bound.to_f64() <= sign * optimum[0] as f64),
            "bound: {context}"
        );
        let values = values(schedule);
        assert!(values.is_empty() || if P::MAXIMISES { values <= *optimum } else { values >= *optimum }, "{context}");
        assert!(schedule.status() != Status::Optimal || values == *optimum, "not optimal: {context}");
    }

    /// Asserts that a schedule is sound and reaches the optimum.
    pub fn assert_reached<P: Problem>(&self, schedule: &Schedule) {
        self.assert_sound::<P>(schedule);
        assert_eq!(
            values(schedule),
            self.optimum.clone().unwrap_or_default(),
            "{} on {}",
            schedule.method(),
            self.json
        );
    }
}

/// A schedule's objective values, which must be whole.
pub fn values(schedule: &Schedule) -> Vec<i64> {
    schedule.objective().iter().map(|(_, value)| value.to_integer().expect("a whole objective")).collect()
}

/// The names of the rules that these tasks break, sorted and without repeats.
pub fn broken_rules<P: Problem>(instance: &P, tasks: &[Task]) -> Vec<&'static str> {
    let mut rules: Vec<_> = instance.check_tasks(tasks).err().into_iter().flatten().map(|broken| broken.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The message with which an instance file is refused.
pub fn refusal<P: Problem>(json: &serde_json::Value) -> String {
    P::from_json(&json.to_string()).err().expect("the instance should be refused").to_string()
}

/// Asserts that a method gives the same tasks on 1, 2 and 8 threads.
pub fn assert_same_on_any_threads<P: Problem>(instance: &P, method: &str, iterations: u64) {
    let [one, two, eight] = [1, 2, 8].map(|threads| {
        let options = Options::new().iterations(iterations).seed(7).threads(threads);
        instance.solve_with(method, &options).expect("the method should run")
    });
    assert!(!one.tasks().is_empty());
    assert!(one.tasks() == two.tasks() && one.tasks() == eight.tasks(), "{method} depends on the threads");
    assert!(one.front() == two.front() && one.front() == eight.front(), "{method}'s front depends on the threads");
}

/// Asserts that an instance's file reads back as the same instance.
pub fn assert_round_trip<P: Problem>(instance: &P) {
    let json = instance.to_json();
    assert_eq!(P::from_json(&json).expect("a written instance should read").to_json(), json);
}

/// Every order of `0..count`.
pub fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, item| {
        let insert = |order: &Vec<usize>, at: usize| [&order[..at], &[item], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=item).map(move |at| insert(order, at))).collect()
    })
}

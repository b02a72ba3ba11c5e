//! Assembly trees of up to four operations that mix all of a plant's rules.

mod file;
mod generate;
mod search;

use sched_core::Task;

use crate::Case;

/// The rules that a case may draw on, beside the three switches, releases, due dates, deadlines and downtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Families, changeovers and initial families.
    Changeovers,
    /// People and tools, and two modes on one machine.
    Resources,
    /// Fixed times and loads.
    Loads,
    /// Unlimited machines.
    Vendors,
    /// Waits.
    Waits,
    /// Transfer lots.
    Transfers,
    /// Operations that may not pause.
    Unbroken,
    /// Pins.
    Pins,
    /// Work that takes no time.
    ZeroLengths,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[
        Self::Changeovers,
        Self::Resources,
        Self::Loads,
        Self::Vendors,
        Self::Waits,
        Self::Transfers,
        Self::Unbroken,
        Self::Pins,
        Self::ZeroLengths,
    ];
}

/// A case that uses some of these rules, and the tasks of its optimum. The seed's lowest three bits are the switches
/// for splitting, skipped setups and pauses.
pub fn case(seed: u64, rules: &[Rule]) -> (Case, Vec<Task>) {
    let plant = generate::plant(seed, rules);
    let best = search::optimum(&plant);
    let has_due = plant.operations.iter().any(|op| op.due.is_some());
    let optimum = best.as_ref().map(|(cost, _)| cost[usize::from(!has_due)..].to_vec());
    let tasks = best.iter().flat_map(|(_, batches)| batches).map(|batch| file::task(&plant, batch)).collect();
    (Case { json: file::json(&plant), optimum }, tasks)
}

struct Plant {
    machines: Vec<Machine>,
    resources: Vec<Resource>,
    /// Inputs come first.
    operations: Vec<Operation>,
    splits: bool,
    skips: bool,
    pauses: bool,
    share_percent: i64,
}

struct Machine {
    downtime: Vec<[i64; 2]>,
    is_unlimited: bool,
    /// From, to and time.
    changeovers: Vec<(Option<String>, Option<String>, i64)>,
    initial_family: Option<String>,
}

struct Resource {
    capacity: i64,
    /// From, to and capacity.
    changes: Vec<[i64; 3]>,
    is_tool: bool,
}

struct Operation {
    id: String,
    product: Option<String>,
    family: Option<String>,
    quantity: i64,
    after: Vec<usize>,
    release: i64,
    deadline: Option<i64>,
    /// Due time and weight.
    due: Option<(i64, i64)>,
    wait: i64,
    transfer: Option<i64>,
    may_pause: bool,
    pinned_machine: Option<usize>,
    pinned_start: Option<i64>,
    modes: Vec<Mode>,
}

struct Mode {
    machine: usize,
    setup: i64,
    unit_time: i64,
    fixed_time: i64,
    load: i64,
    needs: Vec<Need>,
}

struct Need {
    resource: usize,
    amount: i64,
    setup_only: bool,
}

/// Tick t is the time from t to t + 1.
#[derive(Clone)]
struct Batch {
    op: usize,
    mode: usize,
    size: i64,
    start: i64,
    end: i64,
    setup_ticks: Vec<i64>,
    work_ticks: Vec<i64>,
}

impl Operation {
    fn family(&self) -> &String {
        self.family.as_ref().or(self.product.as_ref()).unwrap_or(&self.id)
    }
}

impl Mode {
    fn work(&self, units: i64) -> i64 {
        self.fixed_time + (units + self.load - 1) / self.load * self.unit_time
    }
}

impl Resource {
    fn capacity_at(&self, tick: i64) -> i64 {
        self.changes.iter().find(|&&[from, to, _]| (from..to).contains(&tick)).map_or(self.capacity, |change| change[2])
    }
}

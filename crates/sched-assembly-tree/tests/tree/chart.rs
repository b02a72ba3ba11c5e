//! What a plan's chart holds.

use sched_assembly_tree::{Instance, Machine, Mode, Operation, Problem, Resource, Rules};
use sched_core::{BarKind, Chart, Decimal, LaneKind, Task};
use sched_oracle::plant::{Rule, case};

/// A is painted, dries and goes to a vendor. B follows it in the booth, after a changeover, and meets a breakdown.
fn chart() -> Chart {
    let booth = Machine::new("booth").changeover(None, None, 2).stop(10, 12, Some("filter"));
    let painting = Mode::new("booth", 1, 3).needs("Painter", 2).setup_needs("Hoist", 1);
    let instance = Instance::builder()
        .rules(Rules::default().pause_for_downtime(true))
        .machine(booth)
        .machine(Machine::new("plater").unlimited(true))
        .resource(Resource::new("Hoist", 1).tool(true))
        .resource(Resource::new("Painter", 4))
        .operation(Operation::new("A1").family("red").wait(5).with_mode(painting.clone()))
        .operation(Operation::new("A2").after("A1").due(15).mode("plater", 0, 11))
        .operation(Operation::new("B").family("blue").release(6).due(20).with_mode(painting))
        .build()
        .unwrap();
    let tasks = [
        Task::new("A1", "booth", 0, 4).with_setup(1),
        Task::new("A2", "plater", 9, 20),
        Task::new("B", "booth", 6, 14).with_setup(3),
    ];
    instance.check_tasks(&tasks).unwrap();
    instance.chart(&tasks)
}

fn bars(chart: &Chart, kind: BarKind) -> Vec<String> {
    let own = chart.bars.iter().filter(|bar| bar.kind == kind);
    own.map(|bar| format!("{}: {} x{} {}-{}", chart.lanes[bar.lane].name, bar.label, bar.amount, bar.start, bar.end))
        .collect()
}

#[test]
fn vendors_people_tools_and_waits_have_lanes() {
    use LaneKind::{Machine, People, Tools, Unlimited, Waits};
    let chart = chart();
    assert_eq!(Vec::from_iter(chart.lanes.iter().map(|lane| lane.kind)), [Machine, Unlimited, People, Tools, Waits]);
    // People are free while their batch is paused.
    let holds =
        ["Painter: A1 x2 0-4", "Painter: B x2 6-10", "Painter: B x2 12-14", "Hoist: A1 x1 0-1", "Hoist: B x1 6-9"];
    assert_eq!(bars(&chart, BarKind::Hold), holds);
    assert_eq!(bars(&chart, BarKind::Wait), ["after booth: A1 x1 4-9"]);
}

#[test]
fn a_changeover_a_breakdown_and_a_late_order_are_marked() {
    let chart = chart();
    let (bar, stoppage) = (&chart.bars[2], &chart.lanes[0].stoppages[0]);
    assert_eq!([bar.start, bar.changeover_end, bar.work_start], [6, 8, 9].map(Decimal::from));
    assert!(bar.details.contains(&("changeover", "red to blue, 2".into())));
    assert_eq!((stoppage.window, stoppage.reason.as_str()), ([10, 12].map(Decimal::from), "filter"));
    let delays = chart.bars[..3].iter().map(|bar| chart.orders[bar.order.unwrap()].delay());
    assert_eq!(Vec::from_iter(delays), [Some(5.into()), Some(5.into()), None]);
    assert_eq!(Vec::from_iter(chart.bars[..3].iter().map(|bar| bar.critical)), [true, true, false]);
}

#[test]
fn load_counts_each_person_and_after_a_replan_only_what_is_still_to_do() {
    let mut chart = chart();
    let loads = |chart: &Chart| [0, 2, 3].map(|lane| chart.loads()[lane].map(Decimal::to_f64));
    assert_eq!(loads(&chart), [[10.0, 18.0], [20.0, 80.0], [4.0, 20.0]]);
    chart.now = Some(8.into());
    assert_eq!(loads(&chart), [[4.0, 10.0], [8.0, 48.0], [1.0, 12.0]]);
}

#[test]
fn under_any_mix_of_rules_nothing_is_busier_than_it_is_open() {
    for seed in 0..150 {
        let (case, tasks) = case(seed, Rule::ALL);
        let Some(chart) = case.optimum.is_some().then(|| case.instance::<Instance>().chart(&tasks)) else { continue };
        for (lane, [busy, open]) in chart.lanes.iter().zip(chart.loads()) {
            assert!(busy <= open || lane.kind == LaneKind::Unlimited, "seed {seed}: {lane:?}");
        }
    }
}

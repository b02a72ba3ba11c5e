//! The crate as a library user meets it.
#![cfg(test)]

use sched::assembly_tree::{self as tree, Machine, Operation};
use sched::{
    Alone, CauseKind, Decimal, Edit, Family, FileKind, Files, Instance, Output, ReadOptions, SolveOptions, Source,
    Workshop,
};

fn steps(iterations: u64) -> SolveOptions {
    SolveOptions::new().iterations(iterations)
}

fn two_orders() -> Instance {
    let cut = |id: &str, time: i64, due: i64| Operation::new(id).mode("saw", 0, time).due(due);
    let shop = tree::Instance::builder().machine(Machine::new("saw")).operation(cut("a", 4, 4).weight(9));
    shop.operation(cut("b", 3, 5)).build().unwrap().into()
}

#[test]
fn every_family_is_saved_read_solved_written_and_checked() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (family, name) in Family::ALL.iter().flat_map(|&family| [(family, "shop.json"), (family, "shop.xlsx")]) {
        family.example().save(path(name)).unwrap();
        let shop = sched::read(path(name)).unwrap();
        let plan = shop.solve(&steps(300)).unwrap();
        assert_eq!(shop.family(), family);
        for name in ["plan.json", "plan.csv", "plan.xlsx"] {
            plan.save(path(name)).unwrap();
            let checked = shop.check(sched::read_plan(path(name)).unwrap()).unwrap();
            assert_eq!((checked.objective(), checked.orders()), (plan.objective(), plan.orders()), "{family} {name}");
        }
        assert!(plan.save(path(name)).unwrap_err().to_string().contains("overwrite the instance"));
    }
}

#[test]
fn it_gives_the_tasks_of_the_familys_own_crate() {
    use sched::dual_hfs::{Instance, Options, Problem};
    let own = Instance::example().solve(&Options::new().iterations(2000).seed(5)).unwrap();
    assert_eq!(Family::DualHfs.example().solve(&steps(2000).seed(5)).unwrap().tasks(), own.tasks());
}

#[test]
fn without_dates_orders_still_have_ends_lateness_and_causes() {
    let plan = two_orders().solve(&steps(100)).unwrap();
    let orders: Vec<_> = plan.orders().iter().map(|order| (order.end, order.lateness, order.is_late())).collect();
    assert_eq!(orders, [(Some(4.into()), Some(0.into()), false), (Some(7.into()), Some(2.into()), true)]);
    let [late] = &plan.why_late()[..] else { panic!("one order is late") };
    let cause = &late.spent.causes[0];
    assert_eq!((cause.kind, cause.subject.as_str(), cause.time), (CauseKind::Machine, "saw", 4.into()));
    assert_eq!((late.spent.held_by.join(","), late.alone), ("a".into(), Alone::OnTime));
    assert_eq!((plan.utilisation()[0].busy, plan.utilisation()[0].share), (7.into(), Some(1.0)));
}

#[test]
fn a_replan_says_what_moved_and_a_check_what_is_broken() {
    let task = |id: &str, start: i64, end: i64| sched::Task::new(id, "saw", start, end);
    let plan = |tasks| sched::Schedule::from_tasks("assembly-tree", tasks);
    let shop = two_orders();
    let better = shop.solve(&steps(100).previous(plan(vec![task("b", 0, 3), task("a", 3, 7)]))).unwrap();
    let changes = better.changes().unwrap();
    let delays: Vec<_> = changes.orders.iter().map(|order| (order.id.as_str(), order.delay)).collect();
    assert_eq!((changes.moved, delays), (1, vec![("a", Some(Decimal::from(-3))), ("b", Some(4.into()))]));
    let error = shop.check(plan(vec![task("b", 0, 3), task("a", 2, 6)])).unwrap_err();
    assert_eq!(error.violations()[0].rule, "overlap");
}

#[test]
fn errors_and_notes_name_options_and_not_flags() {
    let sheet = |name: &str, text: &str| (format!("{name}.csv"), text.as_bytes().to_vec());
    let folder = |due: &str| {
        let orders = sheet("Orders", &format!("Order,Product,Quantity,Release,Due\nA,P,1,2020-01-01,{due}"));
        let files = Files::folder("shop", vec![orders, sheet("Routings", "Product,Machine,Unit time (min)\nP,M,1")]);
        Source::from_files(files, &ReadOptions::new()).and_then(|source| source.instance())
    };
    let error = folder("03/04/2027").unwrap_err();
    assert_eq!((error.file(), error.faults()[0].place.as_str()), (Some("shop"), "Orders!E2"));
    assert!(error.to_string().contains("give `date_order` dmy"), "{error}");
    assert!(folder("2027-04-03").unwrap().notes()[0].ends_with("give `start` now, or a date"));
}

#[test]
fn an_edited_workbook_is_the_instance_of_its_file() {
    let instance = |workshop: &Workshop| workshop.instance(sched::date(2027, 1, 4).at(6, 0, 0, 0), None).unwrap();
    let edits = [
        Edit::update("Orders", "Order", "SO-2401").with("Priority", 2.125),
        Edit::remove("Pins", "Operation", "SO-2424/Bookcase/10"),
        Edit::add("Progress").with("Operation", "SO-2424/Bookcase/10").with("Start", "2027-01-05 08:00"),
    ];
    let edited = Workshop::example().edited(&edits).unwrap();
    let saved = Source::from_files(Files::one("shop.xlsx", edited.to_xlsx().unwrap()), &ReadOptions::new()).unwrap();
    let tree = instance(&edited);
    assert_eq!(tree.to_builder(), instance(saved.workshop().unwrap()).to_builder());
    assert!(tree.operations().iter().any(|operation| operation.get_weight() == 2.125.into()));
    assert!(tree.operations().iter().all(|operation| operation.get_pin_start().is_none()));
    assert_eq!(tree.progress()[0].get_operation(), "SO-2424/Bookcase/10");
    assert!(edited.edited(&[Edit::update("Orders", "Order", "SO-1")]).is_err());
}

#[test]
fn a_result_whose_file_can_no_longer_be_replaced_is_written_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let output = Output::new(folder.path().join("plan.csv"), FileKind::PLANS, None).unwrap();
    std::fs::create_dir(output.path()).unwrap();
    let error = output.write_with(|_| Ok(b"kept".into())).unwrap_err();
    assert!(error.to_string().contains("plan.new.csv was written instead"), "{error}");
    assert_eq!(std::fs::read(folder.path().join("plan.new.csv")).unwrap(), b"kept");
}

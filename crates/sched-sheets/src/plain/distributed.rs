//! Distributed factories: their machines, the products, and the jobs with a time for each machine that can do them.

use serde_json::{Map, Value, json};

use super::Layout;
use super::records::{Shape, Source, group, ids, items, push};
use crate::names::Index;
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "distributed", write, read };

const MACHINES: Shape<2> = Shape { sheet: &["Machines"], fields: [&["factory"], &["machine?"]], texts: 2, prefix: "" };
const PRODUCTS: Shape<3> =
    Shape { sheet: &["Products"], fields: [&["id"], &["assembly"], &["due"]], texts: 1, prefix: "" };
const JOBS: Shape<2> = Shape { sheet: &["Jobs"], fields: [&["product"], &["id"]], texts: 2, prefix: "time on" };

fn machine_ids(factories: &[Value]) -> Vec<&str> {
    ids(factories.iter().flat_map(|factory| items(factory, "machines")))
}

fn write(whole: &Value) -> Vec<Page> {
    let (factories, products) = (items(whole, "factories"), items(whole, "products"));
    let machines = factories.iter().flat_map(|factory| {
        let count = items(factory, "machines").len().max(1);
        (0..count).map(move |index| MACHINES.row(&[&factory["id"], &factory["machines"][index]], factory, []))
    });
    let names = &machine_ids(factories);
    let jobs = products.iter().flat_map(|product| {
        items(product, "jobs")
            .iter()
            .map(move |job| JOBS.row(&[&product["id"]], job, names.iter().map(|&name| &job["times"][name])))
    });
    vec![MACHINES.page(&[], machines), PRODUCTS.list(products), JOBS.page(names, jobs)]
}

fn read(source: &mut Source<'_>) -> Value {
    let mut factories = Vec::new();
    for mut row in source.records(&MACHINES, &[], false) {
        let factory = group(&mut factories, row.take("factory"), "machines");
        row.fields.remove("machine").into_iter().for_each(|machine| push(factory, "machines", machine));
    }
    let (names, mut products) = (machine_ids(&factories), source.objects(&PRODUCTS));
    let index = Index::new(&ids(&products));
    products.iter_mut().for_each(|product| product["jobs"] = json!([]));
    for mut job in source.records(&JOBS, &names, false) {
        let times = names.iter().map(|&name| name.to_owned()).zip(std::mem::take(&mut job.numbers));
        let times: Map<String, Value> = times.filter(|(_, time)| !time.is_null()).collect();
        if let Some(product) = source.take_reference(&mut job, "product", &index) {
            push(&mut products[product], "jobs", job.with("times", times));
        }
    }
    json!({"factories": factories, "products": products})
}

//! An instance as the user states it. The JSON file has the same shape.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

/// A factory and its machines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Factory {
    pub(crate) id: String,
    pub(crate) machines: Vec<String>,
}

/// A job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Job {
    pub(crate) id: String,
    #[serde(deserialize_with = "json::pairs", serialize_with = "as_object")]
    #[schemars(with = "std::collections::BTreeMap<String, Decimal>")]
    pub(crate) times: Vec<(String, Decimal)>,
}

fn as_object<S: Serializer>(pairs: &[(String, Decimal)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(machine, time)| (machine, time)))
}

/// A product, and the jobs that must be made before it is assembled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Product {
    pub(crate) id: String,
    pub(crate) assembly: Decimal,
    pub(crate) due: Decimal,
    pub(crate) jobs: Vec<Job>,
}

impl Product {
    /// A product with this assembly time and due time, and no jobs yet.
    pub fn new(id: impl Into<String>, assembly: impl Into<Decimal>, due: impl Into<Decimal>) -> Self {
        Self { id: id.into(), assembly: assembly.into(), due: due.into(), jobs: Vec::new() }
    }

    /// Adds a job, with its time on each machine that can make it.
    pub fn job(
        mut self,
        id: impl Into<String>,
        times: impl IntoIterator<Item = (impl Into<String>, impl Into<Decimal>)>,
    ) -> Self {
        self.jobs.push(Job {
            id: id.into(),
            times: times.into_iter().map(|(machine, time)| (machine.into(), time.into())).collect(),
        });
        self
    }
}

sched_core::builder!("distributed", {
    factories: Vec<Factory>,
    products: Vec<Product>,
});

impl Builder {
    /// Adds a factory with these machines.
    pub fn factory(mut self, id: impl Into<String>, machines: impl IntoIterator<Item: Into<String>>) -> Self {
        self.factories.push(Factory { id: id.into(), machines: machines.into_iter().map(Into::into).collect() });
        self
    }

    /// Adds a product.
    pub fn product(mut self, product: Product) -> Self {
        self.products.push(product);
        self
    }
}

//! A valid instance.

use std::borrow::Cow;
use std::collections::HashMap;

use sched_core::toolkit::{Header, counted};
use sched_core::{Chart, Completion, Decimal, InputError, Method, Objective, Problem, Table, Task, Violation};

use crate::builder;
use crate::shop::Shop;
use crate::{Builder, check, explain, generate, paper, search};

/// Lines, fixtures and orders. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    pub(crate) header: Header,
}

impl Instance {
    /// A builder with this horizon and these models.
    pub fn builder(horizon: impl Into<Decimal>, models: impl IntoIterator<Item: Into<String>>) -> Builder {
        Builder::new(horizon.into(), models.into_iter().map(Into::into).collect())
    }

    /// A builder that holds this instance, to add to it.
    pub fn to_builder(&self) -> Builder {
        self.stated.clone()
    }

    /// The same instance with no releases and no due times: the relaxation of the paper's section 3.4.
    pub fn without_windows(&self) -> Result<Self, InputError> {
        let mut stated = self.to_builder();
        stated.orders.iter_mut().for_each(|order| (order.release, order.due) = (Decimal::ZERO, None));
        stated.build()
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    pub(crate) fn order_index(&self) -> HashMap<&str, usize> {
        self.stated.orders.iter().map(|order| order.id.as_str()).zip(0..).collect()
    }
}

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const MAXIMISES: bool = true;
    const METHODS: &'static [Method<Self>] = &[
        search::AUTO,
        paper::MF,
        paper::FCFS,
        paper::EDD,
        paper::SPT,
        paper::RANDOM,
        paper::IALNS,
        paper::TABU_SEARCH,
        paper::GENETIC,
    ];

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Borrowed(&self.stated)
    }

    fn example() -> Self {
        generate::example()
    }

    fn task_count(&self) -> usize {
        self.shop.orders.len()
    }

    fn task_ids(&self) -> Vec<&str> {
        self.stated.orders.iter().map(|order| order.id.as_str()).collect()
    }

    fn describe(&self) -> String {
        let (lines, fixtures) = (counted(self.shop.lines(), "line"), counted(self.shop.fixtures.len(), "fixture"));
        format!("{} on {lines}, with {fixtures}", counted(self.shop.orders.len(), "order"))
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks)
    }

    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        Completion::of_tasks(self.stated.orders.iter().map(|order| (order.id.as_str(), order.due)), tasks)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        explain::chart(self, tasks)
    }

    fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        Some(explain::left_out(self, tasks)).filter(|table| !table.rows.is_empty()).into_iter().collect()
    }
}

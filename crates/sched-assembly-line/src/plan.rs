//! A plan lists the orders that are done, each after those before it on its line and its fixture copy.

use sched_core::toolkit::Outcome;
use sched_core::{Problem, Task, Time};

use crate::Instance;
use crate::shop::Shop;

pub(crate) const LONG_AGO: Time = Time::MIN / 4;

/// Where and when an order is processed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Placement {
    pub order: usize,
    pub line: usize,
    /// Of no meaning if the order needs no fixture.
    pub copy: usize,
    pub begin: Time,
    pub end: Time,
}

/// A fixture copy's last run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) start: Time,
    pub(crate) end: Time,
}

/// The lines and the fixture copies after some orders.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// When each line is free, and its last model.
    pub(crate) lines: Vec<(Time, usize)>,
    pub(crate) copies: Vec<Run>,
}

impl Timeline {
    pub(crate) fn new(shop: &Shop) -> Self {
        Self {
            lines: vec![(0, shop.models); shop.lines()],
            copies: vec![Run { start: LONG_AGO, end: LONG_AGO }; shop.copies()],
        }
    }

    /// The earliest place for an order next on a line, from `ready` on; `None` if it would end late there.
    #[inline(always)]
    pub(crate) fn earliest(&self, shop: &Shop, order: usize, line: usize, ready: Time) -> Option<Placement> {
        let (own, (free, last_model)) = (&shop.orders[order], self.lines[line]);
        let (length, mut begin, mut copy) =
            (own.times[line], ready.max(own.release).max(free + shop.setup(line, last_model, own.model)), 0);
        if let Some(fixture) = own.fixture.map(|fixture| &shop.fixtures[fixture]) {
            // Of copies that serve equally soon, the last used leaves the others free for longer.
            let (wanted, mut best) = (begin, (Time::MAX / 2, 0));
            for (index, run) in fixture.copies.clone().zip(&self.copies[fixture.copies.clone()]) {
                let goes_on = wanted <= run.end && run.end + length - run.start <= fixture.max_use;
                let key = (if goes_on { run.end } else { wanted.max(run.end + fixture.rest()) }, -run.end);
                if key < best {
                    (best, copy) = (key, index);
                }
            }
            begin = best.0;
        }
        (length >= 0 && begin + length <= own.due).then_some(Placement {
            order,
            line,
            copy,
            begin,
            end: begin + length,
        })
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, shop: &Shop, placement: &Placement) {
        let order = &shop.orders[placement.order];
        self.lines[placement.line] = (placement.end, order.model);
        if order.fixture.is_some() {
            let run = &mut self.copies[placement.copy];
            *run =
                Run { start: if run.end == placement.begin { run.start } else { placement.begin }, end: placement.end };
        }
    }
}

/// The greedy decoder (section 4.1.2): each order in turn, its trial first, goes next on the line where `cost` is least,
/// or is left out. A cost of `None` rules a place out.
pub(crate) fn decode(
    shop: &Shop,
    priorities: &[usize],
    cost: impl Fn(&Timeline, &Placement) -> Option<Time>,
) -> Vec<Placement> {
    let (mut timeline, mut plan, mut chain) = (Timeline::new(shop), Vec::new(), Vec::new());
    let (mut is_tried, mut ends) = (vec![false; shop.orders.len()], vec![None; shop.orders.len()]);
    for &listed in priorities {
        chain.extend(
            std::iter::successors(Some(listed), |&order| shop.orders[order].trial)
                .take_while(|&order| !is_tried[order]),
        );
        for order in chain.drain(..).rev() {
            is_tried[order] = true;
            let Some(ready) =
                shop.orders[order].trial.map_or(Some(0), |trial| ends[trial].map(|end| end + shop.inspection))
            else {
                continue;
            };
            let places = (0..shop.lines()).filter_map(|line| timeline.earliest(shop, order, line, ready));
            if let Some((_, placement)) =
                places.filter_map(|place| Some((cost(&timeline, &place)?, place))).min_by_key(|place| place.0)
            {
                timeline.take(shop, &placement);
                ends[order] = Some(placement.end);
                plan.push(placement);
            }
        }
    }
    plan
}

pub(crate) fn outcome(instance: &Instance, plan: &[Placement], bound: usize) -> Outcome {
    Outcome::one(tasks_of(instance, plan), Some((bound as i64).into()), plan.len() >= bound)
}

/// A plan's tasks, by the start of their processing.
pub fn tasks_of(instance: &Instance, plan: &[Placement]) -> Vec<Task> {
    let (shop, stated, clock, mut plan) = (&instance.shop, &instance.stated, instance.clock(), plan.to_vec());
    plan.sort_by_key(|placement| (placement.begin, placement.end));
    let mut last_models = vec![shop.models; shop.lines()];
    let task = |Placement { order, line, copy, begin, end }: Placement| {
        let own = &shop.orders[order];
        let setup = shop.setup(line, std::mem::replace(&mut last_models[line], own.model), own.model);
        let task = Task::new(
            &stated.orders[order].id,
            &stated.lines[line].id,
            clock.decimal(begin - setup),
            clock.decimal(end),
        );
        let copy = own.fixture.map(|fixture| (copy - shop.fixtures[fixture].copies.start + 1) as u32);
        copy.into_iter().fold(task.with_setup(clock.decimal(setup)), Task::with_fixture_copy)
    };
    plan.into_iter().map(task).collect()
}

/// These tasks as a plan if they keep every rule; else the decoder's plan for their order.
pub fn plan_of(instance: &Instance, tasks: &[Task]) -> Vec<Placement> {
    let (shop, clock, index, mut labels) = (&instance.shop, instance.clock(), instance.order_index(), Vec::new());
    labels.resize(shop.fixtures.len(), Vec::new());
    let placement = |task: &Task| {
        let (order, line) =
            (*index.get(task.id.as_str())?, instance.stated.lines.iter().position(|line| line.id == task.machine)?);
        // Copies keep their numbers where the shop has that many, and else take those that are free.
        let copy = shop.orders[order].fixture.map_or(0, |fixture| {
            let (copies, used): (_, &mut Vec<_>) = (&shop.fixtures[fixture].copies, &mut labels[fixture]);
            used.extend((!used.contains(&task.fixture_copy)).then_some(task.fixture_copy));
            let has_all = copies.len() as u64 == instance.stated.fixtures[fixture].copies;
            let number = if has_all {
                task.fixture_copy.map(|copy| copy.saturating_sub(1) as usize)
            } else {
                used.iter().position(|&c| c == task.fixture_copy)
            };
            copies.start + number.unwrap_or(0)
        });
        let end = clock.ticks(task.end);
        Some(Placement { order, line, copy, begin: end.saturating_sub(shop.orders[order].times[line]), end })
    };
    let mut plan: Vec<Placement> = tasks.iter().filter_map(placement).collect();
    plan.sort_by_key(|placement| (placement.begin, placement.end));
    if instance.check_tasks(tasks).is_ok() && instance.check_tasks(&tasks_of(instance, &plan)).is_ok() {
        return plan;
    }
    decode(shop, &plan.iter().map(|placement| placement.order).collect::<Vec<_>>(), |_, place| Some(place.end))
}

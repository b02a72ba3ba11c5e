//! A population that is kept diverse by a least distance between its members, which shrinks to nothing as the budget
//! runs out (Constantino and Segura 2022).

use std::sync::Arc;

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::plan::Solution;
use crate::shop::Shop;
use crate::timing::Timeline;

pub(crate) struct Member {
    pub(crate) solution: Solution,
    /// For each operation: the first start plus the last end of its batches, and the mode of one of them.
    pub(crate) places: Vec<(Time, u32)>,
}

impl Member {
    pub(crate) fn new(shop: &Shop, solution: Solution) -> Self {
        let (mut timeline, mut places) = (Timeline::new(shop), vec![(Time::MAX, 0); shop.operations.len()]);
        for &batch in &solution.plan {
            let (start, place) = (timeline.place(shop, batch).start, &mut places[batch.op as usize]);
            *place = (start.min(place.0), batch.mode.max(place.1));
        }
        places.iter_mut().zip(&timeline.ends).for_each(|(place, end)| place.0 += end);
        Self { solution, places }
    }
}

#[derive(Clone)]
pub(super) struct Population {
    members: Vec<Arc<Member>>,
    capacity: usize,
    /// How far apart two plans are for running an operation on different machines.
    machine_distance: Time,
}

impl Population {
    pub(super) fn new(capacity: usize, machine_distance: Time) -> Self {
        Self { members: Vec::new(), capacity, machine_distance }
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(super) fn holds(&self, member: &Arc<Member>) -> bool {
        self.members.iter().any(|own| Arc::ptr_eq(own, member))
    }

    /// Two different members, unless there is only one.
    pub(super) fn two_members(&self, random: &mut Random) -> [&Member; 2] {
        let (count, first) = (self.members.len(), random.below(self.members.len()));
        [first, (first + 1 + random.below(count - 1)) % count].map(|index| &*self.members[index])
    }

    /// By how much the operations differ in time and machine, in all.
    fn distance(&self, one: &Member, other: &Member) -> f64 {
        let apart =
            |(a, b): (&(Time, u32), &(Time, u32))| (a.0 - b.0).abs() + Time::from(a.1 != b.1) * self.machine_distance;
        one.places.iter().zip(&other.places).map(apart).fold(0, Time::saturating_add) as f64
    }

    pub(super) fn mean_distance(&self) -> f64 {
        let pairs = self.members.iter().zip(self.members.iter().cycle().skip(1));
        pairs.map(|(one, other)| self.distance(one, other)).sum::<f64>() / self.members.len().max(1) as f64
    }

    /// Lets a plan in unless a member within `least_distance` is as good. It takes the place of the nearest member
    /// within that distance; or, if there is none and no room, of the worst.
    pub(super) fn admit(&mut self, new: &Arc<Member>, least_distance: f64) {
        let cost = |index: usize| self.members[index].solution.cost;
        let worst = (0..self.members.len()).max_by_key(|&index| cost(index));
        let worst = worst.filter(|_| self.members.len() >= self.capacity);
        if worst.is_some_and(|worst| cost(worst) < new.solution.cost) {
            return;
        }
        let mut nearest: Option<(f64, usize)> = None;
        for (index, member) in self.members.iter().enumerate() {
            let distance = self.distance(member, new);
            if distance <= least_distance {
                if cost(index) <= new.solution.cost {
                    return;
                }
                nearest = nearest.filter(|nearest| nearest.0 <= distance).or(Some((distance, index)));
            }
        }
        match nearest.map(|(_, index)| index).or(worst) {
            Some(index) => self.members[index] = Arc::clone(new),
            None => self.members.push(Arc::clone(new)),
        }
    }
}

//! How much of a resource is in use over time.

use sched_core::Time;

use crate::shop::{NEVER, Resource, Step};

/// Steps from 0 on, of which no two neighbours are equal. The last is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile(Vec<Step>);

/// The index of the step that holds at `time`.
#[inline]
fn step_at(steps: &[Step], time: Time) -> usize {
    steps.partition_point(|step| step.from <= time) - 1
}

/// The same in a profile, where most times that are asked for lie in the last few steps.
#[inline]
fn recent_step_at(steps: &[Step], time: Time) -> usize {
    const RECENT: usize = 8;
    match steps.last_chunk::<RECENT>().filter(|recent| recent[0].from <= time) {
        Some(recent) => steps.len() - 1 - recent.iter().filter(|step| step.from > time).count(),
        None => step_at(steps, time),
    }
}

impl Profile {
    pub(crate) fn reset(&mut self, resource: &Resource) {
        self.0.clone_from(&resource.in_use);
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.0
    }

    /// The end of the last shortage that `amount` more would cause between `from` and `to`. An amount above the last
    /// capacity causes none after the last change, so that every batch finds a place; see [`excess`](Self::excess).
    #[inline]
    pub(crate) fn shortage(&self, resource: &Resource, [from, to]: [Time; 2], amount: i64) -> Option<Time> {
        let to = to - Self::excess(resource, to, amount);
        if to <= from {
            return None;
        }
        let last = recent_step_at(&self.0, to - 1);
        let mut until = self.0.get(last + 1).map_or(NEVER, |next| next.from);
        for step in self.0[..=last].iter().rev() {
            let wanted = step.amount + amount;
            if wanted > resource.least
                && let Some(end) = short_until(&resource.capacity, [from.max(step.from), to.min(until)], wanted)
            {
                return Some(end.min(until));
            }
            if step.from <= from {
                break;
            }
            until = step.from;
        }
        None
    }

    /// By how much a use that lasts until `to` outlasts the last time at which the resource has that amount.
    #[inline]
    pub(crate) fn excess(resource: &Resource, to: Time, amount: i64) -> Time {
        let last = resource.last_step();
        if amount > last.amount { (to - last.from).max(0) } else { 0 }
    }

    /// Adds an amount, which may be negative, to the use between `from` and `to`.
    #[inline]
    pub(crate) fn add(&mut self, [from, to]: [Time; 2], amount: i64) {
        let steps = &mut self.0;
        let mut first = recent_step_at(steps, from);
        if steps[first].from < from {
            steps.insert(first + 1, Step { from, ..steps[first] });
            first += 1;
        }
        let mut next = first;
        while let Some(step) = steps.get_mut(next).filter(|step| step.from < to) {
            step.amount += amount;
            next += 1;
        }
        match steps.get(next).filter(|step| step.from == to) {
            None => steps.insert(next, Step { from: to, amount: steps[next - 1].amount - amount }),
            Some(step) if step.amount == steps[next - 1].amount => _ = steps.remove(next),
            Some(_) => {}
        }
        if first > 0 && steps[first - 1].amount == steps[first].amount {
            steps.remove(first);
        }
    }
}

/// The end of the last step between `from` and `to` whose capacity is below `wanted`.
#[inline]
fn short_until(capacity: &[Step], [from, to]: [Time; 2], wanted: i64) -> Option<Time> {
    let mut index = step_at(capacity, to - 1);
    while capacity[index].amount >= wanted {
        index = index.checked_sub(1).filter(|_| capacity[index].from > from)?;
    }
    Some(capacity.get(index + 1).map_or(NEVER, |next| next.from))
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::{Calendar, Random};

    use super::*;

    #[test]
    fn shortages_agree_with_counting_every_tick() {
        let (mut random, mut shortages) = (Random::new(0, 0), 0);
        for _ in 0..200 {
            let capacity: Vec<Step> = (0..4).map(|k| Step { from: 10 * k, amount: random.between(2, 5) }).collect();
            let least = capacity.iter().map(|step| step.amount).min().unwrap();
            let in_use = vec![Step { from: 0, amount: 0 }];
            let resource = Resource { capacity, least, absences: Calendar::default(), is_tool: false, in_use };
            let (mut profile, mut used) = (Profile::default(), [0; 60]);
            profile.reset(&resource);
            for _ in 0..30 {
                let (from, amount) = (random.between(0, 40), random.between(1, 2));
                let to = from + random.between(1, 9);
                let is_short =
                    |&t: &Time| used[t as usize] + amount > resource.capacity[t.min(30) as usize / 10].amount;
                match ((from..to).rfind(is_short), profile.shortage(&resource, [from, to], amount)) {
                    (Some(last), Some(end)) => {
                        assert!(last < end && (last..end).all(|t| is_short(&t)));
                        shortages += 1;
                    }
                    (None, None) => {
                        profile.add([from, to], amount);
                        (from..to).for_each(|t| used[t as usize] += amount);
                    }
                    differing => panic!("{differing:?}"),
                }
                assert!(
                    profile.0.windows(2).all(|pair| pair[0].from < pair[1].from && pair[0].amount != pair[1].amount)
                );
            }
        }
        assert!(shortages > 1000, "{shortages}");
    }
}

//! The evaluator for any machine and any instance.

use std::ops::Range;

use sched_core::Time;

use super::evaluator::{Evaluator, STRIDE, Shift};
use crate::shop::{Shop, State, assemble, make_parts};

pub(super) struct Portable<'a> {
    shop: &'a Shop,
    /// A row for each place, and one for the end: the state before it.
    loads: Vec<Time>,
    free: Vec<Time>,
    /// For each place, when the parts are ready and when assembly ends.
    times: Vec<[Time; 2]>,
    scratch: State,
}

impl<'a> Portable<'a> {
    pub(super) fn new(shop: &'a Shop, order: &[usize]) -> Self {
        let (loads, free) =
            (vec![0; (order.len() + 1) * shop.part_machines], vec![0; (order.len() + 1) * shop.assembly_machines]);
        let mut evaluator = Self { shop, loads, free, times: vec![[0; 2]; order.len()], scratch: State::new(shop) };
        evaluator.commit(order, 0..order.len());
        evaluator
    }

    fn restore(&mut self, place: usize) {
        let State { loads, free, .. } = &mut self.scratch;
        loads.copy_from_slice(&self.loads[place * self.shop.part_machines..][..self.shop.part_machines]);
        free.copy_from_slice(&self.free[place * self.shop.assembly_machines..][..self.shop.assembly_machines]);
    }
}

impl Evaluator for Portable<'_> {
    fn trial(&mut self, order: &[usize], changed: Range<usize>, allowed: Time) -> Option<Time> {
        self.restore(changed.start);
        let (shop, State { loads, free, .. }, mut rise) = (self.shop, &mut self.scratch, 0);
        for (&job, &[_, end]) in order[changed.clone()].iter().zip(&self.times[changed.clone()]) {
            rise += assemble(free, make_parts(loads, shop.parts_of(job)), shop.assembly[job]) - end;
        }
        for from in (changed.end..order.len()).step_by(STRIDE) {
            let differences = free.iter().zip(&self.free[from * free.len()..]).map(|(new, old)| new - old);
            let shift = Shift { net: differences.clone().sum(), gross: differences.map(Time::abs).sum() };
            if shift.gross == 0 {
                break;
            }
            if shift.is_hopeless(rise - allowed, order.len() - from, free.len()) {
                return None;
            }
            for (&job, &[ready, end]) in order[from..].iter().zip(&self.times[from..]).take(STRIDE) {
                rise += assemble(free, ready, shop.assembly[job]) - end;
            }
        }
        (rise <= allowed).then_some(rise)
    }

    fn commit(&mut self, order: &[usize], changed: Range<usize>) {
        self.restore(changed.start);
        let (shop, State { loads, free, .. }) = (self.shop, &mut self.scratch);
        for (place, &job) in order.iter().enumerate().skip(changed.start) {
            let [ready, end] = &mut self.times[place];
            if place < changed.end {
                *ready = make_parts(loads, shop.parts_of(job));
                self.loads[(place + 1) * loads.len()..][..loads.len()].copy_from_slice(loads);
            }
            *end = assemble(free, *ready, shop.assembly[job]);
            let stored = &mut self.free[(place + 1) * free.len()..][..free.len()];
            if place >= changed.end && stored == free.as_slice() {
                return;
            }
            stored.copy_from_slice(free);
        }
    }
}

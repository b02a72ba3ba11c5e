//! Where on the front the next search is to work, and from which plan.

use sched_core::toolkit::Random;

use super::bulges::bulges;
use super::construct::graft;
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// Each is a share of the searches that the one before leaves: those for the least flow time however many products are
/// tardy, those where the front bulges, and those that start from a neighbouring point.
const QUICKEST: f64 = 0.12;
const MENDING: f64 = 0.35;
const BORROWING: f64 = 0.45;

/// A point of the archive to start from, and a number of tardy products to aim at.
pub(super) fn draw_target(archive: &Archive, random: &mut Random) -> (usize, usize) {
    let front: Vec<Score> = archive.points().iter().map(|(score, _)| *score).collect();
    let (bulges, last) = (bulges(&front), front.len() - 1);
    if random.chance(QUICKEST) {
        return (last - random.below(2).min(last), archive.points()[last].1.order.len());
    }
    if bulges.iter().any(|&bulge| bulge > 0.0) && random.chance(MENDING) {
        let cap = front[0].0 + random.weighted(&bulges);
        let within = point_within(archive, cap);
        return (random.pick(&[within.saturating_sub(1), within, within + 1, within + 1]).min(last), cap);
    }
    // The fewer products may be tardy, the harder a point is to reach.
    let point = (random.unit().powf(2.3) * front.len() as f64) as usize;
    if random.chance(BORROWING) {
        return (random.pick(&[point.saturating_sub(1), point + 1, point + 1]).min(last), front[point].0);
    }
    (point, front[point].0)
}

/// The last point with at most so many tardy products, or else the first.
fn point_within(archive: &Archive, cap: usize) -> usize {
    archive.points().partition_point(|(score, _)| score.0 <= cap).saturating_sub(1)
}

/// The plan of a point so many after the one within this cap, or of the last.
pub(super) fn plan_beyond(archive: &Archive, cap: usize, points: usize) -> &Plan {
    &archive.points()[(point_within(archive, cap) + points).min(archive.points().len() - 1)].1
}

/// What one more tardy product saves in flow time, around so many.
pub(super) fn slope(archive: &Archive, cap: usize) -> f64 {
    let flow = |tardy: usize| archive.points()[point_within(archive, tardy)].0.1 as f64;
    (flow(cap) - flow(cap + 1)).max((flow(cap.saturating_sub(1)) - flow(cap + 2)) / 3.0)
}

/// The plan of a point with the beginning of another, and the length of that. A good beginning is hard to find, and
/// serves the whole front.
pub(super) fn grafted(shop: &Shop, archive: &Archive, point: usize, random: &mut Random) -> (Plan, usize) {
    let points = archive.points();
    let anywhere = random.below(points.len());
    let head = &points[random.pick(&[anywhere, points.len() - 1])].1;
    let count = (head.order.len() as f64 * 0.7 * random.unit().powi(2)) as usize;
    (graft(shop, head, count, &points[point].1), count)
}

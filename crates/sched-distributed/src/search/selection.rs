//! Which point of the Pareto front the next subproblem is for, and from which plan it starts.

use sched_core::toolkit::Random;

use crate::archive::Archive;
use crate::shop::Score;

/// Each is a share of the subproblems that the one before leaves. The first has no limit on tardy products: it finds
/// the front's other end.
const UNLIMITED: f64 = 0.12;
/// A true front is nearly convex, so a point above the convex hull is likely to have a better plan.
const ABOVE_HULL: f64 = 0.35;
/// These start from a neighbouring point, which passes good plans along the front.
const FROM_NEIGHBOUR: f64 = 0.45;
/// The other points are drawn as a uniform number to this power: the fewer may be tardy, the harder a point is.
const SKEW: f64 = 2.3;

/// A point of the archive to start from, and the most tardy products.
pub(super) fn draw_subproblem(archive: &Archive, random: &mut Random) -> (usize, usize) {
    let front: Vec<Score> = archive.points().iter().map(|(score, _)| *score).collect();
    let (heights, last) = (heights_above_hull(&front), front.len() - 1);
    if random.chance(UNLIMITED) {
        return (last - random.below(2).min(last), archive.points()[last].1.order.len());
    }
    if heights.iter().any(|&height| height > 0.0) && random.chance(ABOVE_HULL) {
        let most = front[0].0 + random.weighted(&heights);
        let within = point_within(archive, most);
        return (random.pick(&[within.saturating_sub(1), within, within + 1, within + 1]).min(last), most);
    }
    let point = (random.unit().powf(SKEW) * front.len() as f64) as usize;
    if random.chance(FROM_NEIGHBOUR) {
        return (random.pick(&[point.saturating_sub(1), point + 1, point + 1]).min(last), front[point].0);
    }
    (point, front[point].0)
}

/// What one more tardy product saves in flow time, around so many.
pub(super) fn slope(archive: &Archive, tardy: usize) -> f64 {
    let flow = |tardy: usize| archive.points()[point_within(archive, tardy)].0.1 as f64;
    (flow(tardy) - flow(tardy + 1)).max((flow(tardy.saturating_sub(1)) - flow(tardy + 2)) / 3.0)
}

/// The last point with at most so many tardy products, or else the first.
fn point_within(archive: &Archive, most: usize) -> usize {
    archive.within(most).len().saturating_sub(1)
}

/// For each number of tardy products from the front's first to its last: how far its least flow time lies above the
/// front's lower convex hull.
fn heights_above_hull(front: &[Score]) -> Vec<f64> {
    let slope = |from: Score, to: Score| (to.1 - from.1) as f64 / (to.0 - from.0) as f64;
    let mut hull: Vec<Score> = Vec::new();
    for &point in front {
        while matches!(hull[..], [.., before, corner] if slope(before, corner) >= slope(corner, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    let least = |tardy: usize| front[front.partition_point(|point| point.0 <= tardy) - 1].1;
    let above = |from: Score, to: Score| {
        (from.0..to.0).map(move |tardy| (least(tardy) - from.1) as f64 - slope(from, to) * (tardy - from.0) as f64)
    };
    hull.windows(2).flat_map(|side| above(side[0], side[1])).map(|height| height.max(0.0)).chain([0.0]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_that_are_not_convex_and_missing_points_lie_above_the_hull() {
        assert_eq!(heights_above_hull(&[(2, 100), (3, 95), (4, 60), (6, 50)]), [0.0, 15.0, 0.0, 5.0, 0.0]);
        assert_eq!(heights_above_hull(&[(7, 10)]), [0.0]);
    }
}

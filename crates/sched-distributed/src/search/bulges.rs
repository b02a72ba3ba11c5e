//! Where a front is likely to be weak. A true front is nearly convex, so one that bulges has a better plan to find.

use crate::shop::Score;

/// For each number of tardy products from the front's first to its last: how far its least flow time lies above the
/// front's lower convex hull.
pub(super) fn bulges(front: &[Score]) -> Vec<f64> {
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
    hull.windows(2).flat_map(|side| above(side[0], side[1])).map(|bulge| bulge.max(0.0)).chain([0.0]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_above_the_hull_and_missing_points_bulge() {
        assert_eq!(bulges(&[(2, 100), (3, 95), (4, 60), (6, 50)]), [0.0, 15.0, 0.0, 5.0, 0.0]);
        assert_eq!(bulges(&[(7, 10)]), [0.0]);
    }
}

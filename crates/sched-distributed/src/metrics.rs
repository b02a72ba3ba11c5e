//! Measures of fronts that are compared with one another (sections 5.1 and 5.3).

type Point = [f64; 2];

/// How one front compares with the best points of all. Each objective is first scaled to 0..1 over all the fronts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// ONVG: its number of points.
    pub onvg: usize,
    /// ONSN: how many of them no front dominates.
    pub onsn: usize,
    /// DIR: the mean distance from each of the best points to its nearest. Less is better.
    pub dir: f64,
    /// AQ: the mean, over 51 weightings, of its best augmented Chebyshev value. Less is better.
    pub aq: f64,
    /// The mean distance from each of its points to the nearest best point. Less is better.
    pub convergence: f64,
    /// Deb's measure of uneven spread. Less is better.
    pub divergence: f64,
    /// The area that it dominates, up to (1.1, 1.1). More is better.
    pub hypervolume: f64,
}

impl Metrics {
    /// The metrics of each front. A front is a list of pairs of objective values, both to be minimised; its
    /// dominated points are ignored.
    pub fn compare(fronts: &[Vec<[f64; 2]>]) -> Vec<Self> {
        let fronts: Vec<Vec<Point>> = fronts.iter().map(|front| undominated(front.clone())).collect();
        let ranges = [0, 1].map(|k| {
            fronts.iter().flatten().fold([f64::MAX, f64::MIN], |[low, high], p| [low.min(p[k]), high.max(p[k])])
        });
        let scale = |point: &Point| {
            [0, 1].map(|k| {
                if ranges[k][1] > ranges[k][0] {
                    (point[k] - ranges[k][0]) / (ranges[k][1] - ranges[k][0])
                } else {
                    0.0
                }
            })
        };
        let fronts: Vec<Vec<Point>> = fronts.iter().map(|front| front.iter().map(scale).collect()).collect();
        let best = undominated(fronts.concat());
        fronts.iter().map(|front| Self::new(front, &best)).collect()
    }

    fn new(front: &[Point], best: &[Point]) -> Self {
        let chebyshev = |weight: f64| {
            let weighted = front.iter().map(|point| [weight * point[0], (1.0 - weight) * point[1]]);
            weighted.map(|[a, b]| a.max(b) + 0.01 * (a + b)).fold(f64::INFINITY, f64::min)
        };
        let rights = front.iter().skip(1).map(|next| next[0]).chain([1.1]);
        Self {
            onvg: front.len(),
            onsn: front.iter().filter(|point| best.contains(point)).count(),
            dir: mean_distance(best, front),
            aq: (0..=50).map(|step| chebyshev(f64::from(step) / 50.0)).sum::<f64>() / 51.0,
            convergence: mean_distance(front, best),
            divergence: divergence(front, best),
            hypervolume: front.iter().zip(rights).map(|(point, right)| (right - point[0]) * (1.1 - point[1])).sum(),
        }
    }
}

/// Sorted by the first objective.
fn undominated(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup_by(|next, kept| next[1] >= kept[1]);
    points
}

fn distance(a: &Point, b: &Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn mean_distance(from: &[Point], to: &[Point]) -> f64 {
    from.iter().map(|a| to.iter().map(|b| distance(a, b)).fold(f64::INFINITY, f64::min)).sum::<f64>()
        / from.len() as f64
}

fn divergence(front: &[Point], best: &[Point]) -> f64 {
    let ends: f64 = [front.first().zip(best.first()), front.last().zip(best.last())]
        .into_iter()
        .flatten()
        .map(|(a, b)| distance(a, b))
        .sum();
    let gaps: Vec<f64> = front.windows(2).map(|pair| distance(&pair[0], &pair[1])).collect();
    let total: f64 = gaps.iter().sum();
    let unevenness: f64 = gaps.iter().map(|gap| (gap - total / gaps.len() as f64).abs()).sum();
    if ends + total > 0.0 { (ends + unevenness) / (ends + total) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Scaled, the first front is (0, 1), (0.6, 0.2), (1, 0), and the second is (0.6, 1) alone. The first's gaps are 1
    /// and the root of 0.2; the second is 0.6, 0.8 and the root of 1.16 from its points.
    #[test]
    fn a_front_and_a_point_that_it_dominates() {
        let both = Metrics::compare(&[vec![[20.0, 0.0], [10.0, 5.0], [16.0, 1.0], [17.0, 1.0]], vec![[16.0, 5.0]]]);
        let (front, point, gap) = (both[0], both[1], 0.2_f64.sqrt());
        assert_eq!([front.onvg, front.onsn, point.onvg, point.onsn], [3, 3, 1, 0]);
        // For the lone point, 0.6 w is the larger term from w = 32/50 on; the two terms sum to 0.8 on average.
        let larger_terms = (32..=50).sum::<i32>() as f64 * 0.6 / 50.0 + (19..=50).sum::<i32>() as f64 / 50.0;
        for (ours, expected) in [
            (front.dir, 0.0),
            (front.convergence, 0.0),
            (front.divergence, (1.0 - gap) / (1.0 + gap)),
            (front.hypervolume, 0.6 * 0.1 + 0.4 * 0.9 + 0.1 * 1.1),
            (point.dir, (0.6 + 0.8 + 1.16_f64.sqrt()) / 3.0),
            (point.convergence, 0.6),
            (point.divergence, 1.0),
            (point.hypervolume, 0.5 * 0.1),
            (point.aq, larger_terms / 51.0 + 0.01 * 0.8),
        ] {
            assert!((ours - expected).abs() < 1e-12, "{ours} is not {expected}");
        }
    }
}

//! What a sample says.

/// The distribution of one output.
#[derive(Clone, Debug)]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n − 1.
    pub sd: f64,
    sorted: Vec<f64>,
}

impl Statistics {
    /// Of the finite values, if there are at least two.
    pub fn of(values: &[f64]) -> Option<Self> {
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let count = sorted.len() as f64;
        let mean = sorted.iter().sum::<f64>() / count;
        let sd = (sorted.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        (sorted.len() > 1).then_some(Self { mean, sd, sorted })
    }

    /// Linear between the sorted values: 0 gives the lowest, and 100 the highest.
    pub fn percentile(&self, percent: f64) -> f64 {
        let place = percent.clamp(0.0, 100.0) / 100.0 * (self.sorted.len() - 1) as f64;
        let [below, above] = [place.floor(), place.ceil()].map(|at| self.sorted[at as usize]);
        below + place.fract() * (above - below)
    }
}

/// Wilson's 95 % interval for the chance of what happened `hits` times in `count`.
pub fn chance_interval(hits: usize, count: usize) -> [f64; 2] {
    const Z: f64 = 1.959964;
    let (k, n) = (hits as f64, count as f64);
    let half = Z * (k * (n - k) / n + Z * Z / 4.0).sqrt();
    let end = |sign: f64| (k + Z * Z / 2.0 + sign * half) / (n + Z * Z);
    [if hits == 0 { 0.0 } else { end(-1.0) }, if hits == count { 1.0 } else { end(1.0) }]
}

/// Spearman's coefficient, from −1 to 1; none if either side is constant.
pub fn rank_correlation(x: &[f64], y: &[f64]) -> Option<f64> {
    let (x, y) = (centred_ranks(x), centred_ranks(y));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    Some(dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt()).filter(|correlation| correlation.is_finite())
}

/// Equal values share their mean rank.
fn centred_ranks(values: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before) = (vec![0.0; values.len()], 0);
    for equal in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let rank = before as f64 + 0.5 * (equal.len() as f64 - values.len() as f64);
        equal.iter().for_each(|&at| ranks[at] = rank);
        before += equal.len();
    }
    ranks
}

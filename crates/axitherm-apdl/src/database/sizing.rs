//! How finely lines are divided, and what shape elements get.

#[derive(Clone, Copy)]
pub(crate) struct Division {
    pub count: usize,
    /// The last division over the first; if negative, the middle ones over those at the ends.
    pub ratio: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Sizing {
    pub size: Option<f64>,
    pub count: Option<usize>,
    pub triangles: bool,
    /// `MSHKEY`: 0 is free, 1 mapped, and 2 mapped where possible.
    pub key: u32,
    /// `SMRTSIZE` is on.
    pub smart: bool,
    /// The fewest divisions of a line with no size, from `DESIZE`.
    pub fewest: usize,
}

/// Where each division ends, from 0 to 1.
pub(crate) fn shares(count: usize, ratio: f64) -> Vec<f64> {
    let size = ratio.abs().clamp(1e-9, 1e9);
    let longest = if ratio < 0.0 { (count - 1) / 2 } else { count - 1 };
    let mut ends = vec![0.0];
    for index in 0..count {
        let place = if ratio < 0.0 { index.min(count - 1 - index) } else { index };
        ends.push(ends[index] + size.powf(place as f64 / longest.max(1) as f64));
    }
    ends.iter().map(|end| end / ends[count]).collect()
}

/// The divisions of a length, rounded up.
pub(crate) fn count_for(length: f64, size: f64) -> usize {
    (length / size - 1e-6).ceil().clamp(1.0, 1e12) as usize
}

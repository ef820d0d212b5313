//! Vector instructions chosen at run time.

/// Runs `work` compiled for the widest vectors that this processor has. Only what is inlined into it gains.
/// No sum is reordered and no product fused, so the bits are the same on every processor.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// `std::array::from_fn` as a plain loop, which is sure to be inlined and so to be vectorised.
#[inline(always)]
pub(crate) fn each<const N: usize>(entry: impl Fn(usize) -> f64) -> [f64; N] {
    let mut array = [0.0; N];
    for (index, slot) in array.iter_mut().enumerate() {
        *slot = entry(index);
    }
    array
}

/// Whether a test holds for all values. It has no early exit, so it vectorises.
#[inline(always)]
pub(crate) fn all(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    let mut holds = true;
    for &value in values {
        holds &= test(value);
    }
    holds
}

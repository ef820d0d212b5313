//! Vector instructions chosen at run time.

/// Runs `work` compiled for the widest vectors that this processor has. Only what is inlined into it gains.
/// No sum is reordered and no product fused, so the bits are the same on every processor.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

//! Sweeps, root finding, sensitivities and sampling.

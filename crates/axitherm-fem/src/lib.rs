//! Finite elements for scalar diffusion.

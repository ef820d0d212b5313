//! A 2D axisymmetric finite-element solver for heat and electrostatics.

//! Drives the real executable.

mod calc;

//! The model file and its results.

//! View factors and exchange against closed forms, ray tracing and conservation.

mod closed_forms;
mod exchange;
mod mirrors;
mod properties;
mod rays;
mod refusals;
mod shapes;

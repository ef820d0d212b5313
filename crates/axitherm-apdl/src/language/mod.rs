//! The language itself: statements, expressions, parameters, loops, macros and files.

pub(crate) mod arrays;
mod expression;
pub(crate) mod fields;
pub(crate) mod files;
pub(crate) mod flow;
mod format;
pub(crate) mod parameters;
pub(crate) mod script;
pub(crate) mod vectors;

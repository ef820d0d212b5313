//! Commands for parameters, arrays and files.

pub(crate) mod arrays;
pub(crate) mod files;
pub(crate) mod parameters;
pub(crate) mod vectors;

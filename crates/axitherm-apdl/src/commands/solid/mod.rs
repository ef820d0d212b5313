//! Commands that build and change the solid model.

pub(crate) mod boolean;
pub(crate) mod copy;
pub(crate) mod create;
pub(crate) mod edit;
pub(crate) mod primitives;

//! The files that `build.rs` builds into the library.

use axitherm_analysis::Files;

/// The examples, their meshes and the validation cases, by their paths in the source tree.
pub static BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// Reads those files in place of the disk.
pub fn files() -> Files {
    Files { built_in: Some(BUILT_IN), ..Files::default() }
}

//! The two promises of a release: its interface keeps working, and the files stored with it open whole.
//!
//! tests/released holds the inputs, what the release stored, and a record of what it did with each command.
//! A failure here means that a user's script or file would break, so mend the program and not the record.

mod commands;
mod compare;
mod items;
mod journals;
mod library;
mod sizing;

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Scratch, source};

/// One file of tests/released/recorded.
fn recorded(name: &str) -> Value {
    let path = source(&format!("tests/released/recorded/{name}.json"));
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// A folder as the recorded commands found it.
fn released_files() -> Scratch {
    let scratch = Scratch::new();
    copy_folder(&source("tests/released/inputs"), &scratch.path(""));
    copy_folder(&source("tests/released/stored"), &scratch.path("stored"));
    scratch
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

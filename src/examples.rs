//! The built-in examples, from which `axitherm new` starts a model.

use std::path::{Path, PathBuf};

use axitherm_files::{InputError, unknown, write_whole};
use axitherm_report::TextTable;
use indexmap::IndexMap;

use crate::built_in::{self, BUILT_IN};
use crate::error::{Error, wrap};

const STARTER: &str = "ring";

/// The models and decks at the top of the examples' folder: name, path and text.
fn examples() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    BUILT_IN.iter().filter_map(|&(path, bytes)| {
        let file = path.strip_prefix("examples/").filter(|file| !file.contains('/'))?;
        Some((
            file.strip_suffix(".json").or(file.ends_with(".inp").then_some(file))?,
            path,
            std::str::from_utf8(bytes).ok()?,
        ))
    })
}

/// A table of the examples' names, and of what each shows.
pub fn summary() -> String {
    let mut table = TextTable::new(["example", "what it shows"]);
    for (name, _, text) in examples() {
        table.row([name, text.lines().next().unwrap_or_default().trim_start_matches(['/', '!', ' '])]);
    }
    table.to_string()
}

/// Copies an example to `file`, with every file that it names beside it, and replaces nothing. It returns the
/// paths that it wrote, the model's last.
///
/// With no `example`, it takes the one that `file` is named after, or else a cooled ring.
pub fn copy(example: Option<&str>, file: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let copies = plan(example, file.as_ref()).map_err(wrap)?;
    for (path, bytes) in &copies {
        write_whole(path, bytes).map_err(wrap)?;
    }
    Ok(copies.into_keys().collect())
}

/// The path and contents of each file that a copy has to write.
fn plan(example: Option<&str>, file: &Path) -> Result<IndexMap<PathBuf, Vec<u8>>, InputError> {
    let find = |wanted: &str| examples().find(|example| example.0 == wanted.trim_end_matches(".json"));
    let namesake = file.file_name().and_then(|name| find(name.to_str()?)).map(|example| example.0);
    let wanted = example.or(namesake).unwrap_or(STARTER);
    let (_, source, _) =
        find(wanted).ok_or_else(|| unknown("example", wanted, examples().map(|example| example.0)))?;
    let mut target = file.to_path_buf();
    if target.extension().is_none() {
        target.set_extension(Path::new(source).extension().unwrap_or_default());
    }
    let mut copies = IndexMap::new();
    gather(Path::new(source), &target, &mut copies)?;
    // A file that an earlier `new` put beside the model may be used again; nothing else is touched.
    copies.retain(|path, bytes| *path == target || std::fs::read(path).ok().as_ref() != Some(bytes));
    if let Some(path) = copies.keys().find(|path| path.symlink_metadata().is_ok()) {
        return Err(InputError::new(format!("{} already exists", path.display()))
            .help("give another name or folder, or move it away"));
    }
    Ok(copies)
}

/// Plans the copy of a built-in file, and of every file that it names. They all go in one folder.
fn gather(source: &Path, target: &Path, copies: &mut IndexMap<PathBuf, Vec<u8>>) -> Result<(), InputError> {
    let files = built_in::files();
    let mut bytes = files.read(source)?;
    if source.extension().is_some_and(|extension| extension == "json") {
        let mut pieces: Vec<String> = String::from_utf8_lossy(&bytes).split('"').map(String::from).collect();
        for piece in &mut pieces {
            let named = source.with_file_name(&*piece);
            if let Some(name) = named.file_name().filter(|_| files.read(&named).is_ok()) {
                gather(&named, &target.with_file_name(name), copies)?;
                *piece = name.to_string_lossy().into_owned();
            }
        }
        bytes = pieces.join("\"").into_bytes();
    }
    match copies.insert(target.into(), bytes.clone()) {
        Some(other) if other != bytes => {
            Err(InputError::new(format!("the example needs {} for itself", target.display()))
                .help("give another name"))
        }
        _ => Ok(()),
    }
}

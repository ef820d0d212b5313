//! `axitherm new`.

use std::path::{Path, PathBuf};

use axitherm_files::{InputError, unknown, write_whole};
use axitherm_model::Files;
use axitherm_report::TextTable;
use clap::Args;
use indexmap::IndexMap;

use crate::options::print;
use crate::{BUILT_IN, Failure};

const STARTER: &str = "ring";

#[derive(Args)]
pub struct Options {
    /// The file to write
    #[arg(default_value = "model.json")]
    file: PathBuf,
    /// The example to start from [default: the one that FILE is named after, or else a cooled ring]
    #[arg(long, value_name = "EXAMPLE")]
    from: Option<String>,
    /// List the examples instead
    #[arg(long, conflicts_with_all = ["file", "from"])]
    list: bool,
}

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

pub fn run(options: &Options) -> Result<(), Failure> {
    if options.list {
        let mut table = TextTable::new(["example", "what it shows"]);
        for (name, _, text) in examples() {
            table.row([name, text.lines().next().unwrap_or_default().trim_start_matches(['/', '!', ' '])]);
        }
        return print(&table.to_string());
    }
    let find = |wanted: &str| examples().find(|example| example.0 == wanted.trim_end_matches(".json"));
    let namesake = options.file.file_name().and_then(|name| find(name.to_str()?)).map(|example| example.0);
    let wanted = options.from.as_deref().or(namesake).unwrap_or(STARTER);
    let (_, source, _) =
        find(wanted).ok_or_else(|| unknown("example", wanted, examples().map(|example| example.0)))?;
    let mut target = options.file.clone();
    if target.extension().is_none() {
        target.set_extension(Path::new(source).extension().unwrap_or_default());
    }
    let mut copies = IndexMap::new();
    gather(Path::new(source), &target, &mut copies)?;
    // A file that an earlier `new` put beside the model may be used again; nothing else is touched.
    copies.retain(|path, bytes| *path == target || std::fs::read(path).ok().as_ref() != Some(bytes));
    if let Some(path) = copies.keys().find(|path| path.symlink_metadata().is_ok()) {
        return Err(InputError::new(format!("{} already exists", path.display()))
            .help("give another name or folder, or move it away")
            .into());
    }
    for (path, bytes) in &copies {
        write_whole(path, bytes)?;
        print(&format!("Wrote {}\n", path.display()))?;
    }
    print(&format!("Next: axitherm solve {}\n", target.display()))
}

/// Plans the copy of a built-in file, and of every file that it names. They all go in one folder.
fn gather(source: &Path, target: &Path, copies: &mut IndexMap<PathBuf, Vec<u8>>) -> Result<(), InputError> {
    let files = Files { built_in: Some(BUILT_IN), ..Files::default() };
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

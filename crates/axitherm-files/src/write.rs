//! Writing results.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes a file whole or not at all, and creates its folder. The error names the path.
///
/// An interrupted program leaves the old file or the new one. Nothing is flushed to the disk, so this
/// does not guard against a power cut.
pub fn write_whole(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let path = path.as_ref();
    replace(path, bytes.as_ref())
        .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A rename would replace a pipe or a device such as /dev/stdout. A folder fails here.
        return fs::write(path, bytes);
    }
    // A symbolic link stays a link.
    let path = if existing.is_some() { path.canonicalize()? } else { path.to_path_buf() };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(".axitherm-")
        .suffix(".part")
        .make_in(folder, |temporary| fs::File::create_new(temporary))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(metadata) = existing {
        // Some network and FAT drives refuse this, which is no reason to lose the result.
        let _ = file.as_file().set_permissions(metadata.permissions());
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Turns a name that a user chose into a file stem that is safe on every system.
///
/// Different names can give the same stem.
pub fn file_stem_for(name: &str) -> String {
    let mut stem = String::new();
    for c in name.chars() {
        if stem.len() >= 100 {
            break;
        } else if c.is_alphanumeric() || matches!(c, '-' | '_' | '.') {
            stem.push(c);
        } else if !stem.ends_with('_') {
            stem.push('_');
        }
    }
    let stem = stem.trim_matches(['.', '_', '-']);
    let device = stem.split('.').next().unwrap_or("").to_ascii_uppercase();
    let reserved_on_windows = matches!(
        device.as_bytes(),
        b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9']
    );
    match stem {
        "" => "unnamed".into(),
        _ if reserved_on_windows => format!("_{stem}"),
        _ => stem.into(),
    }
}

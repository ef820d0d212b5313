//! Text files, whatever their encoding and line ends.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

const TEXT_LIMIT: u64 = 256 << 20;

/// The text of an input, with `\n` line ends, and the name by which messages call it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// Usually the path as the user gave it.
    pub name: String,
    /// The contents.
    pub text: String,
}

impl Source {
    /// Wraps text. A byte-order mark is dropped, and CRLF and CR become LF.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        // DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        Self { name: name.into(), text }
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken as Windows-1252.
    pub fn from_bytes(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let bytes = bytes.as_ref();
        Self::new(name, decode(bytes))
    }

    /// Reads a text file of at most 256 MiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::from_bytes(path.display().to_string(), read_text_bytes(path)?).require_text()
    }

    pub(crate) fn require_text(self) -> Result<Self, InputError> {
        if self.text.contains('\0') {
            return Err(InputError::new("this is not a text file")
                .help("save it as UTF-8 text")
                .in_file(self.name));
        }
        Ok(self)
    }

    /// An error at a byte offset of the text. `message` may be an [`InputError`], which keeps its help.
    pub fn error_at(&self, offset: usize, message: impl Into<InputError>) -> InputError {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset));
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = before.len() + after.find('\n').unwrap_or(after.len());
        message
            .into()
            .at_line(&self.name, before.matches('\n').count() + 1)
            .with_excerpt(&self.text[start..end], before[start..].chars().count())
    }
}

fn decode(bytes: &[u8]) -> String {
    // Mostly-ASCII text in UTF-16 has a zero in every other byte.
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > head.len() / 4 && even > 4 * odd => UTF_16BE,
        _ if bytes.starts_with(b"\xff\xfe") => UTF_16LE,
        _ if bytes.starts_with(b"\xfe\xff") => UTF_16BE,
        _ => return decode_bytewise(bytes),
    };
    encoding.decode(bytes).0.into_owned()
}

/// UTF-8 with perhaps a few Windows-1252 bytes pasted in, or else Windows-1252 throughout.
fn decode_bytewise(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let count = |chunk: std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64 - chunk.invalid().len() as i64
    };
    if !bytes.starts_with("\u{feff}".as_bytes()) && bytes.utf8_chunks().map(count).sum::<i64>() < 0 {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

pub(crate) fn read_text_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    read_bytes(path, TEXT_LIMIT)
}

/// Reads a file of at most `limit` bytes, with plain messages for what goes wrong.
pub fn read_bytes(path: impl AsRef<Path>, limit: u64) -> Result<Vec<u8>, InputError> {
    let path = path.as_ref();
    let fail = |message: String| InputError::new(message).in_file(path.display().to_string());
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => match similar_file(path) {
            Some(name) => fail("no such file".into()).help(format!("did you mean `{name}`?")),
            None => fail("no such file".into()),
        },
        ErrorKind::PermissionDenied => fail("no permission to read this file".into()),
        _ => fail(format!("cannot read this file: {error}")),
    };
    let too_large = || fail(format!("the file is larger than the limit of {} MiB", limit >> 20));
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(fail("this is a folder, not a file".into()));
    }
    if metadata.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    // A pipe reports no length, so the limit is applied while reading too.
    let file = File::open(path).map_err(unreadable)?;
    READ.lock().unwrap_or_else(PoisonError::into_inner).extend(path.canonicalize());
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

fn similar_file(path: &Path) -> Option<String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().ok()?.take(2000).flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    let wanted = path.file_name()?.to_str()?;
    let found = crate::nearest(wanted, &names).filter(|&found| found != wanted)?;
    Some(path.with_file_name(found).display().to_string())
}

/// Every file that this process has read as an input.
static READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Whether this process has read a file as an input, under any name. A result must not replace such a file.
pub fn was_read(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| READ.lock().unwrap_or_else(PoisonError::into_inner).contains(&path))
}

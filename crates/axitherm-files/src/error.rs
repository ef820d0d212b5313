//! The one error type for bad input.

use std::fmt;

/// The most characters of a source line that are shown.
const EXCERPT_WIDTH: usize = 100;

/// A fault in something that the user wrote: its cause, its place and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    /// The clipped source line, and how many of its characters stand before the caret.
    excerpt: Option<(String, usize)>,
}

impl InputError {
    /// An error with no place yet.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    /// Says how to mend it.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Names the file, unless the error has a place already.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Places the error on a line, counted from 1.
    #[must_use]
    pub fn at_line(mut self, file: impl Into<String>, line: usize) -> Self {
        (self.0.file, self.0.line) = (Some(file.into()), Some(line));
        (self.0.column, self.0.excerpt) = (None, None);
        self
    }

    /// Puts `context: ` before the message.
    #[must_use]
    pub fn context(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// The cause, without place or mend.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The mend.
    pub fn help_text(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file, if known.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, counted from 1, if known.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// Shows `line` with a caret after its first `before` characters.
    pub(crate) fn with_excerpt(mut self, line: &str, before: usize) -> Self {
        let length = line.chars().count();
        let skipped = before.saturating_sub(EXCERPT_WIDTH / 2).min(length.saturating_sub(EXCERPT_WIDTH));
        let lead = if skipped > 0 { "..." } else { "" };
        let tail = if skipped + EXCERPT_WIDTH < length { "..." } else { "" };
        let shown: String = line
            .chars()
            .skip(skipped)
            .take(EXCERPT_WIDTH)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        self.0.column = Some(before + 1);
        self.0.excerpt = Some((format!("{lead}{}{tail}", shown.trim_end()), before - skipped + lead.len()));
        self
    }
}

/// A message may quote a file's text, whose control characters must not reach the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, help, file, line, column, excerpt } = &*self.0;
        if let Some(file) = file {
            write!(f, "{}:", printable(file))?;
            for number in [line, column].into_iter().flatten() {
                write!(f, "{number}:")?;
            }
            f.write_str(" ")?;
        }
        f.write_str(&printable(message))?;
        if let (Some(line), Some((text, before))) = (line, excerpt) {
            let gutter = line.to_string().len();
            write!(f, "\n {line} | {text}\n {:gutter$} | {:before$}^", "", "")?;
        }
        help.iter().try_for_each(|help| write!(f, "\nhelp: {}", printable(help)))
    }
}

impl std::error::Error for InputError {}

impl From<String> for InputError {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl From<&str> for InputError {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

impl From<&String> for InputError {
    fn from(message: &String) -> Self {
        Self::new(message)
    }
}

//! The one error type for bad input.

use std::fmt;
use std::path::{Path, PathBuf};

/// Input that was refused. It displays as the file, the line and the cause, as far as each is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into() }
    }

    /// Lines count from 1. Zero stands for none.
    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line).filter(|line| *line > 0), ..Self::new(cause) }
    }

    /// Names the file, unless the error already names one.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// Gives a cause its place.
pub(crate) trait OnLine<T> {
    fn on_line(self, line: usize) -> Result<T, Error>;
}

impl<T> OnLine<T> for Result<T, String> {
    fn on_line(self, line: usize) -> Result<T, Error> {
        self.map_err(|cause| Error::at(line, cause))
    }
}

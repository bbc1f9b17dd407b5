//! The one error type of the crate.

use std::path::{Path, PathBuf};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation could not be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content is wrong.
    #[error("{}{}: {cause}", file.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file that was being read.
        file: PathBuf,
        /// The line, counted from 1, where one is to blame.
        line: Option<u64>,
        /// What is wrong, and how to mend it where that is known.
        cause: String,
    },
    /// A file could not be read or written.
    #[error("{}: {source}", file.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        file: PathBuf,
        /// What the operating system said.
        source: std::io::Error,
    },
    /// An argument or setting is wrong.
    #[error("{0}")]
    Usage(String),
    /// The input is past a stated limit, or does not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// A method or solver failed.
    #[error("{0}")]
    Method(String),
}

impl Error {
    pub(crate) fn in_file(file: impl AsRef<Path>, cause: impl ToString) -> Self {
        Self::Input { file: file.as_ref().to_owned(), line: None, cause: cause.to_string() }
    }

    pub(crate) fn at_line(file: impl AsRef<Path>, line: u64, cause: impl ToString) -> Self {
        Self::Input { file: file.as_ref().to_owned(), line: Some(line), cause: cause.to_string() }
    }

    /// For `map_err` on a file operation.
    pub(crate) fn io(file: impl AsRef<Path>) -> impl FnOnce(std::io::Error) -> Self {
        move |source| Self::Io { file: file.as_ref().to_owned(), source }
    }
}

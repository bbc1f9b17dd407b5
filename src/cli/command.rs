//! What every command is given, how it prints, and how it ends.

use crate::error::{Error, Result};
use crate::run::Method;
use std::fs::File;
use std::io::Write;
use std::path::Path;

/// What commands share.
pub(super) struct Context {
    /// The built-in methods, then the caller's own.
    pub methods: Vec<Box<dyn Method>>,
}

impl Context {
    pub fn method_names(&self) -> Vec<&str> {
        self.methods.iter().map(|method| method.name()).collect()
    }
}

/// How a command ended, when its input was sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Done,
    /// A plan is invalid, a regression was found, or results contradict each other.
    Failed,
}

/// Writes results to standard output. A reader that stops early, such as `head`, is no error.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(Error::io("standard output")),
    }
}

/// Finds a mistyped path before the run rather than after it, and leaves the file as it is.
pub(super) fn check_writable(file: &Path) -> Result<()> {
    let existed = file.symlink_metadata().is_ok();
    if !existed || file.is_file() || file.is_dir() {
        File::options().create(true).append(true).open(file).map_err(Error::io(file))?;
    }
    if existed { Ok(()) } else { std::fs::remove_file(file).map_err(Error::io(file)) }
}

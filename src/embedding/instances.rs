//! Instances to and from the command line's folders.

use crate::error::Result;
use crate::harness::store::instance_file;
use crate::instance::Instance;
use std::path::Path;

impl Instance {
    /// The same instance under another name, which is no part of a problem's hash.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        self.named(name)
    }

    /// Writes a folder that [`Self::load`] and every command read, in the coordinates that the
    /// sites came in. It replaces an instance that is there.
    ///
    /// # Errors
    /// If the folder cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.write_folder(folder.as_ref())
    }

    /// Reads an instance exactly as a run had it: a file of a results folder's `instances`, or
    /// `instance.sites` in a program's input folder. The file holds no name.
    ///
    /// # Errors
    /// If the file cannot be read, or is damaged.
    pub fn load_stored(file: impl AsRef<Path>, name: &str) -> Result<Self> {
        instance_file::read(file.as_ref(), name)
    }
}

//! Runs the commands of a page of the manual, as a reader would.

use std::path::Path;
use std::process::Command;

/// An empty folder in which a page's commands have run.
pub struct Session {
    folder: tempfile::TempDir,
    pub text: String,
    /// What each block printed on standard output.
    pub outputs: Vec<String>,
}

impl Session {
    /// Runs each `sh` block of a page, given from the project's root. Every command must succeed.
    pub fn of(page: &str) -> Self {
        Self::of_blocks(page, &[], |_| true)
    }

    /// The same for the blocks that `runs` picks, in a folder with these files of the project under
    /// other names.
    pub fn of_blocks(page: &str, files: &[(&str, &str)], runs: impl Fn(&str) -> bool) -> Self {
        let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page));
        let (text, folder) = (text.unwrap(), tempfile::tempdir().unwrap());
        for (file, name) in files {
            std::fs::copy(
                Path::new(env!("CARGO_MANIFEST_DIR")).join(file),
                folder.path().join(name),
            )
            .unwrap();
        }
        let program = Path::new(env!("CARGO_BIN_EXE_dapbench")).parent().unwrap().to_owned();
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path =
            std::env::join_paths([program].into_iter().chain(std::env::split_paths(&others)));
        let path = path.unwrap();
        let run = |block: &str| {
            let mut shell = Command::new("bash");
            shell.args(["-euo", "pipefail", "-c", block]).current_dir(&folder).env("PATH", &path);
            let output = shell.output().unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "in {page}:\n{block}\n{errors}");
            String::from_utf8(output.stdout).unwrap()
        };
        let blocks = text.split("\n```sh\n").skip(1).map(|it| it.split("\n```").next().unwrap());
        let outputs = Vec::from_iter(blocks.filter(|block| runs(block)).map(run));
        assert!(!outputs.is_empty(), "{page} has no commands");
        Self { folder, text, outputs }
    }

    pub fn has(&self, file: &str) -> bool {
        self.folder.path().join(file).is_file()
    }

    /// A file that the commands wrote.
    pub fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(file)).unwrap()
    }
}

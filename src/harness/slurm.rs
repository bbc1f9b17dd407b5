//! Submitting a comparison as a Slurm job array, one task for each shard.

use crate::error::{Error, Result};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};

/// A job array that runs this program's `compare` with the given arguments.
pub(crate) struct JobArray {
    pub arguments: Vec<OsString>,
    pub tasks: usize,
    pub cpus_per_task: usize,
}

impl JobArray {
    /// Users' text appears only in quoted words, and never in an `#SBATCH` line.
    pub fn script(&self) -> Result<Vec<u8>> {
        let Self { tasks, cpus_per_task, .. } = self;
        let folder = std::env::current_dir().map_err(Error::io("."))?;
        let program = std::env::current_exe().map_err(Error::io("this program"))?;
        let mut script = format!(
            "#!/bin/sh\n\
             #SBATCH --job-name=dapbench\n\
             #SBATCH --array=1-{tasks}\n\
             #SBATCH --cpus-per-task={cpus_per_task}\n\
             set -eu\n\
             cd"
        )
        .into_bytes();
        push_word(&mut script, folder.as_os_str());
        script.extend(b"\nexec");
        push_word(&mut script, program.as_os_str());
        script.extend(format!(" compare --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"").bytes());
        self.arguments.iter().for_each(|argument| push_word(&mut script, argument));
        script.push(b'\n');
        Ok(script)
    }

    /// Submits from `out/slurm`, which gets the script and the logs. Gives what `sbatch` prints.
    pub fn submit(&self, out: &Path, options: &[String]) -> Result<Vec<u8>> {
        const SCRIPT: &str = "job.sh";
        let folder = std::path::absolute(out.join("slurm")).map_err(Error::io(out))?;
        // Slurm reads the whole path of a log as a pattern, and has no way to quote a backslash.
        let Some(logs) = folder.to_str().filter(|path| !path.contains('\\')) else {
            return Err(Error::in_file(out, "Slurm needs a path in UTF-8, with no backslash"));
        };
        let logs = format!("--output={}/task-%A-%a.log", logs.replace('%', "%%"));
        std::fs::create_dir_all(&folder).map_err(Error::io(&folder))?;
        std::fs::write(folder.join(SCRIPT), self.script()?).map_err(Error::io(&folder))?;
        let mut sbatch = Command::new("sbatch");
        sbatch.arg(logs).args(options).arg(SCRIPT).current_dir(&folder).stderr(Stdio::inherit());
        match sbatch.output() {
            Ok(output) if output.status.success() => Ok(output.stdout),
            Ok(output) => Err(Error::Usage(format!("sbatch ended with {}", output.status))),
            Err(cause) => Err(Error::Usage(format!(
                "sbatch could not be run ({cause}); --dry-run prints the script instead"
            ))),
        }
    }
}

fn push_word(script: &mut Vec<u8>, word: &OsStr) {
    script.extend(b" '");
    for &byte in word.as_bytes() {
        match byte {
            b'\'' => script.extend(b"'\\''"),
            other => script.push(other),
        }
    }
    script.push(b'\'');
}

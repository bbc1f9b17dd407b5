//! Linux's own means: `/proc` and `prctl`.

use super::Pid;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

/// What of the limits does not hold on this system.
pub fn caveat(_limits_memory: bool) -> Option<&'static str> {
    let lists_children = std::path::Path::new("/proc/thread-self/children").exists();
    (!lists_children).then_some(
        "/proc lists no child processes here, so a program gets no SIGTERM at its time limit, and \
         memory is checked only when a run has ended",
    )
}

/// The running program. It stays the same code even if its file is rebuilt meanwhile.
pub fn this_program() -> std::io::Result<PathBuf> {
    let link = PathBuf::from("/proc/self/exe");
    link.metadata().map(|_| link)
}

/// Makes this process the parent of any descendant that loses its own, so that none escapes.
pub fn adopt_orphans() {
    // SAFETY: this option takes a number and touches no memory.
    unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
}

/// Has the command's process killed when the thread that starts it ends.
pub fn tie_to_parent(command: &mut Command) {
    // SAFETY: the closure makes one system call and allocates nothing, as is required after `fork`.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        })
    };
}

/// The processes below this one.
pub struct Tree;

impl Tree {
    pub fn new(_group: Pid) -> Self {
        Self
    }

    /// Each comes after its parent.
    pub fn processes(&mut self) -> Vec<Process> {
        let mut found = vec![Process { pid: std::process::id() as Pid, parent: 0 }];
        let mut next = 0;
        while let Some(&Process { pid, .. }) = found.get(next) {
            let threads = std::fs::read_dir(format!("/proc/{pid}/task"));
            for thread in threads.into_iter().flatten().flatten() {
                let list = std::fs::read_to_string(thread.path().join("children"));
                let list = list.unwrap_or_default();
                let children = list.split_whitespace().filter_map(|child| child.parse().ok());
                found.extend(children.map(|child| Process { pid: child, parent: pid }));
            }
            next += 1;
        }
        found.split_off(1)
    }

    /// The CPU time of all of them, once they have ended. Orphans were adopted, so all count.
    pub fn cpu_s(&self) -> f64 {
        super::used_by_children().cpu_s
    }
}

#[derive(Clone, Copy)]
pub struct Process {
    pub pid: Pid,
    parent: Pid,
}

impl Process {
    /// With shared pages counted in full.
    pub fn resident_mb(self) -> f64 {
        self.megabytes("status", "VmRSS")
    }

    /// With each shared page divided among its users.
    pub fn proportional_mb(self) -> f64 {
        // This is asked first, since a child can leave its parent's memory but never come back.
        if self.lives_in_parent() { 0.0 } else { self.megabytes("smaps_rollup", "Pss") }
    }

    /// A child of `vfork` has no memory of its own until it starts its program, and `/proc` shows
    /// the parent's in full for both.
    fn lives_in_parent(self) -> bool {
        const KCMP_VM: libc::c_long = 1;
        let [first, second, unused] = [self.pid, self.parent, 0].map(libc::c_long::from);
        // SAFETY: this comparison takes numbers and touches no memory.
        let order =
            unsafe { libc::syscall(libc::SYS_kcmp, first, second, KCMP_VM, unused, unused) };
        if order >= 0 {
            return order == 0;
        }
        // Containers often forbid that call. A forked copy differs, since it maps files afresh.
        let page_counts = |pid: Pid| std::fs::read(format!("/proc/{pid}/statm")).ok();
        page_counts(self.pid) == page_counts(self.parent)
    }

    fn megabytes(self, file: &str, key: &str) -> f64 {
        kilobytes(&format!("/proc/{}/{file}", self.pid), key).unwrap_or(0) as f64 / 1024.0
    }
}

pub fn processor() -> Option<String> {
    field("/proc/cpuinfo", "model name")
}

/// That of the whole machine.
pub fn memory_mb() -> Option<u64> {
    kilobytes("/proc/meminfo", "MemTotal").map(|total| total / 1024)
}

pub fn kernel() -> Option<String> {
    std::fs::read_to_string("/proc/sys/kernel/osrelease").ok()
}

fn kilobytes(file: &str, key: &str) -> Option<u64> {
    field(file, key)?.trim_end_matches(" kB").parse().ok()
}

/// The value on the first line of the form `key: value`. Other lines need not be UTF-8: Linux cuts
/// a process's name at 15 bytes, even within a letter.
fn field(file: &str, key: &str) -> Option<String> {
    let lines = BufReader::new(std::fs::File::open(file).ok()?).split(b'\n');
    lines.map_while(Result::ok).find_map(|line| {
        let line = String::from_utf8_lossy(&line);
        let (name, value) = line.split_once(':')?;
        (name.trim() == key).then(|| value.trim().to_owned())
    })
}

//! What the operating system knows of processes. On systems without Linux's `/proc`, a run's
//! processes are found by their process group alone, and memory is not sampled.
#![allow(unsafe_code)]

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

pub(super) type Pid = libc::pid_t;

/// A negative `target` is a process group. One that has gone already is no error.
pub(super) fn signal(target: Pid, signal: libc::c_int) {
    // SAFETY: `kill` touches no memory.
    unsafe { libc::kill(target, signal) };
}

/// Makes this process the parent of any descendant that loses its own, so that none escapes.
pub(super) fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    // SAFETY: this option takes a number and touches no memory.
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong)
    };
}

/// Has the command's process killed when the thread that starts it ends.
pub(super) fn tie_to_parent(command: &mut std::process::Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call and allocates nothing, as is required after `fork`.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        })
    };
}

/// Waits for any child to end. `None` when there is none left.
pub(super) fn reap() -> Option<(Pid, ExitStatus)> {
    loop {
        let mut status = 0;
        // SAFETY: `status` is a valid place to write to.
        let pid = unsafe { libc::waitpid(-1, &mut status, 0) };
        if pid > 0 {
            return Some((pid, ExitStatus::from_raw(status)));
        }
        if std::io::Error::last_os_error().kind() != std::io::ErrorKind::Interrupted {
            return None;
        }
    }
}

/// What processes have used: their summed CPU time, and the peak of the largest.
pub(super) struct Used {
    pub cpu_s: f64,
    pub peak_memory_mb: f64,
}

pub(super) fn used_by_self() -> Used {
    used_by(libc::RUSAGE_SELF)
}

/// By the descendants that have ended and been waited for.
pub(super) fn used_by_children() -> Used {
    used_by(libc::RUSAGE_CHILDREN)
}

fn used_by(who: libc::c_int) -> Used {
    const UNITS_PER_MB: f64 = if cfg!(target_os = "macos") { 1024.0 * 1024.0 } else { 1024.0 };
    // SAFETY: all zeros is a valid `rusage`, and a valid place to write one to.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(who, &mut usage);
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Used {
        cpu_s: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_memory_mb: usage.ru_maxrss as f64 / UNITS_PER_MB,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Process {
    pub pid: Pid,
    parent: Pid,
}

/// Every process below this one, each after its parent.
pub(super) fn descendants() -> Vec<Process> {
    let mut found = vec![Process { pid: std::process::id() as Pid, parent: 0 }];
    let mut next = 0;
    while let Some(&Process { pid, .. }) = found.get(next) {
        for thread in std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten()
        {
            let list = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            let children = list.split_whitespace().filter_map(|child| child.parse().ok());
            found.extend(children.map(|child| Process { pid: child, parent: pid }));
        }
        next += 1;
    }
    found.split_off(1)
}

/// The resident memory of a process, with shared pages counted in full.
pub(super) fn resident_mb(pid: Pid) -> f64 {
    megabytes(pid, "status", "VmRSS")
}

/// As [`resident_mb`], with each shared page divided among its users.
pub(super) fn proportional_mb(process: Process) -> f64 {
    // This is asked first, since a child can leave its parent's memory but never come back to it.
    if lives_in_parent(process) { 0.0 } else { megabytes(process.pid, "smaps_rollup", "Pss") }
}

/// A child of `vfork` has no memory of its own until it starts its program, and `/proc` shows
/// the parent's in full for both.
fn lives_in_parent(Process { pid, parent }: Process) -> bool {
    #[cfg(target_os = "linux")]
    {
        const KCMP_VM: libc::c_long = 1;
        let [first, second, unused] = [pid, parent, 0].map(libc::c_long::from);
        // SAFETY: this comparison takes numbers and touches no memory.
        let order =
            unsafe { libc::syscall(libc::SYS_kcmp, first, second, KCMP_VM, unused, unused) };
        if order >= 0 {
            return order == 0;
        }
    }
    // Containers often forbid that call. A forked copy differs, since it maps files afresh.
    let page_counts = |pid: Pid| std::fs::read(format!("/proc/{pid}/statm")).ok();
    page_counts(pid) == page_counts(parent)
}

fn megabytes(pid: Pid, file: &str, key: &str) -> f64 {
    kilobytes(&format!("/proc/{pid}/{file}"), key).unwrap_or(0) as f64 / 1024.0
}

pub(super) fn kilobytes(file: &str, key: &str) -> Option<u64> {
    proc_field(file, key)?.trim_end_matches(" kB").parse().ok()
}

/// The value on the first line of the form `key: value`.
pub(super) fn proc_field(file: &str, key: &str) -> Option<String> {
    BufReader::new(std::fs::File::open(file).ok()?).lines().map_while(Result::ok).find_map(|line| {
        let (name, value) = line.split_once(':')?;
        (name.trim() == key).then(|| value.trim().to_owned())
    })
}

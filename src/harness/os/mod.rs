//! All that the harness asks of the operating system. This file has what every Unix offers.
//!
//! The rest comes from one of two back ends, with the same items: `linux`, and `portable` for
//! macOS and others. The feature `portable-os` chooses the second on Linux too, to test it.
#![allow(unsafe_code)]

#[cfg(all(target_os = "linux", not(feature = "portable-os")))]
mod linux;
#[cfg(all(target_os = "linux", not(feature = "portable-os")))]
use linux as back_end;
#[cfg(any(not(target_os = "linux"), feature = "portable-os"))]
mod portable;
#[cfg(any(not(target_os = "linux"), feature = "portable-os"))]
use portable as back_end;

pub(super) use back_end::{
    Process, Tree, adopt_orphans, caveat, kernel, memory_mb, processor, this_program, tie_to_parent,
};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

pub(super) type Pid = libc::pid_t;

/// A negative `target` is a process group. One that has gone already is no error.
pub(super) fn signal(target: Pid, signal: libc::c_int) {
    // SAFETY: `kill` touches no memory.
    unsafe { libc::kill(target, signal) };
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

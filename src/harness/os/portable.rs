//! For systems without Linux's means, through the crate `sysinfo`.
//!
//! Nothing here adopts an orphan. So a run's processes are those of its process group, their
//! descendants, and any that was once seen among them.

use super::Pid;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::process::Command;
use sysinfo::{
    CpuRefreshKind, MemoryRefreshKind, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System,
};

const BYTES_PER_MB: u64 = 1 << 20;

/// What of the limits does not hold on this system.
pub fn caveat(limits_memory: bool) -> Option<&'static str> {
    if System::new().is_err() {
        return Some(
            "processes cannot be listed on this system, so a program gets no SIGTERM at its time \
             limit, and memory is checked only when a run has ended",
        );
    }
    limits_memory.then_some(
        "on this system, memory that a run's processes share counts once for each of them",
    )
}

pub fn this_program() -> std::io::Result<PathBuf> {
    std::env::current_exe()
}

/// There is no portable way; [`Tree`] remembers instead.
pub fn adopt_orphans() {}

/// There is no portable way, so a run outlives a supervisor that is killed with SIGKILL.
pub fn tie_to_parent(_command: &mut Command) {}

/// The CPU milliseconds of each process that was ever seen, by its id and its start. The start
/// tells it from a later process with the same id.
type Seen = HashMap<(sysinfo::Pid, u64), u64>;

/// The processes of a run.
pub struct Tree {
    group: Pid,
    /// `None` where `sysinfo` does not work.
    system: Option<System>,
    seen: Seen,
}

impl Tree {
    pub fn new(group: Pid) -> Self {
        Self { group, system: System::new().ok(), seen: HashMap::new() }
    }

    /// Each comes after its parent, so that a shell gets a signal before its child ends of it.
    pub fn processes(&mut self) -> Vec<Process> {
        let Some(system) = &mut self.system else { return Vec::new() };
        let bare = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, bare);
        let mut members = Vec::from_iter(members(system, self.group, &self.seen));
        let parent = |&pid: &sysinfo::Pid| system.process(pid)?.parent();
        let most = system.processes().len();
        members
            .sort_by_cached_key(|&pid| std::iter::successors(Some(pid), parent).take(most).count());
        let measures = bare.with_memory().with_cpu();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&members), true, measures);
        let mut living = Vec::new();
        for process in members.iter().filter_map(|&pid| system.process(pid)) {
            let cpu_ms = self.seen.entry((process.pid(), process.start_time())).or_default();
            *cpu_ms = process.accumulated_cpu_time().max(*cpu_ms);
            if !matches!(process.status(), ProcessStatus::Zombie | ProcessStatus::Dead) {
                living.push(Process { pid: raw(process.pid()), resident_bytes: process.memory() });
            }
        }
        living
    }

    /// The CPU time of all of them, once they have ended. The system's own sum lacks any process
    /// whose parent was killed, and the samples lack the last moments of each.
    pub fn cpu_s(&self) -> f64 {
        let sampled_s = self.seen.values().sum::<u64>() as f64 / 1e3;
        sampled_s.max(super::used_by_children().cpu_s)
    }
}

fn members(system: &System, group: Pid, seen: &Seen) -> HashSet<sysinfo::Pid> {
    let all = || system.processes().values();
    let is_known = |it: &&sysinfo::Process| {
        // SAFETY: `getpgid` touches no memory.
        let its_group = unsafe { libc::getpgid(raw(it.pid())) };
        its_group == group || seen.contains_key(&(it.pid(), it.start_time()))
    };
    let mut members = HashSet::from_iter(all().filter(is_known).map(|it| it.pid()));
    loop {
        let is_new_child = |it: &&sysinfo::Process| {
            !members.contains(&it.pid()) && it.parent().is_some_and(|it| members.contains(&it))
        };
        let children = Vec::from_iter(all().filter(is_new_child).map(|it| it.pid()));
        if children.is_empty() {
            return members;
        }
        members.extend(children);
    }
}

fn raw(pid: sysinfo::Pid) -> Pid {
    pid.as_u32() as Pid
}

#[derive(Clone, Copy)]
pub struct Process {
    pub pid: Pid,
    resident_bytes: u64,
}

impl Process {
    /// With shared pages counted in full.
    pub fn resident_mb(self) -> f64 {
        self.resident_bytes as f64 / BYTES_PER_MB as f64
    }

    /// The same, since nothing tells which pages are shared.
    pub fn proportional_mb(self) -> f64 {
        self.resident_mb()
    }
}

pub fn processor() -> Option<String> {
    let mut system = System::new().ok()?;
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    Some(system.cpus().first()?.brand().trim().to_owned()).filter(|brand| !brand.is_empty())
}

/// That of the whole machine.
pub fn memory_mb() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory() / BYTES_PER_MB).filter(|&total| total > 0)
}

pub fn kernel() -> Option<String> {
    System::kernel_version().ok()
}

//! Ending every run when this process ends, however it ends.
//!
//! Each supervisor reads from one pipe, the lifeline, whose other end only this process holds.
//! The pipe closes on Ctrl-C and on a kill alike, and the supervisors then end their runs.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use std::io::PipeReader;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, RwLock};

pub(super) struct Lifeline {
    reader: PipeReader,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    cut: AtomicBool,
    /// Each run in progress holds it for reading.
    running: RwLock<()>,
}

impl Lifeline {
    /// On an interrupt: ends the runs, removes the `temporary` folder, and dies of the signal.
    pub fn new(temporary: Option<PathBuf>) -> std::io::Result<Self> {
        let (reader, writer) = std::io::pipe()?;
        let mut signals = Signals::new([SIGINT, SIGTERM])?;
        let lifeline = Self { reader, shared: Arc::default() };
        let shared = Arc::clone(&lifeline.shared);
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().next() else { return };
            shared.cut.store(true, Ordering::SeqCst);
            drop(writer);
            let _no_run_left = shared.running.write();
            match temporary {
                Some(folder) => drop(std::fs::remove_dir_all(folder)),
                None => eprintln!("\ninterrupted; the same command resumes"),
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        });
        Ok(lifeline)
    }

    pub fn reader(&self) -> std::io::Result<PipeReader> {
        self.reader.try_clone()
    }

    pub fn is_cut(&self) -> bool {
        self.shared.cut.load(Ordering::SeqCst)
    }

    /// Does work that an interrupt must wait for. After an interrupt it never returns.
    pub fn shelter<T>(&self, work: impl FnOnce() -> T) -> T {
        let running = self.shared.running.read();
        let result = work();
        drop(running);
        while self.is_cut() {
            std::thread::park();
        }
        result
    }
}

//! Calling the library: without the GIL, open to Ctrl-C, and with errors as exceptions.
//!
//! No call uses Rayon's global pool. Its threads would be missing in a process that
//! `multiprocessing` has forked, and the first call there would wait for them for ever.

use dapbench::Stop;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::channel;
use std::time::Duration;

pyo3::import_exception!(dapbench._errors, Error);
pyo3::import_exception!(dapbench._errors, InputError);

const SIGNAL_CHECK: Duration = Duration::from_millis(50);
/// After Ctrl-C, work that has not stopped by then is left to end in the background.
const PATIENCE: Duration = Duration::from_secs(1);
/// That of a main thread, on which the command line does the same work.
const STACK_BYTES: usize = 8 << 20;
/// Rayon's choice: `RAYON_NUM_THREADS`, or else all cores.
pub const ALL_THREADS: usize = 0;

pub fn exception(error: dapbench::Error) -> PyErr {
    match error {
        dapbench::Error::Method(cause) => Error::new_err(cause),
        other => InputError::new_err(other.to_string()),
    }
}

/// Does work that is over before anyone could miss Ctrl-C, on the caller's own thread.
pub fn brief<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    if rayon::current_thread_index().is_none() {
        let pool = ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        // The thread stays in this pool for good, so parallel loops run in place.
        std::mem::forget(pool.map_err(no_threads)?);
    }
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(panicked)
}

/// Does work on threads of its own, while this one watches for signals.
pub fn long<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Stop) -> dapbench::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let (pool, stop) = (pool.map_err(no_threads)?, Stop::default());
    let ((sender, receiver), heeded) = (channel(), stop.clone());
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(heeded))))));
    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().ok()?.recv_timeout(time).ok());
    loop {
        if let Some(result) = wait(SIGNAL_CHECK) {
            return result.map_err(panicked)?.map_err(exception);
        }
        if let Err(interrupt) = py.check_signals() {
            stop.request();
            wait(PATIENCE);
            return Err(interrupt);
        }
    }
}

fn no_threads(cause: rayon::ThreadPoolBuildError) -> PyErr {
    Error::new_err(format!("no threads: {cause}"))
}

fn panicked(panic: Box<dyn std::any::Any + Send>) -> PyErr {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Error::new_err(format!("dapbench has a fault: {message}"))
}

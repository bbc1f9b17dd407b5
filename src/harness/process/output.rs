//! The end of all that a run prints, so that endless noise fills neither memory nor disk.

use std::collections::VecDeque;
use std::io::{PipeReader, Read};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const KEPT_BYTES: usize = 64 * 1024;
/// A process that has escaped can keep the pipe open for ever.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Tail {
    kept: Arc<Mutex<VecDeque<u8>>>,
    closed: Receiver<()>,
}

impl Tail {
    /// Reads in a thread of its own.
    pub fn of(mut output: PipeReader) -> Self {
        let (kept, (open, closed)) = (Arc::<Mutex<VecDeque<u8>>>::default(), channel());
        let tail = Self { kept: Arc::clone(&kept), closed };
        std::thread::spawn(move || {
            let (_open, mut buffer) = (open, [0; 16 * 1024]);
            loop {
                let count = match output.read(&mut buffer) {
                    Ok(count @ 1..) => count,
                    Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
                    _ => return,
                };
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&buffer[..count]);
                let surplus = kept.len().saturating_sub(KEPT_BYTES);
                kept.drain(..surplus);
            }
        });
        tail
    }

    /// For a run whose processes have ended.
    pub fn finish(self) -> Vec<u8> {
        let _ = self.closed.recv_timeout(PATIENCE);
        std::mem::take(&mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner)).into()
    }
}

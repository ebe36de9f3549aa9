//! Runs a job that may never return, and gives up on it when it has shown no health for too long.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// tree-sitter recurses in places, such as when it compares two readings of the same text.
const STACK_BYTES: usize = 256 << 20;
/// How often the pulse is taken within one deadline.
const CHECKS: u32 = 16;

/// How a job shows that it is getting somewhere, so that a busy machine does not change its answer.
#[derive(Debug, Default)]
pub(super) struct Pulse {
    has_beaten: AtomicBool,
    is_at_risk: AtomicBool,
    is_abandoned: AtomicBool,
}

impl Pulse {
    pub(super) fn beat(&self) {
        self.has_beaten.store(true, Relaxed);
    }

    /// The deadline runs only during `work`. All else is known to end.
    pub(super) fn at_risk<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_at_risk.store(true, Relaxed);
        let result = work();
        self.is_at_risk.store(false, Relaxed);
        result
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }
}

/// Runs `job` on a thread of its own. The job answers through its argument, and may clean up
/// afterwards without making the caller wait.
pub(super) fn run<T: Send + 'static>(
    deadline: Duration,
    pulse: &Pulse,
    job: impl FnOnce(&dyn Fn(T)) + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let thread = std::thread::Builder::new().name("parser".into()).stack_size(STACK_BYTES);
    // Sending fails only when the caller has given up, and then nobody needs the answer.
    thread.spawn(move || job(&|answer| drop(sender.send(answer)))).ok()?;
    let mut silent_checks = 0;
    while silent_checks < CHECKS {
        match receiver.recv_timeout(deadline / CHECKS) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
        let is_healthy = pulse.has_beaten.swap(false, Relaxed) || !pulse.is_at_risk.load(Relaxed);
        silent_checks = if is_healthy { 0 } else { silent_checks + 1 };
    }
    pulse.is_abandoned.store(true, Relaxed);
    None
}

//! Runs a job that may never return, and gives up on it after a deadline.

use std::sync::mpsc;
use std::time::Duration;

/// tree-sitter recurses in places, such as when it compares two readings of the same text.
const STACK_BYTES: usize = 256 << 20;

/// Runs `job` on a thread of its own. The job answers through its argument, and may clean up
/// afterwards without making the caller wait.
pub(super) fn run<T: Send + 'static>(
    deadline: Duration,
    job: impl FnOnce(&dyn Fn(T)) + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let thread = std::thread::Builder::new().name("parser".into()).stack_size(STACK_BYTES);
    // Sending fails only when the caller has given up, and then nobody needs the answer.
    thread.spawn(move || job(&|answer| drop(sender.send(answer)))).ok()?;
    receiver.recv_timeout(deadline).ok()
}

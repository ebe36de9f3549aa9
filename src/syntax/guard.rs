//! Runs jobs that may never return, and gives up on one when it has shown no health for too long.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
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
    threads_at_risk: AtomicU32,
    is_abandoned: AtomicBool,
    exceeds_scanner: AtomicBool,
}

impl Pulse {
    pub(super) fn beat(&self) {
        self.has_beaten.store(true, Relaxed);
    }

    /// The deadline runs only during `work`. All else is known to end.
    pub(super) fn at_risk<T>(&self, work: impl FnOnce() -> T) -> T {
        self.threads_at_risk.fetch_add(1, Relaxed);
        let result = work();
        self.threads_at_risk.fetch_sub(1, Relaxed);
        result
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    /// Records that a parse was given up because the grammar's scanner could not take the text.
    pub(super) fn exceed_scanner(&self) {
        self.exceeds_scanner.store(true, Relaxed);
    }

    pub(super) fn exceeds_scanner(&self) -> bool {
        self.exceeds_scanner.load(Relaxed)
    }

    fn is_healthy(&self) -> bool {
        self.has_beaten.swap(false, Relaxed) || self.threads_at_risk.load(Relaxed) == 0
    }
}

pub(super) struct Job<W> {
    /// It answers through its argument, and may clean up afterwards without making the caller wait.
    pub work: W,
    pub pulse: Arc<Pulse>,
    pub deadline: Duration,
    /// With more than one, the work runs in a pool of its own, and may use rayon.
    pub threads: usize,
}

/// Runs each job on threads of its own, and `meanwhile` on this one.
pub(super) fn run<T: Send + 'static, const N: usize>(
    jobs: [Job<impl FnOnce(&dyn Fn(T)) + Send + 'static>; N],
    meanwhile: impl FnOnce(),
) -> [Option<T>; N] {
    let started = jobs.map(|Job { work, pulse, deadline, threads }| {
        let (sender, receiver) = mpsc::sync_channel(1);
        // Sending fails only when the caller has given up.
        start(threads, move || work(&|answer| drop(sender.send(answer))));
        (receiver, pulse, deadline / CHECKS)
    });
    meanwhile();
    let mut silent_checks = [0; N];
    started.each_ref().map(|(receiver, pulse, interval)| {
        while !pulse.is_abandoned() {
            match receiver.recv_timeout(*interval) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return outcome.ok(),
            }
            // All are watched at once, so that two that hang take no longer than one.
            for ((_, pulse, _), silent) in started.iter().zip(&mut silent_checks) {
                *silent = if pulse.is_healthy() { 0 } else { *silent + 1 };
                pulse.is_abandoned.fetch_or(*silent >= CHECKS, Relaxed);
            }
        }
        None
    })
}

/// If there is no thread to be had, or the work panics, it is dropped and so closes its channel.
fn start(threads: usize, work: impl FnOnce() + Send + 'static) {
    if threads == 1 {
        return drop(
            std::thread::Builder::new().name("parser".into()).stack_size(STACK_BYTES).spawn(work),
        );
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    if let Ok(pool) = pool.panic_handler(drop).build() {
        pool.spawn(work);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_hangs_is_abandoned_and_its_neighbour_answers() {
        let (_release, released) = mpsc::channel::<()>();
        let pulses = [Arc::<Pulse>::default(), Arc::default()];
        let job = |pulse: &Arc<Pulse>, hang: Option<mpsc::Receiver<()>>| {
            let own = pulse.clone();
            let work = move |answer: &dyn Fn(u8)| {
                if let Some(hang) = hang {
                    _ = own.at_risk(|| hang.recv());
                }
                answer(7);
            };
            Job { work, pulse: pulse.clone(), deadline: Duration::from_millis(16), threads: 1 }
        };
        let answers = run([job(&pulses[0], Some(released)), job(&pulses[1], None)], || ());
        assert_eq!(answers, [None, Some(7)]);
        assert_eq!(pulses.map(|pulse| pulse.is_abandoned()), [true, false]);
    }
}

//! The time and the peak memory of a program.

#![allow(dead_code, reason = "each benchmark uses a part")]

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

const RUNS: usize = 3;

#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    /// Summed over all threads, in the program and in the kernel.
    pub cpu: Duration,
    /// Never less than what the benchmark itself holds, as a new process starts out as its copy.
    pub peak_mib: u64,
    /// `None` if a signal ended it.
    pub code: Option<i32>,
}

/// The fastest of a few runs, which must succeed.
pub fn measure(folder: &Path, program: &str, arguments: &[&str]) -> Cost {
    let cost = fastest(Command::new(program).args(arguments).current_dir(folder), RUNS);
    assert_eq!(cost.code, Some(0), "{program} failed");
    cost
}

/// The fastest of `runs` runs, with the output thrown away.
pub fn fastest(command: &mut Command, runs: usize) -> Cost {
    let costs = (0..runs).map(|_| once(command.stdout(Stdio::null())));
    costs.min_by_key(|cost| cost.time).expect("at least one run")
}

/// One run. Its output must not go to a pipe, which nobody would read.
pub fn once(command: &mut Command) -> Cost {
    // Linux would count our own highest mark so far as the child's. Elsewhere this does nothing.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let start = Instant::now();
    let ended = command.spawn().and_then(Wait4::wait4);
    let ended = ended.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    Cost {
        time: start.elapsed(),
        cpu: ended.rusage.utime + ended.rusage.stime,
        peak_mib: ended.rusage.maxrss >> 20,
        code: ended.status.code(),
    }
}

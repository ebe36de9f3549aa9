//! The time and the peak memory of a program.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const RUNS: usize = 3;

pub struct Cost {
    pub time: Duration,
    /// Known on Linux only.
    pub peak_mib: Option<u64>,
}

/// The fastest of a few runs.
pub fn measure(folder: &Path, program: &str, arguments: &[&str]) -> Cost {
    let run = |_| {
        let start = Instant::now();
        let mut command = Command::new(program);
        let mut child = command
            .args(arguments)
            .current_dir(folder)
            .stdout(Stdio::null())
            .spawn()
            .expect(program);
        let mut peak_mib = None;
        let status = loop {
            peak_mib = peak_mib.max(high_water_mark(child.id()));
            match child.try_wait().expect(program) {
                Some(status) => break status,
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        };
        assert!(status.success(), "{program} failed");
        Cost { time: start.elapsed(), peak_mib }
    };
    (0..RUNS).map(run).min_by_key(|cost| cost.time).expect("at least one run")
}

fn high_water_mark(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kib >> 10)
}

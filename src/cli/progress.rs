//! A progress bar on standard error, for long work on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::review::{self, Stage};

/// Work that is done sooner shows no bar at all.
const DELAY: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// The bar is erased when this is dropped, which must happen before any output.
pub(super) struct Progress(Option<Running>);

struct Running {
    bar: ProgressBar,
    stop: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    pub(super) fn start(label: &'static str) -> Self {
        // A pager that git has started owns the screen already.
        if !io::stderr().is_terminal() || std::env::var_os("GIT_PAGER_IN_USE").is_some() {
            return Self(None);
        }
        let bar = ProgressBar::hidden();
        let (stop, stopped) = mpsc::channel();
        let drawn = bar.clone();
        let thread = std::thread::spawn(move || {
            if stopped.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                drawn.set_draw_target(ProgressDrawTarget::stderr());
                drawn.tick();
                while stopped.recv_timeout(FRAME) == Err(RecvTimeoutError::Timeout) {
                    drawn.tick();
                }
                drawn.finish_and_clear();
            }
        });
        let progress = Self(Some(Running { bar, stop, thread }));
        progress.stage(label, 0);
        progress
    }

    /// Starts a stage of `steps` calls of [`Self::step`]. With one step or none, only a spinner shows.
    pub(super) fn stage(&self, label: &'static str, steps: usize) {
        let Some(Running { bar, .. }) = &self.0 else { return };
        let template =
            if steps > 1 { "{spinner} {msg} {bar:30} {pos}/{len}" } else { "{spinner} {msg}" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("━╸─"));
        }
        bar.set_position(0);
        bar.set_length(steps as u64);
        bar.set_message(label);
    }

    pub(super) fn step(&self) {
        if let Some(running) = &self.0 {
            running.bar.inc(1);
        }
    }
}

impl review::Progress for Progress {
    fn begin(&self, stage: Stage, files: usize) {
        let label = match stage {
            Stage::Comparing => "comparing",
            Stage::Indexing => "looking for clones",
        };
        self.stage(label, files);
    }

    fn file_done(&self) {
        self.step();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Running { stop, thread, .. }) = self.0.take() {
            drop(stop);
            // A bar that failed to draw is no reason to lose the result.
            let _ = thread.join();
        }
    }
}

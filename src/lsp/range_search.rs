//! Searches a range for clone findings in the background.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::analysis::CloneReport;
use super::editor::Editor;
use super::event::{Outcome, Reporter};
use super::panics::survive;
use crate::review::live::RangeReview;

/// The search of a range's tip, which the index of the working tree knows nothing of. It ends with
/// [`Outcome::RangeSearched`], or when this is dropped.
pub(super) struct RangeSearch {
    range: Arc<RangeReview>,
    cancel: Arc<AtomicBool>,
}

impl RangeSearch {
    pub(super) fn start(range: Arc<RangeReview>, editor: Editor, reporter: Reporter) -> Self {
        let search = Self { range: range.clone(), cancel: Arc::default() };
        let cancel = search.cancel.clone();
        std::thread::spawn(move || {
            if range.findings().is_none()
                && let Some(Err(error)) = survive(|| range.search(&cancel))
            {
                editor.log(format!("clones are not searched: {error}"));
            }
            if !cancel.load(Ordering::Relaxed) {
                reporter.report(Outcome::RangeSearched);
            }
        });
        search
    }

    pub(super) fn report(&self) -> CloneReport {
        let findings = self.range.findings().unwrap_or_default().to_vec();
        CloneReport { findings, ..CloneReport::default() }
    }
}

impl Drop for RangeSearch {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

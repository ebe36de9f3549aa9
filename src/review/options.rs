//! What a review takes in, and how it is watched and stopped.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::syntax::LanguageChoice;
use crate::workspace::{self, Settings};

#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    pub settings: &'a Settings,
    pub language: LanguageChoice,
    /// Whether ignore files and the setting `ignore` leave files out.
    pub respects_ignores: bool,
    /// Whether attributes such as `-diff` withhold a file's text.
    pub respects_attributes: bool,
    /// Whether a change in git is searched for clone findings.
    pub wants_findings: bool,
    /// Whether the files outside a change in git are searched for the names that it takes away.
    pub wants_distant_risks: bool,
    /// Once this is set, the step that runs ends early with [`Cancelled`].
    pub cancel: &'a AtomicBool,
    pub progress: &'a dyn Progress,
}

impl<'a> Options<'a> {
    /// A whole review, which nobody watches or stops.
    pub(crate) fn new(settings: &'a Settings) -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self {
            settings,
            language: LanguageChoice::Detect,
            respects_ignores: true,
            respects_attributes: true,
            wants_findings: true,
            wants_distant_risks: true,
            cancel: &NEVER,
            progress: &Unwatched,
        }
    }

    pub(super) fn go_on(&self) -> Result<(), Cancelled> {
        if self.cancel.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

/// Why there is no review.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Input(#[from] workspace::Error),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The caller stopped the work. No part of a result is given, as it could pass for the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the review was cancelled")]
pub(crate) struct Cancelled;

/// A part of the work that may take long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Comparing,
    Indexing,
}

/// Is told, on any thread, how far the work has come.
pub(crate) trait Progress: Sync {
    /// A stage starts, in which [`Self::file_done`] is called this many times.
    fn begin(&self, stage: Stage, files: usize);
    fn file_done(&self);
}

struct Unwatched;

impl Progress for Unwatched {
    fn begin(&self, _: Stage, _: usize) {}
    fn file_done(&self) {}
}

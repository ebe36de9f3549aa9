//! One reading of git and the disk for a project.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::home::Home;
use super::ignored::Ignored;
use crate::review::live::Snapshot;

/// What the base is called where it is each file as it was opened.
const OPENED: &str = "opened";

#[derive(Default)]
pub(super) struct Scan {
    pub snapshot: Arc<Snapshot>,
    /// What the user calls the base.
    pub base: String,
    /// Why the base cannot be read.
    pub error: Option<String>,
    pub ignored: Option<Ignored>,
}

impl Scan {
    pub(super) fn read(
        home: &Home,
        base: String,
        open: &[PathBuf],
        earlier: &Snapshot,
        cancel: &AtomicBool,
    ) -> Self {
        let snapshot = Snapshot::read(&home.worktree(), &base, open, earlier, cancel);
        let has_root = home.root.is_absolute();
        Self {
            base: if home.git.is_some() { base } else { OPENED.into() },
            error: snapshot.error.clone().or_else(|| home.refusal()),
            ignored: has_root.then(|| Ignored::read(&home.root, home.git.as_ref())).flatten(),
            snapshot: Arc::new(snapshot),
        }
    }

    /// What the user must know and did not after the `earlier` scan.
    pub(super) fn new_errors<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = &'a String> {
        let errors = |scan: &'a Self| scan.error.iter().chain(&scan.snapshot.settings_error);
        errors(self).filter(move |error| errors(earlier).all(|told| told != *error))
    }

    pub(super) fn new_warnings(&self, earlier: &Self) -> impl Iterator<Item = String> {
        let warnings = self.snapshot.warnings.iter();
        warnings.filter(|it| !earlier.snapshot.warnings.contains(it)).map(ToString::to_string)
    }
}

//! Names the refactorings that a diff amounts to.

use crate::diff::{Diff, Place, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RefactoringKind {
    Rename,
    Move,
    Extract,
    Inline,
    Add,
    Remove,
    Reorder,
}

impl RefactoringKind {
    /// Its name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rename => "rename",
            Self::Move => "move",
            Self::Extract => "extract",
            Self::Inline => "inline",
            Self::Add => "add",
            Self::Remove => "remove",
            Self::Reorder => "reorder",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Refactoring {
    pub kind: RefactoringKind,
    pub subject: Subject,
    pub old_name: Option<String>,
    pub new_name: Option<String>,
    /// The name or code on each side that it is about.
    pub old: Option<Place>,
    pub new: Option<Place>,
    pub message: String,
    /// The change that says the same, if there is one, so that a summary need not say it twice.
    pub change: Option<usize>,
}

/// The refactorings in `diff`, in the order in which a reviewer should read them.
pub(crate) fn find(diff: &Diff) -> Vec<Refactoring> {
    let renames = diff.changes.iter().enumerate().filter_map(|(index, change)| {
        let rename = change.rename.as_ref()?;
        Some(Refactoring {
            kind: RefactoringKind::Rename,
            subject: rename.subject,
            old_name: Some(rename.names.old.clone()),
            new_name: Some(rename.names.new.clone()),
            old: change.old.clone(),
            new: change.new.clone(),
            message: change.message.clone(),
            change: Some(index),
        })
    });
    renames.collect()
}

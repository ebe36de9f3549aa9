//! Folds a lock file into the packages that it gained, lost and changed.
//!
//! Each format is read into a [`Lock`], and two of those are compared. A file that does not read as
//! its format, or whose difference this finds no words for, is not folded.

mod addresses;
mod compare;
mod difference;
mod formats;
mod lines;
mod lock;
mod origins;
mod pnpm;
#[cfg(test)]
mod tests;
mod values;
mod yarn;

use std::path::Path;

pub(crate) use difference::*;
use formats::{Format, Layout};
use lock::Lock;

use crate::diff::{Diff, Side, Sides, Verdict};
use crate::syntax::Document;

pub(super) fn is_lock_file(path: &Path) -> bool {
    Format::of(path).is_some()
}

/// What became of the packages in a file, and the changes that this leaves to be read, sorted.
pub(super) fn of_file(diff: &Diff, file: usize) -> Option<(Dependencies, Vec<usize>)> {
    let format = Format::of(diff.document(Side::New, file)?.path())?;
    if diff.files[file].verdict != Verdict::Changed {
        return None;
    }
    let version =
        |side| diff.document(side, file).map_or(Some(Lock::default()), |it| read(format, it));
    let mut locks = Sides::from_fn(version).transposed()?;
    if format.loose_names {
        lock::follow_respellings(&mut locks);
    }
    let found = Dependencies { file, ..compare::compare(format, &locks) };
    let unread = Side::BOTH.into_iter().flat_map(|side| {
        locks[side].unread.iter().flat_map(move |it| diff.files[file].spans_in(side, it.clone()))
    });
    let mut left: Vec<_> = unread.filter_map(|span| span.change).collect();
    left.sort_unstable();
    (!found.is_empty()).then_some((found, left))
}

fn read(format: &Format, document: &Document) -> Option<Lock> {
    let text = document.text();
    match format.layout {
        Layout::Tables => values::read_tables(text),
        Layout::Npm => values::read_npm(text),
        Layout::Pnpm => pnpm::read(document.tree()?, format),
        Layout::Yarn => yarn::read(text),
        Layout::Sums => lines::read_sums(text),
        Layout::Pins => Some(lines::read_pins(text)),
    }
}

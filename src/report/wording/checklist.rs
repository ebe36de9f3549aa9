//! The words of an editor's review list: conflicts, marks, and what is left.

pub(crate) const HAS_MARKERS: &str = "has conflict markers";
pub(crate) const UNMERGED: &str = "unmerged: add it when it is resolved";
pub(crate) const CONFLICT: &str =
    "merge conflict: the changes in this file are named once its markers are gone";
pub(crate) const ONLY_FORMATTING: &str = "only formatting changed";
pub(crate) const BINARY: &str = "binary file";
pub(crate) const NOT_COMPARED: &str = "text not shown";

/// Such as "3 of 12 left to read".
pub(crate) fn progress(left: usize, total: usize) -> String {
    match (left, total) {
        (_, 0) => "nothing to read".into(),
        (0, _) => format!("all {total} seen"),
        _ => format!("{left} of {total} left to read"),
    }
}

pub(crate) fn marked(is_seen: bool, left: usize, total: usize) -> String {
    format!("Marked as {}; {}", if is_seen { "seen" } else { "not seen" }, progress(left, total))
}

/// For a line on which several changes start.
pub(crate) fn and_more(first: &str, others: usize) -> String {
    if others == 0 { first.into() } else { format!("{first} (and {others} more)") }
}

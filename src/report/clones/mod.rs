//! What a report of clones holds, and the words that all its formats share.

pub(crate) mod json;
pub(crate) mod markdown;
pub(super) mod pair;

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::escape::visible_path;
use crate::clones::{Class, Kind, Location, Member, duplicated_lines};
use crate::report::wording::counted;

/// How many members of a class are shown with their code, and how many are named, for a person.
pub(super) const SHOWN_MEMBERS: usize = 3;
pub(super) const NAMED_MEMBERS: usize = 20;

pub(super) const DEFINITION: &str =
    "A line is duplicated if it lies in any member of any class, the first included.";

/// The clones of a code base.
pub(crate) struct Survey {
    /// Ranked, and perhaps only the first few.
    pub(super) classes: Vec<Class>,
    pub(super) total_classes: usize,
    pub(super) files: usize,
    pub(super) lines: usize,
    pub(super) duplicated_lines: usize,
    /// Each with its reason, by path.
    pub(super) skipped: Vec<(PathBuf, String)>,
}

impl Survey {
    /// `lines` has the number of lines of each file that was searched.
    pub(crate) fn new(
        mut classes: Vec<Class>,
        top: usize,
        lines: &[usize],
        mut skipped: Vec<(PathBuf, String)>,
    ) -> Self {
        let (total_classes, duplicated_lines) = (classes.len(), duplicated_lines(&classes));
        classes.truncate(top);
        skipped.sort();
        Self {
            classes,
            total_classes,
            files: lines.len(),
            lines: lines.iter().sum(),
            duplicated_lines,
            skipped,
        }
    }

    pub(super) fn share(&self) -> f64 {
        self.duplicated_lines as f64 / self.lines.max(1) as f64
    }

    pub(super) fn totals(&self) -> String {
        let (files, lines) = (counted(self.files, "file"), counted(self.lines, "line"));
        match self.total_classes {
            0 => format!("no clones in {files} with {lines}"),
            classes => format!(
                "{} in {files}: {} of {lines} duplicated ({:.1}%)",
                counted(classes, "clone class"),
                self.duplicated_lines,
                100.0 * self.share()
            ),
        }
    }

    /// What to say of the classes that are left out, if there are any.
    pub(super) fn remainder(&self) -> Option<String> {
        let left_out = self.total_classes - self.classes.len();
        (left_out > 0)
            .then(|| format!("And {}; --top shows more.", counted(left_out, "smaller class")))
    }

    /// The names of the skipped files, by reason.
    pub(super) fn skipped_by_reason(&self) -> BTreeMap<&str, Vec<String>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.skipped.iter().for_each(|(path, reason)| {
            groups.entry(reason.as_str()).or_default().push(visible_path(path))
        });
        groups
    }
}

/// Such as "3 copies of 12 lines".
pub(super) fn title(class: &Class) -> String {
    let lines = class.members[0].location.lines().len();
    format!("{} of {}", counted(class.members.len(), "copy"), counted(lines, "line"))
}

/// Such as "exact" and "edited, 91% alike".
pub(super) fn likeness(kind: Kind, similarity: f64) -> String {
    match (similarity * 100.0).floor() {
        100.0 => kind.name().to_owned(),
        percent => format!("{}, {percent}% alike", kind.name()),
    }
}

/// `path:first-last`, which terminals and editors can open.
pub(super) fn extent(location: &Location) -> String {
    let lines = location.lines();
    format!("{}:{}-{}", visible_path(location.document.path()), lines.start + 1, lines.end)
}

/// A member's place and, unless it is the first, how like the first it is.
pub(super) fn caption(class: &Class, index: usize) -> String {
    let Member { location, kind, similarity, .. } = &class.members[index];
    match index {
        0 => extent(location),
        _ => format!("{} · {}", extent(location), likeness(*kind, *similarity)),
    }
}

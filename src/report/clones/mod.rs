//! What a report of clones holds, and the words that all its formats share.

pub(crate) mod json;
pub(crate) mod markdown;
pub(super) mod pair;
pub(super) mod twin;

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::escape::visible_path;
use crate::clones::{Class, Kind, Member, duplicated_lines};
use crate::report::wording::counted;
use crate::syntax::Location;

/// How many members of a class are shown with their code, and how many are named, for a person.
pub(super) const SHOWN_MEMBERS: usize = 3;
pub(super) const NAMED_MEMBERS: usize = 20;

pub(super) const DEFINITION: &str =
    "A line is duplicated if it lies in any member of any class, the first included.";

/// The clones of a code base.
pub(crate) struct Survey {
    /// Ranked, and perhaps only the first few.
    pub(super) classes: Vec<Class>,
    /// The same for a person, who is shown each family once.
    pub(super) families: Vec<Family>,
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
        let families = families(&classes, top);
        classes.truncate(top);
        skipped.sort();
        Self {
            classes,
            families,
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
        let shown: usize = self.families.iter().map(|family| 1 + family.slices.len()).sum();
        let left_out = self.total_classes - shown;
        (left_out > 0)
            .then(|| format!("And {}; --top shows more.", counted(left_out, "further class")))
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

/// A class, and those that cover mostly the same code.
pub(super) struct Family {
    class: Class,
    slices: Vec<Class>,
}

/// The first `top` families.
fn families(classes: &[Class], top: usize) -> Vec<Family> {
    let mut by_head = BTreeMap::<_, Family>::new();
    for (rank, class) in classes.iter().enumerate() {
        if let Some(family) = by_head.get_mut(&class.family) {
            family.slices.push(class.clone());
        } else if class.family == rank && by_head.len() < top {
            by_head.insert(rank, Family { class: class.clone(), slices: Vec::new() });
        }
    }
    by_head.into_values().collect()
}

impl Family {
    pub(super) fn head(&self) -> &Class {
        &self.class
    }

    /// Such as "3 copies of 12 lines in test code".
    pub(super) fn title(&self) -> String {
        format!("{}{}", title(&self.class), if self.class.is_test { " in test code" } else { "" })
    }

    /// Such as "2 overlapping classes of 8 to 20 lines", if there are any.
    pub(super) fn slices(&self) -> Option<String> {
        let lengths = self.slices.iter().map(|slice| slice.members[0].location.lines().len());
        let (least, most) = (lengths.clone().min()?, lengths.max()?);
        let from = if least < most { format!("{least} to ") } else { String::new() };
        let (classes, lines) =
            (counted(self.slices.len(), "overlapping class"), counted(most, "line"));
        let places = match self.further_places().len() {
            0 => String::new(),
            count => format!(", in {}", counted(count, "more place")),
        };
        Some(format!("and {classes} of {from}{lines}{places}"))
    }

    /// The places that only the slices have.
    pub(super) fn further_places(&self) -> Vec<String> {
        let mut known = BTreeMap::<_, Vec<&Location>>::new();
        let mut further = Vec::new();
        let members = std::iter::once(&self.class).chain(&self.slices).flat_map(|it| &it.members);
        for (number, Member { location, .. }) in members.enumerate() {
            let in_file = known.entry(location.document.path()).or_default();
            let is_in_head = number < self.class.members.len();
            if is_in_head || !in_file.iter().any(|other| other.overlaps(location)) {
                in_file.push(location);
                further.extend((!is_in_head).then(|| extent(location)));
            }
        }
        further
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

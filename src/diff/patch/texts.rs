//! Gives the text of each file after some of the changes, whole or as small edits.

use std::collections::BTreeSet;

use super::fragments::Fragments;
use super::{layout, lines};
use crate::diff::sequence::{self, Hunk};
use crate::diff::{Change, ChangeKind, Detail, Diff, Engine, Place, Side, Sides};

/// A place in the base, and what to put there.
pub(crate) type Edit = (Place, String);

impl Diff {
    /// The edits, sorted and disjoint, that take the changes with these indices from `base` to the
    /// other side and leave all others. Moved code takes along the edits that were made in it.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn edits(&self, base: Side, chosen: &BTreeSet<usize>) -> Vec<Edit> {
        let patched = self.patched(base, chosen).into_iter();
        patched.flat_map(|(file, text)| edits_between(file, self.text(base, file), &text)).collect()
    }

    /// The whole text, after those edits, of each file that they may concern.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn patched(&self, base: Side, chosen: &BTreeSet<usize>) -> Vec<(usize, String)> {
        self.laid_out(base, chosen, &[])
    }

    /// The same, where the lines of `code` also take the other side's formatting.
    pub(super) fn laid_out(
        &self,
        base: Side,
        chosen: &BTreeSet<usize>,
        code: &[(Side, Place)],
    ) -> Vec<(usize, String)> {
        let (trees, texts): (BTreeSet<_>, BTreeSet<_>) = self
            .files_linked_with(chosen)
            .into_iter()
            .partition(|&file| self.files[file].engine == Engine::Tree);
        let mut patched = layout::write(&Fragments::cut(self, base, &trees), chosen, code);
        patched
            .extend(texts.into_iter().map(|file| (file, lines::write(self, file, base, chosen))));
        patched.sort_unstable_by_key(|&(file, _)| file);
        patched
    }

    /// The files of these changes, and those that code has moved between them and.
    fn files_linked_with(&self, chosen: &BTreeSet<usize>) -> BTreeSet<usize> {
        let changes = chosen.iter().filter_map(|&index| self.changes.get(index));
        let mut files: BTreeSet<_> = changes.flat_map(files_of).collect();
        let moves = self.changes.iter().filter(|it| it.kind == ChangeKind::Move);
        let links: BTreeSet<Vec<_>> = moves.map(files_of).collect();
        loop {
            let known = files.len();
            for link in &links {
                if link.iter().any(|file| files.contains(file)) {
                    files.extend(link);
                }
            }
            if files.len() == known {
                return files;
            }
        }
    }
}

fn files_of(change: &Change) -> Vec<usize> {
    match &change.detail {
        Detail::Rename(rename) => {
            let tokens = rename.tokens.iter();
            tokens.flat_map(|token| [token.old.file as usize, token.new.file as usize]).collect()
        }
        _ => Side::BOTH.iter().filter_map(|&side| Some(change.altered(side)?.file)).collect(),
    }
}

/// Small edits, so that an editor keeps its cursor and marks.
pub(crate) fn edits_between(file: usize, before: &str, after: &str) -> Vec<Edit> {
    let texts = Sides { old: before, new: after };
    let starts = texts.map(sequence::line_starts);
    let hunks =
        sequence::differing_lines(before.split_inclusive('\n'), after.split_inclusive('\n'));
    let edit = |lines: Hunk| {
        let bytes =
            Sides::from_fn(|side| starts[side][lines[side].start]..starts[side][lines[side].end]);
        let Sides { old, new } = without_common_ends(texts, bytes);
        (Place { file, range: old }, after[new].to_owned())
    };
    hunks.into_iter().map(edit).collect()
}

/// An edit must not end between the two bytes of a line break.
fn without_common_ends(texts: Sides<&str>, whole: Hunk) -> Hunk {
    let narrow = sequence::without_common_ends(texts, &whole);
    let splits_break = |side: Side| {
        [narrow[side].start, narrow[side].end].iter().any(|&at| texts[side][..at].ends_with('\r'))
    };
    if Side::BOTH.into_iter().any(splits_break) { whole } else { narrow }
}

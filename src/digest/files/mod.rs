//! Folds whole files: lock files, and those that are deleted, generated, renamed or only formatted.
//!
//! Code that moved out of a deleted or generated file is still a move, and an edit inside that move
//! stays to be read.

#[cfg(test)]
pub(super) mod tests;

use std::collections::BTreeSet;

use super::dependencies;
use super::model::{Digest, FileFacts, Files, Group, Marker, Summary};
use super::thresholds::FEWEST_QUIET_FILES;
use crate::diff::{Diff, FileDiff, Side, Sides, Spot, Verdict};
use crate::syntax::{Declaration, DeclarationKind, generated_marker};

/// Makes a group of each lock file that can be told by its packages.
pub(super) fn fold_locks(diff: &Diff, facts: &[FileFacts], digest: &mut Digest) {
    for file in (0..facts.len()).filter(|&file| facts[file].is_ordinary) {
        let Some((found, left)) = dependencies::of_file(diff, file) else { continue };
        let mut changes = changes_inside(diff, &[file], digest);
        changes.retain(|change| left.binary_search(change).is_err());
        if !changes.is_empty() {
            let group = Group::new(Summary::Dependencies(found), changes);
            digest.add(Group { files: vec![file], ..group });
        }
    }
}

/// `facts` has one entry for each file.
pub(super) fn fold(diff: &Diff, facts: &[FileFacts], digest: &mut Digest) {
    let files = || diff.files.iter().zip(facts).enumerate().filter(|(_, (_, it))| it.is_ordinary);
    let those = |is_wanted: fn(&FileDiff, &FileFacts) -> bool| -> Vec<usize> {
        files().filter(|(_, (file, facts))| is_wanted(file, facts)).map(|it| it.0).collect()
    };

    let deleted = those(|file, _| file.documents.new.is_none() && file.documents.old.is_some());
    let losses = deleted.iter().map(|&file| (file, lost_declarations(diff, file))).collect();
    add(diff, Files::Deleted(losses), deleted, digest);

    let markers = files().filter_map(|(index, (file, facts))| Some((index, marker(file, facts)?)));
    let markers: Vec<_> = markers.collect();
    let generated = markers.iter().map(|it| it.0).collect();
    add(diff, Files::Generated(markers), generated, digest);

    let renamed = those(|file, facts| {
        facts.is_compared && facts.is_renamed && file.verdict == Verdict::Identical
    });
    // A note, such as that of another encoding, needs the file's own row.
    let formatted = those(|file, facts| {
        !facts.is_renamed && file.verdict == Verdict::Formatting && file.notes.is_empty()
    });
    for (summary, files) in [(Files::Renamed, renamed), (Files::Formatted, formatted)] {
        if files.len() >= FEWEST_QUIET_FILES {
            add(diff, summary, files, digest);
        }
    }
}

/// Once all groups are made: no group stands for a file that has something left to read.
pub(super) fn release_unfinished(diff: &Diff, digest: &mut Digest) {
    let is_unfinished = |file: &usize| {
        let Sides { old, new } = &diff.files[*file].spans;
        old.iter().chain(new).filter_map(|span| span.change).any(|it| !digest.is_folded(it))
    };
    let files = digest.groups.iter().flat_map(|group| group.files.iter().copied());
    let unfinished: BTreeSet<_> = files.filter(is_unfinished).collect();
    for group in &mut digest.groups {
        group.files.retain(|file| !unfinished.contains(file));
    }
}

fn add(diff: &Diff, summary: Files, files: Vec<usize>, digest: &mut Digest) {
    if !files.is_empty() {
        let changes = changes_inside(diff, &files, digest);
        digest.add(Group { files, ..Group::new(Summary::Files(summary), changes) });
    }
}

/// The changes in no group that touch only `files`, which are sorted, and lie in no move that
/// leaves or enters them.
fn changes_inside(diff: &Diff, files: &[usize], digest: &Digest) -> Vec<usize> {
    let is_ours = |file: usize| files.binary_search(&file).is_ok();
    let stays_inside = |index: usize| {
        let change = &diff.changes[index];
        let mut tokens = change.rename().into_iter().flat_map(|it| &it.tokens);
        Side::BOTH.into_iter().filter_map(|side| change.altered(side)).all(|it| is_ours(it.file))
            && tokens.all(|it| is_ours(it.old.file as usize) && is_ours(it.new.file as usize))
    };
    let with_moves_around =
        |index: usize| std::iter::successors(Some(index), |&it| diff.changes[it].within);
    (0..diff.changes.len())
        .filter(|&index| !digest.is_folded(index) && with_moves_around(index).all(stays_inside))
        .collect()
}

/// What a deleted file declared that went nowhere else: at its top, and in its modules and blocks
/// of methods. The keys of a data file are its content, and are not listed.
fn lost_declarations(diff: &Diff, file: usize) -> Vec<Declaration> {
    let Some(tree) = diff.matching.tree(Side::Old, file as u32) else { return Vec::new() };
    let all = tree.declarations();
    let is_at_top = |declared: &Declaration| {
        let mut around = std::iter::successors(declared.parent, |&parent| all[parent].parent);
        around.all(|parent| all[parent].kind == DeclarationKind::Container)
    };
    let has_moved = |declared: &Declaration| {
        diff.matching.partner(Side::Old, Spot { file: file as u32, node: declared.node }).is_some()
    };
    let is_listed = |declared: &&Declaration| {
        !matches!(declared.kind, DeclarationKind::Container | DeclarationKind::Entry)
            && is_at_top(declared)
            && !has_moved(declared)
    };
    all.iter().filter(is_listed).copied().collect()
}

/// What says that a changed file is generated. A header counts only if both versions have one, so
/// that no change can hide itself.
fn marker(file: &FileDiff, facts: &FileFacts) -> Option<Marker> {
    let new = file.documents.new.as_ref()?;
    if facts.has_generated_attribute {
        return Some(Marker::Attribute);
    }
    // A lock file has such a header too, but is told by its packages or else is shown.
    if file.verdict != Verdict::Changed || dependencies::is_lock_file(new.path()) {
        return None;
    }
    generated_marker(file.documents.old.as_ref()?.text())?;
    generated_marker(new.text()).map(|line| Marker::Header(line.to_owned()))
}

//! Finds the code that a change adds although it is there already.
//!
//! ```text
//! before   a.py: def total(orders): …
//! after    a.py: def total(orders): …    b.py: def sum_up(bills): the same statements
//! ```

use rayon::prelude::*;

use super::code_base::CodeBase;
use super::missed_rename;
use super::model::{Finding, FindingDetail, MAX_RELATED};
use crate::clones::index::{Outline, span};
use crate::clones::queries::compare::Occurrence;
use crate::clones::queries::links::{Focus, Wanted};
use crate::clones::queries::occurrences::clones_of;
use crate::clones::queries::run::Run;
use crate::clones::queries::{Kind, Location, classes};
use crate::diff::{ChangeKind, Side};

/// A finding can fail a build, so a copy of under twice the least size must be this close.
const CLOSE: f64 = 0.9;

/// The new clones, and the renames that were missed in them.
pub(super) fn find(code: &CodeBase) -> Vec<Finding> {
    let corpus = &code.corpora.new;
    let fresh_in = |(index, file)| (file, fresh_segments(code, index, corpus.outline(file)));
    let fresh: Focus = code.changed_files(Side::New).map(fresh_in).collect();
    let classes = classes::find(corpus, Wanted::Within(&fresh));
    classes.par_iter().flat_map_iter(|members| in_class(code, &fresh, members)).collect()
}

/// Which segments the change wrote, rather than kept, moved or renamed.
fn fresh_segments(code: &CodeBase, index: usize, outline: &Outline) -> Vec<bool> {
    let mut is_written = vec![false; outline.nodes.len()];
    for painted in &code.diff.files[index].spans.new {
        if matches!(
            code.diff.kind_of(painted),
            Some(ChangeKind::Insert | ChangeKind::Copy | ChangeKind::Update)
        ) {
            outline
                .leaves_in(painted.range.clone())
                .for_each(|leaf| is_written[leaf as usize] = true);
        }
    }
    let is_fresh = |nodes| {
        let leaves = span(&nodes).filter(|&node| outline.nodes[node].size == 1);
        let written = leaves.clone().filter(|&leaf| is_written[leaf]).count();
        written > 0 && 2 * written >= leaves.count()
    };
    outline.segments.iter().map(|segment| is_fresh(segment.nodes())).collect()
}

fn in_class(code: &CodeBase, fresh: &Focus, members: &[Occurrence]) -> Vec<Finding> {
    let is_fresh = |run: &Run| {
        let Some(marks) = fresh.get(&run.file) else { return false };
        let segments = run.segments().iter().zip(&marks[span(&run.segment_range())]);
        2 * segments
            .filter(|(_, is_fresh)| **is_fresh)
            .map(|(segment, _)| segment.size)
            .sum::<u32>()
            > run.size()
    };
    let mut nearest_first = members.to_vec();
    nearest_first.sort_by_key(|member| member.distance);
    let (mut added, mut kept): (Vec<_>, Vec<_>) =
        nearest_first.iter().map(|member| member.run).partition(is_fresh);
    added.sort_by_key(Run::position);
    // Of code that is new in every place, the first counts as the original.
    if kept.is_empty() {
        kept.push(added.remove(0));
    }
    let similarity_of = |run: Run| {
        let is_pair = |it: &&Occurrence| {
            [it.run, members[0].run].iter().any(|it| it.position() == run.position())
        };
        members[1..].iter().filter(is_pair).map(|it| it.similarity).fold(0.0, f64::max)
    };
    let min_size = code.corpora.new.options.min_size;
    added.retain(|&copy| copy.size() / 2 >= min_size || similarity_of(copy) >= CLOSE);
    if added.is_empty() || !has_multiplied(code, members[0].run) {
        return Vec::new();
    }
    let mut findings = Vec::new();
    for &copy in &added {
        let others = kept.iter().chain(&added).filter(|other| other.position() != copy.position());
        let others: Vec<_> = others.take(MAX_RELATED).copied().collect();
        let (location, related): (_, Vec<_>) =
            (Location::of(copy), others.iter().map(|&it| Location::of(it)).collect());
        let original = others
            .iter()
            .copied()
            .min_by_key(|&other| Kind::between(other, copy))
            .unwrap_or(kept[0]);
        let likeness = Kind::between(others[0], copy);
        let detail = FindingDetail::NewClone { likeness, copies: members.len() - 1 };
        findings.push(Finding::new(detail, location, related, copy.gist()));
        findings.extend(missed_rename::find(original, copy));
    }
    findings
}

/// Whether the code stands in more places than it did. If not it was moved, even where the diff
/// shows a deletion and an insertion.
fn has_multiplied(code: &CodeBase, pattern: Run) -> bool {
    let count = |side| {
        clones_of(&code.corpora[side], pattern.detached(), None, |_| false).map(|all| all.len())
    };
    match (count(Side::Old), count(Side::New)) {
        (Ok(old), Ok(new)) => new > old,
        _ => true,
    }
}

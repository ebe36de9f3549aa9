//! Finds the edits that a change makes to one member of a class and not to the same lines in the others.
//!
//! ```text
//! before   a.py: if size > limit:     b.py: if size > limit:
//! after    a.py: if size >= limit:    b.py: if size > limit:
//! ```

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::code_base::CodeBase;
use super::edits::{PlacedEdit, carry, edits, new_location};
use super::model::{Finding, FindingDetail, MAX_RELATED};
use crate::clones::hash::mix_bytes;
use crate::clones::index::{Shape, span};
use crate::clones::queries::compare::{Occurrence, mapping};
use crate::clones::queries::links::{Focus, Wanted};
use crate::clones::queries::run::Run;
use crate::clones::queries::{Location, classes};
use crate::diff::Side;

/// How many other members an edited one is compared with, since each comparison is quadratic.
const MAX_TWINS: usize = 50;

pub(super) fn find(code: &CodeBase) -> Vec<Finding> {
    let (corpus, mut edits) = (&code.corpora.old, edits(code));
    edits.retain(|edit| !edit.leaves.is_empty());
    edits.sort_by_key(|edit| (edit.file, edit.leaves[0]));
    let mut edited = Focus::new();
    for edit in &edits {
        let outline = corpus.outline(edit.file);
        let marks = edited.entry(edit.file).or_insert_with(|| vec![false; outline.segments.len()]);
        edit.leaves.iter().for_each(|&leaf| marks[outline.segment_of(leaf) as usize] = true);
    }
    let search = TwinSearch { edits: &edits, edited: &edited };
    let classes = classes::find(corpus, Wanted::Around(&edited));
    let left: Vec<_> =
        classes.par_iter().flat_map_iter(|members| search.left_in(members)).collect();

    // The edits of one function are one finding, whichever classes they are in.
    let mut groups = BTreeMap::<_, (Vec<usize>, Vec<Left>)>::new();
    for left in left {
        let (numbers, places) = groups.entry(function_of(code, &edits[left.edit])).or_default();
        numbers.push(left.edit);
        places.push(left);
    }
    groups
        .into_values()
        .filter_map(|(numbers, places)| finding(code, &edits, numbers, places))
        .collect()
}

/// The lines of a twin that lack an edit.
struct Left {
    edit: usize,
    location: Location,
}

struct TwinSearch<'e, 'a> {
    /// By file and position.
    edits: &'e [PlacedEdit<'a>],
    edited: &'e Focus,
}

impl TwinSearch<'_, '_> {
    fn left_in(&self, members: &[Occurrence]) -> Vec<Left> {
        let mut left = Vec::new();
        for member in members.iter().map(|member| member.run) {
            let edits = self.edits_in(member);
            let twins = members
                .iter()
                .map(|twin| twin.run)
                .filter(|twin| twin.position() != member.position());
            // The same edit in all of 500 copies must not cost 500 times 500 comparisons.
            let twins =
                twins.filter(|&twin| !edits.is_empty() && !self.is_edited_like(twin, member));
            for twin in twins.take(MAX_TWINS) {
                let partners: FxHashMap<_, _> =
                    mapping(member, twin).unwrap_or_default().into_iter().collect();
                left.extend(edits.iter().filter_map(|&edit| {
                    Some(Left {
                        edit,
                        location: self.same_lines(&self.edits[edit], member, twin, &partners)?,
                    })
                }));
            }
        }
        left
    }

    fn marks(&self, run: Run) -> Option<&[bool]> {
        Some(&self.edited.get(&run.file)?[span(&run.segment_range())])
    }

    fn is_edited_like(&self, twin: Run, member: Run) -> bool {
        self.marks(twin) == self.marks(member)
    }

    /// The edits that lie in a member; none if they rewrite or remove it.
    fn edits_in(&self, member: Run) -> Vec<usize> {
        let (nodes, bytes) = (member.node_range(), member.bytes());
        let before = |node| {
            self.edits.partition_point(|edit| (edit.file, edit.leaves[0]) < (member.file, node))
        };
        let is_inside = |&number: &usize| {
            let PlacedEdit { leaves, receiver, .. } = &self.edits[number];
            leaves.iter().all(|leaf| nodes.contains(leaf))
                || receiver
                    .as_ref()
                    .is_some_and(|it| bytes.start <= it.start && it.end <= bytes.end)
        };
        let edits: Vec<_> = (before(nodes.start)..before(nodes.end)).filter(is_inside).collect();
        let removed =
            edits.iter().map(|&it| &self.edits[it]).filter(|edit| edit.receiver.is_none());
        let leaves = member.nodes().iter().filter(|node| node.size == 1).count();
        if 2 * removed.map(|edit| edit.leaves.len()).sum::<usize>() > leaves {
            Vec::new()
        } else {
            edits
        }
    }

    /// The twin's lines for an edit, if they were the same as the member's and have been left so.
    fn same_lines(
        &self,
        edit: &PlacedEdit,
        member: Run,
        twin: Run,
        partners: &FxHashMap<u32, u32>,
    ) -> Option<Location> {
        let (ours, theirs) = (member.outline, twin.outline);
        let leaves = edit.leaves.iter().filter(|leaf| member.node_range().contains(leaf));
        let pairs: Vec<_> =
            leaves.map(|&leaf| Some((leaf, *partners.get(&leaf)?))).collect::<Option<_>>()?;
        let is_same = |&(leaf, partner): &(u32, u32)| {
            let (a, b) = (ours.nodes[leaf as usize], theirs.nodes[partner as usize]);
            let segment = theirs.segment_of(partner);
            (a.text == b.text || a.shape == Shape::VARIABLE || edit.receiver.is_some())
                && ours.segment(ours.segment_of(leaf)).shape == theirs.segment(segment).shape
                && !self.edited.get(&twin.file).is_some_and(|marks| marks[segment as usize])
        };
        let (first, last) = (*pairs.first()?, *pairs.last()?);
        // A twin that has more at this place may have had the insertion all along.
        let next_leaf = (first.1 + 1..twin.node_range().end)
            .find(|&node| theirs.nodes[node as usize].size == 1);
        let is_as_long = match edit.receiver {
            Some(_) => next_leaf == pairs.get(1).map(|pair| pair.1),
            None => last.0.abs_diff(first.0) == last.1.abs_diff(first.1),
        };
        if !is_as_long || !pairs.iter().all(is_same) {
            return None;
        }
        let statement = |leaf| theirs.statement(theirs.segment(theirs.segment_of(leaf)).statement);
        let (start, end) = match statement(first.1) {
            whole if whole.segments.len() == 1 && whole.nodes.contains(&last.1) => {
                (whole.bytes.start, whole.bytes.end)
            }
            _ => (theirs.nodes[first.1 as usize].start, theirs.nodes[last.1 as usize].end),
        };
        Some(Location { document: theirs.document.clone(), range: span(&(start..end)) })
    }
}

/// The old file of an edit, and where the innermost declaration around it starts.
fn function_of(code: &CodeBase, edit: &PlacedEdit) -> (u32, Option<usize>) {
    let outline = code.corpora.old.outline(edit.file);
    let index =
        edit.change.old.as_ref().filter(|_| edit.receiver.is_none()).map(|place| place.file);
    let index = index.or_else(|| {
        (0..code.diff.files.len()).find(|&it| code.file(Side::Old, it) == Some(edit.file))
    });
    let tree = index.and_then(|index| code.diff.matching.tree(Side::Old, index as u32));
    let offset = outline.nodes[edit.leaves[0] as usize].start as usize;
    (
        edit.file,
        tree.and_then(|tree| Some(tree.range(tree.declarations_at(offset).next()?.node).start)),
    )
}

fn finding(
    code: &CodeBase,
    edits: &[PlacedEdit],
    mut numbers: Vec<usize>,
    places: Vec<Left>,
) -> Option<Finding> {
    numbers.sort_unstable();
    numbers.dedup();
    let (location, mut related) = numbers.iter().find_map(|&number| {
        let twins = places.iter().filter(|left| left.edit == number);
        let related: Vec<_> = twins.filter_map(|left| carry(code, left.location.clone())).collect();
        Some((new_location(code, &edits[number]).filter(|_| !related.is_empty())?, related))
    })?;
    related.sort_by_cached_key(|it| (it.document.path().to_owned(), it.range.start));
    related
        .dedup_by(|a, b| a.document.path() == b.document.path() && a.range.start == b.range.start);
    let detail = FindingDetail::CloneDrift { edits: numbers.len(), copies: related.len() };
    related.truncate(MAX_RELATED);
    let line = location.document.line(location.lines().start);
    let tokens = location.document.text()[line].bytes().filter(|byte| !byte.is_ascii_whitespace());
    let content_hash = mix_bytes(0, tokens);
    Some(Finding::new(detail, location, related, content_hash))
}

//! Finds the edits that a change makes to one member of a class and not to the same lines in the others.
//!
//! ```text
//! before   a.py: if size > limit:     b.py: if size > limit:
//! after    a.py: if size >= limit:    b.py: if size > limit:
//! ```

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::causes::by_cause;
use super::code_base::CodeBase;
use super::edits::{PlacedEdit, carry, edits, new_location};
use super::features::{Features, written_places};
use super::model::{Finding, FindingDetail, MAX_RELATED};
use crate::clones::hash::mix_bytes;
use crate::clones::index::{Outline, Shape, span};
use crate::clones::queries::classes;
use crate::clones::queries::compare::{Occurrence, mapping};
use crate::clones::queries::links::{Focus, Wanted};
use crate::clones::queries::run::Run;
use crate::diff::{Place, Side};
use crate::syntax::{Location, Roles};

/// How many other members an edited one is compared with, since each comparison is quadratic.
const MAX_TWINS: usize = 50;
/// Code that stands in this many places is the project's way to declare a thing, such as a flag. What
/// one of them gains is its own business.
const FORM_PLACES: usize = 6;
/// The callees, members and types must agree for this many nodes on either side of an edit: about
/// the call that it is in.
const NEAR_NODES: u32 = 8;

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
    // The edits of one function are judged together, whichever classes they are in.
    let mut by_function = BTreeMap::<_, Vec<_>>::new();
    edits
        .iter()
        .for_each(|edit| by_function.entry(function_of(code, edit)).or_default().push(edit));
    let features = Features::new(code);
    let mends = by_function.values().flat_map(|edits| features.mends(edits));
    let mends = mends.map(|edit| (edit.file, edit.leaves[0])).collect();
    let search = TwinSearch { code, features, edits: &edits, mends, edited: &edited };
    if search.mends.is_empty() {
        return Vec::new();
    }
    let classes = classes::find(corpus, Wanted::Around(&edited));
    let left: Vec<_> =
        classes.par_iter().flat_map_iter(|members| search.left_in(members)).collect();

    let mut groups = BTreeMap::<_, Vec<Left>>::new();
    for left in left {
        groups.entry(function_of(code, &edits[left.edit])).or_default().push(left);
    }
    let drifts = groups.into_values().filter_map(|left| drift(code, &edits, &left)).collect();
    by_cause(drifts, causes).into_iter().map(finding).collect()
}

/// A function with edits that some twins lack.
struct Drift {
    /// That of the first edit.
    location: Location,
    edits: usize,
    /// What the first edit removes and writes, if that is more than a sign or a number.
    text: Option<u64>,
    /// The places that lack the first edit.
    twins: Vec<Location>,
}

#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// The same edit was made in several functions.
    Edit(u64),
    /// Several functions left the same lines behind.
    Twin(u64),
}

fn causes(drift: &Drift) -> Vec<Cause> {
    let twins = drift.twins.iter().map(|it| Cause::Twin(it.fingerprint(it.range.start as u64)));
    twins.chain(drift.text.map(Cause::Edit)).collect()
}

/// The lines of a twin that lack an edit.
struct Left {
    edit: usize,
    location: Location,
}

struct TwinSearch<'e, 'a> {
    code: &'e CodeBase<'a>,
    features: Features<'e, 'a>,
    /// By file and position.
    edits: &'e [PlacedEdit<'a>],
    /// The file and the first leaf of each edit that is no part of a feature.
    mends: FxHashSet<(u32, u32)>,
    edited: &'e Focus,
}

impl TwinSearch<'_, '_> {
    fn left_in(&self, members: &[Occurrence]) -> Vec<Left> {
        let mut left = Vec::new();
        for member in members.iter().map(|member| member.run) {
            let mut edits = self.edits_in(member);
            edits.retain(|&number| {
                let edit = &self.edits[number];
                self.mends.contains(&(edit.file, edit.leaves[0]))
                    && !self.features.is_addition_to(member, edit)
                    && (edit.receiver.is_none() || members.len() < FORM_PLACES)
            });
            let twins = members
                .iter()
                .map(|twin| twin.run)
                .filter(|twin| twin.position() != member.position());
            // The same edit in all of 500 copies must not cost 500 times 500 comparisons.
            let twins =
                twins.filter(|&twin| !edits.is_empty() && !self.is_edited_like(twin, member));
            // Tests are alike by design, and differ on purpose.
            let is_test = !edits.is_empty() && self.code.is_exempt(member);
            let twins = twins.filter(|&twin| !is_test || !self.code.is_exempt(twin));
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
                && words_agree_near((ours, leaf), (theirs, partner))
                && share_a_name((ours, leaf), (theirs, partner))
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

/// Whether two segments of one shape call the same things around a leaf of each.
fn words_agree_near(ours: (&Outline, u32), theirs: (&Outline, u32)) -> bool {
    let words = |(outline, leaf): (&Outline, u32)| {
        let nodes = outline.segment(outline.segment_of(leaf)).nodes();
        let near =
            nodes.start.max(leaf.saturating_sub(NEAR_NODES))..nodes.end.min(leaf + NEAR_NODES);
        let words = outline.nodes[span(&near)].iter().filter(|node| node.shape == Shape::WORD);
        words.map(|node| node.text).collect::<Vec<_>>()
    };
    words(ours) == words(theirs)
}

/// Whether two segments that have a constant in common also mean the same by it: `LAST = 17` and
/// `LIMIT = 17` do not.
fn share_a_name(ours: (&Outline, u32), theirs: (&Outline, u32)) -> bool {
    let names = |(outline, leaf): (&Outline, u32)| {
        let nodes = &outline.nodes[span(&outline.segment(outline.segment_of(leaf)).nodes())];
        let names = nodes.iter().filter(|node| node.is_word() || node.shape == Shape::VARIABLE);
        names.map(|node| node.text).collect::<FxHashSet<_>>()
    };
    // In the body of a macro, a number is a plain token.
    let leaf = ours.0.nodes[ours.1 as usize];
    let text = &ours.0.document.text()[leaf.start as usize..];
    let is_constant =
        leaf.shape == Shape::LITERAL || text.starts_with(|it: char| it.is_ascii_digit());
    !is_constant || !names(ours).is_disjoint(&names(theirs))
}

/// The old file of an edit, and where the innermost declaration around it starts.
fn function_of(code: &CodeBase, edit: &PlacedEdit) -> (u32, Option<usize>) {
    let outline = code.corpora.old.outline(edit.file);
    let index =
        edit.change.old.as_ref().filter(|_| edit.receiver.is_none()).map(|place| place.file);
    let index = index.or_else(|| code.index_of_old(edit.file));
    let tree = index.and_then(|index| code.diff.matching.tree(Side::Old, index as u32));
    let offset = outline.nodes[edit.leaves[0] as usize].start as usize;
    (
        edit.file,
        tree.and_then(|tree| Some(tree.range(tree.declarations_at(offset).next()?.node).start)),
    )
}

fn drift(code: &CodeBase, edits: &[PlacedEdit], left: &[Left]) -> Option<Drift> {
    let mut numbers: Vec<_> = left.iter().map(|left| left.edit).collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers.iter().find_map(|&number| {
        let twins = left.iter().filter(|left| left.edit == number);
        let twins: Vec<_> = twins.filter_map(|left| carry(code, left.location.clone())).collect();
        let location = new_location(code, &edits[number]).filter(|_| !twins.is_empty())?;
        Some(Drift { location, edits: numbers.len(), text: text_of(code, &edits[number]), twins })
    })
}

/// A hash of the tokens that an edit removes and writes, if there is a name or a string among them.
fn text_of(code: &CodeBase, edit: &PlacedEdit) -> Option<u64> {
    let removed: &[Place] = if edit.receiver.is_some() { &[] } else { edit.change.old.as_slice() };
    let (mut hash, mut has_word) = (0, false);
    for (side, places) in [(Side::Old, removed), (Side::New, written_places(edit))] {
        for place in places {
            let tree = code.diff.matching.tree(side, place.file as u32)?;
            for leaf in tree.leaves_in(place.range.clone()) {
                if !tree.is(leaf, Roles::COMMENT | Roles::OPTIONAL) {
                    hash = mix_bytes(hash, tree.text(leaf).bytes());
                    has_word |= tree.is(leaf, Roles::NAMED) && !tree.is(leaf, Roles::LITERAL);
                }
            }
        }
        hash = !hash;
    }
    has_word.then_some(hash)
}

/// It stands at the first of the drifts, whose twins come first.
fn finding(drifts: Vec<Drift>) -> Finding {
    let (edits, mut places, mut related) = (drifts[0].edits, Vec::new(), Vec::new());
    let place = |it: &Location| (it.document.path().to_owned(), it.range.start);
    for Drift { location, mut twins, .. } in drifts {
        places.push(location);
        twins.sort_by_cached_key(place);
        related.extend(twins);
    }
    let mut seen = FxHashSet::default();
    related.retain(|twin| seen.insert(place(twin)));
    let detail = FindingDetail::CloneDrift { edits, copies: related.len() };
    related.truncate(MAX_RELATED);
    let location = places.remove(0);
    let line = location.document.line(location.lines().start);
    let tokens = location.document.text()[line].bytes().filter(|byte| !byte.is_ascii_whitespace());
    let content_hash = mix_bytes(0, tokens);
    Finding { also: places, ..Finding::new(detail, location, related, content_hash) }
}

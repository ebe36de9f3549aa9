//! Finds the code that a change adds although it is there already.
//!
//! ```text
//! before   a.py: def total(orders): …
//! after    a.py: def total(orders): …    b.py: def sum_up(bills): the same statements
//! ```

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::causes::by_cause;
use super::code_base::CodeBase;
use super::missed_rename;
use super::model::{Finding, FindingDetail, MAX_RELATED};
use crate::clones::index::{Outline, is_vendored_path, span};
use crate::clones::queries::compare::Occurrence;
use crate::clones::queries::links::{Focus, Wanted};
use crate::clones::queries::occurrences::clones_of;
use crate::clones::queries::run::{Run, overlap};
use crate::clones::queries::{Kind, classes};
use crate::diff::{ChangeKind, Side};
use crate::syntax::Location;

/// A copy of under this many times the least size is short: about a dozen lines.
const SHORT_FACTOR: u32 = 2;
/// A finding can fail a build, so a short copy must be this close.
const CLOSE: f64 = 0.9;
/// A function in the place of fewer lines would be no shorter than they are.
const FEWEST_LINES: usize = 5;
/// The share of its words that a copy must have from the original. With more of its own, a common
/// function would need too many parameters to be worth having, the more so if it is short.
const SHARED_WORDS: f64 = 0.7;
const SHARED_WORDS_IF_SHORT: f64 = 0.85;
/// Code that stood in this many places already is the project's way to do a thing, unless it is this
/// many times the least size.
const IDIOM_PLACES: usize = 4;
const IDIOM_FACTOR: u32 = 4;

/// New code, and the other places that have it: first the one that it was most likely taken from.
struct Paste<'a> {
    copy: Run<'a>,
    others: Vec<Run<'a>>,
    /// How many other places there are, of which `others` has the first few.
    copies: usize,
    /// The pattern of its class.
    class: Run<'a>,
}

/// The new clones, and the renames that were missed in them.
pub(super) fn find(code: &CodeBase) -> Vec<Finding> {
    let corpus = &code.corpora.new;
    let fresh_in = |(index, file)| (file, fresh_segments(code, index, corpus.outline(file)));
    let fresh: Focus = code.changed_files(Side::New).map(fresh_in).collect();
    let classes = classes::find(corpus, Wanted::Within(&fresh));
    let (pastes, slips): (Vec<_>, Vec<_>) =
        classes.par_iter().map(|members| in_class(code, &fresh, members)).unzip();
    let pastes = outermost(pastes.into_iter().flatten().collect());
    let findings = by_cause(pastes, causes).into_iter().map(finding);
    findings.chain(slips.into_iter().flatten()).collect()
}

/// The pastes that overlap no larger one, the largest first.
fn outermost(mut pastes: Vec<Paste>) -> Vec<Paste> {
    pastes.sort_by_key(|paste| (Reverse(paste.copy.size()), paste.copy.position()));
    let mut taken = FxHashMap::<u32, Vec<_>>::default();
    pastes.retain(|Paste { copy, .. }| {
        let in_file = taken.entry(copy.file).or_default();
        let is_free = in_file.iter().all(|nodes| overlap(nodes, &copy.node_range()) == 0);
        in_file.extend(is_free.then(|| copy.node_range()));
        is_free
    });
    pastes
}

#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// The same code was pasted in several places.
    Class((u32, u32), u32),
    /// One file was modelled on another.
    Files(u32, u32),
    /// One function was modelled on code in its own file.
    Function(u32, u32),
}

fn causes(&Paste { copy, ref others, class, .. }: &Paste) -> Vec<Cause> {
    let is_function = |&it: &u32| copy.outline.statement(it).function.is_some();
    let model = match others[0].file {
        file if file != copy.file => Cause::Files(copy.file, file),
        file => {
            let function = copy.outline.chain(copy.first).find(is_function);
            Cause::Function(file, function.unwrap_or(copy.first))
        }
    };
    vec![Cause::Class(class.position(), class.last), model]
}

/// It stands at the first of the pastes.
fn finding(mut pastes: Vec<Paste>) -> Finding {
    let Paste { copy, others, copies, .. } = pastes.remove(0);
    pastes.sort_by_key(|paste| paste.copy.position());
    let detail = FindingDetail::NewClone { likeness: Kind::between(others[0], copy), copies };
    let related = others.into_iter().map(Location::of).collect();
    let also = pastes.into_iter().map(|paste| Location::of(paste.copy)).collect();
    Finding { also, ..Finding::new(detail, Location::of(copy), related, copy.gist()) }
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

/// The pastes that are worth a finding, and the renames that any paste missed.
fn in_class<'a>(
    code: &CodeBase,
    fresh: &Focus,
    members: &[Occurrence<'a>],
) -> (Vec<Paste<'a>>, Vec<Finding>) {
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
    let is_short = |copy: Run| copy.size() / SHORT_FACTOR < min_size;
    added.retain(|&copy| !is_short(copy) || similarity_of(copy) >= CLOSE);
    let mut slips = Vec::new();
    for &copy in &added {
        let nearest = others(&kept, &added, copy).min_by_key(|&other| Kind::between(other, copy));
        slips.extend(missed_rename::find(nearest.unwrap_or(kept[0]), copy));
    }

    kept.retain(|&run| !code.is_exempt(run));
    added.retain(|&run| !code.is_exempt(run) && !is_vendored_path(run.outline.path()));
    if kept.is_empty() && !added.is_empty() {
        kept.push(added.remove(0));
    }
    let is_wanted = |&Paste { copy, ref others, .. }: &Paste| {
        let is_idiom = kept.len() >= IDIOM_PLACES
            && copy.size() / IDIOM_FACTOR < min_size
            && !is_same_function(others[0], copy);
        let needed = if is_short(copy) { SHARED_WORDS_IF_SHORT } else { SHARED_WORDS };
        // One statement that is like the next is how a formula for x and y is written.
        let is_slight = is_short(copy)
            && (copy.segments().len() == 1 || Location::of(copy).lines().len() < FEWEST_LINES);
        !is_idiom && !is_slight && shared_words(others[0], copy) >= needed
    };
    let paste = |&copy: &Run<'a>| Paste {
        copy,
        others: others(&kept, &added, copy).collect(),
        copies: kept.len() + added.len() - 1,
        class: members[0].run,
    };
    let pastes: Vec<_> = added.iter().map(paste).filter(is_wanted).collect();
    let has_any = !pastes.is_empty() || !slips.is_empty();
    if has_any && has_multiplied(code, members[0].run) {
        (pastes, slips)
    } else {
        Default::default()
    }
}

/// The first few members beside `copy`.
fn others<'a, 'b>(
    kept: &'b [Run<'a>],
    added: &'b [Run<'a>],
    copy: Run,
) -> impl Iterator<Item = Run<'a>> + use<'a, 'b> {
    let (all, position) = (kept.iter().chain(added).copied(), copy.position());
    all.filter(move |other| other.position() != position).take(MAX_RELATED)
}

/// Whether a whole function was copied with all its words, so that a call would have done.
fn is_same_function(original: Run, copy: Run) -> bool {
    copy.outline.statement(copy.first).function.is_some() && copy.gist() == original.gist()
}

/// The share of the words of a copy that the original has too.
fn shared_words(original: Run, copy: Run) -> f64 {
    let words = |run: Run| -> FxHashSet<_> {
        run.nodes().iter().filter(|node| node.is_word()).map(|node| node.text).collect()
    };
    let ours = words(copy);
    1.0 - ours.difference(&words(original)).count() as f64 / ours.len().max(1) as f64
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

//! Tells a copy from code that is alike by accident or by habit.
//!
//! Lists of assignments, assertions or accessors have one shape without anyone having copied them.
//! So a shape counts once however often it repeats, unless its words agree too, and every word that
//! the other place lacks counts against the pair. A signature counts for little, as an interface
//! dictates it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::Occurrence;
use super::run::Run;
use crate::clones::index::{Node, Outline, Segment, Shape, span};
use crate::clones::options::Options;

/// The nodes of evidence that a missing word cancels, and that an edit does.
const WORD_WEIGHT: f64 = 2.0;
const EDIT_WEIGHT: f64 = 0.5;
/// The evidence that is needed, as a share of the least size and as a share of the pattern.
const OF_MIN_SIZE: f64 = 0.8;
const OF_PATTERN: f64 = 0.25;

/// Amid varied code, this many uses of a statement that both places have count half each.
const BRIEF_REPEATS: u32 = 5;
/// The most that a signature is worth.
const SIGNATURE_SIZE: u32 = 8;
/// A pattern of fewer segments is an idiom unless it has this many times the evidence.
const FEW_SEGMENTS: usize = 4;
const FEW_SEGMENTS_FACTOR: f64 = 1.5;

/// What a pattern asks of its clones.
pub(super) struct Evidence<'a> {
    pattern: Run<'a>,
    words: FxHashSet<u32>,
    needed: f64,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(pattern: Run<'a>, options: &Options) -> Self {
        let factor =
            if pattern.segments().len() < FEW_SEGMENTS { FEW_SEGMENTS_FACTOR } else { 1.0 };
        let needed = (factor * OF_MIN_SIZE * f64::from(options.min_size))
            .max(OF_PATTERN * f64::from(pattern.size()));
        Self { pattern, words: words(pattern.nodes()), needed }
    }

    /// Whether a clone could lie in `window`.
    pub(super) fn allows(&self, window: Run) -> bool {
        f64::from(self.pattern.size()) - self.doubt(window) >= self.needed
    }

    pub(super) fn supports(&self, found: &Occurrence) -> bool {
        let shared = f64::from(self.pattern.size() + found.run.size() - found.distance) / 2.0;
        shared - EDIT_WEIGHT * f64::from(found.distance) - self.doubt(found.run) >= self.needed
            && names_agree(self.pattern, found.run.outline, &found.run.node_range())
    }

    /// How many of the pattern's nodes prove nothing about `other`.
    fn doubt(&self, other: Run) -> f64 {
        let gists: FxHashSet<_> = other.segments().iter().map(|segment| segment.gist).collect();
        let (mut seen_gists, mut uses) = (FxHashSet::default(), FxHashMap::<u32, u32>::default());
        let shapes: FxHashSet<_> =
            self.pattern.segments().iter().map(|segment| segment.shape).collect();
        let mut unproven = |segment: &Segment| {
            let statement = self.pattern.outline.statement(segment.statement);
            let uses = *uses.entry(segment.shape).and_modify(|uses| *uses += 1).or_insert(1);
            // Rows that only pair names or numbers with strings are a table, however they are written.
            let nodes = &self.pattern.outline.nodes[span(&segment.nodes())];
            let acts = || nodes.iter().any(|node| node.shape == Shape::WORD);
            let is_shared = gists.contains(&segment.gist);
            let is_new_gist = seen_gists.insert(segment.gist) && is_shared;
            if uses > 1 && !(is_new_gist && acts()) {
                let is_brief = is_shared && uses <= BRIEF_REPEATS && shapes.len() > FEW_SEGMENTS;
                if is_brief { segment.size / 2 } else { segment.size }
            } else if statement.has_signature && statement.nodes.start == segment.start {
                segment.size.saturating_sub(SIGNATURE_SIZE)
            } else {
                0
            }
        };
        let repeated: u32 = self.pattern.segments().iter().map(&mut unproven).sum();
        let missing = self.words.difference(&words(other.nodes())).count();
        f64::from(repeated) + WORD_WEIGHT * missing as f64
    }
}

/// Several functions in a row are one clone only if most keep their names. Otherwise they are just
/// neighbours, and each has to be a clone by itself.
pub(super) fn names_agree(pattern: Run, other: &Outline, nodes: &Range<u32>) -> bool {
    let ours: Vec<_> = pattern.outline.functions_in(&pattern.node_range()).collect();
    ours.len() < 2 || {
        let theirs: FxHashSet<_> = other.functions_in(nodes).collect();
        2 * ours.iter().filter(|name| theirs.contains(name)).count() > ours.len()
    }
}

fn words(nodes: &[Node]) -> FxHashSet<u32> {
    nodes.iter().filter(|node| node.is_word()).map(|node| node.text).collect()
}

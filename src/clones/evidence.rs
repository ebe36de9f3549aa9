//! Tells a copy from code that is alike by accident or by habit.
//!
//! Lists of assignments, assertions or accessors have one shape without anyone having copied them.
//! So a shape counts once however often it repeats, unless its words agree too, and every word that
//! the other place lacks counts against the pair.

use rustc_hash::FxHashSet;

use super::Options;
use super::compare::Occurrence;
use super::outline::Node;
use super::run::Run;

/// The nodes of evidence that a missing word cancels.
const WORD_WEIGHT: f64 = 2.0;
/// The evidence that is needed, as a share of the least size and as a share of the pattern.
const OF_MIN_SIZE: f64 = 0.8;
const OF_PATTERN: f64 = 0.25;

/// What a pattern asks of its clones.
pub(super) struct Evidence<'a> {
    pattern: Run<'a>,
    words: FxHashSet<u32>,
    needed: f64,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(pattern: Run<'a>, options: &Options) -> Self {
        let needed =
            (OF_MIN_SIZE * f64::from(options.min_size)).max(OF_PATTERN * f64::from(pattern.size()));
        Self { pattern, words: words(pattern.nodes()), needed }
    }

    /// Whether a clone could lie in `window`.
    pub(super) fn allows(&self, window: Run) -> bool {
        f64::from(self.pattern.size()) - self.doubt(window) >= self.needed
    }

    pub(super) fn supports(&self, found: &Occurrence) -> bool {
        let shared = f64::from(self.pattern.size() + found.run.size() - found.distance) / 2.0;
        shared - self.doubt(found.run) >= self.needed
    }

    /// How many of the pattern's nodes prove nothing about `other`.
    fn doubt(&self, other: Run) -> f64 {
        let mut unused_gists: FxHashSet<_> =
            other.segments().iter().map(|segment| segment.gist).collect();
        let mut seen_shapes = FxHashSet::default();
        let repeats = self.pattern.segments().iter().filter(|segment| {
            let is_new_shape = seen_shapes.insert(segment.shape);
            !unused_gists.remove(&segment.gist) && !is_new_shape
        });
        let repeated: u32 = repeats.map(|segment| segment.size).sum();
        let missing = self.words.difference(&words(other.nodes())).count();
        f64::from(repeated) + WORD_WEIGHT * missing as f64
    }
}

fn words(nodes: &[Node]) -> FxHashSet<u32> {
    nodes.iter().filter(|node| node.is_word()).map(|node| node.text).collect()
}

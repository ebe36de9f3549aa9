//! The one measure of likeness: the share of their features that two things have in common, which is
//! Dice's coefficient.
//!
//! ```text
//! before   max_size = 10    features   max_size max size = 10
//! after    maxSize = 20     features   maxSize  max size = 20     shared: max size =
//! ```

use super::units::{combine, is_telling, own_tokens};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// The likeness of equal things, in percent.
pub(super) const ALIKE: u32 = 100;

/// Only this many tokens of a declaration, or words of a token, are looked at.
const SAMPLE: usize = 3000;

/// Only this many letters of a name are looked at.
const NAME_SAMPLE: usize = 200;

// What a feature weighs.
/// Punctuation, which tells least, and the mere fact that a token is a string.
const MARK: u32 = 1;
/// A name, a string or a comment, and each word in it, so that a name which was respelled keeps most.
const WORD: u32 = 2;
/// A keyword or a number has no words to add to it.
const KEYWORD: u32 = 3;
/// Two adjacent tokens.
/// Case: a lone self is no signature.
const NEIGHBOURS: u32 = 2;
/// A comment or a long string in a subtree, as much as a name with its neighbour. By its words it would
/// outweigh the code.
/// Case: a long comment speaks for a renamed function.
const PROSE: u32 = 6;
/// A token of more bytes than this is prose.
/// Case: a function in another file is only similar.
const LONGEST_WORD: u32 = 60;

/// A word that is added to a name leaves it this alike, however long the word.
const EXTENDED_NAME: f32 = 0.75;
/// A name with fewer pairs of letters is a part of too many others.
const TELLING_LETTER_PAIRS: u32 = 3;

/// A weighted multiset of features, such as the words in some code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bag {
    /// Sorted, one entry for each feature.
    features: Vec<(u32, u32)>,
    total: u32,
}

/// Each hash is a feature that weighs 1.
impl FromIterator<u64> for Bag {
    fn from_iter<I: IntoIterator<Item = u64>>(hashes: I) -> Self {
        Self::from_features(hashes.into_iter().map(|hash| (fold(hash), 1)).collect())
    }
}

impl Bag {
    /// Of the tokens that a unit does not share with nested ones.
    pub(super) fn of_unit(tree: &SyntaxTree, unit: NodeId) -> Self {
        let mut features = Vec::new();
        own_tokens(tree, unit).take(SAMPLE).for_each(|token| add_token(&mut features, tree, token));
        Self::from_features(features)
    }

    /// Of a whole subtree. Pairs of adjacent tokens count too, since unrelated functions of one
    /// project share most of their single words. Comments count little.
    pub(super) fn of_subtree(tree: &SyntaxTree, node: NodeId) -> Self {
        let mut features = Vec::new();
        let mut previous = 0;
        for token in tree.leaves(node).take(SAMPLE) {
            let hash = tree.hash(token);
            if tree.is(token, Roles::COMMENT) || tree.weight(token) > LONGEST_WORD {
                features.push((fold(hash), PROSE));
            } else {
                add_token(&mut features, tree, token);
                features.push((
                    fold(combine(std::mem::replace(&mut previous, hash), hash)),
                    NEIGHBOURS,
                ));
            }
        }
        Self::from_features(features)
    }

    /// Of the names and constants in a subtree.
    pub(crate) fn of_names(tree: &SyntaxTree, node: NodeId) -> Self {
        let names = tree.leaves(node).take(SAMPLE).filter(|&token| is_telling(tree, token));
        names.map(|token| tree.hash(token)).collect()
    }

    fn from_features(mut features: Vec<(u32, u32)>) -> Self {
        features.sort_unstable();
        features.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        Self { total: features.iter().map(|feature| feature.1).sum(), features }
    }

    pub(crate) fn total(&self) -> u32 {
        self.total
    }

    pub(super) fn features(&self) -> impl Iterator<Item = u32> {
        self.features.iter().map(|feature| feature.0)
    }

    /// How often a hash was collected.
    pub(crate) fn count(&self, hash: u64) -> u32 {
        self.weight_of(fold(hash))
    }

    fn weight_of(&self, feature: u32) -> u32 {
        let found = self.features.binary_search_by_key(&feature, |it| it.0);
        found.map_or(0, |at| self.features[at].1)
    }

    /// What this has more than `other`.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let left = |&(feature, weight): &(u32, u32)| {
            (feature, weight.saturating_sub(other.weight_of(feature)))
        };
        Self::from_features(self.features.iter().map(left).filter(|it| it.1 > 0).collect())
    }

    /// The weight that both have.
    pub(crate) fn shared(&self, other: &Self) -> u32 {
        let (ours, theirs) = (&self.features, &other.features);
        let (mut i, mut j, mut shared) = (0, 0, 0);
        while let (Some(a), Some(b)) = (ours.get(i), theirs.get(j)) {
            shared += if a.0 == b.0 { a.1.min(b.1) } else { 0 };
            i += usize::from(a.0 <= b.0);
            j += usize::from(b.0 <= a.0);
        }
        shared
    }

    /// The likeness in percent, for costs. Two empty bags are alike.
    pub(super) fn likeness(&self, other: &Self) -> u32 {
        let both = u64::from(self.total) + u64::from(other.total);
        let shared = 2 * u64::from(self.shared(other));
        (u64::from(ALIKE) * shared).checked_div(both).map_or(ALIKE, |it| it as u32)
    }

    /// The likeness from 0 to 1, as evidence. Two empty bags are none.
    pub(crate) fn share(&self, other: &Self) -> f32 {
        2.0 * self.shared(other) as f32 / (self.total + other.total).max(1) as f32
    }

    /// Whether the sizes alone allow a likeness of `percent`.
    pub(super) fn may_reach(&self, other: &Self, percent: u32) -> bool {
        u64::from(2 * ALIKE) * u64::from(self.total.min(other.total))
            >= u64::from(percent) * u64::from(self.total + other.total)
    }
}

fn add_token(features: &mut Vec<(u32, u32)>, tree: &SyntaxTree, token: NodeId) {
    let (text, roles, whole) = (tree.text(token), tree.roles(token), fold(tree.hash(token)));
    if roles.intersects(Roles::IDENTIFIER | Roles::STRING | Roles::COMMENT) {
        features.push((whole, WORD));
        features.extend(word_parts(text).take(SAMPLE).map(|part| (part, WORD)));
        if roles.contains(Roles::STRING) {
            features.push((0, MARK));
        }
    } else if text.starts_with(|first: char| first.is_alphanumeric()) {
        features.push((whole, KEYWORD));
    } else if !MARKS.commonplace.contains(text) {
        features.push((whole, MARK));
    }
}

/// A hash for each word of `text`, and for each part of a name like `maxSize` or `MAX_SIZE`, in any case.
fn word_parts(text: &str) -> impl Iterator<Item = u32> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let same_part = move |a: &u8, b: &u8| {
        is_letter(a) && is_letter(b) && !(a.is_ascii_lowercase() && b.is_ascii_uppercase())
    };
    let parts = text.as_bytes().chunk_by(same_part).filter(move |part| is_letter(&part[0]));
    parts.map(|part| {
        fold(part.iter().fold(1, |hash, byte| combine(hash, byte.to_ascii_lowercase().into())))
    })
}

/// The pairs of letters in a name, whatever its case and underscores.
fn letter_pairs(name: &str) -> Bag {
    let letters = name.bytes().filter(|&byte| byte != b'_').take(NAME_SAMPLE);
    let letters = letters.map(|byte| u64::from(byte.to_ascii_lowercase()));
    letters.clone().zip(letters.skip(1)).map(|(first, second)| first << 8 | second).collect()
}

/// How alike two names are by their pairs of letters, in percent.
pub(super) fn spelling_likeness(first: &str, second: &str) -> u32 {
    let first = letter_pairs(first);
    if first.total == 0 { 0 } else { first.likeness(&letter_pairs(second)) }
}

/// The same from 0 to 1, but high too where one name is a part of the other.
pub(crate) fn name_likeness(first: &str, second: &str) -> f32 {
    let (first, second) = (letter_pairs(first), letter_pairs(second));
    let shorter = first.total.min(second.total);
    let is_extended = shorter >= TELLING_LETTER_PAIRS && first.shared(&second) == shorter;
    first.share(&second).max(if is_extended { EXTENDED_NAME } else { 0.0 })
}

fn fold(hash: u64) -> u32 {
    (hash >> 32) as u32 ^ hash as u32
}

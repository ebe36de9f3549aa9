//! Measures how much two pieces of code have in common.

use super::units::{combine, own_tokens};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Only this many tokens of a declaration, or words of a token, are looked at.
const SAMPLE: usize = 3000;

/// A weighted multiset of the words in some code.
#[derive(Clone, Debug, Default)]
pub(super) struct Bag {
    /// Sorted, one entry for each feature.
    features: Vec<(u32, u32)>,
    total: u32,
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
            if tree.is(token, Roles::COMMENT) || tree.weight(token) > 60 {
                features.push((fold(hash), 6));
            } else {
                add_token(&mut features, tree, token);
                features.push((fold(combine(std::mem::replace(&mut previous, hash), hash)), 2));
            }
        }
        Self::from_features(features)
    }

    fn from_features(mut features: Vec<(u32, u32)>) -> Self {
        features.sort_unstable();
        features.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        Self { total: features.iter().map(|feature| feature.1).sum(), features }
    }

    pub(super) fn total(&self) -> u32 {
        self.total
    }

    pub(super) fn features(&self) -> impl Iterator<Item = u32> {
        self.features.iter().map(|feature| feature.0)
    }

    /// Dice's coefficient in percent. Two empty bags are alike.
    pub(super) fn likeness(&self, other: &Self) -> u32 {
        let (ours, theirs) = (&self.features, &other.features);
        let (mut i, mut j, mut shared) = (0, 0, 0_u64);
        while let (Some(a), Some(b)) = (ours.get(i), theirs.get(j)) {
            shared += u64::from(if a.0 == b.0 { a.1.min(b.1) } else { 0 });
            i += usize::from(a.0 <= b.0);
            j += usize::from(b.0 <= a.0);
        }
        (200 * shared).checked_div(u64::from(self.total) + u64::from(other.total)).unwrap_or(100)
            as u32
    }

    /// Whether the sizes alone allow a likeness of `percent`.
    pub(super) fn may_reach(&self, other: &Self, percent: u32) -> bool {
        200 * u64::from(self.total.min(other.total))
            >= u64::from(percent) * u64::from(self.total + other.total)
    }
}

fn add_token(features: &mut Vec<(u32, u32)>, tree: &SyntaxTree, token: NodeId) {
    let (text, roles, whole) = (tree.text(token), tree.roles(token), fold(tree.hash(token)));
    if roles.intersects(Roles::IDENTIFIER | Roles::STRING | Roles::COMMENT) {
        features.push((whole, 2));
        features.extend(word_parts(text).take(SAMPLE).map(|part| (part, 2)));
        if roles.contains(Roles::STRING) {
            features.push((0, 1));
        }
    } else if text.starts_with(|first: char| first.is_alphanumeric()) {
        features.push((whole, 3));
    } else if !MARKS.commonplace.contains(text) {
        features.push((whole, 1));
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

/// How alike two names are by their pairs of letters, in percent.
pub(super) fn spelling_likeness(first: &str, second: &str) -> u32 {
    let bag = |name: &str| {
        let letters = name
            .bytes()
            .filter(|&byte| byte != b'_')
            .map(|byte| u32::from(byte.to_ascii_lowercase()))
            .take(200);
        Bag::from_features(
            letters.clone().zip(letters.skip(1)).map(|(a, b)| (a << 8 | b, 1)).collect(),
        )
    };
    Some(bag(first)).filter(|ours| ours.total > 0).map_or(0, |ours| ours.likeness(&bag(second)))
}

fn fold(hash: u64) -> u32 {
    (hash >> 32) as u32 ^ hash as u32
}

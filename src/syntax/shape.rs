//! The shape of a syntax tree, in preorder: plain, or packed for a change of many files.
//!
//! A packed node is one row of about six bytes, where a plain one takes sixty. The row has its start
//! and its parent, and points to what many nodes have in common:
//!
//! | Word | Means |
//! |---|---|
//! | class | What a node is: its kind and its roles. A file has a few hundred |
//! | form | What a node holds: its hash, size, length and weight. Both versions of a file share them |

use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use crate::tree::{Forest, NodeId};

/// The bits of a form's length and of its weight. Its size has the rest of a word.
const LENGTH_BITS: u32 = 22;
const WORD_BYTES: usize = size_of::<u64>();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub hash: u64,
    measures: u64,
}

impl Form {
    /// `None` if a number is too large.
    #[inline]
    pub(super) fn new(hash: u64, size: u32, length: u32, weight: u32) -> Option<Self> {
        let fits = (length | weight) >> LENGTH_BITS == 0 && size >> (64 - 2 * LENGTH_BITS) == 0;
        let [size, length, weight] = [size, length, weight].map(u64::from);
        fits.then_some(Self {
            hash,
            measures: (size << LENGTH_BITS | weight) << LENGTH_BITS | length,
        })
    }

    #[inline]
    fn size(self) -> usize {
        (self.measures >> (2 * LENGTH_BITS)) as usize
    }

    #[inline]
    fn length(self) -> usize {
        self.measures as usize & ((1 << LENGTH_BITS) - 1)
    }

    #[inline]
    pub(super) fn weight(self) -> u32 {
        (self.measures >> LENGTH_BITS) as u32 & ((1 << LENGTH_BITS) - 1)
    }
}

/// The numbers of a node: those of its class and its form, its start, and how far back its parent is.
pub(super) type Row = [u32; 4];
const CLASS: usize = 0;
const FORM: usize = 1;
const START: usize = 2;
const PARENT: usize = 3;

#[derive(Debug)]
pub(crate) struct Packed {
    /// Each column has as many bits as its largest number. Padding lets any row be read as a word.
    rows: Box<[u8]>,
    len: usize,
    row_bytes: usize,
    shifts: [u32; 4],
    masks: [u32; 4],
    forms: Arc<[Form]>,
}

impl Packed {
    /// `None` if a row does not fit a word, which takes a file of about a megabyte.
    pub(super) fn new(rows: &[Row], forms: Arc<[Form]>) -> Option<Self> {
        let all = rows.iter().fold([1; 4], |all, row| std::array::from_fn(|at| all[at] | row[at]));
        let masks = all.map(|bits: u32| u32::MAX >> bits.leading_zeros());
        let mut bits = 0;
        let shifts = masks.map(|mask| {
            bits += mask.count_ones();
            bits - mask.count_ones()
        });
        let row_bytes = Some(bits.div_ceil(8) as usize).filter(|&it| it <= WORD_BYTES)?;
        let mut bytes = vec![0; rows.len() * row_bytes + WORD_BYTES];
        for (index, row) in rows.iter().enumerate() {
            let word = (0..4).fold(0, |word, at| word | u64::from(row[at]) << shifts[at]);
            bytes[index * row_bytes..][..WORD_BYTES].copy_from_slice(&u64::to_le_bytes(word));
        }
        Some(Self { rows: bytes.into(), len: rows.len(), row_bytes, shifts, masks, forms })
    }

    #[inline]
    fn get(&self, node: NodeId, column: usize) -> u32 {
        debug_assert!(node.index() < self.len);
        let (mut word, at) = ([0; WORD_BYTES], node.index() * self.row_bytes);
        word.copy_from_slice(&self.rows[at..at + WORD_BYTES]);
        (u64::from_le_bytes(word) >> self.shifts[column]) as u32 & self.masks[column]
    }

    #[inline]
    pub(super) fn form(&self, node: NodeId) -> Form {
        self.forms[self.get(node, FORM) as usize]
    }

    #[inline]
    pub(super) fn range(&self, node: NodeId) -> Range<usize> {
        let start = self.get(node, START) as usize;
        start..start + self.form(node).length()
    }
}

/// Its methods are those of a [`Forest`] of one tree.
#[derive(Debug)]
pub(crate) enum Shape {
    Plain(Forest),
    Packed(Packed),
}

impl Shape {
    #[inline]
    pub(super) fn packed(&self) -> Option<&Packed> {
        match self {
            Self::Plain(_) => None,
            Self::Packed(packed) => Some(packed),
        }
    }

    /// In a plain tree, each node is a class of its own.
    #[inline]
    pub(super) fn class(&self, node: NodeId) -> usize {
        self.packed().map_or(node.index(), |packed| packed.get(node, CLASS) as usize)
    }

    /// A start and an end that are kept in a node's class. Packed, they count from the node's own.
    pub(super) fn offsets(&self, node: NodeId, [start, end]: [u32; 2]) -> [u32; 2] {
        let own = self.packed().map_or(0..0, |packed| packed.range(node));
        [start.wrapping_add(own.start as u32), end.wrapping_add(own.end as u32)]
    }

    /// How many nodes pass a test that the first ones pass and the rest fail.
    #[inline]
    pub(super) fn count_while(&self, passes: impl Fn(NodeId) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len() as u32);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if passes(NodeId(middle)) { (middle + 1, high) } else { (low, middle) };
        }
        low as usize
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(forest) => forest.len(),
            Self::Packed(packed) => packed.len,
        }
    }

    #[inline]
    pub(crate) fn size(&self, node: NodeId) -> usize {
        match self {
            Self::Plain(forest) => forest.size(node),
            Self::Packed(packed) => packed.form(node).size(),
        }
    }

    #[inline]
    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        match self {
            Self::Plain(forest) => forest.parent(node),
            Self::Packed(packed) => match packed.get(node, PARENT) {
                0 => None,
                back => Some(NodeId(node.0 - back)),
            },
        }
    }

    pub(crate) fn nodes(
        &self,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub(crate) fn is_leaf(&self, node: NodeId) -> bool {
        self.size(node) == 1
    }

    #[inline]
    pub(crate) fn after(&self, node: NodeId) -> NodeId {
        NodeId(node.0 + self.size(node) as u32)
    }

    #[inline]
    pub(crate) fn contains(&self, root: NodeId, node: NodeId) -> bool {
        root <= node && node < self.after(root)
    }

    #[inline]
    pub(crate) fn subtree(
        &self,
        node: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        (node.0..self.after(node).0).map(NodeId)
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.siblings(NodeId(node.0 + 1), self.after(node))
    }

    #[inline]
    pub(crate) fn siblings(
        &self,
        first: NodeId,
        end: NodeId,
    ) -> impl Iterator<Item = NodeId> + Clone {
        let before_end = move |node| Some(node).filter(|&node| node < end);
        successors(before_end(first), move |&node| before_end(self.after(node)))
    }

    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        successors(self.parent(node), |&ancestor| self.parent(ancestor))
    }
}

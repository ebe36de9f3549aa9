//! What each edit costs.

use super::lanes::Score;
use crate::tree::Label;

/// The price of each edit, by label.
///
/// Any values will do: zero, asymmetric ones, ones that break the triangle inequality, and
/// `u32::MAX` for an edit that should never be chosen. The distance is the cost of the cheapest
/// mapping, in which no node is edited twice.
///
/// ```
/// use treelens::ted::{self, Costs, Options};
/// use treelens::tree::{Forest, Label, Labels};
///
/// /// A node weighs as much as its label is long, and never changes it.
/// struct ByLength(Labels);
///
/// impl Costs for ByLength {
///     fn delete(&self, label: Label) -> u32 {
///         self.0.text(label).map_or(0, |text| text.len() as u32)
///     }
///     fn insert(&self, label: Label) -> u32 {
///         self.delete(label)
///     }
///     fn relabel(&self, _: Label, _: Label) -> u32 {
///         u32::MAX
///     }
/// }
///
/// let mut labels = Labels::new();
/// let old = Forest::from_brackets("{call{print}{x}}", &mut labels)?;
/// let new = Forest::from_brackets("{call{log}{x}}", &mut labels)?;
/// let found = ted::compare(&old, &new, &ByLength(labels), &Options::default())?;
/// assert_eq!(found.distance, Some(8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Costs {
    /// The cost of deleting an old node.
    fn delete(&self, label: Label) -> u32;

    /// The cost of inserting a new node.
    fn insert(&self, label: Label) -> u32;

    /// The cost of changing a label. It is never asked about equal labels, which cost nothing.
    fn relabel(&self, old: Label, new: Label) -> u32;

    /// A promise that lets [`Algorithm::Bounded`](super::Algorithm::Bounded) skip what both forests
    /// share. The default, 0, promises nothing.
    ///
    /// A positive value says that no relabelling costs less, and that for all labels
    /// `delete(a) <= relabel(a, b) + delete(b)` and `insert(b) <= insert(a) + relabel(a, b)`.
    /// If that is false, the distance may be wrong.
    fn least_relabel(&self) -> u32 {
        0
    }
}

/// One price for each kind of edit, whatever the labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UniformCosts {
    /// The cost of deleting any node.
    pub delete: u32,
    /// The cost of inserting any node.
    pub insert: u32,
    /// The cost of changing any label.
    pub relabel: u32,
}

impl UniformCosts {
    /// Every edit costs 1.
    pub const UNIT: Self = Self { delete: 1, insert: 1, relabel: 1 };
}

impl Costs for UniformCosts {
    #[inline]
    fn delete(&self, _: Label) -> u32 {
        self.delete
    }

    #[inline]
    fn insert(&self, _: Label) -> u32 {
        self.insert
    }

    #[inline]
    fn relabel(&self, _: Label, _: Label) -> u32 {
        self.relabel
    }

    fn least_relabel(&self) -> u32 {
        self.relabel
    }
}

/// What pairing two nodes saves over deleting one and inserting the other, or 0 if nothing.
///
/// The algorithms maximise the sum of these gains, the *similarity*, and the distance is the
/// weight of both forests less that. An empty forest then scores 0, deletes and inserts add
/// nothing, and a forbidden relabelling cannot overflow.
#[inline(always)]
pub(crate) fn gain<T: Score, C: Costs + ?Sized>(costs: &C, old: Label, new: Label, weight: T) -> T {
    let relabel = || T::narrow(u64::from(costs.relabel(old, new)).min(T::MAX.into()));
    if old == new { weight } else { weight - weight.min(relabel()) }
}

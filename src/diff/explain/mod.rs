//! Step 5: folds the matching into the changes that a person would name, and paints them.

mod anchors;
mod formatting;
mod gaps;
mod gather;
mod lanes;
mod paint;
mod prose;
mod skeleton;
mod slide;

use super::relocate::Duplicate;
use super::{Change, Matching, Sides, Span};

/// A change, and where it comes in reading order: a file, and an offset in its new version.
pub(super) type Ordered = ((usize, usize), Change);

pub(super) struct Explained {
    pub changes: Vec<Ordered>,
    /// For each file.
    pub spans: Vec<Sides<Vec<Span>>>,
}

pub(super) fn explain(matching: &Matching, duplicates: &Sides<Vec<Duplicate>>) -> Explained {
    let mut lanes = lanes::arrange(matching, &skeleton::annotate(matching));
    slide::to_borders(matching, &mut lanes, duplicates);
    paint::paint(matching, &lanes, duplicates)
}

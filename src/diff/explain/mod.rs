//! Step 5: folds the matching into the changes that a person would name, and paints them.

mod anchors;
mod formatting;
mod gaps;
mod gather;
mod lanes;
mod paint;
mod prose;
mod runs;
mod skeleton;
mod slide;

pub(super) use paint::Explained;
pub(super) use runs::cut_by_declaration;

use super::relocate::Duplicate;
use super::{Matching, Sides};

pub(super) fn explain(matching: &Matching, duplicates: &Sides<Vec<Duplicate>>) -> Explained {
    let mut lanes = lanes::arrange(matching, &skeleton::annotate(matching));
    slide::to_borders(matching, &mut lanes, duplicates);
    paint::paint(matching, &lanes, duplicates)
}

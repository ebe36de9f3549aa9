//! What the short review leaves to be read, as data, for a view that an editor draws.

use super::folds::Folds;
use super::options::ViewOptions;
use crate::digest::Group;
use crate::review::Review;

pub(crate) struct Reading {
    /// For each group of the digest, whether it is said in place of its changes.
    pub is_said: Vec<bool>,
    /// For each change, whether a group accounts for it.
    pub is_folded: Vec<bool>,
    /// For each file, whether it has a heading: lines to show, or a fate that no group tells.
    pub has_heading: Vec<bool>,
}

impl Reading {
    pub(crate) fn of(review: &Review, options: ViewOptions) -> Self {
        let folds = Folds::new(review, options);
        let is_said =
            |group: &Group| folds.groups().iter().any(|said| std::ptr::eq(said.group, group));
        Self {
            is_said: review.digest().groups.iter().map(is_said).collect(),
            is_folded: (0..review.diff.changes.len()).map(|change| folds.hides(change)).collect(),
            has_heading: review.files().map(|file| folds.needs_heading(file)).collect(),
        }
    }
}

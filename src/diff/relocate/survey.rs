//! What each part of the step needs to know of a matching. It holds until the matching changes.

use super::relations::Relations;
use super::unsettled::{self, Unsettled};
use crate::diff::{Matching, Sides};

pub(super) struct Survey<'a> {
    pub units: Sides<Vec<Unsettled<'a>>>,
    pub relations: Relations,
}

impl<'a> Survey<'a> {
    pub(super) fn of(matching: &'a Matching) -> Self {
        let units = unsettled::find(matching);
        Self { relations: Relations::find(matching, &units), units }
    }
}

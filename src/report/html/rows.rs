//! Writes code in columns: the rows of a listing, and a few lines that are quoted.

use askama::Template;

use super::anchors::{Anchors, line_id, side_name};
use super::listing::{Listing, Part};
use super::markup::Code;
use crate::diff::Side;
use crate::report::line::{Line, symbol};
use crate::report::model::Site;

#[derive(Template)]
#[template(path = "rows.html")]
pub(super) struct Rows<'a> {
    pub listing: &'a Listing<'a>,
    pub anchors: &'a Anchors,
}

impl Rows<'_> {
    fn sides(&self) -> impl Iterator<Item = Side> {
        Side::BOTH.into_iter().filter(|&side| self.listing.files[side].document(side).is_some())
    }

    fn id(&self, side: Side, line: usize) -> String {
        line_id(self.listing.part, Site { file: self.listing.files[side].index, side, line })
    }

    /// Whether "next change" stops at this row, in a run that starts at `first`.
    fn is_stop(&self, row: usize, first: usize) -> bool {
        let layout = &self.listing.layout;
        let is_changed = |row: usize| layout.is_changed(layout.rows[row]);
        let is_in_group = matches!(self.listing.part, Part::Group(_));
        !is_in_group && is_changed(row) && (row == first || !is_changed(row - 1))
    }
}

#[derive(Template)]
#[template(path = "quoted.html")]
pub(super) struct Quoted<'a> {
    side: Side,
    lines: &'a [(usize, Line<'a>)],
}

impl<'a> Quoted<'a> {
    pub(super) fn new(side: Side, lines: &'a [(usize, Line<'a>)]) -> Self {
        Self { side, lines }
    }
}

impl askama::filters::HtmlSafe for Rows<'_> {}
impl askama::filters::HtmlSafe for Quoted<'_> {}

//! What is kept of each file, and the table that says where to look for its copies.

mod exclusions;
mod nodes;
mod normalise;
mod outline;
mod seeds;
mod table;

pub(crate) use exclusions::Skip;
pub(super) use nodes::{Node, Shape, Statement};
pub(crate) use outline::Outline;
pub(super) use outline::{Segment, span};
pub(super) use seeds::seeds;
pub(crate) use table::Index;
pub(super) use table::SegmentId;

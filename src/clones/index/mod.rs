//! What is kept of each file, and the table that says where to look for its copies.

mod card;
mod codec;
mod exclusions;
mod nodes;
mod normalise;
mod outline;
mod scaffolding;
mod seeds;
mod shelf;
mod table;

pub(crate) use card::Card;
pub(crate) use exclusions::Skip;
pub(super) use nodes::{Node, Shape, Statement};
pub(crate) use outline::Outline;
pub(super) use outline::{Segment, span};
pub(super) use scaffolding::{is_test_path, is_vendored_path};
pub(super) use seeds::{SegmentId, context, seeds};
pub(crate) use shelf::{Shelf, Shelved};
pub(crate) use table::Index;

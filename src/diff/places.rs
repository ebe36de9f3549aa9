//! The files of a diff, and places in them.

use std::ops::Range;
use std::sync::Arc;

use crate::sides::Sides;
use crate::syntax::Document;
use crate::tree::NodeId;

/// The versions of one file. An added file has no old one, and a deleted file no new one.
pub(crate) type FilePair = Sides<Option<Arc<Document>>>;

/// Bytes in one version of one of the diff's files.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub file: usize,
    pub range: Range<usize>,
}

/// A node in one version of one of the diff's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Spot {
    pub file: u32,
    pub node: NodeId,
}

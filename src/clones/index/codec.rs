//! An outline as bytes, without its path and its text. Only the build that wrote them may read them.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::nodes::{Node, Shape, Statement};
use super::outline::{Outline, Segment, Text};
use crate::syntax::Document;

/// Small numbers take few bytes, so a node names its hashes by an index, and its start by a step.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    /// Each shape and text that occurs.
    labels: Vec<(u32, u32)>,
    /// The label, the size, the step from the last start, and the length in bytes.
    nodes: Vec<(u32, u32, u32, u32)>,
    statements: Cow<'a, [Statement]>,
    segments: Cow<'a, [Segment]>,
    marked: Cow<'a, [u32]>,
}

impl Outline {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let Self { document: _, nodes, statements, segments, marked } = self;
        let (mut labels, mut numbers, mut last) = (Vec::new(), FxHashMap::default(), 0);
        let pack = |&Node { shape, text, size, start, end }: &Node| {
            let label = *numbers.entry((shape.0, text)).or_insert_with(|| {
                labels.push((shape.0, text));
                labels.len() as u32 - 1
            });
            let step = start.wrapping_sub(std::mem::replace(&mut last, start));
            (label, size, step, end.wrapping_sub(start))
        };
        let nodes = nodes.iter().map(pack).collect();
        let (statements, segments, marked) = (statements.into(), segments.into(), marked.into());
        let stored = Stored { labels, nodes, statements, segments, marked };
        // It fails only for types that are not among these, and no bytes are never read as an outline.
        postcard::to_stdvec(&stored).unwrap_or_default()
    }

    /// The outline of `document`, from the bytes that were made of it.
    pub(crate) fn from_bytes(bytes: &[u8], document: &Document) -> Option<Self> {
        Self::unpack(bytes, Text::of(document))
    }

    /// The same, with a document that is read only if a finding names it.
    pub(crate) fn from_bytes_alone(
        bytes: &[u8],
        path: PathBuf,
        read: impl Fn() -> Arc<Document> + Send + Sync + 'static,
    ) -> Option<Self> {
        Self::unpack(bytes, Text::later(path, read))
    }

    fn unpack(bytes: &[u8], document: Text) -> Option<Self> {
        let stored: Stored = postcard::from_bytes(bytes).ok()?;
        let (mut nodes, mut start) = (Vec::with_capacity(stored.nodes.len()), 0_u32);
        for (label, size, step, length) in stored.nodes {
            let &(shape, text) = stored.labels.get(label as usize)?;
            start = start.wrapping_add(step);
            let end = start.wrapping_add(length);
            nodes.push(Node { shape: Shape(shape), text, size, start, end });
        }
        Some(Self {
            document,
            nodes,
            statements: stored.statements.into_owned(),
            segments: stored.segments.into_owned(),
            marked: stored.marked.into_owned(),
        })
    }
}

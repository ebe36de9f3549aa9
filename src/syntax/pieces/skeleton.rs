//! A text without its pieces: where each belongs in the tree, and the whole tree once they are back.

use std::ops::Range;

use super::reader::{Reader, Setting};
use crate::syntax::lower::summarise;
use crate::syntax::tree::Node;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// The most text that a piece is wrapped in. It is parsed again for each piece.
const MOST_SETTING_BYTES: usize = 1024;
/// Looking further up would make deep nesting quadratic.
const MOST_LEVELS: usize = 16;

pub(super) struct Skeleton {
    tree: SyntaxTree,
    holes: Vec<Hole>,
}

/// Where a piece was taken out.
struct Hole {
    /// In the whole text.
    piece: Range<usize>,
    /// In the skeleton's text.
    at: usize,
    /// The sibling that follows.
    before: NodeId,
    /// The text around the members of its block, in the top-level declaration that holds them.
    around: [Range<usize>; 2],
}

impl Skeleton {
    /// A piece that turns out to lie elsewhere than between two members, as in a string, stays in.
    pub(super) fn read(reader: Reader, text: &str, mut pieces: Vec<Range<usize>>) -> Option<Self> {
        for _ in 0..2 {
            let (mut rest, mut places, mut done) = (String::new(), Vec::new(), 0);
            for piece in &pieces {
                rest.push_str(&text[done..piece.start]);
                places.push(rest.len());
                done = piece.end;
            }
            let tree = reader.read(rest + &text[done..])?;
            let mut holes = Vec::<Hole>::new();
            for (piece, at) in pieces.iter().zip(places) {
                holes.extend(Hole::find(&tree, piece.clone(), at, holes.last()));
            }
            if holes.len() == pieces.len() {
                return Some(Self { tree, holes });
            }
            pieces = holes.into_iter().map(|hole| hole.piece).collect();
        }
        None
    }

    /// Each piece of `text`, with what it has to be parsed in.
    pub(super) fn settings<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Setting<'a>> {
        self.holes.iter().map(|hole| {
            let block = self.tree.parent(hole.before).unwrap_or(SyntaxTree::ROOT);
            let [head, tail] = hole.around.clone().map(|range| &self.tree.source()[range]);
            let block = (self.tree.kind(block), self.tree.roles(block));
            Setting { head, piece: &text[hole.piece.clone()], tail, block }
        })
    }

    /// The nodes of the whole text. Those of each piece have offsets from its own start.
    pub(super) fn fill(&self, pieces: &[&[Node]]) -> Vec<Node> {
        let tree = &self.tree;
        let moved = |offset: u32, passed: usize| {
            let last = passed.checked_sub(1).map(|last| &self.holes[last]);
            offset + last.map_or(0, |hole| (hole.piece.end - hole.at) as u32)
        };
        let start = |at: u32| moved(at, self.holes.partition_point(|it| it.at <= at as usize));
        let end = |at: u32| moved(at, self.holes.partition_point(|it| it.at < at as usize));

        let total = tree.len() + pieces.iter().map(|nodes| nodes.len()).sum::<usize>();
        let mut nodes = Vec::with_capacity(total);
        let mut holes = self.holes.iter().zip(pieces).peekable();
        // The nodes that have a piece in them, each with its place in `nodes`.
        let mut open = Vec::new();
        for (id, node) in tree.nodes().zip(&tree.nodes) {
            while let Some((hole, piece)) = holes.next_if(|(hole, _)| hole.before == id) {
                nodes.extend(piece.iter().map(|node| node.shifted(hole.piece.start as u32)));
            }
            if holes.peek().is_some_and(|(hole, _)| tree.contains(id, hole.before)) {
                open.push((id, nodes.len()));
            }
            let parsed = [start(node.parsed[0]), end(node.parsed[1])];
            nodes.push(Node { start: start(node.start), end: end(node.end), parsed, ..*node });
            while let Some((_, index)) = open.pop_if(|(it, _)| tree.after(*it).0 == id.0 + 1) {
                summarise(&mut nodes, index);
            }
        }
        nodes
    }
}

impl Hole {
    /// `None` unless a member of a block, and not its first, is the first thing on the line at `at`.
    fn find(
        tree: &SyntaxTree,
        piece: Range<usize>,
        at: usize,
        last: Option<&Self>,
    ) -> Option<Self> {
        let text = tree.source();
        let start = text.len() - text[at..].trim_start_matches([' ', '\t']).len();
        let token = tree.leaves_in(at..text.len()).next()?;
        let starting = std::iter::once(token).chain(tree.ancestors(token)).take(MOST_LEVELS);
        let before = starting.take_while(|&node| tree.range(node).start == start).last()?;
        let block = tree.parent(before)?;
        let roles = tree.roles(block);
        // In a list, the piece's last comma would be taken for a trailing one.
        let is_member = roles.contains(Roles::BLOCK)
            && !roles.intersects(Roles::COMMA_LIST | Roles::TUPLE)
            && tree.is(before, Roles::UNIT)
            // How the body of a macro is read depends on all of it.
            && !tree.ancestors(before).take(MOST_LEVELS).any(|it| tree.is(it, Roles::TOKENS))
            && tree.parser_range(block).start < at;
        let around = match last.filter(|last| tree.parent(last.before) == Some(block)) {
            _ if !is_member => return None,
            Some(last) => last.around.clone(),
            None => around_members(tree, block)?,
        };
        Some(Self { piece, at, before, around })
    }
}

fn around_members(tree: &SyntaxTree, block: NodeId) -> Option<[Range<usize>; 2]> {
    let chain = std::iter::once(block).chain(tree.ancestors(block)).take(MOST_LEVELS);
    let Some(top) = chain.take_while(|&node| node != SyntaxTree::ROOT).last() else {
        return Some([0..0, 0..0]);
    };
    let members = tree.children(block).filter(|&child| tree.is(child, Roles::UNIT));
    let (first, last) = (members.clone().next()?, members.last()?);
    let text = tree.source();
    let start = text[..tree.parser_range(top).start].rfind('\n').map_or(0, |at| at + 1);
    let head = start..text[..tree.range(first).start].trim_ascii_end().len();
    let tail = tree.range(last).end..tree.range(top).end;
    let is_brief = !head.is_empty() && head.len() + tail.len() <= MOST_SETTING_BYTES;
    is_brief.then_some([head, tail])
}

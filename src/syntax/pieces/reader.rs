//! Parses a part of a file, and gives up at its first error.

use std::sync::Arc;

use crate::syntax::disguise::Disguise;
use crate::syntax::guard::Pulse;
use crate::syntax::lower::lower;
use crate::syntax::parser::Parser;
use crate::syntax::tree::Node;
use crate::syntax::{Language, Roles, SyntaxTree, trim_blanks};

/// A piece with all that its nodes depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Setting<'a> {
    pub head: &'a str,
    pub piece: &'a str,
    pub tail: &'a str,
    /// The kind and the roles of the node that it is in.
    pub block: (u16, Roles),
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub language: &'static Language,
    pub pulse: &'a Pulse,
    pub steps_per_byte: u64,
}

impl Reader<'_> {
    /// `None` if the text has an error.
    pub(super) fn read(self, text: String) -> Option<SyntaxTree> {
        let Self { language, pulse, steps_per_byte } = self;
        let steps = steps_per_byte.saturating_mul(text.len() as u64);
        let parser = Parser { language, pulse, steps, stops_at_error: true };
        let disguise = Disguise::of(&text, language);
        let parsed = parser.run_strictly(&disguise.applied(&text), None)?;
        let nodes = lower(&parsed, &text, parser, &disguise, None);
        Some(SyntaxTree::new(language, Arc::new(text), nodes))
    }

    /// The nodes of a piece, with offsets from its start; `None` unless they are whole members.
    pub(super) fn read_piece(
        self,
        Setting { head, piece, tail, block }: Setting,
    ) -> Option<Vec<Node>> {
        let tree = self.read([head, "\n\n", piece, tail, "\n"].concat())?;
        let offset = head.len() + 2;
        let bytes = trim_blanks(tree.source(), offset..offset + piece.len());
        let token = tree.leaves_in(bytes.clone()).next()?;
        let parent =
            tree.ancestors(token).filter(|&it| (tree.kind(it), tree.roles(it)) == block).last()?;
        let members = tree.children(parent).filter(|&it| bytes.contains(&tree.range(it).start));
        let (first, last) = (members.clone().next()?, members.clone().last()?);
        // An attribute at the end belongs to what follows the piece.
        let code = members.filter(|&it| !tree.is(it, Roles::COMMENT)).last();
        let is_whole = (tree.range(first).start..tree.range(last).end) == bytes
            && code.is_none_or(|code| !tree.is(code, Roles::ATTRIBUTE));
        let nodes = &tree.nodes[first.index()..tree.after(last).index()];
        is_whole.then(|| {
            nodes.iter().map(|node| node.shifted((offset as u32).wrapping_neg())).collect()
        })
    }
}

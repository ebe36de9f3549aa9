//! Classes tokens for syntax colours. It uses roles, as compiling a highlight query costs more than a diff.

use std::ops::Range;

use super::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// The class of a token that gets a colour of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Highlight {
    Comment,
    String,
    Literal,
    Keyword,
    Type,
    Function,
}

impl SyntaxTree {
    /// The coloured tokens that overlap `range`, in order. They may reach past its ends.
    pub(crate) fn highlights(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Highlight)> {
        self.leaves_in(range).filter_map(|leaf| Some((self.range(leaf), self.highlight(leaf)?)))
    }

    fn highlight(&self, leaf: NodeId) -> Option<Highlight> {
        let roles = self.roles(leaf);
        let parent = self.parent(leaf).map_or(Roles::empty(), |parent| self.roles(parent));
        let declares = |kind| roles.contains(Roles::BINDING) && parent.contains(kind);
        if roles.contains(Roles::PROSE) {
            roles.contains(Roles::KEY).then_some(Highlight::Type)
        } else if roles.contains(Roles::COMMENT) {
            Some(Highlight::Comment)
        } else if (roles | parent).contains(Roles::STRING) {
            Some(Highlight::String)
        } else if roles.contains(Roles::LITERAL) {
            Some(Highlight::Literal)
        } else if roles.contains(Roles::TYPE_NAME) || declares(Roles::TYPE) {
            Some(Highlight::Type)
        } else if roles.contains(Roles::IDENTIFIER) {
            let is_method = roles.contains(Roles::MEMBER) && parent.contains(Roles::CALLEE);
            (roles.contains(Roles::CALLEE) || is_method || declares(Roles::FUNCTION))
                .then_some(Highlight::Function)
        } else {
            let word = self.text(leaf).trim_start_matches(MARKS.names.keyword_prefix);
            word.starts_with(|c: char| c.is_ascii_lowercase()).then_some(Highlight::Keyword)
        }
    }
}

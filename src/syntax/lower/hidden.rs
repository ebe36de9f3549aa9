//! Brings back, as plain tokens, the text that a disguise hid from the parser.

use super::Lowering;
use crate::syntax::Roles;
use crate::syntax::disguise::Cover;
use crate::syntax::rules::LOOSE_TEXT;

impl Lowering<'_> {
    /// Lowers all that is hidden before `end`. If a statement starts there, its macros lead it.
    #[inline]
    pub(super) fn hidden_text(&mut self, end: usize, precedes_unit: bool) {
        while let Some((range, cover)) = self.disguise.hidden_in(self.consumed..end)
            && !self.parent().roles.contains(Roles::STRING)
        {
            self.loose_text(range.start);
            if cover == Cover::Text {
                self.leaf(LOOSE_TEXT, Roles::STRING | Roles::NAMED | Roles::UNIT, range);
                continue;
            }
            let holder = match cover {
                Cover::Statement => Some(Roles::STATEMENT),
                _ => precedes_unit.then_some(Roles::ATTRIBUTE),
            };
            if let Some(role) = holder {
                let roles = role | Roles::UNIT | Roles::NAMED | Roles::TOKENS;
                self.open_node(LOOSE_TEXT, roles, range.clone());
            }
            for (token, kind, roles) in self.disguise.tokens(self.text, range) {
                self.consumed = token.start;
                self.leaf(self.rules.kind_named(kind), roles, token);
            }
            if holder.is_some() {
                self.close_node();
            }
        }
    }
}

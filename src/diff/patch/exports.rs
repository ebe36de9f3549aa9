//! Links a move to the changes that let other files see the moved declaration, or what it uses.
//!
//! ```text
//! old: a.js: function rank() …          The insert of `export` is made with the move. So is a name
//! new: b.js: export function rank() …   in a list of exports, or a prototype in a header.
//! ```

use std::collections::BTreeSet;

use super::moves::{End, Moved, Moves};
use super::version::{Links, Version};
use crate::diff::{ChangeKind, Side, units};
use crate::syntax::{Declaration, Import, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A statement that exports has its keyword among so many first tokens, as in `module.exports`.
const KEYWORD_REACH: usize = 3;
/// A statement such as `M.rank = rank;` has no more tokens than this.
const ALIAS_TOKENS: usize = 8;

impl Version<'_> {
    /// The changes that paint these tokens, but for moves.
    fn editors(&self, tokens: impl IntoIterator<Item = NodeId>) -> BTreeSet<usize> {
        let mut found = self.painters(tokens);
        found.retain(|&it| self.diff.changes[it].kind != ChangeKind::Move);
        found
    }

    /// The changes to the words before a declaration that say who may see it.
    fn visibility(&self, declaration: &Declaration) -> BTreeSet<usize> {
        let tree = self.tree;
        let header = tree.leaves(units::enclosing(tree, declaration.name));
        let header = header.take_while(|&it| it < declaration.name);
        self.editors(header.filter(|&it| MARKS.modules.visibility.contains(tree.text(it))))
    }

    fn is_in_function(&self, token: NodeId) -> bool {
        let is_body = |node| {
            let has_code = |it| self.tree.is(it, Roles::FUNCTION | Roles::CLOSURE);
            self.tree.is(node, Roles::BODY) && self.tree.parent(node).is_some_and(has_code)
        };
        self.tree.ancestors(token).any(is_body)
    }

    /// Whether `token` is a name in a statement that only exports it.
    fn is_listed(&self, token: NodeId) -> bool {
        let tree = self.tree;
        let is_keyword = |it| MARKS.modules.exporters.contains(tree.text(it));
        let is_same = |&it: &NodeId| tree.text(it) == tree.text(token);
        let is_statement = |&it: &NodeId| it != SyntaxTree::ROOT && tree.is(it, Roles::UNIT);
        let statement = tree.ancestors(token).filter(is_statement).last();
        let Some(tokens) = statement.map(|it| tree.leaves(it)) else { return false };
        let code = tokens.filter(|&it| !tree.is(it, Roles::COMMENT));
        let is_alias =
            code.clone().nth(ALIAS_TOKENS).is_none() && code.clone().filter(is_same).count() > 1;
        let declared = tree.declarations_at(tree.range(token).start).last();
        (is_alias || code.take(KEYWORD_REACH).any(is_keyword))
            && declared.is_none_or(|it| is_keyword(it.name) || is_same(&it.name))
            && !tree.is(token, Roles::CALLEE)
            && !self.is_in_function(token)
    }

    /// The changes that list `name` among the file's exports.
    fn listings(&self, name: &str) -> BTreeSet<usize> {
        let painted = self.spans().iter().flat_map(|it| self.tree.leaves_in(it.range.clone()));
        self.editors(painted.filter(|&it| self.spelling(it) == name && self.is_listed(it)))
    }

    /// A string in a list of exports rests on the declaration that it names, which scopes do not know.
    pub(super) fn link_listed_strings(&self, links: &mut Links) {
        let tree = self.tree;
        let painted = self.spans().iter().flat_map(|it| tree.leaves_in(it.range.clone()));
        for token in painted.filter(|&it| tree.is(it, Roles::STRING) && self.is_listed(it)) {
            let names =
                tree.declarations().iter().filter(|it| it.parent.is_none()).map(|it| it.name);
            let mut named = names.filter(|&it| tree.text(it) == self.spelling(token));
            links.rests.extend(self.bringer(token).zip(named.find_map(|it| self.bringer(it))));
        }
    }

    /// The exports of a declaration that is here, and those of the names that it uses in the other file.
    pub(super) fn link_exports(&self, moved: &Moved, links: &mut Links) {
        let (tree, side, end) = (self.tree, self.side, &moved.ends[self.side]);
        let mut own = self.visibility(end.declaration);
        // Where a capital letter exports a name, the name itself changes.
        own.extend(self.editors([end.declaration.name]));
        own.extend(self.listings(end.name()));
        let other = Version::of(self.diff, side, moved.ends[side.other()].version.file);
        own.extend(other.iter().flat_map(|it| it.listings(end.name())));
        links.ties.extend(own.into_iter().map(|it| (it, moved.change)));

        let Some(other) = other else { return };
        let used: BTreeSet<_> = tree.leaves(end.declaration.node).map(|it| tree.text(it)).collect();
        for declared in other.tree.declarations() {
            let name = other.tree.text(declared.name);
            if !used.contains(name) || name == end.name() || other.bringer(declared.name).is_some()
            {
                continue;
            }
            let mut exports = other.visibility(declared);
            exports.extend(other.listings(name));
            exports.extend(other.editors([declared.name]));
            // A word such as `static` hides a name, and so an export may be the delete of one.
            if let Some(before) = other.other() {
                let namesakes = before
                    .tree
                    .declarations()
                    .iter()
                    .filter(|it| before.tree.text(it.name) == name);
                exports.extend(namesakes.flat_map(|it| before.visibility(it)));
            }
            links.rests.extend(exports.iter().map(|&it| (moved.change, it)));
            if !exports.is_empty() && self.is_unknown_elsewhere(name, other.file) {
                links.supports.extend(exports);
            }
        }
    }

    /// Whether no changed file but this one and `other` mentions `name`.
    fn is_unknown_elsewhere(&self, name: &str, other: usize) -> bool {
        let files = (0..self.diff.files.len()).filter(|&it| it != self.file && it != other);
        let mut versions = files.filter_map(|it| Version::of(self.diff, self.side, it));
        versions.all(|it| it.mentions(name).next().is_none())
    }

    /// A header has the stem of the file whose declarations it repeats.
    pub(super) fn link_prototypes(&self, mentions: &[(NodeId, &Moved)], links: &mut Links) {
        let stem = |it: &Version| self.diff.document(it.side, it.file)?.path().file_stem();
        for &(token, moved) in mentions {
            let end = &moved.ends[self.side].version;
            let is_end = Side::BOTH.iter().any(|&side| moved.ends[side].version.file == self.file);
            if !is_end && stem(end) == stem(self) && !self.is_in_function(token) {
                links.ties.extend(self.painters([token]).into_iter().map(|it| (it, moved.change)));
            }
        }
    }

    /// A move into a file that only this side has rests on the statement that makes that file a module.
    pub(super) fn link_submodules(&self, moves: &Moves, links: &mut Links) {
        let tree = self.tree;
        let tokens = self.spans().iter().flat_map(|it| tree.leaves_in(it.range.clone()));
        let keywords = tokens.filter(|&it| MARKS.modules.declarers.contains(tree.text(it)));
        for name in keywords.filter_map(|it| tree.token_after(it)) {
            let Some(declarer) = self.maker(name) else { continue };
            for moved in &moves.all {
                let End { version, module, .. } = &moved.ends[self.side];
                if version.other().is_none() && module.is_named_in(&[tree.text(name)]) {
                    links.rests.push((moved.change, declarer));
                    if version.has_no_code_but_moves(&version.tree.imports()) {
                        links.supports.push(declarer);
                    }
                }
            }
        }
    }

    /// All of a file that only this side has rests on what makes it a file of its language: its
    /// opening tag, its package, its implicit imports and the value that it returns.
    pub(super) fn link_frame(&self, imports: &[Import], links: &mut Links) {
        let tree = self.tree;
        if self.diff.document(self.side.other(), self.file).is_some() {
            return;
        }
        let is_tag = |&it: &NodeId| MARKS.modules.opening_tags.contains(tree.text(it));
        let mut frame = Vec::from_iter(tree.leaves(SyntaxTree::ROOT).next().filter(is_tag));
        for returned in tree.children(SyntaxTree::ROOT).filter(|&it| tree.is(it, Roles::RETURN)) {
            let variable =
                tree.leaves(returned).next_back().and_then(|it| tree.scopes().symbol(it));
            frame.extend([returned].into_iter().chain(variable.map(|it| it.name)));
        }
        frame.extend(tree.nodes().find(|&it| tree.is(it, Roles::PACKAGE)));
        frame.extend(imports.iter().filter(|it| it.name.is_none()).map(|it| it.item));
        let frame = self.painters(frame.into_iter().filter_map(|it| tree.leaves(it).next_back()));
        for &user in self.changes().difference(&frame) {
            links.rests.extend(frame.iter().map(|&it| (user, it)));
        }
        links.supports.extend(frame);
    }
}
